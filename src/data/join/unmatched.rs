//! Ids of a network or a panel that are not nodes: refused with their likely cause, or dropped.

use super::roster::{LEFT_OUT, Roster};
use crate::data::file::{File, quoted};
use crate::data::ids::{Ids, some_ids};
use crate::data::spelling::UnmatchedPolicy;
use crate::error::Result;
use crate::text::count;

/// Dropping more than this share of a file gets a warning.
const LARGE_SHARE: f64 = 0.2;
const IF_NO_NODES: &str = "If these ids are known not to be nodes, set `unmatched: expected` under `data`";

/// A file's ids, some of which are not nodes.
pub struct Unmatched<'a> {
    pub file: &'a File,
    pub ids: &'a Ids,
    /// For each id, its row if it has one.
    pub rows: &'a [Option<u32>],
    /// Of a network, as positions among `ids`.
    pub edges: &'a [(u32, u32)],
}

impl Unmatched<'_> {
    /// The ids that are not nodes, in order.
    pub fn strangers(&self) -> Vec<&str> {
        let positions = self.ids.sorted().into_iter().filter(|&position| self.rows[position].is_none());
        positions.map(|position| self.ids.name(position)).collect()
    }

    /// The nodes that the file does not name, in order.
    pub fn unnamed<'r>(&self, roster: &'r Roster) -> Vec<&'r str> {
        let mut is_named = vec![false; roster.ids.count()];
        for &row in self.rows.iter().flatten().filter(|&&row| row != LEFT_OUT) {
            is_named[row as usize] = true;
        }
        roster
            .ids
            .sorted()
            .into_iter()
            .filter(|&row| !is_named[row])
            .map(|row| roster.ids.name(row))
            .collect()
    }

    /// The rows of the ids, if the study lets the others be dropped. Each of `causes` explains them
    /// and says what to do.
    pub fn settle(
        &self,
        roster: &Roster,
        causes: &[String],
        notes: &mut Vec<String>,
        warnings: &mut Vec<String>,
    ) -> Result<Vec<u32>> {
        let strangers = self.strangers();
        let counts = format!(
            "{}, and {}",
            one_side(&strangers, &self.file.name, &roster.file),
            one_side(&self.unnamed(roster), &roster.file, &self.file.name)
        );
        let matches_none = strangers.len() == self.ids.count();

        if roster.policies.unmatched == UnmatchedPolicy::Refuse || matches_none {
            let first = self.rows.iter().position(Option::is_none).unwrap_or_default();
            let cause =
                format!("the id {} is not in {}\n  {counts}", quoted(self.ids.name(first)), roster.file);
            let hint = match (causes, matches_none) {
                ([], true) => {
                    format!("no id matches: check that `id` names the right column of {}", roster.file)
                }
                ([], false) => {
                    format!(
                        "add them to {}, or leave them out with `unmatched: drop` under `data`",
                        roster.file
                    )
                }
                _ => causes.join(".\n  Or else, "),
            };
            return Err(self.file.error_at(self.ids.line(first), cause).hint(hint));
        }

        notes.push(format!("{counts}. The former were dropped."));
        if roster.policies.unmatched == UnmatchedPolicy::Drop {
            warnings.extend(self.doubt(strangers.len(), causes));
        }
        Ok(self.rows.iter().map(|row| row.unwrap_or(LEFT_OUT)).collect())
    }

    /// A warning, if the ids that were dropped look like nodes or take much of the file with them.
    fn doubt(&self, strangers: usize, causes: &[String]) -> Option<String> {
        let dropped = format!("`unmatched: drop` left out {} of {}", count(strangers, "id"), self.file.name);
        if !causes.is_empty() {
            return Some(format!("{dropped}, but {}. {IF_NO_NODES}.", causes.join(". Or else, ")));
        }

        let share = self.share_lost();
        (share >= LARGE_SHARE).then(|| {
            format!(
                "{dropped}, and with them {:.0}% of that file. Check that both files use the same ids. {IF_NO_NODES}.",
                100.0 * share
            )
        })
    }

    /// Of a network's edges, or else of the ids.
    fn share_lost(&self) -> f64 {
        if self.edges.is_empty() {
            return self.rows.iter().filter(|row| row.is_none()).count() as f64 / self.rows.len() as f64;
        }
        let is_lost = |&&(from, to): &&(u32, u32)| {
            self.rows[from as usize].is_none() || self.rows[to as usize].is_none()
        };
        self.edges.iter().filter(is_lost).count() as f64 / self.edges.len() as f64
    }
}

fn one_side(lone: &[&str], here: &str, there: &str) -> String {
    let listed = if lone.is_empty() { String::new() } else { format!(" ({})", some_ids(lone)) };
    format!("{here} has {}{listed} that {there} lacks", count(lone.len(), "id"))
}
