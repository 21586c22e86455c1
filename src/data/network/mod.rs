//! Network files, maps and coordinates to a network.

mod assemble;
mod checks;
mod edges;
mod formats;
mod load;
mod map;
mod places;
mod settings;
mod summary;
mod unused;

pub use load::{Surroundings, read};
pub use settings::NetworkSource;
