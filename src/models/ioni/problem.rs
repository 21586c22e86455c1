//! The data of a fit, and the choice of columns that makes one model of them.

use std::sync::Arc;

use faer::Mat;

use super::link::Link;
use super::prior;
use super::settings::{Prior, Specification};
use super::weights::Weights;
use crate::data::Dataset;
use crate::error::{Error, Result};
use crate::formula::{Design, Formula, INTERCEPT, Predictors};
use crate::models::checks::{require_noise, require_response};
use crate::models::degree::{Adjust, Degrees};
use crate::numeric::dense::{restricted, take_columns};
use crate::numeric::describe::{add_scaled, dot};
use crate::numeric::least_squares::LeastSquares;
use crate::numeric::likelihood::bic;
use crate::text::count;

pub struct Problem {
    pub response: Vec<f64>,
    pub x: Design,
    pub attributes: Attributes,
    pub weights: Arc<Weights>,
    pub degrees: Arc<Degrees>,
    /// The number of columns at the end of `x` that adjust for degree. Selection never drops them.
    pub degree_columns: usize,
    /// Of all attributes, at a scale of 1, if the model has a prior.
    unit_precision: Option<Mat<f64>>,
}

/// The columns of Z and then those of V.
pub struct Attributes {
    pub matrix: Mat<f64>,
    /// The names of their terms.
    pub names: Vec<String>,
    /// The number of columns of Z.
    pub inward: usize,
    /// Their mean products, within Z and within V.
    pub moments: Mat<f64>,
}

/// The columns in a model, as sorted positions in `Problem::x` and `Problem::attributes`.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Choice {
    pub link: Link,
    pub covariates: Vec<usize>,
    pub attributes: Vec<usize>,
}

/// Some columns of X, ready to be projected out.
pub struct Covariates {
    pub matrix: Mat<f64>,
    pub least_squares: LeastSquares,
    /// Orthonormal columns with the same span.
    pub basis: Mat<f64>,
}

/// One side's attributes, after an intercept.
struct Side {
    names: Vec<String>,
    matrix: Mat<f64>,
}

impl Problem {
    pub fn new(specification: &Specification<'_>, data: &Dataset) -> Result<Self> {
        let Specification { formula, inward, outward, adjust, prior, log_determinant, last_weights } =
            *specification;
        let weights = Weights::shared(data, log_determinant, last_weights)?;

        let response = formula.response(data)?;
        let mut x = formula.design(data)?;
        require_response(formula.response_name(), &response)?;

        let inward = Side::new(data, formula, inward, "inward")?;
        let outward = Side::new(data, formula, outward, "outward")?;
        let attributes = Attributes::new(&inward, &outward);
        require_enough_nodes(response.len(), x.names.len() + attributes.names.len())?;

        let degrees = Degrees::shared(data)?;
        let degree_columns = match adjust {
            Adjust::Degree => degrees.adjust(&mut x)?.len(),
            Adjust::None => 0,
        };
        require_enough_nodes(response.len(), x.names.len() + attributes.names.len())?;

        let residuals = x.least_squares()?.regress(&x.matrix, &response).residuals;
        require_noise(dot(&residuals, &residuals), &response)?;

        let unit_precision =
            (prior == Prior::Weak).then(|| prior::unit_precision(&attributes.matrix, attributes.inward));
        Ok(Self { response, x, attributes, weights, degrees, degree_columns, unit_precision })
    }

    pub fn nodes(&self) -> usize {
        self.response.len()
    }

    pub fn full_model(&self, link: Link) -> Choice {
        Choice {
            link,
            covariates: (0..self.x.names.len()).collect(),
            attributes: (0..self.attributes.names.len()).collect(),
        }
    }

    /// The names of a model's coefficients, in the order of its covariance matrix.
    pub fn term_names(&self, choice: &Choice) -> Vec<String> {
        let covariates = choice.covariates.iter().map(|&k| format!("eta[{}]", self.x.names[k]));
        let attributes = choice.attributes.iter().map(|&k| self.attributes.names[k].clone());
        covariates.chain(attributes).collect()
    }

    /// Of a model's alpha and beta, if there is a prior.
    pub fn prior_precision(&self, choice: &Choice) -> Option<Mat<f64>> {
        let unit = restricted(self.unit_precision.as_ref()?.as_ref(), &choice.attributes);
        Some(unit * prior::scale(choice.link).powi(-2))
    }

    pub fn bic(&self, choice: &Choice, log_lik: f64) -> f64 {
        bic(choice.parameters() as f64, self.nodes() as f64, log_lik)
    }

    pub fn covariates(&self, choice: &Choice) -> Covariates {
        let matrix = take_columns(&self.x.matrix, &choice.covariates);
        let least_squares = LeastSquares::from_design(matrix.as_ref())
            .expect("columns of a full-rank design are independent");

        // The basis is X R^-1.
        let mut basis = Mat::zeros(matrix.nrows(), matrix.ncols());
        for k in 0..matrix.ncols() {
            let mut inverse_column = vec![0.0; k + 1];
            inverse_column[k] = 1.0;
            least_squares.backward(&mut inverse_column);
            for (l, &weight) in inverse_column.iter().enumerate() {
                add_scaled(basis.col_as_slice_mut(k), weight, matrix.col_as_slice(l));
            }
        }

        Covariates { matrix, least_squares, basis }
    }
}

fn require_enough_nodes(nodes: usize, coefficients: usize) -> Result<()> {
    if nodes > coefficients {
        return Ok(());
    }

    let cause = format!("{} cannot fit {}", count(nodes, "node"), count(coefficients, "coefficient"));
    Err(Error::unfit(cause).about("formula"))
}

impl Choice {
    /// With only some of its attributes.
    pub fn keeping(&self, keep: impl Fn(usize) -> bool) -> Self {
        let attributes = self.attributes.iter().copied().filter(|&k| keep(k)).collect();
        Self { attributes, ..self.clone() }
    }

    /// With the variance.
    pub fn parameters(&self) -> usize {
        self.covariates.len() + self.attributes.len() + 1
    }
}

impl Attributes {
    /// Z loses its intercept here.
    fn new(inward_side: &Side, outward_side: &Side) -> Self {
        let alphas = inward_side.names[1..].iter().map(|name| format!("alpha[{name}]"));
        let betas = outward_side.names.iter().map(|name| format!("beta[{name}]"));
        let names: Vec<String> = alphas.chain(betas).collect();

        let nodes = inward_side.matrix.nrows();
        let inward = inward_side.names.len() - 1;
        let width = names.len();
        let mut matrix = Mat::zeros(nodes, width);
        matrix.subcols_mut(0, inward).copy_from(inward_side.matrix.subcols(1, inward));
        matrix.subcols_mut(inward, width - inward).copy_from(&outward_side.matrix);

        let products = matrix.transpose() * &matrix;
        let moments = Mat::from_fn(width, width, |k, l| {
            let on_one_side = (k < inward) == (l < inward);
            if on_one_side { products[(k, l)] / nodes as f64 } else { 0.0 }
        });

        Self { matrix, names, inward, moments }
    }

    /// The position of lambda's intercept.
    pub fn intercept(&self) -> usize {
        self.inward
    }
}

impl Side {
    /// Z has no intercept, but must not be able to imitate one, since only the product of gamma and
    /// lambda is identified.
    fn new(data: &Dataset, formula: &Formula, predictors: Option<&Predictors>, key: &str) -> Result<Self> {
        let Some(predictors) = predictors else {
            return Ok(Self { names: vec![INTERCEPT.to_owned()], matrix: Mat::full(data.nodes(), 1, 1.0) });
        };

        let design = formula.design_of(predictors, data).map_err(|error| error.about(key))?;
        if !design.intercept {
            return Err(Error::setting(key, "cannot remove an intercept")
                .hint("gamma never has one and lambda always does; list only the attributes"));
        }
        if let Err(fault) = LeastSquares::from_design(design.matrix.as_ref()) {
            return Err(Error::unfit(fault.explain(&design.names).cause())
                .hint(format!("leave it out of `{key}`"))
                .about(key));
        }

        Ok(Self { names: design.names, matrix: design.matrix })
    }
}
