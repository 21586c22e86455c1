//! What an expression can know of the place where it is evaluated.

use std::borrow::Cow;

use super::call::Call;
use super::groups::Groups;
use super::levels::{Levels, Order};
use super::tree::{Expr, Form};
use super::value::Value;
use crate::error::Result;

/// Where an expression is evaluated: it supplies the columns, and any further functions.
pub trait Scope {
    fn rows(&self) -> usize;

    /// The column of this name, or an error that says that there is none.
    fn column(&self, name: &str) -> Result<Value<'_>>;

    /// The texts that a column can hold, if they are known.
    fn levels(&self, _name: &str) -> Option<Cow<'_, Levels>> {
        None
    }

    /// Which rows exist, if some only fill a gap in a panel. Summaries pass over those.
    fn present_rows(&self) -> Option<Vec<bool>> {
        None
    }

    /// The value of a call that this scope defines, which comes before the grammar's own functions.
    fn call(&self, _call: Call<'_>) -> Result<Option<Value<'_>>> {
        Ok(None)
    }

    /// The names of those functions, for hints.
    fn functions(&self) -> Vec<&'static str> {
        Vec::new()
    }

    /// The groups within which `mean` and its kin work when they have no `by`.
    fn groups(&self) -> Option<&Groups> {
        None
    }

    /// Whether `&` and `|` are missing when either side is, and `TRUE`, `FALSE` and `NA` mere names.
    fn is_strict(&self) -> bool {
        false
    }
}

pub const CONSTANTS: [(&str, f64); 3] = [("TRUE", 1.0), ("FALSE", 0.0), ("NA", f64::NAN)];

pub fn is_constant_name(name: &str) -> bool {
    CONSTANTS.iter().any(|(known, _)| *known == name)
}

impl Expr {
    /// The texts that this expression can give, if they are known.
    pub fn levels<'s>(&self, scope: &'s dyn Scope) -> Option<Cow<'s, Levels>> {
        match &self.form {
            Form::Name(name) => scope.levels(name),
            Form::Call(..) if self.calls(&["I", "factor", "as.factor"]) => {
                self.children().first()?.levels(scope)
            }
            Form::Call(..) if self.calls(&["ifelse"]) => self.levels_of_branches(scope).map(Cow::Owned),
            _ => None,
        }
    }

    fn levels_of_branches(&self, scope: &dyn Scope) -> Option<Levels> {
        let [_, yes, no] = self.as_call()?.bind(["test", "yes", "no"], &[]).ok()?;
        let of_branch = |branch: &Self| match &branch.form {
            Form::Text(text) => Some(Levels::of([text.as_str()], Order::Alphabet)),
            Form::Name(name) if name == "NA" => Some(Levels::of([], Order::Alphabet)),
            _ => branch.levels(scope).map(Cow::into_owned),
        };

        let [yes, no] = [of_branch(yes)?, of_branch(no)?];
        let is_plain = yes.order == Order::Alphabet && no.order == Order::Alphabet;
        Some(Levels::of(
            yes.labels().chain(no.labels()),
            if is_plain { Order::Alphabet } else { Order::Unknown },
        ))
    }
}
