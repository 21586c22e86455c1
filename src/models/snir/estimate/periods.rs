//! When each node responded: the paper's appendix B.

use crate::data::{Column, Dataset};
use crate::error::{Result, require};
use crate::expression::Expr;
use crate::formula::Rows;

pub struct Periods {
    /// For each period, whether each node responds in it.
    responds: Vec<Vec<bool>>,
    /// The periods' names, if they are text and so were put in order by the alphabet.
    pub names: Option<Vec<String>>,
}

impl Periods {
    /// All the nodes respond at once.
    pub fn single(nodes: usize) -> Self {
        Self { responds: vec![vec![true; nodes]], names: None }
    }

    /// `period` is a column, or an expression, with two values.
    pub fn new(period: Option<&str>, data: &Dataset) -> Result<Self> {
        let Some(period) = period else { return Ok(Self::single(data.nodes())) };
        let column = match Expr::parse(period) {
            Ok(expr) if data.table.get(period).is_none() => Rows::nodes(data).evaluate(&expr),
            _ => data.table.column(period).cloned(),
        };
        let column = column.map_err(|error| error.about("period"))?;
        let factor = column.factor();
        let levels = factor.levels.len();
        require(levels == 2, "period", format_args!("needs two values, and has {levels}"))?;

        let has_level = |level: usize| factor.codes.iter().map(|&code| code == level).collect();
        let names = matches!(column, Column::Text(_)).then(|| factor.levels.clone());
        Ok(Self { responds: vec![has_level(0), has_level(1)], names })
    }

    pub fn count(&self) -> usize {
        self.responds.len()
    }

    /// Marks the nodes that respond in a period, but for those `excluded`.
    pub fn rows_without(&self, period: usize, excluded: &[usize]) -> Vec<bool> {
        let mut is_row = self.responds[period].clone();
        for &node in excluded {
            is_row[node] = false;
        }
        is_row
    }

    /// Those of `nodes` that can influence a period, because they responded in it or before.
    pub fn responded_by(&self, period: usize, nodes: &[usize]) -> Vec<usize> {
        let has_responded = |&node: &usize| self.responds[..=period].iter().any(|responds| responds[node]);
        nodes.iter().copied().filter(has_responded).collect()
    }
}
