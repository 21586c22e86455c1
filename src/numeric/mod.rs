//! Numerical routines that know nothing of models.

pub mod bracket;
pub mod cluster;
pub mod dense;
pub mod describe;
pub mod distributions;
pub mod elementary;
pub mod least_squares;
pub mod likelihood;
pub mod log_det;
pub mod minimum_norm;
pub mod normal;
pub mod penalised;
pub mod random;
pub mod simd;
pub mod sparse;
