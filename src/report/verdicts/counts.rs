//! Counts of verdicts, in words.

use crate::summary::{Verdict, VerdictCounts};
use crate::text::{count, examples, grouped};

/// `Of 72 printed cells, 30 agree, ...`.
pub fn verdict_counts(counts: VerdictCounts) -> String {
    let part = |(verdict, cells): (Verdict, usize)| {
        let (singular, plural) = match verdict {
            Verdict::Agrees => ("agrees", "agree"),
            Verdict::AgreesInferred => {
                ("agrees under an inferred reading", "agree under an inferred reading")
            }
            Verdict::Inconclusive => ("is inconclusive", "are inconclusive"),
            Verdict::Differs => ("differs", "differ"),
            Verdict::NotRun => ("was not run", "were not run"),
        };
        format!("{} {}", grouped(cells), if cells == 1 { singular } else { plural })
    };

    let parts = Verdict::ALL.into_iter().zip(counts).filter(|(_, cells)| *cells > 0).map(part);
    format!("Of {}, {}.", count(counts.iter().sum(), "printed cell"), examples(parts, counts.len()))
}
