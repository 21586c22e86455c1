//! From settings and data to a fit.

use super::describe::{self, Found};
use super::dynamics::Dynamics;
use super::em::{self, Progress};
use super::figures;
use super::inference::spreads;
use super::mixture::{Grouping, Mixture, indicator};
use super::moments::Moments;
use super::pooling::Regressors;
use super::series::Series;
use super::settings::{GroupedNar, Method, StdErrors};
use super::two_step::NodeSlopes;
use crate::data::{Dataset, Factor};
use crate::error::{Error, Result, require};
use crate::formula::{Design, INTERCEPT};
use crate::models::{Context, Fit};
use crate::numeric::describe::dot;
use crate::numeric::random::Stream;
use crate::system::limits::require_memory;
use crate::text::count;
use crate::yaml::NumberOr;

const MOST_LABELS: usize = 1000;
/// `auto` stops once this many further groups in a row have not lowered the BIC.
const PATIENCE: usize = 2;

/// What every estimator starts from.
pub struct Problem<'a> {
    pub settings: &'a GroupedNar,
    pub data: &'a Dataset,
    pub series: &'a Series<'a>,
    /// How many of the series' periods are fitted. The rest are held out.
    pub fitted: usize,
    pub moments: &'a Moments,
    pub detailed: bool,
}

pub fn fit(settings: &GroupedNar, data: &Dataset, context: &mut Context<'_>) -> Result<Fit> {
    let series = Series::new(data, &settings.formula, &settings.periods, settings.lags())?;
    let (fitted, order) = (series.periods().saturating_sub(settings.holdout), series.lags.order());
    if fitted <= order {
        let (left, lags) = (count(fitted, "period"), count(order, "lag"));
        return Err(Error::unfit(format!("{left} to fit cannot support {lags}"))
            .hint("use more periods, fewer lags or a shorter `holdout`"));
    }
    let moments = Moments::shared(data, &series, fitted)?;
    if moments.transitions() == 0.0 {
        return Err(Error::unfit("every transition has a gap in the node's own values or a followee's"));
    }
    let problem =
        Problem { settings, data, series: &series, fitted, moments: &moments, detailed: context.detailed };
    let design = settings.formula.design(data)?;
    let mut fit = Fit::default();
    describe::sample(&problem, &mut fit);
    let dynamics = if settings.is_per_node() {
        per_node(&problem, &design, &mut fit)?
    } else {
        grouped(&problem, &design, &mut context.rng, &mut fit)?
    };
    describe::predictions(&problem, &dynamics, &mut fit)?;
    if context.detailed {
        figures::add(&problem, &mut fit)?;
    }
    Ok(fit)
}

fn per_node(problem: &Problem<'_>, design: &Design, fit: &mut Fit) -> Result<Dynamics> {
    let only_intercept =
        "must end in `~ 1` with `groups: per_node`, since a node's intercept absorbs its covariates";
    require(design.names == [INTERCEPT], "formula", only_intercept)?;
    let dynamics =
        Dynamics::of_nodes(&NodeSlopes::new(problem.moments), problem.series.lags, problem.series.nodes);
    describe::separate_nodes(problem, &dynamics, fit);
    Ok(dynamics)
}

fn grouped(problem: &Problem<'_>, design: &Design, rng: &mut Stream, fit: &mut Fit) -> Result<Dynamics> {
    let Problem { settings, series, .. } = problem;
    let regressors = Regressors::new(problem.moments, design, series.lags)?;
    let mixture = Mixture { harden: settings.harden, ..Mixture::new(&regressors)? };
    let search = Search { settings, mixture: &mixture, slopes: NodeSlopes::new(problem.moments) };
    let found = match (&settings.labels, &settings.groups) {
        (Some(column), _) => known(problem, &mixture, column).map_err(|error| error.about("labels"))?,
        (None, Some(NumberOr::Number(groups))) => search.with(*groups, rng)?,
        (None, _) => search.by_bic(problem, rng, fit)?,
    };
    let clustered = (settings.std_errors == StdErrors::ByPeriod).then_some((*series, problem.fitted));
    let spreads = spreads(&mixture, &found.grouping, clustered)?;
    describe::groups(problem, &mixture, &found, &spreads, fit);
    Ok(Dynamics::of_groups(&regressors, series.lags, &found.grouping))
}

fn known(problem: &Problem<'_>, mixture: &Mixture<'_>, column: &str) -> Result<Found> {
    let Factor { levels, codes } = problem.data.table.column(column)?.factor();
    if levels.len() > MOST_LABELS {
        return Err(Error::input(format!(
            "`{column}` has {}, and the most is {MOST_LABELS}",
            count(levels.len(), "label")
        ))
        .hint("`groups: per_node` fits each node separately"));
    }
    let unseen =
        (0..levels.len()).find(|&label| dot(&indicator(&codes, label), &problem.moments.counts) == 0.0);
    if let Some(label) = unseen {
        return Err(Error::unfit(format!("every transition of the group `{}` has a gap", levels[label])));
    }
    let grouping = mixture.given_labels(codes, levels.len());
    Ok(Found { grouping, names: levels, labels_known: true, progress: None })
}

struct Search<'a> {
    settings: &'a GroupedNar,
    mixture: &'a Mixture<'a>,
    slopes: NodeSlopes<'a>,
}

impl Search<'_> {
    fn with(&self, groups: usize, rng: &mut Stream) -> Result<Found> {
        let (grouping, progress) = self.estimate(groups, rng)?;
        let names = (1..=groups).map(|number| number.to_string()).collect();
        Ok(Found { grouping: grouping.sorted(), names, labels_known: false, progress })
    }

    fn estimate(&self, groups: usize, rng: &mut Stream) -> Result<(Grouping, Option<Progress>)> {
        let (Self { settings, mixture, slopes }, nodes) = (self, self.mixture.regressors.nodes());
        require(groups <= nodes, "groups", format_args!("is more than the {}", count(nodes, "node")))?;
        require_memory(32.0 * groups as f64 * nodes as f64, "this many groups")?;
        Ok(match settings.method {
            _ if groups == 1 => (mixture.given_labels(vec![0; nodes], 1), None),
            Method::TwoStep => {
                let labels = slopes.cluster(groups, settings.clustering, settings.starts, rng)?;
                (mixture.estimated_labels(labels, groups), None)
            }
            Method::Em => {
                let (grouping, progress) =
                    em::search(mixture, slopes, groups, (settings.start_from, settings.starts), rng)?;
                (grouping, Some(progress))
            }
        })
    }

    fn by_bic(&self, problem: &Problem<'_>, rng: &mut Stream, fit: &mut Fit) -> Result<Found> {
        let transitions = problem.moments.transitions();
        let mut best = self.with(1, rng)?;
        let mut path = vec![[1.0, best.grouping.log_lik, best.bic(transitions)]];
        for groups in 2..=self.settings.max_groups.min(problem.series.nodes) {
            if groups > best.names.len() + PATIENCE {
                break;
            }
            let found = self.with(groups, rng)?;
            path.push([groups as f64, found.grouping.log_lik, found.bic(transitions)]);
            if found.bic(transitions) < best.bic(transitions) {
                best = found;
            }
        }
        describe::choice(problem, &path, best.names.len(), fit);
        Ok(best)
    }
}
