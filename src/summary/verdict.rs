//! Whether each printed value agrees with ours.

use indexmap::IndexSet;

use super::{Estimate, Summary, spelled};
use crate::data::Table;
use crate::error::Result;
use crate::study::{Comparison, Labels, Printed};
use crate::text::to_place;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Verdict {
    Agrees,
    AgreesInferred,
    Differs,
    NotRun,
}

impl Verdict {
    pub const ALL: [Self; 4] = [Self::Agrees, Self::AgreesInferred, Self::Differs, Self::NotRun];

    /// How many cells have each verdict, in the order of `ALL`.
    pub fn count(judgements: &[Judgement]) -> [usize; 4] {
        Self::ALL.map(|verdict| judgements.iter().filter(|cell| cell.verdict == verdict).count())
    }

    pub fn name(self) -> &'static str {
        match self {
            Self::Agrees => "agrees",
            Self::AgreesInferred => "agrees_inferred",
            Self::Differs => "differs",
            Self::NotRun => "not_run",
        }
    }
}

pub struct Judgement {
    pub identity: Labels,
    pub published: f64,
    pub decimals: i32,
    pub ours: Estimate,
    pub verdict: Verdict,
    pub note: String,
}

impl Comparison {
    pub fn measure_text(&self) -> Result<String> {
        spelled(&self.measure, self.term.as_deref())
    }
}

pub fn judge(summary: &Summary) -> Result<Vec<Judgement>> {
    let study = summary.study();
    let mut judgements = Vec::new();
    for published in &study.published {
        for printed in &published.cells {
            let place = |error: crate::error::Error| {
                error.at_line(&study.folder().join(&published.path), printed.line)
            };
            judgements.push(judge_cell(summary, printed).map_err(place)?);
        }
    }
    Ok(judgements)
}

fn judge_cell(summary: &Summary, printed: &Printed) -> Result<Judgement> {
    let judgement = |verdict, ours, note: &str| Judgement {
        identity: printed.identity.clone(),
        published: printed.value,
        decimals: printed.decimals,
        ours,
        verdict,
        note: note.trim().to_owned(),
    };
    let mut last = judgement(Verdict::NotRun, Estimate::ABSENT, printed.note.as_deref().unwrap_or_default());
    for comparison in &printed.comparisons {
        let Some(at) = summary.outcomes.iter().position(|outcome| outcome.keys == comparison.keys) else {
            return Ok(judgement(Verdict::NotRun, Estimate::ABSENT, "Left out of this run by --where."));
        };
        let estimates = summary.estimates(&comparison.measure_text()?)?;
        let mut ours = estimates[at];
        if is_mean_of_indicator(&estimates, ours, printed, comparison.replicates) {
            ours.proportion_scale = ours.binary_scale;
        }
        if agrees(printed.value, printed.decimals, comparison.replicates, ours) {
            return Ok(match &comparison.inferred {
                Some(assumption) => judgement(Verdict::AgreesInferred, ours, assumption),
                None => judgement(Verdict::Agrees, ours, ""),
            });
        }
        let mut note = printed.note.as_deref().unwrap_or("Cause unknown.").trim().to_owned();
        if let Some(assumption) = &comparison.inferred {
            note = format!("{note} Our value rests on an inferred reading: {assumption}");
        }
        last = judgement(Verdict::Differs, ours, &note);
    }
    Ok(last)
}

/// `mean(x)` is a proportion if x is 0 or 1 throughout the study, and the printed value could be a
/// count out of the paper's replicates. A share that merely happens to be 1 in our cell is not.
fn is_mean_of_indicator(
    all: &[Estimate],
    ours: Estimate,
    printed: &Printed,
    their_replicates: usize,
) -> bool {
    let could_be_count = |scale: f64| {
        let step = scale / their_replicates as f64;
        ((printed.value / step).round() * step - printed.value).abs() <= half_digit(printed.decimals)
    };
    ours.binary_scale.is_some_and(could_be_count)
        && all.iter().all(|other| other.replicates == 0 || other.binary_scale.is_some())
}

/// The last factor only absorbs binary rounding in a gap of exactly half a digit.
fn half_digit(decimals: i32) -> f64 {
    0.5 * 10f64.powi(-decimals) * (1.0 + 1e-9)
}

/// Within half the last printed digit plus three standard errors of the difference. The paper's
/// error is ours scaled to its replicates; proportions are pooled, so that 0 and 1 have an error.
fn agrees(published: f64, decimals: i32, their_replicates: usize, ours: Estimate) -> bool {
    let (n_ours, n_theirs) = (ours.replicates as f64, their_replicates as f64);
    let error = match ours.proportion_scale {
        Some(scale) => {
            let pooled = ((n_ours * ours.value + n_theirs * published) / (scale * (n_ours + n_theirs)))
                .clamp(0.0, 1.0);
            scale.abs() * (pooled * (1.0 - pooled) * (1.0 / n_ours + 1.0 / n_theirs)).sqrt()
        }
        None => ours.mcse * (1.0 + n_ours / n_theirs).sqrt(),
    };
    (ours.value - published).abs() <= half_digit(decimals) + if error.is_finite() { 3.0 * error } else { 0.0 }
}

/// The columns of `verdicts.csv`. Ours are rounded to two more decimals than were printed.
pub fn verdict_table(judgements: &[Judgement]) -> Table {
    let text = |value: &dyn Fn(&Judgement) -> String| Vec::from_iter(judgements.iter().map(value));
    let number = |value: &dyn Fn(&Judgement) -> f64| {
        Vec::from_iter(
            judgements
                .iter()
                .map(|cell| to_place(value(cell), cell.decimals + 2).parse().unwrap_or(f64::NAN)),
        )
    };
    let keys: IndexSet<&String> = judgements.iter().flat_map(|cell| cell.identity.keys()).collect();
    let identity = |table: Table, key: &String| {
        table.with(key, text(&|cell| cell.identity.get(key).cloned().unwrap_or_default()))
    };
    (keys.into_iter().fold(Table::default(), identity))
        .with("published", number(&|cell| cell.published))
        .with("ours", number(&|cell| cell.ours.value))
        .with("mcse", number(&|cell| cell.ours.mcse))
        .with("verdict", text(&|cell| cell.verdict.name().to_owned()))
        .with("note", text(&|cell| cell.note.clone()))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_tolerance_counts_rounding_and_both_errors() {
        let ours = |value| Estimate { value, mcse: 0.01, replicates: 300, ..Estimate::ABSENT };
        // Half a digit is 0.005, and the error of the difference 0.01 * sqrt(1 + 300 / 100).
        assert!(agrees(0.50, 2, 100, ours(0.564)));
        assert!(!agrees(0.50, 2, 100, ours(0.566)));
        assert!(!agrees(0.50, 2, 100, Estimate::ABSENT));
        let exact = |value| Estimate { value, ..Estimate::ABSENT };
        assert!(agrees(1.2e3, -2, 1, exact(1234.0)) && !agrees(2.2e-30, 31, 1, exact(1e-19)));
    }

    #[test]
    fn a_proportion_of_one_has_a_pooled_error() {
        let always = Estimate {
            value: 100.0,
            mcse: 0.0,
            replicates: 100,
            proportion_scale: Some(100.0),
            binary_scale: None,
        };
        assert!(agrees(92.0, 1, 100, always));
        assert!(!agrees(90.0, 1, 100, always));
    }
}
