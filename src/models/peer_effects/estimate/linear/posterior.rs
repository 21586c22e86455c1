//! The chains' draws in the outcome's units, and their summaries.

use super::mixing::Mixing;
use super::problem::{Parameters, Problem};
use crate::numeric::describe::{mean, quantile, sorted, std_dev};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Parameter {
    Primary,
    Peer,
    Gamma,
    Mu,
    Sigma2,
}

impl Parameter {
    pub const ALL: [Self; 5] = [Self::Primary, Self::Peer, Self::Gamma, Self::Mu, Self::Sigma2];

    /// The name of its term.
    pub fn name(self) -> &'static str {
        match self {
            Self::Primary => "primary",
            Self::Peer => "peer",
            Self::Gamma => "gamma",
            Self::Mu => "mu",
            Self::Sigma2 => "sigma2",
        }
    }
}

pub struct Posterior {
    /// By parameter, then by chain.
    draws: [Vec<Vec<f64>>; 5],
}

pub struct Summary {
    pub parameter: Parameter,
    pub mean: f64,
    pub std_dev: f64,
    /// The ends of the central 95% interval.
    pub low: f64,
    pub high: f64,
    pub mixing: Mixing,
}

impl Posterior {
    /// The peer effect is gamma times `influence`, that of k treated neighbours.
    pub fn new(problem: &Problem, chains: &[Vec<Parameters>], influence: f64) -> Self {
        let value = |parameter: Parameter, draw: &Parameters| {
            let draw = problem.restore(draw);
            match parameter {
                Parameter::Primary => draw.tau,
                Parameter::Peer => influence * draw.gamma,
                Parameter::Gamma => draw.gamma,
                Parameter::Mu => draw.mu,
                Parameter::Sigma2 => draw.sigma2,
            }
        };

        let draws = Parameter::ALL.map(|parameter| {
            let of_chain =
                |chain: &Vec<Parameters>| chain.iter().map(|draw| value(parameter, draw)).collect();
            chains.iter().map(of_chain).collect()
        });
        Self { draws }
    }

    pub fn chains(&self, parameter: Parameter) -> &[Vec<f64>] {
        &self.draws[parameter as usize]
    }

    pub fn summary(&self, parameter: Parameter) -> Summary {
        let chains = self.chains(parameter);
        let draws = sorted(&chains.concat());
        Summary {
            parameter,
            mean: mean(&draws),
            std_dev: std_dev(&draws),
            low: quantile(&draws, 0.025),
            high: quantile(&draws, 0.975),
            mixing: Mixing::new(chains),
        }
    }
}
