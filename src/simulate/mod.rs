//! What any study can draw: a network, variables, series and a process, and what is observed of them.

mod design;
mod distributions;
mod draws;
mod observe;
mod order;
mod provenance;
mod replicate;
mod scope;
mod series;
mod settings;
#[cfg(test)]
mod tests;
mod truth;

pub use design::Simulation;
pub use settings::SimulateSection;

/// What `netstudy new simulation` writes.
pub const STARTER: &str = include_str!("starter.yaml");
