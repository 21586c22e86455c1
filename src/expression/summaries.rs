//! Functions that read a whole column at once, such as `mean`.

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

/// One value for all rows, or with groups, the value of each row's group.
pub fn summarise(summary: Summary, values: &[f64], groups: Option<&Groups>, skip_missing: bool) -> Vec<f64> {
    let of = |values: &[f64]| {
        if skip_missing {
            summary(&Vec::from_iter(values.iter().copied().filter(|value| !value.is_nan())))
        } else {
            summary(values)
        }
    };

    let Some(groups) = groups else { return vec![of(values)] };
    let members = groups.split(values.iter().copied());
    let per_group: Vec<f64> = members.iter().map(|values| of(values)).collect();
    groups.to_rows(&per_group)
}

impl Expr {
    /// The name of this call, if it reads a whole column at once where others work row by row.
    pub fn as_column_wise(&self) -> Option<&str> {
        let call = self.as_call()?;
        let reads_column = call.name == "scale" || find(call.name).is_some();
        (reads_column && call.unnamed().count() <= 1).then_some(call.name)
    }

    /// The first such function anywhere in this expression.
    pub fn column_wise_function(&self) -> Option<&str> {
        self.parts().into_iter().find_map(Self::as_column_wise)
    }
}
