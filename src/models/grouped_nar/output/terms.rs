//! Each group's coefficients, variance and share as terms.

use crate::formula::{Design, INTERCEPT};
use crate::models::Term;
use crate::models::grouped_nar::estimate::coefficients::Coefficients;
use crate::models::grouped_nar::estimate::mixture::Group;
use crate::models::grouped_nar::estimate::problem::Problem;
use crate::models::grouped_nar::estimate::std_errors::Uncertainty;
use crate::models::grouped_nar::lags::Lags;
use crate::numeric::distributions::t_quantile;

pub fn terms(problem: &Problem<'_>, coefficients: &Coefficients) -> Vec<Term> {
    let lags = problem.series.lags;
    match coefficients {
        Coefficients::ByNode(fits) => mean_terms(lags, &fits.means),
        Coefficients::ByGroup(grouped) => {
            let mut terms = Vec::new();
            for (label, group) in grouped.found.grouping.groups.iter().enumerate() {
                let mut own = group_terms(&problem.design, lags, group, &grouped.uncertainties[label]);
                for term in &mut own {
                    term.name = format!("{}[{}]", term.name, grouped.found.names[label]);
                }
                terms.extend(own);
            }
            terms
        }
    }
}

fn mean_terms(lags: Lags, means: &[f64]) -> Vec<Term> {
    let mut names = vec![INTERCEPT.to_owned()];
    names.extend(lags.names());
    names.push("sigma2".to_owned());
    names.iter().zip(means).map(|(name, &mean)| Term::point(format!("{name}[mean]"), mean)).collect()
}

/// The intercept, the lags, the covariates, the variance and the share, without the group's name.
fn group_terms(design: &Design, lags: Lags, group: &Group, uncertainty: &Uncertainty) -> Vec<Term> {
    let regression = group.autoregression();
    let std_error = |at: usize| uncertainty.variances[at].sqrt();

    let names = design.names.iter().cloned().chain(lags.names());
    let mut terms = Vec::new();
    for (at, name) in names.enumerate() {
        terms.push(Term::student(name, regression.coefficients[at], std_error(at), uncertainty.degrees));
    }
    terms[usize::from(design.intercept)..].rotate_right(lags.count());

    let quantile = t_quantile(0.975, uncertainty.degrees);
    let share_error = uncertainty.share_variance.map_or(f64::NAN, f64::sqrt);
    terms.push(variance_term(regression.variance, std_error(regression.coefficients.len()), quantile));
    terms.push(share_term(group.share, share_error, quantile));
    terms
}

/// Its interval is symmetric in the log, and so stays above zero.
fn variance_term(variance: f64, std_error: f64, quantile: f64) -> Term {
    let end = |t: f64| variance * (t * std_error / variance).exp();
    Term { std_error, conf_low: end(-quantile), conf_high: end(quantile), ..Term::point("sigma2", variance) }
}

/// Its interval is symmetric in the log odds, and so stays between 0 and 1.
fn share_term(share: f64, std_error: f64, quantile: f64) -> Term {
    let end = |t: f64| {
        let odds_against = (-t * std_error / (share * (1.0 - share))).exp();
        share / (share + (1.0 - share) * odds_against)
    };
    Term { std_error, conf_low: end(-quantile), conf_high: end(quantile), ..Term::point("share", share) }
}
