//! The parts that a report's text can place or quote, and a note of which it did.

use std::sync::{Arc, Mutex};

use indexmap::{IndexMap, IndexSet};
use minijinja::value::Kwargs;

use super::markdown::{blocks, escape, link, prose};
use super::template::{self, Called};
use super::{chart, figure, sections, table, verdicts};
use crate::error::{Error, Result};
use crate::models::plot::Figure;
use crate::study::{Filter, Labels, Template, describe};
use crate::summary::{Judgement, Outcome, Summary, judge, restrict, verdict_table};
use crate::system::parallel::lock;

#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub enum Part {
    Table(String),
    Figure(String),
    /// By the outcome's name.
    Model(String),
    Verdicts,
}

pub struct Notebook {
    pub summary: Summary,
    pub judgements: Vec<Judgement>,
    placed: Mutex<IndexMap<Part, String>>,
    /// Each figure's path in the report and its SVG, by the figure's name.
    drawn: Mutex<IndexMap<String, (String, String)>>,
}

impl Notebook {
    pub fn new(summary: Summary) -> Result<Self> {
        Ok(Self { judgements: judge(&summary)?, summary, placed: Mutex::default(), drawn: Mutex::default() })
    }

    pub fn is_placed(&self, part: &Part) -> bool {
        lock(&self.placed).contains_key(part)
    }

    pub fn figures(&self) -> Vec<(String, String)> {
        lock(&self.drawn).values().cloned().collect()
    }

    pub fn place(&self, part: Part) -> Result<String> {
        if let Some(known) = lock(&self.placed).get(&part) {
            return Ok(known.clone());
        }
        let (summary, study) = (&self.summary, self.summary.study());
        let markdown = match &part {
            Part::Table(name) => {
                let view = named("table", &study.tables, name)?;
                table::render(summary, &view.selection, &view.layout)
                    .map_err(|error| view.node.blame(error))?
            }
            Part::Figure(name) => {
                let view = named("figure", &study.figures, name)?;
                let drawn = chart::figure(summary, view).and_then(|figure| self.draw(name, &figure));
                drawn.map_err(|error| view.node.blame(error))?
            }
            Part::Model(name) => {
                let outcomes = summary.outcomes.iter().filter(|outcome| outcome.name == *name);
                blocks(outcomes.map(|outcome| sections::model(self, outcome)).collect::<Result<Vec<_>>>()?)
            }
            Part::Verdicts => {
                let figure = verdicts::ours_against_print(&self.judgements);
                let figure = figure.map(|figure| self.draw("against print", &figure)).transpose()?;
                verdicts::verdicts(study, &self.judgements, &figure.unwrap_or_default())
            }
        };
        lock(&self.placed).insert(part, markdown.clone());
        Ok(markdown)
    }

    /// The file's name is made of plain letters, so no name can lead out of the report's folder.
    pub fn draw(&self, name: &str, figure: &Figure) -> Result<String> {
        let mut drawn = lock(&self.drawn);
        if !drawn.contains_key(name) {
            let words = name
                .split(|c: char| !(c.is_ascii_alphanumeric() || c == '_'))
                .filter(|word| !word.is_empty());
            let stem: String = Vec::from_iter(words).join("-").to_lowercase().chars().take(80).collect();
            let stem = if stem.is_empty() { "figure" } else { &stem };
            let path = |copy| {
                if copy == 1 { format!("figures/{stem}.svg") } else { format!("figures/{stem}-{copy}.svg") }
            };
            let path = (1..)
                .map(path)
                .find(|path| drawn.values().all(|(taken, _)| taken != path))
                .unwrap_or_default();
            drawn.insert(name.to_owned(), (path, figure::svg(figure)?));
        }
        let caption = prose(&figure.caption);
        let description = escape(&figure.caption.replace(['[', ']'], " "));
        Ok(blocks([format!("!{}", link(&description, &drawn[name].0)), caption]))
    }

    /// The one outcome with these labels. `None` if this run left it out.
    fn outcome(&self, only: &Filter, has_value: impl Fn(usize) -> bool) -> Result<Option<(usize, &Outcome)>> {
        let outcomes = &self.summary.outcomes;
        let mut found: Vec<usize> =
            (0..outcomes.len()).filter(|&at| only.admits(&outcomes[at].keys)).collect();
        if !self.summary.is_partial() {
            only.check(&Vec::from_iter(outcomes.iter().map(|outcome| outcome.keys.clone())))?;
            if found.is_empty() {
                let wanted: Labels =
                    only.pairs().map(|(key, label)| (key.to_owned(), label.to_owned())).collect();
                return Err(Error::input(format!("no result has {}", describe(&wanted))));
            }
        }
        if found.len() > 1 {
            found.retain(|&at| has_value(at));
        }
        if let [first, second, ..] = found[..] {
            let (first, second) = (&outcomes[first].keys, &outcomes[second].keys);
            let (key, label) = first.iter().find(|(key, label)| second[*key] != **label).unzip();
            let (key, label) = (key.map_or("model", String::as_str), label.map_or("", String::as_str));
            return Err(Error::input(format!("results with several values of `{key}` match"))
                .hint(format!("choose one, as in `{key}=\"{label}\"`")));
        }
        Ok(found.first().map(|&at| (at, &outcomes[at])))
    }

    /// A value and its Monte Carlo error.
    fn estimate(&self, measure: &str, only: &Filter) -> Result<(f64, f64)> {
        let estimates = self.summary.estimates(measure.trim())?;
        self.summary.check_truths(measure.trim())?;
        let found = self.outcome(only, |at| estimates[at].replicates > 0)?;
        Ok(found.map_or((f64::NAN, f64::NAN), |(at, _)| (estimates[at].value, estimates[at].mcse)))
    }

    /// One of the study's own tables or figures, or with labels, one that a model made.
    fn show(&self, name: &str, only: &Filter, is_table: bool) -> Result<String> {
        if only.is_empty() {
            return self.place(if is_table {
                Part::Table(name.to_owned())
            } else {
                Part::Figure(name.to_owned())
            });
        }
        let Some((_, outcome)) = self.outcome(only, |_| true)? else { return Ok(String::new()) };
        let fit = outcome.fit.as_ref().ok_or_else(|| {
            Error::input("only a study of real data can show a model's own tables and figures")
        })?;
        match (name, is_table) {
            _ if fit.failure.is_some() => Ok(String::new()),
            ("terms", true) => Ok(sections::listed("", &fit.term_table())),
            ("stats", true) => Ok(sections::listed("", &fit.stat_table())),
            (_, true) => named("table", &fit.details, name)
                .map(|detail| sections::listed(&detail.caption, &detail.table)),
            (_, false) => {
                self.draw(&format!("{} {name}", outcome.name), named("figure", &fit.figures, name)?)
            }
        }
    }

    /// The labels in a column of one of the study's tables.
    fn column(&self, name: &str, column: &str, only: &Filter) -> Result<Vec<String>> {
        let frame =
            self.summary.select(&named("table", &self.summary.study().tables, name)?.selection, None)?;
        if frame.rows() == 0 {
            return Ok(Vec::new());
        }
        let column = restrict(&frame, only)?.column_or_expression(column)?;
        Ok((0..column.rows()).map(|row| escape(&column.label(row))).collect())
    }

    pub fn render(self: &Arc<Self>, text: &Template) -> Result<String> {
        let mut environment = template::environment();
        let labels = |arguments: &Kwargs| template::filter(arguments, &["decimals"]);
        for (function, is_table) in [("table", true), ("figure", false)] {
            let this = self.clone();
            environment.add_function(function, move |name: &str, arguments: Kwargs| -> Called<String> {
                Ok(format!("\n{}\n", this.show(name, &labels(&arguments)?, is_table)?))
            });
        }
        for (function, wants_error) in [("value", false), ("mcse", true)] {
            let this = self.clone();
            environment.add_function(
                function,
                move |measure: &str, decimals: Option<usize>, arguments: Kwargs| -> Called<String> {
                    let (value, mcse) = this.estimate(measure, &labels(&arguments)?)?;
                    Ok(quoted_number(
                        if wants_error { mcse } else { value },
                        decimals.or(arguments.get("decimals")?),
                    ))
                },
            );
        }
        let this = self.clone();
        environment.add_function("number", move |measure: &str, arguments: Kwargs| -> Called<f64> {
            Ok(this.estimate(measure, &labels(&arguments)?)?.0)
        });
        let this = self.clone();
        environment.add_function(
            "column",
            move |name: &str, column: &str, arguments: Kwargs| -> Called<Vec<String>> {
                Ok(this.column(name, column, &labels(&arguments)?)?)
            },
        );
        let this = self.clone();
        environment.add_function("model", move |name: &str, arguments: Kwargs| -> Called<String> {
            let mut only = labels(&arguments)?;
            only.allow("model", name);
            let placed = this
                .outcome(&only, |_| true)?
                .map(|(_, outcome)| this.place(Part::Model(outcome.name.clone())));
            Ok(format!("\n{}\n", placed.transpose()?.unwrap_or_default()))
        });
        let this = self.clone();
        environment.add_function("verdicts", move || -> Called<String> {
            Ok(format!("\n{}\n", this.place(Part::Verdicts)?))
        });
        template::add_count_cells(&mut environment, verdict_table(&self.judgements));
        template::render(&environment, text)
    }
}

/// A number for a sentence.
pub fn quoted_number(value: f64, decimals: Option<usize>) -> String {
    if value.is_nan() {
        "(no value)".to_owned()
    } else {
        table::number(value, decimals.map(|decimals| decimals.min(17)))
    }
}

fn named<'a, T>(what: &str, items: &'a IndexMap<String, T>, name: &str) -> Result<&'a T> {
    items
        .get(name)
        .ok_or_else(|| Error::input(format!("there is no {what} `{name}`")).suggest(name, items.keys()))
}

/// The measures that a study's tables, figures, printed values and text are seen to need, so that
/// the replicates are read once. Text that is no measure does no harm here.
pub fn expected_measures(study: &crate::study::Study) -> IndexSet<String> {
    let tables = study.tables.values().map(|view| (view.selection.clone(), None));
    let views = tables.chain(study.figures.values().map(|view| chart::selection(study, view)));
    let mut measures = IndexSet::new();
    for (selection, beside) in views.filter(|(selection, _)| selection.from.is_none()) {
        measures.extend(selection.expressions().into_iter().flatten().map(|(_, text)| text).chain(beside));
    }
    let printed = study.published.iter().flat_map(|published| &published.cells);
    measures.extend(
        printed.flat_map(|cell| cell.all_comparisons()).flat_map(|comparison| comparison.measure_text()),
    );
    for text in study.template.iter().map(|template| &template.text) {
        let quoted = |quote| {
            text.split(quote).filter(|part: &&str| part.len() < 200).map(|part| part.trim().to_owned())
        };
        measures.extend(quoted('"').chain(quoted('\'')));
    }
    measures
}
