//! The links F that turn a node's attributes into an index between 0 and 1.

use schemars::JsonSchema;
use serde::Deserialize;

use crate::numeric::elementary::{exp, polynomial};
use crate::numeric::simd::vectorised;

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
pub enum Link {
    /// 1 / (1 + exp(-t)).
    #[default]
    #[serde(alias = "sigmoid")]
    Logit,
    /// The normal distribution function.
    Probit,
    /// 1 - exp(-exp(t)).
    Cloglog,
}

/// F, F' and F'' at every node. F is never quite zero.
pub struct Curve {
    pub value: Vec<f64>,
    pub slope: Vec<f64>,
    pub bend: Vec<f64>,
}

impl Link {
    pub fn name(self) -> &'static str {
        match self {
            Self::Logit => "logit",
            Self::Probit => "probit",
            Self::Cloglog => "cloglog",
        }
    }

    pub fn at(self, points: Vec<f64>) -> Curve {
        let nodes = points.len();

        // An index is constant under a null hypothesis, and where a search starts.
        if nodes > 1 && points.iter().all(|&point| point == points[0]) {
            let Curve { value, slope, bend } = self.at(vec![points[0]]);
            return Curve {
                value: value.repeat(nodes),
                slope: slope.repeat(nodes),
                bend: bend.repeat(nodes),
            };
        }

        let mut curve = Curve { value: points, slope: vec![0.0; nodes], bend: vec![0.0; nodes] };

        vectorised(
            #[inline(always)]
            || match self {
                Self::Logit => curve.fill(logit),
                Self::Probit => curve.fill(probit),
                Self::Cloglog => curve.fill(cloglog),
            },
        );
        curve
    }
}

impl Curve {
    /// F' / F, the derivative of log F.
    pub fn log_slopes(&self) -> Vec<f64> {
        self.slope.iter().zip(&self.value).map(|(slope, value)| slope / value).collect()
    }

    /// Replaces each value, which holds the link's argument, by F and fills in its derivatives.
    #[inline(always)]
    fn fill(&mut self, link: impl Fn(f64) -> [f64; 3]) {
        for ((value, slope), bend) in self.value.iter_mut().zip(&mut self.slope).zip(&mut self.bend) {
            [*value, *slope, *bend] = link(*value);
        }
    }
}

#[inline(always)]
fn logit(t: f64) -> [f64; 3] {
    let odds_against = exp(-t);
    let value = 1.0 / (1.0 + odds_against);
    let rest = odds_against * value;
    [value, value * rest, value * rest * (rest - value)]
}

/// The tail is Hart's (1968) rational function 5666 times the density's exponential.
#[inline(always)]
fn probit(t: f64) -> [f64; 3] {
    const NUMERATOR: [f64; 7] = [
        0.035_262_496_599_891_1,
        0.700_383_064_443_688,
        6.373_962_203_531_65,
        33.912_866_078_383,
        112.079_291_497_871,
        221.213_596_169_931,
        220.206_867_912_376,
    ];
    const DENOMINATOR: [f64; 8] = [
        0.088_388_347_648_318_4,
        1.755_667_163_182_64,
        16.064_177_579_207,
        86.780_732_202_946_1,
        296.564_248_779_674,
        637.333_633_378_831,
        793.826_512_519_948,
        440.413_735_824_752,
    ];

    let t = t.clamp(-10.0, 10.0);
    let kernel = exp(-0.5 * t * t);
    let tail = kernel * polynomial(&NUMERATOR, t.abs()) / polynomial(&DENOMINATOR, t.abs());
    let density = kernel / std::f64::consts::TAU.sqrt();
    [if t < 0.0 { tail } else { 1.0 - tail }, density, -t * density]
}

#[inline(always)]
fn cloglog(t: f64) -> [f64; 3] {
    let hazard = exp(t.clamp(-60.0, 4.0));
    let survival = exp(-hazard);
    let value = if hazard < 1e-5 { hazard * (1.0 - 0.5 * hazard) } else { 1.0 - survival };
    [value, hazard * survival, hazard * survival * (1.0 - hazard)]
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::numeric::distributions::normal_cdf;
    use crate::testing::assert_close;

    #[test]
    fn links_match_the_library_and_their_own_derivatives() {
        let points: Vec<f64> = (-900..900).map(|step| f64::from(step) / 11.0).collect();
        for link in [Link::Logit, Link::Probit, Link::Cloglog] {
            let [below, at, above] =
                [-1e-5, 0.0, 1e-5].map(|h| link.at(points.iter().map(|t| t + h).collect()));
            for (i, &t) in points.iter().enumerate() {
                let expected = match link {
                    Link::Logit => 1.0 / (1.0 + (-t).exp()),
                    Link::Probit => normal_cdf(t),
                    Link::Cloglog => -(-t.exp()).exp_m1(),
                };
                assert!(at.value[i] > 0.0);
                assert_close(at.value[i], expected, 1e-13);
                assert_close(at.slope[i], (above.value[i] - below.value[i]) / 2e-5, 1e-8);
                assert_close(at.bend[i], (above.slope[i] - below.slope[i]) / 2e-5, 1e-8);
            }
        }
    }
}
