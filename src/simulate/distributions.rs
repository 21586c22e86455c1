//! The distributions that variables are drawn from.
//!
//! Only `libm`, the four operations and square roots touch a drawn value, so that it has the same
//! bits on every processor.

use rand::RngExt;
use rand::rngs::Xoshiro256PlusPlus;
use rand_distr::{Binomial, Exp1, Gamma, Open01, Poisson, StandardNormal};

use crate::expression::Expr;

pub type Bits = Xoshiro256PlusPlus;

/// Counts above this are not all whole in floating point.
const LARGEST_COUNT: f64 = 1e15;

/// The values that a parameter may take. None may be missing or infinite.
#[derive(Debug, Clone, Copy)]
pub enum Domain {
    Any,
    Positive,
    NotNegative,
    Probability,
    Count,
    MeanCount,
}

impl Domain {
    pub fn holds(self, value: f64) -> bool {
        value.is_finite()
            && match self {
                Self::Any => true,
                Self::Positive => value > 0.0,
                Self::NotNegative => value >= 0.0,
                Self::Probability => (0.0..=1.0).contains(&value),
                Self::Count => Self::MeanCount.holds(value) && (value - value.round()).abs() < 1e-9,
                Self::MeanCount => (0.0..=LARGEST_COUNT).contains(&value),
            }
    }

    pub fn description(self) -> &'static str {
        match self {
            Self::Any => "a finite number",
            Self::Positive => "above 0",
            Self::NotNegative => "0 or more",
            Self::Probability => "between 0 and 1",
            Self::Count => "a whole number from 0 to 1e15",
            Self::MeanCount => "between 0 and 1e15",
        }
    }
}

pub struct Distribution {
    pub name: &'static str,
    pub parameters: &'static [(&'static str, Domain)],
    /// One draw, given parameters that lie in their domains. The second is 0 if there is only one.
    pub draw: fn(&mut Bits, f64, f64) -> f64,
}

pub static DISTRIBUTIONS: [Distribution; 10] = [
    Distribution {
        name: "normal",
        parameters: &[("mean", Domain::Any), ("sd", Domain::NotNegative)],
        draw: |bits, mean, sd| mean + sd * standard_normal(bits),
    },
    Distribution {
        name: "uniform",
        parameters: &[("low", Domain::Any), ("high", Domain::Any)],
        draw: |bits, low, high| low + (high - low) * bits.random::<f64>(),
    },
    Distribution {
        name: "bernoulli",
        parameters: &[("p", Domain::Probability)],
        draw: |bits, p, _| f64::from(bits.random::<f64>() < p),
    },
    Distribution {
        name: "binomial",
        parameters: &[("n", Domain::Count), ("p", Domain::Probability)],
        draw: |bits, n, p| Binomial::new(n.round() as u64, p).map_or(f64::NAN, |law| bits.sample(law) as f64),
    },
    Distribution {
        name: "poisson",
        parameters: &[("mean", Domain::MeanCount)],
        // Of the means allowed, only zero is refused by `Poisson`.
        draw: |bits, mean, _| Poisson::new(mean).map_or(0.0, |law| bits.sample(law)),
    },
    Distribution {
        name: "student_t",
        parameters: &[("df", Domain::Positive)],
        draw: |bits, df, _| standard_normal(bits) / (chi_squared(bits, df) / df).sqrt(),
    },
    Distribution {
        name: "chi_squared",
        parameters: &[("df", Domain::Positive)],
        draw: |bits, df, _| chi_squared(bits, df),
    },
    Distribution {
        name: "exponential",
        parameters: &[("rate", Domain::Positive)],
        draw: |bits, rate, _| bits.sample::<f64, _>(Exp1) / rate,
    },
    Distribution {
        name: "gamma",
        parameters: &[("shape", Domain::Positive), ("rate", Domain::Positive)],
        draw: |bits, shape, rate| standard_gamma(bits, shape) / rate,
    },
    Distribution {
        name: "weibull",
        parameters: &[("shape", Domain::Positive), ("scale", Domain::Positive)],
        draw: |bits, shape, scale| scale * libm::pow(bits.sample(Exp1), 1.0 / shape),
    },
];

/// The functions that draw: these distributions, and two whose arguments follow other rules.
pub fn names() -> impl Iterator<Item = &'static str> {
    DISTRIBUTIONS.iter().map(|distribution| distribution.name).chain(["categorical", "complete"])
}

/// How to write one of R's functions that draw. Left to its spelling, `rnorm` would be taken for `pnorm`.
pub fn instead_of_r(name: &str) -> Option<&'static str> {
    Some(match name {
        "rnorm" => "normal(mean, sd)",
        "runif" => "uniform(low, high)",
        "rbinom" => "binomial(n, p)",
        "rpois" => "poisson(mean)",
        "rt" => "student_t(df)",
        "rchisq" => "chi_squared(df)",
        "rexp" => "exponential(rate)",
        "rgamma" => "gamma(shape, rate)",
        "rweibull" => "weibull(shape, scale)",
        "rlnorm" => "exp(normal(mean, sd))",
        "rlogis" => "qlogis(uniform(0, 1))",
        "rcauchy" => "student_t(1)",
        _ => return None,
    })
}

pub fn is_random(expr: &Expr) -> bool {
    let names: Vec<&str> = names().collect();
    expr.parts().into_iter().any(|part| part.calls(&names))
}

fn standard_normal(bits: &mut Bits) -> f64 {
    bits.sample(StandardNormal)
}

fn chi_squared(bits: &mut Bits, df: f64) -> f64 {
    2.0 * standard_gamma(bits, df / 2.0)
}

/// A shape below 1 is reached from shape + 1 (Marsaglia and Tsang, 2000).
fn standard_gamma(bits: &mut Bits, shape: f64) -> f64 {
    if shape < 1.0 {
        return standard_gamma(bits, shape + 1.0) * libm::pow(bits.sample(Open01), 1.0 / shape);
    }
    Gamma::new(shape, 1.0).map_or(f64::NAN, |law| bits.sample(law))
}
