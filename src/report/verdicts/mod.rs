//! The comparison with the printed values, as a reader sees it.

mod counts;
mod figure;
mod layout;
mod readings;

pub use counts::verdict_counts;

use super::draft::Draft;
use super::markdown::{blocks, link};
use super::rich::Rich;
use crate::error::Result;
use crate::study::Published;
use crate::summary::{Judgement, Verdict};
use layout::Notes;

const LEGEND: &str = "Each cell has the printed value, the verdict, and ours. The verdicts are ≈ for agrees, (≈) for agrees \
    under an inferred reading, ? for inconclusive, and ≠ for differs. A number in brackets refers to a note below the table.";

/// Each printed table with ours beside it.
pub fn section(draft: &Draft) -> Result<String> {
    let judgements = &draft.judgements;
    if judgements.is_empty() {
        return Ok(String::new());
    }

    let counts = verdict_counts(Verdict::count(judgements));
    let mut parts = vec![format!("{counts} All are in {}.", link("verdicts.csv", "verdicts.csv"))];

    if judgements.iter().any(|cell| cell.verdict != Verdict::NotRun) {
        if let Some(drawing) = figure::ours_against_print(judgements) {
            let caption = Rich::text(&drawing.figure.caption);
            parts.push(draft.figure("against print", &caption, drawing)?);
        }
        parts.push(LEGEND.to_owned());
    }

    for (position, file) in draft.study().published.iter().enumerate() {
        let cells: Vec<&Judgement> = judgements.iter().filter(|cell| cell.file == position).collect();
        parts.push(one_file(draft, file, &cells));
    }

    Ok(blocks(parts))
}

fn one_file(draft: &Draft, file: &Published, cells: &[&Judgement]) -> String {
    let notes = Notes::of(cells);

    blocks([
        layout::tables(draft, file, cells, &notes),
        notes.to_markdown(),
        readings::compared(draft, file, cells),
    ])
}
