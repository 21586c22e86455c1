//! Selecting the influential nodes, and estimating their influences.

pub mod bound;
mod checks;
pub mod design;
pub mod forward;
pub mod full_likelihood;
pub mod goodness;
pub mod lasso;
pub mod periods;
pub mod permutation;
pub mod profile;
pub mod refit;
pub mod search;
pub mod select;
mod sweep;

use super::settings::{Covariates, Likelihood, Snir};
use crate::data::Dataset;
use crate::error::Result;
use crate::formula::Formula;
use crate::models::Context;
use crate::models::checks::require_response;
use crate::models::degree::{Adjust, Degrees};
use crate::models::degree_checks::DegreeChecks;
use design::Problem;
use goodness::{Goodness, Removal, ResidualMean};
use periods::Periods;
use profile::Profile;
use refit::Refit;
use search::Selection;

pub struct Estimate {
    /// The response before any profiling.
    pub observed: Vec<f64>,
    /// How many columns `adjust: degree` added.
    pub degree_columns: usize,
    /// With `covariates: profile`.
    pub profile: Option<Profile>,
    pub selection: Selection,
    /// In the order used, if `period` is text.
    pub period_names: Option<Vec<String>>,
    /// One for each period.
    pub refits: Vec<Refit>,
    /// Those of the refits, one period after the other.
    pub residuals: Vec<f64>,
    pub goodness: Goodness,
    /// If a model without an intercept leaves residuals whose mean is far from zero.
    pub missed_mean: Option<ResidualMean>,
    pub degree_checks: DegreeChecks,
    /// Only in a detailed fit.
    pub removal: Option<Removal>,
}

pub fn estimate(settings: &Snir, data: &Dataset, context: &mut Context<'_>) -> Result<Estimate> {
    let observed = settings.formula.response(data)?;
    require_response(settings.formula.response_name(), &observed)?;
    let mut design = settings.formula.design(data)?;
    let has_intercept = design.intercept;
    let mut adjustment = match settings.adjust {
        Adjust::None => 0..0,
        Adjust::Degree => Degrees::shared(data)?.adjust(&mut design)?,
    };

    let degree_columns = adjustment.len();
    let (profile, covariates) = match settings.covariates {
        Covariates::Joint => (None, design),
        Covariates::Profile => {
            adjustment = 0..0;
            (Some(Profile::new(&design, &observed)?), Formula::built_in("y ~ 0").design(data)?)
        }
    };
    let y = profile.as_ref().map_or(&observed, |profile| &profile.residuals);
    let problem = Problem { network: data.network()?, y, covariates: &covariates, adjustment };
    let periods = Periods::new(settings.period.as_deref(), data)?;

    let selection = select::select(settings, data, &problem, &periods, &mut context.rng)?;
    let refits = match settings.likelihood {
        Likelihood::Conditional => {
            refit::conditional(&problem, &periods, &selection.supports, settings.std_errors)?
        }
        Likelihood::Full => vec![full_likelihood::maximise(&problem, &selection.supports[0])?],
    };

    let mut residuals = Vec::with_capacity(observed.len());
    for refit in &refits {
        residuals.extend_from_slice(&refit.residuals);
    }
    let profiled_terms = profile.as_ref().map_or(0, |profile| profile.names.len());
    let goodness = Goodness::new(&refits, &residuals, &observed, profiled_terms);
    let missed_mean =
        if has_intercept { None } else { ResidualMean::if_far_from_zero(&residuals, &observed) };
    let degree_checks = checks::degree_checks(problem.network, &refits)?;
    let removal = context.detailed.then(|| {
        Removal::new(problem.network, &observed, &refits, &selection.nodes(), settings.response_scale)
    });

    Ok(Estimate {
        observed,
        degree_columns,
        profile,
        selection,
        period_names: periods.names,
        refits,
        residuals,
        goodness,
        missed_mean,
        degree_checks,
        removal,
    })
}
