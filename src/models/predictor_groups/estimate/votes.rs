//! The vote over splits (the paper's Algorithm 3).

use std::collections::BTreeMap;

use crate::models::predictor_groups::settings::Settings;

/// What the splits made of one predictor.
#[derive(Default)]
pub struct Votes {
    pub selected: usize,
    /// How many splits chose each group.
    pub placed: BTreeMap<usize, usize>,
}

/// The group most often chosen for a predictor, and how often.
#[derive(Clone, Copy)]
pub struct Favourite {
    pub group: usize,
    pub votes: usize,
}

impl Votes {
    /// In a tie, the earlier group.
    pub fn favourite(&self) -> Option<Favourite> {
        let latest_first = self.placed.iter().rev().map(|(&group, &votes)| Favourite { group, votes });
        latest_first.max_by_key(|favourite| favourite.votes)
    }
}

/// The group of each predictor that the vote selects, or `None` if no group wins it.
pub fn count(settings: &Settings, votes: &BTreeMap<usize, Votes>) -> BTreeMap<usize, Option<usize>> {
    let mut groups = BTreeMap::new();
    for (&predictor, votes) in votes {
        if settings.wins(votes.selected) {
            let winner = votes.favourite().filter(|favourite| settings.wins(favourite.votes));
            groups.insert(predictor, winner.map(|favourite| favourite.group));
        }
    }
    groups
}

/// How far the splits bear out the result of their vote.
pub struct Agreement {
    /// Over the selected predictors, the least share of splits that give one its group, or leave it in none.
    pub least: f64,
    /// The predictors for which that share is under two thirds.
    pub unsettled: Vec<usize>,
}

/// `None` if there was one split, or nothing was selected.
pub fn agreement(
    splits: usize,
    votes: &BTreeMap<usize, Votes>,
    groups: &BTreeMap<usize, Option<usize>>,
) -> Option<Agreement> {
    if splits == 1 || groups.is_empty() {
        return None;
    }

    let mut agreement = Agreement { least: 1.0, unsettled: Vec::new() };
    for (&predictor, group) in groups {
        let placed = &votes[&predictor].placed;
        let agreeing = match group {
            Some(group) => placed[group],
            None => splits - placed.values().sum::<usize>(),
        };

        agreement.least = agreement.least.min(agreeing as f64 / splits as f64);
        if 3 * agreeing < 2 * splits {
            agreement.unsettled.push(predictor);
        }
    }
    Some(agreement)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::settings;

    #[test]
    fn a_place_needs_more_than_the_threshold() {
        let votes = BTreeMap::from([
            (0, Votes { selected: 20, placed: [(1, 14), (2, 6)].into() }),
            (1, Votes { selected: 20, placed: [(2, 11), (3, 9)].into() }),
            (2, Votes { selected: 13, placed: [(3, 12)].into() }),
            (3, Votes { selected: 12, placed: [(1, 12)].into() }),
        ]);
        let groups = count(&settings("{formula: y ~ ., threshold: 0.6}"), &votes);
        assert_eq!(groups, BTreeMap::from([(0, Some(1)), (1, None), (2, None)]));

        // Every split placed the second predictor somewhere, and eight left the third in no group.
        let agreement = agreement(20, &votes, &groups).unwrap();
        assert_eq!((agreement.least, agreement.unsettled), (0.0, vec![1, 2]));
    }
}
