//! The parts of a report that need no instructions.

pub mod findings;
pub mod fit;
pub mod simulation;
pub mod warnings;
