//! The LaTeX files of a report.

use std::collections::HashMap;

use pulldown_cmark::{Event, HeadingLevel, Tag};

use super::table::{self, Table};
use super::writer::{Setting, Writer};
use crate::report::document::{self, Block, Caption, Document, Figure, inside};
use crate::report::draft::Drawn;
use crate::report::numbering::Kind;
use crate::report::stems::free_stem;

/// Floats stay where they are put, so that no number of them can overflow LaTeX's queue.
const PREAMBLE: &str = r"\documentclass{article}
\ifdefined\pdfminorversion\pdfminorversion=7\fi
\usepackage[T1]{fontenc}
\IfFileExists{lmodern.sty}{\usepackage{lmodern}}{}
\usepackage[margin=2cm]{geometry}
\usepackage{amsmath,amssymb,array,booktabs,color,float,graphicx}
\floatplacement{table}{H}
\floatplacement{figure}{H}
\setlength{\parindent}{0pt}
\setlength{\parskip}{0.5\baselineskip}
\raggedbottom
\sloppy
";
const TABLE_HEADER: &str = "% Needs \\usepackage{amsmath,amssymb,array,booktabs,color,graphicx}\n";
/// A longer paragraph is not taken for the caption of the table below it.
const LONGEST_CAPTION: usize = 500;

/// Each file's path and text. `table_names` are those of the numbered tables, in order.
pub fn files(document: &Document, table_names: &[String], figures: &[Drawn]) -> Vec<(String, String)> {
    let stems = table_stems(document, table_names);
    let mut writer = Writer { footnotes: &document.footnotes, figures, labels: HashMap::new() };

    // Tables that stand alone cannot refer to others by label, so they are written first.
    let mut files = Vec::new();
    let mut all_tables = String::new();
    for (table, stem) in captioned_tables(document, &writer).into_iter().zip(&stems) {
        let floats = Table { label: Some(format!("tab:{stem}")), ..table }.to_floats();
        all_tables += &format!("\n{floats}");
        files.push((format!("tables/{stem}.tex"), format!("{TABLE_HEADER}{floats}")));
    }
    let all_tables = if all_tables.is_empty() { "\nThe report has no tables.\n" } else { &all_tables };
    files.push((
        "tables.tex".to_owned(),
        format!("{PREAMBLE}\\begin{{document}}\n{all_tables}\n\\end{{document}}\n"),
    ));

    writer.labels = labels(document, &stems, &writer);
    files.push(("report.tex".to_owned(), whole_report(document, &writer)));
    files
}

fn tables<'d, 'a>(document: &'d Document<'a>) -> impl Iterator<Item = &'d document::Table<'a>> {
    document.blocks.iter().filter_map(|block| match block {
        Block::Table(table) => Some(table),
        _ => None,
    })
}

/// The name of each table's file. One that the author wrote out is just `table`.
fn table_stems(document: &Document, names: &[String]) -> Vec<String> {
    let mut stems: Vec<String> = Vec::new();
    for table in tables(document) {
        let name = table.caption.as_ref().and_then(|caption| names.get(caption.number.checked_sub(1)?));
        stems.push(free_stem(name.map_or("", String::as_str), "table", |stem| {
            stems.iter().any(|taken| taken == stem)
        }));
    }
    stems
}

/// The label of each numbered table and figure, by its anchor.
fn labels(document: &Document, stems: &[String], writer: &Writer) -> HashMap<String, String> {
    let mut labels = HashMap::new();
    for (table, stem) in tables(document).zip(stems) {
        if let Some(caption) = &table.caption {
            labels.entry(Kind::Table.anchor(caption.number)).or_insert(format!("tab:{stem}"));
        }
    }

    for block in &document.blocks {
        if let Block::Figure(Figure { caption, image }) = block
            && let Some(Event::Start(Tag::Image { dest_url, .. })) = image.first()
            && let Some(label) = writer.drawn(dest_url).map(|figure| format!("fig:{}", figure.stem))
            && !labels.values().any(|taken| *taken == label)
        {
            labels.insert(Kind::Figure.anchor(caption.number), label);
        }
    }
    labels
}

fn written(table: &document::Table, writer: &Writer) -> Table {
    Table {
        caption: table.caption.as_ref().map(|caption| writer.write(&caption.text, Setting::Line)),
        notes: table.notes.iter().map(|note| writer.write(note, Setting::Line)).collect(),
        ..writer.table(&table.cells)
    }
}

/// A table that the author wrote out takes the paragraph before it as its caption, or else the heading above.
fn captioned_tables(document: &Document, writer: &Writer) -> Vec<Table> {
    let mut tables = Vec::new();
    let mut heading = String::new();
    let mut paragraph = None;
    for block in &document.blocks {
        let before = paragraph.take();
        match block {
            Block::Table(table) => {
                let table = written(table, writer);
                let caption = table.caption.clone().or(before).unwrap_or_else(|| heading.clone());
                tables.push(Table { caption: Some(caption), ..table });
            }
            Block::Text(events) => {
                let text = writer.write(inside(events), Setting::Line);
                match events.first() {
                    Some(Event::Start(Tag::Heading { .. })) => heading = text,
                    Some(Event::Start(Tag::Paragraph)) if !text.contains(r"\includegraphics") => {
                        paragraph = Some(text).filter(|text| text.len() <= LONGEST_CAPTION);
                    }
                    _ => {}
                }
            }
            Block::Figure(_) => {}
        }
    }
    tables
}

fn whole_report(document: &Document, writer: &Writer) -> String {
    let mut title = String::new();
    let mut body = Vec::new();
    for (at, block) in document.blocks.iter().enumerate() {
        let label = |kind: Kind, caption: &Caption| writer.labels.get(&kind.anchor(caption.number)).cloned();
        match block {
            Block::Text(events) if at == 0 && is_title(events) => {
                title = writer.write(inside(events), Setting::Line)
            }
            Block::Text(events) => body.push(writer.write(events, Setting::Running)),
            Block::Table(table) => {
                let label = table.caption.as_ref().and_then(|caption| label(Kind::Table, caption));
                body.push(Table { label, ..written(table, writer) }.to_floats().trim().to_owned());
            }
            Block::Figure(Figure { caption, image }) => body.push(format!(
                "\\begin{{figure}}\n\\centering\n{}\n{}\\end{{figure}}",
                writer.write(image, Setting::Line),
                table::caption(
                    &writer.write(&caption.text, Setting::Line),
                    label(Kind::Figure, caption).as_deref()
                ),
            )),
        }
    }

    format!(
        "{PREAMBLE}\\title{{{title}}}\n\\author{{}}\n\\date{{}}\n\\begin{{document}}\n\\maketitle\n\n{}\n\n\\end{{document}}\n",
        body.join("\n\n")
    )
}

fn is_title(events: &[Event]) -> bool {
    matches!(events.first(), Some(Event::Start(Tag::Heading { level: HeadingLevel::H1, .. })))
}
