//! The matrix X: the formula's columns, and the lags of some covariates.

use faer::Mat;

use super::settings::Sar;
use crate::data::Dataset;
use crate::error::Result;
use crate::formula::Design;
use crate::numeric::sparse::Sparse;

/// A covariate, with the columns of the design that hold it and its lag.
pub struct Covariate {
    pub name: String,
    pub own: Option<usize>,
    pub lag: Option<usize>,
}

pub fn build(settings: &Sar, data: &Dataset, weights: &Sparse) -> Result<(Design, Vec<Covariate>)> {
    let mut design = settings.formula.design(data)?;
    let width = design.names.len();
    let mut covariates: Vec<Covariate> = (usize::from(design.intercept)..width)
        .map(|column| Covariate { name: design.names[column].clone(), own: Some(column), lag: None })
        .collect();

    let Some(lagged) = &settings.lagged else { return Ok((design, covariates)) };
    let lagged = settings.formula.design_of(lagged, data).map_err(|error| error.about("lagged"))?;
    let lagged = lagged.without_intercept();

    let mut lags = Vec::new();
    for (column, name) in lagged.names.iter().enumerate() {
        let lag = Some(design.names.len());
        match covariates.iter_mut().find(|covariate| covariate.name == *name) {
            Some(covariate) => covariate.lag = lag,
            None => covariates.push(Covariate { name: name.clone(), own: None, lag }),
        }
        design.names.push(format!("lag[{name}]"));
        lags.push(weights.multiply(lagged.matrix.col_as_slice(column)));
    }

    let value = |i, j| if j < width { design.matrix[(i, j)] } else { lags[j - width][i] };
    design.matrix = Mat::from_fn(data.nodes(), width + lags.len(), value);
    Ok((design, covariates))
}
