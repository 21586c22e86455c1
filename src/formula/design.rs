//! The design matrix of a formula, with R's treatment contrasts and column names.

use std::ops::Range;

use faer::Mat;

use super::rows::Rows;
use super::terms::{Term, Terms, WrittenVariable};
use super::variable::Variable;
use crate::error::Result;
use crate::numeric::least_squares::LeastSquares;
use crate::system::limits::require_memory;

pub const INTERCEPT: &str = "(Intercept)";

#[derive(Debug, Clone)]
pub struct Design {
    /// One name per column of `matrix`. The intercept, if any, is first.
    pub names: Vec<String>,
    pub matrix: Mat<f64>,
    pub intercept: bool,
    /// Each term as written, with the columns it became: several for a factor.
    pub terms: Vec<(String, Range<usize>)>,
}

impl Design {
    /// Factorises the design, or refuses it and names the collinear columns.
    pub fn least_squares(&self) -> Result<LeastSquares> {
        LeastSquares::from_design(self.matrix.as_ref()).map_err(|fault| fault.explain(&self.names))
    }

    /// A copy with one more column, which is 1 in `rows` and 0 elsewhere.
    pub fn with_indicator(&self, name: &str, rows: &[usize]) -> Self {
        let mut design = self.clone();
        let column = design.names.len();

        design.matrix.resize_with(design.matrix.nrows(), column + 1, |_, _| 0.0);
        for &row in rows {
            design.matrix[(row, column)] = 1.0;
        }
        design.names.push(name.to_owned());
        design
    }

    pub fn without_intercept(self) -> Self {
        if !self.intercept {
            return self;
        }
        Self {
            names: self.names[1..].to_vec(),
            matrix: self.matrix.subcols(1, self.names.len() - 1).to_owned(),
            intercept: false,
            terms: self.terms.into_iter().map(|(name, at)| (name, at.start - 1..at.end - 1)).collect(),
        }
    }
}

struct NamedColumn {
    name: String,
    values: Vec<f64>,
}

pub fn build(terms: &Terms, rows: &Rows<'_>) -> Result<Design> {
    build_with(terms, rows, |WrittenVariable { name, expr }| Variable::evaluate(expr, name, rows))
}

/// With each variable's values supplied by the caller, who may be asking what the design would be if they changed.
pub fn build_with(
    terms: &Terms,
    rows: &Rows<'_>,
    evaluate: impl Fn(&WrittenVariable) -> Result<Variable>,
) -> Result<Design> {
    let ones = |name: &str| NamedColumn { name: name.to_owned(), values: vec![1.0; rows.count()] };
    let mut columns = Vec::from_iter(terms.intercept.then(|| ones(INTERCEPT)));
    let mut spans = Vec::new();
    // Without an intercept, the first factor keeps all its levels and so stands in for one.
    let mut spans_constant = terms.intercept;

    for term in &terms.terms {
        let mut block = vec![ones("")];
        for &position in term {
            let name = &terms.variables[position].name;
            let variable = evaluate(&terms.variables[position])?;

            // A factor loses its first level when the term without it is in the model.
            let margin: Term = term.iter().copied().filter(|&other| other != position).collect();
            let contrasts = if margin.is_empty() { spans_constant } else { terms.terms.contains(&margin) };
            let mut width = 1;
            if let Variable::Factor(factor) = &variable {
                spans_constant |= margin.is_empty();
                width = factor.levels.len();
            }

            let cells = (columns.len() + block.len() * width) as f64 * rows.count() as f64;
            require_memory(16.0 * cells, format_args!("the design matrix with `{name}`"))?;
            block = multiply(&block, name, &variable, contrasts);
        }

        spans.push((terms.label(term), columns.len()..columns.len() + block.len()));
        columns.extend(block);
    }

    let mut matrix = Mat::zeros(rows.count(), columns.len());
    for (position, column) in columns.iter().enumerate() {
        matrix.col_as_slice_mut(position).copy_from_slice(&column.values);
    }

    let names = columns.into_iter().map(|column| column.name).collect();
    Ok(Design { names, matrix, intercept: terms.intercept, terms: spans })
}

/// Every column of `block` times every column of `variable`, the block varying fastest.
fn multiply(block: &[NamedColumn], written: &str, variable: &Variable, contrasts: bool) -> Vec<NamedColumn> {
    let factor = match variable {
        Variable::Numbers(values) => return times(block, written, |row| values[row]),
        Variable::Factor(factor) => factor,
    };

    let mut product = Vec::new();
    for (code, level) in factor.levels.iter().enumerate().skip(usize::from(contrasts)) {
        let indicator = |row: usize| f64::from(factor.codes[row] == code);
        product.extend(times(block, &format!("{written}{level}"), indicator));
    }
    product
}

fn times(block: &[NamedColumn], label: &str, value: impl Fn(usize) -> f64) -> Vec<NamedColumn> {
    let product = |column: &NamedColumn| NamedColumn {
        name: if column.name.is_empty() { label.to_owned() } else { format!("{}:{label}", column.name) },
        values: column.values.iter().enumerate().map(|(row, x)| x * value(row)).collect(),
    };
    block.iter().map(product).collect()
}
