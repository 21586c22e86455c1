//! Arithmetic away from any table: on numbers alone, or on values that the caller looks up.

use super::call::Call;
use super::scope::Scope;
use super::tree::Expr;
use super::value::Value;
use crate::error::{Error, Result};

type LookUp<'a> = dyn Fn(&Expr) -> Result<Option<Vec<f64>>> + 'a;

impl Expr {
    /// `look_up` supplies `rows` numbers for a name, or for any call that the caller defines itself,
    /// and `None` for the rest. `&` and `|` are missing when either side is, so that whether a
    /// replicate counts in a measure never depends on the half of its answer that is known.
    pub fn evaluate(&self, rows: usize, look_up: &LookUp<'_>) -> Result<Vec<f64>> {
        Ok(self.numbers(&LookedUp { rows, look_up })?.into_owned())
    }
}

struct LookedUp<'a> {
    rows: usize,
    look_up: &'a LookUp<'a>,
}

impl Scope for LookedUp<'_> {
    fn rows(&self) -> usize {
        self.rows
    }

    fn column(&self, name: &str) -> Result<Value<'_>> {
        let values = (self.look_up)(&Expr::from_name(name))?;
        values.map(Value::from).ok_or_else(|| Error::input(format!("`{name}` is not a number")))
    }

    fn call(&self, call: Call<'_>) -> Result<Option<Value<'_>>> {
        Ok((self.look_up)(call.whole)?.map(Value::from))
    }

    fn is_strict(&self) -> bool {
        true
    }
}

/// The value of arithmetic on numbers alone, such as `0.5 * 5000^-0.8`.
pub fn constant(source: &str) -> Result<f64> {
    let refuse_names = |part: &Expr| match part.as_name() {
        Some(name) => Err(Error::input(format!("`{name}` is not a number"))
            .hint(format!("a factor of the grid is written `${name}`"))),
        None => Ok(None),
    };

    let value = Expr::parse(source)?.evaluate(1, &refuse_names)?[0];
    if !value.is_finite() {
        return Err(Error::input(format!("`{source}` is not a finite number")));
    }
    Ok(value)
}
