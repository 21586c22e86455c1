//! The comparison with the printed values, as a reader sees it.

use indexmap::{IndexMap, IndexSet};

use super::markdown::{MAX_ROWS, TextTable, blocks, link, prose};
use crate::summary::{Judgement, Verdict};
use crate::text::{count, examples, to_place};

/// `Of 72 printed cells, 30 agree, ...`.
pub fn verdict_counts(counts: [usize; 4]) -> String {
    let verbs = [
        ["agrees", "agree"],
        ["agrees under an inferred reading", "agree under an inferred reading"],
        ["differs", "differ"],
        ["was not run", "were not run"],
    ];
    let parts = counts.iter().zip(verbs).filter(|(count, _)| **count > 0);
    let parts = parts.map(|(count, verbs)| format!("{count} {}", verbs[usize::from(*count != 1)]));
    format!("Of {}, {}.", count(counts.iter().sum(), "printed cell"), examples(parts, 4))
}

/// The cells that differ, grouped by cause, and a count of the rest.
pub fn verdicts(judgements: &[Judgement]) -> String {
    if judgements.is_empty() {
        return String::new();
    }
    let by_note = |verdict: Verdict| {
        let mut groups: IndexMap<&str, Vec<&Judgement>> = IndexMap::new();
        judgements
            .iter()
            .filter(|cell| cell.verdict == verdict)
            .for_each(|cell| groups.entry(&cell.note).or_default().push(cell));
        groups
    };
    let counts = Verdict::count(judgements);
    let mut parts =
        vec![format!("{} All are in {}.", verdict_counts(counts), link("verdicts.csv", "verdicts.csv"))];
    for (verdict, heading) in [
        (Verdict::Differs, "Differs"),
        (Verdict::AgreesInferred, "Inferred reading"),
        (Verdict::NotRun, "Not run"),
    ] {
        for (note, cells) in by_note(verdict) {
            parts.push(format!("**{heading}** ({}). {}", count(cells.len(), "cell"), prose(note)));
            parts.extend((verdict == Verdict::Differs).then(|| differing(&cells)));
        }
    }
    blocks(parts)
}

fn differing(cells: &[&Judgement]) -> String {
    let mut table = TextTable::default();
    let shown = &cells[..cells.len().min(MAX_ROWS)];
    table.omitted = cells.len() - shown.len();
    let labelled = shown.iter().flat_map(|cell| &cell.identity).filter(|(_, label)| !label.is_empty());
    for key in labelled.map(|(key, _)| key).collect::<IndexSet<_>>() {
        table.labels(key, shown.iter().map(|cell| cell.identity.get(key).map_or("", String::as_str)));
    }
    table.numbers("published", shown.iter().map(|cell| to_place(cell.published, cell.decimals)));
    table.numbers("ours", shown.iter().map(|cell| to_place(cell.ours.value, cell.decimals + 1)));
    table.numbers("mcse", shown.iter().map(|cell| to_place(cell.ours.mcse, cell.decimals + 1)));
    table.to_markdown()
}
