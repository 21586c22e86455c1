//! A simulation's default tables and figure, and how it was made.

use crate::error::Result;
use crate::models::plot::{Mark, Plot};
use crate::report::draft::Draft;
use crate::report::markdown::{blocks, code, link, section};
use crate::report::{chart, table};
use crate::study::{Layout, Selection};
use crate::summary::{Summary, TERM_MEASURES, quoted};
use crate::text::count;

/// More stats than this run down the side.
const MOST_ACROSS: usize = 6;
const MOST_ZIP_PANELS: usize = 12;
/// With fewer replicates a zip plot shows nothing.
const FEWEST_ZIPPED: usize = 20;

/// A backtick cannot be quoted in a measure.
fn is_nameable(name: &&String) -> bool {
    !name.contains('`')
}

/// For a simulation with no tables of its own: each term's performance, and each stat's mean.
pub fn default_results(draft: &Draft) -> Result<String> {
    let performance = "How the estimates compare with the truth. Coverage is of 95% intervals.";
    let without_truth = "The estimates for which the process has no true value.";
    Ok(blocks([
        term_table(draft, "performance", performance, &TERM_MEASURES, true)?,
        if draft.study().figures.is_empty() { zip_plot(draft)? } else { String::new() },
        term_table(draft, "estimates", without_truth, &["mean", "sd"], false)?,
        stat_table(draft)?,
    ]))
}

fn usual_terms(summary: &Summary, with_truth: bool) -> impl Iterator<Item = &String> {
    summary.outcomes.iter().flat_map(move |outcome| outcome.tally.usual_terms(with_truth)).filter(is_nameable)
}

fn term_table(
    draft: &Draft,
    name: &str,
    caption: &str,
    measures: &[&str],
    with_truth: bool,
) -> Result<String> {
    let summary = &draft.summary;
    let selection = Selection {
        caption: Some(caption.to_owned()),
        show: measures.iter().map(|measure| (measure.to_string(), measure.to_string())).collect(),
        terms: usual_terms(summary, with_truth).map(|term| (term.clone(), term.clone())).collect(),
        ..Selection::default()
    };
    if selection.terms.is_empty() {
        return Ok(String::new());
    }

    let first_model = &summary.outcomes[0].keys["model"];
    let has_models = summary.outcomes.iter().any(|outcome| outcome.keys["model"] != *first_model);
    let keys = summary.study().factors.iter().map(String::as_str).chain(has_models.then_some("model"));
    let layout = Layout { rows: keys.chain(["term"]).map(String::from).collect(), ..Layout::default() };
    table::render(draft, name, &selection, &layout)
}

fn stat_table(draft: &Draft) -> Result<String> {
    let stats = draft.summary.outcomes.iter().flat_map(|outcome| &outcome.tally.stats).filter(is_nameable);
    let selection = Selection {
        caption: Some("Means over the replicates.".to_owned()),
        show: stats.map(|stat| (stat.clone(), format!("mean({})", quoted(stat)))).collect(),
        ..Selection::default()
    };
    if selection.show.is_empty() {
        return Ok(String::new());
    }

    let rows = Vec::from_iter((selection.show.len() > MOST_ACROSS).then(|| "measure".to_owned()));
    table::render(draft, "means", &selection, &Layout { rows, ..Layout::default() })
}

/// Of the first term that has intervals and a true value.
fn zip_plot(draft: &Draft) -> Result<String> {
    let summary = &draft.summary;
    if summary.outcomes.len() > MOST_ZIP_PANELS {
        return Ok(String::new());
    }

    let measured = summary.measured();
    let has_intervals = |term: &&String| {
        let coverage = format!("coverage({})", quoted(term));
        measured
            .iter()
            .any(|(_, measure, estimate)| *measure == coverage && estimate.replicates >= FEWEST_ZIPPED)
    };
    let Some(term) = usual_terms(summary, true).find(has_intervals) else {
        return Ok(String::new());
    };

    let caption = format!(
        "Each replicate's 95% interval for {}, ranked by its distance from the truth. \
         If the intervals are right, those that miss it start at the line at 95.",
        draft.names.label(term).map_or_else(|| format!("`{term}`"), |label| label.to_plain())
    );
    let selection = Selection {
        caption: Some(caption),
        terms: [(term.clone(), term.clone())].into(),
        ..Selection::default()
    };
    chart::of_study(draft, "intervals", &selection, &Plot::new(Mark::Zip))
}

/// How a simulation was made, as the study wrote it.
pub fn design(summary: &Summary) -> String {
    let study = summary.study();
    if !study.is_simulation() {
        return String::new();
    }

    let counts = || study.cells.iter().map(|cell| cell.replicates);
    let fewest = counts().min().unwrap_or(0);
    let most = counts().max().unwrap_or(0);
    let range = if fewest == most { String::new() } else { format!("{fewest} to ") };
    let failed: usize = summary.outcomes.iter().map(|outcome| outcome.tally.failed).sum();
    let sentence = format!(
        "{} of {range}{}, from seed {}.{} Every measure is in {}.",
        count(study.cells.len(), "cell"),
        count(most, "replicate"),
        study.seed,
        if failed == 0 { " No replicate failed." } else { "" },
        link("summary.csv", "summary.csv"),
    );

    let written = |key| study.section(key).map(|node| format!("- {key}: {}", code(&node.to_flow())));
    let settings: Vec<String> = ["grid", "simulate", "models"].into_iter().filter_map(written).collect();
    section("Design", [sentence, settings.join("\n")])
}
