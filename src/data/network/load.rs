//! A study's network in two stages: read and joined to the nodes, and then built among those kept.

use std::path::Path;
use std::sync::Arc;

use super::assemble::Listing;
use super::edges::{Context, Direction};
use super::map::Map;
use super::settings::NetworkSource;
use super::{checks, formats, places};
use crate::data::dataset::Dataset;
use crate::data::file::File;
use crate::data::ids::Ids;
use crate::data::join::{ByRow, Link, NodeTable, Numbering, Order, Policies, Roster};
use crate::error::{Error, Result};
use crate::network::coordinates::Neighbours;

/// What the network is read among.
pub struct Surroundings<'a> {
    pub folder: &'a Path,
    pub table: Option<NodeTable<'a>>,
    pub policies: Policies,
    /// If no other file lists the nodes, the network's own are put here.
    pub roster: &'a mut Option<Roster>,
    pub notes: &'a mut Vec<String>,
    pub warnings: &'a mut Vec<String>,
}

/// A network that has been read, and waits to hear which nodes are kept.
pub struct Pending<'a> {
    source: &'a NetworkSource,
    origin: Origin<'a>,
    /// The roster's row for each of the file's ids or features.
    rows: Vec<u32>,
}

enum Origin<'a> {
    Edges(Box<Listing<'a>>),
    Map(Box<Map<'a>>),
    Coordinates(&'a [String; 2], &'a Neighbours),
}

pub fn read<'a>(source: &'a NetworkSource, around: Surroundings<'_>) -> Result<Pending<'a>> {
    let file = source.file().map(|path| File::new(around.folder, path, source.spelling()));
    let (origin, rows) = match (file, &source.coordinates, &source.neighbours) {
        (Some(file), _, None) => read_edges(file, source, around)?,
        (Some(file), _, Some(neighbours)) => read_map(file, source, neighbours, around)?,
        (None, Some(names), Some(neighbours)) => (Origin::Coordinates(names, neighbours), Vec::new()),
        (None, ..) => return Err(Error::setting("network", "needs `coordinates` and `neighbours`")),
    };
    Ok(Pending { source, origin, rows })
}

fn read_edges<'a>(
    file: File,
    source: &'a NetworkSource,
    around: Surroundings<'_>,
) -> Result<(Origin<'a>, Vec<u32>)> {
    let Surroundings { folder, table, policies, roster, notes, warnings } = around;
    let known = roster.as_ref().map(Roster::ids);
    let mut edges =
        formats::read(Context { folder, file: &file, source, missing: policies.missing, known }, notes)?;
    warnings.append(&mut edges.warnings);
    let file = edges.file_after_steps.take().unwrap_or(file);
    let context = Context { folder, file: &file, source, missing: policies.missing, known };

    let unused = checks::unused_values(&edges, context)?;
    notes.extend(unused.note);
    warnings.extend(unused.warnings);
    warnings.extend(checks::unchosen_relations(&edges, &file.name));
    warnings.extend(checks::repeated_header(&edges, &file));
    checks::doubtful_header(&edges, &file, notes, warnings);

    let link = Link {
        edges: &edges.pairs,
        numbering: edges.numbering,
        labels: &edges.labels,
        declared_key: edges.key.as_deref(),
        may_have_header: edges.may_have_header,
        ..plain_link(&file, &edges.ids, source)
    };
    let rows = match roster {
        Some(roster) => roster.match_network(&link, table, notes, warnings)?,
        None => {
            *roster = Some(Roster::new(&file, &edges.ids, policies));
            (0..edges.ids.count() as u32).collect()
        }
    };
    let listing = Listing { file, source, edges, likely_weights: unused.likely_weights };
    Ok((Origin::Edges(Box::new(listing)), rows))
}

/// Of a file that has nothing but its ids to be joined by.
fn plain_link<'a>(file: &'a File, ids: &'a Ids, source: &'a NetworkSource) -> Link<'a> {
    Link {
        file,
        ids,
        edges: &[],
        numbering: Numbering::Ids,
        labels: &[],
        declared_key: None,
        may_have_header: false,
        key: source.key.as_deref(),
        by_row: source.by_row,
        shift: source.shift,
    }
}

fn read_map<'a>(
    mut file: File,
    source: &'a NetworkSource,
    neighbours: &'a Neighbours,
    around: Surroundings<'_>,
) -> Result<(Origin<'a>, Vec<u32>)> {
    let Surroundings { table, policies, roster, notes, warnings, .. } = around;
    let is_the_table = |table: &NodeTable<'_>| {
        source.map() == Some(table.path)
            && source.sheet.as_deref().is_none_or(|layer| Some(layer) == table.sheet)
    };
    let own_table = table.filter(is_the_table);
    if let Some(table) = own_table {
        file.spelling.sheet = table.sheet.map(String::from);
    }
    let map = Map::read(file, source, neighbours, notes)?;

    let (roster, rows) = match roster {
        Some(roster) => {
            let rows = match roster.file_rows() {
                rows if own_table.is_some() && source.id.is_none() && rows.len() == map.features() => {
                    rows.to_vec()
                }
                _ => match_features(&map, source, roster, table, notes, warnings)?,
            };
            (roster, rows)
        }
        None => {
            let ids = feature_ids(&map, source, "id")?.unwrap_or_else(|| Ids::numbered(map.features(), 1));
            (roster.insert(Roster::new(&map.file, &ids, policies)), (0..map.features() as u32).collect())
        }
    };

    // A node without a shape would pass for an island.
    let placed = rows.iter().enumerate().filter(|&(feature, _)| map.has_shape(feature));
    roster.require_for_all(&map.file, "shapes", placed.map(|(_, &row)| row))?;
    Ok((Origin::Map(Box::new(map)), rows))
}

/// From the attribute that `id` names, or else from one called `usual`.
fn feature_ids(map: &Map<'_>, source: &NetworkSource, usual: &str) -> Result<Option<Ids>> {
    match &source.id {
        Some(name) => map.ids(name)?.ok_or_else(|| map.no_attribute(name)).map(Some),
        None => map.ids(usual),
    }
}

/// The row of each feature of a map that is not itself the table.
fn match_features(
    map: &Map<'_>,
    source: &NetworkSource,
    roster: &Roster,
    table: Option<NodeTable<'_>>,
    notes: &mut Vec<String>,
    warnings: &mut Vec<String>,
) -> Result<Vec<u32>> {
    if source.counts_rows() {
        let ids = Ids::numbered(map.features(), 1);
        let numbering = Numbering::Positions { nodes: map.features() };
        let link = Link { numbering, by_row: Some(ByRow::From(1)), ..plain_link(&map.file, &ids, source) };
        return roster.match_network(&link, table, notes, warnings);
    }

    let labels = map.labels();
    let usual = source.key.as_deref().unwrap_or(table.map_or("id", NodeTable::id_name));
    let Some(ids) = feature_ids(map, source, usual)? else {
        let candidates = roster.matching_attributes(&labels);
        let hint = match &candidates[..] {
            [] => "name the attribute that holds the ids with `id`, or set `by_row: true` if the features are in the \
                   order of the table's rows".to_owned(),
            [only] => format!("the attribute `{only}` matches the nodes: set `id: {only}` under `network`"),
            several => format!("set `id` under `network` to the one of these that holds the ids: {}", several.join(", ")),
        };
        return Err(map.no_attribute(usual).hint(hint));
    };
    let numbering = Numbering::Labelled { nodes: map.features() };
    let link = Link { numbering, labels: &labels, ..plain_link(&map.file, &ids, source) };
    roster.match_network(&link, table, notes, warnings)
}

impl Pending<'_> {
    /// Gives `data`, which has its ids and its table, the network among its nodes.
    pub fn attach(
        self,
        order: &Order,
        data: &mut Dataset,
        notes: &mut Vec<String>,
        warnings: &mut Vec<String>,
    ) -> Result<()> {
        let nodes = order.nodes(&self.rows);
        let network = match self.origin {
            Origin::Edges(listing) => {
                let name = listing.file.name.clone();
                let is_settled =
                    self.source.directed.is_some() || listing.edges.direction == Some(Direction::Directed);
                let network = listing.into_network(&nodes, data, notes)?;
                if !is_settled && network.is_directed() {
                    warnings.extend(checks::one_way(&network, &name));
                }
                network
            }
            Origin::Map(map) => map.into_network(&nodes, data, notes)?,
            Origin::Coordinates(names, neighbours) => {
                places::from_coordinates(names, neighbours, self.source, data, notes, warnings)?
            }
        };
        data.network = Some(Arc::new(network));
        Ok(())
    }
}
