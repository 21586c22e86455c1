//! A formula's events as a tree.

use pulldown_latex::event::{
    Content, DelimiterSize, DimensionUnit, EnvironmentFlow, Event, Grouping, ScriptPosition, ScriptType,
    StateChange, Visual,
};

use super::parse::with_events;

/// LaTeX runs out of room for groups not far beyond this.
const DEEPEST: usize = 40;

pub enum Node {
    Symbol(char),
    /// One character or two, set with space around.
    Relation(String),
    SizedDelimiter(char, DelimiterSize),
    Number(String),
    Text(String),
    /// A name such as `log`.
    Function(String),
    Group(Grouping, Vec<Node>),
    Root {
        radicand: Box<Node>,
        index: Option<Box<Node>>,
    },
    Fraction {
        above: Box<Node>,
        below: Box<Node>,
        has_bar: bool,
    },
    Negation(Box<Node>),
    Scripts(Box<Scripts>),
    /// In ems.
    Space(f32),
    /// Holds for the rest of its group.
    Change(StateChange),
    NextColumn,
    NextRow,
}

pub struct Scripts {
    pub base: Node,
    pub below: Option<Node>,
    pub above: Option<Node>,
    /// Whether they stand over and under the base, as an accent does, and not at its right.
    pub is_stacked: bool,
}

/// `None` unless `source` is mathematics and nothing else.
pub fn parse(source: &str) -> Option<Vec<Node>> {
    with_events(source, |events| {
        let mut events = events.into_iter().peekable();
        let nodes = siblings(&mut events, 0)?;
        events.next().is_none().then_some(nodes)
    })
}

type Events<'a> = std::iter::Peekable<std::vec::IntoIter<Event<'a>>>;

/// Up to the end of the group, which is left unread.
fn siblings(events: &mut Events, depth: usize) -> Option<Vec<Node>> {
    let mut nodes = Vec::new();
    while events.peek().is_some_and(|event| *event != Event::End) {
        nodes.push(node(events, depth)?);
    }
    Some(nodes)
}

fn node(events: &mut Events, depth: usize) -> Option<Node> {
    let event = events.next().filter(|_| depth < DEEPEST)?;
    let mut argument = || node(events, depth + 1).map(Box::new);

    Some(match event {
        Event::Content(content) => leaf(content),
        Event::Visual(Visual::SquareRoot) => Node::Root { radicand: argument()?, index: None },
        Event::Visual(Visual::Root) => Node::Root { radicand: argument()?, index: Some(argument()?) },
        Event::Visual(Visual::Negation) => Node::Negation(argument()?),
        Event::Visual(Visual::Fraction(bar)) => Node::Fraction {
            above: argument()?,
            below: argument()?,
            has_bar: bar.is_none_or(|thickness| thickness.value > 0.0),
        },
        Event::Script { ty, position } => Node::Scripts(Box::new(Scripts {
            base: *argument()?,
            below: if ty == ScriptType::Superscript { None } else { Some(*argument()?) },
            above: if ty == ScriptType::Subscript { None } else { Some(*argument()?) },
            is_stacked: position == ScriptPosition::AboveBelow,
        })),
        Event::Space { width, .. } => Node::Space(width.map_or(0.0, |width| width.value * ems(width.unit))),
        Event::StateChange(change) => Node::Change(change),
        Event::EnvironmentFlow(EnvironmentFlow::Alignment) => Node::NextColumn,
        Event::EnvironmentFlow(EnvironmentFlow::NewLine { .. }) => Node::NextRow,
        Event::EnvironmentFlow(EnvironmentFlow::StartLines { .. }) => Node::Space(0.0),
        Event::Begin(grouping) => {
            let nodes = siblings(events, depth + 1)?;
            events.next()?;
            Node::Group(grouping, nodes)
        }
        Event::End => return None,
    })
}

fn leaf(content: Content) -> Node {
    match content {
        Content::Text(text) => Node::Text(text.to_owned()),
        Content::Number(digits) => Node::Number(digits.to_owned()),
        Content::Function(name) => Node::Function(name.to_owned()),
        Content::Relation { content, .. } => {
            Node::Relation(String::from_utf8_lossy(content.encode_utf8_to_buf(&mut [0; 8])).into_owned())
        }
        Content::Delimiter { content, size: Some(size), .. } => Node::SizedDelimiter(content, size),
        Content::Ordinary { content, .. }
        | Content::LargeOp { content, .. }
        | Content::BinaryOp { content, .. }
        | Content::Delimiter { content, .. }
        | Content::Punctuation(content) => Node::Symbol(content),
    }
}

/// In type of ten points.
fn ems(unit: DimensionUnit) -> f32 {
    match unit {
        DimensionUnit::Em => 1.0,
        DimensionUnit::Mu => 1.0 / 18.0,
        DimensionUnit::Ex => 0.43,
        DimensionUnit::Pt | DimensionUnit::Bp | DimensionUnit::Dd => 0.1,
        DimensionUnit::Pc | DimensionUnit::Cc => 1.2,
        DimensionUnit::Mm => 0.285,
        DimensionUnit::Cm => 2.85,
        DimensionUnit::In => 7.23,
        DimensionUnit::Sp => 0.0,
    }
}
