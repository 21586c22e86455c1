//! Every reason to doubt a study's results, as rows for a program to read.

use crate::data::{Table, to_csv};
use crate::study::{Labels, describe};
use crate::summary::{Outcome, Summary};
use crate::text::count;

const FAILED: &str = "failed";

pub struct WarningRow {
    /// `None` for the data or the whole study.
    pub model: Option<String>,
    pub cell: Labels,
    pub topic: String,
    /// In a simulation, the replicates that it struck.
    pub replicates: Option<usize>,
    pub message: String,
}

/// Those of the data and the design, and then each model's in the study's order.
pub fn warning_rows(summary: &Summary) -> Vec<WarningRow> {
    let general = |topic: &str, message: String| WarningRow {
        model: None,
        cell: Labels::default(),
        topic: topic.to_owned(),
        replicates: None,
        message,
    };

    let mut warnings =
        Vec::from_iter(summary.data().warnings.iter().map(|text| general("data", text.clone())));
    if let Some(factor) = summary.study().idle_factor() {
        let message =
            format!("No setting uses `${factor}`, so cells that differ in `{factor}` are the same.");
        warnings.push(general("study", message));
    }

    for outcome in &summary.outcomes {
        warnings.extend(of_outcome(summary, outcome));
    }
    warnings
}

fn of_outcome(summary: &Summary, outcome: &Outcome) -> Vec<WarningRow> {
    let cell = &summary.study().cells[outcome.cell];
    let mut warnings = Vec::new();
    let mut add = |topic: &str, replicates: Option<usize>, message: String| {
        let model = Some(cell.models[outcome.model].name.clone());
        let cell = cell.levels.clone();
        warnings.push(WarningRow { model, cell, topic: topic.to_owned(), replicates, message });
    };

    if let Some(fit) = &outcome.fit {
        if let Some(cause) = &fit.failure {
            add(FAILED, None, cause.clone());
        }
        for warning in &fit.warnings {
            add(&warning.topic, None, warning.text.clone());
        }
        return warnings;
    }

    let tally = &outcome.tally;
    let attempted = count(tally.attempted, "replicate");
    if let Some((cause, first)) = tally.causes.first() {
        let message =
            format!("{} of {attempted} failed. The first was replicate {first}: {cause}", tally.failed);
        add(FAILED, Some(tally.failed), message);
    }
    for (topic, &replicates) in &tally.warnings {
        add(topic, Some(replicates), format!("{replicates} of {attempted} warned: {topic}"));
    }
    warnings
}

pub fn warnings_csv(warnings: &[WarningRow]) -> String {
    let text = |cell: fn(&WarningRow) -> String| Vec::from_iter(warnings.iter().map(cell));
    let replicates = warnings.iter().map(|warning| warning.replicates.map_or(f64::NAN, |count| count as f64));

    let table = Table::default()
        .with("model", text(|warning| warning.model.clone().unwrap_or_default()))
        .with("cell", text(|warning| describe(&warning.cell)))
        .with("topic", text(|warning| warning.topic.clone()))
        .with("replicates", Vec::from_iter(replicates))
        .with("message", text(|warning| warning.message.clone()));
    to_csv(&table, 15)
}
