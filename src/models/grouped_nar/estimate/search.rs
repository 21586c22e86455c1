//! Placing the nodes in groups: as labelled, in a given number, or in the number of least BIC.

use super::em::{Convergence, Em};
use super::mixture::{Grouping, Mixture, indicator};
use super::problem::Problem;
use super::two_step::NodeSlopes;
use crate::data::Factor;
use crate::error::{Error, Result, require};
use crate::models::grouped_nar::settings::Method;
use crate::numeric::describe::dot;
use crate::numeric::likelihood::bic;
use crate::numeric::random::Stream;
use crate::system::limits::require_memory;
use crate::text::count;
use crate::yaml::NumberOr;

const MOST_LABELS: usize = 1000;
/// `auto` stops once this many further groups in a row have not lowered the BIC.
const PATIENCE: usize = 2;

/// Groups with their names, and how they were found.
pub struct Found {
    pub grouping: Grouping,
    pub names: Vec<String>,
    pub bic: f64,
    /// From EM only.
    pub convergence: Option<Convergence>,
    /// Empty unless the BIC chose the number of groups.
    pub tried: Vec<Trial>,
}

pub struct Trial {
    pub groups: usize,
    pub log_lik: f64,
    pub bic: f64,
}

pub fn find_groups(problem: &Problem<'_>, mixture: &Mixture<'_>, rng: &mut Stream) -> Result<Found> {
    let search = Search { problem, mixture, slopes: NodeSlopes::new(&problem.moments) };
    match (&problem.settings.labels, &problem.settings.groups) {
        (Some(column), _) => search.as_labelled(column).map_err(|error| error.about("labels")),
        (None, Some(NumberOr::Number(groups))) => search.with_groups(*groups, rng),
        (None, _) => search.by_bic(rng),
    }
}

struct Search<'a> {
    problem: &'a Problem<'a>,
    mixture: &'a Mixture<'a>,
    slopes: NodeSlopes<'a>,
}

impl Search<'_> {
    fn as_labelled(&self, column: &str) -> Result<Found> {
        let Factor { levels, codes } = self.problem.data.table.column(column)?.factor();
        if levels.len() > MOST_LABELS {
            let labels = count(levels.len(), "label");
            return Err(Error::input(format!("`{column}` has {labels}, and the most is {MOST_LABELS}"))
                .hint("`groups: per_node` fits each node separately"));
        }
        for (label, name) in levels.iter().enumerate() {
            if dot(&indicator(&codes, label), &self.problem.moments.counts) == 0.0 {
                return Err(Error::unfit(format!("every transition of the group `{name}` has a gap")));
            }
        }

        let grouping = self.mixture.given_labels(codes, levels.len());
        Ok(self.found(grouping, levels, None))
    }

    fn with_groups(&self, groups: usize, rng: &mut Stream) -> Result<Found> {
        let Self { mixture, slopes, .. } = self;
        let settings = self.problem.settings;
        let nodes = mixture.nodes();
        require(groups <= nodes, "groups", format_args!("is more than the {}", count(nodes, "node")))?;
        require_memory(32.0 * groups as f64 * nodes as f64, "this many groups")?;

        let (grouping, convergence) = match settings.method {
            _ if groups == 1 => (mixture.given_labels(vec![0; nodes], 1), None),
            Method::TwoStep => {
                let labels = slopes.cluster(groups, settings.clustering, settings.starts, rng)?;
                (mixture.estimated_labels(labels, groups), None)
            }
            Method::Em => {
                let em =
                    Em { mixture, slopes, groups, start_from: settings.start_from, starts: settings.starts };
                let (grouping, convergence) = em.maximise(rng)?;
                (grouping, Some(convergence))
            }
        };

        let names = (1..=groups).map(|number| number.to_string()).collect();
        Ok(self.found(grouping.sorted(), names, convergence))
    }

    fn by_bic(&self, rng: &mut Stream) -> Result<Found> {
        let mut best = self.with_groups(1, rng)?;
        let mut tried = vec![Trial::of(&best)];

        for groups in 2..=self.problem.settings.max_groups.min(self.mixture.nodes()) {
            if groups > best.names.len() + PATIENCE {
                break;
            }
            let found = self.with_groups(groups, rng)?;
            tried.push(Trial::of(&found));
            if found.bic < best.bic {
                best = found;
            }
        }
        Ok(Found { tried, ..best })
    }

    fn found(&self, grouping: Grouping, names: Vec<String>, convergence: Option<Convergence>) -> Found {
        let parameters = grouping.parameters(self.problem.settings.labels.is_some());
        let bic = bic(parameters, self.problem.moments.transitions(), grouping.log_lik);
        Found { grouping, names, bic, convergence, tried: Vec::new() }
    }
}

impl Trial {
    fn of(found: &Found) -> Self {
        Self { groups: found.names.len(), log_lik: found.grouping.log_lik, bic: found.bic }
    }
}
