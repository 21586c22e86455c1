//! Ways to choose who is treated.

mod enumerate;
mod grouped;
mod optimal;
mod randomisation;
mod sequential;
mod settings;
mod strata;
#[cfg(test)]
mod tests;
mod uniform;

pub use randomisation::{Draws, Randomisation};
pub use settings::Design;
