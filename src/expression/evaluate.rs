//! The value of an expression: a constant, or a column computed from other columns.

use super::parse::{Expr, Form, Operator};
use crate::error::{Error, Result};
use crate::numeric::describe::{mean, std_dev};

type Function = fn(f64) -> f64;

// libm gives the same bits on every processor, and settings such as `$n^-0.8` feed the seeds.
const FUNCTIONS: [(&str, Function); 11] = [
    ("I", |x| x),
    ("abs", f64::abs),
    ("ceiling", f64::ceil),
    ("exp", libm::exp),
    ("floor", floor),
    ("log", libm::log),
    ("log10", libm::log10),
    ("log1p", libm::log1p),
    ("log2", libm::log2),
    ("round", f64::round_ties_even),
    ("sqrt", f64::sqrt),
];

/// Forgives rounding error just below a whole number: 1000^(2/3) is 99.99999999999997.
fn floor(x: f64) -> f64 {
    (x + 8.0 * f64::EPSILON * x.abs()).floor()
}

impl Operator {
    /// Comparisons give 1 or 0, and NaN where either side is missing.
    pub fn apply(self, a: f64, b: f64) -> Result<f64> {
        let truth = |holds: bool| if a.is_nan() || b.is_nan() { f64::NAN } else { f64::from(holds) };
        Ok(match self {
            Self::Add => a + b,
            Self::Subtract => a - b,
            Self::Multiply => a * b,
            Self::Divide => a / b,
            Self::Power => libm::pow(a, b),
            Self::Equal => truth(a == b),
            Self::Unequal => truth(a != b),
            Self::AtMost => truth(a <= b),
            Self::AtLeast => truth(a >= b),
            Self::Less => truth(a < b),
            Self::Greater => truth(a > b),
            Self::And => truth(a != 0.0 && b != 0.0),
            Self::Or => truth(a != 0.0 || b != 0.0),
            Self::Tilde | Self::Interact => {
                return Err(Error::input("`~` and `:` belong in a model formula, not in arithmetic"));
            }
        })
    }
}

impl Expr {
    /// Evaluates row by row. `column` supplies `rows` values for a name, or for any call that the
    /// caller defines itself, and `None` for the rest.
    pub fn evaluate(
        &self,
        rows: usize,
        column: &dyn Fn(&Expr) -> Result<Option<Vec<f64>>>,
    ) -> Result<Vec<f64>> {
        if let Some(values) = column(self)? {
            return Ok(values);
        }
        let value = |expr: &Expr| expr.evaluate(rows, column);
        match &self.form {
            Form::Number(number) => Ok(vec![*number; rows]),
            Form::Name(name) => Err(Error::input(format!("`{name}` is not a number"))),
            Form::Negate(inner) => Ok(value(inner)?.into_iter().map(|x| -x).collect()),
            Form::Binary(operator, left, right) => {
                value(left)?.into_iter().zip(value(right)?).map(|(a, b)| operator.apply(a, b)).collect()
            }
            Form::Call(name, arguments) => call(name, arguments.iter().map(value).collect::<Result<_>>()?),
        }
    }
}

impl Expr {
    /// A function here that reads a whole column at once, where the others work row by row.
    pub fn column_wise_function(&self) -> Option<&str> {
        self.parts().into_iter().find_map(|part| match &part.form {
            Form::Call(name, arguments) if arguments.len() == 1 => {
                ["max", "min", "scale"].into_iter().find(|known| known == name)
            }
            _ => None,
        })
    }
}

fn function_names() -> impl Iterator<Item = &'static str> {
    FUNCTIONS.iter().map(|(name, _)| *name).chain(["max", "min", "scale"])
}

pub fn is_function(name: &str) -> bool {
    function_names().any(|known| known == name)
}

fn call(name: &str, mut arguments: Vec<Vec<f64>>) -> Result<Vec<f64>> {
    let mut values = arguments.pop().unwrap_or_default();
    if let "min" | "max" = name {
        let pick = if name == "min" { f64::min } else { f64::max };
        if arguments.is_empty() {
            let extreme = values.iter().copied().fold(f64::NAN, pick);
            values.fill(extreme);
        }
        for other in arguments {
            for (a, b) in values.iter_mut().zip(other) {
                *a = if a.is_nan() || b.is_nan() { f64::NAN } else { pick(*a, b) };
            }
        }
        return Ok(values);
    }
    if name == "scale" {
        let (centre, spread) = (mean(&values), std_dev(&values));
        values.iter_mut().for_each(|x| *x = (*x - centre) / spread);
    } else if let Some((_, function)) = FUNCTIONS.iter().find(|(known, _)| *known == name) {
        values.iter_mut().for_each(|x| *x = function(*x));
    } else {
        return Err(Error::input(format!("there is no function `{name}`")).suggest(name, function_names()));
    }
    if arguments.is_empty() { Ok(values) } else { Err(Error::input(format!("`{name}` takes one argument"))) }
}

/// The value of arithmetic on numbers alone, such as `0.5 * 5000^-0.8`.
pub fn constant(source: &str) -> Result<f64> {
    let name_is_no_number = |part: &Expr| match part.as_name() {
        Some(name) => Err(Error::input(format!("`{name}` is not a number"))
            .hint(format!("a factor of the grid is written `${name}`"))),
        None => Ok(None),
    };
    let value = Expr::parse(source)?.evaluate(1, &name_is_no_number)?[0];
    if value.is_finite() {
        Ok(value)
    } else {
        Err(Error::input(format!("`{source}` is not a finite number")))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn operators_bind_as_in_r() {
        for (source, value) in [
            ("1 + 2 * 3", 7.0),
            ("-2^2", -4.0),
            ("2^-1 * 4", 2.0),
            ("2^3^2", 512.0),
            ("8 / 4 / 2", 1.0),
            ("1 - 2 - 3", -4.0),
            ("1e-3 * 1000", 1.0),
            ("floor(1000^(2/3))", 100.0),
            ("max(1, 5, 2) == 5 & 1 < 2", 1.0),
        ] {
            assert_eq!(constant(source).unwrap(), value, "{source}");
        }
    }

    #[test]
    fn mistakes_are_explained() {
        let message = |source: &str| constant(source).unwrap_err().to_string();
        assert_eq!(message("2 *"), "in `2 *`: expected a name or a number, found the end");
        assert_eq!(message("sqr(2)"), "there is no function `sqr`\nhint: did you mean `sqrt`?");
        assert!(message(&"(".repeat(10_000)).contains("nest 64 deep"));
        assert!(message(&"1+".repeat(10_000)).contains("2000 operators"));
    }

    proptest::proptest! {
        #![proptest_config(crate::testing::seeded(2000))]
        #[test]
        fn any_text_is_a_value_or_an_error(source in "[-+*/^()\\[\\]`,.:~<=e0-9aé ]{0,12}") {
            if let Ok(value) = constant(&source) {
                proptest::prop_assert!(value.is_finite());
            }
        }
    }
}
