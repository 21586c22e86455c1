//! What a network file lists and says of itself, before any check or rule is applied.

use std::path::Path;

use super::settings::NetworkSource;
use super::unused::{Holder, Unused};
use crate::data::file::{File, quoted};
use crate::data::ids::Ids;
use crate::data::join::{Labels, Numbering};
use crate::data::spelling::Policy;
use crate::error::{Error, Result};

/// Follower and followee, as positions among a file's ids.
pub type Pair = (u32, u32);

#[derive(Debug, Default)]
pub struct Edges {
    pub ids: Ids,
    pub pairs: Vec<Pair>,
    /// One for each pair, if the study asks for weights or distances.
    pub weights: Vec<f64>,
    /// The edges left out for lack of a value.
    pub incomplete: usize,
    /// The headers of the followers' column and the followees', if the file has them.
    pub end_names: Option<[String; 2]>,
    /// What the file says of its edges, if anything.
    pub direction: Option<Direction>,
    pub numbering: Numbering,
    /// The table's column that the file says its ids are from.
    pub key: Option<String>,
    /// The attributes of nodes, any of which might hold their ids.
    pub labels: Vec<Labels>,
    pub unused: Vec<Unused>,
    /// The relations that were merged for want of a choice among them.
    pub merged_relations: Vec<String>,
    /// The file's networks, of which the first was read for want of a choice among them.
    pub networks: Vec<String>,
    /// The first line was taken for an edge, and nothing says that it is one.
    pub may_have_header: bool,
    /// The file with those that its steps read, whose lines the ids may refer to.
    pub file_after_steps: Option<File>,
    /// From reading the file, and from its steps.
    pub warnings: Vec<String>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Direction {
    Directed,
    Undirected,
}

/// What every parser is told.
#[derive(Clone, Copy)]
pub struct Context<'a> {
    pub folder: &'a Path,
    pub file: &'a File,
    pub source: &'a NetworkSource,
    pub missing: Policy,
    /// The nodes, if another file lists them.
    pub known: Option<&'a Ids>,
}

impl Context<'_> {
    pub fn knows(self, id: &str) -> bool {
        self.known.is_some_and(|known| known.find(id).is_some())
    }

    /// For a format whose edges have one value each, with no name.
    pub fn require_unnamed_values(self) -> Result<()> {
        match self.source.values() {
            None | Some((_, "value" | "weight" | "distance" | "3")) => Ok(()),
            Some((key, _)) => {
                Err(Error::setting(key, "must be `value`: this format gives its values no name"))
            }
        }
    }

    /// For a format whose edges have no values.
    pub fn refuse_values(self, format: &str) -> Result<()> {
        match self.source.values() {
            Some((key, _)) => Err(Error::setting(key, format!("does not apply: {format} has no values"))),
            None => Ok(()),
        }
    }
}

/// An edge as its file has it.
#[derive(Clone, Copy)]
pub struct Edge {
    pub pair: Pair,
    pub value: Option<f64>,
    pub line: usize,
}

impl Edges {
    /// Adds an edge, whose value counts only if the study asks for one.
    #[inline]
    pub fn push(&mut self, edge: Edge, context: Context<'_>) -> Result<()> {
        if context.source.values().is_none() {
            self.pairs.push(edge.pair);
            return Ok(());
        }

        let value = edge.value.unwrap_or(f64::NAN);
        let weight = if context.source.distance.is_some() { value.recip() } else { value };
        let is_loop = edge.pair.0 == edge.pair.1;
        if (weight.is_finite() && weight >= 0.0) || is_loop {
            self.pairs.push(edge.pair);
            self.weights.push(weight);
        } else if value.is_nan() && context.missing == Policy::Drop {
            self.incomplete += 1;
        } else {
            return Err(self.refusal(edge, context));
        }
        Ok(())
    }

    /// Adds an edge of a format that gives its one value no name.
    pub fn push_unnamed(&mut self, edge: Edge, context: Context<'_>) -> Result<()> {
        let is_loop = edge.pair.0 == edge.pair.1;
        if let Some(value) = edge.value
            && value != 1.0
            && !is_loop
            && context.source.values().is_none()
        {
            if self.unused.is_empty() {
                self.unused.push(Unused::new("value", Holder::Values));
            }
            self.unused[0].add_number(value);
        }
        self.push(edge, context)
    }

    /// Adds an entry of a matrix, where only the value says whether there is an edge.
    pub fn push_entry(&mut self, entry: Edge, context: Context<'_>) -> Result<()> {
        match entry.value.filter(|value| !value.is_nan()) {
            None if context.missing == Policy::Refuse => return Err(self.refusal(entry, context)),
            None => self.incomplete += 1,
            Some(0.0) => {}
            Some(_) => self.push_unnamed(entry, context)?,
        }
        Ok(())
    }

    fn refusal(&self, edge: Edge, context: Context<'_>) -> Error {
        let (found, hint) = match edge.value.filter(|value| !value.is_nan()) {
            None => (
                "no value".to_owned(),
                "fill it in, or if it is unknown, leave such edges out with `missing: drop`",
            ),
            Some(value) if context.source.distance.is_some() => {
                (format!("the distance {value}"), "distances must be above zero")
            }
            Some(value) => (format!("the weight {value}"), "weights must be finite, and not negative"),
        };
        let [from, to] = [edge.pair.0, edge.pair.1].map(|node| quoted(self.ids.name(node as usize)));
        context.file.error_at(edge.line, format!("the edge from {from} to {to} has {found}")).hint(hint)
    }

    /// `mutual` marks the edges that the file calls undirected. Among directed ones, they run both ways.
    pub fn settle_direction(&mut self, mutual: &[bool], source: &NetworkSource) {
        if !mutual.is_empty() && !mutual.contains(&false) {
            self.direction = Some(Direction::Undirected);
            return;
        }
        if source.directed == Some(false) {
            return;
        }

        for position in (0..mutual.len()).filter(|&position| mutual[position]) {
            let (from, to) = self.pairs[position];
            if from != to {
                self.pairs.push((to, from));
                self.weights.extend(self.weights.get(position).copied());
            }
        }
    }
}
