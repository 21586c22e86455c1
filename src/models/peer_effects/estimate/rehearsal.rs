//! Running a planned experiment many times over, to see how its arms and its estimates vary.

use rand::SeedableRng;

use super::adjusted::ArmRegression;
use super::contrast::{Contrast, Weighting};
use super::linear;
use crate::error::Result;
use crate::models::peer_effects::design::{Draws, Randomisation};
use crate::models::peer_effects::exposure::{Effect, Exposure};
use crate::models::peer_effects::graph::Graph;
use crate::models::peer_effects::response::Outcomes;
use crate::models::peer_effects::settings::{Estimator, Linear};
use crate::numeric::random::Stream;

/// How each run of the experiment is analysed.
pub enum Analysis<'a> {
    None,
    Comparison {
        outcomes: &'a Outcomes,
        estimators: &'a [Estimator],
        weighting: Weighting<'a>,
        /// Where the adjusted estimator is among them.
        regression: Option<ArmRegression<'a>>,
    },
    Linear {
        outcomes: &'a Outcomes,
        linear: &'a Linear,
    },
}

pub struct Rehearsal {
    pub averages: Averages,
    /// One for each estimator of a comparison, or one for the linear model.
    pub estimates: Vec<SamplingDistribution>,
}

/// Means over a design's assignments.
#[derive(Debug, Clone, Copy, Default)]
pub struct Averages {
    pub valid: f64,
    pub treated: f64,
    pub exposed: f64,
    pub non_exposed: f64,
}

/// The running moments of an estimate, over the assignments that give one.
#[derive(Default, Clone, Copy)]
pub struct SamplingDistribution {
    weight: f64,
    mean: f64,
    /// The weighted sum of squares, about `mean`, of the estimate's mean given the assignment.
    between: f64,
    /// The weighted sum of its variance given the assignment.
    within: f64,
}

#[derive(Debug, Clone, Copy)]
pub struct Performance {
    pub mean: f64,
    pub bias: f64,
    pub sd: f64,
    pub rmse: f64,
    /// The Monte Carlo error of the bias, unless it is exact.
    pub bias_mcse: Option<f64>,
}

impl Rehearsal {
    pub fn run(
        randomisation: &Randomisation,
        graph: &Graph,
        draws: Draws,
        analysis: &Analysis<'_>,
        rng: &mut Stream,
    ) -> Result<Self> {
        let estimates = match analysis {
            Analysis::None => 0,
            Analysis::Comparison { estimators, .. } => estimators.len(),
            Analysis::Linear { linear, .. } => {
                graph.check_rates(linear.rate)?;
                1
            }
        };
        let estimates = vec![SamplingDistribution::default(); estimates];
        let mut rehearsal = Self { averages: Averages::default(), estimates };

        let mut noise = Stream::from_rng(rng);
        randomisation.explore(graph, draws, rng, |exposure, weight| {
            rehearsal.averages.add(exposure, weight);
            rehearsal.analyse(analysis, exposure, weight, &mut noise);
        })?;
        Ok(rehearsal)
    }

    fn analyse(&mut self, analysis: &Analysis<'_>, exposure: &Exposure<'_>, weight: f64, noise: &mut Stream) {
        match *analysis {
            Analysis::None => {}
            Analysis::Comparison { outcomes, estimators, weighting, ref regression } => {
                for (&estimator, estimates) in estimators.iter().zip(&mut self.estimates) {
                    if let Some(coefficients) =
                        coefficients(exposure, estimator, weighting, regression.as_ref())
                    {
                        estimates.add_linear(weight, &coefficients, outcomes, &exposure.treated);
                    }
                }
            }
            Analysis::Linear { outcomes, linear } => {
                let outcome = outcomes.draw(&exposure.treated, noise);
                if let Some(estimate) = linear::peer_effect(linear, exposure, &outcome, noise) {
                    self.estimates[0].add(weight, estimate, 0.0);
                }
            }
        }
    }
}

/// Each node in the arms, with what multiplies its outcome in the estimate of the peer effect.
fn coefficients(
    exposure: &Exposure<'_>,
    estimator: Estimator,
    weighting: Weighting<'_>,
    regression: Option<&ArmRegression<'_>>,
) -> Option<Vec<(usize, f64)>> {
    let contrast = match estimator {
        Estimator::Adjusted => return regression?.coefficients(&exposure.conditions),
        Estimator::Difference => Contrast::plain(exposure, Effect::Peer, &exposure.graph.eligible)?,
        Estimator::HorvitzThompson | Estimator::Hajek => {
            Contrast::weighted(exposure, Effect::Peer, estimator, weighting)?
        }
    };
    Some(contrast.coefficients().collect())
}

impl Averages {
    fn add(&mut self, exposure: &Exposure<'_>, weight: f64) {
        let sizes = exposure.arm_sizes();
        self.valid += weight * f64::from(sizes.is_valid());
        self.treated += weight * exposure.treated_count() as f64;
        self.exposed += weight * sizes.exposed as f64;
        self.non_exposed += weight * sizes.non_exposed as f64;
    }

    /// Weights that sum to 1 can round to just above it.
    pub fn valid_share(self) -> f64 {
        self.valid.min(1.0)
    }
}

impl SamplingDistribution {
    /// Takes in an assignment under which the estimate has this mean and variance (West, 1979).
    fn add(&mut self, weight: f64, mean: f64, variance: f64) {
        self.weight += weight;

        let step = mean - self.mean;
        self.mean += step * weight / self.weight.max(f64::MIN_POSITIVE);
        self.between += weight * step * (mean - self.mean);
        self.within += weight * variance;
    }

    /// For an estimate that is linear in untreated nodes' outcomes. Those are independent given the
    /// assignment, so no noise need be drawn.
    fn add_linear(
        &mut self,
        weight: f64,
        coefficients: &[(usize, f64)],
        outcomes: &Outcomes,
        treated: &[bool],
    ) {
        let mut mean = 0.0;
        let mut variance = 0.0;
        for &(node, coefficient) in coefficients {
            let moments = outcomes.moments(node, treated);
            mean += coefficient * moments.mean;
            variance += coefficient * coefficient * moments.variance;
        }
        self.add(weight, mean, variance);
    }

    /// `None` if no assignment gave an estimate.
    pub fn performance(&self, truth: f64, draws: Draws) -> Option<Performance> {
        if self.weight == 0.0 {
            return None;
        }

        let bias = self.beyond_rounding(self.mean - truth);
        let sd = self.beyond_rounding(((self.between + self.within) / self.weight).sqrt());
        let error_of_mean = |draws: usize| (self.between / draws as f64).sqrt() / self.weight;
        let bias_mcse = draws.count().map(|draws| self.beyond_rounding(error_of_mean(draws)));

        Some(Performance { mean: self.mean, bias, sd, rmse: bias.hypot(sd), bias_mcse })
    }

    /// So that an unbiased design reports 0, and not 1e-15.
    fn beyond_rounding(&self, value: f64) -> f64 {
        if value.abs() < 1e-11 * self.mean.abs() { 0.0 } else { value }
    }
}
