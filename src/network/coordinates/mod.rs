//! Networks from where the nodes are.

mod contiguity;
mod distance;
mod neighbours;
mod tree;

pub use contiguity::{Contiguity, contiguous_areas};
pub use distance::Distance;
pub use neighbours::Neighbours;
