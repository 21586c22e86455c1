//! The comparison with the printed values, as a reader sees it.

mod counts;
mod figure;
mod layout;
mod readings;

pub use counts::verdict_counts;
pub use figure::ours_against_print;

use super::markdown::{blocks, link, prose};
use crate::study::{Published, Study};
use crate::summary::{Judgement, Verdict};
use layout::Notes;

const LEGEND: &str = "Each cell has the printed value, the verdict, and ours. The verdicts are ≈ for agrees, (≈) for agrees \
    under an inferred reading, ? for inconclusive, and ≠ for differs. A number in brackets refers to a note below the table.";

/// Each printed table with ours beside it. `figure` is the Markdown of `ours_against_print`.
pub fn verdicts(study: &Study, judgements: &[Judgement], figure: &str) -> String {
    if judgements.is_empty() {
        return String::new();
    }

    let counts = verdict_counts(Verdict::count(judgements));
    let mut parts = vec![format!("{counts} All are in {}.", link("verdicts.csv", "verdicts.csv"))];

    if judgements.iter().any(|cell| cell.verdict != Verdict::NotRun) {
        parts.push(figure.to_owned());
        parts.push(LEGEND.to_owned());
    }

    for (position, file) in study.published.iter().enumerate() {
        let cells: Vec<&Judgement> = judgements.iter().filter(|cell| cell.file == position).collect();
        parts.push(one_file(file, &cells));
    }

    blocks(parts)
}

fn one_file(file: &Published, cells: &[&Judgement]) -> String {
    let notes = Notes::of(cells);

    blocks([
        prose(file.caption.as_deref().unwrap_or_default()),
        layout::tables(file, cells, &notes),
        notes.to_markdown(),
        readings::compared(file, cells),
    ])
}
