//! The sentences that open a default report.

use indexmap::{IndexMap, IndexSet};

use super::fit::{self, FitView};
use crate::models::Fit;
use crate::report::draft::Draft;
use crate::report::markdown::blocks;
use crate::report::rich::Rich;
use crate::summary::{Estimate, Outcome, quoted};
use crate::text::{brief, count, examples, fixed, percent};

/// The findings of further fits stand in their own sections.
pub const MOST_AT_THE_TOP: usize = 6;
/// A measure is told apart from its ideal beyond this many Monte Carlo errors.
const CLEAR: f64 = 3.0;
const NOMINAL: f64 = 0.95;

/// What one model found.
pub struct Finding {
    /// `None` if the study has no other.
    pub model: Option<Rich>,
    pub text: Rich,
}

impl Finding {
    pub fn to_markdown(&self) -> String {
        match &self.model {
            Some(model) => format!("**{}.** {}", model.to_markdown(), self.text.to_markdown()),
            None => self.text.to_markdown(),
        }
    }

    pub fn to_plain(&self) -> String {
        let model = self.model.as_ref().map(|model| format!("{}: ", model.to_plain()));
        format!("{}{}", model.unwrap_or_default(), self.text.to_plain())
    }
}

/// For the first few models.
pub fn opening(draft: &Draft) -> Vec<Finding> {
    let mut findings = if draft.study().is_simulation() {
        of_simulation(draft)
    } else {
        let finding = |view: FitView| Finding { model: Some(view.name()), text: of_fit(draft, view.fit) };
        fit::all(draft).take(MOST_AT_THE_TOP).map(finding).collect()
    };

    let outcomes = &draft.summary.outcomes;
    let is_alone = |outcome: &Outcome| match outcome.fit {
        Some(_) => outcomes.len() == 1,
        None => outcome.keys["model"] == outcomes[0].keys["model"],
    };
    if outcomes.iter().all(is_alone) {
        findings.iter_mut().for_each(|finding| finding.model = None);
    }
    findings
}

pub fn to_markdown(draft: &Draft, findings: &[Finding]) -> String {
    let further = fit::all(draft).count().saturating_sub(MOST_AT_THE_TOP);
    let rest =
        (further > 0).then(|| format!("The findings of {} stand further down.", count(further, "more fit")));
    blocks(findings.iter().map(Finding::to_markdown).chain(rest))
}

/// The model's own sentences, or else what its intervals say.
pub fn of_fit(draft: &Draft, fit: &Fit) -> Rich {
    if fit.failure.is_some() {
        return Rich::text("The fit gave no estimates. The warning says why.");
    }

    let sentences = if fit.findings.is_empty() { &[of_terms(fit)][..] } else { &fit.findings };
    joined(sentences.iter().map(|sentence| draft.names.sentence(sentence)))
}

fn joined(sentences: impl Iterator<Item = Rich>) -> Rich {
    sentences.reduce(|text, next| text.then_text(" ").then(next)).unwrap_or_default()
}

fn of_terms(fit: &Fit) -> String {
    const MOST_TERMS: usize = 4;
    if fit.terms.is_empty() {
        return format!("The fit gave {} and no estimates of terms.", count(fit.stats.len(), "statistic"));
    }

    let estimates = fit.terms.iter().map(|term| format!("`{}` {}", term.name, term.in_words()));
    format!("The fit gave {}: {}.", count(fit.terms.len(), "estimate"), examples(estimates, MOST_TERMS))
}

/// One measure of one term in one cell.
struct Measured<'a> {
    outcome: &'a Outcome,
    term: &'a str,
    estimate: Estimate,
}

/// For each model, how its estimates and intervals compare with the truth.
fn of_simulation(draft: &Draft) -> Vec<Finding> {
    let mut by_model: IndexMap<&String, [Vec<Measured>; 2]> = IndexMap::new();
    for (outcome, measure, estimate) in draft.summary.measured() {
        let measures = by_model.entry(&outcome.keys["model"]).or_default();
        for (function, found) in ["bias", "coverage"].into_iter().zip(measures) {
            let Some(argument) = measure.strip_prefix(function) else { continue };
            let term = outcome.tally.usual_terms(true).find(|term| argument == format!("({})", quoted(term)));
            found.extend(term.filter(|_| estimate.value.is_finite()).map(|term| Measured {
                outcome,
                term,
                estimate,
            }));
        }
    }

    let finding = |(model, [biases, coverages]): (&String, [Vec<Measured>; 2])| {
        let sentences = [bias(draft, &biases), coverage(draft, &coverages)];
        let text = joined(sentences.into_iter().flatten());
        (!text.is_empty()).then(|| Finding { model: Some(draft.names.level("model", model)), text })
    };
    by_model.into_iter().filter_map(finding).take(MOST_AT_THE_TOP).collect()
}

/// Such as "`rho` at n = 100".
fn whereabouts(draft: &Draft, measured: &Measured) -> Rich {
    let term = draft.names.sentence(&format!("`{}`", measured.term));
    let levels = measured.outcome.keys.iter().filter(|(key, level)| *key != "model" && !level.is_empty());
    levels.enumerate().fold(term, |text, (at, (factor, level))| {
        let text = text.then_text(if at == 0 { " at " } else { ", " });
        text.then(draft.names.name(factor)).then_text(" = ").then(draft.names.level(factor, level))
    })
}

/// Such as `4 terms in 3 cells`.
fn cases(measures: &[Measured]) -> String {
    let terms: IndexSet<&str> = measures.iter().map(|measured| measured.term).collect();
    let cells: IndexSet<usize> = measures.iter().map(|measured| measured.outcome.cell).collect();
    format!("{} in {}", count(terms.len(), "term"), count(cells.len(), "cell"))
}

fn bias(draft: &Draft, biases: &[Measured]) -> Option<Rich> {
    // Rounding leaves an exact estimator a tiny bias with a tinier error.
    let clarity = |measured: &Measured| measured.estimate.value.abs() / measured.estimate.mcse.max(1e-12);
    let known = || biases.iter().filter(|measured| measured.estimate.mcse.is_finite());
    let clearest = known().max_by(|a, b| clarity(a).total_cmp(&clarity(b)))?;
    let clear = known().filter(|measured| clarity(measured) > CLEAR).count();

    let opening = match clear {
        0 => format!(
            "For {}, no bias is beyond three Monte Carlo errors. The one that comes closest is ",
            cases(biases)
        ),
        _ => format!(
            "For {}, the bias is beyond three Monte Carlo errors in {clear} of {}. The clearest is ",
            cases(biases),
            count(biases.len(), "case")
        ),
    };
    let Estimate { value, mcse, .. } = clearest.estimate;
    let size = format!("{} (Monte Carlo error {}), for ", brief(value), brief(mcse));
    Some(Rich::text(&opening).then_text(&size).then(whereabouts(draft, clearest)).then_text("."))
}

fn coverage(draft: &Draft, coverages: &[Measured]) -> Option<Rich> {
    let by_value = |a: &&Measured, b: &&Measured| a.estimate.value.total_cmp(&b.estimate.value);
    let lowest = coverages.iter().min_by(by_value)?;
    let highest = coverages.iter().max_by(by_value)?;

    // The error is that of intervals which do cover at the nominal rate.
    let margin = |measured: &Measured| {
        CLEAR * (NOMINAL * (1.0 - NOMINAL) / measured.estimate.replicates as f64).sqrt()
    };
    let short =
        coverages.iter().filter(|measured| measured.estimate.value < NOMINAL - margin(measured)).count();

    let [low, high] = [lowest, highest].map(|measured| percent(measured.estimate.value));
    let range = if low == high { low } else { format!("{low} to {high}") };
    let opening = Rich::text(&format!("The 95% intervals hold the truth in {range} of replicates"));
    if short == 0 {
        let least = fixed(100.0 * (NOMINAL - margin(lowest)), 0);
        let replicates = count(lowest.estimate.replicates, "replicate");
        return Some(
            opening
                .then_text(&format!("; with {replicates}, chance alone could give as little as {least}%.")),
        );
    }

    let verdict = format!(
        ", which is clearly too seldom in {short} of {}. The lowest is for ",
        count(coverages.len(), "case")
    );
    Some(opening.then_text(&verdict).then(whereabouts(draft, lowest)).then_text("."))
}
