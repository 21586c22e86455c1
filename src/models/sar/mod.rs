//! Spatial autoregression: y = rho W y + X beta + e, by maximum likelihood (Ord, 1975).

mod diagnostics;
mod estimate;
mod impacts;
mod output;
mod process;
#[cfg(test)]
mod tests;
mod weights;

use faer::Mat;
use schemars::JsonSchema;
use serde::Deserialize;

use self::estimate::Problem;
use self::weights::{Standardise, Weights};
use super::checks::require_response;
use super::{Context, Family, Fit, Kind, Model, Starter};
use crate::data::{Dataset, Needs};
use crate::error::Result;
use crate::formula::{Design, Formula, Predictors};
use crate::numeric::log_det::Method;
use crate::numeric::sparse::Sparse;

pub static FAMILY: Family = Family {
    name: "sar",
    models: &[Kind::model::<Sar>("sar")],
    processes: &[Kind::process::<process::Autoregression>("sar")],
    starter: Some(Starter {
        study: include_str!("starter.yaml"),
        simulate: "{network: {kind: lattice, rows: 15, columns: 15}, \
                   process: {kind: sar, rho: 0.5, intercept: 1, coefficients: [2, -1]}}",
        script: None,
    }),
};

/// One strength of influence for the whole network: y = rho W y + X beta + e.
#[derive(Debug, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
struct Sar {
    /// The response and covariates, such as `y ~ a + b`.
    formula: Formula,
    /// Covariates whose values at a node's followees enter too, such as `a + b`.
    lagged: Option<Predictors>,
    /// How the edges' weights become W.
    #[serde(default, alias = "standardize")]
    standardise: Standardise,
    /// How the log-determinant is computed.
    #[serde(default)]
    log_determinant: Method,
}

/// A covariate, with the columns of the design that hold it and its lag.
struct Covariate {
    name: String,
    own: Option<usize>,
    lag: Option<usize>,
}

impl Model for Sar {
    fn needs(&self) -> Needs {
        self.formula.needs().and(self.lagged.as_ref().map(Predictors::needs).unwrap_or_default())
    }

    fn fit(&self, data: &Dataset, context: &mut Context<'_>) -> Result<Fit> {
        let weights = Weights::shared(data, self.standardise, self.log_determinant)?;
        let response = self.formula.response(data)?;
        require_response(self.formula.response_name(), &response)?;
        let (design, covariates) = self.design(data, weights.engine.weights())?;
        let problem = Problem::new(&weights, response, design)?;
        let estimate = problem.estimate()?;
        Ok(output::report(data, &problem, &covariates, estimate, context.detailed))
    }
}

impl Sar {
    fn design(&self, data: &Dataset, weights: &Sparse) -> Result<(Design, Vec<Covariate>)> {
        let mut design = self.formula.design(data)?;
        let width = design.names.len();
        let mut covariates: Vec<Covariate> = (usize::from(design.intercept)..width)
            .map(|column| Covariate { name: design.names[column].clone(), own: Some(column), lag: None })
            .collect();
        let Some(lagged) = &self.lagged else { return Ok((design, covariates)) };
        let lagged =
            self.formula.design_of(lagged, data).map_err(|error| error.about("lagged"))?.without_intercept();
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
}
