//! Reading a study's files and joining them by id.

use std::collections::HashMap;
use std::path::Path;
use std::sync::Arc;

use super::file::{File, quoted};
use super::ids::{Ids, small_number};
use super::network::{self, Edges};
use super::settings::{NetworkSource, Policy, Source};
use super::sheet::{Sheet, has_name};
use super::{Dataset, Needs, nodes, panel};
use crate::error::{Error, Result, require};
use crate::text::{count, examples};

/// In place of a node's position, for one that is left out.
pub const LEFT_OUT: u32 = u32::MAX;
const MOST_EXAMPLES: usize = 5;

impl Source {
    /// Only the columns in `needs` must be complete and well formed.
    pub fn load(&self, folder: &Path, needs: &Needs) -> Result<Dataset> {
        self.check()?;
        let mut notes = Vec::new();
        let (table, panel) = self.read_values(folder, needs, &mut notes)?;
        let known = table.as_ref().map(|table| &table.ids).or(panel.as_ref().map(|panel| &panel.ids));
        let network = (self.network.as_ref().and_then(|source| Some((source, source.path.as_ref()?))))
            .map(|(source, path)| {
                network::read(
                    File::new(folder, path, source.spelling()),
                    source,
                    known,
                    self.missing,
                    &mut notes,
                )
            })
            .transpose()?;

        let roster = Roster {
            ids: known.or(network.as_ref().map(|(_, edges)| &edges.ids)).ok_or_else(no_files)?,
            file: self.roster_path().display().to_string(),
            unmatched: self.unmatched,
        };
        let mut dropped = table.as_ref().map_or(vec![false; roster.ids.count()], |t| t.incomplete.clone());
        let in_panel = panel
            .as_ref()
            .map(|p| roster.match_panel(p, self.missing, &mut dropped, &mut notes))
            .transpose()?;
        let kept = roster.kept(&dropped, &mut notes)?;
        let mut data = Dataset::numbered(kept.len());
        data.ids = roster.names(&kept);
        if let Some(table) = &table {
            data.table = table.table.take(&kept);
        }
        let mut node_of = vec![LEFT_OUT; roster.ids.count()];
        kept.iter().zip(0..).for_each(|(&row, node)| node_of[row] = node);
        let nodes = |rows: Vec<u32>| {
            Vec::from_iter(rows.iter().map(|&row| *node_of.get(row as usize).unwrap_or(&LEFT_OUT)))
        };
        let in_network = (self.network.as_ref().zip(network.as_ref()))
            .map(|(source, (file, edges))| roster.match_network(file, edges, source, &mut notes))
            .transpose()?;

        if let (Some(source), Some((file, edges)), Some(rows)) = (&self.network, network, in_network) {
            let built = edges.into_network(&file, source, &nodes(rows), &data, &mut notes)?;
            data.network = Some(Arc::new(built));
        }
        if let (Some(panel), Some(rows)) = (panel, in_panel) {
            data.panel = Some(panel.into_panel(&nodes(rows), &data, &mut notes));
        }
        data.notes = notes;
        Ok(data)
    }

    fn check(&self) -> Result<()> {
        let Some(network) = &self.network else { return Ok(()) };
        require(network.path.is_some(), "network", "needs a `path`")?;
        require(
            network.weight.is_none() || network.distance.is_none(),
            "distance",
            "cannot go with `weight`",
        )?;
        require(!network.by_row || self.table.is_some(), "by_row", "needs a `table` whose rows to count")
    }

    fn roster_path(&self) -> &Path {
        let panel = self.panel.as_ref().filter(|_| self.table.is_none());
        panel.map_or_else(|| self.files()[0], |panel| &panel.path)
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
        let table =
            table.zip(self.table.as_ref()).map(|(sheet, s)| nodes::read(&sheet, s, wanted, joined, notes));
        let table = table.transpose()?;
        let panel = panel.zip(self.panel.as_ref()).map(|(sheet, s)| panel::read(sheet, s, wanted, notes));
        Ok((table, panel.transpose()?))
    }
}

fn no_files() -> Error {
    Error::setting("data", "needs a `table`, a `network` or a `panel`")
}

/// Gives a column the models' spelling of its name, if no column has that spelling already.
fn respell_headers(sheets: &mut [&mut Sheet], needs: &Needs, notes: &mut Vec<String>) -> Result<()> {
    for name in &needs.columns {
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

/// The ids of the file that says which nodes there are.
struct Roster<'a> {
    ids: &'a Ids,
    file: String,
    unmatched: Policy,
}

impl Roster<'_> {
    /// The rows to keep, in the order of their ids.
    fn kept(&self, dropped: &[bool], notes: &mut Vec<String>) -> Result<Vec<usize>> {
        let (gone, kept): (Vec<usize>, Vec<usize>) =
            self.ids.sorted().into_iter().partition(|&row| dropped[row]);
        if kept.is_empty() {
            let cause = if gone.is_empty() { "has no nodes" } else { "has no node with every value needed" };
            return Err(Error::input(format!("{} {cause}", self.file)).about("missing"));
        }
        if !gone.is_empty() {
            let (names, all) =
                (some_ids(gone.iter().map(|&row| self.ids.name(row))), count(dropped.len(), "node"));
            notes.push(format!("Missing values dropped {} of the {all}: {names}.", gone.len()));
        }
        Ok(kept)
    }

    fn names(&self, kept: &[usize]) -> Option<Arc<Vec<String>>> {
        let names = kept.iter().map(|&row| self.ids.name(row));
        let numbered = names.clone().zip(1..).all(|(name, number)| small_number(name) == Some(number));
        (!numbered).then(|| Arc::new(names.map(str::to_owned).collect()))
    }

    /// Also marks as `dropped` the nodes that have no value in any period.
    fn match_panel(
        &self,
        panel: &panel::Values,
        missing: Policy,
        dropped: &mut [bool],
        notes: &mut Vec<String>,
    ) -> Result<Vec<u32>> {
        let rows = self.rows_of(&panel.file, &panel.ids, "", notes)?;
        if panel.is_needed() {
            let mut observed = vec![false; dropped.len()];
            for (node, &row) in rows.iter().enumerate().filter(|&(_, &row)| row != LEFT_OUT) {
                observed[row as usize] = panel.observes(node);
            }
            let absent = Vec::from_iter((0..dropped.len()).filter(|&row| !observed[row]));
            if missing == Policy::Refuse && !absent.is_empty() {
                let (nodes, names) =
                    (count(absent.len(), "node"), some_ids(absent.iter().map(|&r| self.ids.name(r))));
                let error =
                    panel.file.error(format!("there are no values for {nodes} of {}: {names}", self.file));
                return Err(
                    error.hint("add them, or leave those nodes out with `missing: drop` under `data`")
                );
            }
            absent.into_iter().for_each(|row| dropped[row] = true);
        }
        Ok(rows)
    }

    fn match_network(
        &self,
        file: &File,
        edges: &Edges,
        source: &NetworkSource,
        notes: &mut Vec<String>,
    ) -> Result<Vec<u32>> {
        if !source.by_row {
            let numbered =
                edges.ids.names().all(|id| small_number(id).is_some_and(|n| n <= self.ids.count()));
            let remedy = if numbered {
                "; if the file counts the table's rows from 1, set `by_row: true`"
            } else {
                ""
            };
            return self.rows_of(file, &edges.ids, remedy, notes);
        }
        notes.push(format!("The nodes of {} are row numbers of {}.", file.name, self.file));
        let row = |(position, id): (usize, &str)| {
            let row = id.parse().ok().filter(|&row: &u32| (1..=self.ids.count()).contains(&(row as usize)));
            row.map(|row| row - 1).ok_or_else(|| {
                let cause =
                    format!("{} is not a row of {}, from 1 to {}", quoted(id), self.file, self.ids.count());
                file.error_at(edges.ids.line(position), cause)
            })
        };
        edges.ids.names().enumerate().map(row).collect()
    }

    /// The row of each of another file's ids.
    fn rows_of(&self, file: &File, ids: &Ids, remedy: &str, notes: &mut Vec<String>) -> Result<Vec<u32>> {
        let rows = Vec::from_iter(ids.names().map(|id| self.ids.find(id).unwrap_or(LEFT_OUT)));
        let Some(first) = rows.iter().position(|&row| row == LEFT_OUT) else { return Ok(rows) };
        let sorted = |ids: &'_ Ids, others: &Ids| {
            let lone = ids.sorted().into_iter().map(|at| ids.name(at)).filter(|id| others.find(id).is_none());
            Vec::from_iter(lone.map(str::to_owned))
        };
        let (strangers, unused) = (sorted(ids, self.ids), sorted(self.ids, ids));
        let side = |lone: &[String], here: &str, there: &str| {
            let listed = if lone.is_empty() { String::new() } else { format!(" ({})", some_ids(lone)) };
            format!("{here} has {}{listed} that {there} lacks", count(lone.len(), "id"))
        };
        let counts =
            [side(&strangers, &file.name, &self.file), side(&unused, &self.file, &file.name)].join(", and ");
        let near_miss = self.near_miss(&strangers);
        if self.unmatched == Policy::Drop && strangers.len() < ids.count() {
            notes.push(format!("{counts}. The former were dropped."));
            notes.extend(near_miss.map(|near_miss| format!("{near_miss}.")));
            return Ok(rows);
        }
        let hint = near_miss.unwrap_or_else(|| {
            format!(
                "add them to {}, or leave them out with `unmatched: drop` under `data`{remedy}",
                self.file
            )
        });
        let cause = format!("the id {} is not in {}\n  {counts}", quoted(ids.name(first)), self.file);
        Err(file.error_at(ids.line(first), cause).hint(hint))
    }

    /// Explains an id that would match but for its spelling.
    fn near_miss(&self, strangers: &[String]) -> Option<String> {
        let loosely = |id: &str| match id.parse::<f64>() {
            Ok(number) if number.abs() < 1e15 => number.to_string(),
            _ => String::from_iter(id.chars().filter(|c| c.is_alphanumeric())).to_lowercase(),
        };
        let known: HashMap<String, &str> = self.ids.names().map(|id| (loosely(id), id)).collect();
        let (written, meant) = strangers.iter().find_map(|id| Some((id, *known.get(&loosely(id))?)))?;
        let reason = if written.trim_start_matches('0') == meant.trim_start_matches('0') {
            "leading zeros may have been lost"
        } else if written.to_lowercase() == meant.to_lowercase() {
            "letter case differs"
        } else {
            "they must be spelled alike"
        };
        Some(format!(
            "{} has {}, not {}: ids are text, and {reason}",
            self.file,
            quoted(meant),
            quoted(written)
        ))
    }
}

/// A few ids for a message or a note.
pub fn some_ids<S: AsRef<str>>(ids: impl IntoIterator<Item = S>) -> String {
    let shown = ids.into_iter().enumerate();
    examples(
        shown.map(|(i, id)| if i < MOST_EXAMPLES { quoted(id.as_ref()) } else { String::new() }),
        MOST_EXAMPLES,
    )
}
