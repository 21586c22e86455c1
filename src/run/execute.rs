//! Computing a plan on the current thread pool, and storing what is done.

use std::time::{Duration, Instant};

use super::plan::Plan;
use super::replicate;
use super::runner::Runner;
use super::schedule::{Queue, Task};
use crate::error::{Error, Result};
use crate::models::Record;
use crate::system::parallel::{alone, in_order};
use crate::system::scope::Scope;

/// Finished replicates are stored at least this often, which bounds what a crash can lose.
const STORE_EVERY: Duration = Duration::from_secs(1);

/// Hears of each number of fits as they finish, from any thread.
type Advance<'a> = &'a (dyn Fn(usize) + Sync);

pub fn execute(runner: &Runner, plan: Plan, advance: Advance<'_>) -> Result<()> {
    if runner.study.is_simulation() {
        simulate(runner, plan.tasks, advance)
    } else {
        fit_real_data(runner, &plan.tasks, advance)
    }
}

fn fit_real_data(runner: &Runner, tasks: &[Task], advance: Advance<'_>) -> Result<()> {
    let mut positions = Vec::new();
    for task in tasks {
        positions.extend(task.models.iter().map(|&model| (task.cell, model)));
    }

    let fit_and_store = |&(cell, model): &(usize, usize)| {
        Scope::current().require_wanted()?;
        let named = &runner.study.cells[cell].models[model];
        let fit = replicate::fit_real_data(&runner.study, named, runner.data.of(&runner.study.cells[cell]))?;

        runner.require_true_to_key()?;
        runner.entries[cell][model].put_fit(&fit)?;
        advance(1);
        Ok(())
    };
    in_order(&positions, fit_and_store).map(drop)
}

/// A task that stopped the run.
struct Failure {
    task: Task,
    error: Error,
}

fn simulate(runner: &Runner, tasks: Vec<Task>, advance: Advance<'_>) -> Result<()> {
    let queue = Queue::new(tasks, rayon::current_num_threads());

    let failures = rayon::broadcast(|_| {
        let _guard = queue.stop_on_panic();
        while let Some(task) = queue.next() {
            // The other threads have replicates of their own.
            if let Err(error) = alone(|| simulate_task(runner, &task, &queue, advance)) {
                queue.stop();
                return Some(Failure { task, error });
            }
        }
        None
    });

    // The earliest in the study's order is told, whichever thread met it. One with no place may only
    // echo another thread's.
    let rank =
        |Failure { task, error }: &Failure| (error.place().is_none(), task.cell, task.replicates.start);
    match failures.into_iter().flatten().min_by_key(rank) {
        Some(failure) => Err(failure.error),
        None => Ok(()),
    }
}

fn simulate_task(runner: &Runner, task: &Task, queue: &Queue, advance: Advance<'_>) -> Result<()> {
    let scope = Scope::current();
    let cell = &runner.study.cells[task.cell];
    let models = Vec::from_iter(task.models.iter().map(|&model| &cell.models[model]));
    let mut unstored = Unstored::new(runner, task);

    for index in task.replicates.clone() {
        if queue.is_stopped() {
            break;
        }

        let records = scope
            .require_wanted()
            .and_then(|()| replicate::run(&runner.study, cell, runner.data.of(cell), index + 1, &models));
        match records {
            Ok(records) => unstored.add(records),
            Err(error) => {
                // The replicates before this one are sound. If they cannot be kept, `error` still matters more.
                let _ = unstored.store();
                return Err(error);
            }
        }
        advance(models.len());

        if unstored.since.elapsed() > STORE_EVERY {
            unstored.store()?;
        }
    }
    unstored.store()
}

/// The replicates of a task that are done but not yet in the store.
struct Unstored<'a> {
    runner: &'a Runner,
    task: &'a Task,
    /// One for each of the task's models.
    batches: Vec<Vec<Record>>,
    since: Instant,
}

impl<'a> Unstored<'a> {
    fn new(runner: &'a Runner, task: &'a Task) -> Self {
        Self { runner, task, batches: vec![Vec::new(); task.models.len()], since: Instant::now() }
    }

    fn add(&mut self, records: Vec<Record>) {
        for (batch, record) in self.batches.iter_mut().zip(records) {
            batch.push(record);
        }
    }

    fn store(&mut self) -> Result<()> {
        self.runner.require_true_to_key()?;

        for (batch, &model) in self.batches.iter_mut().zip(&self.task.models) {
            self.runner.entries[self.task.cell][model].put_batch(batch)?;
            batch.clear();
        }
        self.since = Instant::now();
        Ok(())
    }
}
