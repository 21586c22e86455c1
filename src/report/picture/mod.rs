//! Pictures of a dataset's nodes: the network, laid out or at coordinates, and filled maps.

mod compose;
mod layout;
mod links;
mod surroundings;

pub use compose::{Picture, compose};
