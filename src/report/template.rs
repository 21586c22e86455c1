//! Running a Markdown template within bounds, with errors at its lines.

use std::io;

use minijinja::syntax::SyntaxConfig;
use minijinja::value::{Kwargs, Value, ValueKind};
use minijinja::{AutoEscape, Environment, ErrorKind, UndefinedBehavior};

use crate::data::Table;
use crate::error::{Error, Place, Result};
use crate::study::{Filter, Template};
use crate::summary::{Verdict, restrict};

const MAX_STEPS: u64 = 200_000;
/// minijinja counts this much text as one step.
const BYTES_PER_STEP: u64 = 64;
const MAX_RECURSION: usize = 100;
const MAX_OUTPUT_BYTES: usize = 16 << 20;

pub type Called<T> = std::result::Result<T, minijinja::Error>;

pub fn environment() -> Environment<'static> {
    let mut environment = Environment::new();
    environment.set_undefined_behavior(UndefinedBehavior::Strict);
    environment.set_auto_escape_callback(|_| AutoEscape::None);
    environment.set_fuel(Some(MAX_STEPS));
    environment.set_recursion_limit(MAX_RECURSION);
    environment.set_syntax(
        SyntaxConfig::builder().trim_blocks(true).lstrip_blocks(true).build().unwrap_or_default(),
    );
    environment
}

pub fn add_count_cells(environment: &mut Environment<'_>, verdicts: Table) {
    environment.add_function("count_cells", move |arguments: Kwargs| -> Called<usize> {
        let only = filter(&arguments, &[])?;

        // A misspelt verdict would be counted as 0.
        let known = Verdict::ALL.map(Verdict::name);
        if let Some((_, label)) =
            only.pairs().find(|(key, label)| *key == "verdict" && !known.contains(label))
        {
            return Err(Error::input(format!("there is no verdict `{label}`")).suggest(label, known).into());
        }

        Ok(restrict(&verdicts, &only)?.rows())
    });
}

impl From<Error> for minijinja::Error {
    fn from(error: Error) -> Self {
        Self::new(ErrorKind::InvalidOperation, "").with_source(error)
    }
}

/// Keyword arguments as a filter. A list allows any of its labels.
pub fn filter(arguments: &Kwargs, except: &[&str]) -> Called<Filter> {
    let mut filter = Filter::default();
    for key in arguments.args().filter(|key| !except.contains(key)) {
        let value: Value = arguments.get(key)?;
        let is_list = matches!(value.kind(), ValueKind::Seq | ValueKind::Iterable);
        let labels = if is_list { value.try_iter()?.collect() } else { vec![value] };
        if labels.is_empty() {
            return Err(Error::input(format!("the list given for `{key}` is empty")).into());
        }

        for label in labels {
            let is_truth = label.kind() == ValueKind::Bool;
            filter.allow(key, &if is_truth { label.is_true().to_string() } else { label.to_string() });
        }
    }
    Ok(filter)
}

/// Reports syntax errors without running anything.
pub fn check(template: &Template) -> Result<()> {
    environment()
        .template_from_str(&template.text)
        .map(drop)
        .map_err(|error| located(template, &environment(), &error))
}

pub fn render(environment: &Environment<'static>, template: &Template) -> Result<String> {
    let mut output = Bounded(Vec::new());
    let rendered = environment
        .template_from_str(&template.text)
        .and_then(|parsed| parsed.render_captured_to((), &mut output).map(drop));
    rendered.map_err(|error| located(template, environment, &error))?;
    Ok(String::from_utf8_lossy(&output.0).into_owned())
}

fn located(template: &Template, environment: &Environment<'_>, error: &minijinja::Error) -> Error {
    let line = template.place.line.map(|first| first + error.line().unwrap_or(1) - 1);
    let ours = std::error::Error::source(error).and_then(|source| source.downcast_ref::<Error>());
    let written = error.range().and_then(|range| template.text.get(range)).unwrap_or_default();
    let explained = ours.cloned().unwrap_or_else(|| match error.kind() {
        ErrorKind::OutOfFuel => Error::input(format!(
            "this template does too much: it may take {MAX_STEPS} steps, or build {} MiB of text, at most",
            (MAX_STEPS * BYTES_PER_STEP) >> 20
        )),
        ErrorKind::WriteFailure => {
            Error::input(format!("a template may write {} MiB at most", MAX_OUTPUT_BYTES >> 20))
        }
        _ if error.detail() == Some("recursion limit exceeded") => {
            Error::input(format!("a template may recurse {MAX_RECURSION} levels deep at most"))
        }
        // This limit is minijinja's own.
        _ if error.detail() == Some("range has too many elements") => {
            Error::input("a template's `range` may have 100000 elements at most")
        }
        ErrorKind::UnknownFunction => {
            let name = written.split('(').next().unwrap_or_default();
            Error::input(format!("templates have no function `{name}`"))
                .suggest(name, environment.globals().map(|(name, _)| name))
        }
        kind => Error::input(format!(
            "in the template, at `{written}`: {}",
            error.detail().map_or(kind.to_string(), str::to_owned)
        ))
        .hint("to keep `{{`, `{%` or `{#` as text, put it between `{% raw %}` and `{% endraw %}`"),
    });
    explained.at(Place { line, column: None, ..template.place.clone() })
}

struct Bounded(Vec<u8>);

impl io::Write for Bounded {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        if self.0.len() + bytes.len() > MAX_OUTPUT_BYTES {
            Err(io::ErrorKind::FileTooLarge.into())
        } else {
            self.0.write(bytes)
        }
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
