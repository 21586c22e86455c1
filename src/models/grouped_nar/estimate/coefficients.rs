//! The fitted model, with groups or without, and the noise that it leaves.

use super::grouped::GroupedFit;
use super::per_node::NodeFits;

pub enum Coefficients {
    ByGroup(Box<GroupedFit>),
    ByNode(NodeFits),
}

impl Coefficients {
    pub fn grouped(&self) -> Option<&GroupedFit> {
        match self {
            Self::ByGroup(grouped) => Some(grouped),
            Self::ByNode(_) => None,
        }
    }

    /// Each node's own, or that of its most likely group.
    pub fn noise_variances(&self) -> Vec<f64> {
        match self {
            Self::ByGroup(grouped) => grouped.noise_variances(&grouped.found.grouping.labels),
            Self::ByNode(fits) => fits.variances.clone(),
        }
    }
}
