//! Markdown's events as LaTeX.

use std::collections::HashMap;

use indexmap::IndexMap;
use pulldown_cmark::{Event, HeadingLevel, Tag, TagEnd};

use super::table::{FITTED, Table};
use super::text::escaped;
use crate::report::document::Events;
use crate::report::draft::Drawn;
use crate::report::math;

/// LaTeX nests lists and quotations no deeper.
const DEEPEST: usize = 4;

/// Where text stands, which limits what it may hold.
#[derive(Clone, Copy, PartialEq)]
pub enum Setting {
    Running,
    /// A cell, caption, heading or footnote: no displayed formulas, and footnotes in brackets.
    Line,
}

pub struct Writer<'a> {
    pub footnotes: &'a IndexMap<String, Events<'a>>,
    pub figures: &'a [Drawn],
    /// The label of each table and figure, by its anchor in the Markdown.
    pub labels: HashMap<String, String>,
}

/// Where the writing stands.
#[derive(Clone, Copy)]
struct Context {
    setting: Setting,
    /// How many lists and quotations are open.
    depth: usize,
}

impl Writer<'_> {
    pub fn write(&self, events: &[Event], setting: Setting) -> String {
        self.sequence(events, Context { setting, depth: 0 }).trim().to_owned()
    }

    /// Of a table's events, from its opening to its closing one.
    pub fn table(&self, events: &[Event]) -> Table {
        let mut table = Table::default();
        let mut cell_start = 0;
        for (at, event) in events.iter().enumerate() {
            match event {
                Event::Start(Tag::Table(alignments)) => table.alignments.clone_from(alignments),
                Event::Start(Tag::TableHead | Tag::TableRow) => table.rows.push(Vec::new()),
                Event::Start(Tag::TableCell) => cell_start = at + 1,
                Event::End(TagEnd::TableCell) if let Some(row) = table.rows.last_mut() => {
                    row.push(self.write(&events[cell_start..at], Setting::Line));
                }
                _ => {}
            }
        }
        table
    }

    pub fn drawn(&self, path: &str) -> Option<&Drawn> {
        self.figures.iter().find(|figure| figure.path("svg") == path.trim_start_matches("./"))
    }

    fn sequence(&self, events: &[Event], context: Context) -> String {
        let mut tex = String::new();
        let mut rest = events;
        while let Some(first) = rest.first() {
            let length = element_length(rest);
            tex += &match first {
                Event::Start(tag) => self.element(tag, &rest[..length], context),
                leaf => self.leaf(leaf, context),
            };
            rest = &rest[length..];
        }
        tex
    }

    /// `events` run from the opening of `tag` to its closing.
    fn element(&self, tag: &Tag, events: &[Event], context: Context) -> String {
        let inside = crate::report::document::inside(events);
        let text = || self.sequence(inside, context);
        let is_running = context.setting == Setting::Running;

        match tag {
            Tag::Strong => format!(r"\textbf{{{}}}", text()),
            Tag::Emphasis => format!(r"\emph{{{}}}", text()),
            Tag::Strikethrough => format!("[struck out: {}]", text()),
            Tag::Link { dest_url, .. } => self.link(dest_url, text()),
            Tag::Image { dest_url, .. } => match self.drawn(dest_url) {
                Some(figure) => format!(r"{FITTED}{{\includegraphics{{{}}}}}", figure.path("pdf")),
                None => text(),
            },
            _ if !is_running => format!("{} ", text()),
            Tag::Paragraph => format!("{}\n\n", text()),
            Tag::Heading { level, .. } => {
                format!("\\{}*{{{}}}\n\n", sectioning(*level), self.write(inside, Setting::Line))
            }
            Tag::Item if context.depth <= DEEPEST => format!("\\item{{}} {}\n", text().trim()),
            Tag::Item => format!("\n\n{}", text()),
            Tag::List(None) => self.environment("itemize", inside, context),
            Tag::List(Some(_)) => self.environment("enumerate", inside, context),
            Tag::BlockQuote(_) => self.environment("quote", inside, context),
            Tag::CodeBlock(_) => code_block(inside),
            Tag::Table(_) => format!("\\noindent{}\n", self.table(events).to_tabular()),
            _ => text(),
        }
    }

    fn environment(&self, name: &str, inside: &[Event], context: Context) -> String {
        let deeper = Context { depth: context.depth + 1, ..context };
        let text = self.sequence(inside, deeper);
        if deeper.depth > DEEPEST {
            return text;
        }

        // A quotation would take a bracket at its start for an item's label.
        let guard = if text.starts_with('[') { "{}" } else { "" };
        format!("\\begin{{{name}}}\n{guard}{}\n\\end{{{name}}}\n\n", text.trim())
    }

    fn leaf(&self, event: &Event, context: Context) -> String {
        let is_running = context.setting == Setting::Running;
        match event {
            Event::Text(text) => escaped(text),
            Event::Code(code) => format!(r"\texttt{{{}}}", escaped(code)),
            Event::InlineMath(source) | Event::DisplayMath(source) => match math::latex(source, escaped) {
                Some(latex) if is_running && matches!(event, Event::DisplayMath(_)) => {
                    format!(r"\[{latex}\]")
                }
                Some(latex) if latex.trim().is_empty() => String::new(),
                Some(latex) if latex.contains('&') => format!("${{{latex}}}$"),
                Some(latex) => format!("${latex}$"),
                None => format!(r"\texttt{{{}}}", escaped(source)),
            },
            Event::FootnoteReference(name) => {
                let note = self.footnotes.get(&**name).map(|note| self.write(note, Setting::Line));
                let note = note.unwrap_or_default();
                if is_running { format!(r"\footnote{{{note}}}") } else { format!(" ({note})") }
            }
            Event::SoftBreak if is_running => "\n".to_owned(),
            Event::HardBreak if is_running => "\\leavevmode\\newline\n".to_owned(),
            Event::Rule if is_running => "\\noindent\\hrulefill\n\n".to_owned(),
            _ => " ".to_owned(),
        }
    }

    /// Paper cannot be clicked, so an address on the web is spelt out.
    fn link(&self, address: &str, text: String) -> String {
        let label = address.strip_prefix('#').and_then(|anchor| self.labels.get(anchor));
        if let Some((label, (word, number))) = label.zip(text.split_once(' '))
            && number.parse::<usize>().is_ok()
        {
            return format!(r"{word}~\ref{{{label}}}");
        }

        let is_on_web = address.starts_with("http://") || address.starts_with("https://");
        if is_on_web && escaped(address) != text {
            format!(r"{text} (\texttt{{{}}})", escaped(address))
        } else {
            text
        }
    }
}

/// How many events the first element takes.
fn element_length(events: &[Event]) -> usize {
    let mut depth = 0;
    let is_last = |event: &Event| {
        match event {
            Event::Start(_) => depth += 1,
            Event::End(_) => depth -= 1,
            _ => {}
        }
        depth <= 0
    };
    events.iter().position(is_last).map_or(events.len(), |last| last + 1)
}

/// The first level is the title's.
fn sectioning(level: HeadingLevel) -> &'static str {
    match level {
        HeadingLevel::H1 | HeadingLevel::H2 => "section",
        HeadingLevel::H3 => "subsection",
        _ => "subsubsection",
    }
}

/// Not `verbatim`, which the code itself could end.
fn code_block(inside: &[Event]) -> String {
    let mut code = String::new();
    for event in inside {
        if let Event::Text(text) = event {
            code += text;
        }
    }

    let line = |line: &str| format!("\\mbox{{}}{}\\par\n", escaped(line).replace(' ', r"\ "));
    let lines: String = code.lines().map(line).collect();
    format!("\\begingroup\\ttfamily\\small\\raggedright\\parskip=0pt\n{lines}\\endgroup\n\n")
}
