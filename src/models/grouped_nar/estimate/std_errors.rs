//! Sampling variances: those of each group's regression, plus what uncertain labels add.

use super::equation::Regression;
use super::information::ObservedInformation;
use super::mixture::{Grouping, Mixture};
use super::node_effects::HalfPanels;
use super::problem::Problem;
use super::weighted_fit::WeightedFit;
use crate::error::Result;
use crate::models::grouped_nar::settings::StdErrors;
use crate::numeric::describe::dot;

/// Of one group's estimates.
pub struct Uncertainty {
    /// Of each coefficient, and then of the noise variance. NaN for what cannot be estimated.
    pub variances: Vec<f64>,
    /// From EM only.
    pub share_variance: Option<f64>,
    /// Of Student's t.
    pub degrees: f64,
}

/// Of one group.
pub struct Inference {
    /// With node effects, the regression that takes the place of the biased one.
    pub corrected: Option<Regression>,
    pub uncertainty: Uncertainty,
}

/// `half_panels` are given with node effects.
pub fn infer(
    problem: &Problem<'_>,
    mixture: &Mixture<'_>,
    grouping: &Grouping,
    half_panels: Option<&HalfPanels<'_>>,
) -> Result<Vec<Inference>> {
    let mut fits = Vec::new();
    let mut inferences = Vec::new();
    for (label, group) in grouping.groups.iter().enumerate() {
        let weights = grouping.weights(label);
        let equations = mixture.equations.iter().zip(&group.regressions);
        let group_fits: Vec<_> = equations
            .map(|(equation, regression)| WeightedFit::new(equation, regression, &weights))
            .collect();

        inferences.push(match (&group_fits[0], half_panels) {
            (None, _) => Inference::unknown(mixture.autoregression().regressors.size()),
            (Some(fit), Some(half_panels)) => with_node_effects(problem, fit, &weights, half_panels)?,
            (Some(fit), None) => {
                let uncertainty = match problem.settings.std_errors {
                    StdErrors::ByPeriod => clustered_by_period(problem, fit, &weights),
                    StdErrors::Independent if grouping.membership.is_none() => least_squares(fit),
                    StdErrors::Independent => Uncertainty::new(fit.variances.clone(), f64::INFINITY),
                };
                Inference { corrected: None, uncertainty }
            }
        });
        fits.push(group_fits);
    }

    if let Some(information) = ObservedInformation::new(mixture, grouping, &fits)? {
        for (label, Inference { uncertainty, .. }) in inferences.iter_mut().enumerate() {
            let Some(fit) = &fits[label][0] else { continue };
            for (at, variance) in uncertainty.variances.iter_mut().enumerate() {
                *variance += information.variance(label, at) - fit.variances[at];
            }
            uncertainty.share_variance = Some(information.share_variance(label));
        }
    }
    Ok(inferences)
}

impl Inference {
    fn unknown(coefficients: usize) -> Self {
        Self { corrected: None, uncertainty: Uncertainty::new(vec![f64::NAN; coefficients + 1], f64::NAN) }
    }
}

impl Uncertainty {
    fn new(variances: Vec<f64>, degrees: f64) -> Self {
        Self { variances, share_variance: None, degrees }
    }

    /// From each cluster's squared influence on the estimates of `fit`, summed.
    fn clustered(mut variances: Vec<f64>, clusters: f64, fit: &WeightedFit<'_>) -> Self {
        for (variance, plain) in variances.iter_mut().zip(&fit.variances) {
            let is_unknown = plain.is_nan() || clusters < 2.0;
            *variance = if is_unknown { f64::NAN } else { *variance * clusters / (clusters - 1.0) };
        }
        Self::new(variances, clusters - 1.0)
    }

    pub fn is_complete(&self) -> bool {
        self.variances.iter().all(|variance| !variance.is_nan())
    }
}

/// With the residual degrees of freedom.
fn least_squares(fit: &WeightedFit<'_>) -> Uncertainty {
    let degrees = fit.residual_degrees();
    let unbiased = fit.variances.iter().map(|variance| variance * fit.pool.transitions / degrees);
    Uncertainty::new(unbiased.collect(), degrees)
}

/// The sandwich with periods as clusters: the sum over periods of each one's squared influence.
fn clustered_by_period(problem: &Problem<'_>, fit: &WeightedFit<'_>, weights: &[f64]) -> Uncertainty {
    let size = fit.regressors.size();
    let mut variances = vec![0.0; size + 1];
    let mut clusters = 0.0;

    for &period in &problem.explained {
        let Some(score) = period_score(problem, fit, weights, period) else { continue };
        let mut influence = fit.influence(&score);
        influence.push(score[size] / fit.pool.transitions);
        for (variance, change) in variances.iter_mut().zip(influence) {
            *variance += change * change;
        }
        clusters += 1.0;
    }

    Uncertainty::clustered(variances, clusters, fit)
}

/// The clusters are the nodes, unless periods were asked for.
fn with_node_effects(
    problem: &Problem<'_>,
    fit: &WeightedFit<'_>,
    weights: &[f64],
    half_panels: &HalfPanels<'_>,
) -> Result<Inference> {
    let Some(jackknife) = half_panels.jackknife(fit, weights)? else {
        return Ok(Inference::unknown(fit.regressors.size()));
    };

    let uncertainty = match problem.settings.std_errors {
        // With the many periods that this needs, the jackknife adds nothing to the variance.
        StdErrors::ByPeriod => clustered_by_period(problem, fit, weights),
        StdErrors::Independent => {
            let counts = &fit.regressors.moments.counts;
            let observed = weights.iter().zip(counts).filter(|(_, count)| **count > 0.0);
            let nodes = observed.map(|(weight, _)| weight).sum();
            Uncertainty::clustered(jackknife.squared_influences, nodes, fit)
        }
    };
    Ok(Inference { corrected: Some(jackknife.regression), uncertainty })
}

/// One period's weighted sums of each centred predictor times the residual, and then of the squared
/// residual less the variance. `None` if the group has no transition into this period.
fn period_score(
    problem: &Problem<'_>,
    fit: &WeightedFit<'_>,
    weights: &[f64],
    period: usize,
) -> Option<Vec<f64>> {
    let WeightedFit { regressors, regression, .. } = fit;
    let series = &problem.series;
    let mut score = vec![0.0; regressors.size() + 1];
    let mut has_transition = false;
    let mut row = Vec::new();

    for (node, &weight) in weights.iter().enumerate().filter(|(_, weight)| **weight > 0.0) {
        row.clear();
        row.extend(regressors.design.matrix.row(node).iter());
        row.extend((1..=series.lags.network).map(|lag| series.followed(node, period - lag)));
        row.extend((1..=series.lags.momentum).map(|lag| series.at(period - lag)[node]));
        let mut response = series.at(period)[node];
        let mut expected_square = regression.variance;
        if problem.settings.node_effects {
            let moments = &problem.moments;
            for (value, means) in row.iter_mut().chain([&mut response]).zip(&moments.means) {
                *value -= means[node];
            }
            expected_square *= 1.0 - moments.counts[node].recip();
        }

        let residual = response - dot(&row, &regression.coefficients);
        if residual.is_nan() {
            continue;
        }

        for ((sum, x), centre) in score.iter_mut().zip(&row).zip(&regressors.centres) {
            *sum += weight * residual * (x - centre);
        }
        score[row.len()] += weight * (residual * residual - expected_square);
        has_transition = true;
    }
    has_transition.then_some(score)
}
