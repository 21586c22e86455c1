//! From a figure whose rows are nodes to a drawing with places, edges or polygons.

use indexmap::IndexSet;

use super::layout::lay_out;
use super::links::{self, Edge};
use super::surroundings::{Room, surroundings};
use crate::data::{Column, Dataset, Table};
use crate::error::{Error, Result};
use crate::models::plot::{Figure, Mark, Plot};
use crate::network::Network;
use crate::network::outline::Outlines;
use crate::report::figure::{Drawing, MOST_ARROWS, MOST_LINKS};
use crate::text::{count, grouped};

/// More nodes than this make a hairball when laid out.
const MOST_LAID_OUT: usize = 400;
const MOST_AT_COORDINATES: usize = 2000;
const MOST_NAMED: usize = 25;
/// Without chosen nodes, a large network is shown around this many of the best connected.
const HUBS: usize = 8;
/// The columns that a picture adds, under names that no data will have.
const X: &str = "\0x";
const Y: &str = "\0y";

pub struct Picture<'a> {
    pub drawing: Drawing<'a>,
    /// Sentences for the caption, on what is left out and how to read the rest.
    pub remarks: Vec<String>,
}

/// A figure whose rows are nodes, with what is known of each row.
struct NodeRows {
    figure: Figure,
    nodes: Vec<usize>,
    /// How much a row's node is chosen; 0 if it is not.
    focus: Vec<f64>,
    remarks: Vec<String>,
}

/// `nodes` gives each row's node. A map of data that have no polygons becomes a network.
pub fn compose(figure: Figure, nodes: Vec<usize>, data: &Dataset) -> Result<Picture<'_>> {
    if !matches!(figure.plot.kind, Mark::Network | Mark::Map) {
        return Ok(Picture { drawing: figure.into(), remarks: Vec::new() });
    }

    let focus = focus(&figure)?;
    let rows = NodeRows { figure: Figure { is_of_nodes: true, ..figure }, nodes, focus, remarks: Vec::new() };
    match &data.outlines {
        Some(outlines) if rows.figure.plot.kind == Mark::Map => rows.map(outlines),
        _ => rows.network(data),
    }
}

fn focus(Figure { plot, table, .. }: &Figure) -> Result<Vec<f64>> {
    let Some(name) = &plot.focus else { return Ok(vec![0.0; table.rows()]) };
    Ok(match table.column(name).map_err(|error| error.about("focus"))? {
        Column::Numbers(values) => values.iter().map(|value| value.abs().max(0.0)).collect(),
        Column::Text(texts) => texts.iter().map(|text| f64::from(!text.is_empty())).collect(),
    })
}

impl NodeRows {
    fn map(mut self, outlines: &Outlines) -> Result<Picture<'_>> {
        let shapes: Vec<_> = self.nodes.iter().map(|&node| &outlines.shapes[node]).collect();
        let centres: Vec<[f64; 2]> =
            shapes.iter().map(|shape| shape.planar_centroid().unwrap_or([f64::NAN; 2])).collect();

        self.place_at(&centres, outlines.in_degrees);
        self.name_chosen()?;
        self.figure.plot.size = None;

        let drawing = Drawing { outlines: shapes, ..self.figure.into() };
        Ok(Picture { drawing, remarks: self.remarks })
    }

    fn network(mut self, data: &Dataset) -> Result<Picture<'_>> {
        self.figure.plot.kind = Mark::Network;
        let is_placed = self.use_coordinates(data)?;
        if is_placed && data.network.is_none() {
            self.name_chosen()?;
            return Ok(Picture { drawing: self.figure.into(), remarks: self.remarks });
        }

        let network = data.network()?;
        let mut shown: IndexSet<usize> = self.nodes.iter().copied().collect();
        let most = if is_placed { MOST_AT_COORDINATES } else { MOST_LAID_OUT };
        if shown.len() > most && is_placed && self.chosen().is_empty() {
            self.remarks
                .push(format!("The edges among the {} are too many to show.", count(shown.len(), "node")));
            self.name_chosen()?;
            return Ok(Picture { drawing: self.figure.into(), remarks: self.remarks });
        }
        if shown.len() > most {
            shown = self.cut_down(network, &shown, most);
        }

        let positions: Vec<usize> = self.nodes.iter().filter_map(|node| shown.get_index_of(node)).collect();
        let edges = links::edges_among(network, &shown);
        if !is_placed {
            let pairs: Vec<(usize, usize)> = edges.iter().map(|edge| (edge.from, edge.to)).collect();
            let places = lay_out(shown.len(), &pairs);
            self.place_at(&Vec::from_iter(positions.iter().map(|&at| places[at])), false);
        }

        let has_arrows = network.is_directed() && edges.len() <= MOST_ARROWS && links::any_one_way(&edges);
        if has_arrows {
            self.remarks.push("An arrow points from a follower to the node that it follows.".to_owned());
        }
        self.link(edges, &positions, shown.len());
        self.name_chosen()?;

        let drawing = Drawing { has_arrows, ..self.figure.into() };
        Ok(Picture { drawing, remarks: self.remarks })
    }

    /// Whether the nodes have places: by the plot's `x` and `y`, or else from the data.
    fn use_coordinates(&mut self, data: &Dataset) -> Result<bool> {
        match (&self.figure.plot.x, &self.figure.plot.y, &data.positions) {
            (Some(_), Some(_), _) => {}
            (None, None, None) => return Ok(false),
            (None, None, Some(positions)) => {
                let places: Vec<[f64; 2]> = self.nodes.iter().map(|&node| positions[node]).collect();
                self.place_at(&places, data.outlines.as_ref().is_some_and(|outlines| outlines.in_degrees));
            }
            _ => {
                return Err(Error::input("a network at given coordinates needs both `x` and `y`")
                    .hint("give neither to have it laid out"));
            }
        }
        Ok(true)
    }

    fn place_at(&mut self, places: &[[f64; 2]], in_degrees: bool) {
        let Figure { plot, table, .. } = &mut self.figure;
        table.set(X, Vec::from_iter(places.iter().map(|place| place[0])));
        table.set(Y, Vec::from_iter(places.iter().map(|place| place[1])));
        plot.x = Some(X.to_owned());
        plot.y = Some(Y.to_owned());

        // A degree of longitude shrinks with the cosine of the latitude.
        let latitudes = || places.iter().map(|place| place[1]);
        let middle = (latitudes().fold(90.0, f64::min) + latitudes().fold(-90.0, f64::max)) / 2.0;
        let aspect = if in_degrees { 1.0 / libm::cos(middle.to_radians()).max(0.1) } else { 1.0 };
        plot.aspect = plot.aspect.or(Some(aspect));
    }

    /// The chosen nodes, the foremost first.
    fn chosen(&self) -> IndexSet<usize> {
        let mut rows: Vec<usize> = (0..self.nodes.len()).filter(|&row| self.focus[row] > 0.0).collect();
        rows.sort_by(|&a, &b| self.focus[b].total_cmp(&self.focus[a]));
        rows.into_iter().map(|row| self.nodes[row]).collect()
    }

    /// Keeps the rows of the chosen nodes and their surroundings, and returns those nodes.
    fn cut_down(&mut self, network: &Network, all: &IndexSet<usize>, most: usize) -> IndexSet<usize> {
        let chosen = self.chosen();
        let centres: Vec<usize> = if chosen.is_empty() {
            best_connected(network, all)
        } else {
            chosen.iter().copied().take(most / 8).collect()
        };

        // Chosen nodes and their own neighbours are the story, which a second ring would bury.
        let enough = if chosen.is_empty() { most / 3 } else { most / 20 };
        let kept = surroundings(network, &centres, |node| all.contains(&node), Room { enough, most });

        let which = match chosen.len() {
            0 => format!("the {} best connected", centres.len()),
            all if all == centres.len() => format!("the {}", count(all, "chosen node")),
            all => format!("{} of the {} chosen", centres.len(), grouped(all)),
        };
        self.remarks.push(format!(
            "Only {} of the {} are shown: {which} and the {} nearest.",
            grouped(kept.len()),
            count(all.len(), "node"),
            grouped(kept.len() - centres.len()),
        ));

        let rows: Vec<usize> = (0..self.nodes.len()).filter(|&row| kept.contains(&self.nodes[row])).collect();
        self.figure.table = self.figure.table.take(&rows);
        self.nodes = rows.iter().map(|&row| self.nodes[row]).collect();
        self.focus = rows.iter().map(|&row| self.focus[row]).collect();
        kept
    }

    /// `positions` gives each row's place among the `shown` nodes, by which `edges` know them.
    fn link(&mut self, edges: Vec<Edge>, positions: &[usize], shown: usize) {
        let is_chosen_row: Vec<bool> = self.focus.iter().map(|&focus| focus > 0.0).collect();
        let mut is_chosen = vec![false; shown];
        for (&position, &chosen) in positions.iter().zip(&is_chosen_row) {
            is_chosen[position] |= chosen;
        }

        let panels = panel_of_rows(&self.figure.plot, &self.figure.table);
        let panel_count = panels.iter().max().map_or(1, |last| last + 1);
        let total = edges.len();
        let edges = links::sample(edges, &is_chosen, (2 * MOST_LINKS / panel_count).min(MOST_LINKS));
        if edges.len() < total {
            self.remarks.push(format!(
                "A sample of {} of the {} is drawn.",
                grouped(edges.len()),
                count(total, "edge")
            ));
        }

        let rows: Vec<(usize, usize)> = panels.into_iter().zip(positions.iter().copied()).collect();
        self.figure.links = links::between_rows(&edges, &rows, &is_chosen_row);
    }

    /// Where there is a focus, leaves labels on the foremost chosen nodes only.
    fn name_chosen(&mut self) -> Result<()> {
        let Some(label) = self.figure.plot.label.as_ref().filter(|_| self.figure.plot.focus.is_some()) else {
            return Ok(());
        };
        let labels = self.figure.table.column(label).map_err(|error| error.about("label"))?;

        let mut named = self.chosen();
        if named.len() > MOST_NAMED {
            self.remarks.push(format!("The first {MOST_NAMED} chosen nodes are named."));
            named.truncate(MOST_NAMED);
        }

        let is_named = |row: usize| self.focus[row] > 0.0 && named.contains(&self.nodes[row]);
        let name = |row: usize| if is_named(row) { labels.label(row).into_owned() } else { String::new() };
        let names: Vec<String> = (0..self.nodes.len()).map(name).collect();
        let column = format!("\0{label}");
        self.figure.table.set(&column, names);
        self.figure.plot.label = Some(column);
        Ok(())
    }
}

fn best_connected(network: &Network, among: &IndexSet<usize>) -> Vec<usize> {
    let followers = network.in_degrees();
    let degrees: Vec<f64> =
        among.iter().map(|&node| followers[node] + network.followees(node).len() as f64).collect();
    crate::numeric::describe::largest(&degrees, HUBS).into_iter().map(|at| among[at]).collect()
}

/// Each row's panel, counted from 0.
fn panel_of_rows(plot: &Plot, table: &Table) -> Vec<usize> {
    let columns: Vec<&Column> = plot.panels.iter().filter_map(|name| table.get(name)).collect();
    let mut panels = IndexSet::new();
    let labels = |row: usize| Vec::from_iter(columns.iter().map(|column| column.label(row)));
    (0..table.rows()).map(|row| panels.insert_full(labels(row)).0).collect()
}
