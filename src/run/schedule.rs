//! Dividing replicates among shards and threads. Replicates are counted from 0 here.

use std::collections::VecDeque;
use std::ops::Range;
use std::str::FromStr;
use std::sync::Mutex;
use std::sync::atomic::{AtomicBool, Ordering};

use crate::system::parallel::lock;

/// Bounds the results that a thread holds in memory.
const MAX_BATCH: usize = 1_000;

/// The `index`-th of `count` equal parts of a study, counted from 1.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Shard {
    pub index: usize,
    pub count: usize,
}

impl Shard {
    /// This shard's run of a cell's replicates. Every shard gets its share of every cell, and the
    /// remainders are dealt round, starting where the `before` earlier replicates left off.
    pub fn part(self, before: usize, replicates: usize) -> Range<usize> {
        let turn = (self.index - 1 + self.count - before % self.count) % self.count;
        let share = replicates / self.count;
        let remainder = replicates % self.count;

        let start = |turn: usize| turn * share + turn.min(remainder);
        start(turn)..start(turn + 1)
    }
}

impl FromStr for Shard {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let number = |text: &str| text.parse::<u32>().ok().map(|number| number as usize);
        match text.split_once('/').and_then(|(index, count)| number(index).zip(number(count))) {
            Some((index, count)) if (1..=count).contains(&index) => Ok(Self { index, count }),
            _ => Err("write it as I/N with I from 1 to N, such as 2/8"),
        }
    }
}

/// Replicates of one cell that the same models still need.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Task {
    pub cell: usize,
    pub replicates: Range<usize>,
    pub models: Vec<usize>,
}

/// Merges each model's gaps, so that a dataset is drawn once for all the models that lack it.
pub fn tasks(cell: usize, gaps_by_model: &[Vec<Range<usize>>]) -> Vec<Task> {
    let mut bounds = Vec::from_iter(gaps_by_model.iter().flatten().flat_map(|gap| [gap.start, gap.end]));
    bounds.sort_unstable();
    bounds.dedup();

    let mut tasks = Vec::new();
    for pair in bounds.windows(2) {
        let replicates = pair[0]..pair[1];
        let lacks_them =
            |&model: &usize| gaps_by_model[model].iter().any(|gap| gap.contains(&replicates.start));
        let models = Vec::from_iter((0..gaps_by_model.len()).filter(lacks_them));
        if !models.is_empty() {
            tasks.push(Task { cell, replicates, models });
        }
    }
    tasks
}

/// Hands out ever smaller tasks, so that threads finish together without many tiny batches.
pub struct Queue {
    waiting: Mutex<Waiting>,
    threads: usize,
    stopped: AtomicBool,
}

struct Waiting {
    tasks: VecDeque<Task>,
    /// In all the tasks together.
    replicates: usize,
}

impl Queue {
    pub fn new(tasks: Vec<Task>, threads: usize) -> Self {
        let replicates = tasks.iter().map(|task| task.replicates.len()).sum();
        let waiting = Mutex::new(Waiting { tasks: tasks.into(), replicates });
        Self { waiting, threads, stopped: AtomicBool::new(false) }
    }

    pub fn next(&self) -> Option<Task> {
        if self.is_stopped() {
            return None;
        }
        let mut waiting = lock(&self.waiting);
        let mut task = waiting.tasks.pop_front()?;

        let shares = if self.threads == 1 { 1 } else { 3 * self.threads };
        let end = task.replicates.start + (waiting.replicates / shares).clamp(1, MAX_BATCH);
        if end < task.replicates.end {
            waiting.tasks.push_front(Task { replicates: end..task.replicates.end, ..task.clone() });
            task.replicates.end = end;
        }

        waiting.replicates -= task.replicates.len();
        Some(task)
    }

    pub fn stop(&self) {
        self.stopped.store(true, Ordering::Relaxed);
    }

    pub fn is_stopped(&self) -> bool {
        self.stopped.load(Ordering::Relaxed)
    }

    /// Without this, the other threads would work on for hours before a panic was told.
    pub fn stop_on_panic(&self) -> PanicGuard<'_> {
        PanicGuard(self)
    }
}

pub struct PanicGuard<'a>(&'a Queue);

impl Drop for PanicGuard<'_> {
    fn drop(&mut self) {
        if std::thread::panicking() {
            self.0.stop();
        }
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    proptest! {
        #![proptest_config(crate::testing::seeded(200))]
        #[test]
        fn shards_cover_every_replicate_once_and_evenly(cells in prop::collection::vec(1..30usize, 1..6), count in 1..12usize) {
            let (mut loads, mut before) = (vec![0; count], 0);
            for replicates in cells {
                let mut covered = Vec::new();
                for index in 1..=count {
                    let part = Shard { index, count }.part(before, replicates);
                    loads[index - 1] += part.len();
                    covered.extend(part);
                }
                covered.sort_unstable();
                prop_assert_eq!(covered, Vec::from_iter(0..replicates));
                before += replicates;
            }
            prop_assert!(loads.iter().max().unwrap() - loads.iter().min().unwrap() <= 1);
        }
    }

    #[test]
    fn models_share_the_datasets_they_both_lack() {
        let found = tasks(0, &[vec![0..2, 6..9], vec![1..2, 8..9]]);
        let found: Vec<_> = found.into_iter().map(|task| (task.replicates, task.models)).collect();
        assert_eq!(found, [(0..1, vec![0]), (1..2, vec![0, 1]), (6..8, vec![0]), (8..9, vec![0, 1])]);
    }
}
