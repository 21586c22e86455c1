//! The nodes of a dataset: which there are, which are left out, and their order.

use std::collections::HashSet;
use std::sync::Arc;

use super::link::Labels;
use crate::data::file::File;
use crate::data::ids::{Ids, row_number, small_number, some_ids};
use crate::data::spelling::{Policy, UnmatchedPolicy};
use crate::error::{Error, Result};
use crate::text::count;

/// In place of a position, for a node that is left out.
pub const LEFT_OUT: u32 = u32::MAX;

/// The settings `missing` and `unmatched`.
#[derive(Debug, Clone, Copy)]
pub struct Policies {
    pub missing: Policy,
    pub unmatched: UnmatchedPolicy,
}

/// The ids of the file that says which nodes there are. Their positions are called rows.
pub struct Roster {
    pub(super) ids: Ids,
    pub(super) file: String,
    pub(super) policies: Policies,
    dropped: Vec<bool>,
    /// The ids that a `filter` removed.
    filtered: Ids,
    /// For each row of the file before its steps, the row that it is now.
    file_rows: Vec<u32>,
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
    pub fn new(file: &File, ids: &Ids, policies: Policies) -> Self {
        Self {
            ids: ids.clone(),
            file: file.name.clone(),
            policies,
            dropped: vec![false; ids.count()],
            filtered: Ids::default(),
            file_rows: (0..ids.count() as u32).collect(),
        }
    }

    /// Leaves out the rows that lack a value.
    pub fn without(self, dropped: &[bool]) -> Self {
        Self { dropped: dropped.to_vec(), ..self }
    }

    /// Other files may name these ids, which a `filter` removed. Their edges and values go with them.
    pub fn with_filtered(self, filtered: Ids) -> Self {
        Self { filtered, ..self }
    }

    /// `by_row` counts the `total` rows of the file before its steps. `origins` says which of those
    /// each row is.
    pub fn with_file_rows(self, origins: &[usize], total: usize) -> Self {
        let mut file_rows = vec![LEFT_OUT; total];
        for (row, &origin) in (0..).zip(origins) {
            file_rows[origin] = row;
        }
        Self { file_rows, ..self }
    }

    /// With the rows counted as they are after the steps.
    pub(super) fn after_steps(&self) -> Self {
        Self {
            ids: self.ids.clone(),
            file: self.file.clone(),
            policies: self.policies,
            dropped: self.dropped.clone(),
            filtered: Ids::default(),
            file_rows: (0..self.ids.count() as u32).collect(),
        }
    }

    pub fn ids(&self) -> &Ids {
        &self.ids
    }

    /// For each row of the file before its steps, the row that it is now, or `LEFT_OUT`.
    pub fn file_rows(&self) -> &[u32] {
        &self.file_rows
    }

    /// The names of the attributes that hold the most ids of nodes, if that is most of them.
    pub fn matching_attributes<'a>(&self, labels: &'a [Labels]) -> Vec<&'a str> {
        let counts = Vec::from_iter(
            labels.iter().map(|labels| self.matches(labels.values.iter().map(String::as_str))),
        );
        let most = counts.iter().copied().max().unwrap_or(0);
        let is_best = |&(labels, matches): &(&Labels, usize)| {
            matches == most && 2 * matches > labels.values.len().min(self.ids.count())
        };
        labels.iter().zip(counts).filter(is_best).map(|(labels, _)| labels.name.as_str()).collect()
    }

    /// The number of nodes that `ids` names.
    pub(super) fn matches<'a>(&self, ids: impl Iterator<Item = &'a str>) -> usize {
        ids.filter_map(|id| self.ids.find(id)).collect::<HashSet<u32>>().len()
    }

    pub(super) fn file_row_count(&self) -> usize {
        self.file_rows.len()
    }

    /// `None` for an id that is unknown, and `LEFT_OUT` for one that a `filter` removed.
    pub fn row_of(&self, id: &str) -> Option<u32> {
        self.ids.find(id).or_else(|| self.filtered.find(id).map(|_| LEFT_OUT))
    }

    /// The row that `id` stands for if it counts the file's rows from `first`.
    pub(super) fn row_counted(&self, id: &str, first: usize) -> Option<u32> {
        self.file_rows.get(row_number(id)?.checked_sub(first)?).copied()
    }

    /// Refuses the nodes that `file` has no `what` for, or under `missing: drop` leaves them out.
    /// `present` holds the rows that it does have them for.
    pub fn require_for_all(
        &mut self,
        file: &File,
        what: &str,
        present: impl Iterator<Item = u32>,
    ) -> Result<()> {
        let mut is_absent = vec![true; self.ids.count()];
        for row in present.filter(|&row| row != LEFT_OUT) {
            is_absent[row as usize] = false;
        }
        let absent = Vec::from_iter((0..is_absent.len()).filter(|&row| is_absent[row]));

        if self.policies.missing == Policy::Refuse && !absent.is_empty() {
            let nodes = count(absent.len(), "node");
            let cause = format!("there are no {what} for {nodes} of {}: {}", self.file, self.some(&absent));
            return Err(file
                .error(cause)
                .hint("add them, or leave those nodes out with `missing: drop` under `data`"));
        }
        for row in absent {
            self.dropped[row] = true;
        }
        Ok(())
    }

    pub fn into_order(self, notes: &mut Vec<String>) -> Result<Order> {
        let (gone, rows): (Vec<usize>, Vec<usize>) =
            self.ids.sorted().into_iter().partition(|&row| self.dropped[row]);
        if rows.is_empty() {
            let cause = if gone.is_empty() { "has no nodes" } else { "has no node with every value needed" };
            return Err(Error::input(format!("{} {cause}", self.file)).about("missing"));
        }
        if !gone.is_empty() {
            notes.push(format!(
                "Dropped for missing values: {} ({}).",
                count(gone.len(), "node"),
                self.some(&gone)
            ));
        }

        let names = rows.iter().map(|&row| self.ids.name(row));
        let is_numbered = names.clone().zip(1..).all(|(name, number)| small_number(name) == Some(number));
        let ids = (!is_numbered).then(|| Arc::new(names.map(str::to_owned).collect()));

        let mut node_of_row = vec![LEFT_OUT; self.ids.count()];
        for (node, &row) in (0..).zip(&rows) {
            node_of_row[row] = node;
        }
        Ok(Order { ids, rows, node_of_row })
    }

    fn some(&self, rows: &[usize]) -> String {
        some_ids(rows.iter().map(|&row| self.ids.name(row)))
    }
}
