//! What moved between two reports, or two trees of them.

mod compared;
mod figures;
mod findings;
mod markdown;
mod trees;

pub use compared::Compared;
pub use findings::Review;
pub use trees::diff;
