//! Each covariate's impacts, with standard errors by the delta method.
//!
//! Where a variable's slope is a at a node itself and c through its lag, it moves y by
//! diag(a) + G diag(rho a + c), for G = W (I - rho W)^-1. The direct impact is the mean diagonal entry of
//! that matrix, and the total its mean row sum.

use std::sync::Arc;

use faer::Mat;

use super::diagonal::Diagonals;
use super::solution::Solution;
use crate::models::sar::design::{ColumnSlopes, Covariate, Entry, Slopes};
use crate::models::sar::multipliers::Multipliers;
use crate::models::sar::problem::Problem;
use crate::numeric::describe::{dot, mean};
use crate::numeric::log_det::LogDet;
use crate::numeric::sparse::Sparse;

const KINDS: [&str; 3] = ["direct", "indirect", "total"];

pub struct EstimatedImpact {
    /// One of `KINDS`.
    pub kind: &'static str,
    pub covariate: String,
    pub value: f64,
    pub std_error: f64,
}

/// An impact, and its derivative by each parameter that it depends on.
#[derive(Default)]
struct Linearised {
    value: f64,
    /// With positions in the covariance matrix.
    gradient: Vec<(usize, f64)>,
}

/// Without a lag of the response, a covariate has impacts only if they say more than its coefficient does.
pub fn impacts(problem: &Problem, engine: &Arc<LogDet>, solution: &Solution) -> Vec<EstimatedImpact> {
    let Some(inference) = &solution.inference else { return Vec::new() };
    let covariates = &problem.covariates.with_impacts;
    let is_averaged = |covariate: &Covariate| matches!(covariate.entry, Entry::Averaged(_));
    let spills_over = |covariate: &Covariate| solution.rho.is_some() || covariate.has_lag();

    let needs_spread =
        |covariate| is_averaged(covariate) || (solution.rho.is_none() && spills_over(covariate));
    let spread =
        if covariates.iter().any(needs_spread) { Spread::new(problem, engine, solution) } else { None };

    let mut impacts = Vec::new();
    for covariate in covariates.iter().filter(|covariate| spills_over(covariate) || is_averaged(covariate)) {
        let linearised = match (&covariate.entry, &inference.multipliers) {
            (&Entry::Columns { own, lag, .. }, Some(multipliers)) => {
                Some(of_columns(own, lag, multipliers, solution))
            }
            (&Entry::Columns { own, lag, .. }, None) => {
                spread.as_ref().and_then(|spread| spread.impacts(&unit_slopes(own, lag, problem.nodes())))
            }
            (Entry::Averaged(slopes), _) => spread.as_ref().and_then(|spread| spread.impacts(slopes)),
        };

        for (kind, impact) in KINDS.into_iter().zip(linearised.into_iter().flatten()) {
            if kind != "indirect" || spills_over(covariate) {
                let std_error = impact.std_error(&inference.covariance);
                impacts.push(EstimatedImpact {
                    kind,
                    covariate: covariate.name.clone(),
                    value: impact.value,
                    std_error,
                });
            }
        }
    }
    impacts
}

fn of_columns(
    own: Option<usize>,
    lag: Option<usize>,
    multipliers: &Multipliers,
    solution: &Solution,
) -> [Linearised; 3] {
    let coefficients = &solution.regression.coefficients;
    let coefficient = |column: Option<usize>| column.map_or(0.0, |column| coefficients[column]);
    let positions = [own, lag, Some(coefficients.len())];

    multipliers.impacts(coefficient(own), coefficient(lag)).map(|impact| {
        let slopes = positions.into_iter().zip(impact.gradient);
        Linearised {
            value: impact.value,
            gradient: slopes.filter_map(|(at, slope)| Some((at?, slope))).collect(),
        }
    })
}

fn unit_slopes(own: Option<usize>, lag: Option<usize>, nodes: usize) -> Slopes {
    let ones = |column| ColumnSlopes { column, slopes: vec![1.0; nodes] };
    Slopes { own: own.into_iter().map(ones).collect(), lagged: lag.into_iter().map(ones).collect() }
}

/// G at the estimate, for slopes that differ between nodes.
struct Spread<'a> {
    engine: Arc<LogDet>,
    solution: &'a Solution,
    diagonals: Diagonals,
    b: Sparse,
}

impl<'a> Spread<'a> {
    fn new(problem: &Problem, engine: &Arc<LogDet>, solution: &'a Solution) -> Option<Self> {
        let engine = engine.unbiased();
        let diagonals = Diagonals::new(&engine, solution.rho.unwrap_or(0.0), problem.weights.stable_below)?;
        let b = engine.scaled(diagonals.scaled.scales());
        Some(Self { engine, solution, diagonals, b })
    }

    fn times_g(&self, values: &[f64]) -> Option<Vec<f64>> {
        self.engine.solve(&self.b, &self.diagonals.at, &self.engine.weights().multiply(values))
    }

    fn impacts(&self, slopes: &Slopes) -> Option<[Linearised; 3]> {
        let nodes = self.b.size() as f64;
        let own = slopes.own.iter().map(|column| (column, false));
        let lagged = slopes.lagged.iter().map(|column| (column, true));

        let mut direct = Linearised::default();
        let mut total = Linearised::default();
        for (ColumnSlopes { column, slopes }, is_lagged) in own.chain(lagged) {
            let once = self.times_g(slopes)?;
            let twice = self.times_g(&once)?;
            let part = |through_g: f64, through_square: f64| Part {
                column: *column,
                is_lagged,
                mean_slope: mean(slopes),
                through_g,
                through_square,
            };

            let on_diagonal = |diagonal: &[f64]| dot(diagonal, slopes) / nodes;
            direct.add(
                part(on_diagonal(&self.diagonals.of_g), on_diagonal(&self.diagonals.of_square)),
                self.solution,
            );
            total.add(part(mean(&once), mean(&twice)), self.solution);
        }

        let indirect = total.less(&direct);
        Some([direct, indirect, total])
    }
}

/// One column's part in an impact, per unit of its coefficient.
struct Part {
    column: usize,
    is_lagged: bool,
    mean_slope: f64,
    /// The mean, over the entries that the impact counts, of G diag(slopes) and of G G diag(slopes).
    through_g: f64,
    through_square: f64,
}

impl Linearised {
    fn add(&mut self, part: Part, solution: &Solution) {
        let coefficients = &solution.regression.coefficients;
        let coefficient = coefficients[part.column];
        let rho = solution.rho.unwrap_or(0.0);
        let (multiplier, by_rho) = if part.is_lagged {
            (part.through_g, part.through_square)
        } else {
            (part.mean_slope + rho * part.through_g, part.through_g + rho * part.through_square)
        };

        self.value += coefficient * multiplier;
        self.gradient.push((part.column, multiplier));
        if solution.rho.is_some() {
            self.gradient.push((coefficients.len(), coefficient * by_rho));
        }
    }

    /// Both must list the same parameters in the same order.
    fn less(&self, other: &Self) -> Self {
        let pairs = self.gradient.iter().zip(&other.gradient);
        let gradient = pairs.map(|(&(position, slope), &(_, other))| (position, slope - other)).collect();
        Self { value: self.value - other.value, gradient }
    }

    fn std_error(&self, covariance: &Mat<f64>) -> f64 {
        let mut variance = 0.0;
        for &(k, by_k) in &self.gradient {
            for &(l, by_l) in &self.gradient {
                variance += by_k * by_l * covariance[(k, l)];
            }
        }
        f64::sqrt(variance)
    }
}
