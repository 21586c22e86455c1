//! A few counts that describe an assignment, and how they vary under a design.

use super::exposure::Exposure;

/// A count is implausible if it is this many standard deviations from its mean, and no draw reached it.
const MOST_DEVIATIONS: f64 = 3.0;
/// Fewer draws say too little of a count's spread.
const FEWEST_DRAWS: usize = 50;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Count {
    Treated,
    Exposed,
    NonExposed,
    /// Too many, and the treated were chosen in clumps.
    EdgesAmongTreated,
    /// Too many, and well-connected nodes were favoured.
    NeighboursOfTreated,
}

impl Count {
    const ALL: [Self; 5] =
        [Self::Treated, Self::Exposed, Self::NonExposed, Self::EdgesAmongTreated, Self::NeighboursOfTreated];
}

/// In the order of `Count::ALL`.
fn counts(exposure: &Exposure<'_>) -> [f64; 5] {
    let mut ends_at_treated = 0;
    let mut ends_in_all = 0;
    for (&treated, &neighbours) in exposure.treated.iter().zip(&exposure.treated_neighbours) {
        ends_at_treated += usize::from(treated) * neighbours as usize;
        ends_in_all += neighbours as usize;
    }

    let sizes = exposure.arm_sizes();
    [exposure.treated_count(), sizes.exposed, sizes.non_exposed, ends_at_treated / 2, ends_in_all]
        .map(|count| count as f64)
}

/// The distribution of each count over a design's assignments.
#[derive(Default)]
pub struct Profile {
    spreads: [Spread; 5],
    weight: f64,
}

#[derive(Clone, Copy)]
struct Spread {
    mean: f64,
    /// The weighted sum of squares about the mean.
    squares: f64,
    least: f64,
    greatest: f64,
}

impl Default for Spread {
    fn default() -> Self {
        Self { mean: 0.0, squares: 0.0, least: f64::INFINITY, greatest: f64::NEG_INFINITY }
    }
}

/// A count of an assignment that the design would hardly give.
pub struct Discrepancy {
    pub count: Count,
    pub observed: f64,
    pub mean: f64,
    pub std_dev: f64,
}

impl Profile {
    pub fn add(&mut self, exposure: &Exposure<'_>, weight: f64) {
        self.weight += weight;

        for (spread, count) in self.spreads.iter_mut().zip(counts(exposure)) {
            let step = count - spread.mean;
            spread.mean += step * weight / self.weight.max(f64::MIN_POSITIVE);
            spread.squares += weight * step * (count - spread.mean);

            spread.least = spread.least.min(count);
            spread.greatest = spread.greatest.max(count);
        }
    }

    /// The implausible counts of an assignment. `draws` were made for the profile, unless it is exact.
    pub fn discrepancies(&self, exposure: &Exposure<'_>, draws: Option<usize>) -> Vec<Discrepancy> {
        // The weight falls short of 1 by the draws that an experimenter would have made again.
        if draws.is_some_and(|draws| (self.weight * draws as f64).round() < FEWEST_DRAWS as f64) {
            return Vec::new();
        }

        let mut found = Vec::new();
        for ((count, observed), spread) in Count::ALL.into_iter().zip(counts(exposure)).zip(self.spreads) {
            let std_dev = (spread.squares / self.weight).max(0.0).sqrt();
            let is_unreached = observed < spread.least || observed > spread.greatest;

            if is_unreached && (observed - spread.mean).abs() > MOST_DEVIATIONS * std_dev {
                found.push(Discrepancy { count, observed, mean: spread.mean, std_dev });
            }
        }
        found
    }
}
