//! Measures, comparisons of models and verdicts, through the real binary.

#[path = "../common/mod.rs"]
mod common;
mod comparisons;
mod shipped_verdicts;
mod verdicts;
