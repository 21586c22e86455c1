//! A report's Markdown read back as blocks, from which its HTML and LaTeX are written.

use indexmap::IndexMap;
use pulldown_cmark::{Event, Options, Parser, Tag, TagEnd};

use super::numbering::Kind;

/// How the paragraphs start that belong to the table above them.
const NOTE_OPENINGS: [&str; 2] = ["Note: ", "Not shown: "];

pub type Events<'a> = Vec<Event<'a>>;

pub struct Document<'a> {
    pub blocks: Vec<Block<'a>>,
    /// By their names, in the order of the references to them.
    pub footnotes: IndexMap<String, Events<'a>>,
}

pub enum Block<'a> {
    Table(Table<'a>),
    Figure(Figure<'a>),
    /// A heading, paragraph, list or the like, with its opening and closing events.
    Text(Events<'a>),
}

pub struct Caption<'a> {
    pub number: usize,
    /// What follows the number.
    pub text: Events<'a>,
}

pub struct Table<'a> {
    /// `None` for a table that the author wrote out.
    pub caption: Option<Caption<'a>>,
    /// Empty for a table that has no rows.
    pub cells: Events<'a>,
    pub notes: Vec<Events<'a>>,
}

pub struct Figure<'a> {
    pub caption: Caption<'a>,
    /// With its opening and closing events.
    pub image: Events<'a>,
}

impl<'a> Document<'a> {
    /// HTML in the Markdown becomes text, but for comments, which are dropped.
    pub fn parse(markdown: &'a str) -> Self {
        let options = Options::ENABLE_TABLES
            | Options::ENABLE_MATH
            | Options::ENABLE_STRIKETHROUGH
            | Options::ENABLE_FOOTNOTES;
        let events = without_html(Parser::new_ext(markdown, options));
        let (events, footnotes) = take_footnotes(events);

        let mut blocks = Vec::new();
        for events in top_level(events) {
            add_block(&mut blocks, events);
        }
        Self { blocks, footnotes }
    }
}

/// Joins a caption, and notes, to their table or figure.
fn add_block<'a>(blocks: &mut Vec<Block<'a>>, events: Events<'a>) {
    let is_table = matches!(events.first(), Some(Event::Start(Tag::Table(_))));
    match blocks.last_mut() {
        Some(Block::Table(table)) if is_table && table.cells.is_empty() && table.notes.is_empty() => {
            table.cells = events;
        }
        Some(Block::Table(table)) if is_note(&events) => table.notes.push(inside(&events).to_vec()),
        Some(Block::Text(above))
            if is_image(above)
                && let Some(caption) = caption(&events, Kind::Figure) =>
        {
            let image = inside(above).to_vec();
            blocks.pop();
            blocks.push(Block::Figure(Figure { caption, image }));
        }
        _ if is_table => blocks.push(Block::Table(Table { caption: None, cells: events, notes: Vec::new() })),
        _ if let Some(caption) = caption(&events, Kind::Table) => {
            blocks.push(Block::Table(Table { caption: Some(caption), cells: Vec::new(), notes: Vec::new() }));
        }
        _ => blocks.push(Block::Text(events)),
    }
}

/// Without the opening and closing events.
pub fn inside<'e, 'a>(events: &'e [Event<'a>]) -> &'e [Event<'a>] {
    events.get(1..events.len().saturating_sub(1)).unwrap_or_default()
}

fn is_note(events: &[Event]) -> bool {
    matches!(events, [Event::Start(Tag::Paragraph), Event::Text(text), ..]
        if NOTE_OPENINGS.iter().any(|opening| text.starts_with(opening)))
}

fn is_image(events: &[Event]) -> bool {
    matches!(inside(events), [Event::Start(Tag::Image { .. }), .., Event::End(TagEnd::Image)])
}

/// Of a paragraph that starts like `**Table 3.**`.
fn caption<'a>(events: &[Event<'a>], kind: Kind) -> Option<Caption<'a>> {
    let [
        Event::Start(Tag::Paragraph),
        Event::Start(Tag::Strong),
        Event::Text(opening),
        Event::End(_),
        text @ ..,
        _,
    ] = events
    else {
        return None;
    };
    let number = opening.strip_prefix(kind.word())?.strip_suffix('.')?.trim().parse().ok()?;
    Some(Caption { number, text: text.to_vec() })
}

fn top_level(events: Events) -> Vec<Events> {
    let mut blocks: Vec<Events> = Vec::new();
    let mut open = Vec::new();
    let mut depth = 0;
    for event in events {
        match event {
            Event::Start(_) => depth += 1,
            Event::End(_) => depth -= 1,
            _ => {}
        }
        open.push(event);
        if depth == 0 {
            blocks.push(std::mem::take(&mut open));
        }
    }
    blocks
}

/// The events outside the footnotes' definitions, and those that something refers to.
fn take_footnotes(events: Events) -> (Events, IndexMap<String, Events>) {
    let mut text = Vec::new();
    let mut defined: IndexMap<String, Events> = IndexMap::new();
    let mut open: Vec<String> = Vec::new();
    for event in events {
        match (event, open.last()) {
            (Event::Start(Tag::FootnoteDefinition(name)), _) => open.push(name.to_lowercase()),
            (Event::End(TagEnd::FootnoteDefinition), _) => drop(open.pop()),
            // A footnote cannot have one of its own.
            (Event::FootnoteReference(name), Some(outer)) => {
                defined.entry(outer.clone()).or_default().push(Event::Text(format!("[^{name}]").into()));
            }
            (event, Some(name)) => defined.entry(name.clone()).or_default().push(event),
            (Event::FootnoteReference(name), None) => {
                text.push(Event::FootnoteReference(name.to_lowercase().into()))
            }
            (event, None) => text.push(event),
        }
    }

    let mut footnotes = IndexMap::new();
    for event in &text {
        if let Event::FootnoteReference(name) = event {
            footnotes
                .entry(name.to_string())
                .or_insert_with(|| defined.swap_remove(&**name).unwrap_or_default());
        }
    }
    (text, footnotes)
}

fn without_html<'a>(events: impl Iterator<Item = Event<'a>>) -> Events<'a> {
    let mut kept = Vec::new();
    let mut in_comment = false;
    let mut in_anchor = false;
    for event in events {
        match event {
            // The anchor before a caption, which each format replaces with its own.
            Event::InlineHtml(tag)
                if tag.starts_with(r#"<a id="table-"#) || tag.starts_with(r#"<a id="figure-"#) =>
            {
                in_anchor = true;
            }
            Event::InlineHtml(tag) if in_anchor && &*tag == "</a>" => in_anchor = false,
            Event::Html(html) | Event::InlineHtml(html) => {
                kept.push(Event::Text(without_comments(&html, &mut in_comment).into()));
            }
            Event::Start(Tag::HtmlBlock) => kept.push(Event::Start(Tag::Paragraph)),
            Event::End(TagEnd::HtmlBlock) => {
                in_comment = false;
                kept.push(Event::End(TagEnd::Paragraph));
            }
            other => kept.push(other),
        }
    }
    kept
}

/// HTML comes a line at a time, so a comment can stay open from one call to the next.
fn without_comments(mut html: &str, in_comment: &mut bool) -> String {
    let mut text = String::new();
    loop {
        let next = html.split_once(if *in_comment { "-->" } else { "<!--" });
        if !*in_comment {
            text += next.map_or(html, |(before, _)| before);
        }

        let Some((_, rest)) = next else { return text };
        html = rest;
        *in_comment = !*in_comment;
    }
}
