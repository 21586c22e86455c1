//! From a study's `data:` section to a dataset.

use std::path::Path;
use std::sync::Arc;

use super::file::{File, quoted};
use super::join::Roster;
use super::network::NetworkSource;
use super::settings::Source;
use super::sheet::{Sheet, has_name};
use super::{Dataset, Needs, network, nodes, panel, slips};
use crate::error::{Error, Result};

impl Source {
    /// Only the columns in `needs` must be complete and well formed.
    pub fn load(&self, folder: &Path, needs: &Needs) -> Result<Dataset> {
        if let Some(network) = &self.network {
            network.check(self.table.is_some())?;
        }
        let coordinates = self.network.iter().flat_map(|network| &network.coordinates).flatten();
        let needs = needs.clone().with_columns(coordinates);
        let mut notes = Vec::new();
        let (table, panel) = self.read_values(folder, &needs, &mut notes)?;

        let mut roster = match (&table, &panel) {
            (Some(table), _) => Some(Roster::new(&table.file, &table.ids, self).without(&table.incomplete)),
            (_, Some(panel)) => Some(Roster::new(&panel.file, &panel.ids, self)),
            _ => None,
        };
        let mut edges = None;
        if let Some(source @ NetworkSource { path: Some(path), .. }) = &self.network {
            let file = File::new(folder, path, source.spelling());
            let (file, listed) =
                network::read(file, source, roster.as_ref().map(Roster::ids), self.missing, &mut notes)?;
            let roster = roster.get_or_insert_with(|| Roster::new(&file, &listed.ids, self));
            let rows = roster.match_network(&file, &listed.ids, source.by_row, &mut notes)?;
            edges = Some((file, source, listed, rows));
        }
        let mut roster =
            roster.ok_or_else(|| Error::setting("data", "needs a `table`, a `network` or a `panel`"))?;
        let panel = panel
            .map(|panel| roster.match_panel(&panel, &mut notes).map(|rows| (panel, rows)))
            .transpose()?;

        let order = roster.into_order(&mut notes)?;
        let mut data = Dataset { ids: order.ids.clone(), ..Dataset::numbered(order.rows.len()) };
        if let Some(table) = table {
            data.table = table.table.take(&order.rows);
            data.warnings = slips::find(&data.table, &needs);
        }
        let network = match (edges, &self.network) {
            (Some((file, source, listed, rows)), _) => {
                Some(listed.into_network(&file, source, &order.nodes(&rows), &data, &mut notes)?)
            }
            (None, Some(source)) => Some(network::from_coordinates(source, &data, &mut notes)?),
            (None, None) => None,
        };
        data.network = network.map(Arc::new);
        data.panel = panel.map(|(panel, rows)| panel.into_panel(&order.nodes(&rows), &data, &mut notes));
        Ok(Dataset { notes, ..data })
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

        let by_id = |network: &NetworkSource| network.path.is_some() && !network.by_row;
        let joined = self.panel.is_some() || self.network.as_ref().is_some_and(by_id);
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
