//! Separate groups, such as classrooms, in which everyone is tied to everyone.

use rand::RngExt;
use schemars::JsonSchema;
use serde::Deserialize;

use super::shared::{Drawn, Generate, check_size};
use crate::error::{Error, Result, require};
use crate::network::Network;
use crate::numeric::random::Stream;

/// Everyone is tied to all others of their group. Give `sizes`, or `smallest` and `largest`.
#[derive(Debug, Clone, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct Groups {
    /// The number of groups. Default: one for each of `sizes`.
    groups: Option<usize>,
    /// The groups' sizes, repeated in turn if there are more groups.
    #[serde(default)]
    sizes: Vec<usize>,
    /// Each size is drawn uniformly from the whole numbers between this and `largest`.
    smallest: Option<usize>,
    largest: Option<usize>,
}

impl Groups {
    fn count(&self) -> usize {
        self.groups.unwrap_or(self.sizes.len())
    }

    fn draw_sizes(&self, rng: &mut Stream) -> Vec<u32> {
        match self.smallest.zip(self.largest) {
            Some((smallest, largest)) => {
                (0..self.count()).map(|_| rng.random_range(smallest as u32..=largest as u32)).collect()
            }
            None => self.sizes.iter().cycle().take(self.count()).map(|&size| size as u32).collect(),
        }
    }
}

impl Generate for Groups {
    fn check(&self) -> Result<()> {
        let sizes = match (self.sizes.as_slice(), self.smallest, self.largest) {
            ([_, ..], None, None) => self.sizes.clone(),
            ([], Some(smallest), Some(largest)) => {
                require(self.groups.is_some(), "groups", "is needed when sizes are drawn")?;
                require((1..=largest).contains(&smallest), "smallest", "must lie between 1 and `largest`")?;
                vec![largest]
            }
            _ => return Err(Error::input("groups need either `sizes`, or both `smallest` and `largest`")),
        };
        require(!sizes.contains(&0), "sizes", "must each be at least 1")?;
        require(
            self.count() >= sizes.len(),
            "groups",
            "must be at least 1, and at least the number of `sizes`",
        )?;

        let rounds = self.count().div_ceil(sizes.len()) as f64;
        let nodes = rounds * sizes.iter().map(|&size| size as f64).sum::<f64>();
        let edges = rounds * sizes.iter().map(|&size| size as f64 * size as f64).sum::<f64>();
        check_size(nodes as usize, edges)
    }

    fn is_random(&self) -> bool {
        self.sizes.is_empty()
    }

    fn generate(&self, rng: &mut Stream) -> Drawn {
        let mut edges = Vec::new();
        let mut groups = Vec::new();
        let mut group_sizes = Vec::new();

        for (size, group) in self.draw_sizes(rng).into_iter().zip(1u32..) {
            let first = groups.len() as u32;
            for member in first..first + size {
                edges.extend((first..member).map(|other| (other, member)));
                groups.push(f64::from(group));
                group_sizes.push(f64::from(size));
            }
        }

        Drawn {
            network: Network::from_edges(groups.len(), edges, false),
            columns: vec![("group", groups), ("group_size", group_sizes)],
        }
    }
}
