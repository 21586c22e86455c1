//! From a study's `data:` section to a dataset.

use std::path::Path;

use super::checks::Doubt;
use super::dataset::Dataset;
use super::file::{File, quoted};
use super::frame::Frame;
use super::join::{NodeTable, PanelLink, Policies, Roster};
use super::names::has_name;
use super::needs::Needs;
use super::network::{self, Surroundings};
use super::nodes::{self, Nodes, TableSource, Wanted};
use super::panel::{self, PanelSource, Values};
use super::remarks::Remarks;
use super::settings::Source;
use super::sheet::Sheet;
use super::steps::{Plan, Prepared};
use crate::error::{Error, Result};
use crate::expression::{Levels, Order};

/// Warnings on nodes that are named like summaries are given for this many.
const MOST_DOUBTS: usize = 3;

/// The table and the panel, with their nodes still those of their files.
struct Files {
    table: Option<Nodes>,
    panel: Option<Values>,
}

impl Source {
    /// Only the columns in `needs` must be complete and well formed.
    pub fn load(&self, folder: &Path, needs: &Needs) -> Result<Dataset> {
        if let Some(network) = &self.network {
            network.check(self.table.is_some() || self.panel.is_some()).map_err(in_section("network"))?;
        }
        let mut remarks = Remarks::default();
        let Files { table, panel } = self.read_files(folder, needs, &mut remarks)?;

        let policies = Policies { missing: self.missing, unmatched: self.unmatched };
        let nodes = table.as_ref().or(panel.as_ref().map(|panel| &panel.nodes));
        let mut roster = nodes.map(|nodes| nodes.listing.roster(policies).without(&nodes.incomplete));
        let node_table = nodes.and_then(|nodes| self.node_table(nodes));

        let around = Surroundings {
            folder,
            table: node_table,
            policies,
            roster: &mut roster,
            notes: &mut remarks.notes,
            warnings: &mut remarks.warnings,
        };
        let network = self.network.as_ref().map(|source| network::read(source, around));
        let network = network.transpose().map_err(in_section("network"))?;
        let mut roster =
            roster.ok_or_else(|| Error::setting("data", "needs a `table`, a `network` or a `panel`"))?;
        let panel_rows = match &panel {
            Some(panel) => match_panel(panel, self.panel_by_row(), &mut roster, node_table, &mut remarks)?,
            None => Vec::new(),
        };

        let listed = roster.ids().count();
        let id_levels =
            needs.columns.contains("id").then(|| Levels::of(roster.ids().names(), Order::Alphabet));
        let order = roster.into_order(&mut remarks.notes)?;
        let mut data = Dataset::numbered(order.rows.len());
        data.ids.clone_from(&order.ids);
        data.dropped_nodes = listed - order.rows.len();

        let mut doubts = Vec::new();
        if let Some(table) = table {
            data.table = table.table.into_rows(&order.rows);
            doubts = table.doubts;
        }
        let panel_nodes = order.nodes(&panel_rows);
        if let Some(panel) = &panel {
            panel.add_attributes(&panel_nodes, &mut data);
        }
        if data.ids.is_some() && data.table.get("id").is_none() {
            data.table.set_levels("id", id_levels);
        }
        if let Some(network) = network {
            let attached = network.attach(&order, &mut data, &mut remarks.notes, &mut remarks.warnings);
            attached.map_err(in_section("network"))?;
        }
        if let Some(mut panel) = panel {
            doubts.append(&mut panel.nodes.doubts);
            data.period_column = panel.period_column.take();
            data.panel = Some(panel.into_panel(&panel_nodes, &data, &mut remarks));
        }

        self.settle(doubts, &data, &mut remarks);
        let Remarks { notes, warnings } = remarks.without_repeats();
        Ok(Dataset { notes, warnings, ..data })
    }

    fn read_files(&self, folder: &Path, needs: &Needs, remarks: &mut Remarks) -> Result<Files> {
        let coordinates =
            Vec::from_iter(self.network.iter().flat_map(|network| &network.coordinates).flatten().cloned());
        let key = self.network.iter().filter_map(|network| network.key.clone());
        let by_network = Vec::from_iter(coordinates.iter().cloned().chain(key));
        let needs = &needs.clone().with_columns(&coordinates);

        let table = self.table.as_ref().map(|source| prepare_table(folder, source, needs, remarks));
        let mut table = table.transpose().map_err(in_section("table"))?;
        let panel = self.panel.as_ref().map(|source| prepare_panel(folder, source, needs, remarks));
        let mut panel = panel.transpose().map_err(in_section("panel"))?;
        let frames = panel.iter_mut().chain(&mut table).map(|prepared| &mut prepared.frame);
        respell_names(&mut Vec::from_iter(frames), needs, remarks)?;

        let network_and_table = self.network.as_ref().zip(self.table.as_ref());
        let is_joined = (self.panel.is_some() && self.panel_by_row() != Some(true))
            || network_and_table.is_some_and(|(network, table)| network.needs_ids(&table.path));
        let wanted = Wanted { needs, by_network: &by_network, missing: self.missing, is_joined };

        let table = table
            .zip(self.table.as_ref())
            .map(|(prepared, source)| nodes::read(&prepared, source, wanted, remarks));
        let table = table.transpose().map_err(in_section("table"))?;
        let in_table = Vec::from_iter(table.iter().flat_map(|nodes| nodes.table.names()).map(str::to_owned));
        let panel = panel.zip(self.panel.as_ref());
        let panel =
            panel.map(|(prepared, source)| panel::read(&prepared, source, wanted, &in_table, remarks));
        Ok(Files { table, panel: panel.transpose().map_err(in_section("panel"))? })
    }

    fn panel_by_row(&self) -> Option<bool> {
        self.panel.as_ref()?.by_row
    }

    /// The table's side of the join with the network. Without a table, the panel stands in.
    fn node_table<'a>(&'a self, nodes: &'a Nodes) -> Option<NodeTable<'a>> {
        let of_table = self.table.as_ref().map(|table| (&table.path, &table.sheet, &table.id));
        let of_panel = self.panel.as_ref().map(|panel| (&panel.path, &panel.sheet, &panel.id));
        let (path, sheet, id) = of_table.or(of_panel)?;
        Some(NodeTable { path, sheet: sheet.as_deref(), id: id.as_deref(), columns: &nodes.table })
    }

    /// A node that a file of edges gives ties to is a node, whatever its name.
    fn settle(&self, doubts: Vec<Doubt>, data: &Dataset, remarks: &mut Remarks) {
        if doubts.is_empty() {
            return;
        }
        let is_listed = self.network.as_ref().is_some_and(|network| network.path.is_some());
        let mut has_ties = vec![false; data.nodes()];
        for (from, to, _) in data.network.iter().filter(|_| is_listed).flat_map(|network| network.entries()) {
            has_ties[from] = true;
            has_ties[to] = true;
        }

        let lone = (0..data.nodes()).filter(|&node| !has_ties[node]).map(|node| data.id(node));
        let lone: foldhash::HashSet<_> = lone.collect();
        let standing = doubts.into_iter().filter(|doubt| lone.contains(doubt.id.as_str()));
        remarks.warnings.extend(standing.take(MOST_DOUBTS).map(|doubt| doubt.warning));
    }
}

fn in_section(section: &'static str) -> impl Fn(Error) -> Error {
    move |error| error.about(section)
}

fn prepare_table<'a>(
    folder: &'a Path,
    source: &'a TableSource,
    needs: &Needs,
    remarks: &mut Remarks,
) -> Result<Prepared<'a>> {
    let file = File::new(folder, &source.path, source.spelling());
    let sheet = Sheet::open(file, &|names| has_name(names, source.id_name()), &mut remarks.notes)?;

    let keys = source.text.iter().cloned().chain([source.id_name().to_owned()]).collect();
    let wanted = needs.columns.iter().cloned().collect();
    Plan { folder, steps: &source.steps, keys, wanted, has_header: true }.run(sheet, remarks)
}

fn prepare_panel<'a>(
    folder: &'a Path,
    source: &'a PanelSource,
    needs: &Needs,
    remarks: &mut Remarks,
) -> Result<Prepared<'a>> {
    let file = File::new(folder, &source.path, source.spelling());
    let mut sheet = Sheet::open(file, &|names| has_name(names, source.id_name()), &mut remarks.notes)?;
    let has_header =
        source.header.map_or_else(|| panel::require_header(sheet.columns()).map(|()| true), Ok)?;
    if !has_header {
        sheet.drop_header();
    }

    let keys = panel::key_names(source, sheet.columns());
    let wanted = needs.columns.iter().cloned().collect();
    Plan { folder, steps: &source.steps, keys, wanted, has_header }.run(sheet, remarks)
}

/// The roster's row for each of the panel's ids. Nodes without any value are refused or dropped.
fn match_panel(
    panel: &Values,
    by_row: Option<bool>,
    roster: &mut Roster,
    table: Option<NodeTable<'_>>,
    remarks: &mut Remarks,
) -> Result<Vec<u32>> {
    let listing = &panel.nodes.listing;
    let link = PanelLink { is_numbered: panel.is_numbered, by_row, ..listing.link() };
    let rows = roster.match_panel(&link, table, remarks)?;
    if panel.is_needed() {
        let observed = rows.iter().enumerate().filter(|&(node, _)| panel.observes(node));
        roster.require_for_all(&listing.file, "values", observed.map(|(_, &row)| row))?;
    }
    Ok(rows)
}

/// Gives a column the models' spelling of its name, if no column has that spelling already.
fn respell_names(frames: &mut [&mut Frame], needs: &Needs, remarks: &mut Remarks) -> Result<()> {
    for name in needs.columns.union(&needs.except) {
        if frames.iter().any(|frame| frame.names.contains(name)) {
            continue;
        }
        for frame in frames.iter_mut() {
            let found = frame.header().find(name)?;
            if let Some(column) = found.filter(|&column| !needs.columns.contains(&frame.names[column])) {
                let written = std::mem::replace(&mut frame.names[column], name.clone());
                remarks.note(format!(
                    "{} is the column {} of {}.",
                    quoted(name),
                    quoted(&written),
                    frame.file.name
                ));
                break;
            }
        }
    }
    Ok(())
}
