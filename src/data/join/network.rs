//! Finding the node of each of a network's ids: by id, by another column, or by row.

use super::causes;
use super::link::{ByRow, KeyColumn, Link, NodeTable, Numbering, shifted};
use super::roster::Roster;
use super::unmatched::Unmatched;
use crate::data::file::quoted;
use crate::data::ids::row_number;
use crate::data::names::same_name;
use crate::error::{Error, Result};
use crate::text::count;

impl Roster {
    /// The row of each of a network's ids.
    pub fn match_network(
        &self,
        link: &Link<'_>,
        table: Option<NodeTable<'_>>,
        notes: &mut Vec<String>,
        warnings: &mut Vec<String>,
    ) -> Result<Vec<u32>> {
        if ByRow::counts_rows(link.by_row) {
            return self.match_by_row(link, notes, warnings);
        }

        let key = match table {
            Some(table) => self.key_column(link, table, notes, warnings)?,
            None => None,
        };
        let find = |id: &str| key.as_ref().map_or_else(|| self.row_of(id), |key| key.row(id));
        let rows: Vec<Option<u32>> = match link.shift {
            None => link.ids.names().map(find).collect(),
            Some(shift) => {
                notes.push(format!("The ids of {} were shifted by {shift}.", link.file.name));
                link.ids.names().map(|id| find(&shifted(id, shift.into())?)).collect()
            }
        };

        let Some(rows) = rows.iter().copied().collect::<Option<Vec<u32>>>() else {
            let unmatched = Unmatched { file: link.file, ids: link.ids, rows: &rows, edges: link.edges };
            return unmatched.settle(
                self,
                &causes::of_network(&unmatched, link, self, table),
                notes,
                warnings,
            );
        };
        let id_name = table.map_or("id", NodeTable::id_name);
        let is_keyed_by_id = link.declared_key.is_some_and(|name| same_name(name, id_name));
        let is_settled = link.by_row.is_some() || link.key.is_some() || link.shift.is_some();
        if !is_settled && !is_keyed_by_id && key.is_none() {
            self.doubt_ids(link, &rows, notes, warnings);
        }
        Ok(rows)
    }

    /// The column that the study or the file names for the join, unless that is the column of ids.
    fn key_column(
        &self,
        link: &Link<'_>,
        table: NodeTable<'_>,
        notes: &mut Vec<String>,
        warnings: &mut Vec<String>,
    ) -> Result<Option<KeyColumn>> {
        let file = &link.file.name;
        let id_name = table.id_name();
        let Some(wanted) = link.key.or(link.declared_key).filter(|&name| name != id_name) else {
            return Ok(None);
        };
        let Some((name, column)) = table.find(wanted) else {
            if link.key.is_none() || same_name(wanted, id_name) {
                return Ok(None);
            }
            let error = Error::setting("key", format!("names no column of {}", self.file));
            return Err(error.suggest(wanted, table.columns.names().chain([id_name])));
        };

        let key = KeyColumn::new(column);
        if link.key.is_some() && key.is_none() {
            return Err(Error::setting("key", format!("names `{name}`, whose values repeat or are missing")));
        }
        if link.key.is_none() {
            let by_id: Option<Vec<u32>> = link.ids.names().map(|id| self.row_of(id)).collect();
            let by_key = key.as_ref().and_then(|key| key.rows(link.ids));
            let declared = format!("The header of {file} says that its ids are the column {}", quoted(name));
            if by_key.is_none() && by_id.is_some() {
                warnings.push(format!(
                    "{declared}, but that column of {} does not have each of them once. The files were joined by id. \
                     If that is right, set `key: {id_name}` under `network`.",
                    self.file
                ));
                return Ok(None);
            }
            if by_id.is_some() && by_id != by_key {
                warnings.push(format!(
                    "{declared}, so the files were joined by it, though the ids of {} would match too, in another \
                     way. Set `key: {name}` under `network`, or `key: {id_name}` if the header is wrong.",
                    self.file
                ));
            }
        }

        if key.is_some() {
            notes.push(format!("The ids of {file} are the column {} of {}.", quoted(name), self.file));
        }
        Ok(key)
    }

    /// Remarks on numbers that were joined as ids and could as well count the rows.
    fn doubt_ids(&self, link: &Link<'_>, rows: &[u32], notes: &mut Vec<String>, warnings: &mut Vec<String>) {
        let remarks = match link.numbering {
            Numbering::Ids | Numbering::Labelled { .. } => return,
            _ if link.declared_key.is_some() => notes,
            Numbering::Positions { .. } | Numbering::Unknown => warnings,
        };
        let file = &link.file.name;
        let settle = "If they are ids, set `by_row: false`.";

        let first = first_number(link);
        let counted: Option<Vec<u32>> = link.ids.names().map(|id| self.row_counted(id, first)).collect();
        if counted.is_some_and(|counted| counted != rows) {
            remarks.push(format!(
                "The numbers in {file} were taken for ids, but they may count the rows of {}, which are in another \
                 order. If they count rows, as spdep's and most matrices do, set `by_row: true`. {settle}",
                self.file
            ));
        } else if let Some(mismatch) = self.size_mismatch(link) {
            remarks.push(format!("{mismatch} {settle}"));
        }
    }

    fn size_mismatch(&self, link: &Link<'_>) -> Option<String> {
        let Numbering::Positions { nodes } = link.numbering else { return None };
        (nodes != self.file_row_count()).then(|| {
            format!(
                "{} numbers {}, and {} has {}, so its numbers may count the rows of another table.",
                link.file.name,
                count(nodes, "node"),
                self.file,
                count(self.file_row_count(), "row")
            )
        })
    }

    fn match_by_row(
        &self,
        link: &Link<'_>,
        notes: &mut Vec<String>,
        warnings: &mut Vec<String>,
    ) -> Result<Vec<u32>> {
        let file = &link.file.name;
        let first = match link.by_row {
            Some(ByRow::From(first)) => first,
            _ => first_number(link),
        };
        // A file that numbers just as many nodes as a filter kept was made from those.
        if let Numbering::Positions { nodes } = link.numbering
            && nodes == self.ids.count()
            && nodes != self.file_row_count()
        {
            notes.push(format!("{file} numbers the rows of {} that its steps keep.", self.file));
            return self.after_steps().match_by_row(link, notes, warnings);
        }

        let last = (self.file_row_count() + first).saturating_sub(1);
        let row = |(position, id): (usize, &str)| {
            self.row_counted(id, first).ok_or_else(|| {
                let cause = format!("{} is not a row of {}, from {first} to {last}", quoted(id), self.file);
                link.file.error_at(link.ids.line(position), cause)
            })
        };
        let rows = link.ids.names().enumerate().map(row).collect::<Result<Vec<u32>>>()?;

        let from = if first == 0 { ", from 0" } else { "" };
        notes.push(format!("The nodes of {file} are row numbers of {}{from}.", self.file));
        let names_last = link.ids.names().any(|id| row_number(id) == Some(last));
        if let Some(mismatch) = self.size_mismatch(link) {
            warnings.push(format!("{mismatch} Give `table` the rows that it was made from."));
        } else if link.by_row == Some(ByRow::Yes) && first == 1 && !names_last {
            warnings.push(format!(
                "{file} has neither a node 0 nor a node {last}, so it may count rows from 0 or from 1. It was read \
                 from 1. Set `by_row: from_1` or `by_row: from_0`."
            ));
        }
        Ok(rows)
    }
}

/// Only a file that counts from 0 has a node 0.
fn first_number(link: &Link<'_>) -> usize {
    usize::from(!link.ids.names().any(|id| row_number(id) == Some(0)))
}
