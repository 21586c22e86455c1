//! YAML text to a tree of nodes. The only place that knows the YAML library.

use std::collections::HashMap;
use std::path::Path;
use std::sync::Arc;

use saphyr_parser::{Event, Marker, Parser, ScalarStyle, StrInput};

use super::{Content, Node, Scalar};
use crate::error::{Error, Result};

const MAX_NESTING: usize = 32;
const MAX_NODES: usize = 500_000;

pub fn parse(text: &str, file: &Path) -> Result<Node> {
    let events = Parser::new_from_str(text.trim_start_matches('\u{feff}'));
    let mut builder = Builder { events, file: file.into(), anchors: HashMap::new(), nodes: 0 };
    let root = builder.next(0)?.ok_or_else(|| Error::input("the file is empty").in_file(file))?;
    match builder.next(0)? {
        Some(second) => {
            Err(second.error("a second YAML document starts here").hint("keep one study to a file"))
        }
        None => Ok(root),
    }
}

struct Builder<'a> {
    events: Parser<'a, StrInput<'a>>,
    file: Arc<Path>,
    anchors: HashMap<usize, Node>,
    nodes: usize,
}

impl Builder<'_> {
    fn empty_at(&self, mark: &Marker) -> Node {
        let (line, column) = (mark.line(), mark.col() + 1);
        Node { content: Content::List(Vec::new()), file: self.file.clone(), line, column }
    }

    /// The next node, or `None` at the end of the enclosing list, map or file.
    fn next(&mut self, nesting: usize) -> Result<Option<Node>> {
        let (event, span) = loop {
            match self.events.next_event() {
                None => return Ok(None),
                Some(Ok((
                    Event::Nothing | Event::StreamStart | Event::DocumentStart(_) | Event::DocumentEnd,
                    _,
                ))) => {}
                Some(Ok(event)) => break event,
                Some(Err(error)) => {
                    return Err(self.empty_at(error.marker()).error(format!("this is not valid YAML: {}", error.info())).hint(
                        "indent with spaces, and put quotes around text that holds `: `, ` #`, brackets or backticks",
                    ));
                }
            }
        };
        let mut here = self.empty_at(&span.start);
        if matches!(event, Event::Scalar(_, ScalarStyle::Literal | ScalarStyle::Folded, ..)) {
            // The text starts on the line below its `|` or `>`.
            (here.line, here.column) = (here.line + 1, 1);
        }
        self.count(&here, 1, nesting)?;
        let (content, anchor) = match event {
            Event::Scalar(text, style, anchor, _) => {
                (Content::Scalar(Scalar::new(text.into_owned(), style != ScalarStyle::Plain, None)), anchor)
            }
            Event::SequenceStart(anchor, _) => (Content::List(self.children(nesting)?), anchor),
            Event::MappingStart(anchor, _) => (map(self.children(nesting)?)?, anchor),
            Event::Alias(anchor) => {
                let target = self
                    .anchors
                    .get(&anchor)
                    .ok_or_else(|| here.error("this alias refers to itself"))?
                    .clone();
                self.count(&here, target.size(), nesting + depth(&target))?;
                return Ok(Some(target));
            }
            _ => return Ok(None),
        };
        let node = here.with(content);
        if anchor > 0 {
            self.anchors.insert(anchor, node.clone());
        }
        Ok(Some(node))
    }

    fn children(&mut self, nesting: usize) -> Result<Vec<Node>> {
        std::iter::from_fn(|| self.next(nesting + 1).transpose()).collect()
    }

    fn count(&mut self, here: &Node, nodes: usize, nesting: usize) -> Result<()> {
        self.nodes += nodes;
        if nesting > MAX_NESTING {
            return Err(here.error(format!("lists and maps may nest {MAX_NESTING} deep at most")));
        }
        if self.nodes > MAX_NODES {
            return Err(
                here.error(format!("with its aliases expanded, a study may hold {MAX_NODES} values at most"))
            );
        }
        Ok(())
    }
}

fn depth(node: &Node) -> usize {
    match &node.content {
        Content::Scalar(_) => 0,
        Content::List(items) => 1 + items.iter().map(depth).max().unwrap_or(0),
        Content::Map(entries) => 1 + entries.iter().map(|(_, value)| depth(value)).max().unwrap_or(0),
    }
}

/// Pairs keys with values, refuses repeated keys, and applies YAML's `<<` merge.
fn map(children: Vec<Node>) -> Result<Content> {
    let (mut entries, mut merged) = (Vec::new(), Vec::new());
    let mut lines: HashMap<String, usize> = HashMap::new();
    let mut children = children.into_iter();
    while let (Some(key), Some(value)) = (children.next(), children.next()) {
        let name = key
            .text()
            .ok_or_else(|| key.error("a key must be text").hint("put quotes around `{{ ... }}`"))?;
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
            entries.push((key, value));
        }
    }
    merged.retain(|(key, _)| lines.insert(key.text().unwrap_or_default().to_owned(), key.line).is_none());
    merged.extend(entries);
    Ok(Content::Map(merged))
}
