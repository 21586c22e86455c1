//! What a grouped fit checks of itself. Each check works from the nodes' moments alone.

use super::equation::Equation;
use super::first_period::FirstPeriodShift;
use super::mixture::{Grouping, Mixture};
use super::node_effects::remaining_bias;
use super::problem::Problem;
use super::regressors::{Regressors, contrast};
use super::std_errors::Uncertainty;
use crate::error::Result;
use crate::models::degree::Degrees;
use crate::models::degree_checks::DegreeChecks;
use crate::numeric::distributions::chi_square_p;

/// The level of each test.
const LEVEL: f64 = 0.001;
/// Levels that are a smaller share of the residuals' variance do too little harm to mention.
const LEAST_LEVEL_SHARE: f64 = 0.005;

#[derive(Default)]
pub struct Checks {
    /// If nodes evidently have levels of their own, those levels' share of the residuals' variance.
    pub level_share: Option<f64>,
    pub origin: Option<OriginDependence>,
    pub first_period: Option<FirstPeriodShift>,
    /// Whether the nodes' variances follow their degrees.
    pub degree: DegreeChecks,
    /// With node effects, the largest bias left in a momentum, if that is more than its standard error.
    pub remaining_bias: Option<f64>,
}

/// A node that follows nobody has a followees' mean of zero, wherever the response's zero lies. If such
/// nodes have a level of their own, the network effect takes it up.
pub struct OriginDependence {
    /// How many follow nobody.
    pub nodes: usize,
    /// The group whose network effect moves by the most standard errors once they are marked.
    pub group: usize,
    pub network_effect: f64,
    pub marked_network_effect: f64,
}

impl Checks {
    pub fn new(
        problem: &Problem<'_>,
        mixture: &Mixture<'_>,
        grouping: &Grouping,
        uncertainties: &[Uncertainty],
    ) -> Result<Self> {
        if problem.settings.node_effects {
            let remaining_bias = bias_beyond_error(problem, grouping, uncertainties);
            return Ok(Self { remaining_bias, ..Self::default() });
        }

        let equation = mixture.autoregression();
        let residuals = node_residuals(problem, equation, grouping);
        Ok(Self {
            level_share: level_share(&residuals),
            origin: OriginDependence::find(problem, equation, grouping, uncertainties)?,
            first_period: FirstPeriodShift::find(problem, grouping, uncertainties),
            degree: variance_by_degree(problem, &residuals)?,
            remaining_bias: None,
        })
    }
}

/// One node's residuals, in units of its group's standard deviation.
struct NodeResiduals {
    count: f64,
    total: f64,
    squares: f64,
}

/// `None` for a node with too few transitions, or in a group without noise.
fn node_residuals(
    problem: &Problem<'_>,
    equation: &Equation<'_>,
    grouping: &Grouping,
) -> Vec<Option<NodeResiduals>> {
    let moments = &problem.moments;
    let covariates = problem.design.names.len();
    let regressions: Vec<_> = grouping.groups.iter().map(|group| group.autoregression()).collect();
    let contrasts: Vec<_> = regressions.iter().map(|fit| contrast(&fit.coefficients[covariates..])).collect();

    let of_node = |(node, &label): (usize, &usize)| {
        let regression = regressions[label];
        let count = moments.counts[node];
        if count < 2.0 || equation.has_collapsed(regression) {
            return None;
        }

        let baseline = problem.baseline(node, &regression.coefficients);
        Some(NodeResiduals {
            count,
            total: count * moments.mean(node, -baseline, &contrasts[label]) / regression.variance.sqrt(),
            squares: moments.squares(node, -baseline, &contrasts[label]) / regression.variance,
        })
    };
    grouping.labels.iter().enumerate().map(of_node).collect()
}

/// Each node's root mean square stands for its residual. One that has none counts as typical of its group.
fn variance_by_degree(problem: &Problem<'_>, residuals: &[Option<NodeResiduals>]) -> Result<DegreeChecks> {
    if problem.series.lags.network == 0 {
        return Ok(DegreeChecks::default());
    }

    let size = |node: &NodeResiduals| (node.squares / node.count).sqrt();
    let sizes: Vec<f64> = residuals.iter().map(|node| node.as_ref().map_or(1.0, size)).collect();
    Ok(DegreeChecks::of_variance(&*Degrees::shared(problem.data)?, &sizes))
}

/// Without levels, the square of a node's total residual is on average its sum of squares. Over the nodes
/// their ratio is a scaled chi-square, with Satterthwaite's degrees of freedom for unequal variances.
fn level_share(residuals: &[Option<NodeResiduals>]) -> Option<f64> {
    let mut squared_totals = 0.0;
    let mut squares = 0.0;
    let mut squared_squares = 0.0;
    // What the products of two residuals of one node would add up to at a correlation of 1.
    let mut most_products = 0.0;
    for node in residuals.iter().flatten() {
        squared_totals += node.total * node.total;
        squares += node.squares;
        squared_squares += node.squares * node.squares;
        most_products += node.squares * (node.count - 1.0);
    }

    let share = (squared_totals - squares) / most_products;
    let degrees = squares * squares / squared_squares;
    let is_evident =
        share > LEAST_LEVEL_SHARE && chi_square_p(degrees * squared_totals / squares, degrees) < LEVEL;
    is_evident.then_some(share)
}

impl OriginDependence {
    /// Refits each group with a marker of following nobody.
    fn find(
        problem: &Problem<'_>,
        equation: &Equation<'_>,
        grouping: &Grouping,
        uncertainties: &[Uncertainty],
    ) -> Result<Option<Self>> {
        let series = &problem.series;
        let follows_nobody = |node: &usize| series.weights.values(*node).iter().all(|&weight| weight == 0.0);
        let nodes: Vec<usize> = (0..series.nodes).filter(follows_nobody).collect();
        if series.lags.network == 0 || nodes.is_empty() {
            return Ok(None);
        }
        let design = problem.design.with_indicator("follows nobody", &nodes);
        let marked = Regressors::new(&problem.moments, &design, series.lags)?;

        let mut worst = None;
        // In standard errors. A smaller move does not matter.
        let mut largest_move = 1.0;
        for (label, group) in grouping.groups.iter().enumerate() {
            let regression = group.autoregression();
            let pool = marked.pool(&grouping.weights(label));
            let solution = marked.solve(&pool);
            let likelihood_ratio = pool.transitions - solution.squares / regression.variance;

            let place = problem.design.names.len();
            let network_effect = regression.coefficients[place];
            let marked_network_effect = solution.coefficients[place + 1];
            let moved =
                (marked_network_effect - network_effect).abs() / uncertainties[label].variances[place].sqrt();

            let is_evident =
                !equation.has_collapsed(regression) && chi_square_p(likelihood_ratio, 1.0) < LEVEL;
            if is_evident && moved > largest_move {
                largest_move = moved;
                worst =
                    Some(Self { nodes: nodes.len(), group: label, network_effect, marked_network_effect });
            }
        }
        Ok(worst)
    }
}

fn bias_beyond_error(
    problem: &Problem<'_>,
    grouping: &Grouping,
    uncertainties: &[Uncertainty],
) -> Option<f64> {
    let lags = problem.series.lags;
    if lags.momentum == 0 {
        return None;
    }

    let mut biases = Vec::new();
    for (group, uncertainty) in grouping.groups.iter().zip(uncertainties) {
        let momentum: f64 = group.autoregression().coefficients[lags.network..].iter().sum();
        let bias = remaining_bias(momentum, problem.explained.len());
        if bias > uncertainty.variances[lags.network].sqrt() {
            biases.push(bias);
        }
    }
    biases.into_iter().max_by(f64::total_cmp)
}
