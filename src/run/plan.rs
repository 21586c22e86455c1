//! The work that the store does not hold yet.

use std::fmt;
use std::ops::Range;

use indexmap::IndexMap;

use super::runner::Runner;
use super::schedule::{self, Shard, Task};
use crate::error::Result;
use crate::study::Study;
use crate::text::{count, grouped};

#[derive(Default)]
pub struct Plan {
    pub tasks: Vec<Task>,
    /// Fits wanted, whether stored or not.
    pub wanted: usize,
    /// Fits to compute, counted by the reason for them.
    reasons: IndexMap<&'static str, usize>,
}

impl Plan {
    /// Looks through the store, removing damaged batches.
    pub fn new(runner: &Runner, shard: Option<Shard>) -> Result<Self> {
        let stored = runner.store.entry_names();
        let mut plan = Self::default();

        for (cell, wanted) in wanted_replicates(&runner.study, shard).into_iter().enumerate() {
            let entries = &runner.entries[cell];
            plan.wanted += wanted.len() * entries.len();

            let mut gaps_by_model = Vec::new();
            for entry in entries {
                let missing = entry.missing(wanted.clone(), &stored)?;
                let fits: usize = missing.gaps.iter().map(Range::len).sum();
                if fits > 0 {
                    *plan.reasons.entry(missing.reason).or_default() += fits;
                }
                gaps_by_model.push(missing.gaps);
            }
            plan.tasks.extend(schedule::tasks(cell, &gaps_by_model));
        }
        Ok(plan)
    }

    pub fn missing(&self) -> usize {
        self.reasons.values().sum()
    }

    /// Which of `count` shards have a part in this plan of a whole study.
    pub fn shards_with_work(&self, study: &Study, count: usize) -> Vec<usize> {
        let has_work = |&index: &usize| {
            let parts = wanted_replicates(study, Some(Shard { index, count }));
            self.tasks.iter().any(|task| overlap(&parts[task.cell], &task.replicates))
        };
        (1..=count).filter(has_work).collect()
    }
}

/// For each cell, all its replicates or a shard's share of them.
fn wanted_replicates(study: &Study, shard: Option<Shard>) -> Vec<Range<usize>> {
    let mut parts = Vec::new();
    let mut before = 0;
    for cell in &study.cells {
        parts.push(shard.map_or(0..cell.replicates, |shard| shard.part(before, cell.replicates)));
        before += cell.replicates;
    }
    parts
}

fn overlap(a: &Range<usize>, b: &Range<usize>) -> bool {
    a.start.max(b.start) < a.end.min(b.end)
}

/// `400 fits: 300 stored, 100 to compute (the settings changed)`.
impl fmt::Display for Plan {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let fits = count(self.wanted, "fit");
        let reasons: Vec<String> = match self.reasons.len() {
            0 => return write!(f, "{fits}: all stored, 0 to compute"),
            1 => self.reasons.keys().map(ToString::to_string).collect(),
            _ => self.reasons.iter().map(|(reason, fits)| format!("{fits}: {reason}")).collect(),
        };

        let stored = grouped(self.wanted - self.missing());
        let missing = grouped(self.missing());
        write!(f, "{fits}: {stored} stored, {missing} to compute ({})", reasons.join("; "))
    }
}
