//! Trying a study for a moment, to find the mistakes that only data can show and to time it.

use std::sync::Arc;
use std::sync::atomic::Ordering;
use std::sync::mpsc::{RecvTimeoutError, Sender, channel};
use std::time::{Duration, Instant};

use super::loaded::Loaded;
use super::options::Options;
use crate::error::{Error, Result};
use crate::study::Cell;

/// No cell is begun after this. Those tried so far stand for the rest.
const LAST_START: Duration = Duration::from_secs(1);
/// A trial that is still running then is abandoned.
const TIME_LIMIT: Duration = Duration::from_secs(2);
/// How long an abandoned trial has to notice, and to end its outside program.
const GRACE: Duration = Duration::from_millis(250);

/// How long the fits that are not stored yet will take.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum TimeEstimate {
    /// Judged by trials that finished.
    About(Duration),
    /// A lower bound, since a trial was stopped unfinished. It may have had a mistake still to find.
    Over(Duration),
    /// Nothing was tried: the study runs an outside program, which was not allowed.
    NotTried,
}

/// Tries one replicate of each cell while time allows. `share` is the part of the study's whole work that
/// falls to one thread.
pub fn estimate_time(loaded: &Arc<Loaded>, options: &Options, share: f64) -> Result<TimeEstimate> {
    let cells = &loaded.runner.study.cells;
    let options = Options { abandoned: Arc::default(), ..options.clone() };
    let abandoned = options.abandoned.clone();

    // A fit cannot be interrupted at just any point, so it gets a thread that can be left behind.
    let (sender, events) = channel();
    let tried = loaded.clone();
    let trials = std::thread::Builder::new()
        .spawn(move || options.enter(|| try_cells(&tried, &sender)))
        .map_err(|cause| Error::run(format!("cannot start threads: {cause}")))?;

    let deadline = Instant::now() + TIME_LIMIT;
    let mut timing = Timing::default();
    loop {
        match events.recv_timeout(deadline.saturating_duration_since(Instant::now())) {
            Ok(Event::Began { cell, at }) => timing.begin(&cells[cell], at),
            Ok(Event::Ended { at }) => timing.end(at),
            Err(RecvTimeoutError::Disconnected) => break,
            Err(RecvTimeoutError::Timeout) => {
                timing.end(Instant::now());
                abandoned.store(true, Ordering::Relaxed);
                let _ = events.recv_timeout(GRACE);
                return Ok(TimeEstimate::Over(timing.scaled(cells, share).max(TIME_LIMIT)));
            }
        }
    }

    trials.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))?;
    Ok(TimeEstimate::About(timing.scaled(cells, share)))
}

enum Event {
    Began { cell: usize, at: Instant },
    Ended { at: Instant },
}

fn try_cells(loaded: &Loaded, events: &Sender<Event>) -> Result<()> {
    let cells = &loaded.runner.study.cells;

    // Bit-reversed order spreads the first few trials over the whole grid.
    let mut order = Vec::from_iter(0..cells.len());
    order.sort_by_key(|cell| cell.reverse_bits());

    let start = Instant::now();
    for cell in order {
        let _ = events.send(Event::Began { cell, at: Instant::now() });
        loaded.runner.trial(&cells[cell])?;
        let _ = events.send(Event::Ended { at: Instant::now() });

        if start.elapsed() > LAST_START {
            break;
        }
    }
    Ok(())
}

/// The time that all the replicates of the cells tried so far would take.
#[derive(Default)]
struct Timing {
    seconds: f64,
    replicates: usize,
    running: Option<Running>,
}

struct Running {
    since: Instant,
    replicates: usize,
}

impl Timing {
    fn begin(&mut self, cell: &Cell, at: Instant) {
        self.running = Some(Running { since: at, replicates: cell.replicates });
    }

    fn end(&mut self, at: Instant) {
        if let Some(Running { since, replicates }) = self.running.take() {
            self.seconds += at.duration_since(since).as_secs_f64() * replicates as f64;
            self.replicates += replicates;
        }
    }

    fn scaled(&self, cells: &[Cell], share: f64) -> Duration {
        let all_replicates: usize = cells.iter().map(|cell| cell.replicates).sum();
        let seconds_each = self.seconds / self.replicates.max(1) as f64;
        Duration::from_secs_f64(seconds_each * all_replicates as f64 * share)
    }
}
