//! The terms that enter at a node itself, and those that enter through its followees.

use crate::data::Dataset;
use crate::error::{Error, Result};
use crate::expression::Expr;
use crate::formula::{Design, Rows, Terms, Variable, WrittenVariable, build_with, network};
use crate::models::sar::settings::Sar;
use crate::models::sar::weights::Standardise;

pub struct Sides<'a> {
    pub rows: Rows<'a>,
    pub own: Terms,
    /// Those under `lagged`, and each x that the formula has as `lag(x)`.
    pub lagged: Terms,
    /// The setting to blame for a fault among the lagged terms.
    lagged_key: &'static str,
}

/// The columns of each side, before W multiplies the lagged ones.
pub struct Designs {
    pub own: Design,
    pub lagged: Design,
}

impl<'a> Sides<'a> {
    pub fn new(settings: &Sar, data: &'a Dataset) -> Result<Self> {
        let formula = &settings.formula;
        let rows = Rows::nodes(data);

        let own = formula.terms_of(formula.predictors(), &rows).map_err(|error| error.about("formula"))?;
        let lagged = match &settings.lagged {
            Some(lagged) => formula.terms_of(lagged, &rows).map_err(|error| error.about("lagged"))?,
            None => Terms { variables: Default::default(), terms: Default::default(), intercept: true },
        };
        refuse_lagged_response(&own, &lagged, formula.response_columns())?;

        let lagged_key = if settings.lagged.is_some() { "lagged" } else { "formula" };
        let mut sides = Self { rows, own, lagged, lagged_key };
        sides.move_plain_lags(settings.standardise);
        Ok(sides)
    }

    pub fn designs(&self) -> Result<Designs> {
        self.designs_with(|variable| Variable::evaluate(&variable.expr, &variable.name, &self.rows))
    }

    pub fn designs_with(&self, evaluate: impl Fn(&WrittenVariable) -> Result<Variable>) -> Result<Designs> {
        let own = build_with(&self.own, &self.rows, &evaluate).map_err(|error| error.about("formula"))?;
        let lagged =
            build_with(&self.lagged, &self.rows, &evaluate).map_err(|error| error.about(self.lagged_key))?;
        Ok(Designs { own, lagged: lagged.without_intercept() })
    }

    /// The variables of each term, on both sides.
    pub fn terms(&self) -> impl Iterator<Item = Vec<&WrittenVariable>> {
        variables_by_term(&self.own).chain(variables_by_term(&self.lagged))
    }

    /// Turns each term `lag(x)` of the formula into the lagged term `x`.
    fn move_plain_lags(&mut self, standardise: Standardise) {
        let functions: &[&str] = match standardise {
            Standardise::Row => &["lag"],
            Standardise::None => &["lag", "lag_sum"],
        };

        for term in self.own.terms.clone() {
            let [position] = term[..] else { continue };
            let Some(inner) = argument_of_plain_lag(&self.own, position, functions) else { continue };
            self.own.terms.shift_remove(&term);

            let entry = self.lagged.variables.entry(inner.expr.to_string());
            self.lagged.terms.insert(vec![entry.index()]);
            entry.or_insert(inner);
        }
    }
}

pub fn variables_by_term(terms: &Terms) -> impl Iterator<Item = Vec<&WrittenVariable>> {
    terms.terms.iter().map(|term| term.iter().map(|&position| &terms.variables[position]).collect())
}

/// The calls within an expression that read other nodes.
pub fn network_calls(expr: &Expr) -> impl Iterator<Item = &Expr> {
    expr.parts().into_iter().filter(|part| part.calls(&network::FUNCTIONS))
}

/// `x`, if the variable is a call of one of `functions` on an `x` that reads no other node itself.
fn argument_of_plain_lag(terms: &Terms, position: usize, functions: &[&str]) -> Option<WrittenVariable> {
    let WrittenVariable { name, expr } = &terms.variables[position];
    let call = expr.as_call().filter(|call| functions.contains(&call.name))?;
    let [inner] = call.bind(["x"], &[]).ok()?;
    if network_calls(inner).next().is_some() {
        return None;
    }

    let as_written = name.get(inner.span.start - expr.span.start..inner.span.end - expr.span.start);
    let name = terms.spelling_of(inner).or(as_written)?;
    Some(WrittenVariable { name: name.to_owned(), expr: inner.clone() })
}

/// The followees' responses hold a node's own error, so as a covariate they would bias every estimate.
/// A part of the response, such as the baseline of a change, may be lagged.
fn refuse_lagged_response(own: &Terms, lagged: &Terms, response_columns: &[String]) -> Result<()> {
    let reads_response = |expr: &Expr| {
        let names = expr.names();
        !response_columns.is_empty() && response_columns.iter().all(|column| names.contains(&column.as_str()))
    };
    let refusal = |key: &str, variable: &WrittenVariable| {
        Error::setting(key, format_args!("has `{}`, and so a lag of the response", variable.name))
            .hint("leave it out: `sar` fits that lag itself, as `rho`. To instrument it yourself, use `kind: linear`")
    };

    for variable in variables_by_term(own).flatten() {
        if network_calls(&variable.expr).any(reads_response) {
            return Err(refusal("formula", variable));
        }
    }
    match variables_by_term(lagged).flatten().find(|variable| reads_response(&variable.expr)) {
        Some(variable) => Err(refusal("lagged", variable)),
        None => Ok(()),
    }
}
