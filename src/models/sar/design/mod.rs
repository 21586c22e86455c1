//! The matrix X, with the formula's columns and the lags of some covariates, and what each covariate moves in it.

mod counterfactual;
mod covariates;
mod sides;
mod slopes;

pub use self::covariates::{Covariate, Covariates, Entry};
use self::sides::Sides;
pub use self::slopes::{ColumnSlopes, Slopes};
use super::settings::Sar;
use crate::data::Dataset;
use crate::error::Result;
use crate::formula::Design;
use crate::numeric::sparse::Sparse;

pub fn build(settings: &Sar, data: &Dataset, weights: &Sparse) -> Result<(Design, Covariates)> {
    let sides = Sides::new(settings, data)?;
    let designs = sides.designs()?;
    let covariates = Covariates::new(&sides, &designs)?;

    let mut design = designs.own;
    let (nodes, width) = design.matrix.shape();
    design.matrix.resize_with(nodes, width + designs.lagged.names.len(), |_, _| 0.0);
    for (column, name) in designs.lagged.names.iter().enumerate() {
        let lag = weights.multiply(designs.lagged.matrix.col_as_slice(column));
        design.matrix.col_as_slice_mut(width + column).copy_from_slice(&lag);
        design.names.push(format!("lag[{name}]"));
    }
    Ok((design, covariates))
}
