//! Whether each printed value agrees with ours.

mod judge;
mod judgement;
mod rule;
mod yardstick;

pub use judge::judge;
pub use judgement::{Judgement, Verdict, VerdictCounts, verdict_table};
