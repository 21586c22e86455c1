//! Real data with one column shuffled, which shows what a method finds when there is nothing to find.

use rand::seq::SliceRandom;
use schemars::JsonSchema;
use serde::Deserialize;

use super::given::ProcessColumns;
use super::{Family, Fit, Kind, Process, Sample, Truth};
use crate::data::{Dataset, Needs};
use crate::error::Result;
use crate::formula::{Expression, Rows};
use crate::numeric::random::Stream;

pub static FAMILY: Family =
    Family { name: "shuffle", models: &[], processes: &[Kind::process::<Shuffle>("shuffle")], starter: None };

/// Deals a column of the real data to the nodes at random.
#[derive(Debug, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct Shuffle {
    column: String,
    /// Values move only among nodes that share this column's value. `a:b` crosses two columns.
    within: Option<Expression>,
}

impl Process for Shuffle {
    fn needs(&self) -> Needs {
        self.within.as_ref().map(Expression::needs).unwrap_or_default().with_columns([&self.column])
    }

    fn columns(&self) -> ProcessColumns {
        ProcessColumns { outcomes: vec![self.column.clone()], ..ProcessColumns::default() }
    }

    fn simulate(&self, mut data: Dataset, rng: &mut Stream) -> Result<Sample> {
        let mut order = vec![0; data.nodes()];
        for members in self.strata(&data).map_err(|error| error.about("within"))? {
            let mut sources = members.clone();
            sources.shuffle(rng);
            members.into_iter().zip(sources).for_each(|(node, source)| order[node] = source);
        }

        let shuffled = data.table.column(&self.column).map_err(|error| error.about("column"))?.take(&order);
        data.table.set(&self.column, shuffled);
        Ok(Sample { data, truth: Box::new(Unscored) })
    }
}

impl Shuffle {
    /// The nodes among which values may move.
    fn strata(&self, data: &Dataset) -> Result<Vec<Vec<usize>>> {
        let nodes = 0..data.nodes();
        match &self.within {
            Some(within) => Ok(Rows::nodes(data).groups(within.expr())?.split(nodes)),
            None => Ok(vec![nodes.collect()]),
        }
    }
}

struct Unscored;

impl Truth for Unscored {
    fn score(&self, _: &Dataset, _: &mut Fit) {}
}
