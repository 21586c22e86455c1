//! Reading a formula, and refusing whatever is more than mathematics.

use pulldown_latex::config::DisplayMode;
use pulldown_latex::event::{Content, Event};
use pulldown_latex::{Parser, RenderConfig, Storage, push_mathml};

const LONGEST: usize = 2000;
/// Macros can expand for ever.
const DEFINITIONS: [&str; 9] =
    ["def", "edef", "gdef", "xdef", "let", "futurelet", "newcommand", "renewcommand", "providecommand"];

pub fn is_formula(source: &str) -> bool {
    with_events(source, |_| Some(())).is_some()
}

/// `None` unless `source` is mathematics and nothing else.
pub fn mathml(source: &str, display_mode: DisplayMode) -> Option<String> {
    with_events(source, |events| {
        let mut mathml = String::new();
        let events = events.into_iter().map(Ok::<_, std::fmt::Error>);
        push_mathml(&mut mathml, events, RenderConfig { display_mode, ..RenderConfig::default() }).ok()?;
        Some(mathml.replace("<<", "&lt;<"))
    })
}

/// The events borrow from the parser, so they are lent and not returned.
pub fn with_events<T>(source: &str, read: impl FnOnce(Vec<Event>) -> Option<T>) -> Option<T> {
    let mut commands =
        source.split('\\').skip(1).filter_map(|rest| rest.split(|c: char| !c.is_alphabetic()).next());
    if source.len() > LONGEST || commands.any(|name| DEFINITIONS.contains(&name)) {
        return None;
    }

    let source = with_percent_signs(source);
    let storage = Storage::new();
    let parsed: Vec<Event> = Parser::new(&source, &storage).collect::<Result<_, _>>().ok()?;

    let texts: Vec<Option<String>> = parsed.iter().map(|event| copied_text(event).map(unescaped)).collect();
    if texts.iter().flatten().any(|text| is_unsafe(text)) {
        return None;
    }

    let events = parsed.into_iter().zip(&texts).map(|(event, text)| match (event, text) {
        (Event::Content(Content::Text(_)), Some(text)) => Event::Content(Content::Text(text)),
        (Event::Content(Content::Function(_)), Some(text)) => Event::Content(Content::Function(text)),
        (event, _) => event,
    });
    read(events.collect())
}

/// In `$95%$` the sign is meant as a sign, and not as the start of a comment.
fn with_percent_signs(source: &str) -> String {
    source.replace(r"\%", "%").replace('%', r"\%")
}

/// The text that the parser hands on as it was written.
fn copied_text<'a>(event: &Event<'a>) -> Option<&'a str> {
    match event {
        Event::Content(Content::Text(text) | Content::Function(text) | Content::Number(text)) => Some(text),
        _ => None,
    }
}

fn unescaped(text: &str) -> String {
    let unescape = |text: String, sign: char| text.replace(&format!(r"\{sign}"), &sign.to_string());
    "_%&#${} ".chars().fold(text.to_owned(), unescape)
}

/// The MathML writer copies text without escaping it.
fn is_unsafe(text: &str) -> bool {
    text.contains('\\') || text.split('<').skip(1).any(|rest| !rest.starts_with(' '))
}
