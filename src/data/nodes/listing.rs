//! The nodes that a file lists, and those that it listed before its filters.

use crate::data::file::File;
use crate::data::ids::Ids;
use crate::data::join::{PanelLink, Policies, Roster};
use crate::data::steps::Removed;

pub struct Listing {
    pub file: File,
    pub ids: Ids,
    filtered: Ids,
    /// Where each node came among the file's nodes, kept or not.
    positions: Vec<usize>,
    /// The number of those.
    total: usize,
}

impl Listing {
    pub fn in_order(file: File, ids: Ids) -> Self {
        Self {
            file,
            filtered: Ids::default(),
            positions: (0..ids.count()).collect(),
            total: ids.count(),
            ids,
        }
    }

    /// Other files may name these ids, and what they say of them is left out.
    pub fn filter_out<'a>(&mut self, ids: impl Iterator<Item = &'a str>) {
        for id in ids {
            self.filtered.add(id, 1);
        }
    }

    /// An id comes where the first of its rows does.
    pub fn new(file: File, ids: Ids, removed: &[Removed]) -> Self {
        if removed.is_empty() {
            return Self::in_order(file, ids);
        }
        let mut first_lines = Vec::from_iter((0..ids.count()).map(|node| ids.line(node)));
        let mut filtered = Ids::default();
        let mut filtered_lines = Vec::new();
        let mut lines_without_id = Vec::new();

        for Removed { line, id } in removed {
            let first = match ids.find(id) {
                Some(node) => &mut first_lines[node as usize],
                None if id.is_empty() => {
                    lines_without_id.push(*line);
                    continue;
                }
                None => {
                    let position = filtered.add(id, *line) as usize;
                    filtered_lines.resize(filtered.count(), *line);
                    &mut filtered_lines[position]
                }
            };
            *first = (*first).min(*line);
        }

        let other_lines = [filtered_lines, lines_without_id].concat();
        let positions = ranks(&first_lines, &other_lines);
        Self { file, total: ids.count() + other_lines.len(), ids, filtered, positions }
    }

    /// For a file without ids, whose rows are numbered before any is removed.
    pub fn numbered(file: File, lines: &[usize], removed: &[Removed]) -> Self {
        let removed_lines = Vec::from_iter(removed.iter().map(|row| row.line));
        let numbered = |positions: &[usize], lines: &[usize]| {
            let mut ids = Ids::default();
            for (position, &line) in positions.iter().zip(lines) {
                ids.add(&(position + 1).to_string(), line);
            }
            ids
        };

        let positions = ranks(lines, &removed_lines);
        Self {
            file,
            ids: numbered(&positions, lines),
            filtered: numbered(&ranks(&removed_lines, lines), &removed_lines),
            positions,
            total: lines.len() + removed.len(),
        }
    }

    /// For a panel whose ids are taken to be real, and whose study does not say `by_row`.
    pub fn link(&self) -> PanelLink<'_> {
        let Self { file, ids, positions, total, .. } = self;
        PanelLink { file, ids, positions, listed: *total, is_numbered: false, by_row: None }
    }

    pub fn roster(&self, policies: Policies) -> Roster {
        let roster = Roster::new(&self.file, &self.ids, policies);
        roster.with_filtered(self.filtered.clone()).with_file_rows(&self.positions, self.total)
    }
}

/// The position of each of `lines` among those and `others`.
fn ranks(lines: &[usize], others: &[usize]) -> Vec<usize> {
    let mut all = Vec::from_iter(lines.iter().chain(others).copied().zip(0..));
    // They are mostly two rising runs, which a stable sort merges.
    all.sort();

    let mut ranks = vec![0; lines.len()];
    for (rank, (_, index)) in all.into_iter().enumerate().filter(|(_, (_, index))| *index < lines.len()) {
        ranks[index] = rank;
    }
    ranks
}
