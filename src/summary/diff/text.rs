//! Comparing two renderings of the same results, in which a last digit may round either way.

/// Below this, a number is what rounding left of zero.
const NEGLIGIBLE: f64 = 1e-12;

#[derive(Clone, Copy)]
enum Token {
    /// With the worth of its last digit, or 0 for a count.
    Number(f64, f64),
    Sign(char),
}

/// The first line, from 1, that differs in more than spacing and last digits. Whole numbers must be
/// equal, except in a drawing, where they are rounded coordinates.
pub fn first_difference(old: &str, new: &str, is_drawing: bool) -> Option<usize> {
    let agree = |(a, b): (&Token, &Token)| match (*a, *b) {
        (Token::Number(a, a_unit), Token::Number(b, b_unit)) => {
            // Trailing zeros may have been dropped, so the finer of the two units is the true one.
            let unit = if a_unit == 0.0 || b_unit == 0.0 { a_unit + b_unit } else { a_unit.min(b_unit) };
            a == b || (a - b).abs() <= 1.01 * if is_drawing { 1.0 } else { unit } + NEGLIGIBLE
        }
        (Token::Sign(a), Token::Sign(b)) => a == b,
        _ => false,
    };
    let is_alike = |a: &str, b: &str| {
        let (a, b) = (tokens(a), tokens(b));
        a.len() == b.len() && a.iter().zip(&b).all(agree)
    };
    let alike = old.lines().zip(new.lines()).take_while(|(a, b)| a == b || is_alike(a, b)).count();
    (alike < old.lines().count().max(new.lines().count())).then_some(alike + 1)
}

fn tokens(mut line: &str) -> Vec<Token> {
    let mut tokens = Vec::new();
    while let Some(first) = line.chars().next() {
        let (token, rest) = number(line).unwrap_or((Token::Sign(first), &line[first.len_utf8()..]));
        // A table's rule is as long as its widest cell.
        let is_rule = matches!((token, tokens.last()), (Token::Sign('-'), Some(Token::Sign('-'))));
        tokens.extend((!first.is_whitespace() && !is_rule).then_some(token));
        line = rest;
    }
    tokens
}

/// The number that `text` starts with, and what follows it.
fn number(text: &str) -> Option<(Token, &str)> {
    let digits = |text: &str| text.bytes().take_while(u8::is_ascii_digit).count();
    let after = |marks: &[&str], text: &str| {
        let lengths = marks.iter().filter_map(|mark| Some((mark.len(), digits(text.strip_prefix(mark)?))));
        lengths.filter(|(_, digits)| *digits > 0).map(|(mark, digits)| mark + digits).next().unwrap_or(0)
    };
    let whole = Some(after(&["", "-"], text)).filter(|&length| length > 0)?;
    let fraction = after(&["."], &text[whole..]);
    let exponent = after(&["e", "e-"], &text[whole + fraction..]);
    let (written, rest) = text.split_at(whole + fraction + exponent);
    let unit = format!("1{}", &written[whole + fraction..]).parse::<f64>().ok()?
        * 0.1f64.powi(fraction.saturating_sub(1) as i32);
    Some((Token::Number(written.parse().ok()?, if fraction + exponent == 0 { 0.0 } else { unit }), rest))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_last_digits_and_spacing_may_differ() {
        let differs = |old, new| first_difference(old, new, false);
        assert_eq!(
            differs("| 0.29 | 0.000 |\n|---:|\n1.2e-7", "| 0.2899 | -0.001 |\n|-----:|\n1.3e-7"),
            None
        );
        assert_eq!(differs("same\n0.29", "same\n0.2897"), Some(2));
        assert_eq!(differs("14 nodes", "15 nodes"), Some(1));
        assert_eq!(differs("agrees", "differs"), Some(1));
        assert_eq!(differs("one", "one\ntwo"), Some(2));
        assert_eq!(first_difference("cx=\"14\"", "cx=\"15\"", true), None);
    }
}
