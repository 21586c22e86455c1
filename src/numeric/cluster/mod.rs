//! K-means and hierarchical clustering. Both number the clusters from 0 in order of their first point.

mod k_means;
mod linkage;
mod points;

pub use k_means::{Search, k_means};
pub use linkage::{Linkage, agglomerate};
pub use points::Points;
