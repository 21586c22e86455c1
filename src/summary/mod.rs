//! Measures with Monte Carlo errors, verdicts and diffs.

mod accumulator;
pub mod diff;
mod estimate;
mod frame;
mod intervals;
mod measure;
mod outcome;
mod paired;
mod quantity;
mod results;
mod shorthands;
mod summarise;
mod tally;
#[cfg(test)]
mod tests;
mod verdict;

pub use estimate::Estimate;
pub use frame::{check_selection, restrict};
pub use outcome::Outcome;
pub use results::Results;
pub use shorthands::{quoted, spelled};
pub use summarise::Summary;
pub use tally::{TERM_MEASURES, Tally};
pub use verdict::{Judgement, Verdict, VerdictCounts, judge, verdict_table};
