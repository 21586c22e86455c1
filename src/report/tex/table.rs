//! A table as a LaTeX float with booktabs' rules.

use pulldown_cmark::Alignment;

use super::header::with_spans;

/// A longer table goes on in another float, under the same header.
const LINES_PER_PAGE: usize = 46;
/// A column with longer text is set as paragraphs, of about this many characters to the line.
const LINE_LENGTH: usize = 45;
/// Shrinks what is wider than the text.
pub const FITTED: &str = r"\resizebox{\ifdim\width>\linewidth\linewidth\else\width\fi}{!}";

/// All text here is LaTeX already.
#[derive(Default)]
pub struct Table {
    pub caption: Option<String>,
    pub label: Option<String>,
    pub alignments: Vec<Alignment>,
    /// The header first.
    pub rows: Vec<Vec<String>>,
    pub notes: Vec<String>,
}

impl Table {
    pub fn to_floats(&self) -> String {
        let pages = self.pages();
        let mut floats = String::new();
        for (at, page) in pages.iter().enumerate() {
            floats += "\\begin{table}\n\\centering\n";
            floats += &self.heading(at > 0);
            floats += &self.tabular(page);

            if at + 1 == pages.len() {
                for note in &self.notes {
                    floats += &format!("\\par\\smallskip{{\\footnotesize {note}\\par}}\n");
                }
            }
            floats += if at + 1 < pages.len() { "\\end{table}\n\\clearpage\n" } else { "\\end{table}\n" };
        }
        floats
    }

    /// Without a float around it.
    pub fn to_tabular(&self) -> String {
        self.tabular(self.rows.get(1..).unwrap_or_default())
    }

    fn heading(&self, is_continued: bool) -> String {
        let Some(text) = &self.caption else { return String::new() };
        if is_continued {
            return format!(
                "\\addtocounter{{table}}{{-1}}\n\\caption[]{{{text} (continued)}}\n\\smallskip\n"
            );
        }
        format!("{}\\smallskip\n", caption(text, self.label.as_deref()))
    }

    fn tabular(&self, body: &[Vec<String>]) -> String {
        let Some(header) = self.rows.first() else { return String::new() };
        let (spans, names) = with_spans(header);
        let lines: String = body.iter().map(|row| line(row)).collect();
        format!(
            "{FITTED}{{\\begin{{tabular}}{{{}}}\n\\toprule\n{spans}{}\\midrule\n{lines}\\bottomrule\n\\end{{tabular}}}}\n",
            self.columns(),
            line(&names)
        )
    }

    fn columns(&self) -> String {
        let is_long = |cell: &String| cell.len() > LINE_LENGTH && cell.contains(' ');
        let column = |(at, alignment): (usize, &Alignment)| match alignment {
            Alignment::Right => "r",
            Alignment::Center => "c",
            _ if self.rows.iter().skip(1).filter_map(|row| row.get(at)).any(is_long) => {
                r">{\raggedright\arraybackslash}p{7cm}"
            }
            _ => "l",
        };
        self.alignments.iter().enumerate().map(column).collect()
    }

    /// The rows under the header, in as many parts as there must be pages.
    fn pages(&self) -> Vec<&[Vec<String>]> {
        let body = self.rows.get(1..).unwrap_or_default();
        let mut pages = Vec::new();
        let mut start = 0;
        let mut used = 0;
        for (at, row) in body.iter().enumerate() {
            let lines = row.iter().map(|cell| cell.len().div_ceil(LINE_LENGTH)).max().unwrap_or(1).max(1);
            if used > 0 && used + lines > LINES_PER_PAGE {
                pages.push(&body[start..at]);
                start = at;
                used = 0;
            }
            used += lines;
        }
        pages.push(&body[start..]);
        pages
    }
}

/// A formula may not survive being copied to a list of tables, so such a caption is kept out of it.
pub fn caption(text: &str, label: Option<&str>) -> String {
    let short = if text.contains(r"\begin") || text.contains(r"\rlap") { "[]" } else { "" };
    let label = label.map(|label| format!("\\label{{{label}}}\n")).unwrap_or_default();
    format!("\\caption{short}{{{text}}}\n{label}")
}

/// LaTeX would take a bracket or star at the start for an option of the line before.
fn line(cells: &[String]) -> String {
    let guard = if cells.first().is_some_and(|cell| cell.starts_with(['[', '*', '('])) { "{}" } else { "" };
    format!("{guard}{} \\\\\n", cells.join(" & "))
}
