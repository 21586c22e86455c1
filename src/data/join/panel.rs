//! Finding the node of each of a panel's ids: by id, or by row.

use super::causes;
use super::link::NodeTable;
use super::roster::Roster;
use super::unmatched::Unmatched;
use crate::data::file::File;
use crate::data::ids::Ids;
use crate::data::remarks::Remarks;
use crate::error::{Error, Result};
use crate::text::count;

/// A panel's side of a join.
pub struct PanelLink<'a> {
    pub file: &'a File,
    pub ids: &'a Ids,
    /// Where each id comes among the nodes that the file lists, before its steps.
    pub positions: &'a [usize],
    /// The number of those nodes.
    pub listed: usize,
    /// Its ids only count its nodes, as a matrix's do.
    pub is_numbered: bool,
    pub by_row: Option<bool>,
}

impl Roster {
    /// The row of each of a panel's ids.
    pub fn match_panel(
        &self,
        link: &PanelLink<'_>,
        table: Option<NodeTable<'_>>,
        remarks: &mut Remarks,
    ) -> Result<Vec<u32>> {
        let name = &link.file.name;
        if link.by_row == Some(true) {
            remarks.note(format!("The nodes of {name} are the rows of {}, in order.", self.file));
            return self.rows_in_order(link).ok_or_else(|| self.miscounted(link));
        }

        let may_count_rows = link.is_numbered && link.by_row.is_none();
        let in_order = may_count_rows.then(|| self.rows_in_order(link)).flatten();
        let by_row = || {
            format!(
                "{name} has a node for each row of {}: if they are in the same order, set `by_row: true` under `panel`",
                self.file
            )
        };

        let rows = Vec::from_iter(link.ids.names().map(|id| self.row_of(id)));
        if let Some(rows) = rows.iter().copied().collect::<Option<Vec<u32>>>() {
            if in_order.is_some_and(|in_order| in_order != rows) {
                remarks.warn(format!(
                    "The numbers of the panel's nodes were taken for ids, but {}. If they are ids, set `by_row: false`.",
                    by_row()
                ));
            }
            return Ok(rows);
        }

        let unmatched = Unmatched { file: link.file, ids: link.ids, rows: &rows, edges: &[] };
        let mut causes = Vec::from_iter(in_order.map(|_| by_row()));
        causes.extend(causes::of_panel(&unmatched, self, table));
        unmatched.settle(self, &causes, &mut remarks.notes, &mut remarks.warnings)
    }

    /// `None` unless the panel has as many nodes as the table, before its steps or after them.
    fn rows_in_order(&self, link: &PanelLink<'_>) -> Option<Vec<u32>> {
        let positions = link.positions.iter();
        if link.listed == self.file_row_count() {
            return Some(positions.map(|&position| self.file_rows()[position]).collect());
        }
        (link.listed == self.ids.count()).then(|| positions.map(|&position| position as u32).collect())
    }

    fn miscounted(&self, link: &PanelLink<'_>) -> Error {
        let problem = format!(
            "needs a node for each row, but {} has {}, and {} has {}",
            link.file.name,
            count(link.listed, "node"),
            self.file,
            count(self.file_row_count(), "row")
        );
        Error::setting("by_row", problem).about("panel")
    }
}
