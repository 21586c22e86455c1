//! The data as the sampler sees them, on the scale that the prior is stated on.

use schemars::JsonSchema;
use serde::Deserialize;

use crate::error::{Error, Result};
use crate::models::checks::require_moderate;
use crate::numeric::describe::{dot, mean};

/// sigma^2 is inverse gamma. Given it, tau, gamma and mu are independent normals about 0.
#[derive(Debug, Clone, Copy)]
pub struct Conjugate {
    pub shape: f64,
    pub scale: f64,
    /// Of each coefficient, as a multiple of sigma^2.
    pub variance: f64,
}

/// The scale on which the paper's normal and inverse gamma prior applies.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
pub enum Prior {
    /// After centring and scaling, so that the outcome's units and origin do not matter.
    #[default]
    Scaled,
    /// On the outcome as it is. It is weak only if the coefficients and sigma are about 1 to 10.
    Paper,
}

#[derive(Debug, Clone, Copy)]
pub struct Parameters {
    pub tau: f64,
    pub gamma: f64,
    pub mu: f64,
    pub sigma2: f64,
}

/// The regression of `y` on z, S - `origin` and 1.
pub struct Problem {
    pub y: Vec<f64>,
    pub z: Vec<f64>,
    /// The mean of each S.
    pub kappa: Vec<f64>,
    pub log_kappa: Vec<f64>,
    pub origin: f64,
    pub prior: Conjugate,
    /// The sum of squares of kappa within the treated and the untreated, over its mean.
    pub rate_spread: f64,
    /// What was taken from the outcomes of the untreated and the treated, before dividing by `unit`.
    centres: [f64; 2],
    unit: f64,
}

impl Problem {
    pub fn new(outcome: &[f64], treated: &[bool], kappa: Vec<f64>, prior: Prior) -> Result<Self> {
        require_moderate("outcome", outcome)?;
        if !treated.contains(&true) || !treated.contains(&false) {
            return Err(
                Error::unfit("the linear model needs both treated and untreated nodes").about("treatment")
            );
        }
        if kappa.iter().all(|&kappa| kappa == 0.0) {
            return Err(Error::unfit("no node has a treated neighbour, so there is no peer effect to see")
                .about("treatment"));
        }
        let (_, kappa_within) = centre_groups(&kappa, treated);
        let squares = dot(&kappa_within, &kappa_within);
        let (centres, unit, origin) = match prior {
            Prior::Paper => ([0.0; 2], 1.0, 0.0),
            Prior::Scaled => {
                let (centres, within) = centre_groups(outcome, treated);
                let total = dot(&within, &within);
                if total <= 1e-28 * dot(outcome, outcome) {
                    return Err(
                        Error::unfit("the outcome varies with nothing but the treatment").about("outcome")
                    );
                }
                let varies = squares > 1e-12 * dot(&kappa, &kappa);
                let explained = if varies { dot(&kappa_within, &within).powi(2) / squares } else { 0.0 };
                let residual = (total - explained).max(1e-8 * total);
                (centres, (residual / outcome.len() as f64).sqrt(), mean(&kappa))
            }
        };
        Ok(Self {
            y: outcome.iter().zip(treated).map(|(y, &z)| (y - centres[usize::from(z)]) / unit).collect(),
            z: treated.iter().map(|&z| f64::from(z)).collect(),
            log_kappa: kappa.iter().map(|kappa| kappa.ln()).collect(),
            rate_spread: squares / mean(&kappa),
            kappa,
            origin,
            prior: Conjugate { shape: 2.0, scale: 2.0, variance: 100.0 },
            centres,
            unit,
        })
    }

    /// What gamma S and the noise must add up to at a node.
    pub fn unexplained(&self, node: usize, at: &Parameters) -> f64 {
        self.y[node] - at.tau * self.z[node] - at.mu + at.gamma * self.origin
    }

    /// Back in the outcome's units.
    pub fn restore(&self, at: &Parameters) -> Parameters {
        Parameters {
            tau: self.unit * at.tau + self.centres[1] - self.centres[0],
            gamma: self.unit * at.gamma,
            mu: self.unit * (at.mu - at.gamma * self.origin) + self.centres[0],
            sigma2: self.unit * self.unit * at.sigma2,
        }
    }
}

/// The means of the untreated and the treated, and each value less its group's.
fn centre_groups(values: &[f64], treated: &[bool]) -> ([f64; 2], Vec<f64>) {
    let (mut sums, mut sizes) = ([0.0; 2], [0.0; 2]);
    for (value, &z) in values.iter().zip(treated) {
        sums[usize::from(z)] += value;
        sizes[usize::from(z)] += 1.0;
    }
    let means = [sums[0] / sizes[0], sums[1] / sizes[1]];
    (means, values.iter().zip(treated).map(|(value, &z)| value - means[usize::from(z)]).collect())
}
