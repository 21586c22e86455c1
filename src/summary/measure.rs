//! Measures: expressions of averages over replicates, such as `100 * sqrt(mean(squared_error))`.

use std::ops::Range;

use crate::error::{Error, Result, require_fraction};
use crate::expression::{Expr, Form, Operator};

/// The performance measures of Morris, White and Crowther (2019), for a term `T` and a level `L`.
const SHORTHANDS: [(&str, &str); 7] = [
    ("bias", "mean(T - truth(T))"),
    ("empirical_se", "sd(T - truth(T))"),
    ("model_se", "sqrt(mean(std_error(T)^2))"),
    ("rmse", "sqrt(mean((T - truth(T))^2))"),
    ("coverage", "proportion(conf_low(T) <= truth(T) & truth(T) <= conf_high(T))"),
    ("rejection", "proportion(p_value(T) < (L))"),
    ("variance", "(sd(T)^2)"),
];

const AGGREGATES: [(&str, Aggregate); 4] = [
    ("mean", Aggregate::Mean),
    ("proportion", Aggregate::Proportion),
    ("sd", Aggregate::Sd),
    ("median", Aggregate::Median),
];

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Aggregate {
    Mean,
    Proportion,
    Sd,
    Median,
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
    span: Range<usize>,
}

fn function_names() -> impl Iterator<Item = &'static str> {
    AGGREGATES.iter().map(|(name, _)| *name).chain(SHORTHANDS.iter().map(|(name, _)| *name))
}

/// A term's name as an expression must spell it.
pub fn quoted(name: &str) -> String {
    if Expr::parse(name).is_ok_and(|expr| expr.as_name() == Some(name)) {
        name.to_owned()
    } else {
        format!("`{name}`")
    }
}

/// One spelling of `text`, with `term` filled in. There, `bias` alone means `bias(term)`.
pub fn spelled(text: &str, term: Option<&str>) -> Result<String> {
    let text = text.trim();
    let Some(term) = term.map(quoted) else { return Ok(text.to_owned()) };
    if function_names().chain(crate::models::Term::COLUMNS).any(|name| name == text) {
        return Ok(format!("{text}({term})"));
    }
    rewrite(text, |part| Ok((part.as_name() == Some("term")).then(|| term.clone())))
}

/// Replaces the outermost parts for which `replacement` has text.
fn rewrite(source: &str, replacement: impl Fn(&Expr) -> Result<Option<String>>) -> Result<String> {
    let (mut text, mut done) = (String::new(), 0);
    for part in Expr::parse(source)?.parts() {
        if part.span.start >= done
            && let Some(new) = replacement(part)?
        {
            text = text + &source[done..part.span.start] + &new;
            done = part.span.end;
        }
    }
    Ok(text + &source[done..])
}

fn expand_shorthands(source: &str) -> Result<String> {
    rewrite(source, |part| {
        let Form::Call(name, arguments) = &part.form else { return Ok(None) };
        let Some((_, meaning)) = SHORTHANDS.iter().find(|(known, _)| known == name) else { return Ok(None) };
        let written = |argument: &Expr| &source[argument.span.clone()];
        let (term, level) = match arguments.as_slice() {
            [term] => (written(term), "0.05"),
            [term, level] if meaning.contains('L') => {
                require_fraction("level", crate::expression::constant(written(level))?)
                    .map_err(|error| error.during(format_args!("in `{name}`")))?;
                (written(term), written(level))
            }
            _ => return Err(Error::input(format!("`{name}` takes one term"))),
        };
        Ok(Some(meaning.replace('L', level).replace('T', term)))
    })
}

impl Measure {
    pub fn parse(text: &str) -> Result<Self> {
        let outer = Expr::parse(&expand_shorthands(text)?)?;
        let mut leaves: Vec<Leaf> = Vec::new();
        for part in outer.parts() {
            if leaves.last().is_some_and(|leaf| leaf.span.contains(&part.span.start)) {
                continue;
            }
            match &part.form {
                Form::Name(name) => {
                    return Err(Error::input(format!("in `{text}`: `{name}` has a value in each replicate"))
                        .hint(format!("summarise it, as in `mean({name})`")));
                }
                Form::Call(name, arguments) => match AGGREGATES.iter().find(|(known, _)| known == name) {
                    Some(_) if arguments.len() != 1 => {
                        return Err(Error::input(format!("`{name}` takes one argument")));
                    }
                    Some(&(_, aggregate)) => {
                        super::quantity::evaluate(&arguments[0], &[])?;
                        // An average over several terms is a share, not a 0 or 1.
                        let averaged =
                            arguments[0].names().iter().any(|name| super::quantity::is_pattern(name));
                        let aggregate = if averaged && aggregate == Aggregate::Proportion {
                            Aggregate::Mean
                        } else {
                            aggregate
                        };
                        leaves.push(Leaf {
                            aggregate,
                            quantity: arguments[0].clone(),
                            span: part.span.clone(),
                        });
                    }
                    None if part.as_column_wise().is_some() => super::quantity::refuse_column_wise(part)?,
                    None if crate::expression::is_function(name) => {}
                    None => {
                        return Err(Error::input(format!("there is no measure `{name}`"))
                            .suggest(name, function_names()));
                    }
                },
                _ => {}
            }
        }
        if leaves.is_empty() {
            return Err(Error::input(format!("`{text}` measures nothing")).suggest("", function_names()));
        }
        Ok(Self { outer, leaves })
    }

    /// The terms whose true values it needs.
    pub fn truths(&self) -> impl Iterator<Item = &str> {
        self.outer.parts().into_iter().filter_map(|part| match &part.form {
            Form::Call(name, arguments) if name == "truth" => arguments.first()?.as_name(),
            _ => None,
        })
    }

    /// The measure at several points, given each leaf's value at each point.
    pub fn at(&self, leaves: &[Vec<f64>]) -> Result<Vec<f64>> {
        let leaf = |part: &Expr| self.leaves.iter().position(|leaf| leaf.span == part.span);
        self.outer.evaluate(leaves[0].len(), &|part| Ok(leaf(part).map(|at| leaves[at].clone())))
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
