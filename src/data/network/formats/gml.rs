//! The Graph Modelling Language (Himsolt, 1997): nested lists of keys and values.

use std::collections::HashSet;

use super::graph::{Attributes, Graph, choose_ids, find_labels};
use crate::data::file::{File, quoted};
use crate::data::network::edges::{Context, Edges};
use crate::error::{Error, Result};

pub fn read(text: &str, context: Context<'_>, notes: &mut Vec<String>) -> Result<Edges> {
    let mut tokens = Tokens { file: context.file, rest: text, line: 1 };
    let mut edges = None;
    while let Some(token) = tokens.next()? {
        let Token::Word(key) = token else { return Err(tokens.error("expected a key such as `graph`")) };
        match (key, tokens.value(key)?) {
            ("graph", Value::List) if edges.is_some() => {
                return Err(tokens.error("a second graph starts here").hint("keep one graph"));
            }
            ("graph", Value::List) => edges = Some(read_graph(&mut tokens, context)?),
            (_, Value::List) => tokens.skip_list()?,
            (_, Value::Text(_)) => {}
        }
    }

    let mut edges = edges.ok_or_else(|| tokens.error("the file ends without a `graph`"))?;
    let usual = usual_labels(&edges, context);
    choose_ids(&mut edges, usual, context, notes)?;
    Ok(edges)
}

/// A node's `id` is mostly just its position, and its real id is NetworkX's `label` or igraph's
/// `name`. Those are taken, unless they repeat or the file's own ids match more of the nodes.
fn usual_labels(edges: &Edges, context: Context<'_>) -> Option<usize> {
    let own_matches = edges.ids.names().filter(|id| context.knows(id)).count();
    let candidates = ["label", "name"].into_iter().filter_map(|name| find_labels(edges, name));
    let usable = candidates.filter_map(|position| {
        let labels = &edges.labels[position].values;
        let distinct: HashSet<&String> = labels.iter().filter(|label| !label.is_empty()).collect();
        let matches = labels.iter().filter(|label| context.knows(label)).count();
        (distinct.len() == labels.len() && matches >= own_matches).then_some((matches, position))
    });
    // Of two that match alike, the last is taken.
    usable.max_by_key(|&(matches, _)| matches).map(|(_, position)| position)
}

fn read_graph(tokens: &mut Tokens<'_>, context: Context<'_>) -> Result<Edges> {
    let is_directed = says_directed(*tokens)?;
    let mut graph = Graph::new(context);
    while let Some(key) = tokens.key()? {
        let line = tokens.line;
        match (key, tokens.value(key)?) {
            ("node", Value::List) => {
                let mut attributes = tokens.attributes()?;
                let id = take(&mut attributes, "id").ok_or_else(|| lacks(context, line, key, "id"))?;
                let node = graph.node(&id, line);
                graph.declare(node, attributes, line)?;
            }
            ("edge", Value::List) => {
                let mut attributes = tokens.attributes()?;
                let mut end = |name| {
                    let id = take(&mut attributes, name).ok_or_else(|| lacks(context, line, key, name))?;
                    Ok::<_, Error>(graph.node(&id, line))
                };
                let pair = (end("source")?, end("target")?);
                // NetworkX numbers the parallel edges of a multigraph so.
                take(&mut attributes, "key");
                graph.add_edge(pair, !is_directed, &attributes, line)?;
            }
            (_, Value::List) => tokens.skip_list()?,
            (_, Value::Text(_)) => {}
        }
    }
    graph.finish()
}

/// Looks ahead, as `directed` may stand anywhere in its graph. Without it a graph is undirected.
fn says_directed(mut tokens: Tokens<'_>) -> Result<bool> {
    while let Some(key) = tokens.key()? {
        match tokens.value(key)? {
            Value::Text(value) if key == "directed" => return Ok(value != "0"),
            Value::Text(_) => {}
            Value::List => tokens.skip_list()?,
        }
    }
    Ok(false)
}

fn take(attributes: &mut Attributes, name: &str) -> Option<String> {
    let position = attributes.iter().position(|(key, _)| key == name)?;
    Some(attributes.remove(position).1).filter(|value| !value.is_empty())
}

fn lacks(context: Context<'_>, line: usize, element: &str, key: &str) -> Error {
    context.file.error_at(line, format!("this {element} has no `{key}`"))
}

enum Token<'a> {
    Open,
    Close,
    Word(&'a str),
    Quoted(&'a str),
}

enum Value<'a> {
    /// One that has just opened.
    List,
    Text(&'a str),
}

#[derive(Clone, Copy)]
struct Tokens<'a> {
    file: &'a File,
    rest: &'a str,
    line: usize,
}

impl<'a> Tokens<'a> {
    fn error(&self, cause: impl Into<String>) -> Error {
        self.file.error_at(self.line, cause)
    }

    fn consume(&mut self, length: usize) -> &'a str {
        let (taken, rest) = self.rest.split_at(length);
        self.line += taken.bytes().filter(|&byte| byte == b'\n').count();
        self.rest = rest;
        taken
    }

    fn consume_until(&mut self, is_end: impl Fn(char) -> bool) -> &'a str {
        self.consume(self.rest.find(is_end).unwrap_or(self.rest.len()))
    }

    fn next(&mut self) -> Result<Option<Token<'a>>> {
        self.consume_until(|c| !c.is_whitespace());
        while self.rest.starts_with('#') {
            self.consume_until(|c| c == '\n');
            self.consume_until(|c| !c.is_whitespace());
        }

        let token = match self.rest.as_bytes().first() {
            None => return Ok(None),
            Some(b'[' | b']') => {
                if self.consume(1) == "[" {
                    Token::Open
                } else {
                    Token::Close
                }
            }
            Some(b'"') => {
                let unclosed = || self.error("a quote opens on this line and is not closed");
                let length = self.rest[1..].find('"').ok_or_else(unclosed)?;
                Token::Quoted(&self.consume(length + 2)[1..=length])
            }
            Some(_) => Token::Word(self.consume_until(|c| c.is_whitespace() || "[]\"".contains(c))),
        };
        Ok(Some(token))
    }

    fn require_next(&mut self) -> Result<Token<'a>> {
        self.next()?.ok_or_else(|| self.error("the file ends inside a list"))
    }

    /// The next key of the open list, or `None` as it closes.
    fn key(&mut self) -> Result<Option<&'a str>> {
        match self.require_next()? {
            Token::Close => Ok(None),
            Token::Word(key) => Ok(Some(key)),
            Token::Open | Token::Quoted(_) => Err(self.error("expected a key or `]`")),
        }
    }

    fn value(&mut self, key: &str) -> Result<Value<'a>> {
        match self.next()? {
            Some(Token::Open) => Ok(Value::List),
            Some(Token::Word(text) | Token::Quoted(text)) => Ok(Value::Text(text)),
            Some(Token::Close) | None => Err(self.error(format!("{} has no value", quoted(key)))),
        }
    }

    fn skip_list(&mut self) -> Result<()> {
        let mut depth = 1usize;
        while depth > 0 {
            match self.require_next()? {
                Token::Open => depth += 1,
                Token::Close => depth -= 1,
                Token::Word(_) | Token::Quoted(_) => {}
            }
        }
        Ok(())
    }

    /// The rest of the open list, without the lists inside it, which say how to draw it.
    fn attributes(&mut self) -> Result<Attributes> {
        let mut attributes = Vec::new();
        while let Some(key) = self.key()? {
            match self.value(key)? {
                Value::List => self.skip_list()?,
                Value::Text(text) => {
                    // Characters are escaped as in XML, but older files leave a bare `&`.
                    let text = quick_xml::escape::unescape(text).unwrap_or(text.into());
                    attributes.push((key.to_owned(), text.trim().to_owned()));
                }
            }
        }
        Ok(attributes)
    }
}
