//! From a study's `data:` section to a dataset.

use std::path::Path;

use super::file::{File, quoted};
use super::join::{NodeTable, Policies, Roster};
use super::network::Surroundings;
use super::settings::Source;
use super::sheet::{Sheet, has_name};
use super::{Dataset, Needs, network, nodes, panel, slips};
use crate::error::{Error, Result};

impl Source {
    /// Only the columns in `needs` must be complete and well formed.
    pub fn load(&self, folder: &Path, needs: &Needs) -> Result<Dataset> {
        if let Some(network) = &self.network {
            network.check(self.table.is_some() || self.panel.is_some())?;
        }
        let coordinates = self.network.iter().flat_map(|network| &network.coordinates).flatten();
        let needs = needs.clone().with_columns(coordinates);
        let mut notes = Vec::new();
        let (table, panel) = self.read_values(folder, &needs, &mut notes)?;

        let mut warnings = Vec::new();
        let policies = Policies { missing: self.missing, unmatched: self.unmatched };
        let mut roster = match (&table, &panel) {
            (Some(table), _) => {
                Some(Roster::new(&table.file, &table.ids, policies).without(&table.incomplete))
            }
            (_, Some(panel)) => Some(Roster::new(&panel.file, &panel.ids, policies)),
            _ => None,
        };
        let node_table = self.table.as_ref().zip(table.as_ref()).map(|(source, nodes)| NodeTable {
            path: &source.path,
            sheet: source.sheet.as_deref(),
            id: source.id.as_deref(),
            columns: &nodes.table,
        });

        let around = Surroundings {
            folder,
            table: node_table,
            policies,
            roster: &mut roster,
            notes: &mut notes,
            warnings: &mut warnings,
        };
        let network = self.network.as_ref().map(|source| network::read(source, around)).transpose()?;
        let mut roster =
            roster.ok_or_else(|| Error::setting("data", "needs a `table`, a `network` or a `panel`"))?;

        let mut panel_rows = Vec::new();
        if let Some(panel) = &panel {
            panel_rows =
                roster.match_panel(&panel.file, &panel.ids, node_table, &mut notes, &mut warnings)?;
            if panel.is_needed() {
                let observed = panel_rows.iter().enumerate().filter(|&(node, _)| panel.observes(node));
                roster.require_for_all(&panel.file, "values", observed.map(|(_, &row)| row))?;
            }
        }

        let order = roster.into_order(&mut notes)?;
        let mut data = Dataset { ids: order.ids.clone(), ..Dataset::numbered(order.rows.len()) };
        if let Some(table) = table {
            data.table = table.table.take(&order.rows);
            warnings.extend(slips::find(&data.table, &needs));
        }
        if let Some(network) = network {
            network.attach(&order, &mut data, &mut notes, &mut warnings)?;
        }
        data.panel = panel.map(|panel| panel.into_panel(&order.nodes(&panel_rows), &data, &mut notes));
        Ok(Dataset { notes, warnings, ..data })
    }

    fn read_values(
        &self,
        folder: &Path,
        needs: &Needs,
        notes: &mut Vec<String>,
    ) -> Result<(Option<nodes::Nodes>, Option<panel::Values>)> {
        let mut open = |path, spelling, id: &Option<String>| {
            let is_header = |names: &[String]| has_name(names, id.as_deref().unwrap_or("id"));
            Sheet::open(File::new(folder, path, spelling), &is_header, notes)
        };
        let mut table = self.table.as_ref().map(|s| open(&s.path, s.spelling(), &s.id)).transpose()?;
        let mut panel = self.panel.as_ref().map(|s| open(&s.path, s.spelling(), &s.id)).transpose()?;
        respell_headers(&mut Vec::from_iter(panel.iter_mut().chain(&mut table)), needs, notes)?;

        let network_and_table = self.network.as_ref().zip(self.table.as_ref());
        let joined = self.panel.is_some()
            || network_and_table.is_some_and(|(network, table)| network.needs_ids(&table.path));
        let wanted = (needs, self.missing);
        let table = match table.zip(self.table.as_ref()) {
            Some((sheet, source)) => Some(nodes::read(sheet, source, wanted, joined, notes)?),
            None => None,
        };
        let panel = match panel.zip(self.panel.as_ref()) {
            Some((sheet, source)) => Some(panel::read(sheet, source, wanted, notes)?),
            None => None,
        };
        Ok((table, panel))
    }
}

/// Gives a column the models' spelling of its name, if no column has that spelling already.
fn respell_headers(sheets: &mut [&mut Sheet], needs: &Needs, notes: &mut Vec<String>) -> Result<()> {
    for name in needs.columns.union(&needs.except) {
        if sheets.iter().any(|sheet| sheet.header.contains(name)) {
            continue;
        }
        for sheet in sheets.iter_mut() {
            if let Some(column) = sheet.find(name)?.filter(|&c| !needs.columns.contains(&sheet.header[c])) {
                let written = std::mem::replace(&mut sheet.header[column], name.clone());
                notes.push(format!(
                    "{} is the column {} of {}.",
                    quoted(name),
                    quoted(&written),
                    sheet.file.name
                ));
                break;
            }
        }
    }
    Ok(())
}
