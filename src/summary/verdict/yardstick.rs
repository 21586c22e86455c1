//! The size against which a gap to print is large or small: the printed value, a proportion's full
//! scale, or for a bias the spread of the same estimate.

use crate::error::Result;
use crate::expression::{Expr, Form, Operator};
use crate::study::{Comparison, Printed, Published};
use crate::summary::{Estimate, spelled};

impl Comparison {
    pub fn measure_text(&self) -> Result<String> {
        spelled(&self.measure, self.term.as_deref())
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Role {
    Bias,
    /// The spreads are in order of preference.
    StandardDeviation,
    StandardError,
    RootMeanSquare,
}

/// A measure that is `scale` times the bias or the spread of a term.
#[derive(Debug, PartialEq)]
struct Performance {
    role: Role,
    term: String,
    scale: f64,
}

pub fn yardstick(file: &Published, printed: &Printed, comparison: &Comparison, ours: Estimate) -> f64 {
    if let Some(scale) = ours.proportion_scale {
        return scale.abs();
    }

    let spread = match (&printed.spread_label, Performance::of(comparison)) {
        (Some(label), _) => named_spread(file, printed, label),
        (None, Some(bias)) if bias.role == Role::Bias => printed_spread(file, comparison, &bias),
        (None, _) => return printed.value.abs(),
    };

    spread.unwrap_or(ours.mcse * (ours.replicates as f64).sqrt())
}

/// The value of the cell that differs from this one only in having that `measure`.
fn named_spread(file: &Published, printed: &Printed, label: &str) -> Option<f64> {
    let mut identity = printed.identity.clone();
    identity.insert("measure".to_owned(), label.to_owned());

    file.cells.iter().find(|cell| cell.identity == identity).map(|cell| cell.value.abs())
}

/// A printed spread of the same term in the same result, in the units of the bias.
fn printed_spread(file: &Published, of_bias: &Comparison, bias: &Performance) -> Option<f64> {
    let candidate = |cell: &Printed| {
        let comparison = cell.all_comparisons().find(|comparison| comparison.keys == of_bias.keys)?;
        let spread = Performance::of(comparison)?;

        let is_its_spread = spread.role != Role::Bias && spread.term == bias.term;
        is_its_spread.then_some((spread.role, (cell.value * bias.scale / spread.scale).abs()))
    };

    let best = file.cells.iter().filter_map(candidate).min_by_key(|(role, _)| *role);
    best.map(|(_, spread)| spread)
}

impl Performance {
    fn of(comparison: &Comparison) -> Option<Self> {
        let text = comparison.measure_text().ok()?;
        Self::recognise(&Expr::parse(&text).ok()?)
    }

    fn recognise(expr: &Expr) -> Option<Self> {
        if let Form::Binary(Operator::Multiply, left, right) = &expr.form {
            let (factor, inner) = match (&left.form, &right.form) {
                (Form::Number(factor), _) => (factor, right),
                (_, Form::Number(factor)) => (factor, left),
                _ => return None,
            };
            return Self::recognise(inner).map(|inner| Self { scale: inner.scale * factor, ..inner });
        }

        let (function, argument) = only_argument(expr)?;
        let (role, term) = match (function, only_argument(argument)) {
            ("abs", _) => return Self::recognise(argument),
            ("bias", _) => (Role::Bias, argument),
            ("empirical_se" | "sd", _) => (Role::StandardDeviation, argument),
            ("model_se", _) => (Role::StandardError, argument),
            ("mean", Some(("std_error", term))) => (Role::StandardError, term),
            ("rmse", _) => (Role::RootMeanSquare, argument),
            _ => return None,
        };

        Some(Self { role, term: term.as_name()?.to_owned(), scale: 1.0 })
    }
}

fn only_argument(expr: &Expr) -> Option<(&str, &Expr)> {
    match &expr.form {
        Form::Call(function, arguments) if arguments.len() == 1 => Some((function, &arguments[0])),
        _ => None,
    }
}
