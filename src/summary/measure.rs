//! Measures: expressions of averages over replicates, such as `100 * sqrt(mean(squared_error))`.

use std::ops::Range;

use super::quantity;
use super::shorthands::{expand_shorthands, measure_names};
use crate::error::{Error, Result};
use crate::expression::{Expr, Form, Operator, is_function};

/// `of_model(NAME, measure)` is that measure of another model in the same cell.
pub const OF_MODEL: &str = "of_model";

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Aggregate {
    Mean,
    Proportion,
    Sd,
    Median,
}

impl Aggregate {
    fn named(name: &str) -> Option<Self> {
        match name {
            "mean" => Some(Self::Mean),
            "proportion" => Some(Self::Proportion),
            "sd" => Some(Self::Sd),
            "median" => Some(Self::Median),
            _ => None,
        }
    }
}

#[derive(Debug, Clone)]
pub struct Measure {
    outer: Expr,
    pub leaves: Vec<Leaf>,
}

/// One aggregate of a value per replicate.
#[derive(Debug, Clone)]
pub struct Leaf {
    pub aggregate: Aggregate,
    pub quantity: Expr,
    /// The model that it is of, if not the one being measured.
    pub model: Option<String>,
    span: Range<usize>,
}

impl Measure {
    pub fn parse(text: &str) -> Result<Self> {
        let outer = Expr::parse(&expand_shorthands(text)?)?;

        let mut leaves = Vec::new();
        collect_leaves(&outer, None, text, &mut leaves)?;
        if leaves.is_empty() {
            return Err(Error::input(format!("`{text}` measures nothing")).suggest("", measure_names()));
        }

        Ok(Self { outer, leaves })
    }

    /// The other models that it reads.
    pub fn other_models(&self) -> impl Iterator<Item = &str> {
        self.leaves.iter().filter_map(|leaf| leaf.model.as_deref())
    }

    pub fn is_paired(&self) -> bool {
        self.other_models().next().is_some()
    }

    /// The terms whose true values it needs.
    pub fn truths(&self) -> impl Iterator<Item = &str> {
        let calls = self.outer.parts().into_iter().filter(|part| part.calls(&["truth"]));
        calls.filter_map(|call| call.children().first()?.as_name())
    }

    /// Whether it reads nothing that a model estimated.
    pub fn is_of_truths_alone(&self) -> bool {
        let is_of_fit = |part: &&Expr| part.as_name().is_some() || part.calls(&["warned"]);
        !self.outer.parts_outside(&["truth"]).iter().any(is_of_fit)
    }

    /// The measure at several points, given each leaf's value at each point.
    pub fn at(&self, leaves: &[Vec<f64>]) -> Result<Vec<f64>> {
        self.part_at(&self.outer, leaves)
    }

    fn part_at(&self, expr: &Expr, leaves: &[Vec<f64>]) -> Result<Vec<f64>> {
        expr.evaluate(leaves[0].len(), &|part| {
            if part.calls(&[OF_MODEL]) {
                return self.part_at(part.children()[1], leaves).map(Some);
            }

            let leaf = self.leaves.iter().position(|leaf| leaf.span == part.span);
            Ok(leaf.map(|at| leaves[at].clone()))
        })
    }

    /// 100 for `100 * mean(x)`; `None` unless the measure is a multiple of one such aggregate.
    pub fn multiple_of(&self, aggregate: Aggregate) -> Option<f64> {
        let [Leaf { span, aggregate: found, .. }] = self.leaves.as_slice() else { return None };
        if *found != aggregate {
            return None;
        }

        match &self.outer.form {
            Form::Binary(Operator::Multiply, a, b) => match (&a.form, &b.form) {
                (Form::Number(scale), _) if b.span == *span => Some(*scale),
                (_, Form::Number(scale)) if a.span == *span => Some(*scale),
                _ => None,
            },
            _ => (self.outer.span == *span).then_some(1.0),
        }
    }
}

/// Refuses whatever lies outside an aggregate and is not plain arithmetic. `text` is the whole measure.
fn collect_leaves(expr: &Expr, model: Option<&str>, text: &str, leaves: &mut Vec<Leaf>) -> Result<()> {
    match &expr.form {
        Form::Name(name) => {
            return Err(Error::input(format!("in `{text}`: `{name}` has a value in each replicate"))
                .hint(format!("summarise it, as in `mean({name})`")));
        }
        Form::Call(name, arguments) if name == OF_MODEL => {
            let [Expr { form: Form::Name(other) | Form::Text(other), .. }, inner] = &arguments[..] else {
                return Err(Error::input(format!("`{OF_MODEL}` takes a model's name and a measure")));
            };
            return collect_leaves(inner, Some(other), text, leaves);
        }
        Form::Call(name, arguments) => {
            if let Some(aggregate) = Aggregate::named(name) {
                let [quantity] = &arguments[..] else {
                    return Err(Error::input(format!("`{name}` takes one argument")));
                };
                leaves.push(Leaf::new(aggregate, quantity, model, expr.span.clone())?);
                return Ok(());
            }

            if expr.as_column_wise().is_some() {
                quantity::refuse_column_wise(expr)?;
            } else if !is_function(name) {
                return Err(
                    Error::input(format!("there is no measure `{name}`")).suggest(name, measure_names())
                );
            }
        }
        _ => {}
    }

    expr.children().into_iter().try_for_each(|child| collect_leaves(child, model, text, leaves))
}

impl Leaf {
    fn new(aggregate: Aggregate, quantity: &Expr, model: Option<&str>, span: Range<usize>) -> Result<Self> {
        // Evaluating it on no replicates finds its mistakes.
        quantity::evaluate(quantity, &[])?;

        // An average over several terms is a share, not a 0 or 1.
        let is_average = quantity.names().iter().any(|name| quantity::is_pattern(name));
        let aggregate =
            if is_average && aggregate == Aggregate::Proportion { Aggregate::Mean } else { aggregate };

        Ok(Self { aggregate, quantity: quantity.clone(), model: model.map(str::to_owned), span })
    }
}
