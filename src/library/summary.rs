//! Measures over replicates, and their comparison with printed values.

use super::fit::present;
use super::labels::Labels;
use crate::study::Study;
use crate::summary::{self, Estimate, Judgement, Outcome};

/// A measure of one model in one cell: a row of `summary.csv`, unrounded.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Measure {
    /// The model's name in the study.
    pub model: String,
    /// The cell of the grid.
    pub cell: Labels,
    /// As a study writes it, such as `bias(rho)`.
    pub name: String,
    /// `None` if no replicate gave what the measure needs.
    pub value: Option<f64>,
    /// The Monte Carlo standard error of the value. Real data have none.
    pub mcse: Option<f64>,
    /// The replicates that the value rests on.
    pub replicates: usize,
    /// The replicates that failed, and are left out.
    pub failed: usize,
}

/// A printed value beside ours: a row of `verdicts.csv`, unrounded.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Comparison {
    /// What identifies the value in the file of printed values.
    pub labels: Labels,
    /// The value in print.
    pub published: f64,
    /// `None` if it was not run.
    pub ours: Option<f64>,
    /// The Monte Carlo standard error of ours.
    pub mcse: Option<f64>,
    /// The largest gap that rounding and Monte Carlo error explain.
    pub tolerance: Option<f64>,
    /// Whether the two agree.
    pub verdict: Verdict,
    /// The cause of a difference, or the reading that agreement rests on. It may be empty.
    pub note: String,
}

/// Whether a printed value agrees with ours.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Verdict {
    /// Within rounding and Monte Carlo error, and close beside the size of the value.
    Agrees,
    /// It agrees, with a step or a value that the paper does not state.
    AgreesInferred,
    /// Our Monte Carlo error is too large, or too poorly known, to tell.
    Inconclusive,
    /// Beyond rounding and Monte Carlo error.
    Differs,
    /// This run has no value to compare.
    NotRun,
}

impl Measure {
    pub(crate) fn new(study: &Study, outcome: &Outcome, name: &str, estimate: Estimate) -> Self {
        let cell = &study.cells[outcome.cell];
        Self {
            model: cell.models[outcome.model].name.clone(),
            cell: Labels::new(&cell.levels),
            name: name.to_owned(),
            value: present(estimate.value),
            mcse: present(estimate.mcse),
            replicates: estimate.replicates,
            failed: outcome.tally.failed,
        }
    }
}

impl Comparison {
    pub(crate) fn new(judgement: &Judgement) -> Self {
        let verdict = match judgement.verdict {
            summary::Verdict::Agrees => Verdict::Agrees,
            summary::Verdict::AgreesInferred => Verdict::AgreesInferred,
            summary::Verdict::Inconclusive => Verdict::Inconclusive,
            summary::Verdict::Differs => Verdict::Differs,
            summary::Verdict::NotRun => Verdict::NotRun,
        };

        Self {
            labels: Labels::new(&judgement.identity),
            published: judgement.published,
            ours: present(judgement.ours.value),
            mcse: present(judgement.ours.mcse),
            tolerance: judgement.tolerance,
            verdict,
            note: judgement.note.clone(),
        }
    }
}
