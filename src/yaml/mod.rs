//! YAML as a tree that remembers its lines, read into typed settings.
//!
//! Scalars stay text until a setting's type says otherwise, so `no` and `007` can be names, and
//! any number can be arithmetic.

pub mod defaults;
mod number_or;
mod parse;
mod read;

use std::path::Path;
use std::sync::{Arc, OnceLock};

pub use number_or::NumberOr;
pub use parse::parse;

use crate::error::{Error, Place, Result};

#[derive(Debug, Clone)]
pub struct Node {
    pub content: Content,
    file: Arc<Path>,
    line: usize,
    column: usize,
}

#[derive(Debug, Clone)]
pub enum Content {
    Scalar(Scalar),
    List(Vec<Node>),
    /// Keys are scalars, and distinct.
    Map(Vec<(Node, Node)>),
}

#[derive(Debug, Clone)]
pub struct Scalar {
    pub text: String,
    pub quoted: bool,
    /// The text with each grid value in parentheses, so that `$x^2` is right for a negative `x`.
    pub arithmetic: Option<String>,
    /// Set once a setting has read this scalar as a number.
    number: OnceLock<f64>,
}

impl Scalar {
    pub fn new(text: String, quoted: bool, arithmetic: Option<String>) -> Self {
        Self { text, quoted, arithmetic, number: OnceLock::new() }
    }

    fn is_null(&self) -> bool {
        !self.quoted && matches!(self.text.as_str(), "" | "~" | "null")
    }

    fn number(&self) -> Result<f64> {
        let number = crate::expression::constant(self.arithmetic.as_ref().unwrap_or(&self.text))?;
        Ok(*self.number.get_or_init(|| number))
    }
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

    /// Places an error at the setting it blames, or else at this node.
    pub fn blame(&self, error: Error) -> Error {
        let place = error.blamed_setting().and_then(|key| self.find_key(key)).unwrap_or(self).place();
        error.at(place)
    }

    fn find_key(&self, wanted: &str) -> Option<&Self> {
        match &self.content {
            Content::Scalar(_) => None,
            Content::List(items) => items.iter().find_map(|item| item.find_key(wanted)),
            Content::Map(entries) => {
                (entries.iter().map(|(key, _)| key).find(|key| key.text() == Some(wanted)))
                    .or_else(|| entries.iter().find_map(|(_, value)| value.find_key(wanted)))
            }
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
        let Content::Map(entries) = &self.content else { return None };
        entries.iter().find(|(key, _)| key.text() == Some(wanted)).map(|(_, value)| value)
    }

    /// Splits this map into the given keys and the rest.
    pub fn split(&self, keys: &[&str]) -> Result<(Self, Self)> {
        let wanted = |(key, _): &(Self, Self)| keys.contains(&key.text().unwrap_or_default());
        let (these, others) = self.entries()?.iter().cloned().partition(wanted);
        Ok((self.with(Content::Map(these)), self.with(Content::Map(others))))
    }

    pub fn read<T: serde::de::DeserializeOwned>(&self) -> Result<T> {
        T::deserialize(read::Reader::new(self)).map_err(|error| self.blame(error))
    }

    /// What was written, as JSON that ignores the order of keys and the spelling of numbers.
    /// Call it after `read`, which is what tells numbers from names.
    pub fn canonical(&self) -> serde_json::Value {
        match &self.content {
            Content::Scalar(scalar) => match scalar.number.get() {
                Some(number) => (number + 0.0).into(),
                None if scalar.quoted
                    && ["true", "false", "null", "~", ""].contains(&scalar.text.as_str()) =>
                {
                    serde_json::json!({"text": scalar.text})
                }
                None => scalar.text.as_str().into(),
            },
            Content::List(items) => items.iter().map(Self::canonical).collect(),
            Content::Map(entries) => {
                let mut sorted: Vec<_> = entries.iter().collect();
                sorted.sort_by_key(|(key, _)| key.text());
                sorted
                    .iter()
                    .map(|(key, value)| (key.text().unwrap_or_default(), value.canonical()))
                    .collect()
            }
        }
    }

    /// This node as one line of YAML.
    pub fn to_flow(&self) -> String {
        match &self.content {
            Content::Scalar(scalar) => {
                let text = scalar.number.get().filter(|_| scalar.arithmetic.is_some()).map(f64::to_string);
                let text = text.unwrap_or_else(|| scalar.text.clone());
                let safe = |c: char| c.is_alphanumeric() || " ._~+-*/^()".contains(c);
                let plain = !scalar.quoted
                    && text.chars().all(safe)
                    && !text.starts_with("- ")
                    && !text.starts_with('*');
                if plain { text } else { serde_json::Value::from(text).to_string() }
            }
            Content::List(items) => {
                format!("[{}]", Vec::from_iter(items.iter().map(Self::to_flow)).join(", "))
            }
            Content::Map(entries) => {
                let pairs =
                    entries.iter().map(|(key, value)| format!("{}: {}", key.to_flow(), value.to_flow()));
                format!("{{{}}}", Vec::from_iter(pairs).join(", "))
            }
        }
    }

    fn description(&self) -> String {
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
