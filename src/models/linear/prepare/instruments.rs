//! Which columns of the design are instrumented, and by what.

use crate::error::{Error, Result};
use crate::formula::{Design, Rows};
use crate::models::checks::require_moderate;
use crate::models::linear::problem::Columns;
use crate::models::linear::settings::Linear;

pub struct Instrumented {
    /// The endogenous terms, as the formula spells them.
    pub terms: Vec<String>,
    /// The names of their columns.
    pub columns: Vec<String>,
    pub instruments: Columns,
}

/// A term apart from its spaces and the order of its factors.
fn identity(term: &str) -> Vec<String> {
    let mut factors: Vec<String> = term.split(':').map(|factor| factor.replace([' ', '`'], "")).collect();
    factors.sort();
    factors
}

pub fn instrumented(settings: &Linear, design: &Design, rows: &Rows<'_>) -> Result<Instrumented> {
    let mut found =
        Instrumented { terms: Vec::new(), columns: Vec::new(), instruments: Columns::none(rows.count()) };
    let (Some(endogenous), Some(instruments)) = (&settings.endogenous, &settings.instruments) else {
        return Ok(found);
    };
    let in_formula = |term: &str| design.terms.iter().find(|(other, _)| identity(other) == identity(term));

    let endogenous =
        settings.formula.terms_of(endogenous, rows).map_err(|error| error.about("endogenous"))?;
    for term in endogenous.terms.iter().map(|term| endogenous.label(term)) {
        let Some((spelled, columns)) = in_formula(&term) else {
            let problem = format_args!("names `{term}`, which is not a term of the formula");
            return Err(Error::setting("endogenous", problem).hint("write it in the formula too"));
        };

        found.terms.push(spelled.clone());
        found.columns.extend_from_slice(&design.names[columns.clone()]);
    }
    if found.terms.is_empty() {
        return Err(Error::setting("endogenous", "names no term"));
    }

    // The formula's other terms are their own instruments, whether or not they are listed again.
    let instruments =
        settings.formula.design_of_on(instruments, rows).map_err(|error| error.about("instruments"))?;
    let mut excluded = Vec::new();
    for (term, columns) in &instruments.terms {
        match in_formula(term) {
            Some((spelled, _)) if found.terms.contains(spelled) => {
                return Err(Error::setting("instruments", format_args!("has `{term}`, which is endogenous")));
            }
            Some(_) => {}
            None => excluded.extend(columns.clone()),
        }
    }

    found.instruments = Columns { names: instruments.names, matrix: instruments.matrix }.take(&excluded);
    for (position, name) in found.instruments.names.iter().enumerate() {
        require_moderate(name, found.instruments.column(position))?;
    }

    Ok(found)
}
