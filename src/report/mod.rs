//! Tables, figures and templates from a summary.

pub mod figure;
