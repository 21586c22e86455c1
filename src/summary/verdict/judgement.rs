//! A printed cell with its verdict, and the table of them all.

use indexmap::IndexSet;

use crate::data::Table;
use crate::study::Labels;
use crate::summary::Estimate;
use crate::text::to_place;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Verdict {
    Agrees,
    AgreesInferred,
    Inconclusive,
    Differs,
    NotRun,
}

/// How many cells have each verdict, in the order of `Verdict::ALL`.
pub type VerdictCounts = [usize; Verdict::ALL.len()];

impl Verdict {
    pub const ALL: [Self; 5] =
        [Self::Agrees, Self::AgreesInferred, Self::Inconclusive, Self::Differs, Self::NotRun];

    pub fn count(judgements: &[Judgement]) -> VerdictCounts {
        Self::ALL.map(|verdict| judgements.iter().filter(|cell| cell.verdict == verdict).count())
    }

    pub fn name(self) -> &'static str {
        match self {
            Self::Agrees => "agrees",
            Self::AgreesInferred => "agrees_inferred",
            Self::Inconclusive => "inconclusive",
            Self::Differs => "differs",
            Self::NotRun => "not_run",
        }
    }

    pub fn is_reproduced(self) -> bool {
        matches!(self, Self::Agrees | Self::AgreesInferred)
    }
}

pub struct Judgement {
    /// The position of its file among the study's `published`.
    pub file: usize,
    pub identity: Labels,
    pub published: f64,
    pub decimals: i32,
    pub ours: Estimate,
    /// The largest gap that rounding and Monte Carlo error explain. `None` for a cell that is not run.
    pub tolerance: Option<f64>,
    pub verdict: Verdict,
    pub note: String,
    /// The verdict under each of the readings that cover the cell, in order.
    pub by_reading: Vec<Verdict>,
    /// The verdict under each of its file's alternatives.
    pub by_alternative: Vec<Verdict>,
}

/// The columns of `verdicts.csv`. Ours are rounded to two more decimals than were printed.
pub fn verdict_table(judgements: &[Judgement]) -> Table {
    let text = |value: &dyn Fn(&Judgement) -> String| Vec::from_iter(judgements.iter().map(value));
    let number = |value: &dyn Fn(&Judgement) -> f64| {
        let rounded = |cell: &Judgement| to_place(value(cell), cell.decimals + 2).parse().unwrap_or(f64::NAN);
        Vec::from_iter(judgements.iter().map(rounded))
    };

    let mut table = Table::default();
    let keys: IndexSet<&String> = judgements.iter().flat_map(|cell| cell.identity.keys()).collect();
    for key in keys {
        table.set(key, text(&|cell| cell.identity.get(key).cloned().unwrap_or_default()));
    }

    // A study may have a factor of this name.
    let tolerance = if table.get("tolerance").is_some() { "verdict_tolerance" } else { "tolerance" };

    table
        .with("published", number(&|cell| cell.published))
        .with("ours", number(&|cell| cell.ours.value))
        .with("mcse", number(&|cell| cell.ours.mcse))
        .with("verdict", text(&|cell| cell.verdict.name().to_owned()))
        .with("note", text(&|cell| cell.note.clone()))
        .with(tolerance, number(&|cell| cell.tolerance.unwrap_or(f64::NAN)))
}
