//! Before an experiment: whether a design can work, and one assignment from it.

use rand::SeedableRng;

use super::analysis::why_invalid;
use super::chances::Chances;
use super::contrast::{Contrast, Estimator};
use super::design::{Design, Draws};
use super::estimands::Estimands;
use super::exposure::{Effect, Exposure};
use super::graph::Graph;
use super::linear::Linear;
use super::model::PeerEffects;
use super::response::Outcomes;
use crate::data::{Dataset, Table};
use crate::error::Result;
use crate::models::{Context, Fit};
use crate::numeric::random::Stream;
use crate::text::{count, fixed};

pub fn plan(
    settings: &PeerEffects,
    graph: &Graph,
    data: &Dataset,
    context: &mut Context<'_>,
    fit: &mut Fit,
) -> Result<()> {
    let design = &settings.design.clone().unwrap_or_default();
    // A stream apart, so that changing the response or the draws leaves the assignment as it was.
    let mut assigning = Stream::from_rng(&mut context.rng);
    let outcomes = settings.response.as_ref().map(|response| response.on(graph, &data.table)).transpose()?;
    let estimands = outcomes.as_ref().map(|outcomes| Estimands::new(graph, outcomes)).transpose()?;
    let linear = settings.linear();
    let draws = settings.draws(design.work(graph) + linear.map_or(0.0, |linear| linear.work(graph)));
    let compares_arms = linear.is_none() && (outcomes.is_some() || !matches!(design, Design::Optimal(_)));
    let chances = compares_arms.then(|| settings.chances(design, graph, data)).transpose()?;
    let rehearsal =
        Rehearsal { design, graph, draws, outcomes: outcomes.as_ref(), chances: chances.as_deref(), linear };
    let tally = rehearsal.run(&mut context.rng)?;

    graph.describe_sharing(fit);
    fit.notes.push(tally.outlook(graph));
    tally.describe(draws, fit);
    if let Some(estimands) = estimands {
        estimands.describe(fit);
        tally.describe_estimates(settings, estimands.peer, draws, fit);
    }
    if design.redraws() && tally.valid == 0.0 {
        let text = "No draw had both an exposed and a non-exposed node, so there is no assignment to offer. \
                    Try a smaller `k`, or insulate fewer neighbours.";
        fit.warn("no valid draw", text);
        return Ok(());
    }
    let treated = assign(design, graph, tally.valid, &mut assigning);
    let exposure = Exposure::new(graph, &treated);
    exposure.describe(fit, context.detailed);
    let redrawn = if design.redraws() { ", drawn until both arms had a node" } else { "" };
    fit.notes.push(format!("The assignment, given per node, is by {}{redrawn}.", design.name()));
    if let Some(chances) = chances {
        if !exposure.is_valid() {
            fit.warn("empty arm", why_invalid(&exposure));
        }
        chances.describe(Effect::Peer, graph, data, fit);
        if context.detailed {
            chances.show(graph, fit);
        }
    }
    Ok(())
}

fn assign(design: &Design, graph: &Graph, valid_share: f64, rng: &mut Stream) -> Vec<bool> {
    // All of this many tries fail with probability e^-30.
    let retries = if design.redraws() { (30.0 / valid_share).min(1e7) as usize } else { 0 };
    let valid = (0..retries).map(|_| design.draw(graph, rng)).find(|z| Exposure::new(graph, z).is_valid());
    valid.unwrap_or_else(|| design.draw(graph, rng))
}

/// Running the experiment many times over.
struct Rehearsal<'a> {
    design: &'a Design,
    graph: &'a Graph,
    draws: Draws,
    outcomes: Option<&'a Outcomes>,
    chances: Option<&'a Chances>,
    linear: Option<&'a Linear>,
}

/// Sums over a design's assignments, weighted by their probabilities.
#[derive(Default)]
struct Tally {
    valid: f64,
    /// The numbers treated, exposed and non-exposed.
    sizes: [f64; 3],
    /// By estimator.
    contrasts: [Spread; 3],
    linear: Spread,
}

/// The distribution of an estimate, over the assignments that give one.
#[derive(Default, Clone, Copy)]
struct Spread {
    weight: f64,
    mean: f64,
    /// Of the estimate's mean given the assignment, about `mean`.
    squares: f64,
    /// Of its variance given the assignment.
    noise: f64,
}

impl Spread {
    fn add(&mut self, weight: f64, mean: f64, variance: f64) {
        self.weight += weight;
        let step = mean - self.mean;
        self.mean += step * weight / self.weight.max(f64::MIN_POSITIVE);
        self.squares += weight * step * (mean - self.mean);
        self.noise += weight * variance;
    }

    /// So that an unbiased design reports 0, and not 1e-15.
    fn beyond_rounding(&self, value: f64) -> f64 {
        if value.abs() < 1e-11 * self.mean.abs() { 0.0 } else { value }
    }

    /// The mean, bias, standard deviation and root mean squared error.
    fn summary(&self, truth: f64) -> [f64; 4] {
        if self.weight == 0.0 {
            return [f64::NAN; 4];
        }
        let bias = self.beyond_rounding(self.mean - truth);
        let sd = self.beyond_rounding(((self.squares + self.noise) / self.weight).sqrt());
        [self.mean, bias, sd, bias.hypot(sd)]
    }
}

const SUMMARY: [&str; 4] = ["mean", "bias", "sd", "rmse"];

impl Rehearsal<'_> {
    fn run(&self, rng: &mut Stream) -> Result<Tally> {
        self.linear.map_or(Ok(()), |linear| linear.check_on(self.graph))?;
        let (mut tally, mut noise) = (Tally::default(), Stream::from_rng(rng));
        self.design.explore(self.graph, self.draws, rng, |exposure, weight| {
            let [exposed, non_exposed] = exposure.arm_sizes();
            for (sum, size) in tally.sizes.iter_mut().zip([exposure.treated_count(), exposed, non_exposed]) {
                *sum += weight * size as f64;
            }
            tally.valid += weight * f64::from(exposed > 0 && non_exposed > 0);
            match (self.outcomes, self.linear) {
                (Some(outcomes), Some(linear)) => {
                    let outcome = outcomes.draw(exposure.treated, &mut noise);
                    if let Some(estimate) = linear.peer_effect(exposure, &outcome, &mut noise) {
                        tally.linear.add(weight, estimate, 0.0);
                    }
                }
                (Some(outcomes), None) => self.compare(exposure, outcomes, weight, &mut tally.contrasts),
                (None, _) => {}
            }
        })?;
        Ok(tally)
    }

    /// Untreated nodes' outcomes are independent given the assignment, so no noise need be drawn.
    fn compare(&self, exposure: &Exposure<'_>, outcomes: &Outcomes, weight: f64, spreads: &mut [Spread; 3]) {
        for (estimator, spread) in Estimator::ALL.into_iter().zip(spreads) {
            let Some(contrast) = Contrast::new(exposure, Effect::Peer, estimator, self.chances) else {
                continue;
            };
            let (mut mean, mut variance) = (0.0, 0.0);
            for (node, coefficient) in contrast.coefficients() {
                let moments = outcomes.moments(node, exposure.treated);
                mean += coefficient * moments.0;
                variance += coefficient * coefficient * moments.1;
            }
            spread.add(weight, mean, variance);
        }
    }
}

impl Tally {
    fn outlook(&self, graph: &Graph) -> String {
        let [treated, exposed, non_exposed] = self.sizes.map(|size| fixed(size, 1));
        format!(
            "Exposure needs {}, which {} of {} have. A draw treats {treated} on average, \
             leaving {exposed} exposed and {non_exposed} non-exposed; {}% of draws have a node in each arm.",
            count(graph.k, "neighbour"),
            graph.eligible.len(),
            count(graph.nodes(), "node"),
            fixed(100.0 * self.valid, 1)
        )
    }

    fn describe(&self, draws: Draws, fit: &mut Fit) {
        // Weights that sum to 1 can round to just above it.
        let valid = self.valid.min(1.0);
        fit.set_stat("valid_share", valid);
        if let Draws::Sampled(draws) = draws {
            let successes = (valid * draws as f64).round() / draws as f64;
            fit.set_stat("valid_share_mcse", (successes * (1.0 - successes) / draws as f64).sqrt());
            fit.notes.push(format!("The design's figures rest on {}.", count(draws, "draw")));
        } else {
            fit.notes.push("The design's figures are exact: every assignment was enumerated.".to_owned());
        }
        for (name, size) in ["mean_treated", "mean_exposed", "mean_non_exposed"].into_iter().zip(self.sizes) {
            fit.set_stat(name, size);
        }
    }

    fn describe_estimates(&self, settings: &PeerEffects, truth: f64, draws: Draws, fit: &mut Fit) {
        let (spread, name) = match settings.linear() {
            Some(_) => (self.linear, "linear model's"),
            None => (self.contrasts[settings.estimator() as usize], settings.estimator().name()),
        };
        if spread.weight > 0.0 {
            SUMMARY
                .into_iter()
                .zip(spread.summary(truth))
                .for_each(|(stat, value)| fit.set_stat(format!("peer_{stat}"), value));
            if let Draws::Sampled(draws) = draws {
                let error = (spread.squares / draws as f64).sqrt() / spread.weight;
                fit.set_stat("peer_bias_mcse", spread.beyond_rounding(error));
            }
            fit.notes.push(format!(
                "Bias and spread are those of the {name} estimate of the peer effect, over the draws that give one."
            ));
        }
        if self.contrasts.iter().any(|spread| spread.weight > 0.0) {
            let names = Estimator::ALL.map(|estimator| estimator.name().to_owned());
            let mut table = Table::default().with("estimator", names.to_vec());
            for (at, column) in SUMMARY.into_iter().enumerate() {
                table.set(column, self.contrasts.map(|spread| spread.summary(truth)[at]).to_vec());
            }
            fit.add_detail(
                "estimators",
                "The peer effect's three estimators under the assumed response.",
                table,
            );
        }
    }
}
