//! Statistical studies of influence in networks, from a YAML file to a report.

pub mod data;
pub mod error;
pub mod formula;
pub mod limits;
pub mod models;
pub mod network;
pub mod numeric;
pub mod plot;
pub mod report;
#[cfg(test)]
mod testing;
pub mod text;
pub mod yaml;
