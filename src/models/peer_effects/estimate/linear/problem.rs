//! The data as the sampler sees them, on the scale that the prior is stated on.

use crate::error::{Error, Result};
use crate::models::checks::require_moderate;
use crate::models::peer_effects::settings::Prior;
use crate::numeric::describe::{dot, mean};

/// sigma^2 is inverse gamma. Given it, tau, gamma and mu are independent normals about 0.
#[derive(Debug, Clone, Copy)]
pub struct Conjugate {
    pub shape: f64,
    pub scale: f64,
    /// Of each coefficient, as a multiple of sigma^2.
    pub variance: f64,
}

const PAPERS_PRIOR: Conjugate = Conjugate { shape: 2.0, scale: 2.0, variance: 100.0 };

#[derive(Debug, Clone, Copy)]
pub struct Parameters {
    pub tau: f64,
    pub gamma: f64,
    pub mu: f64,
    pub sigma2: f64,
}

/// The regression of `y` on z, S less its origin, and 1.
pub struct Problem {
    pub y: Vec<f64>,
    pub z: Vec<f64>,
    /// The mean of each S.
    pub kappa: Vec<f64>,
    pub log_kappa: Vec<f64>,
    pub scaling: Scaling,
    pub prior: Conjugate,
    /// The sum of squares of kappa within the treated and the untreated, over its mean.
    pub rate_spread: f64,
}

/// How the data were brought to the prior's scale.
pub struct Scaling {
    /// What was taken from the outcomes of the untreated and the treated, before dividing by `unit`.
    centres: [f64; 2],
    unit: f64,
    /// What is taken from S.
    pub origin: f64,
}

impl Problem {
    pub fn new(outcome: &[f64], treated: &[bool], kappa: Vec<f64>, prior: Prior) -> Result<Self> {
        require_moderate("outcome", outcome)?;
        if !treated.contains(&true) || !treated.contains(&false) {
            let cause = "the linear model needs both treated and untreated nodes";
            return Err(Error::unfit(cause).about("treatment"));
        }
        if kappa.iter().all(|&kappa| kappa == 0.0) {
            let cause = "no node has a treated neighbour, so there is no peer effect to see";
            return Err(Error::unfit(cause).about("treatment"));
        }

        let kappa_within = WithinGroups::new(&kappa, treated);
        let scaling = match prior {
            Prior::Paper => Scaling { centres: [0.0; 2], unit: 1.0, origin: 0.0 },
            Prior::Scaled => Scaling::by_least_squares(outcome, treated, &kappa, &kappa_within)?,
        };
        let scaled = |(y, &z): (&f64, &bool)| (y - scaling.centres[usize::from(z)]) / scaling.unit;

        Ok(Self {
            y: outcome.iter().zip(treated).map(scaled).collect(),
            z: treated.iter().map(|&z| f64::from(z)).collect(),
            log_kappa: kappa.iter().map(|kappa| kappa.ln()).collect(),
            rate_spread: kappa_within.squares() / mean(&kappa),
            kappa,
            scaling,
            prior: PAPERS_PRIOR,
        })
    }

    /// What gamma S and the noise must add up to at a node.
    pub fn unexplained(&self, node: usize, at: &Parameters) -> f64 {
        self.y[node] - at.tau * self.z[node] - at.mu + at.gamma * self.scaling.origin
    }

    /// Back in the outcome's units.
    pub fn restore(&self, at: &Parameters) -> Parameters {
        let Scaling { centres: [untreated, treated], unit, origin } = self.scaling;
        Parameters {
            tau: unit * at.tau + treated - untreated,
            gamma: unit * at.gamma,
            mu: unit * (at.mu - at.gamma * origin) + untreated,
            sigma2: unit * unit * at.sigma2,
        }
    }
}

impl Scaling {
    /// The unit is the residual standard deviation of the outcome on treatment and kappa.
    fn by_least_squares(
        outcome: &[f64],
        treated: &[bool],
        kappa: &[f64],
        kappa_within: &WithinGroups,
    ) -> Result<Self> {
        let outcome_within = WithinGroups::new(outcome, treated);
        let total = outcome_within.squares();
        if total <= 1e-28 * dot(outcome, outcome) {
            return Err(Error::unfit("the outcome varies with nothing but the treatment").about("outcome"));
        }

        let kappa_squares = kappa_within.squares();
        let kappa_varies = kappa_squares > 1e-12 * dot(kappa, kappa);
        let product = dot(&kappa_within.deviations, &outcome_within.deviations);
        let explained = if kappa_varies { product.powi(2) / kappa_squares } else { 0.0 };

        let residual = (total - explained).max(1e-8 * total);
        let unit = (residual / outcome.len() as f64).sqrt();
        Ok(Self { centres: outcome_within.means, unit, origin: mean(kappa) })
    }
}

/// The means of the untreated and the treated, and each value less its group's.
struct WithinGroups {
    means: [f64; 2],
    deviations: Vec<f64>,
}

impl WithinGroups {
    fn new(values: &[f64], treated: &[bool]) -> Self {
        let mut sums = [0.0; 2];
        let mut sizes = [0.0; 2];
        for (value, &z) in values.iter().zip(treated) {
            sums[usize::from(z)] += value;
            sizes[usize::from(z)] += 1.0;
        }

        let means = [sums[0] / sizes[0], sums[1] / sizes[1]];
        let deviations =
            values.iter().zip(treated).map(|(value, &z)| value - means[usize::from(z)]).collect();
        Self { means, deviations }
    }

    fn squares(&self) -> f64 {
        dot(&self.deviations, &self.deviations)
    }
}
