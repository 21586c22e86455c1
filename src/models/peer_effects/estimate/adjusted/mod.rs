//! The regression-adjusted estimator: weighted least squares on the two arms, with an interval from
//! redrawing the design.

mod arm_regression;
mod controls;
mod imputation;
mod interval;

pub use arm_regression::ArmRegression;
pub use controls::controls;
pub use imputation::Imputation;
pub use interval::rerandomise;
