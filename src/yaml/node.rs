//! The tree of a YAML file, and finding the line that an error is about.

use std::path::Path;
use std::sync::Arc;

use super::Scalar;
use crate::error::{Error, Place, Result};

#[derive(Debug, Clone)]
pub struct Node {
    pub content: Content,
    pub(super) file: Arc<Path>,
    pub(super) line: usize,
    pub(super) column: usize,
}

#[derive(Debug, Clone)]
pub enum Content {
    Scalar(Scalar),
    List(Vec<Node>),
    /// Keys are scalars, and distinct.
    Map(Vec<(Node, Node)>),
}

/// A key and its value, or a list's item twice.
#[derive(Clone, Copy)]
struct Entry<'a> {
    key: &'a Node,
    value: &'a Node,
}

impl Node {
    /// Other content at the same place.
    pub fn with(&self, content: Content) -> Self {
        Self { content, file: self.file.clone(), line: self.line, column: self.column }
    }

    pub fn place(&self) -> Place {
        Place { file: self.file.to_path_buf(), line: Some(self.line), column: Some(self.column) }
    }

    pub fn error(&self, cause: impl Into<String>) -> Error {
        Error::input(cause).at(self.place())
    }

    /// Places an error at the end of its path of keys, or as far along it as the study goes.
    pub fn blame(&self, error: Error) -> Error {
        let mut reached = Entry { key: self, value: self };

        for key in error.blamed_keys() {
            // A check may name a key beside the one that its caller named.
            let found = reached.value.find_below(key).or_else(|| self.entry(key));
            reached = found.unwrap_or(reached);
        }

        let place = reached.key.place();
        error.at(place)
    }

    /// The nearest entry of that name at any depth, unless two are equally near.
    fn find_below(&self, wanted: &str) -> Option<Entry<'_>> {
        let mut level = vec![self];

        while !level.is_empty() {
            let found: Vec<Entry<'_>> = level.iter().filter_map(|node| node.entry(wanted)).collect();
            match found[..] {
                [] => level = level.into_iter().flat_map(Self::children).collect(),
                [only] => return Some(only),
                _ => return None,
            }
        }

        None
    }

    fn entry(&self, wanted: &str) -> Option<Entry<'_>> {
        match &self.content {
            Content::Scalar(_) => None,
            Content::List(items) => {
                let item = items.get(wanted.parse::<usize>().ok()?)?;
                Some(Entry { key: item, value: item })
            }
            Content::Map(entries) => {
                let (key, value) = entries.iter().find(|(key, _)| key.text() == Some(wanted))?;
                Some(Entry { key, value })
            }
        }
    }

    /// A list's items, or a map's values.
    pub(super) fn children(&self) -> Vec<&Self> {
        match &self.content {
            Content::Scalar(_) => Vec::new(),
            Content::List(items) => items.iter().collect(),
            Content::Map(entries) => entries.iter().map(|(_, value)| value).collect(),
        }
    }

    pub fn text(&self) -> Option<&str> {
        match &self.content {
            Content::Scalar(scalar) => Some(&scalar.text),
            _ => None,
        }
    }

    /// The items of a list. Anything else counts as a list of one.
    pub fn items(&self) -> &[Self] {
        match &self.content {
            Content::List(items) => items,
            _ => std::slice::from_ref(self),
        }
    }

    pub fn entries(&self) -> Result<&[(Self, Self)]> {
        match &self.content {
            Content::Map(entries) => Ok(entries),
            _ => Err(self.error(format!("expected `key: value` pairs, found {}", self.description()))),
        }
    }

    pub fn get(&self, wanted: &str) -> Option<&Self> {
        let Content::Map(_) = &self.content else { return None };
        self.entry(wanted).map(|entry| entry.value)
    }

    /// Splits this map into the given keys and the rest.
    pub fn split(&self, keys: &[&str]) -> Result<(Self, Self)> {
        let wanted = |(key, _): &(Self, Self)| keys.contains(&key.text().unwrap_or_default());
        let (these, others) = self.entries()?.iter().cloned().partition(wanted);

        Ok((self.with(Content::Map(these)), self.with(Content::Map(others))))
    }

    pub(super) fn description(&self) -> String {
        match &self.content {
            Content::Scalar(scalar) if scalar.is_null() => "nothing".to_owned(),
            Content::Scalar(scalar) => format!("`{}`", String::from_iter(scalar.text.chars().take(60))),
            Content::List(_) => "a list".to_owned(),
            Content::Map(_) => "`key: value` pairs".to_owned(),
        }
    }

    /// The nodes in this tree, long text counting as several, for limits on expansion.
    pub fn size(&self) -> usize {
        1 + match &self.content {
            Content::Scalar(scalar) => scalar.text.len() / 16,
            Content::List(items) => items.iter().map(Self::size).sum(),
            Content::Map(entries) => entries.iter().map(|(key, value)| key.size() + value.size()).sum(),
        }
    }
}
