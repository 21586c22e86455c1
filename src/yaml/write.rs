//! A tree as text again: for hashes, and for studies that netstudy writes.

use serde_json::{Value, json};

use super::scalar::Meaning;
use super::{Content, Node, Scalar};

impl Node {
    /// What was written, as JSON that ignores the order of keys and the spelling of numbers and
    /// booleans. Call it after `read`, which is what tells them from names. Seeds are hashes of
    /// this, so it must never change for a study that runs.
    pub fn canonical(&self) -> Value {
        match &self.content {
            Content::Scalar(scalar) => canonical_scalar(scalar),
            Content::List(items) => items.iter().map(Self::canonical).collect(),
            Content::Map(entries) => {
                let mut sorted: Vec<_> = entries.iter().collect();
                sorted.sort_by_key(|(key, _)| key.text());

                let pairs =
                    sorted.iter().map(|(key, value)| (key.text().unwrap_or_default(), value.canonical()));
                pairs.collect()
            }
        }
    }

    /// This node as one line of YAML.
    pub fn to_flow(&self) -> String {
        match &self.content {
            Content::Scalar(scalar) => flow_scalar(scalar),
            Content::List(items) => {
                let items: Vec<String> = items.iter().map(Self::to_flow).collect();
                format!("[{}]", items.join(", "))
            }
            Content::Map(entries) => {
                let pair = |(key, value): &(Self, Self)| format!("{}: {}", key.to_flow(), value.to_flow());
                let pairs: Vec<String> = entries.iter().map(pair).collect();
                format!("{{{}}}", pairs.join(", "))
            }
        }
    }
}

fn canonical_scalar(scalar: &Scalar) -> Value {
    let is_quoted_keyword =
        scalar.quoted && ["true", "false", "null", "~", ""].contains(&scalar.text.as_str());

    match scalar.meaning() {
        // Adding zero turns -0 into 0.
        Some(Meaning::Number(number)) => (number + 0.0).into(),
        Some(Meaning::Boolean(boolean)) => boolean.to_string().into(),
        Some(Meaning::Untyped(value)) => value.clone(),
        None if is_quoted_keyword => json!({"text": scalar.text}),
        None => scalar.text.as_str().into(),
    }
}

fn flow_scalar(scalar: &Scalar) -> String {
    // Without the parentheses around its grid values, the text could have another value.
    let text = match scalar.meaning().filter(|_| scalar.arithmetic.is_some()) {
        Some(Meaning::Number(number)) => number.to_string(),
        Some(Meaning::Untyped(Value::Number(number))) => number.to_string(),
        Some(Meaning::Untyped(Value::String(text))) => text.clone(),
        _ => scalar.text.clone(),
    };

    let is_safe = |c: char| c.is_alphanumeric() || " ._~+-*/^()".contains(c);
    let has_indicator = text.starts_with("- ") || text.starts_with('*');

    if !scalar.quoted && text.chars().all(is_safe) && !has_indicator {
        text
    } else {
        Value::from(text).to_string()
    }
}
