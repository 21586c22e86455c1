//! Numbers as spreadsheets in any country write them.

use crate::data::spelling::Decimal;

const MISSING: [&str; 10] = ["NA", "N/A", "n/a", "<NA>", "NaN", "nan", "NULL", "null", ".", "\\N"];

pub fn is_spreadsheet_error(cell: &str) -> bool {
    ["#N/A", "#NULL!", "#DIV/0!", "#NUM!", "#VALUE!", "#REF!", "#NAME?"].contains(&cell)
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Cell {
    Number(f64),
    Missing,
    /// A number under either decimal mark, but not the same one: `1,234`.
    Ambiguous,
    Text,
}

/// How one file writes numbers and missing values.
#[derive(Debug, Clone, Copy)]
pub struct Notation<'a> {
    /// `None` if the file does not show which.
    pub decimal: Option<Decimal>,
    pub na: Option<&'a [String]>,
}

impl Notation<'_> {
    pub fn is_missing(&self, cell: &str) -> bool {
        cell.is_empty()
            || self.na.map_or_else(
                || MISSING.contains(&cell) || is_spreadsheet_error(cell),
                |na| na.iter().any(|na| na == cell),
            )
    }

    #[inline]
    pub fn read(&self, cell: &str) -> Cell {
        let number = match self.decimal {
            Some(decimal) => parse(cell, decimal),
            None => match (parse(cell, Decimal::Point), parse(cell, Decimal::Comma)) {
                (Some(a), Some(b)) if a.total_cmp(&b).is_ne() => return Cell::Ambiguous,
                (a, b) => a.or(b),
            },
        };
        match number {
            Some(number) if !number.is_nan() && !self.is_code(number) => Cell::Number(number),
            None if !self.is_missing(cell) => Cell::Text,
            _ => Cell::Missing,
        }
    }

    /// Whether `na` lists this number, so that `-999` covers `-999.0`.
    #[inline]
    fn is_code(&self, number: f64) -> bool {
        self.na.is_some_and(|na| na.iter().any(|code| code.parse() == Ok(number)))
    }
}

pub fn is_number(cell: &str) -> bool {
    parse(cell, Decimal::Point).or_else(|| parse(cell, Decimal::Comma)).is_some_and(f64::is_finite)
}

#[inline]
fn parse(cell: &str, decimal: Decimal) -> Option<f64> {
    if (decimal == Decimal::Point || !cell.contains('.'))
        && let Ok(number) = cell.parse()
    {
        return Some(number);
    }
    parse_formatted(cell, decimal)
}

/// Reads grouped digits, a currency sign, a percentage, and a negative in brackets.
fn parse_formatted(cell: &str, decimal: Decimal) -> Option<f64> {
    let unpriced = |c: char| c.is_whitespace() || "$€£¥₹".contains(c);
    let cell = cell.trim_matches(unpriced);
    let negated = cell.strip_prefix(['-', '−', '–']).or_else(|| cell.strip_prefix('(')?.strip_suffix(')'));
    let size = negated.or_else(|| cell.strip_prefix('+')).unwrap_or(cell).trim_matches(unpriced);
    let mark = if decimal == Decimal::Point { '.' } else { ',' };
    if !size.starts_with(|c: char| c.is_ascii_digit() || c == mark) {
        return None;
    }
    let (size, scale) = size.strip_suffix('%').map_or((size, ""), |size| (size.trim_end(), "e-2"));
    let (whole, fraction) = size.split_once(mark).unwrap_or((size, ""));
    let sign = if negated.is_some() { "-" } else { "" };
    let point = if size.contains(mark) { "." } else { "" };
    format!("{sign}{}{point}{}{scale}", ungrouped(whole)?, fraction.replace('−', "-")).parse().ok()
}

/// The digits of `1,234,567`, `1 234` or the Indian `12,34,567`.
fn ungrouped(whole: &str) -> Option<String> {
    let Some(mark) = whole.chars().find(|&c| ",. '’\u{a0}\u{202f}\u{2009}".contains(c)) else {
        return Some(whole.to_owned());
    };
    let groups = Vec::from_iter(whole.split(mark));
    let [first, middle @ .., last] = groups.as_slice() else { return None };
    let regular = (1..=3).contains(&first.len())
        && !first.starts_with('0')
        && middle.iter().all(|group| group.len() == 3 || (group.len() == 2 && mark == ','))
        && last.len() == 3;
    Some(groups.concat()).filter(|digits| regular && digits.bytes().all(|c| c.is_ascii_digit()))
}

/// What a file's cells show about its decimal mark.
#[derive(Debug, Default)]
pub struct Evidence {
    point: usize,
    comma: usize,
    /// Cells like `1.234` and like `1,234`, which either mark could have written.
    either_point: usize,
    either_comma: usize,
}

impl Evidence {
    pub fn add(&mut self, cell: &str) {
        if !cell.contains(['.', ',']) {
            return;
        }
        match (parse(cell, Decimal::Point), parse(cell, Decimal::Comma)) {
            (Some(_), None) => self.point += 1,
            (None, Some(_)) => self.comma += 1,
            (Some(_), Some(_)) if cell.contains('.') => self.either_point += 1,
            (Some(_), Some(_)) => self.either_comma += 1,
            (None, None) => {}
        }
    }

    pub fn is_ample(&self) -> bool {
        self.point.abs_diff(self.comma) > 1000
    }

    /// Without semicolons, `1.234` is taken at its word, so one stray `1,5` cannot make it 1234.
    pub fn decimal(&self, semicolons: bool) -> Option<Decimal> {
        let for_point = self.point + if semicolons { 0 } else { self.either_point };
        if self.comma > 0 && self.comma + self.either_comma > for_point {
            return Some(Decimal::Comma);
        }
        let undecided = self.point == 0 && (self.either_comma > 0 || (semicolons && self.either_point > 0));
        (!undecided).then_some(Decimal::Point)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn formatted_numbers_are_read() {
        let points = [("1,234.5", 1234.5), ("12,34,567", 1_234_567.0), ("−$1 000", -1000.0), ("(2.5)", -2.5)];
        let commas = [("1.234,5", 1234.5), ("1,5E-03", 0.0015), ("12,5 %", 0.125), ("-1'000,25 €", -1000.25)];
        for (decimal, cases) in [(Decimal::Point, points), (Decimal::Comma, commas)] {
            for (cell, number) in cases {
                assert_eq!(parse(cell, decimal), Some(number), "{cell}");
            }
        }
        for cell in ["1,5", "0,123", "1,2345", "1 2", "2024-01-02", "1.2.3", "--1", "$", "%", "12 kg"] {
            assert_eq!(parse(cell, Decimal::Point), None, "{cell}");
        }
    }

    #[test]
    fn the_decimal_mark_is_never_a_guess() {
        let decimal = |cells: &[&str], semicolons| {
            let mut evidence = Evidence::default();
            cells.iter().for_each(|cell| evidence.add(cell));
            evidence.decimal(semicolons)
        };
        assert_eq!(decimal(&["1.234", "2,5"], true), Some(Decimal::Comma));
        assert_eq!(decimal(&["1.234", "2.345", "2,5"], false), Some(Decimal::Point));
        assert_eq!(decimal(&["1,234", "2.5"], false), Some(Decimal::Point));
        assert_eq!(decimal(&["1,234", "12"], false), None);
        assert_eq!(decimal(&["1.234", "12"], true), None);
    }
}
