//! Selecting and grouping on each split, and then voting.

use std::collections::{BTreeMap, BTreeSet};

use super::correlations::{PartialCorrelation, partial_correlations};
use super::selection::Selector;
use super::splits::Splits;
use super::votes::{self, Agreement, Votes};
use super::{interaction, regression, sequential};
use crate::error::{Error, Fault, Result};
use crate::models::checks::require_response;
use crate::models::predictor_groups::network::{FEWEST_NODES, Network, Weight};
use crate::models::predictor_groups::predictors::Predictors;
use crate::models::predictor_groups::settings::{Covariance, Selection, Settings};
use crate::numeric::random::Stream;
use crate::system::limits::require_memory;
use crate::text::count;

/// The search for collinear columns is cubic in their number.
const MOST_SEARCHED: usize = 1000;

#[derive(Default)]
pub struct Grouping {
    /// Of each predictor that some split selected.
    pub votes: BTreeMap<usize, Votes>,
    /// The group, from 1, of each predictor that the vote selects.
    pub groups: BTreeMap<usize, Option<usize>>,
    /// Where several splits voted.
    pub agreement: Option<Agreement>,
    /// The only split's network, or after a vote that of the selected predictors on all rows.
    pub network: Option<Network>,
    /// Of that network's predictors.
    pub correlations: Vec<PartialCorrelation>,
    /// The penalty that each split chose.
    pub penalties: Vec<f64>,
    /// Each row's fold, where there is one split and a person will read it.
    pub folds: Option<Vec<usize>>,
    pub diagnostics: Diagnostics,
}

#[derive(Default)]
pub struct Diagnostics {
    /// Splits that selected too few predictors to group.
    pub too_few: usize,
    /// Splits whose penalised fit did not converge.
    pub unconverged: usize,
    /// Why a network could not be estimated, each time.
    pub failures: Vec<Error>,
    pub lost_resamples: usize,
    pub resamples: usize,
    /// Selected, but constant or collinear in the rows of a network.
    pub inestimable: BTreeSet<usize>,
    /// Constant in all rows. This and `collinearity` are sought only for a reader.
    pub constants: Vec<usize>,
    /// What a plain regression on all candidates would be refused for.
    pub collinearity: Option<Error>,
}

impl Grouping {
    pub fn estimate(
        settings: &Settings,
        predictors: &Predictors,
        detailed: bool,
        rng: &mut Stream,
    ) -> Result<Self> {
        require_enough_data(settings, predictors)?;
        let mut grouping = Self::default();

        // Pruning needs every split's selection before any is grouped, so the splits are drawn twice.
        let mut same_splits = rng.clone();
        let selections = grouping.select_on_each_split(settings, predictors, rng)?;

        let mut splits = Splits::new(settings, predictors.rows());
        for mut selected in selections {
            if settings.prune {
                // A false positive would form a group of its own, and push the groups below it down a place.
                selected.retain(|predictor| settings.wins(grouping.votes[predictor].selected));
            }
            grouping.diagnostics.too_few += usize::from(selected.len() < FEWEST_NODES);

            let rows = splits.draw(&mut same_splits).grouping;
            grouping.network = grouping.try_network(settings, predictors, &selected, rows, rng)?;
            grouping.cast_votes(settings);
        }
        if grouping.diagnostics.failures.len() == settings.splits() {
            return Err(grouping.diagnostics.failures.remove(0));
        }

        grouping.groups = votes::count(settings, &grouping.votes);
        grouping.agreement = votes::agreement(settings.splits(), &grouping.votes, &grouping.groups);
        if settings.splits() > 1 {
            let selected: Vec<usize> = grouping.groups.keys().copied().collect();
            grouping.network = grouping.try_network(settings, predictors, &selected, &splits.rows, rng)?;
        }
        grouping.correlations = grouping.network.as_ref().map(partial_correlations).unwrap_or_default();

        if detailed && settings.selects() && settings.splits() == 1 {
            grouping.folds = Some(splits.folds(settings.folds));
        }
        if detailed && settings.selects() && predictors.weight != Weight::Interaction {
            grouping.diagnostics.inspect_columns(predictors);
        }
        Ok(grouping)
    }

    fn select_on_each_split(
        &mut self,
        settings: &Settings,
        predictors: &Predictors,
        rng: &mut Stream,
    ) -> Result<Vec<Vec<usize>>> {
        let selector = Selector::new(settings, predictors);
        let mut splits = Splits::new(settings, predictors.rows());

        let mut selections = Vec::new();
        for _ in 0..settings.splits() {
            let selected = selector.select(splits.draw(rng).selecting)?;
            self.penalties.extend(selected.lambda);
            self.diagnostics.unconverged += usize::from(!selected.converged);

            for &predictor in &selected.predictors {
                self.votes.entry(predictor).or_default().selected += 1;
            }
            selections.push(selected.predictors);
        }
        Ok(selections)
    }

    /// The network of `selected` on `rows`, if they have one. The diagnostics keep why not.
    fn try_network(
        &mut self,
        settings: &Settings,
        predictors: &Predictors,
        selected: &[usize],
        rows: &[usize],
        rng: &mut Stream,
    ) -> Result<Option<Network>> {
        if selected.len() < FEWEST_NODES {
            return Ok(None);
        }

        let diagnostics = &mut self.diagnostics;
        let mut network = match network(settings, predictors, selected, rows, rng) {
            Ok(network) => network,
            Err(error) if error.fault() == Fault::Unfit => {
                diagnostics.failures.push(error);
                return Ok(None);
            }
            Err(error) => return Err(error),
        };

        // The homoscedastic covariance divides by the degrees of freedom already.
        if settings.small_sample && settings.covariance != Covariance::Homoscedastic {
            let correction = network.rows as f64 / network.degrees_of_freedom();
            network.covariance *= faer::Scale(correction);
        }

        let left_out = selected.iter().filter(|predictor| network.members.binary_search(predictor).is_err());
        diagnostics.inestimable.extend(left_out);
        diagnostics.lost_resamples += network.lost_resamples;
        diagnostics.resamples += settings.resamples;

        Ok((network.members.len() >= FEWEST_NODES).then_some(network))
    }

    /// Adds the votes of the current network.
    fn cast_votes(&mut self, settings: &Settings) {
        let Some(network) = &self.network else { return };
        let groups = sequential::group(settings, &network.estimates(settings.metric));

        for (&predictor, group) in network.members.iter().zip(groups) {
            if let Some(group) = group {
                let votes = self.votes.entry(predictor).or_default();
                *votes.placed.entry(group).or_default() += 1;
            }
        }
    }
}

impl Diagnostics {
    /// Selection copes with what a plain regression refuses, but the reader should know.
    fn inspect_columns(&mut self, predictors: &Predictors) {
        self.constants = predictors.constants().collect();
        if predictors.count() < predictors.rows().min(MOST_SEARCHED) {
            self.collinearity = predictors.require_independent().err();
        }
    }
}

fn require_enough_data(settings: &Settings, predictors: &Predictors) -> Result<()> {
    predictors.require_at_least(FEWEST_NODES)?;

    let is_numeric = predictors.weight != Weight::Interaction;
    if !is_numeric && settings.covariance == Covariance::Homoscedastic {
        return Err(Error::setting("covariance", "must be `bootstrap` or `plugin` for factors"));
    }

    let regresses_on_all = is_numeric && !settings.selects();
    let nodes = if regresses_on_all { predictors.count() } else { FEWEST_NODES };
    require_rows(settings, predictors.rows(), nodes + 2)?;

    require_response(settings.formula.response_name(), &predictors.response)?;
    if regresses_on_all {
        predictors.require_varying()?;
        predictors.require_independent()?;
    }
    Ok(())
}

fn require_rows(settings: &Settings, rows: usize, to_group: usize) -> Result<()> {
    let (fewest, hint) = match settings.selection {
        Selection::None => (to_group, "`selection: scad` works with more predictors than rows"),
        Selection::Given => (2 * to_group, "only half of the rows are used for grouping"),
        _ => (to_group.max(settings.folds).saturating_mul(2), "use fewer `folds`, or `selection: none`"),
    };
    if rows >= fewest {
        return Ok(());
    }

    let cause = format!("the data have {}, and at least {fewest} are needed", count(rows, "row"));
    Err(Error::unfit(cause).hint(hint))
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
        let cause = format!(
            "{} were selected, too many to group on {}",
            count(selected.len(), "predictor"),
            count(rows.len(), "row")
        );
        return Err(Error::unfit(cause).hint("keep fewer with `screen`"));
    }
    regression::network(settings, link, predictors, selected, rows, rng)
}
