//! An analysis as terms, stats, tables and notes.

use std::sync::Arc;

use super::Analysis;
use super::estimate::{Estimate, Inference};
use super::homogeneity::{Constant, UNTESTABLE};
use super::link::Link;
use super::newton::Status;
use super::problem::{Choice, Problem};
use super::selection::Step;
use crate::data::Table;
use crate::models::{Fit, Term};
use crate::numeric::describe::{centred_squares, dot};
use crate::numeric::likelihood::aic;
use crate::numeric::log_det::LogDet;
use crate::text::examples;

pub fn model_note(link: Link) -> String {
    format!(
        "Weights are standardised by row, and a node without followees keeps a zero row. The link is {}.",
        link.name()
    )
}

pub fn summary(problem: &Problem, estimate: &Estimate) -> Fit {
    let mut fit = Fit::default();
    fit.set_stat("n", problem.response.len() as f64);
    let Some(Inference { std_errors, gamma, lambda }) = &estimate.inference else {
        fit.failure = Some(failure(problem, estimate));
        return fit;
    };
    let names = problem.term_names(&estimate.choice).into_iter().chain(["sigma2".to_owned()]);
    fit.terms =
        names.enumerate().map(|(k, name)| Term::normal(name, estimate.values[k], std_errors[k])).collect();
    let variance = fit.terms.pop();
    fit.terms.extend(variance.map(Term::untested));
    fit.set_stat("log_lik", estimate.log_lik);
    fit.set_stat("aic", aic(estimate.choice.parameters() as f64, estimate.log_lik));
    fit.set_stat("bic", problem.bic(&estimate.choice, estimate.log_lik));
    fit.set_stat(
        "r_squared",
        1.0 - dot(&estimate.residuals, &estimate.residuals) / centred_squares(&problem.response),
    );
    for (name, index) in [("gamma", gamma), ("lambda", lambda)] {
        fit.per_node.set(name, index.values.clone());
        fit.per_node.set(format!("{name}_std_error"), index.std_errors.clone());
    }
    if let Some(doubt) = estimate.accuracy.doubt() {
        fit.warn("rough log-determinant", doubt);
    }
    fit
}

fn failure(problem: &Problem, estimate: &Estimate) -> String {
    const ADVICE: &str = "Try fewer attributes, `selection: bic`, another link, or centring an inward attribute \
                          or taking its log. If `sar` finds rho near or below zero, this model does not apply.";
    let Choice { covariates, attributes, .. } = &estimate.choice;
    let sizes: Vec<f64> = (attributes.iter().zip(&estimate.values[covariates.len()..]))
        .map(|(&k, value)| value.abs() * problem.moments[(k, k)].sqrt())
        .collect();
    let largest = sizes.iter().copied().fold(0.0, f64::max);
    let culprits = attributes.iter().zip(sizes).filter(|(_, size)| *size >= largest / 2.0);
    let culprits = examples(culprits.map(|(&k, _)| &problem.names[k]), 4);
    let cause = match estimate.status {
        Status::Diverged if largest > 0.0 => format!(
            "The maximum lies at infinity, so there are no estimates. The likelihood never falls as an index is \
             pushed to 0 or 1, mainly through {culprits}."
        ),
        Status::Stalled => "The search stopped short of a maximum, so there are no estimates.".to_owned(),
        _ => "These data do not identify the coefficients: their information is singular.".to_owned(),
    };
    format!("{cause} {ADVICE}")
}

/// The tests need only the null fits, so they stand even if the full fit has failed.
pub fn add_tests(problem: &Problem, engine: &Arc<LogDet>, choice: &Choice, fit: &mut Fit) {
    let (mut hypotheses, mut columns) = (Vec::new(), [const { Vec::new() }; 3]);
    for (constant, stat) in [
        (Constant::Both, "homogeneity"),
        (Constant::Inward, "inward_homogeneity"),
        (Constant::Outward, "outward_homogeneity"),
    ] {
        if constant.degrees(problem, choice) == 0 {
            continue;
        }
        let Some(test) = constant.test(problem, &mut engine.clone(), choice) else {
            fit.warn("no test", format!("There is no test that {}: {UNTESTABLE}.", constant.hypothesis()));
            continue;
        };
        test.warn(constant, fit);
        fit.set_stat(stat, test.statistic);
        fit.set_stat(format!("{stat}_p"), test.p_value);
        hypotheses.push(constant.hypothesis().to_owned());
        for (column, value) in columns.iter_mut().zip([test.statistic, test.degrees as f64, test.p_value]) {
            column.push(value);
        }
    }
    if !hypotheses.is_empty() {
        let [statistics, degrees, p_values] = columns;
        let table = Table::default().with("hypothesis", hypotheses).with("statistic", statistics);
        let caption = "Score tests of homogeneity, with p-values from weighted chi-squares.";
        fit.add_detail("homogeneity", caption, table.with("df", degrees).with("p_value", p_values));
    }
}

pub fn add_path(path: &[Step], fit: &mut Fit) {
    if path.is_empty() {
        fit.notes.push("Selection dropped nothing.".to_owned());
        return;
    }
    let mut table =
        Table::default().with("dropped", Vec::from_iter(path.iter().map(|step| step.dropped.clone())));
    if path.iter().any(|step| !step.p_value.is_nan()) {
        table.set("p_value", Vec::from_iter(path.iter().map(|step| step.p_value)));
    }
    table.set("bic", Vec::from_iter(path.iter().map(|step| step.bic)));
    fit.add_detail("selection", "Terms in the order that they were dropped, with the BIC after each.", table);
    fit.notes.push("Standard errors and tests take the selected model as given.".to_owned());
}

pub fn add_links(problem: &Problem, analyses: &[Analysis], fit: &mut Fit) {
    let estimates = || analyses.iter().map(|analysis| &analysis.estimate);
    let text = |text: &dyn Fn(&Estimate) -> String| Vec::from_iter(estimates().map(text));
    let attributes = |e: &Estimate| examples(e.choice.attributes.iter().map(|&k| &problem.names[k]), 8);
    let table = Table::default()
        .with("link", text(&|e| e.choice.link.name().to_owned()))
        .with("bic", Vec::from_iter(estimates().map(|e| problem.bic(&e.choice, e.log_lik))))
        .with("finite_maximum", text(&|e| if e.inference.is_some() { "yes" } else { "no" }.to_owned()))
        .with("attributes", text(&attributes));
    fit.add_detail(
        "links",
        "The link is the one with the least BIC, among those with a finite maximum.",
        table,
    );
}
