//! A report as one page that loads nothing and runs nothing.

use std::collections::HashSet;

use pulldown_cmark::{CowStr, Event, HeadingLevel, Tag, TagEnd};
use pulldown_latex::config::DisplayMode;
use quick_xml::escape::escape;

use super::document::{Block, Caption, Document, Events, Figure, Table, inside};
use super::draft::Drawn;
use super::math::mathml;
use super::numbering::Kind;

const STYLE: &str = include_str!("html.css");
const POLICY: &str = "default-src 'none'; img-src data:; style-src 'unsafe-inline'";

/// The report's `figures` are embedded. Any other image is replaced by its description.
pub fn page(title: &str, document: &Document, figures: &[Drawn]) -> String {
    let mut writer = Writer { document, figures, ids: HashSet::new(), contents: Vec::new() };
    let mut blocks: Vec<String> = document.blocks.iter().map(|block| writer.block(block)).collect();

    // The table of contents follows the title.
    blocks.insert(blocks.len().min(1), writer.table_of_contents());
    blocks.push(writer.footnotes());
    format!(
        "<!DOCTYPE html>\n<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\">\n\
         <meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n\
         <meta http-equiv=\"Content-Security-Policy\" content=\"{POLICY}\">\n\
         <title>{}</title>\n<style>\n{STYLE}</style>\n</head>\n<body>\n<main>\n{}</main>\n</body>\n</html>\n",
        escape(title),
        blocks.concat()
    )
}

struct Writer<'a> {
    document: &'a Document<'a>,
    figures: &'a [Drawn],
    /// Those given out so far.
    ids: HashSet<String>,
    /// The items of the table of contents.
    contents: Vec<String>,
}

impl Writer<'_> {
    fn block(&mut self, block: &Block) -> String {
        match block {
            Block::Table(table) => self.table(table),
            Block::Figure(figure) => self.figure(figure),
            Block::Text(events) => match events.first() {
                Some(Event::Start(Tag::Heading { level, .. })) => self.heading(*level, inside(events)),
                _ => self.html(events),
            },
        }
    }

    fn heading(&mut self, level: HeadingLevel, text: &[Event]) -> String {
        let id = self.free_id(&slug(text));
        if matches!(level, HeadingLevel::H2 | HeadingLevel::H3) {
            let is_link = |event: &&Event| {
                matches!(
                    event,
                    Event::Start(Tag::Link { .. }) | Event::End(TagEnd::Link) | Event::FootnoteReference(_)
                )
            };
            let words: Events = text.iter().filter(|event| !is_link(event)).cloned().collect();
            let words = self.html(&words);
            self.contents.push(format!("<li class=\"{level}\"><a href=\"#{id}\">{words}</a></li>\n"));
        }
        format!("<{level} id=\"{id}\">{}</{level}>\n", self.html(text))
    }

    fn table(&mut self, Table { caption, cells, notes }: &Table) -> String {
        let mut html = format!("<div class=\"wide\">{}</div>\n", self.html(cells));
        for note in notes {
            html += &format!("<p class=\"note\">{}</p>\n", self.html(note));
        }

        let Some(caption) = caption else { return html };
        let id = self.free_id(&Kind::Table.anchor(caption.number));
        format!(
            "<figure id=\"{id}\" class=\"table\">\n{}{html}</figure>\n",
            self.caption(Kind::Table, caption)
        )
    }

    fn figure(&mut self, Figure { caption, image }: &Figure) -> String {
        let id = self.free_id(&Kind::Figure.anchor(caption.number));
        format!(
            "<figure id=\"{id}\">\n{}\n{}</figure>\n",
            self.html(image),
            self.caption(Kind::Figure, caption)
        )
    }

    fn caption(&self, kind: Kind, Caption { number, text }: &Caption) -> String {
        format!("<figcaption><strong>{} {number}.</strong>{}</figcaption>\n", kind.word(), self.html(text))
    }

    fn table_of_contents(&self) -> String {
        if self.contents.is_empty() {
            return String::new();
        }
        format!(
            "<nav aria-label=\"Contents\">\n<strong>Contents</strong>\n<ul>\n{}</ul>\n</nav>\n",
            self.contents.concat()
        )
    }

    fn footnotes(&self) -> String {
        let item =
            |(text, number): (&Events, usize)| format!("<li id=\"note:{number}\">{}</li>\n", self.html(text));
        let items: String = self.document.footnotes.values().zip(1..).map(item).collect();
        if items.is_empty() { items } else { format!("<ol class=\"footnotes\">\n{items}</ol>\n") }
    }

    fn free_id(&mut self, wanted: &str) -> String {
        let numbered = |copy| if copy == 0 { wanted.to_owned() } else { format!("{wanted}-{copy}") };
        (0..).map(numbered).find(|id| self.ids.insert(id.clone())).unwrap_or_default()
    }

    fn html(&self, events: &[Event]) -> String {
        // Whether each link or image that is still open was kept.
        let mut kept = Vec::new();
        let safe = events.iter().cloned().filter_map(|mut event| {
            match &mut event {
                Event::Start(Tag::Image { dest_url, .. }) => {
                    let path = dest_url.trim_start_matches("./");
                    let figure = self.figures.iter().find(|figure| figure.path("svg") == path);
                    kept.push(figure.is_some());
                    *dest_url = data_address(&figure?.svg).into();
                }
                Event::Start(Tag::Link { dest_url, .. }) => {
                    kept.push(is_plain_address(dest_url));
                    return is_plain_address(dest_url).then_some(event);
                }
                Event::End(TagEnd::Image | TagEnd::Link) => return kept.pop()?.then_some(event),
                _ => {}
            }
            Some(self.typeset(event))
        });

        let mut html = String::new();
        pulldown_cmark::html::push_html(&mut html, safe);
        html
    }

    fn typeset<'e>(&self, event: Event<'e>) -> Event<'e> {
        match event {
            Event::InlineMath(latex) => formula(latex, DisplayMode::Inline),
            Event::DisplayMath(latex) => formula(latex, DisplayMode::Block),
            Event::FootnoteReference(name) => {
                let number = self.document.footnotes.get_index_of(&*name).map_or(0, |at| at + 1);
                Event::InlineHtml(format!("<sup><a href=\"#note:{number}\">{number}</a></sup>").into())
            }
            other => other,
        }
    }
}

/// A heading's id, as git hosts make it, so that one link serves the Markdown too.
fn slug(heading: &[Event]) -> String {
    let mut words = String::new();
    for event in heading {
        if let Event::Text(text) | Event::Code(text) | Event::InlineMath(text) = event {
            words += &text.to_lowercase().replace(' ', "-");
        }
    }
    words.retain(|c| c.is_alphanumeric() || c == '-' || c == '_');
    if words.is_empty() { "section".to_owned() } else { words }
}

/// A formula that cannot be set is shown as it was written.
fn formula(latex: CowStr, mode: DisplayMode) -> Event {
    mathml(&latex, mode).map_or(Event::Code(latex), |mathml| Event::InlineHtml(mathml.into()))
}

fn is_plain_address(address: &str) -> bool {
    let scheme = address.split_once(':').map(|(scheme, _)| scheme.to_ascii_lowercase());
    scheme.is_none_or(|scheme| ["http", "https", "mailto"].contains(&scheme.as_str()))
}

/// The Markdown writer encodes the rest.
fn data_address(svg: &str) -> String {
    format!("data:image/svg+xml,{}", svg.replace('%', "%25").replace('#', "%23"))
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::testing::seeded;

    fn body(markdown: &str) -> String {
        let figures = [Drawn { stem: "a".to_owned(), svg: "<svg fill=\"#00F\">5%</svg>".to_owned() }];
        let page = page("A title", &Document::parse(markdown), &figures);
        page.split_once("<main>\n").unwrap().1.replace("\n</main>\n</body>\n</html>\n", "")
    }

    #[test]
    fn figures_are_embedded_and_other_images_are_described() {
        assert_eq!(
            body("![Ours](figures/a.svg) ![Theirs](https://example.org/b.png)"),
            "<p><img src=\"data:image/svg+xml,%3Csvg%20fill=%22%2300F%22%3E5%25%3C/svg%3E\" alt=\"Ours\" /> \
             Theirs</p>"
        );
    }

    #[test]
    fn markup_stays_text() {
        assert_eq!(body("<!-- a\nb --> kept <!-- c -->"), "<p> kept </p>");
        assert_eq!(body("a <b>c</b> [d](javascript:e)<!-- f -->"), "<p>a &lt;b&gt;c&lt;/b&gt; d</p>");
        assert_eq!(body(r"$\operatorname{<b>}$"), r"<p><code>\operatorname{&lt;b&gt;}</code></p>");
        assert!(page("<b>", &Document::parse(""), &[]).contains("<title>&lt;b&gt;</title>"));
    }

    #[test]
    fn formulas_become_mathml() {
        assert!(body(r"$\rho < 1$").contains("<mi>ρ</mi><mo>&lt;</mo><mn>1</mn>"));
        assert_eq!(body(r"$\def\a{\a}\a$"), r"<p><code>\def\a{\a}\a</code></p>");
    }

    const PIECES: [&str; 22] = [
        "x",
        "2",
        "é",
        "^",
        "_",
        "{",
        "}",
        "&",
        "'",
        " ",
        "\\",
        r"\\",
        r"\frac",
        r"\left(",
        r"\right)",
        r"\text",
        r"\hat",
        r"\sqrt[",
        r"\begin{cases}",
        r"\end{cases}",
        r"\not",
        r"\bf",
    ];

    proptest! {
        #![proptest_config(seeded(3000))]

        #[test]
        fn any_formula_makes_a_page(pieces in prop::collection::vec(prop::sample::select(&PIECES[..]), 1..7)) {
            let html = body(&format!("$${}$$", pieces.concat()));
            prop_assert_eq!(html.matches("<math").count(), html.matches("</math>").count());
        }
    }
}
