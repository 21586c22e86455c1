//! How many cells each candidate reading of a printed table would reproduce.

use crate::report::draft::Draft;
use crate::report::markdown::{TextTable, blocks};
use crate::report::rich::Rich;
use crate::study::Published;
use crate::summary::{Judgement, Verdict};
use crate::text::count;

/// A reading, and the verdict of each cell under it.
struct Candidate {
    name: String,
    verdicts: Vec<Verdict>,
}

/// Nothing for a table that has one reading and no alternatives.
pub fn compared(draft: &Draft, file: &Published, cells: &[&Judgement]) -> String {
    let cells: Vec<&Judgement> =
        cells.iter().copied().filter(|cell| cell.verdict != Verdict::NotRun).collect();
    let mixed = file.mixed_cells();
    if cells.is_empty() || (mixed == 0 && file.alternatives.is_empty()) {
        return String::new();
    }

    let candidate = |name: &str, verdict: &dyn Fn(&Judgement) -> Verdict| Candidate {
        name: name.to_owned(),
        verdicts: cells.iter().map(|cell| verdict(cell)).collect(),
    };

    let adopted = if mixed == 0 { "as judged above" } else { "mixed, as judged above" };
    let mut candidates = vec![candidate(adopted, &|cell| cell.verdict)];

    let most_readings = cells.iter().map(|cell| cell.by_reading.len()).max().unwrap_or(0);
    for position in (0..most_readings).filter(|_| mixed > 0) {
        let under = |cell: &Judgement| cell.by_reading[position.min(cell.by_reading.len() - 1)];
        candidates.push(candidate(&format!("each cell's reading {} alone", position + 1), &under));
    }

    for (position, name) in file.alternatives.iter().enumerate() {
        candidates.push(candidate(name, &|cell| cell.by_alternative[position]));
    }

    let introduction = if mixed == 0 {
        "The table is judged under one reading. The other candidates decide nothing, and would give these counts.".to_owned()
    } else {
        format!(
            "**These verdicts mix readings.** For {}, several readings were tried until one agreed, so more cells \
             may agree than any one reading reproduces.",
            count(mixed, "cell")
        )
    };

    let caption = Rich::text("The printed cells under each reading.");
    blocks([introduction, draft.table("readings", &caption, &table(&candidates))])
}

fn table(candidates: &[Candidate]) -> String {
    let mut table = TextTable::default();
    table.labels("reading", candidates.iter().map(|candidate| &candidate.name));

    let mut add = |header: &str, counts: &dyn Fn(Verdict) -> bool| {
        let cells =
            |candidate: &Candidate| candidate.verdicts.iter().filter(|verdict| counts(**verdict)).count();
        table.numbers(header, candidates.iter().map(|candidate| cells(candidate).to_string()));
    };
    add("reproduced", &Verdict::is_reproduced);
    add("inconclusive", &|verdict| verdict == Verdict::Inconclusive);
    add("differ", &|verdict| verdict == Verdict::Differs);

    table.to_markdown()
}
