//! Measures as text: their shorthands, and filling in a term.

use crate::error::{Error, Result, require_fraction};
use crate::expression::{Expr, Form, constant};
use crate::models::Term;

const AGGREGATES: [&str; 4] = ["mean", "proportion", "sd", "median"];

/// A measure of a term `T`, at a level `L`.
struct Shorthand {
    name: &'static str,
    meaning: &'static str,
    /// `None` for a measure that takes no level.
    default_level: Option<&'static str>,
}

const fn plain(name: &'static str, meaning: &'static str) -> Shorthand {
    Shorthand { name, meaning, default_level: None }
}

const fn at_level(name: &'static str, meaning: &'static str, default_level: &'static str) -> Shorthand {
    Shorthand { name, meaning, default_level: Some(default_level) }
}

/// The performance measures of Morris, White and Crowther (2019).
const SHORTHANDS: [Shorthand; 9] = [
    plain("bias", "mean(T - truth(T))"),
    plain("empirical_se", "sd(T - truth(T))"),
    plain("model_se", "sqrt(mean(std_error(T)^2))"),
    plain("mse", "mean((T - truth(T))^2)"),
    plain("rmse", "sqrt(mean((T - truth(T))^2))"),
    at_level("coverage", "proportion(conf_low(T, L) <= truth(T) & truth(T) <= conf_high(T, L))", "0.95"),
    at_level("interval_length", "mean(conf_high(T, L) - conf_low(T, L))", "0.95"),
    at_level("rejection", "proportion(p_value(T) < (L))", "0.05"),
    plain("variance", "(sd(T)^2)"),
];

pub fn measure_names() -> impl Iterator<Item = &'static str> {
    AGGREGATES.into_iter().chain(SHORTHANDS.iter().map(|shorthand| shorthand.name))
}

/// A term's name as an expression must spell it.
pub fn quoted(name: &str) -> String {
    let is_word = name.starts_with(|c: char| c.is_ascii_alphabetic())
        && name.chars().all(|c| c.is_ascii_alphanumeric() || c == '_');
    let is_plain = is_word || Expr::parse(name).is_ok_and(|expr| expr.as_name() == Some(name));
    if is_plain { name.to_owned() } else { format!("`{name}`") }
}

/// One spelling of `text`, with `term` filled in. There, `bias` alone means `bias(term)`.
pub fn spelled(text: &str, term: Option<&str>) -> Result<String> {
    let text = text.trim();
    let Some(term) = term.map(quoted) else { return Ok(text.to_owned()) };

    if measure_names().chain(Term::COLUMNS).any(|name| name == text) {
        return Ok(format!("{text}({term})"));
    }
    rewrite(text, |part| Ok((part.as_name() == Some("term")).then(|| term.clone())))
}

/// Whether the text has a `$factor`. A `$` between backticks or quotes is part of a name.
pub fn uses_factors(text: &str) -> bool {
    text.split(['`', '\'']).step_by(2).any(|outside| outside.contains('$'))
}

/// Replaces the outermost parts for which `replacement` has text.
fn rewrite(source: &str, replacement: impl Fn(&Expr) -> Result<Option<String>>) -> Result<String> {
    // A `$factor` is filled in later, cell by cell. Until then it is read as a name of the same length.
    let parsed = if uses_factors(source) {
        Expr::parse(&source.replace(['$', '{', '}'], "_"))
    } else {
        Expr::parse(source)
    };

    let mut text = String::new();
    let mut done = 0;
    for part in parsed?.parts() {
        if part.span.start >= done
            && let Some(new) = replacement(part)?
        {
            text = text + &source[done..part.span.start] + &new;
            done = part.span.end;
        }
    }

    Ok(text + &source[done..])
}

pub fn expand_shorthands(source: &str) -> Result<String> {
    rewrite(source, |part| {
        let Form::Call(name, arguments) = &part.form else { return Ok(None) };
        let Some(shorthand) = SHORTHANDS.iter().find(|shorthand| shorthand.name == name) else {
            return Ok(None);
        };
        let written = |argument: &Expr| &source[argument.span.clone()];

        let (term, level) = match (arguments.as_slice(), shorthand.default_level) {
            ([term], default) => (written(term), default.unwrap_or_default()),
            ([term, level], Some(_)) => {
                let checked = require_fraction("level", constant(written(level))?);
                checked.map_err(|error| error.during(format_args!("in `{name}`")))?;
                (written(term), written(level))
            }
            _ => return Err(Error::input(format!("`{name}` takes one term"))),
        };

        // A call such as `lag(y)` can only be a term's name here, unless the measure takes any expression.
        let is_call = matches!(arguments[0].form, Form::Call(..)) && !term.contains('`');
        let term = if is_call && name != "variance" { format!("`{term}`") } else { term.to_owned() };

        Ok(Some(shorthand.meaning.replace('L', level).replace('T', &term)))
    })
}
