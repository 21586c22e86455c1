//! The text of a front page: a template whose functions read the reports' CSV files.

use std::collections::BTreeMap;
use std::path::Path;

use minijinja::Environment;
use minijinja::value::{Kwargs, Value};

use super::listed::{Listed, read_csv};
use crate::data::Table;
use crate::error::{Error, Result};
use crate::report::manifest::Manifest;
use crate::report::markdown::{escape, link};
use crate::report::rich::prose;
use crate::report::table::quoted_number;
use crate::report::template::{self, Called};
use crate::study::{Filter, Template};
use crate::summary::restrict;

const HOLDS: &str = "- **Holds:** ";
const FAILS: &str = "- **Does not hold:** ";

pub fn render(folder: &Path, reports: &[Listed], text: &Template) -> Result<String> {
    let mut environment = template::environment();
    add_values(&mut environment, folder);
    add_claims(&mut environment);

    let root = folder.to_owned();
    environment.add_function("figure", move |study: &str, name: &str| -> Called<String> {
        let path = format!("{study}/figures/{name}.svg");
        if !root.join(&path).exists() {
            return Err(Error::input(format!("there is no figure {path}")).into());
        }
        Ok(format!("!{}", link(&escape(name), &path)))
    });

    let with_study = |report: &Listed| {
        let study = vec![report.path.clone(); report.verdicts.rows()];
        report.verdicts.clone().with("study", study)
    };
    template::add_count_cells(&mut environment, Table::stack(reports.iter().map(with_study).collect()));

    template::render(&environment, text)
}

/// The claims of a rendered front page, each as a bullet without its evidence.
pub fn claims(page: &str) -> Vec<&str> {
    let claim = |line: &'_ str| -> Option<usize> {
        let mark = [HOLDS, FAILS].into_iter().find(|mark| line.starts_with(mark))?;
        line[mark.len()..].find(".*").map(|end| mark.len() + end + ".*".len())
    };

    page.lines().filter_map(|line| Some(&line[..claim(line)?])).collect()
}

fn add_values(environment: &mut Environment<'_>, folder: &Path) {
    let root = folder.to_owned();
    environment.add_function(
        "value",
        move |study: &str, measure: &str, decimals: Option<usize>, arguments: Kwargs| -> Called<String> {
            let only = template::filter(&arguments, &["decimals"])?;
            let value = stored_value(&root.join(study), measure, &only)?;
            Ok(quoted_number(value, decimals.or(arguments.get("decimals")?)))
        },
    );

    let root = folder.to_owned();
    environment.add_function("number", move |study: &str, measure: &str, arguments: Kwargs| -> Called<f64> {
        Ok(stored_value(&root.join(study), measure, &template::filter(&arguments, &["decimals"])?)?)
    });

    let root = folder.to_owned();
    environment.add_function(
        "numbers",
        move |study: &str, measure: &str, arguments: Kwargs| -> Called<Vec<f64>> {
            Ok(stored_values(&root.join(study), measure, &template::filter(&arguments, &[])?)?)
        },
    );

    let root = folder.to_owned();
    environment.add_function("count_failed", move |study: &str, arguments: Kwargs| -> Called<usize> {
        Ok(failed_fits(&root.join(study), &template::filter(&arguments, &[])?)?)
    });
}

fn add_claims(environment: &mut Environment<'_>) {
    environment.add_function("claim", |text: &str, holds: Value| -> Called<String> {
        // A number or a list would count as true, whatever it said.
        let not_a_condition = || Error::input("`claim` takes a sentence and a condition, such as `a < b`");
        let holds = bool::try_from(holds).map_err(|_| not_a_condition())?;

        let sentence = prose(text.trim().trim_end_matches('.'));
        Ok(format!("{}*{sentence}.*", if holds { HOLDS } else { FAILS }))
    });

    environment
        .add_function("falling", |values: Vec<f64>| is_ordered(&values, |before, after| after < before));
    environment
        .add_function("rising", |values: Vec<f64>| is_ordered(&values, |before, after| after > before));
}

fn is_ordered(values: &[f64], in_order: fn(f64, f64) -> bool) -> Called<bool> {
    if values.len() < 2 || values.iter().any(|value| value.is_nan()) {
        return Err(Error::input("a trend needs two values or more, and none may be missing").into());
    }

    Ok(values.windows(2).all(|pair| in_order(pair[0], pair[1])))
}

fn stored_value(report: &Path, name: &str, only: &Filter) -> Result<f64> {
    match stored_values(report, name, only)?[..] {
        [value] => Ok(value),
        ref several => {
            Err(Error::input(format!("{} results of {} match `{name}`", several.len(), report.display()))
                .hint("add labels, such as `model=\"...\"`"))
        }
    }
}

/// Over the results with these labels. Each repeats its count on the row of every measure.
fn failed_fits(report: &Path, only: &Filter) -> Result<usize> {
    Manifest::read(report)?;

    let found = restrict(&read_csv(&report.join("summary.csv"))?, only)?;
    if found.rows() == 0 {
        return Err(Error::input(format!("{} has no simulated result with these labels", report.display())));
    }

    let keys = found.names().take_while(|name| *name != "measure").map(|name| found.column(name));
    let keys = keys.collect::<Result<Vec<_>>>()?;
    let failed = found.column("failed")?;

    let mut by_result = BTreeMap::<Vec<String>, usize>::new();
    for row in 0..found.rows() {
        let labels = keys.iter().map(|column| column.label(row).to_string()).collect();
        by_result.insert(labels, failed.label(row).parse().unwrap_or_default());
    }
    Ok(by_result.values().sum())
}

/// A measure from `summary.csv`, or a stat or an estimate from a report of real data, in the order of the grid.
fn stored_values(report: &Path, name: &str, only: &Filter) -> Result<Vec<f64>> {
    const SOURCES: [[&str; 3]; 3] = [
        ["summary.csv", "measure", "value"],
        ["stats.csv", "stat", "value"],
        ["terms.csv", "term", "estimate"],
    ];

    Manifest::read(report)?;

    for [file, name_column, value_column] in SOURCES {
        let table = read_csv(&report.join(file))?;
        if table.rows() == 0 {
            continue;
        }

        let mut only = only.clone();
        only.allow(name_column, name);
        let found = restrict(&table, &only)?;

        if found.rows() > 0 {
            let values = found.column(value_column)?;
            return Ok((0..found.rows()).map(|row| values.label(row).parse().unwrap_or(f64::NAN)).collect());
        }
    }

    Err(Error::input(format!("{} has no `{name}` with these labels", report.display()))
        .hint("spell it as the report's CSV files do"))
}
