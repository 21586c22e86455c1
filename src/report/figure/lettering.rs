//! Measuring and fitting text without any font at hand.

pub const SIZE: f64 = 12.0;
pub const LINE_HEIGHT: f64 = 15.0;
/// Bold or larger type takes this much more room than is measured.
pub const EMPHASIS: f64 = 1.1;
/// Longer text is cut before it is measured.
const MOST_CHARACTERS: usize = 600;

/// Pixels at `SIZE`: Helvetica's widths by class, rounded up.
pub fn width(text: &str) -> f64 {
    let ems = |c: char| match c {
        'i' | 'j' | 'l' | '\'' | '|' => 0.26,
        ' ' | '\u{a0}' | '.' | ',' | ':' | ';' | '!' | '/' | '[' | ']' | 'f' | 't' | 'I' => 0.3,
        'r' | '(' | ')' | '-' | '{' | '}' => 0.36,
        'm' | 'M' | '%' => 0.9,
        'W' | '@' | '…' | '—' | '\u{2e80}'.. => 1.04,
        'w' | '&' | 'A'..='Z' => 0.75,
        '\0'..='\u{7f}' | '−' => 0.58,
        _ => 0.7,
    };
    SIZE * text.chars().map(ems).sum::<f64>()
}

pub fn widest<'a>(texts: impl IntoIterator<Item = &'a String>) -> f64 {
    texts.into_iter().map(|text| width(text)).fold(0.0, f64::max)
}

/// The height of some lines with a little space, or 0 for none.
pub fn text_height(lines: &[String]) -> f64 {
    if lines.is_empty() { 0.0 } else { LINE_HEIGHT * lines.len() as f64 + 6.0 }
}

/// One line, without the characters that XML forbids.
pub fn printable(text: &str) -> String {
    text.replace(|c: char| c.is_control() || matches!(c, '\u{fffe}' | '\u{ffff}'), " ")
}

/// How many of the characters fit in `room`.
fn fitting(characters: impl Iterator<Item = char>, room: f64) -> usize {
    let mut used = 0.0;
    characters
        .take_while(|c| {
            used += width(c.encode_utf8(&mut [0; 4]));
            used <= room
        })
        .count()
}

/// Drops the middle of a text that is too wide, since names often differ only at their ends.
pub fn shorten(text: &str, room: f64) -> String {
    if width(text) <= room {
        return text.to_owned();
    }
    let half = (room - width("…")) / 2.0;
    let tail = text.chars().count() - fitting(text.chars().rev(), half);
    text.chars().take(fitting(text.chars(), half)).chain(['…']).chain(text.chars().skip(tail)).collect()
}

/// Breaks after spaces, underscores and the like, into at most `most` lines that each fit in `room`.
pub fn wrap(text: &str, room: f64, most: usize) -> Vec<String> {
    let text: String = text.chars().take(MOST_CHARACTERS).collect();
    let mut lines: Vec<String> = Vec::new();
    for word in text.split_inclusive([' ', '_', ':', '/']) {
        let is_full = lines.len() >= most;
        match lines.last_mut() {
            Some(line) if is_full || width(line) + width(word.trim_end()) <= room => line.push_str(word),
            _ => lines.push(word.to_owned()),
        }
    }
    lines.iter().map(|line| shorten(line.trim(), room)).collect()
}
