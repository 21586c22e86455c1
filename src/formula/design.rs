//! The design matrix of a formula, with R's treatment contrasts and column names.

use std::ops::Range;

use faer::Mat;

use super::terms::{Term, Terms};
use crate::data::{Column, Factor, Needs, Table};
use crate::error::{Error, Result};
use crate::expression::{Expr, Form};
use crate::numeric::least_squares::LeastSquares;
use crate::system::limits::require_memory;

pub const INTERCEPT: &str = "(Intercept)";

/// With no more rows than this, a factor may have a level for each by chance.
const FEW_ROWS: usize = 5;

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

enum Variable {
    Numbers(Vec<f64>),
    Factor(Factor),
}

pub fn finite_values(expr: &Expr, written: &str, table: &Table) -> Result<Vec<f64>> {
    let values = table.evaluate(expr)?;
    match values.iter().filter(|value| !value.is_finite()).count() {
        0 => Ok(values),
        bad => {
            Err(Error::unfit(format!("`{written}` is not a finite number in {bad} of {} rows", values.len()))
                .hint("look for the log of zero, the root of a negative number, or `scale` of a constant"))
        }
    }
}

impl Table {
    /// Arithmetic on this table's columns, row by row.
    pub fn evaluate(&self, expr: &Expr) -> Result<Vec<f64>> {
        expr.evaluate(self.rows(), &|part| match &part.form {
            Form::Name(name) => Ok(Some(self.numbers(name)?.to_vec())),
            _ => Ok(None),
        })
    }

    /// A column by its name, or computed from an expression of columns.
    pub fn column_or_expression(&self, text: &str) -> Result<Column> {
        match Expr::parse(text) {
            Ok(expr) if self.get(text).is_none() => self.evaluate(&expr).map(Column::Numbers),
            _ => self.column(text).cloned(),
        }
    }
}

impl Needs {
    /// Adds what `Table::column_or_expression` reads.
    pub fn with_expression(self, text: Option<&str>) -> Self {
        let expr = text.and_then(|text| Expr::parse(text).ok());
        self.with_columns(text).with_columns(expr.iter().flat_map(Expr::names))
    }
}

fn variable(written: &str, expr: &Expr, table: &Table) -> Result<Variable> {
    let factor = match &expr.form {
        Form::Name(name) if matches!(table.column(name)?, Column::Text(_)) => table.column(name)?.factor(),
        Form::Call(function, arguments) if function == "factor" => match arguments.as_slice() {
            [Expr { form: Form::Name(name), .. }] => table.column(name)?.factor(),
            [inner] => Column::Numbers(finite_values(inner, written, table)?).factor(),
            _ => return Err(Error::input("`factor` takes one argument")),
        },
        _ => return finite_values(expr, written, table).map(Variable::Numbers),
    };
    if factor.levels.len() < 2 {
        return Err(
            Error::unfit(format!("`{written}` has only one level")).hint("leave it out of the formula")
        );
    }
    let is_from_dot = expr.span.is_empty();
    if is_from_dot && factor.levels.len() == table.rows() && table.rows() > FEW_ROWS {
        return Err(Error::unfit(format!("`{written}` has a level for each row, as a column of names does"))
            .hint(format!("leave it out of the formula, as in `. - {written}`")));
    }
    Ok(Variable::Factor(factor))
}

pub fn build(terms: &Terms, table: &Table) -> Result<Design> {
    let mut names = Vec::from_iter(terms.intercept.then(|| INTERCEPT.to_owned()));
    let mut columns = Vec::from_iter(terms.intercept.then(|| vec![1.0; table.rows()]));
    let mut spans = Vec::new();
    // Without an intercept, the first factor keeps all its levels and so stands in for one.
    let mut spans_constant = terms.intercept;
    for term in &terms.terms {
        let mut block = vec![(String::new(), vec![1.0; table.rows()])];
        for &position in term {
            let (written, expr) = &terms.variables[position];
            let variable = variable(written, expr, table)?;
            // A factor loses its first level when the term without it is in the model.
            let margin: Term = term.iter().copied().filter(|&other| other != position).collect();
            let contrasts = if margin.is_empty() { spans_constant } else { terms.terms.contains(&margin) };
            let mut width = 1;
            if let Variable::Factor(factor) = &variable {
                spans_constant |= margin.is_empty();
                width = factor.levels.len();
            }
            let cells = (columns.len() + block.len() * width) as f64 * table.rows() as f64;
            require_memory(16.0 * cells, format_args!("the design matrix with `{written}`"))?;
            block = multiply(&block, written, &variable, contrasts);
        }
        let label: Vec<&str> = term.iter().map(|&position| terms.variables[position].0.as_str()).collect();
        spans.push((label.join(":"), names.len()..names.len() + block.len()));
        for (name, values) in block {
            names.push(name);
            columns.push(values);
        }
    }
    let matrix = Mat::from_fn(table.rows(), columns.len(), |i, j| columns[j][i]);
    Ok(Design { names, matrix, intercept: terms.intercept, terms: spans })
}

type Block = Vec<(String, Vec<f64>)>;

/// Every column of `block` times every column of `variable`, the block varying fastest.
fn multiply(block: &Block, written: &str, variable: &Variable, contrasts: bool) -> Block {
    let times = |label: &str, value: &dyn Fn(usize) -> f64| -> Block {
        let product = |(name, values): &(String, Vec<f64>)| {
            let name = if name.is_empty() { label.to_owned() } else { format!("{name}:{label}") };
            (name, values.iter().enumerate().map(|(row, x)| x * value(row)).collect())
        };
        block.iter().map(product).collect()
    };
    match variable {
        Variable::Numbers(values) => times(written, &|row| values[row]),
        Variable::Factor(Factor { levels, codes }) => (usize::from(contrasts)..levels.len())
            .flat_map(|level| {
                times(&format!("{written}{}", levels[level]), &|row| f64::from(codes[row] == level))
            })
            .collect(),
    }
}

#[cfg(test)]
mod tests {
    use crate::data::{Dataset, Table};
    use crate::formula::{Design, Formula};

    fn design(formula: &str) -> crate::error::Result<Design> {
        let table = Table::default()
            .with("y", vec![1.0, 2.0, 3.0, 4.0])
            .with("a", vec![1.0, 4.0, 9.0, 16.0])
            .with("b c", vec![2.0, 0.0, 1.0, 5.0])
            .with("g", ["u", "v", "w", "u"].map(String::from).to_vec());
        Formula::parse(formula)?.design(&Dataset::from_table(table))
    }

    #[test]
    fn columns_are_those_of_model_matrix_in_r() {
        for (formula, names) in [
            ("y ~ 0", ""),
            ("y ~ .", "(Intercept), a, b c, gv, gw"),
            ("y ~ . - `b c` - 1", "a, gu, gv, gw"),
            ("y ~ -1 + a", "a"),
            ("y ~ a * g", "(Intercept), a, gv, gw, a:gv, a:gw"),
            ("y ~ a:g", "(Intercept), a:gu, a:gv, a:gw"),
            ("y ~ a:`b c` + sqrt(a) + I(a^2)", "(Intercept), sqrt(a), I(a^2), a:`b c`"),
            ("y ~ (a + `b c`)^2", "(Intercept), a, `b c`, a:`b c`"),
            ("y ~ factor(a > 4)", "(Intercept), factor(a > 4)1"),
        ] {
            assert_eq!(design(formula).unwrap().names.join(", "), names, "{formula}");
        }
    }

    #[test]
    fn values_are_products() {
        let matrix = design("y ~ 0 + sqrt(a):g").unwrap().matrix;
        assert_eq!(matrix.col_as_slice(0), [1.0, 0.0, 0.0, 4.0]);
        assert_eq!(matrix.col_as_slice(2), [0.0, 0.0, 3.0, 0.0]);
        let matrix = design("y ~ 0 + I(max(a) - a) + max(a, 5)").unwrap().matrix;
        assert_eq!(matrix.col_as_slice(0), [15.0, 12.0, 7.0, 0.0]);
        assert_eq!(matrix.col_as_slice(1), [5.0, 5.0, 9.0, 16.0]);
    }

    #[test]
    fn mistakes_are_explained() {
        let message = |formula| design(formula).and_then(|d| d.least_squares()).err().unwrap().to_string();
        assert!(message("y ~ a^2").contains("write `I(a^2)`"));
        assert!(message("y ~ log(`b c`)").contains("not a finite number in 1 of 4 rows"));
        assert!(message("y ~ . - G").contains("did you mean `g`?"));
        assert!(message("y ~ A").contains("did you mean `a`?"));
        assert!(message("y ~ a + I(2 * a)").contains("`I(2 * a)` is a linear combination of `a`"));
    }
}
