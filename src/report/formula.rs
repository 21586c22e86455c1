//! The `$...$` formulas of a report.

use pulldown_latex::config::DisplayMode;
use pulldown_latex::event::{Content, Event};
use pulldown_latex::{Parser, RenderConfig, Storage, push_mathml};

const LONGEST: usize = 2000;
/// Macros can expand for ever.
const DEFINITIONS: [&str; 8] =
    ["def", "edef", "gdef", "xdef", "let", "futurelet", "newcommand", "renewcommand"];

/// `None` unless `latex` is mathematics and nothing else.
pub fn mathml(latex: &str, display_mode: DisplayMode) -> Option<String> {
    let mut commands = latex.split('\\').skip(1).filter_map(|s| s.split(|c: char| !c.is_alphabetic()).next());
    if latex.len() > LONGEST || commands.any(|name| DEFINITIONS.contains(&name) || name == "providecommand") {
        return None;
    }
    let storage = Storage::new();
    let events: Vec<Event> = Parser::new(latex, &storage).collect::<Result<_, _>>().ok()?;
    if events.iter().any(is_unsafe_text) {
        return None;
    }
    let mut mathml = String::new();
    let events = events.into_iter().map(Ok::<_, std::fmt::Error>);
    push_mathml(&mut mathml, events, RenderConfig { display_mode, ..RenderConfig::default() }).ok()?;
    Some(mathml.replace("<<", "&lt;<"))
}

/// The renderer copies some text without escaping it, and TeX would run a command there.
fn is_unsafe_text(event: &Event) -> bool {
    let Event::Content(Content::Text(text) | Content::Function(text) | Content::Number(text)) = event else {
        return false;
    };
    text.contains('\\') || text.split('<').skip(1).any(|rest| !rest.starts_with(' '))
}
