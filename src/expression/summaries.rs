//! Functions that read a whole column at once, such as `mean`.

use super::call::Call;
use super::groups::Groups;
use super::tree::Expr;
use crate::numeric::describe::{mean, quantile, sorted, std_dev, variance};

pub type Summary = fn(&[f64]) -> f64;

pub const SUMMARIES: [(&str, Summary); 7] = [
    ("max", |values| values.iter().copied().fold(f64::NAN, f64::max)),
    ("mean", mean),
    ("median", median),
    ("min", |values| values.iter().copied().fold(f64::NAN, f64::min)),
    ("sd", std_dev),
    ("sum", |values| values.iter().fold(0.0, |sum, value| sum + value)),
    ("var", variance),
];

fn median(values: &[f64]) -> f64 {
    if values.iter().any(|value| value.is_nan()) { f64::NAN } else { quantile(&sorted(values), 0.5) }
}

pub fn find(name: &str) -> Option<Summary> {
    SUMMARIES.iter().find(|(known, _)| *known == name).map(|(_, summary)| *summary)
}

/// One value for all rows, or with groups, the value of each row's group. Only the rows that `counts` are read.
pub fn summarise(
    summary: Summary,
    values: &[f64],
    groups: Option<&Groups>,
    counts: impl Fn(usize) -> bool,
) -> Vec<f64> {
    let counted = (0..values.len()).filter(|&row| counts(row));
    let Some(groups) = groups else { return vec![summary(&Vec::from_iter(counted.map(|row| values[row])))] };

    let mut members = vec![Vec::new(); groups.count];
    for row in counted {
        members[groups.codes[row]].push(values[row]);
    }
    let per_group: Vec<f64> = members.iter().map(|values| summary(values)).collect();
    groups.to_rows(&per_group)
}

impl Expr {
    /// The name of this call, if it reads a whole column at once where others work row by row.
    pub fn as_column_wise(&self) -> Option<&str> {
        let call = self.as_call()?;
        let reads_column = call.name == "scale" || find(call.name).is_some();
        (reads_column && call.unnamed().count() <= 1).then_some(call.name)
    }

    /// This call, if it gives one value for a whole column or group.
    pub fn as_summary(&self) -> Option<Call<'_>> {
        self.as_call().filter(|_| self.as_column_wise().is_some_and(|name| name != "scale"))
    }

    /// The first function anywhere in this expression that reads a whole column.
    pub fn column_wise_function(&self) -> Option<&str> {
        self.parts().into_iter().find_map(Self::as_column_wise)
    }
}
