//! Markdown syntax. Everything given here is plain text, and stays so.

use crate::text::count;

/// Longer tables are cut, so that a report stays readable whatever the size of the data.
pub const MAX_ROWS: usize = 60;

/// Escapes only what could be read as markup, so that `rho[3]` and `log_lik` look the same raw.
pub fn escape(text: &str) -> String {
    let letters: Vec<char> = text.trim().chars().collect();
    let could_link = ["](", "]:", "[^", "[!"].iter().any(|mark| text.contains(mark));
    let in_word = |at: Option<usize>| at.and_then(|at| letters.get(at)).is_some_and(|c| c.is_alphanumeric());
    let spaced = |at: usize| letters.get(at).is_none_or(|c| c.is_whitespace());
    let leading_digits = letters.iter().take_while(|c| c.is_ascii_digit()).count();
    let mut escaped = String::new();
    for (at, &letter) in letters.iter().enumerate() {
        let alone = at > 0 && spaced(at - 1) && spaced(at + 1);
        let marks = match letter {
            '\\' | '`' | '|' | '$' => true,
            '*' | '~' | '<' | '>' | '&' => !alone,
            '[' | ']' => could_link,
            '_' => !(in_word(at.checked_sub(1)) && in_word(Some(at + 1))),
            '#' => at == 0 || spaced(at + 1),
            '-' | '+' | '=' => at == 0 && !in_word(Some(1)),
            '.' | ')' => at > 0 && at == leading_digits && spaced(at + 1),
            _ => false,
        };
        if marks {
            escaped.push('\\');
        }
        escaped.push(if letter.is_control() { ' ' } else { letter });
    }
    escaped
}

/// One line of code, fenced by more backticks than it holds.
pub fn code(text: &str) -> String {
    let fence = "`".repeat(text.split(|c| c != '`').map(str::len).max().unwrap_or(0) + 1);
    let pad = if fence.len() > 1 { " " } else { "" };
    format!("{fence}{pad}{}{pad}{fence}", text.replace(char::is_control, " "))
}

/// `text` is Markdown; `path` is a relative path.
pub fn link(text: &str, path: &str) -> String {
    let byte = |c: u8| {
        if c.is_ascii_alphanumeric() || b"/._-".contains(&c) {
            char::from(c).to_string()
        } else {
            format!("%{c:02X}")
        }
    };
    format!("[{text}]({})", String::from_iter(path.bytes().map(byte)))
}

/// Blocks with a blank line between them, the empty ones left out.
pub fn blocks<S: AsRef<str>>(blocks: impl IntoIterator<Item = S>) -> String {
    let kept = blocks.into_iter().map(|block| block.as_ref().trim_matches('\n').to_owned());
    Vec::from_iter(kept.filter(|block| !block.is_empty())).join("\n\n")
}

/// A heading and its blocks, or nothing if they are all empty.
pub fn section<S: AsRef<str>>(heading: &str, body: impl IntoIterator<Item = S>) -> String {
    let body = blocks(body);
    if body.is_empty() { body } else { format!("## {}\n\n{body}", escape(heading)) }
}

#[derive(Debug, Clone, Default)]
pub struct TextTable {
    columns: Vec<TextColumn>,
    /// Rows that were cut.
    pub omitted: usize,
}

#[derive(Debug, Clone)]
struct TextColumn {
    /// The header, then the cells, as Markdown.
    cells: Vec<String>,
    numeric: bool,
}

impl TextTable {
    pub fn labels<S: AsRef<str>>(&mut self, header: &str, cells: impl IntoIterator<Item = S>) {
        self.markup(header, cells.into_iter().map(|cell| escape(cell.as_ref())), false);
    }

    pub fn numbers(&mut self, header: &str, cells: impl IntoIterator<Item = String>) {
        self.markup(header, cells, true);
    }

    /// Cells that are Markdown already.
    pub fn markup(&mut self, header: &str, cells: impl IntoIterator<Item = String>, numeric: bool) {
        self.column(escape(header), cells, numeric);
    }

    /// The header is Markdown already too.
    pub fn column(&mut self, header: String, cells: impl IntoIterator<Item = String>, numeric: bool) {
        self.columns.push(TextColumn { cells: std::iter::once(header).chain(cells).collect(), numeric });
    }

    /// Padded, so that it reads well in a terminal and in a diff too.
    pub fn to_markdown(&self) -> String {
        const WIDEST_PADDED: usize = 48;
        let Some(first) = self.columns.first().filter(|column| column.cells.len() > 1) else {
            return String::new();
        };
        let mut lines = vec![String::from("|"); first.cells.len() + 1];
        for TextColumn { cells, numeric } in &self.columns {
            let width =
                cells.iter().map(|cell| cell.chars().count()).max().unwrap_or(0).clamp(3, WIDEST_PADDED);
            let pad =
                |cell: &String| if *numeric { format!("{cell:>width$}") } else { format!("{cell:<width$}") };
            let mut padded: Vec<String> = cells.iter().map(pad).collect();
            padded.insert(1, "-".repeat(width - 1) + if *numeric { ":" } else { "-" });
            lines.iter_mut().zip(padded).for_each(|(line, cell)| *line += &format!(" {cell} |"));
        }
        let cut = (self.omitted > 0).then(|| format!("Not shown: {}.", count(self.omitted, "more row")));
        blocks([lines.join("\n")].into_iter().chain(cut))
    }
}

#[cfg(test)]
mod tests {
    use pulldown_cmark::{Event, Options, Parser, Tag, TagEnd};

    use super::*;

    #[test]
    fn plain_names_are_left_alone() {
        for name in ["rho[103]", "log_lik", "(Intercept)", "-0.5", "y ~ a * b", "n = 10"] {
            assert_eq!(escape(name), name);
        }
    }

    proptest::proptest! {
        #![proptest_config(crate::testing::seeded(3000))]
        #[test]
        fn escaped_text_reads_back_as_itself(text in "[-+=*_`~<>&;#!|$\\\\\\[\\]().:/a1 ]{1,8}") {
            let options = Options::ENABLE_TABLES | Options::ENABLE_STRIKETHROUGH | Options::ENABLE_MATH;
            let (markdown, mut read) = (escape(&text), String::new());
            for event in Parser::new_ext(&markdown, options) {
                match event {
                    Event::Text(part) => read += &part,
                    Event::Start(Tag::Paragraph) | Event::End(TagEnd::Paragraph) => {}
                    markup => proptest::prop_assert!(false, "{markdown} has {markup:?}"),
                }
            }
            proptest::prop_assert_eq!(read, text.trim());
        }
    }
}
