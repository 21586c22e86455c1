//! Joining files by id.

use std::collections::HashMap;
use std::sync::Arc;

use super::file::{File, quoted};
use super::ids::{Ids, small_number};
use super::panel;
use super::settings::{Policy, Source};
use crate::error::{Error, Result};
use crate::text::{count, examples};

/// In place of a position, for a node that is left out.
pub const LEFT_OUT: u32 = u32::MAX;
const MOST_EXAMPLES: usize = 5;

/// The ids of the file that says which nodes there are. Their positions are called rows.
pub struct Roster {
    ids: Ids,
    file: String,
    dropped: Vec<bool>,
    missing: Policy,
    unmatched: Policy,
}

/// The nodes that are kept, in the order of their ids.
pub struct Order {
    /// `None` if they are just 1 to n.
    pub ids: Option<Arc<Vec<String>>>,
    pub rows: Vec<usize>,
    node_of_row: Vec<u32>,
}

impl Order {
    pub fn nodes(&self, rows: &[u32]) -> Vec<u32> {
        rows.iter().map(|&row| self.node_of_row.get(row as usize).copied().unwrap_or(LEFT_OUT)).collect()
    }
}

impl Roster {
    pub fn new(file: &File, ids: &Ids, source: &Source) -> Self {
        let Source { missing, unmatched, .. } = *source;
        Self {
            ids: ids.clone(),
            file: file.name.clone(),
            dropped: vec![false; ids.count()],
            missing,
            unmatched,
        }
    }

    pub fn without(self, dropped: &[bool]) -> Self {
        Self { dropped: dropped.to_vec(), ..self }
    }

    pub fn ids(&self) -> &Ids {
        &self.ids
    }

    pub fn into_order(self, notes: &mut Vec<String>) -> Result<Order> {
        let (gone, rows): (Vec<usize>, Vec<usize>) =
            self.ids.sorted().into_iter().partition(|&row| self.dropped[row]);
        if rows.is_empty() {
            let cause = if gone.is_empty() { "has no nodes" } else { "has no node with every value needed" };
            return Err(Error::input(format!("{} {cause}", self.file)).about("missing"));
        }
        if !gone.is_empty() {
            let (dropped, names) = (count(gone.len(), "node"), self.some(&gone));
            notes.push(format!("Dropped for missing values: {dropped} ({names})."));
        }
        let names = rows.iter().map(|&row| self.ids.name(row));
        let numbered = names.clone().zip(1..).all(|(name, number)| small_number(name) == Some(number));
        let ids = (!numbered).then(|| Arc::new(names.map(str::to_owned).collect()));
        let mut node_of_row = vec![LEFT_OUT; self.ids.count()];
        rows.iter().zip(0..).for_each(|(&row, node)| node_of_row[row] = node);
        Ok(Order { ids, rows, node_of_row })
    }

    fn some(&self, rows: &[usize]) -> String {
        some_ids(rows.iter().map(|&row| self.ids.name(row)))
    }

    /// The row of each of the panel's ids. Drops the nodes that have no value in any period.
    pub fn match_panel(&mut self, panel: &panel::Values, notes: &mut Vec<String>) -> Result<Vec<u32>> {
        let rows = self.rows_of(&panel.file, &panel.ids, "", notes)?;
        let mut observed = vec![!panel.is_needed(); self.ids.count()];
        for (node, &row) in rows.iter().enumerate().filter(|&(_, &row)| row != LEFT_OUT) {
            observed[row as usize] = panel.observes(node);
        }
        let absent = Vec::from_iter((0..observed.len()).filter(|&row| !observed[row]));
        if self.missing == Policy::Refuse && !absent.is_empty() {
            let (nodes, names) = (count(absent.len(), "node"), self.some(&absent));
            let error =
                panel.file.error(format!("there are no values for {nodes} of {}: {names}", self.file));
            return Err(error.hint("add them, or leave those nodes out with `missing: drop` under `data`"));
        }
        absent.into_iter().for_each(|row| self.dropped[row] = true);
        Ok(rows)
    }

    /// The row of each of the network's ids.
    pub fn match_network(
        &self,
        file: &File,
        ids: &Ids,
        by_row: bool,
        notes: &mut Vec<String>,
    ) -> Result<Vec<u32>> {
        let rows = self.ids.count();
        if !by_row {
            let numbered =
                ids.names().all(|id| small_number(id).is_some_and(|number| (1..=rows).contains(&number)));
            let remedy =
                if numbered { "; if the file counts the table's rows, set `by_row: true`" } else { "" };
            return self.rows_of(file, ids, remedy, notes);
        }
        notes.push(format!("The nodes of {} are row numbers of {}.", file.name, self.file));
        let row = |(position, id): (usize, &str)| match id.parse::<u32>() {
            Ok(row) if (1..=rows).contains(&(row as usize)) => Ok(row - 1),
            _ => {
                let cause = format!("{} is not a row of {}, from 1 to {rows}", quoted(id), self.file);
                Err(file.error_at(ids.line(position), cause))
            }
        };
        ids.names().enumerate().map(row).collect()
    }

    fn rows_of(&self, file: &File, ids: &Ids, remedy: &str, notes: &mut Vec<String>) -> Result<Vec<u32>> {
        let rows = Vec::from_iter(ids.names().map(|id| self.ids.find(id).unwrap_or(LEFT_OUT)));
        let Some(first) = rows.iter().position(|&row| row == LEFT_OUT) else { return Ok(rows) };
        let (strangers, unused) = (only_in(ids, &self.ids), only_in(&self.ids, ids));
        let side = |lone: &[&str], here: &str, there: &str| {
            let listed = if lone.is_empty() { String::new() } else { format!(" ({})", some_ids(lone)) };
            format!("{here} has {}{listed} that {there} lacks", count(lone.len(), "id"))
        };
        let counts = format!(
            "{}, and {}",
            side(&strangers, &file.name, &self.file),
            side(&unused, &self.file, &file.name)
        );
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
    fn near_miss(&self, strangers: &[&str]) -> Option<String> {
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

fn only_in<'a>(ids: &'a Ids, others: &Ids) -> Vec<&'a str> {
    ids.sorted()
        .into_iter()
        .map(|position| ids.name(position))
        .filter(|id| others.find(id).is_none())
        .collect()
}

/// A few ids for a message or a note.
pub fn some_ids<S: AsRef<str>>(ids: impl IntoIterator<Item = S>) -> String {
    let shown = ids.into_iter().enumerate();
    examples(
        shown.map(|(i, id)| if i < MOST_EXAMPLES { quoted(id.as_ref()) } else { String::new() }),
        MOST_EXAMPLES,
    )
}
