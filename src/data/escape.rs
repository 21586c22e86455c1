//! Text as a cell of CSV that a spreadsheet does not take for a formula.

use std::borrow::Cow;

/// Whether a spreadsheet would take this for a formula, once any apostrophes are gone.
fn starts_formula(text: &str) -> bool {
    text.trim_start_matches('\'').trim_start().starts_with(['=', '+', '-', '@'])
}

/// An apostrophe keeps a formula text. Quotes keep a cell whole under any delimiter, and keep it from
/// starting a comment.
pub fn text_cell(text: &str) -> Cow<'_, str> {
    let guarded = starts_formula(text) && !text.parse().is_ok_and(f64::is_finite);
    let guard = if guarded { "'" } else { "" };
    if text.contains([',', ';', '|', '"', '\t', '\n', '\r']) || text.trim_start().starts_with(['#', '%']) {
        format!("\"{guard}{}\"", text.replace('"', "\"\"")).into()
    } else if guarded {
        format!("{guard}{text}").into()
    } else {
        text.into()
    }
}

/// Undoes the guard of `text_cell`.
pub fn unguarded(cell: &str) -> &str {
    cell.strip_prefix('\'').filter(|rest| starts_formula(rest)).unwrap_or(cell)
}
