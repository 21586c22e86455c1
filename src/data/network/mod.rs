//! Network files to edges, and edges to a network.

mod assemble;
mod edge_list;

use super::file::{File, quoted};
use super::ids::Ids;
use super::settings::{NetworkSource, Policy};
use super::sheet::Sheet;
use crate::error::Result;

/// What a file lists, before any rule is applied.
#[derive(Debug, Default)]
pub struct Edges {
    pub ids: Ids,
    /// Follower and followee, as positions among `ids`.
    pairs: Vec<(u32, u32)>,
    /// One for each pair, if the study asks for weights or distances.
    weights: Vec<f64>,
    /// The file says that its edges have no direction.
    undirected: bool,
    /// Values that the file has and the study did not ask for: what they are, and how to ask.
    unused: Option<(String, String)>,
    /// The edges left out for lack of a value.
    incomplete: usize,
}

/// What the study makes of the values on a file's edges.
#[derive(Clone, Copy)]
struct Weighting<'a> {
    file: &'a File,
    source: &'a NetworkSource,
    missing: Policy,
}

impl<'a> Weighting<'a> {
    /// The setting that asks for values, and the name that it gives.
    fn wanted(self) -> Option<(&'static str, &'a str)> {
        let weight = self.source.weight.as_deref().map(|name| ("weight", name));
        weight.or(self.source.distance.as_deref().map(|name| ("distance", name)))
    }
}

impl Edges {
    /// `value` is NaN if the edge has none.
    #[inline]
    fn push(&mut self, pair: (u32, u32), value: f64, line: usize, weighting: Weighting<'_>) -> Result<()> {
        let Some((key, _)) = weighting.wanted() else {
            self.pairs.push(pair);
            return Ok(());
        };
        let inverse = weighting.source.distance.is_some();
        let weight = if inverse { value.recip() } else { value };
        if (weight.is_finite() && weight >= 0.0) || pair.0 == pair.1 {
            self.pairs.push(pair);
            self.weights.push(weight);
        } else if value.is_nan() && weighting.missing == Policy::Drop {
            self.incomplete += 1;
        } else {
            let [from, to] = [pair.0, pair.1].map(|node| quoted(self.ids.name(node as usize)));
            let (found, hint) = match (value.is_nan(), inverse) {
                (true, _) => {
                    (format!("no {key}"), "fill it in, or leave such edges out with `missing: drop`")
                }
                (_, true) => (format!("the distance {value}"), "distances must be above zero"),
                _ => (format!("the weight {value}"), "weights must be finite, and not negative"),
            };
            return Err(weighting
                .file
                .error_at(line, format!("the edge from {from} to {to} has {found}"))
                .hint(hint));
        }
        Ok(())
    }
}

/// `known` holds the nodes, if another file lists them.
pub fn read(
    file: File,
    source: &NetworkSource,
    known: Option<&Ids>,
    missing: Policy,
    notes: &mut Vec<String>,
) -> Result<(File, Edges)> {
    let mut sheet = Sheet::open(file, &|names| edge_list::is_header(names, source), notes)?;
    let edges = edge_list::read(&mut sheet, source, known, missing, notes)?;
    Ok((sheet.file, edges))
}
