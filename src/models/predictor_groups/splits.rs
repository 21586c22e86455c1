//! Halving the rows again and again, and the vote over those splits (the paper's Algorithm 3).

use std::collections::{BTreeMap, BTreeSet};

use rand::seq::SliceRandom;

use super::network::{FEWEST_NODES, Network};
use super::predictors::{Predictors, is_constant};
use super::select::Selector;
use super::settings::{Covariance, Selection, Settings};
use super::{interaction, regression, sequential};
use crate::error::{Error, Fault, Result};
use crate::limits::require_memory;
use crate::numeric::random::Stream;
use crate::text::count;

#[derive(Default)]
pub struct Outcome {
    /// Of each predictor that some split selected.
    pub votes: BTreeMap<usize, Votes>,
    /// The group of each predictor that the vote selects, or 0 for none.
    pub groups: BTreeMap<usize, usize>,
    /// The only split's network, or after a vote that of the selected predictors on all rows.
    pub network: Option<Network>,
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

pub fn run(settings: &Settings, predictors: &Predictors, rng: &mut Stream) -> Result<Outcome> {
    check(settings, predictors)?;
    let (selector, mut outcome) = (Selector::new(settings, predictors), Outcome::default());
    let mut rows: Vec<usize> = (0..predictors.rows()).collect();
    let selecting = if settings.selection == Selection::None { 0 } else { rows.len().div_ceil(2) };
    for _ in 0..settings.splits() {
        if selecting > 0 {
            rows.shuffle(rng);
        }
        let selected = selector.select(&rows[..selecting])?;
        outcome.troubles.unconverged += usize::from(!selected.converged);
        outcome.troubles.too_few += usize::from(selected.predictors.len() < FEWEST_NODES);
        outcome.estimate(settings, predictors, &selected.predictors, &rows[selecting..], rng)?;
        outcome.record(settings, &selected.predictors);
    }
    if outcome.troubles.failures.len() == settings.splits() {
        return Err(outcome.troubles.failures.remove(0));
    }
    outcome.count_votes(settings);
    if settings.splits() > 1 {
        let selected: Vec<usize> = outcome.groups.keys().copied().collect();
        outcome.estimate(settings, predictors, &selected, &rows, rng)?;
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
    if is_constant(&predictors.response) {
        let name = settings.formula.response_name();
        return Err(Error::unfit(format!("the response `{name}` is constant")).about("formula"));
    }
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

    /// Adds one split's votes, from its selection and the current network.
    fn record(&mut self, settings: &Settings, selected: &[usize]) {
        selected.iter().for_each(|&predictor| self.votes.entry(predictor).or_default().selected += 1);
        let Some(network) = &self.network else { return };
        let groups = sequential::group(settings, &network.estimates(settings.metric));
        for (&predictor, group) in network.members.iter().zip(groups).filter(|&(_, group)| group > 0) {
            *self.votes.entry(predictor).or_default().placed.entry(group).or_default() += 1;
        }
    }

    fn count_votes(&mut self, settings: &Settings) {
        let wins = |votes: usize| votes as f64 / settings.splits() as f64 > settings.threshold;
        for (&predictor, votes) in self.votes.iter().filter(|(_, votes)| wins(votes.selected)) {
            let favourite = votes.favourite().filter(|&(_, votes)| wins(votes));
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
