//! What positions along an axis stand for.

use std::sync::Arc;

use crate::numeric::describe::sorted;

/// Anything larger is left out, so that squares and differences stay finite.
const LARGEST: f64 = 1e150;

#[derive(Clone, PartialEq)]
pub enum Scale {
    Linear,
    /// A position is a logarithm to base 10.
    Log,
    /// A position is the share of these sorted values that are smaller, with ties counted half.
    Rank(Arc<[f64]>),
    /// The levels stand at 0, 1, 2 and so on.
    Levels(Vec<String>),
}

impl Scale {
    pub fn ranking(values: &[f64]) -> Self {
        let mut known = sorted(values);
        known.retain(|value| !value.is_nan());
        Self::Rank(known.into())
    }

    /// NaN for a value that has no place on this scale.
    pub fn position(&self, value: f64) -> f64 {
        let position = match self {
            Self::Linear => value,
            Self::Log => libm::log10(value),
            Self::Rank(known) if !value.is_nan() => {
                let below = known.partition_point(|&other| other < value);
                let up_to = known.partition_point(|&other| other <= value);
                (below + up_to) as f64 / (2 * known.len()) as f64
            }
            Self::Rank(_) | Self::Levels(_) => f64::NAN,
        };
        if position.abs() <= LARGEST { position } else { f64::NAN }
    }

    pub fn has_levels(&self) -> bool {
        matches!(self, Self::Levels(_))
    }
}
