//! The chains' draws as terms, diagnostics and figures.

use super::diagnostics::Mixing;
use super::problem::{Parameters, Problem};
use crate::data::Table;
use crate::models::plot::{Figure, Mark, Plot};
use crate::models::{Fit, Term};
use crate::numeric::describe::{mean, quantile, sorted, std_dev};
use crate::text::fixed;

const TERMS: [&str; 5] = ["primary", "peer", "gamma", "mu", "sigma2"];
const PEER: usize = 1;
const GAMMA: usize = 2;
/// The limits that Vehtari and others (2021) advise.
const LARGEST_RHAT: f64 = 1.01;
const LEAST_EFFECTIVE_SIZE: f64 = 400.0;
/// Per chain, in a trace.
const MOST_POINTS: usize = 200;

/// Draws by term, then by chain.
pub struct Posterior([Vec<Vec<f64>>; 5]);

impl Posterior {
    /// The peer effect is gamma times `influence`, that of k treated neighbours.
    pub fn new(problem: &Problem, chains: &[Vec<Parameters>], influence: f64) -> Self {
        let values = |draw: &Parameters| {
            let at = problem.restore(draw);
            [at.tau, influence * at.gamma, at.gamma, at.mu, at.sigma2]
        };
        Self(std::array::from_fn(|term| {
            chains.iter().map(|chain| chain.iter().map(|draw| values(draw)[term]).collect()).collect()
        }))
    }

    pub fn peer_mean(&self) -> f64 {
        mean(&self.0[PEER].concat())
    }

    pub fn describe(&self, fit: &mut Fit, detailed: bool) {
        for (name, chains) in TERMS.into_iter().zip(&self.0) {
            let draws = sorted(&chains.concat());
            fit.terms.push(Term {
                std_error: std_dev(&draws),
                conf_low: quantile(&draws, 0.025),
                conf_high: quantile(&draws, 0.975),
                ..Term::point(name, mean(&draws))
            });
        }
        let mixing = self.0.each_ref().map(|chains| Mixing::new(chains));
        let (rhats, sizes) = (mixing.each_ref().map(|m| m.rhat), mixing.each_ref().map(|m| m.effective_size));
        let rhat = rhats.into_iter().fold(0.0, f64::max);
        let size = sizes.into_iter().fold(f64::INFINITY, f64::min);
        fit.set_stat("rhat", rhat);
        fit.set_stat("ess", size);
        fit.set_stat("ess_gamma", sizes[GAMMA]);
        if rhat > LARGEST_RHAT || size < LEAST_EFFECTIVE_SIZE {
            let text = format!(
                "The largest split R-hat is {} and the least effective sample size {}, against at most \
                 {LARGEST_RHAT} and at least {LEAST_EFFECTIVE_SIZE}. Raise `sweeps`, or try `sampler: marginal`.",
                fixed(rhat, 3),
                fixed(size, 0)
            );
            fit.warn("short chains", text);
        }
        if detailed {
            let table = Table::default()
                .with("term", TERMS.map(str::to_owned).to_vec())
                .with("rhat", rhats.to_vec())
                .with("ess", sizes.map(f64::round).to_vec());
            fit.add_detail("mixing", "Split R-hat and effective sample size.", table);
            self.draw(fit);
        }
    }

    fn draw(&self, fit: &mut Fit) {
        let by_term =
            |plot: Plot| Plot { panels: vec!["term".to_owned()], free_scales: true, ..plot.colour("chain") };
        let trace = by_term(Plot::new(Mark::Line).x("sweep", "Sweep").y("value", "Draw"));
        let density = by_term(Plot::new(Mark::Density).x("value", "Value"));
        let caption = "Each chain's draws after warm-up, thinned. The chains should overlap, without drift.";
        fit.add_figure("trace", Figure::new(caption, trace, self.table(MOST_POINTS)));
        fit.add_figure(
            "density",
            Figure::new("The posterior, by chain.", density, self.table(10 * MOST_POINTS)),
        );
    }

    /// At most `most` draws of each chain. Gamma is left out, being a multiple of the peer effect.
    fn table(&self, most: usize) -> Table {
        let (mut terms, mut chains, mut sweeps, mut values) =
            (Vec::new(), Vec::new(), Vec::new(), Vec::new());
        for term in (0..TERMS.len()).filter(|&term| term != GAMMA) {
            for (chain, draws) in self.0[term].iter().enumerate() {
                for (sweep, &value) in draws.iter().enumerate().step_by(draws.len().div_ceil(most)) {
                    terms.push(TERMS[term].to_owned());
                    chains.push((chain + 1).to_string());
                    sweeps.push((sweep + 1) as f64);
                    values.push(value);
                }
            }
        }
        Table::default().with("term", terms).with("chain", chains).with("sweep", sweeps).with("value", values)
    }
}
