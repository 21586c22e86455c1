//! The functions that a study's text can call.

use std::sync::Arc;

use minijinja::Environment;
use minijinja::value::Kwargs;

use super::notebook::{Notebook, Part};
use super::numbering::Kind;
use super::table::quoted_number;
use super::template::{self, Called};
use crate::error::Result;
use crate::study::{Filter, Template};
use crate::summary::{Estimate, verdict_table};

pub fn render(notebook: &Arc<Notebook>, text: &Template) -> Result<String> {
    let mut environment = template::environment();
    add_placing(&mut environment, notebook);
    add_quoting(&mut environment, notebook);
    template::add_count_cells(&mut environment, verdict_table(&notebook.draft.judgements));
    template::render(&environment, text)
}

fn labels(arguments: &Kwargs) -> Called<Filter> {
    template::filter(arguments, &["decimals"])
}

/// On lines of its own.
fn block(markdown: &str) -> String {
    format!("\n{markdown}\n")
}

/// Those that give whole tables, figures and paragraphs.
fn add_placing(environment: &mut Environment<'static>, notebook: &Arc<Notebook>) {
    for (function, kind) in [("table", Kind::Table), ("figure", Kind::Figure)] {
        let this = notebook.clone();
        environment.add_function(function, move |name: &str, arguments: Kwargs| -> Called<String> {
            Ok(block(&this.show(kind, name, &labels(&arguments)?)?))
        });
    }

    let this = notebook.clone();
    environment.add_function("model", move |name: &str, arguments: Kwargs| -> Called<String> {
        let mut only = labels(&arguments)?;
        only.allow("model", name);
        Ok(block(&this.model(&only)?))
    });

    let this = notebook.clone();
    environment.add_function("findings", move |arguments: Kwargs| -> Called<String> {
        Ok(this.findings(&labels(&arguments)?)?)
    });

    let this = notebook.clone();
    environment
        .add_function("verdicts", move || -> Called<String> { Ok(block(&this.place(Part::Verdicts)?)) });
}

/// Those that give something for a sentence.
fn add_quoting(environment: &mut Environment<'static>, notebook: &Arc<Notebook>) {
    let value: fn(Estimate) -> f64 = |estimate| estimate.value;
    for (function, part) in [("value", value), ("mcse", |estimate| estimate.mcse)] {
        let this = notebook.clone();
        let quote = move |measure: &str, decimals: Option<usize>, arguments: Kwargs| -> Called<String> {
            let number = this.estimate(measure, &labels(&arguments)?)?.map_or(f64::NAN, part);
            Ok(quoted_number(number, decimals.or(arguments.get("decimals")?)))
        };
        environment.add_function(function, quote);
    }

    let this = notebook.clone();
    environment.add_function("number", move |measure: &str, arguments: Kwargs| -> Called<f64> {
        Ok(this.estimate(measure, &labels(&arguments)?)?.map_or(f64::NAN, value))
    });

    let this = notebook.clone();
    environment.add_function(
        "column",
        move |name: &str, column: &str, arguments: Kwargs| -> Called<Vec<String>> {
            Ok(this.column(name, column, &labels(&arguments)?)?)
        },
    );

    let this = notebook.clone();
    environment.add_function("ref", move |name: &str, arguments: Kwargs| -> Called<String> {
        Ok(this.reference(name, &labels(&arguments)?)?)
    });
}
