//! Network files to edges, and edges to a network.

mod adjacency;
mod assemble;
mod edge_list;
mod geoda;
mod graphml;
mod lines;
mod matrix_market;
mod pajek;
mod settings;

pub use assemble::from_coordinates;
use settings::Format;
pub use settings::NetworkSource;

use super::file::{File, quoted};
use super::ids::Ids;
use super::sheet::Sheet;
use super::spelling::Policy;
use crate::error::{Error, Result, require};

/// What a file lists, before any rule is applied.
#[derive(Debug, Default)]
pub struct Edges {
    pub ids: Ids,
    /// Follower and followee, as positions among `ids`.
    pairs: Vec<(u32, u32)>,
    /// One for each pair, if the study asks for weights or distances.
    weights: Vec<f64>,
    /// The headers of the followers' column and the followees', if the file has them.
    columns: Option<[String; 2]>,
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

    /// For a format whose edges have one value each, with no name.
    fn require_unnamed(self) -> Result<()> {
        match self.wanted() {
            None | Some((_, "value" | "weight" | "distance" | "3")) => Ok(()),
            Some((key, _)) => {
                Err(Error::setting(key, "must be `value`: this format gives its values no name"))
            }
        }
    }

    /// For a format whose edges have no values.
    fn refuse(self, format: &str) -> Result<()> {
        self.wanted().map_or(Ok(()), |(key, _)| {
            Err(Error::setting(key, format!("does not apply: {format} has no values")))
        })
    }
}

impl Edges {
    /// `value` is NaN if the edge has none.
    #[inline]
    fn push(&mut self, pair: (u32, u32), value: f64, line: usize, weighting: Weighting<'_>) -> Result<()> {
        if weighting.wanted().is_none() {
            self.pairs.push(pair);
            return Ok(());
        }
        let weight = if weighting.source.distance.is_some() { value.recip() } else { value };
        if (weight.is_finite() && weight >= 0.0) || pair.0 == pair.1 {
            self.pairs.push(pair);
            self.weights.push(weight);
        } else if value.is_nan() && weighting.missing == Policy::Drop {
            self.incomplete += 1;
        } else {
            return Err(self.refusal(pair, value, line, weighting));
        }
        Ok(())
    }

    fn push_unnamed(
        &mut self,
        pair: (u32, u32),
        value: f64,
        line: usize,
        weighting: Weighting<'_>,
    ) -> Result<()> {
        if value != 1.0 && pair.0 != pair.1 && self.unused.is_none() {
            self.unused = Some(("the values in the file".to_owned(), "value".to_owned()));
        }
        self.push(pair, value, line, weighting)
    }

    /// An entry of a matrix, where only the value says whether there is an edge.
    fn push_entry(
        &mut self,
        pair: (u32, u32),
        value: f64,
        line: usize,
        weighting: Weighting<'_>,
    ) -> Result<()> {
        match (value.is_nan(), weighting.missing) {
            (true, Policy::Refuse) => return Err(self.refusal(pair, value, line, weighting)),
            (true, Policy::Drop) => self.incomplete += 1,
            _ if value == 0.0 => {}
            _ => self.push_unnamed(pair, value, line, weighting)?,
        }
        Ok(())
    }

    fn refusal(&self, pair: (u32, u32), value: f64, line: usize, weighting: Weighting<'_>) -> Error {
        let [from, to] = [pair.0, pair.1].map(|node| quoted(self.ids.name(node as usize)));
        let (found, hint) = match (value.is_nan(), weighting.source.distance.is_some()) {
            (true, _) => ("no value".to_owned(), "fill it in, or leave such edges out with `missing: drop`"),
            (_, true) => (format!("the distance {value}"), "distances must be above zero"),
            _ => (format!("the weight {value}"), "weights must be finite, and not negative"),
        };
        weighting.file.error_at(line, format!("the edge from {from} to {to} has {found}")).hint(hint)
    }

    /// `mutual` marks the edges that the file calls undirected. Among directed ones, they run both ways.
    fn settle_direction(&mut self, mutual: &[bool], source: &NetworkSource) {
        self.undirected = !mutual.is_empty() && !mutual.contains(&false);
        if self.undirected || source.directed == Some(false) {
            return;
        }
        for at in (0..mutual.len()).filter(|&at| mutual[at]) {
            let (from, to) = self.pairs[at];
            if from != to {
                self.pairs.push((to, from));
                self.weights.extend(self.weights.get(at).copied());
            }
        }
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
    let format = source.format.or(match file.extension().as_str() {
        "gal" => Some(Format::Gal),
        "gwt" | "kwt" => Some(Format::Gwt),
        "mtx" | "mm" => Some(Format::MatrixMarket),
        "graphml" | "xml" => Some(Format::Graphml),
        "net" | "paj" | "pajek" => Some(Format::Pajek),
        _ => None,
    });
    let is_table = matches!(format, None | Some(Format::EdgeList | Format::Adjacency));
    for (key, stated) in
        [("from", source.from.is_some()), ("to", source.to.is_some()), ("header", source.header.is_some())]
    {
        require(
            !stated || matches!(format, None | Some(Format::EdgeList)),
            key,
            "applies only to an edge list",
        )?;
    }
    require(
        source.id.is_none() || format == Some(Format::Graphml),
        "network",
        "takes `id` only for GraphML",
    )?;
    if is_table {
        let mut sheet = Sheet::open(file, &|names| edge_list::is_header(names, source), notes)?;
        let edges = if format == Some(Format::Adjacency)
            || (format.is_none() && adjacency::is_matrix(&sheet, source)?)
        {
            notes.push(format!(
                "{} was read as a matrix, with an edge from each row to its columns.",
                sheet.file.name
            ));
            adjacency::read(&mut sheet, source, missing, notes)?
        } else {
            edge_list::read(&mut sheet, source, known, missing, notes)?
        };
        return Ok((sheet.file, edges));
    }
    let text = file.decode(file.bytes()?, notes)?;
    let weighting = Weighting { file: &file, source, missing };
    let edges = match format {
        Some(Format::Gal) => geoda::gal(&text, weighting),
        Some(Format::Gwt) => geoda::gwt(&text, weighting, known, notes),
        Some(Format::MatrixMarket) => matrix_market::read(&text, weighting),
        Some(Format::Pajek) => pajek::read(&text, weighting),
        _ => graphml::read(&text, weighting, known, notes),
    }?;
    Ok((file, edges))
}
