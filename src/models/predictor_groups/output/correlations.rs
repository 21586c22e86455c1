//! Each predictor's partial correlation with the response, which has the sign that the metrics lack.

use super::groups::{Groups, label, members};
use crate::data::Table;
use crate::models::predictor_groups::estimate::PartialCorrelation;
use crate::models::predictor_groups::predictors::Predictors;
use crate::models::{Fit, Term};

pub fn add_terms(fit: &mut Fit, predictors: &Predictors, correlations: &[PartialCorrelation]) {
    for correlation in correlations {
        let name = format!("partial_correlation[{}]", predictors.name(correlation.predictor));
        fit.terms.push(Term {
            std_error: correlation.std_error,
            statistic: correlation.statistic,
            p_value: correlation.p_value,
            conf_low: correlation.low,
            conf_high: correlation.high,
            ..Term::point(name, correlation.value)
        });
    }
}

/// Group by group, and within each from the largest correlation down.
pub fn table(predictors: &Predictors, groups: &Groups, correlations: &[PartialCorrelation]) -> Table {
    let mut labels = Vec::new();
    let mut rows: Vec<&PartialCorrelation> = Vec::new();
    for (group, members) in members(groups) {
        let mut of_group = Vec::from_iter(correlations.iter().filter(|row| members.contains(&row.predictor)));
        of_group.sort_by(|first, second| second.value.total_cmp(&first.value));

        labels.extend(of_group.iter().map(|_| label(group)));
        rows.extend(of_group);
    }

    let numbers = |value: fn(&PartialCorrelation) -> f64| Vec::from_iter(rows.iter().map(|row| value(row)));
    Table::default()
        .with("group", labels)
        .with("predictor", Vec::from_iter(rows.iter().map(|row| predictors.name(row.predictor).to_owned())))
        .with("partial_correlation", numbers(|row| row.value))
        .with("conf_low", numbers(|row| row.low))
        .with("conf_high", numbers(|row| row.high))
}
