//! Halving the rows again and again, and the vote over those splits (the paper's Algorithm 3).

use std::collections::{BTreeMap, BTreeSet};

use rand::seq::SliceRandom;

use super::network::{FEWEST_NODES, Network};
use super::predictors::Predictors;
use super::select::Selector;
use super::settings::{Covariance, Selection, Settings};
use super::{interaction, regression, sequential};
use crate::error::{Error, Fault, Result};
use crate::models::checks::require_response;
use crate::numeric::random::Stream;
use crate::system::limits::require_memory;
use crate::text::count;

#[derive(Default)]
pub struct Outcome {
    /// Of each predictor that some split selected.
    pub votes: BTreeMap<usize, Votes>,
    /// The group of each predictor that the vote selects, or 0 for none.
    pub groups: BTreeMap<usize, usize>,
    /// The only split's network, or after a vote that of the selected predictors on all rows.
    pub network: Option<Network>,
    /// Each split's penalty.
    pub lambdas: Vec<f64>,
    pub troubles: Troubles,
}

#[derive(Default)]
pub struct Votes {
    pub selected: usize,
    /// How many splits chose each group.
    pub placed: BTreeMap<usize, usize>,
}

#[derive(Default)]
pub struct Troubles {
    /// Splits that selected too few predictors to group.
    pub too_few: usize,
    pub unconverged: usize,
    /// Why a network could not be estimated, each time.
    pub failures: Vec<Error>,
    pub lost_resamples: usize,
    pub resamples: usize,
    /// Selected, but constant or collinear in the rows of a network.
    pub inestimable: BTreeSet<usize>,
}

/// Random halvings of the rows. The same stream gives the same ones, so they need not be kept.
struct Halves {
    rows: Vec<usize>,
    selecting: usize,
}

impl Halves {
    fn new(settings: &Settings, rows: usize) -> Self {
        let selecting = if settings.selection == Selection::None { 0 } else { rows.div_ceil(2) };
        Self { rows: (0..rows).collect(), selecting }
    }

    /// The rows for selecting, and those for grouping.
    fn draw(&mut self, rng: &mut Stream) -> (&[usize], &[usize]) {
        if self.selecting > 0 {
            self.rows.shuffle(rng);
        }
        self.rows.split_at(self.selecting)
    }
}

pub fn run(settings: &Settings, predictors: &Predictors, rng: &mut Stream) -> Result<Outcome> {
    check(settings, predictors)?;
    let (mut outcome, mut again) = (Outcome::default(), rng.clone());
    let selections = outcome.select(settings, predictors, rng)?;
    let mut halves = Halves::new(settings, predictors.rows());
    for mut selected in selections {
        // A false positive would form a group of its own, and push the groups below it down a place.
        selected.retain(|predictor| !settings.prune || settings.wins(outcome.votes[predictor].selected));
        outcome.troubles.too_few += usize::from(selected.len() < FEWEST_NODES);
        outcome.estimate(settings, predictors, &selected, halves.draw(&mut again).1, rng)?;
        outcome.place(settings);
    }
    if outcome.troubles.failures.len() == settings.splits() {
        return Err(outcome.troubles.failures.remove(0));
    }
    outcome.count_votes(settings);
    if settings.splits() > 1 {
        let selected: Vec<usize> = outcome.groups.keys().copied().collect();
        outcome.estimate(settings, predictors, &selected, &halves.rows, rng)?;
    }
    Ok(outcome)
}

fn check(settings: &Settings, predictors: &Predictors) -> Result<()> {
    predictors.require_at_least(FEWEST_NODES)?;
    let numeric = predictors.weight.link().is_some();
    if !numeric && settings.covariance == Covariance::Homoscedastic {
        return Err(Error::setting("covariance", "must be `bootstrap` or `plugin` for factors"));
    }
    let to_group = if numeric && !settings.selects() { predictors.count() } else { FEWEST_NODES } + 2;
    let (fewest, hint) = match settings.selection {
        Selection::None => (to_group, "`selection: scad` works with more predictors than rows"),
        Selection::Given => (2 * to_group, "only half of the rows are used for grouping"),
        _ => (to_group.max(settings.folds).saturating_mul(2), "use fewer `folds`, or `selection: none`"),
    };
    if predictors.rows() < fewest {
        let given = count(predictors.rows(), "row");
        return Err(
            Error::unfit(format!("the data have {given}, and at least {fewest} are needed")).hint(hint)
        );
    }
    require_response(settings.formula.response_name(), &predictors.response)?;
    if numeric && !settings.selects() {
        predictors.require_varying()?;
        predictors.require_independent()?;
    }
    Ok(())
}

fn network(
    settings: &Settings,
    predictors: &Predictors,
    selected: &[usize],
    rows: &[usize],
    rng: &mut Stream,
) -> Result<Network> {
    require_memory(32.0 * selected.len() as f64 * (rows.len() + selected.len()) as f64, "the network")?;
    let Some(link) = predictors.weight.link() else {
        return interaction::network(settings, predictors, selected, rows, rng);
    };
    if selected.len() + 2 > rows.len() {
        let (selected, rows) = (count(selected.len(), "predictor"), count(rows.len(), "row"));
        return Err(Error::unfit(format!("{selected} were selected, too many to group on {rows}"))
            .hint("keep fewer with `screen`"));
    }
    regression::network(settings, link, predictors, selected, rows, rng)
}

impl Outcome {
    /// What each split selects.
    fn select(
        &mut self,
        settings: &Settings,
        predictors: &Predictors,
        rng: &mut Stream,
    ) -> Result<Vec<Vec<usize>>> {
        let (selector, mut halves) =
            (Selector::new(settings, predictors), Halves::new(settings, predictors.rows()));
        let select = |_| {
            let selected = selector.select(halves.draw(rng).0)?;
            self.lambdas.extend(selected.lambda);
            self.troubles.unconverged += usize::from(!selected.converged);
            selected
                .predictors
                .iter()
                .for_each(|&predictor| self.votes.entry(predictor).or_default().selected += 1);
            Ok(selected.predictors)
        };
        (0..settings.splits()).map(select).collect()
    }

    /// Replaces the network by that of `selected` on `rows`, if they have one.
    fn estimate(
        &mut self,
        settings: &Settings,
        predictors: &Predictors,
        selected: &[usize],
        rows: &[usize],
        rng: &mut Stream,
    ) -> Result<()> {
        self.network = None;
        if selected.len() < FEWEST_NODES {
            return Ok(());
        }
        match network(settings, predictors, selected, rows, rng) {
            Ok(network) => {
                let troubles = &mut self.troubles;
                troubles
                    .inestimable
                    .extend(selected.iter().filter(|p| network.members.binary_search(p).is_err()));
                troubles.lost_resamples += network.lost_resamples;
                troubles.resamples += settings.resamples;
                self.network = Some(network).filter(|network| network.members.len() >= FEWEST_NODES);
            }
            Err(error) if error.fault() == Fault::Unfit => self.troubles.failures.push(error),
            Err(error) => return Err(error),
        }
        Ok(())
    }

    /// Adds the votes of the current network.
    fn place(&mut self, settings: &Settings) {
        let Some(network) = &self.network else { return };
        let groups = sequential::group(settings, &network.estimates(settings.metric));
        for (&predictor, group) in network.members.iter().zip(groups).filter(|&(_, group)| group > 0) {
            *self.votes.entry(predictor).or_default().placed.entry(group).or_default() += 1;
        }
    }

    fn count_votes(&mut self, settings: &Settings) {
        for (&predictor, votes) in self.votes.iter().filter(|(_, votes)| settings.wins(votes.selected)) {
            let favourite = votes.favourite().filter(|&(_, votes)| settings.wins(votes));
            self.groups.insert(predictor, favourite.map_or(0, |(group, _)| group));
        }
    }
}

impl Votes {
    /// The group most often chosen, the earlier in a tie, and how often.
    pub fn favourite(&self) -> Option<(usize, usize)> {
        self.placed.iter().rev().map(|(&group, &votes)| (group, votes)).max_by_key(|&(_, votes)| votes)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::settings;

    #[test]
    fn a_place_needs_more_than_the_threshold() {
        let votes = |selected, placed: &[(usize, usize)]| Votes {
            selected,
            placed: placed.iter().copied().collect(),
        };
        let cast = [
            votes(20, &[(1, 14), (2, 6)]),
            votes(20, &[(2, 11), (3, 9)]),
            votes(13, &[(3, 12)]),
            votes(12, &[(1, 12)]),
        ];
        let mut outcome = Outcome { votes: cast.into_iter().enumerate().collect(), ..Outcome::default() };
        outcome.count_votes(&settings("{formula: y ~ ., threshold: 0.6}"));
        assert_eq!(outcome.groups, BTreeMap::from([(0, 1), (1, 0), (2, 0)]));
    }
}
