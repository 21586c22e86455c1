//! Networks with a power law of in-degrees.

use rand::RngExt;
use schemars::JsonSchema;
use serde::Deserialize;

use super::shared::{Drawn, Generate, check_size, finish, others};
use crate::error::{Result, require};
use crate::numeric::random::Stream;

/// A node has k followers, chosen uniformly, with probability proportional to k^-exponent for k
/// from 1 to nodes - 1.
#[derive(Debug, Clone, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct PowerLaw {
    nodes: usize,
    exponent: f64,
    /// A node that follows nobody is given this many random followees.
    #[serde(default)]
    followees_if_none: usize,
    /// Running sums of k^-exponent, kept between replicates.
    #[serde(skip)]
    cumulative: std::sync::OnceLock<Vec<f64>>,
}

impl Generate for PowerLaw {
    fn check(&self) -> Result<()> {
        require(self.exponent > 1.0, "exponent", "must be above 1")?;
        let n = self.nodes as f64;
        let degree_bound = (1.0 + n.ln()) * n.powf((2.0 - self.exponent).max(0.0));
        let degree = if self.exponent > 2.0 {
            degree_bound.min(1.0 + 1.0 / (self.exponent - 2.0))
        } else {
            degree_bound
        };
        check_size(self.nodes, n * (degree + self.followees_if_none as f64))
    }

    fn generate(&self, rng: &mut Stream) -> Drawn {
        let n = self.nodes;
        let cumulative = self.cumulative.get_or_init(|| {
            let running = |sum: &mut f64, k: usize| {
                *sum += libm::pow(k as f64, -self.exponent);
                Some(*sum)
            };
            (1..n).scan(0.0, running).collect()
        });

        let mut edges = Vec::with_capacity(2 * n);
        for node in 0..n {
            let target = rng.random::<f64>() * cumulative[n - 2];
            // Scanning from 1 costs the degree, as drawing its edges does.
            let degree = 1 + cumulative.iter().take_while(|&&sum| sum < target).count();
            if degree == 1 {
                let other = rng.random_range(0..n as u32 - 1);
                edges.push((other + u32::from(other >= node as u32), node as u32));
            } else {
                others(rng, n, node, degree, |follower| edges.push((follower, node as u32)));
            }
        }
        finish(rng, n, edges, true, self.followees_if_none).into()
    }
}
