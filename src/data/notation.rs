//! Numbers as spreadsheets in any country write them.

use std::sync::Arc;

use super::spelling::Decimal;

const MISSING: [&str; 10] = ["NA", "N/A", "n/a", "<NA>", "NaN", "nan", "NULL", "null", ".", "\\N"];
/// What stands after a workbook's formula in place of the result that it lacks.
pub const UNCOMPUTED: &str = " (not computed)";
/// From here on, a float cannot tell a whole number from the next.
pub const FIRST_INEXACT: f64 = 9_007_199_254_740_992.0;

pub fn is_spreadsheet_error(cell: &str) -> bool {
    ["#N/A", "#NULL!", "#DIV/0!", "#NUM!", "#VALUE!", "#REF!", "#NAME?"].contains(&cell)
}

/// Whether it means "missing" in a file of text for which the study lists no `na`.
#[inline]
pub fn is_usually_missing(cell: &str) -> bool {
    MISSING.contains(&cell) || is_spreadsheet_error(cell)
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
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Notation {
    /// `None` if the file does not show which.
    pub decimal: Option<Decimal>,
    /// `None` for the usual ones.
    pub na: Option<Arc<[String]>>,
}

impl Notation {
    /// That of a typed file, in which no text means "missing" unless the study says so.
    pub fn typed(na: Option<&[String]>) -> Self {
        Self { decimal: Some(Decimal::Point), na: Some(na.unwrap_or_default().into()) }
    }

    #[inline]
    pub fn is_missing(&self, cell: &str) -> bool {
        match &self.na {
            _ if cell.is_empty() => true,
            Some(na) => na.iter().any(|na| na == cell),
            None => is_usually_missing(cell),
        }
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
    pub fn is_code(&self, number: f64) -> bool {
        self.na.as_ref().is_some_and(|na| na.iter().any(|code| code.parse() == Ok(number)))
    }

    /// A number as Rust and R would write it, with the digits that it was printed with.
    pub fn plain(&self, cell: &str) -> Option<String> {
        let Cell::Number(number) = self.read(cell) else { return None };
        let marks = [Decimal::Point, Decimal::Comma];
        let is_same = |plain: &String| plain.parse() == Ok(number);

        let as_it_is = Some(cell.to_owned()).filter(is_same);
        as_it_is.or_else(|| marks.into_iter().filter_map(|mark| unformatted(cell, mark)).find(is_same))
    }
}

pub fn is_number(cell: &str) -> bool {
    parse(cell, Decimal::Point).or_else(|| parse(cell, Decimal::Comma)).is_some_and(f64::is_finite)
}

pub fn is_uncomputed(cell: &str) -> bool {
    cell.starts_with('=') && cell.ends_with(UNCOMPUTED)
}

/// Why a cell is not a number, and the remedy.
pub fn stray_cause(cell: &str) -> (&'static str, &'static str) {
    const SET_DECIMAL: &str = "set `decimal: point` for numbers like 1,234.5 or `decimal: comma` for 1.234,5";

    match (parse(cell, Decimal::Point), parse(cell, Decimal::Comma)) {
        (Some(_), Some(_)) => ("and nothing shows whether that marks decimals or thousands", SET_DECIMAL),
        (Some(_), None) => (
            "whose decimal mark is not the file's",
            "write it as the other numbers are written. Only if those too are like 1,234.5, set `decimal: point`",
        ),
        (None, Some(_)) => (
            "whose decimal mark is not the file's",
            "write it as the other numbers are written. Only if those too are like 1.234,5, set `decimal: comma`",
        ),
        _ if is_uncomputed(cell) => (
            "a formula whose result the workbook does not store",
            "open the workbook in a spreadsheet program, have it recalculate, and save it",
        ),
        _ if with_unit(cell).is_some() => (
            "which is a number with a unit",
            "remove the unit, or read the column with `parse_number` in a `derive` step",
        ),
        _ => (
            "which is not a number",
            "correct it, or if it means a missing value, list it under `na` with any other cells that do",
        ),
    }
}

/// `2000 EUR` and `EUR 2000` as `2000` and `EUR`.
pub fn with_unit(cell: &str) -> Option<(&str, &str)> {
    const CURRENCIES: [&str; 14] =
        ["USD", "EUR", "GBP", "CHF", "JPY", "CNY", "RMB", "INR", "CAD", "AUD", "US$", "R$", "Rs", "kr"];
    const LONGEST_UNIT: usize = 12;
    let starts_unit = |c: char| c.is_alphabetic() || "%°‰".contains(c);

    let priced = CURRENCIES.iter().find_map(|&code| Some((cell.strip_prefix(code)?, code)));
    let (number, unit) = priced.or_else(|| Some(cell.split_at(cell.find(starts_unit)?)))?;

    // The digit of `m2` is the only one that a unit has.
    let letters = unit.strip_suffix(['2', '3']).unwrap_or(unit);
    let is_unit = unit.chars().count() <= LONGEST_UNIT && !letters.contains(|c: char| c.is_ascii_digit());
    (is_unit && is_number(number.trim())).then_some((number.trim(), unit))
}

#[inline]
fn parse(cell: &str, decimal: Decimal) -> Option<f64> {
    let mark = if decimal == Decimal::Point { b'.' } else { b',' };
    if let Some(number) = parse_short(cell.as_bytes(), mark) {
        return Some(number);
    }
    if (decimal == Decimal::Point || !cell.contains('.'))
        && let Ok(number) = cell.parse()
    {
        return Some(number);
    }
    unformatted(cell, decimal)?.parse().ok()
}

/// Most cells are a few digits around a mark. Those digits and the power of ten are both exact as
/// floats, so their quotient is rounded correctly (Clinger, 1990).
#[inline]
fn parse_short(cell: &[u8], mark: u8) -> Option<f64> {
    const POWERS: [f64; 15] =
        [1e0, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14];

    let unsigned = cell.strip_prefix(b"-").unwrap_or(cell);
    if unsigned.len() > POWERS.len() || !unsigned.first()?.is_ascii_digit() {
        return None;
    }

    let mut digits: i64 = 0;
    let mut decimals = None;
    for (position, &character) in unsigned.iter().enumerate() {
        if character.is_ascii_digit() {
            digits = 10 * digits + i64::from(character - b'0');
        } else if character == mark && decimals.is_none() {
            decimals = Some(unsigned.len() - position - 1);
        } else {
            return None;
        }
    }

    let size = digits as f64 / POWERS[decimals.unwrap_or(0)];
    Some(if unsigned.len() < cell.len() { -size } else { size })
}

/// Undoes grouped digits, a currency sign, a percentage, and a negative in brackets.
fn unformatted(cell: &str, decimal: Decimal) -> Option<String> {
    let is_decoration = |c: char| c.is_whitespace() || "$€£¥₹".contains(c);
    let mark = if decimal == Decimal::Point { '.' } else { ',' };

    let cell = cell.trim_matches(is_decoration);
    let negated = cell.strip_prefix(['-', '−', '–']).or_else(|| cell.strip_prefix('(')?.strip_suffix(')'));
    let size = negated.or_else(|| cell.strip_prefix('+')).unwrap_or(cell).trim_matches(is_decoration);
    if !size.starts_with(|c: char| c.is_ascii_digit() || c == mark) {
        return None;
    }

    let (size, scale) = size.strip_suffix('%').map_or((size, ""), |size| (size.trim_end(), "e-2"));
    let (whole, fraction) = size.split_once(mark).unwrap_or((size, ""));
    let sign = if negated.is_some() { "-" } else { "" };
    let point = if size.contains(mark) { "." } else { "" };
    Some(format!("{sign}{}{point}{}{scale}", ungrouped(whole)?, fraction.replace('−', "-")))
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

    proptest::proptest! {
        #![proptest_config(crate::testing::seeded(500))]
        #[test]
        fn short_numbers_are_read_as_the_standard_library_reads_them(cell in "-?[0-9]{1,9}(\\.[0-9]{0,9})?") {
            let expected = cell.parse::<f64>().unwrap().to_bits();
            assert_eq!(parse(&cell, Decimal::Point).unwrap().to_bits(), expected);
            assert_eq!(parse(&cell.replace('.', ","), Decimal::Comma).unwrap().to_bits(), expected);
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
