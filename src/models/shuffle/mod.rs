//! Real data with one column shuffled, which shows what a method finds when there is nothing to find.

use rand::seq::SliceRandom;
use schemars::JsonSchema;
use serde::Deserialize;

use super::{Family, Fit, Kind, Process, Sample, Truth};
use crate::data::{Dataset, Needs};
use crate::error::Result;
use crate::numeric::random::Stream;

pub static FAMILY: Family =
    Family { name: "shuffle", models: &[], processes: &[Kind::process::<Shuffle>("shuffle")], starter: None };

/// Deals a column of the real data to the nodes at random.
#[derive(Debug, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct Shuffle {
    column: String,
}

impl Process for Shuffle {
    fn needs(&self) -> Needs {
        Needs::default().with_columns([&self.column])
    }

    fn simulate(&self, mut data: Dataset, rng: &mut Stream) -> Result<Sample> {
        let mut order: Vec<usize> = (0..data.nodes()).collect();
        order.shuffle(rng);
        let shuffled = data.table.column(&self.column).map_err(|error| error.about("column"))?.take(&order);
        data.table.set(&self.column, shuffled);
        Ok(Sample { data, truth: Box::new(Unscored) })
    }
}

struct Unscored;

impl Truth for Unscored {
    fn score(&self, _: &Dataset, _: &mut Fit) {}
}
