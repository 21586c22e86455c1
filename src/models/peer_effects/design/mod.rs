//! Ways to choose who is treated.

mod enumerate;
mod optimal;
mod randomisation;
mod sequential;
mod settings;
#[cfg(test)]
mod tests;
mod uniform;

pub use randomisation::{Draws, Randomisation};
pub use settings::Design;
