//! The data of a fit, and the choice of columns that makes one model of them.

use std::sync::Arc;

use faer::Mat;

use super::link::Link;
use crate::data::Dataset;
use crate::error::{Error, Result};
use crate::formula::{Design, Formula, INTERCEPT, Predictors};
use crate::models::checks::{require_edges, require_noise, require_response};
use crate::numeric::dense::take_columns;
use crate::numeric::describe::{add_scaled, dot};
use crate::numeric::least_squares::LeastSquares;
use crate::numeric::likelihood::bic;
use crate::numeric::log_det::{LogDet, Method};
use crate::text::count;

pub struct Problem {
    pub response: Vec<f64>,
    pub x: Design,
    /// The columns of Z and then those of V, with the names of their terms.
    pub attributes: Mat<f64>,
    pub names: Vec<String>,
    /// The number of columns of Z. The next column is the intercept of V.
    pub inward: usize,
    /// Their mean products, within Z and within V.
    pub moments: Mat<f64>,
    pub weights: Arc<Weights>,
}

pub struct Weights {
    pub engine: Arc<LogDet>,
    /// (i, j, w_ij w_ji) for each pair who follow each other.
    pub mutual: Vec<(usize, usize, f64)>,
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

impl Choice {
    pub fn keeping(&self, keep: impl Fn(usize) -> bool) -> Self {
        Self { attributes: self.attributes.iter().copied().filter(|&k| keep(k)).collect(), ..self.clone() }
    }

    /// With the variance.
    pub fn parameters(&self) -> usize {
        self.covariates.len() + self.attributes.len() + 1
    }
}

impl Weights {
    fn new(data: &Dataset, method: Method) -> Result<Self> {
        require_edges(data.network()?)?;
        let w = data.network()?.row_standardised();
        let pairs = w.with_opposites().map(|(i, j, weight, opposite)| (i, j, weight * opposite));
        let mutual = pairs.filter(|&(i, j, product)| product > 0.0 && i < j).collect();
        Ok(Self { engine: Arc::new(LogDet::new(w, method)?), mutual })
    }
}

impl Problem {
    pub fn new(
        data: &Dataset,
        formula: &Formula,
        [inward, outward]: [Option<&Predictors>; 2],
        method: Method,
    ) -> Result<Self> {
        let weights = data.shared.get(&format!("{method:?}"), || Weights::new(data, method))?;
        let (response, x) = (formula.response(data)?, formula.design(data)?);
        require_response(formula.response_name(), &response)?;
        let side = |predictors, key| side(data, formula, predictors, key);
        let ((z_names, z), (v_names, v)) = (side(inward, "inward")?, side(outward, "outward")?);
        let alphas = z_names[1..].iter().map(|name| format!("alpha[{name}]"));
        let names: Vec<String> = alphas.chain(v_names.iter().map(|name| format!("beta[{name}]"))).collect();
        let (n, inward, d) = (response.len(), z_names.len() - 1, names.len());
        if n <= x.names.len() + d {
            let (nodes, wanted) = (count(n, "node"), count(x.names.len() + d, "coefficient"));
            return Err(Error::unfit(format!("{nodes} cannot fit {wanted}")).about("formula"));
        }
        let left = x.least_squares()?.regress(&x.matrix, &response).residuals;
        require_noise(dot(&left, &left), &response)?;
        let mut attributes = Mat::zeros(n, d);
        attributes.subcols_mut(0, inward).copy_from(z.subcols(1, inward));
        attributes.subcols_mut(inward, d - inward).copy_from(&v);
        let products = attributes.transpose() * &attributes;
        let moments =
            Mat::from_fn(d, d, |k, l| f64::from((k < inward) == (l < inward)) * products[(k, l)] / n as f64);
        Ok(Self { response, x, attributes, names, inward, moments, weights })
    }

    pub fn everything(&self, link: Link) -> Choice {
        Choice {
            link,
            covariates: (0..self.x.names.len()).collect(),
            attributes: (0..self.names.len()).collect(),
        }
    }

    /// The names of a model's coefficients, in the order of its covariance matrix.
    pub fn term_names(&self, choice: &Choice) -> Vec<String> {
        let etas = choice.covariates.iter().map(|&k| format!("eta[{}]", self.x.names[k]));
        etas.chain(choice.attributes.iter().map(|&k| self.names[k].clone())).collect()
    }

    pub fn bic(&self, choice: &Choice, log_lik: f64) -> f64 {
        bic(choice.parameters() as f64, self.response.len() as f64, log_lik)
    }

    pub fn covariates(&self, choice: &Choice) -> Covariates {
        let matrix = take_columns(&self.x.matrix, &choice.covariates);
        let least_squares = LeastSquares::from_design(matrix.as_ref())
            .expect("columns of a full-rank design are independent");
        let mut basis = Mat::zeros(matrix.nrows(), matrix.ncols());
        for k in 0..matrix.ncols() {
            let mut mix: Vec<f64> = (0..=k).map(|l| f64::from(l == k)).collect();
            least_squares.backward(&mut mix);
            (0..=k).for_each(|l| add_scaled(basis.col_as_slice_mut(k), mix[l], matrix.col_as_slice(l)));
        }
        Covariates { matrix, least_squares, basis }
    }
}

/// One side's attributes after an intercept. Z has none, but must not be able to imitate one, since
/// only the product of gamma and lambda is identified.
fn side(
    data: &Dataset,
    formula: &Formula,
    predictors: Option<&Predictors>,
    key: &str,
) -> Result<(Vec<String>, Mat<f64>)> {
    let Some(predictors) = predictors else {
        return Ok((vec![INTERCEPT.to_owned()], Mat::full(data.nodes(), 1, 1.0)));
    };
    let design = formula.design_of(predictors, data).map_err(|error| error.about(key))?;
    if !design.intercept {
        return Err(Error::setting(key, "cannot remove an intercept")
            .hint("gamma never has one and lambda always does; list only the attributes"));
    }
    let Design { names, matrix, .. } = design;
    if let Err(fault) = LeastSquares::from_design(matrix.as_ref()) {
        return Err(Error::unfit(fault.explain(&names).cause())
            .hint(format!("leave it out of `{key}`"))
            .about(key));
    }
    Ok((names, matrix))
}
