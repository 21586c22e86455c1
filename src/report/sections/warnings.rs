//! What should stop a reader from trusting a report, which stands at its top.

use indexmap::{IndexMap, IndexSet};

use super::fit;
use crate::report::draft::Draft;
use crate::report::failures;
use crate::report::markdown::{blocks, code, escape};
use crate::report::rich::Rich;
use crate::study::Study;
use crate::text::examples;

/// With more different warnings on one topic, one is told for all.
const MOST_ON_A_TOPIC: usize = 6;

/// A failure or a warning of a fit to real data.
pub struct Caution {
    pub heading: &'static str,
    pub model: Rich,
    /// With names in backticks.
    pub text: String,
}

pub fn overrides(study: &Study) -> String {
    let arguments = study.overrides.arguments();
    if arguments.is_empty() {
        return String::new();
    }
    format!("> **Not the study as written:** this run used {}.", code(&arguments.join(" ")))
}

/// Those of the data, of the fits, and of a simulation's replicates.
pub fn all(draft: &Draft) -> String {
    let of_data = draft.summary.data().warnings.iter();
    let of_data = of_data.map(|text| format!("> **Warning** (data): {}", Rich::prose(text).to_markdown()));

    let of_fits = cautions(draft).into_iter().map(|Caution { heading, model, text }| {
        format!("> **{heading}** ({}): {}", model.to_markdown(), Rich::prose(&text).to_markdown())
    });

    let of_replicates = failures::totals(&draft.summary).map(|totals| {
        format!(
            "> **Warning** (replicates): {} See [Failures and warnings](#failures-and-warnings).",
            escape(&totals)
        )
    });
    blocks(of_data.chain(of_fits).chain(of_replicates))
}

pub fn cautions(draft: &Draft) -> Vec<Caution> {
    let mut cautions = Vec::new();

    // For each topic and each of its texts, the fits that gave it.
    let mut topics: IndexMap<&str, IndexMap<&str, Vec<Rich>>> = IndexMap::new();
    for view in fit::all(draft) {
        let failure =
            |cause: &String| Caution { heading: "No estimates", model: view.name(), text: cause.clone() };
        cautions.extend(view.fit.failure.iter().map(failure));
        for warning in &view.fit.warnings {
            topics.entry(&warning.topic).or_default().entry(&warning.text).or_default().push(view.name());
        }
    }

    for texts in topics.values() {
        let told = if texts.len() > MOST_ON_A_TOPIC { 1 } else { texts.len() };
        let untold = || texts.values().skip(told).flatten();
        for (text, models) in texts.iter().take(told) {
            let others = models.iter().chain(untold()).filter(|model| **model != models[0]);
            let others: IndexSet<String> = others.map(Rich::to_plain).collect();

            let likewise =
                (!others.is_empty()).then(|| format!(" Likewise for {}.", examples(others, usize::MAX)));
            let text = format!("{text}{}", likewise.unwrap_or_default());
            cautions.push(Caution { heading: "Warning", model: models[0].clone(), text });
        }
    }
    cautions
}
