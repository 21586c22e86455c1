//! The linear model's posterior as terms, diagnostics and figures.

use crate::data::Table;
use crate::models::peer_effects::estimate::{LinearFit, Parameter, Posterior};
use crate::models::plot::{Figure, Mark, Plot};
use crate::models::{Fit, Term};
use crate::text::{brief, count, fixed, significant};

/// The limits that Vehtari and others (2021) advise.
const LARGEST_RHAT: f64 = 1.01;
const LEAST_EFFECTIVE_SIZE: f64 = 400.0;
/// Below this `rate_spread`, the slope of S on kappa has a standard error of about a third of itself.
const LEAST_SPREAD: f64 = 10.0;
/// For each chain.
const POINTS_IN_TRACE: usize = 200;
const POINTS_IN_DENSITY: usize = 2000;

pub fn add(fit: &mut Fit, result: &LinearFit, has_both_arms: bool, detailed: bool) {
    for summary in &result.summaries {
        fit.terms.push(Term {
            std_error: summary.std_dev,
            conf_low: summary.low,
            conf_high: summary.high,
            ..Term::point(summary.parameter.name(), summary.mean)
        });
    }
    add_mixing(fit, result);
    add_identification(fit, result.rate_spread);
    if let Some(bias) = result.degree_bias {
        warn_of_degree(fit, bias, has_both_arms);
    }

    let settings = &result.settings;
    if !settings.corrected {
        let text = "This sampler omits sigma^2 from the coefficients' variance, so its intervals are wrong \
                    unless sigma is near 1.";
        fit.warn("uncorrected sampler", text);
    }

    if detailed {
        fit.notes.push(format!(
            "Posterior means, standard deviations and central 95% intervals, from {} of {} after {} of \
             warm-up. An edge's Poisson rate is {} times its weight.",
            count(settings.chains, "chain"),
            count(settings.sweeps, "sweep"),
            settings.warmup,
            settings.rate
        ));
        fit.per_node.set("expected_influence", result.expected_influence.clone());
        fit.add_detail("mixing", "Split R-hat and effective sample size.", mixing_table(result));
        add_figures(fit, &result.posterior);
    }
}

fn add_mixing(fit: &mut Fit, result: &LinearFit) {
    let mixings = || result.summaries.iter().map(|summary| &summary.mixing);
    let rhat = mixings().map(|mixing| mixing.rhat).fold(0.0, f64::max);
    let size = mixings().map(|mixing| mixing.effective_size).fold(f64::INFINITY, f64::min);

    fit.set_stat("rhat", rhat);
    fit.set_stat("ess", size);
    fit.set_stat("ess_gamma", result.summaries[Parameter::Gamma as usize].mixing.effective_size);

    if rhat > LARGEST_RHAT || size < LEAST_EFFECTIVE_SIZE {
        let text = format!(
            "The largest split R-hat is {} and the least effective sample size {}, against at most \
             {LARGEST_RHAT} and at least {LEAST_EFFECTIVE_SIZE}. Raise `sweeps`, or try `sampler: marginal`.",
            fixed(rhat, 3),
            fixed(size, 0)
        );
        fit.warn("short chains", text);
    }
}

fn add_identification(fit: &mut Fit, rate_spread: f64) {
    fit.set_stat("rate_spread", rate_spread);

    if rate_spread < LEAST_SPREAD {
        let text = format!(
            "Gamma is barely identified: expected influence varies too little among the treated and among \
             the untreated (`rate_spread` is {}, under {LEAST_SPREAD}), so the peer effect is confounded with \
             mu and even its sign may be unsure. The `optimal` design makes it vary more.",
            significant(rate_spread, 2)
        );
        fit.warn("gamma barely identified", text);
    }
}

fn warn_of_degree(fit: &mut Fit, bias: f64, has_both_arms: bool) {
    let remedy = if has_both_arms {
        "State the `design`, and set `estimator: adjusted` in place of `model`"
    } else {
        "`estimator: adjusted` allows for degree, but needs a `k` that leaves both exposed and non-exposed nodes"
    };
    let text = format!(
        "Outcomes go with a node's number of neighbours, which the linear model takes for influence. That \
         accounts for about {} of gamma's estimate. {remedy}.",
        brief(bias)
    );
    fit.warn("mean follows degree", text);
}

fn mixing_table(result: &LinearFit) -> Table {
    let summaries = || result.summaries.iter();
    Table::default()
        .with("term", Vec::from_iter(summaries().map(|summary| summary.parameter.name().to_owned())))
        .with("rhat", Vec::from_iter(summaries().map(|summary| summary.mixing.rhat)))
        .with("ess", Vec::from_iter(summaries().map(|summary| summary.mixing.effective_size.round())))
}

fn add_figures(fit: &mut Fit, posterior: &Posterior) {
    let by_term =
        |plot: Plot| Plot { panels: vec!["term".to_owned()], free_scales: true, ..plot.colour("chain") };

    let trace = by_term(Plot::new(Mark::Line).x("sweep", "Sweep").y("value", "Draw"));
    let caption = "Each chain's draws after warm-up, thinned. The chains should overlap, without drift.";
    fit.add_figure("trace", Figure::new(caption, trace, thinned_draws(posterior, POINTS_IN_TRACE)));

    let density = by_term(Plot::new(Mark::Density).x("value", "Value"));
    let caption = "The posterior, by chain.";
    fit.add_figure("density", Figure::new(caption, density, thinned_draws(posterior, POINTS_IN_DENSITY)));
}

/// At most `most` draws of each chain. Gamma is left out, being a multiple of the peer effect.
fn thinned_draws(posterior: &Posterior, most: usize) -> Table {
    let mut terms = Vec::new();
    let mut chains = Vec::new();
    let mut sweeps = Vec::new();
    let mut values = Vec::new();

    for parameter in Parameter::ALL.into_iter().filter(|&parameter| parameter != Parameter::Gamma) {
        for (chain, draws) in posterior.chains(parameter).iter().enumerate() {
            for (sweep, &value) in draws.iter().enumerate().step_by(draws.len().div_ceil(most)) {
                terms.push(parameter.name().to_owned());
                chains.push((chain + 1).to_string());
                sweeps.push((sweep + 1) as f64);
                values.push(value);
            }
        }
    }
    Table::default().with("term", terms).with("chain", chains).with("sweep", sweeps).with("value", values)
}
