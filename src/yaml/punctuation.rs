//! Valid YAML that cannot be what its writer meant, because of a comma too few or too many.

use super::{Content, Node};
use crate::error::Result;

/// The text of a scalar without quotes.
fn plain_text(node: &Node) -> Option<&str> {
    match &node.content {
        Content::Scalar(scalar) if !scalar.quoted => Some(&scalar.text),
        _ => None,
    }
}

/// Refuses `2 -1` as an item of a list, where arithmetic would make one number of it.
pub fn require_commas(item: &Node) -> Result<()> {
    let Some(text) = plain_text(item) else { return Ok(()) };
    let words: Vec<&str> = text.split_whitespace().collect();

    let is_number = |word: &&str| word.parse::<f64>().is_ok_and(f64::is_finite);
    let is_signed = |word: &&str| word.starts_with(['+', '-']);
    if words.len() < 2 || !words.iter().all(is_number) || !words[1..].iter().all(is_signed) {
        return Ok(());
    }

    Err(item
        .error(format!("`{text}` looks like several numbers without commas"))
        .hint(format!("write `[{}]`; for one sum, put a space after each sign", words.join(", "))))
}

/// Refuses a call that YAML split at its comma, as in `[rejection(rho, 0.1)]`. The `parts` are the
/// items, or the keys and values, of a `[...]` or a `{...}`.
pub fn require_whole_calls(parts: &[Node]) -> Result<()> {
    let open_parentheses =
        |text: &str| text.matches('(').count() as isize - text.matches(')').count() as isize;

    for (at, part) in parts.iter().enumerate() {
        let Some(start) = plain_text(part) else { continue };
        let mut open = open_parentheses(start);
        if open <= 0 {
            continue;
        }

        let mut pieces = vec![start.to_owned()];
        for next in &parts[at + 1..] {
            let Some(text) = next.text() else { break };
            match plain_text(next) {
                // The missing value of a piece that became a key.
                Some("" | "~") => continue,
                Some(_) => pieces.push(text.to_owned()),
                None => pieces.push(format!("'{text}'")),
            }

            open += plain_text(next).map_or(0, open_parentheses);
            if open <= 0 {
                let call = pieces.join(", ");
                return Err(part
                    .error(format!("YAML splits `{call}` at its comma"))
                    .hint(format!("inside `[...]` or `{{...}}`, put it in quotes: \"{call}\"")));
            }
        }

        // No later part can close a parenthesis that this one could not, so one scan is enough.
        break;
    }

    Ok(())
}
