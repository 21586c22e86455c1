//! Seeds, scheduling and the store.

mod batch;
mod entry;
mod replicate;
mod schedule;
pub mod slurm;
mod store;

use std::ops::Range;
use std::path::Path;
use std::time::{Duration, Instant};

use indexmap::IndexMap;

pub use entry::Entry;
pub use replicate::{draw_sample, replicate_key};
pub use schedule::Shard;
pub use store::Store;

use crate::data::Dataset;
use crate::error::{Error, Result};
use crate::models::{Fit, Record};
use crate::study::{Cell, Hashes, NamedModel, Study};
use crate::system::parallel::in_order;
use entry::Inputs;
use schedule::{Queue, Task};

/// Finished replicates are stored at least this often, which bounds what a crash can lose.
const STORE_EVERY: Duration = Duration::from_secs(1);

/// A study with its data and its place in the store.
pub struct Runner {
    pub study: Study,
    pub data: Dataset,
    /// The hash of each file that the study reads, by the name that the study gives it.
    pub inputs: Hashes,
    /// For each cell, an entry for each model.
    entries: Vec<Vec<Entry>>,
    store: Store,
}

/// The work that the store does not hold yet.
pub struct Plan {
    tasks: Vec<Task>,
    /// Fits wanted, whether stored or not.
    pub wanted: usize,
    /// Fits to compute, counted by the reason for them.
    pub reasons: IndexMap<&'static str, usize>,
}

impl Plan {
    pub fn missing(&self) -> usize {
        self.reasons.values().sum()
    }
}

impl Runner {
    pub fn new(study: Study, store: &Path) -> Result<Self> {
        // A file that cannot be read is left for the loader, which explains it better.
        let (before, data) = (study.hash_inputs(), study.load_data()?);
        let inputs = study.hash_inputs()?;
        let before = before.unwrap_or_default();
        if let Some((name, _)) = inputs.iter().find(|&(name, hash)| before.get(name) != Some(hash)) {
            let changed = Error::run("this file changed while it was being read").hint("run it again");
            return Err(changed.in_file(&study.folder().join(name)));
        }
        let store = Store::of_study(store, &study.path);
        let shared = Inputs::new(&inputs, &data);
        let cell_entries = |cell: &Cell| -> Vec<Entry> {
            cell.models.iter().map(|model| Entry::new(&store, &study, cell, model, &shared)).collect()
        };
        let entries = study.cells.iter().map(cell_entries).collect();
        Ok(Self { study, data, inputs, entries, store })
    }

    /// Looks through the store, removing damaged batches.
    pub fn plan(&self, shard: Option<Shard>) -> Result<Plan> {
        let mut plan = Plan { tasks: Vec::new(), wanted: 0, reasons: IndexMap::new() };
        let stored = self.store.entry_names();
        let mut before = 0;
        for (index, (cell, entries)) in self.study.cells.iter().zip(&self.entries).enumerate() {
            let wanted = shard.map_or(0..cell.replicates, |shard| shard.part(before, cell.replicates));
            before += cell.replicates;
            plan.wanted += wanted.len() * entries.len();
            let mut gaps = Vec::new();
            for entry in entries {
                let (missing, reason) = entry.missing(wanted.clone(), &stored)?;
                if !missing.is_empty() {
                    *plan.reasons.entry(reason).or_default() += missing.iter().map(Range::len).sum::<usize>();
                }
                gaps.push(missing);
            }
            plan.tasks.extend(schedule::tasks(index, &gaps));
        }
        Ok(plan)
    }

    /// Which of `count` shards have a part in the plan of the whole study.
    pub fn shards_with_work(&self, plan: &Plan, count: usize) -> Vec<usize> {
        let cells = &self.study.cells;
        let running = |sum: &mut usize, cell: &Cell| Some(std::mem::replace(sum, *sum + cell.replicates));
        let before: Vec<usize> = cells.iter().scan(0, running).collect();
        let has_part = |index, task: &Task| {
            let part = Shard { index, count }.part(before[task.cell], cells[task.cell].replicates);
            part.start.max(task.replicates.start) < part.end.min(task.replicates.end)
        };
        (1..=count).filter(|&index| plan.tasks.iter().any(|task| has_part(index, task))).collect()
    }

    /// Computes and stores the plan on the current thread pool, reporting each fit to `advance`.
    pub fn execute(&self, plan: Plan, advance: &(dyn Fn(usize) + Sync)) -> Result<()> {
        if !self.study.is_simulation() {
            return self.fit_real_data(&plan.tasks, advance);
        }
        let queue = Queue::new(plan.tasks, rayon::current_num_threads());
        let outcomes = rayon::broadcast(|_| {
            while let Some(task) = queue.next() {
                self.simulate(&task, &queue, advance).map_err(|error| {
                    queue.stop();
                    (task.cell, task.replicates.start, error)
                })?;
            }
            Ok(())
        });
        let earliest = outcomes
            .into_iter()
            .filter_map(std::result::Result::err)
            .min_by_key(|(cell, first, _)| (*cell, *first));
        earliest.map_or(Ok(()), |(_, _, error): (usize, usize, Error)| Err(error))
    }

    fn fit_real_data(&self, tasks: &[Task], advance: &(dyn Fn(usize) + Sync)) -> Result<()> {
        let fits: Vec<_> =
            tasks.iter().flat_map(|task| task.models.iter().map(|&model| (task.cell, model))).collect();
        let fit = |&(cell, model): &(usize, usize)| {
            let fit =
                replicate::fit_real_data(&self.study, &self.study.cells[cell].models[model], &self.data)?;
            advance(1);
            self.entries[cell][model].put_fit(&fit)
        };
        in_order(&fits, fit).map(drop)
    }

    fn simulate(&self, task: &Task, queue: &Queue, advance: &(dyn Fn(usize) + Sync)) -> Result<()> {
        let cell = &self.study.cells[task.cell];
        let models: Vec<&NamedModel> = task.models.iter().map(|&model| &cell.models[model]).collect();
        let mut batches = vec![Vec::new(); models.len()];
        let mut stored_at = Instant::now();
        for index in task.replicates.clone() {
            let records = replicate::run(&self.study, cell, &self.data, index + 1, &models)?;
            batches.iter_mut().zip(records).for_each(|(batch, record)| batch.push(record));
            advance(models.len());
            let last = index + 1 == task.replicates.end || queue.is_stopped();
            if last || stored_at.elapsed() > STORE_EVERY {
                for (batch, &model) in batches.iter_mut().zip(&task.models) {
                    self.entries[task.cell][model].put_batch(&std::mem::take(batch))?;
                }
                stored_at = Instant::now();
            }
            if last {
                break;
            }
        }
        Ok(())
    }

    /// Runs one replicate of a cell without storing it.
    pub fn trial(&self, cell: &Cell, replicate: usize) -> Result<Vec<Record>> {
        replicate::run(&self.study, cell, &self.data, replicate, &Vec::from_iter(&cell.models))
    }

    /// Passes a model's stored replicates to `visit` in order, a batch at a time.
    pub fn read_records(
        &self,
        cell: usize,
        model: usize,
        visit: &mut dyn FnMut(&[Record]) -> Result<()>,
    ) -> Result<()> {
        self.entries[cell][model].read_batches(self.study.cells[cell].replicates, visit)
    }

    pub fn read_fit(&self, cell: usize, model: usize) -> Result<Fit> {
        self.entries[cell][model].read_fit()
    }

    pub fn entries(&self) -> impl Iterator<Item = &Entry> {
        self.entries.iter().flatten()
    }

    pub fn store(&self) -> &Store {
        &self.store
    }
}
