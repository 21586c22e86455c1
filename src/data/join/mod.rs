//! Joining files by id.

mod causes;
mod link;
mod network;
mod panel;
mod roster;
mod unmatched;

pub use link::{ByRow, Labels, Link, NodeTable, Numbering};
pub use panel::PanelLink;
pub use roster::{LEFT_OUT, Order, Policies, Roster};
