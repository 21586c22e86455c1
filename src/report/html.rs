//! A report as one page that loads nothing and runs nothing.

use pulldown_cmark::{CowStr, Event, Options, Parser, Tag, TagEnd};
use pulldown_latex::config::DisplayMode;
use quick_xml::escape::escape;

use super::formula::mathml;

const STYLE: &str = include_str!("html.css");
const POLICY: &str = "default-src 'none'; img-src data:; style-src 'unsafe-inline'";

/// `figures` pairs each path that the Markdown uses with its SVG. Any other image is replaced by its
/// description, and HTML in the Markdown is shown as text.
pub fn page(title: &str, markdown: &str, figures: &[(String, String)]) -> String {
    let options = Options::ENABLE_TABLES | Options::ENABLE_MATH | Options::ENABLE_STRIKETHROUGH;
    // Whether each link or image that is still open was kept.
    let mut kept = Vec::new();
    let mut in_comment = false;
    let events = Parser::new_ext(markdown, options).filter_map(|mut event| {
        match &mut event {
            Event::Start(Tag::Image { dest_url, .. }) => {
                let figure = figures.iter().find(|(path, _)| path == dest_url.trim_start_matches("./"));
                kept.push(figure.is_some());
                *dest_url = data_address(&figure?.1).into();
            }
            Event::Start(Tag::Link { dest_url, .. }) => {
                kept.push(is_plain_address(dest_url));
                return is_plain_address(dest_url).then_some(event);
            }
            Event::End(TagEnd::Image | TagEnd::Link) => return kept.pop()?.then_some(event),
            _ => {}
        }
        Some(inert(event, &mut in_comment))
    });
    let mut body = String::new();
    pulldown_cmark::html::push_html(&mut body, events);
    format!(
        "<!DOCTYPE html>\n<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\">\n\
         <meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n\
         <meta http-equiv=\"Content-Security-Policy\" content=\"{POLICY}\">\n\
         <title>{}</title>\n<style>\n{STYLE}</style>\n</head>\n<body>\n{body}</body>\n</html>\n",
        escape(title)
    )
}

fn inert<'a>(event: Event<'a>, in_comment: &mut bool) -> Event<'a> {
    match event {
        Event::Html(html) | Event::InlineHtml(html) => {
            Event::Text(without_comments(&html, in_comment).into())
        }
        Event::Start(Tag::HtmlBlock) => Event::Start(Tag::Paragraph),
        Event::End(TagEnd::HtmlBlock) => {
            *in_comment = false;
            Event::End(TagEnd::Paragraph)
        }
        Event::InlineMath(latex) => formula(latex, DisplayMode::Inline),
        Event::DisplayMath(latex) => formula(latex, DisplayMode::Block),
        other => other,
    }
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
        (html, *in_comment) = (rest, !*in_comment);
    }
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
        let figures = [("figures/a.svg".to_owned(), "<svg fill=\"#00F\">5%</svg>".to_owned())];
        let page = page("A title", markdown, &figures);
        page.split_once("<body>\n").unwrap().1.replace("\n</body>\n</html>\n", "")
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
        assert!(page("<b>", "", &[]).contains("<title>&lt;b&gt;</title>"));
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
