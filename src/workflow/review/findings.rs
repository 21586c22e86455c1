//! Which changes are real, and which are chance.

use super::compared::Compared;
use super::figures::FigureChange;
use crate::summary::diff::{Move, Size};
use crate::text::{count, fixed, significant};

pub struct Review {
    pub reports: Vec<Compared>,
    /// Reports that only one tree has.
    pub added: Vec<String>,
    pub removed: Vec<String>,
    /// Makes no allowance for Monte Carlo error.
    pub is_strict: bool,
}

/// A row of one of the review's tables.
pub struct Finding<'a> {
    pub report: &'a str,
    pub cells: Vec<String>,
    /// False if other draws can explain it.
    pub is_real: bool,
}

/// The real changes of each kind.
#[derive(Default, PartialEq, Eq)]
pub struct RealChanges {
    pub moves: usize,
    pub verdicts: usize,
    pub unmatched: usize,
}

/// A result that moved, with what orders it among the others.
struct RankedMove<'a> {
    finding: Finding<'a>,
    size: f64,
    is_term: bool,
}

impl Review {
    /// Of a report against a rerun, which must agree in all but the last digits.
    pub fn strict(report: Compared) -> Self {
        Self { reports: vec![report], added: Vec::new(), removed: Vec::new(), is_strict: true }
    }

    pub fn has_real_change(&self) -> bool {
        self.real_changes() != RealChanges::default()
    }

    pub fn real_changes(&self) -> RealChanges {
        let real = |findings: Vec<Finding<'_>>| findings.iter().filter(|finding| finding.is_real).count();
        RealChanges {
            moves: real(self.simulated_moves()) + real(self.real_data_moves()),
            verdicts: real(self.verdicts()),
            unmatched: real(self.unmatched()),
        }
    }

    /// How many simulated results were compared, which sets the bar for each.
    pub fn simulated(&self) -> usize {
        self.reports.iter().map(|report| report.changes.simulated).sum()
    }

    /// Those beyond Monte Carlo error, largest first.
    pub fn simulated_moves(&self) -> Vec<Finding<'_>> {
        let compared = self.simulated();
        let mut moves = Vec::new();

        for (report, change) in self.moves() {
            if let Size::Simulated(distance) = change.size
                && (self.is_strict || distance.is_beyond_chance(compared))
            {
                moves.push(RankedMove::new(report, change, distance.errors, fixed(distance.errors, 1)));
            }
        }
        in_order(moves)
    }

    /// Terms and then the rest, largest first.
    pub fn real_data_moves(&self) -> Vec<Finding<'_>> {
        let mut moves = Vec::new();
        for (report, change) in self.moves() {
            if let Size::Relative { share, .. } = change.size {
                moves.push(RankedMove::new(report, change, share, significant(100.0 * share, 2) + "%"));
            }
        }
        in_order(moves)
    }

    /// How many of a report's results moved only within Monte Carlo error.
    pub fn moves_within_noise(&self, report: &Compared) -> usize {
        let compared = self.simulated();
        let is_noise = |change: &&Move| match change.size {
            Size::Simulated(distance) => !distance.is_beyond_chance(compared),
            Size::Relative { .. } => false,
        };
        report.changes.moves.iter().filter(is_noise).count()
    }

    fn moves(&self) -> impl Iterator<Item = (&Compared, &Move)> {
        self.reports.iter().flat_map(|report| report.changes.moves.iter().map(move |change| (report, change)))
    }

    pub fn verdicts(&self) -> Vec<Finding<'_>> {
        let mut findings = Vec::new();
        for report in &self.reports {
            for change in &report.changes.verdicts {
                let cells = [&change.what, &change.published, &change.old, &change.new].map(String::clone);
                let is_chance = change.may_be_chance && report.has_other_draws();
                findings.push(Finding { report: &report.name, cells: cells.to_vec(), is_real: !is_chance });
            }
        }
        findings
    }

    /// Reports and results that were added or removed.
    pub fn unmatched(&self) -> Vec<Finding<'_>> {
        let mut findings = Vec::new();
        for (names, verb) in [(&self.removed, "removed"), (&self.added, "added")] {
            for name in names {
                let cells = vec!["the whole report".to_owned(), verb.to_owned()];
                findings.push(Finding { report: name, cells, is_real: true });
            }
        }

        for report in &self.reports {
            for part in &report.changes.unmatched {
                let mut what = part.what.clone();
                if part.results > 1 {
                    what += &format!(" ({})", count(part.results, "row"));
                }
                let verb = if part.is_new { "added" } else { "removed" };

                let is_chance =
                    (part.may_be_chance && report.has_other_draws()) || report.is_reseeded_real_data();
                findings.push(Finding {
                    report: &report.name,
                    cells: vec![what, verb.to_owned()],
                    is_real: !is_chance,
                });
            }
        }
        findings
    }

    /// A figure moves with any digit of its results, so it is no real change by itself.
    pub fn figures(&self) -> Vec<&FigureChange> {
        self.reports.iter().flat_map(|report| &report.figures).collect()
    }
}

impl<'a> RankedMove<'a> {
    fn new(report: &'a Compared, change: &Move, size: f64, size_text: String) -> Self {
        let size_text = if size.is_finite() { size_text } else { "∞".to_owned() };
        let cells = vec![change.what.clone(), change.old.clone(), change.new.clone(), size_text];

        Self {
            finding: Finding { report: &report.name, cells, is_real: !report.is_reseeded_real_data() },
            size,
            is_term: matches!(change.size, Size::Relative { is_term: true, .. }),
        }
    }
}

fn in_order(mut moves: Vec<RankedMove<'_>>) -> Vec<Finding<'_>> {
    moves.sort_by(|a, b| b.is_term.cmp(&a.is_term).then(b.size.total_cmp(&a.size)));
    moves.into_iter().map(|ranked| ranked.finding).collect()
}
