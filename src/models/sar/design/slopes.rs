//! How the columns of the design move with a variable that enters several of them, as through a square
//! or an interaction.

use indexmap::IndexMap;

use super::counterfactual::{Change, binary, call, moves, number, without_identity};
use super::sides::{Designs, Sides, network_calls};
use crate::data::Factor;
use crate::error::{Fault, Result};
use crate::expression::{Expr, Operator};
use crate::formula::{Design, Variable, WrittenVariable};
use crate::numeric::describe::std_dev;

/// At each node, the change of every column that moves, per unit of the variable.
pub struct Slopes {
    pub own: Vec<ColumnSlopes>,
    /// Before W multiplies them.
    pub lagged: Vec<ColumnSlopes>,
}

pub struct ColumnSlopes {
    /// In the whole design, where the lagged columns follow the others.
    pub column: usize,
    pub slopes: Vec<f64>,
}

/// The variables that enter through more than their own column and its lag.
///
/// A variable computed from another, as `I(x^2)` is from `x`, has no effect of its own. A column of the data
/// that is in no term by itself counts if several are computed from it, as in `log(x) + sqrt(x)`.
pub fn compound_variables(sides: &Sides<'_>) -> Vec<WrittenVariable> {
    let spelling = |variable: &WrittenVariable| without_identity(&variable.expr).to_string();
    let variables: IndexMap<String, &WrittenVariable> =
        sides.terms().flatten().map(|variable| (spelling(variable), variable)).collect();
    let interacting: Vec<String> =
        sides.terms().filter(|term| term.len() > 1).flatten().map(spelling).collect();

    // Most formulas are sums of plain columns, which need no search.
    let computed: Vec<(&String, &Expr)> = (variables.iter())
        .map(|(key, variable)| (key, &variable.expr))
        .filter(|(_, expr)| expr.as_name().is_none())
        .collect();
    let is_derived =
        |key: &String, expr: &Expr| variables.keys().any(|other| other != key && moves(other, expr));
    let (derived, basic): (Vec<_>, Vec<_>) =
        computed.into_iter().partition(|&(key, expr)| is_derived(key, expr));

    let mut compound = Vec::new();
    for (key, variable) in &variables {
        let has_own_effect =
            derived.iter().all(|(other, _)| *other != key) && network_calls(&variable.expr).next().is_none();
        let feeds_another = derived.iter().any(|(_, expr)| moves(key, expr));
        if has_own_effect && (feeds_another || interacting.contains(key)) {
            compound.push(WrittenVariable { name: variable.name.clone(), expr: variable.expr.clone() });
        }
    }

    for name in basic.iter().flat_map(|(_, expr)| expr.names()) {
        let column = Expr::from_name(name);
        let key = column.to_string();
        let is_shared = basic.iter().filter(|(_, expr)| moves(&key, expr)).count() > 1;
        if is_shared && compound.iter().all(|known| known.name != key) {
            compound.push(WrittenVariable { name: key, expr: column });
        }
    }
    compound
}

/// The columns of categories that are written in two ways, as in `factor(d) + x:d` or `g + lag(g == 'b')`.
/// A change of level would move one of these and leave the other.
pub fn categories_written_two_ways(sides: &Sides<'_>) -> Result<Vec<String>> {
    let variables: Vec<&WrittenVariable> = sides.terms().flatten().collect();
    let computed = variables.iter().filter(|variable| variable.expr.as_name().is_none());

    let mut columns = Vec::new();
    for other in computed {
        for variable in variables.iter().filter(|variable| variable.name != other.name) {
            let Some(column) = column_of(&variable.expr).filter(|column| reads(column, &other.expr)) else {
                continue;
            };
            let is_missed = match Variable::evaluate(&variable.expr, &variable.name, &sides.rows)? {
                Variable::Factor(_) => variable.expr.to_string() != other.expr.to_string(),
                Variable::Numbers(_) if column_of(&other.expr) == Some(column) => true,
                Variable::Numbers(values) => {
                    is_indicator(&values) && !moves(&variable.expr.to_string(), &other.expr)
                }
            };
            if is_missed && !columns.iter().any(|known| known == column) {
                columns.push(column.to_owned());
            }
        }
    }
    Ok(columns)
}

/// `x` for `x` and for `factor(x)`.
fn column_of(expr: &Expr) -> Option<&str> {
    if expr.calls(&["factor", "as.factor"]) {
        expr.children().into_iter().next()?.as_name()
    } else {
        expr.as_name()
    }
}

/// Whether a node's value of `expr` depends on its own value of the column, other than through a summary.
fn reads(column: &str, expr: &Expr) -> bool {
    expr.as_name() == Some(column)
        || (expr.as_summary().is_none() && expr.children().into_iter().any(|child| reads(column, child)))
}

fn is_indicator(values: &[f64]) -> bool {
    values.iter().all(|&value| value == 0.0 || value == 1.0)
}

/// The slopes of a variable under the name of its impacts: one set for a number, and one for each level of a
/// factor but the first. There are none where the design has no finite slope, as for `sqrt(x)` at zero.
pub fn slopes(sides: &Sides<'_>, variable: &WrittenVariable) -> Result<Vec<(String, Slopes)>> {
    let values = match Variable::evaluate(&variable.expr, &variable.name, &sides.rows)? {
        Variable::Factor(factor) => return contrasts_of_levels(sides, variable, &factor),
        Variable::Numbers(values) => values,
    };

    match slopes_of_number(sides, without_identity(&variable.expr), &values) {
        Ok(slopes) => Ok(vec![(variable.name.clone(), slopes)]),
        Err(error) if error.fault() == Fault::Unfit => Ok(Vec::new()),
        Err(error) => Err(error),
    }
}

/// From 0 to 1 for an indicator, and otherwise the derivative, by central differences.
fn slopes_of_number(sides: &Sides<'_>, expr: &Expr, values: &[f64]) -> Result<Slopes> {
    let is_indicator = is_indicator(values);
    let [below, above] = if is_indicator {
        [number(0.0), number(1.0)]
    } else {
        let step = small_step(expr, std_dev(values));
        [Operator::Subtract, Operator::Add].map(|sign| binary(expr.clone(), sign, step.clone()))
    };
    let distances = sides.rows.numbers(&binary(above.clone(), Operator::Subtract, below.clone()))?;

    let spelling = expr.to_string();
    let designs_at = |to: Expr| {
        let change = Change { of: &spelling, to, is_small: !is_indicator };
        sides.designs_with(|WrittenVariable { name, expr }| {
            Variable::evaluate(change.apply(expr).as_ref().unwrap_or(expr), name, &sides.rows)
        })
    };
    Ok(Slopes::between(&designs_at(below)?, &designs_at(above)?, &distances))
}

/// Small beside the variable's spread, and beside each value too, so that its log stays defined.
fn small_step(expr: &Expr, spread: f64) -> Expr {
    let size = call("pmin", vec![call("abs", vec![expr.clone()]), number(spread)]);
    binary(binary(number(1e-4), Operator::Multiply, size), Operator::Add, number(1e-8 * spread))
}

/// Each level against the first.
fn contrasts_of_levels(
    sides: &Sides<'_>,
    variable: &WrittenVariable,
    factor: &Factor,
) -> Result<Vec<(String, Slopes)>> {
    let nodes = factor.codes.len();
    let spelling = variable.expr.to_string();
    let designs_at = |level: usize| {
        sides.designs_with(|WrittenVariable { name, expr }| {
            if expr.to_string() == spelling {
                Ok(Variable::Factor(Factor { levels: factor.levels.clone(), codes: vec![level; nodes] }))
            } else {
                Variable::evaluate(expr, name, &sides.rows)
            }
        })
    };

    let base = designs_at(0)?;
    let mut contrasts = Vec::new();
    for (level, label) in factor.levels.iter().enumerate().skip(1) {
        let slopes = Slopes::between(&base, &designs_at(level)?, &vec![1.0; nodes]);
        contrasts.push((format!("{}{label}", variable.name), slopes));
    }
    Ok(contrasts)
}

impl Slopes {
    fn between(from: &Designs, to: &Designs, distances: &[f64]) -> Self {
        Self {
            own: moved_columns(&from.own, &to.own, distances, 0),
            lagged: moved_columns(&from.lagged, &to.lagged, distances, from.own.names.len()),
        }
    }
}

/// `first` is the position of these columns in the whole design.
fn moved_columns(from: &Design, to: &Design, distances: &[f64], first: usize) -> Vec<ColumnSlopes> {
    let mut moved = Vec::new();
    for column in 0..from.names.len() {
        let before = from.matrix.col_as_slice(column);
        let after = to.matrix.col_as_slice(column);
        if before != after {
            let changes = after.iter().zip(before).map(|(after, before)| after - before);
            let slopes = changes.zip(distances).map(|(change, distance)| change / distance).collect();
            moved.push(ColumnSlopes { column: first + column, slopes });
        }
    }
    moved
}
