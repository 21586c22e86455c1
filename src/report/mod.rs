//! Tables, figures and templates from a summary.

pub mod figure;
mod formula;
pub mod html;
pub mod tex;
