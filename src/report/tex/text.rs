//! Plain text as LaTeX.

use crate::report::math;

/// A character that pdfLaTeX has no glyph for is written as its code point.
pub fn escaped(text: &str) -> String {
    let mut tex = String::new();
    let mut previous = ' ';
    let mut characters = text.chars().peekable();
    while let Some(c) = characters.next() {
        let next = characters.peek().copied().unwrap_or(' ');
        tex += &match c {
            '&' | '%' | '$' | '#' | '_' | '{' | '}' => format!(r"\{c}"),
            '\\' => r"\textbackslash{}".to_owned(),
            '~' => r"\textasciitilde{}".to_owned(),
            '^' => r"\textasciicircum{}".to_owned(),
            '<' | '>' | '|' => format!("${c}$"),
            '-' if next.is_ascii_digit() && " ([".contains(previous) => "$-$".to_owned(),
            '-' if next == '-' => "-{}".to_owned(),
            '!' | '?' | ',' | '\'' if next == '`' || next == c => format!("{c}{{}}"),
            '`' => r"\textasciigrave{}".to_owned(),
            '−' => "$-$".to_owned(),
            _ if c.is_control() || c.is_whitespace() => " ".to_owned(),
            _ if let Some(command) = math::command(c) => format!(r"$\{command}$"),
            _ if is_in_latex_fonts(c) => c.to_string(),
            _ => format!("[U+{:04X}]", u32::from(c)),
        };
        previous = c;
    }
    tex
}

fn is_in_latex_fonts(c: char) -> bool {
    (c <= 'ž' && !"ĦħĸĿŀŉŦŧ".contains(c)) || "–—‘’“”…€".contains(c)
}
