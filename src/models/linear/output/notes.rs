//! Sentences on how a linear fit was made.

use super::warnings::reads_network;
use crate::data::Dataset;
use crate::formula::Expression;
use crate::models::linear::estimate::{Estimate, MAX_OTHER_LEVELS};
use crate::models::linear::prepare::{LeftOut, Prepared};
use crate::models::linear::settings::{Linear, StandardErrors};
use crate::text::{brief, count, examples, grouped, quoted_examples};

pub fn notes(settings: &Linear, data: &Dataset, prepared: &Prepared<'_>, estimate: &Estimate) -> Vec<String> {
    let mut notes = Vec::new();

    if !settings.absorb.is_empty() {
        let levels = prepared.problem.effects.iter().map(|effect| grouped(effect.count));
        notes.push(format!(
            "Fixed effects of {} are absorbed, with {} levels.",
            names(&settings.absorb),
            examples(levels, 8)
        ));
    }
    if let Some(weights) = &settings.weights {
        notes.push(format!("Rows are weighted by `{weights}`."));
    }

    notes.push(std_errors(settings, estimate));
    if prepared.is_panel && matches!(settings.std_errors, StandardErrors::Robust | StandardErrors::Classical)
    {
        notes.push(
            "They take a node's errors as independent over time. `std_errors: {cluster: id}` does not."
                .to_owned(),
        );
    }

    if !estimate.unused_instruments.is_empty() {
        let unused = quoted_examples(&estimate.unused_instruments, 8);
        notes
            .push(format!("Not used as instruments, since they add nothing to the other columns: {unused}."));
    }

    notes.extend(left_out(&prepared.left_out));
    notes.extend(without_followees(data, prepared));
    notes
}

fn names(expressions: &[Expression]) -> String {
    quoted_examples(expressions, 8)
}

fn std_errors(settings: &Linear, estimate: &Estimate) -> String {
    match &settings.std_errors {
        StandardErrors::Classical => "Standard errors are classical, and assume equal variances.".to_owned(),
        StandardErrors::Robust if estimate.is_hc1 => format!(
            "Standard errors allow unequal variances. They are HC1, since HC2 is computed only if the effects beside the \
             largest have at most {} levels.",
            grouped(MAX_OTHER_LEVELS)
        ),
        StandardErrors::Robust => "Standard errors allow unequal variances (HC2).".to_owned(),
        StandardErrors::Cluster(columns) => format!("Standard errors are clustered by {}.", names(columns)),
        StandardErrors::Network(steps) => format!(
            "Standard errors allow correlation between nodes up to {} apart, which is like having {} clusters.",
            count(*steps, "edge"),
            brief(estimate.covariance.clusters.unwrap_or(f64::NAN).round())
        ),
    }
}

fn left_out(left_out: &LeftOut) -> Option<String> {
    let reasons = [
        (left_out.first_periods, "in the first periods, where `previous` has no value"),
        (left_out.outside_subset, "outside the subset"),
        (left_out.incomplete, "with a missing value"),
        (left_out.zero_weight, "of weight 0"),
        (left_out.singletons, "alone in a level of an absorbed effect"),
    ];

    let parts = reasons.iter().filter(|(rows, _)| *rows > 0);
    let parts: Vec<String> =
        parts.map(|(rows, reason)| format!("{} {reason}", count(*rows, "row"))).collect();

    (!parts.is_empty()).then(|| format!("Left out: {}.", parts.join("; ")))
}

fn without_followees(data: &Dataset, prepared: &Prepared<'_>) -> Option<String> {
    let network = data.network.as_ref()?;
    if !prepared.problem.regressors.names.iter().any(|name| reads_network(name)) {
        return None;
    }

    let rows = &prepared.rows;
    let alone = (0..rows.count()).filter(|&row| network.followees(rows.node(row)).is_empty()).count();

    (alone > 0).then(|| {
        format!(
            "In {}, the node follows nobody and its lags are 0. `subset: out_degree > 0` leaves those out, and the term \
             `I(out_degree == 0)` gives them a level of their own.",
            count(alone, "row")
        )
    })
}
