//! Tables of how the attributes and the link were chosen.

use crate::data::Table;
use crate::models::Fit;
use crate::models::ioni::estimate::{Selected, Step};
use crate::models::ioni::problem::Problem;
use crate::models::ioni::settings::Prior;
use crate::text::examples;

pub fn add_path(path: &[Step], prior: Prior, fit: &mut Fit) {
    if path.is_empty() {
        fit.notes.push("Selection dropped nothing.".to_owned());
        return;
    }

    let mut table = Table::default();
    table.set("dropped", Vec::from_iter(path.iter().map(|step| step.dropped.clone())));
    if path.iter().any(|step| step.p_value.is_some()) {
        table.set("p_value", Vec::from_iter(path.iter().map(|step| step.p_value.unwrap_or(f64::NAN))));
    }
    table.set("bic", Vec::from_iter(path.iter().map(|step| step.bic)));

    fit.add_detail("selection", "Terms in the order that they were dropped, with the BIC after each.", table);
    fit.notes.push("Standard errors and tests take the selected model as given.".to_owned());
    if prior == Prior::Weak {
        fit.notes.push(
            "Selection by BIC counts the prior's penalty, which the BIC of the final fit leaves out."
                .to_owned(),
        );
    }
}

pub fn add_links(problem: &Problem, candidates: &[Selected], fit: &mut Fit) {
    let mut links = Vec::new();
    let mut bics = Vec::new();
    let mut finite = Vec::new();
    let mut attributes = Vec::new();
    for Selected { estimate, .. } in candidates {
        links.push(estimate.choice.link.name().to_owned());
        bics.push(estimate.bic);
        finite.push(if estimate.inference.is_some() { "yes" } else { "no" }.to_owned());
        attributes
            .push(examples(estimate.choice.attributes.iter().map(|&k| &problem.attributes.names[k]), 8));
    }

    let table = Table::default()
        .with("link", links)
        .with("bic", bics)
        .with("finite_maximum", finite)
        .with("attributes", attributes);
    fit.add_detail(
        "links",
        "The link is the one with the least BIC, among those with a finite maximum.",
        table,
    );
}
