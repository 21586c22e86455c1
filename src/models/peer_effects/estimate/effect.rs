//! One estimate of one effect.

use crate::models::peer_effects::exposure::Effect;
use crate::models::peer_effects::settings::Estimator;

#[derive(Clone)]
pub struct EffectEstimate {
    pub effect: Effect,
    pub estimator: Estimator,
    pub value: f64,
    /// `None` where the arms are too small for an interval.
    pub inference: Option<Inference>,
    /// The nodes compared, in the active arm and in the control arm.
    pub sizes: [usize; 2],
    /// Kish's effective number of nodes in each arm, or of clusters where those were assigned.
    pub effective_sizes: [f64; 2],
}

#[derive(Debug, Clone, Copy)]
pub enum Inference {
    /// For an interval from Student's t.
    Student { std_error: f64, degrees_of_freedom: f64 },
    /// From the estimator's errors under redraws of the design. `low` and `high` end a 95% interval.
    Rerandomised { std_error: f64, low: f64, high: f64, p_value: f64 },
}

/// Why an effect has no estimate.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum NoEstimate {
    EmptyArm,
    /// Degree and the covariates tell which arm each node is in.
    Confounded,
}
