//! A linear fit as terms, stats and sentences.

mod notes;
mod warnings;

use super::estimate::Estimate;
use super::prepare::Prepared;
use super::settings::Linear;
use crate::data::{Dataset, Table};
use crate::formula::INTERCEPT;
use crate::models::plot::{Figure, Mark, Palette, Plot};
use crate::models::{Fit, Term};
use crate::text::{brief, count, p_in_words, percent};

/// The findings speak of no more terms than this.
const MAX_FINDINGS: usize = 3;

pub fn output(
    settings: &Linear,
    data: &Dataset,
    prepared: &Prepared<'_>,
    estimate: &Estimate,
    detailed: bool,
) -> Fit {
    let mut fit = Fit { terms: terms(estimate), ..Fit::default() };
    add_stats(&mut fit, prepared, estimate);
    warnings::add(&mut fit, settings, prepared, estimate);

    if detailed {
        label_stats(&mut fit);
        add_findings(&mut fit, settings, prepared, estimate);
        fit.notes = notes::notes(settings, data, prepared, estimate);

        if !prepared.is_panel {
            add_per_node(&mut fit, data, prepared, estimate);
        }
    } else {
        warnings::incomplete_rows(&mut fit, prepared);
    }

    fit
}

fn terms(estimate: &Estimate) -> Vec<Term> {
    let covariance = &estimate.covariance;
    let term = |(at, name): (usize, &String)| {
        let std_error = covariance.matrix[(at, at)].sqrt();
        Term::student(name, estimate.coefficients[at], std_error, covariance.degrees_of_freedom)
    };

    estimate.names.iter().enumerate().map(term).collect()
}

fn add_stats(fit: &mut Fit, prepared: &Prepared<'_>, estimate: &Estimate) {
    fit.set_stat("n", prepared.rows.count() as f64);
    fit.set_stat("r_squared", estimate.r_squared);
    if let Some(within) = estimate.within_r_squared {
        fit.set_stat("within_r_squared", within);
    }
    fit.set_stat("residual_sd", estimate.residual_sd);
    fit.set_stat("degrees_of_freedom", estimate.covariance.degrees_of_freedom);

    if let Some(clusters) = estimate.covariance.clusters {
        fit.set_stat("clusters", clusters);
    }

    let f_statistics = estimate.strengths.iter().map(|strength| strength.f_statistic.unwrap_or(f64::NAN));
    if let Some(weakest) = f_statistics.clone().reduce(f64::min) {
        fit.set_stat("first_stage_f", weakest);
    }
    if estimate.strengths.len() > 1 {
        for (strength, f_statistic) in estimate.strengths.iter().zip(f_statistics) {
            fit.set_stat(format!("first_stage_f[{}]", strength.regressor), f_statistic);
        }
    }
}

fn label_stats(fit: &mut Fit) {
    fit.label_stat("n", "Observations");
    fit.label_stat("clusters", "Clusters");
    fit.label_stat("first_stage_f", "First-stage F");
    fit.label_stat("r_squared", "R²");
    fit.label_stat("within_r_squared", "R² within the effects");
    fit.label_stat("residual_sd", "Residual standard deviation");
}

/// The instrumented terms are what the model is about, or else those that read the network and the
/// terms that they lag, or else the first.
fn leading_terms<'a>(fit: &'a Fit, prepared: &Prepared<'_>) -> Vec<&'a Term> {
    let slopes = || fit.terms.iter().filter(|term| term.name != INTERCEPT);
    let instrumented: Vec<&Term> =
        slopes().filter(|term| prepared.problem.endogenous.contains(&term.name)).collect();
    let is_lagged = |term: &&Term| {
        !warnings::reads_network(&term.name) && fit.term(&format!("lag({})", term.name)).is_some()
    };
    let of_network: Vec<&Term> = slopes()
        .filter(|term| warnings::reads_network(&term.name))
        .chain(slopes().filter(is_lagged))
        .collect();

    let mut leading = [instrumented, of_network]
        .into_iter()
        .find(|terms| !terms.is_empty())
        .unwrap_or_else(|| slopes().collect());
    leading.truncate(MAX_FINDINGS);
    leading
}

fn add_findings(fit: &mut Fit, settings: &Linear, prepared: &Prepared<'_>, estimate: &Estimate) {
    let response = settings.formula.response_name();
    let has_others = fit.terms.iter().filter(|term| term.name != INTERCEPT).count() > 1;
    let others = if has_others { "With the other terms held fixed, one" } else { "One" };

    let mut findings = Vec::new();
    for term in leading_terms(fit, prepared) {
        let verdict =
            if term.p_value < 0.05 { "which is distinguishable" } else { "which is not distinguishable" };
        let test = if term.p_value.is_nan() {
            String::new()
        } else {
            format!(", {verdict} from zero ({})", p_in_words(term.p_value))
        };
        findings.push(format!(
            "{others} more unit of `{}` goes with a change in `{response}` of {}{test}.",
            term.name,
            term.in_words()
        ));
    }

    let rows = count(prepared.rows.count(), "observation");
    findings.push(match fit.stats.get("first_stage_f") {
        Some(f_statistic) => format!(
            "This is two-stage least squares on {rows}, with a first-stage F of {}. It measures an effect only if the \
             instruments move `{response}` through nothing but the instrumented terms, which the data cannot show.",
            brief(*f_statistic)
        ),
        None => format!(
            "The model accounts for {} of the variation in `{response}` over {rows}. A slope is an effect only if its \
             term is as good as randomly assigned, given the other terms.",
            percent(estimate.r_squared)
        ),
    });

    fit.findings = findings;
}

/// Nodes that were not fitted have no values.
fn add_per_node(fit: &mut Fit, data: &Dataset, prepared: &Prepared<'_>, estimate: &Estimate) {
    let mut fitted = vec![f64::NAN; data.nodes()];
    let mut residuals = vec![f64::NAN; data.nodes()];

    for (row, residual) in estimate.residuals.iter().enumerate() {
        let node = prepared.rows.node(row);
        fitted[node] = prepared.problem.response[row] - residual;
        residuals[node] = *residual;
    }
    fit.per_node = Table::default().with("fitted", fitted).with("residual", residuals);

    let figure = if data.network.is_some() {
        let plot =
            Plot::new(Mark::Map).colour("residual").colour_label("Residual").palette(Palette::Diverging);
        let caption =
            "The residuals. Patches of one colour suggest errors that are correlated along the network.";
        Figure::of_nodes(caption, plot, Table::default())
    } else {
        let plot = Plot::new(Mark::Scatter).x("fitted", "Fitted value").y("residual", "Residual");
        Figure::of_nodes("The residuals against the fitted values.", plot, Table::default())
    };
    fit.add_main_figure("residuals", figure);
}
