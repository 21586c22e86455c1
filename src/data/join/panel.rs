//! Finding the node of each of a panel's ids.

use super::causes;
use super::link::NodeTable;
use super::roster::Roster;
use super::unmatched::Unmatched;
use crate::data::file::File;
use crate::data::ids::Ids;
use crate::error::Result;

impl Roster {
    /// The row of each of a panel's ids.
    pub fn match_panel(
        &self,
        file: &File,
        ids: &Ids,
        table: Option<NodeTable<'_>>,
        notes: &mut Vec<String>,
        warnings: &mut Vec<String>,
    ) -> Result<Vec<u32>> {
        let rows = Vec::from_iter(ids.names().map(|id| self.row_of(id)));
        if let Some(rows) = rows.iter().copied().collect() {
            return Ok(rows);
        }

        let unmatched = Unmatched { file, ids, rows: &rows, edges: &[] };
        unmatched.settle(self, &causes::of_panel(&unmatched, self, table), notes, warnings)
    }
}
