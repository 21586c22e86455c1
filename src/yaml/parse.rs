//! YAML text to a tree of nodes. The only place that knows the YAML library.

use std::collections::{HashMap, HashSet};
use std::path::Path;
use std::sync::Arc;

use saphyr_parser::{Event, Marker, Parser, ScalarStyle, ScanError, Span, StrInput, Tag};

use super::punctuation::{require_commas, require_whole_calls};
use super::{Content, Node, Scalar};
use crate::error::{Error, Result};

const MAX_NESTING: usize = 32;
const MAX_NODES: usize = 500_000;

pub fn parse(text: &str, file: &Path) -> Result<Node> {
    let text = text.trim_start_matches('\u{feff}');
    let mut builder = Builder {
        lines: text.lines().collect(),
        events: Parser::new_from_str(text),
        file: file.into(),
        anchors: HashMap::new(),
        nodes: 0,
    };

    let root = builder.next(0)?.ok_or_else(|| Error::input("the file is empty").in_file(file))?;
    if let Some(second) = builder.next(0)? {
        return Err(second.error("a second YAML document starts here").hint("keep one study to a file"));
    }

    Ok(root)
}

struct Builder<'a> {
    lines: Vec<&'a str>,
    events: Parser<'a, StrInput<'a>>,
    file: Arc<Path>,
    anchors: HashMap<usize, Node>,
    nodes: usize,
}

impl<'a> Builder<'a> {
    fn empty_at(&self, mark: &Marker) -> Node {
        Node {
            content: Content::List(Vec::new()),
            file: self.file.clone(),
            line: mark.line(),
            column: mark.col() + 1,
        }
    }

    fn next_event(&mut self) -> Result<Option<(Event<'a>, Span)>> {
        while let Some(next) = self.events.next_event() {
            let (event, span) = next.map_err(|error| self.invalid(&error))?;
            let is_framing = matches!(
                event,
                Event::Nothing | Event::StreamStart | Event::DocumentStart(_) | Event::DocumentEnd
            );
            if !is_framing {
                return Ok(Some((event, span)));
            }
        }

        Ok(None)
    }

    fn invalid(&self, error: &ScanError) -> Error {
        let line = self.lines.get(error.marker().line().wrapping_sub(1)).copied().unwrap_or_default();
        let follows_name =
            |(at, _): (usize, &str)| line[..at].ends_with(|c: char| c.is_alphanumeric() || c == ')');

        let hint = if line.match_indices('[').any(follows_name) {
            "inside `[...]` or `{...}`, put quotes around an expression that holds brackets: \"bias(rho[1])\""
        } else if line.contains(": !") {
            "put quotes around an expression that starts with `!`"
        } else {
            "indent with spaces, and put quotes around text that holds `: `, ` #`, brackets or backticks"
        };

        self.empty_at(error.marker()).error(format!("this is not valid YAML: {}", error.info())).hint(hint)
    }

    /// The next node, or `None` at the end of the enclosing list, map or file.
    fn next(&mut self, nesting: usize) -> Result<Option<Node>> {
        let Some((event, span)) = self.next_event()? else { return Ok(None) };

        let mut here = self.empty_at(&span.start);
        if matches!(event, Event::Scalar(_, ScalarStyle::Literal | ScalarStyle::Folded, ..)) {
            // The text starts on the line below its `|` or `>`.
            here.line += 1;
            here.column = 1;
        }
        self.count(&here, 1, nesting)?;

        let (content, anchor) = match event {
            Event::Scalar(text, style, anchor, tag) => {
                let tag = core_tag(tag.as_deref(), &here)?;
                (Content::Scalar(scalar(text.into_owned(), style, tag)), anchor)
            }
            Event::SequenceStart(anchor, tag) => {
                core_tag(tag.as_deref(), &here)?;
                let items = self.children(&here, nesting)?;
                items.iter().try_for_each(require_commas)?;
                (Content::List(items), anchor)
            }
            Event::MappingStart(anchor, tag) => {
                core_tag(tag.as_deref(), &here)?;
                (map(self.children(&here, nesting)?)?, anchor)
            }
            Event::Alias(anchor) => return self.alias(anchor, &here, nesting).map(Some),
            _ => return Ok(None),
        };

        let node = here.with(content);
        if anchor > 0 {
            self.anchors.insert(anchor, node.clone());
        }
        Ok(Some(node))
    }

    fn alias(&mut self, anchor: usize, here: &Node, nesting: usize) -> Result<Node> {
        let target = self.anchors.get(&anchor).ok_or_else(|| here.error("this alias refers to itself"))?;
        let target = target.clone();

        self.count(here, target.size(), nesting + depth(&target))?;
        Ok(target)
    }

    /// The items of the list, or the keys and values of the map, that starts at `start`.
    fn children(&mut self, start: &Node, nesting: usize) -> Result<Vec<Node>> {
        let children: Vec<Node> =
            std::iter::from_fn(|| self.next(nesting + 1).transpose()).collect::<Result<_>>()?;

        let has_open_call = |child: &Node| child.text().is_some_and(|text| text.contains('('));
        if children.iter().any(has_open_call) && self.is_flow(start) {
            require_whole_calls(&children)?;
        }

        Ok(children)
    }

    fn is_flow(&self, start: &Node) -> bool {
        let line = self.lines.get(start.line.wrapping_sub(1)).copied().unwrap_or_default();
        matches!(line.chars().nth(start.column - 1), Some('[' | '{'))
    }

    fn count(&mut self, here: &Node, nodes: usize, nesting: usize) -> Result<()> {
        self.nodes += nodes;

        if nesting > MAX_NESTING {
            return Err(here.error(format!("lists and maps may nest {MAX_NESTING} deep at most")));
        }
        if self.nodes > MAX_NODES {
            let cause = format!("with its aliases expanded, a study may hold {MAX_NODES} values at most");
            return Err(here.error(cause));
        }

        Ok(())
    }
}

/// `str` for `!!str`. Any other tag than YAML's own is refused: it would swallow the `!is.na(x)` that
/// starts an expression.
fn core_tag<'t>(tag: Option<&'t Tag>, here: &Node) -> Result<Option<&'t str>> {
    match tag {
        None => Ok(None),
        Some(tag) if tag.is_yaml_core_schema() => Ok(Some(&tag.suffix)),
        Some(_) => Err(here
            .error("YAML takes a leading `!` for a tag, and would leave it out of the value")
            .hint("put quotes around an expression that starts with `!`, as in \"!is.na(x)\"")),
    }
}

fn scalar(text: String, style: ScalarStyle, tag: Option<&str>) -> Scalar {
    match tag {
        Some("str") => Scalar::new(text, true, None),
        Some("float") if text.parse::<i64>().is_ok() => Scalar::new(text + ".0", false, None),
        Some("float" | "int" | "bool" | "null") => Scalar::new(text, false, None),
        _ => Scalar::new(text, style != ScalarStyle::Plain, None),
    }
}

fn depth(node: &Node) -> usize {
    match &node.content {
        Content::Scalar(_) => 0,
        _ => 1 + node.children().into_iter().map(depth).max().unwrap_or(0),
    }
}

/// Pairs keys with values, refuses repeated keys, and applies YAML's `<<` merge.
fn map(children: Vec<Node>) -> Result<Content> {
    let mut own = Vec::new();
    let mut merged = Vec::new();
    let mut lines: HashMap<String, usize> = HashMap::new();

    let mut children = children.into_iter();
    while let (Some(key), Some(value)) = (children.next(), children.next()) {
        let not_text = || key.error("a key must be text").hint("put quotes around `{{ ... }}`");
        let name = key.text().ok_or_else(not_text)?;

        if let Some(first) = lines.insert(name.to_owned(), key.line) {
            return Err(key
                .error(format!("`{name}` is given twice"))
                .hint(format!("it is also on line {first}")));
        }

        if name == "<<" {
            for source in value.items() {
                merged.extend_from_slice(source.entries()?);
            }
        } else {
            own.push((key, value));
        }
    }

    // A map's own keys win over merged ones, and an earlier source over a later one.
    let mut taken: HashSet<String> = lines.into_keys().collect();
    merged.retain(|(key, _)| taken.insert(key.text().unwrap_or_default().to_owned()));

    merged.extend(own);
    Ok(Content::Map(merged))
}
