//! Measures with Monte Carlo errors, verdicts and diffs.

pub mod diff;
mod estimate;
mod frame;
mod measure;
mod quantity;
mod tally;
mod verdict;

use std::sync::{Arc, Mutex, MutexGuard};

use indexmap::{IndexMap, IndexSet};

pub use estimate::Estimate;
pub use frame::{check_selection, restrict};
pub use measure::{quoted, spelled};
pub use tally::{TERM_MEASURES, Tally};
pub use verdict::{Judgement, Verdict, judge, verdict_table};

use crate::data::Dataset;
use crate::error::{Error, Result};
use crate::expression::Expr;
use crate::models::{Fit, Record};
use crate::study::{Labels, Study};
use crate::system::parallel::{in_order, lock};
use crate::text::examples;
use estimate::Accumulator;
use measure::Measure;

/// A study whose fits are all done. Cells and models go by their positions.
pub trait Results: Send + Sync {
    fn study(&self) -> &Study;
    fn data(&self) -> &Dataset;
    /// Visits a model's replicates in order, a batch at a time.
    fn records(
        &self,
        cell: usize,
        model: usize,
        visit: &mut dyn FnMut(&[Record]) -> Result<()>,
    ) -> Result<()>;
    fn fit(&self, cell: usize, model: usize) -> Result<Fit>;
}

/// One model in one cell.
pub struct Outcome {
    pub cell: usize,
    pub model: usize,
    /// The grid's labels and the model's name.
    pub keys: Labels,
    /// The model's name, with its cell's labels in brackets if the study has a grid.
    pub name: String,
    pub tally: Tally,
    /// For real data.
    pub fit: Option<Fit>,
    /// The measures that `summary.csv` holds unasked.
    defaults: IndexMap<String, Estimate>,
}

pub struct Summary {
    results: Arc<dyn Results>,
    pub outcomes: Vec<Outcome>,
    /// Each measure asked for so far, with an estimate for each outcome.
    asked: Mutex<IndexMap<String, Arc<Vec<Estimate>>>>,
}

impl Summary {
    /// Reads the replicates once. Any other measure than the `expected` costs another reading.
    pub fn new(results: Arc<dyn Results>, expected: &IndexSet<String>) -> Result<Self> {
        let study = results.study();
        let parse = |text: &String| Some((text.clone(), Measure::parse(text).ok()?));
        let (texts, measures): (Vec<String>, Vec<Measure>) = expected.iter().filter_map(parse).unzip();
        let models_of = |cell: usize| (0..study.cells[cell].models.len()).map(move |model| (cell, model));
        let positions: Vec<(usize, usize)> = (0..study.cells.len()).flat_map(models_of).collect();
        let read = |&(cell, model): &(usize, usize)| Outcome::read(&*results, cell, model, &measures);
        let (outcomes, estimates): (Vec<Outcome>, Vec<Vec<Estimate>>) =
            in_order(&positions, read)?.into_iter().unzip();
        let mut asked = IndexMap::new();
        for (at, text) in texts.into_iter().enumerate() {
            // One that could not be computed is left to be asked for, where its error gets a place.
            if let Some(column) = estimates.iter().map(|row| row.get(at).copied()).collect::<Option<Vec<_>>>()
            {
                asked.insert(text, Arc::new(column));
            }
        }
        Ok(Self { results, outcomes, asked: Mutex::new(asked) })
    }

    pub fn study(&self) -> &Study {
        self.results.study()
    }

    pub fn data(&self) -> &Dataset {
        self.results.data()
    }

    fn asked(&self) -> MutexGuard<'_, IndexMap<String, Arc<Vec<Estimate>>>> {
        lock(&self.asked)
    }

    /// A measure, or for real data an expression of stats and terms, for each outcome.
    pub fn estimates(&self, text: &str) -> Result<Arc<Vec<Estimate>>> {
        let expr = Expr::parse(text)?;
        if !self.study().is_simulation() {
            self.check_names(&expr)?;
            return self
                .outcomes
                .iter()
                .map(|outcome| outcome.real_estimate(&expr))
                .collect::<Result<_>>()
                .map(Arc::new);
        }
        let measure = Measure::parse(text)?;
        self.check_names(&expr)?;
        if let Some(known) = self.asked().get(text) {
            return Ok(known.clone());
        }
        let estimates = Arc::new(in_order(&self.outcomes, |outcome| {
            if let Some(known) = outcome.defaults.get(text) {
                return Ok(*known);
            }
            let mut accumulator = Accumulator::new(measure.clone());
            self.results
                .records(outcome.cell, outcome.model, &mut |batch| accumulator.add(&succeeded(batch)))?;
            accumulator.finish()
        })?);
        self.asked().insert(text.to_owned(), estimates.clone());
        Ok(estimates)
    }

    /// Each replicate's number and value of an expression, for those that have one.
    fn draws(&self, outcome: &Outcome, expr: &Expr) -> Result<Vec<(usize, f64)>> {
        let mut draws = Vec::new();
        self.results.records(outcome.cell, outcome.model, &mut |batch| {
            let records = succeeded(batch);
            let numbered =
                records.iter().map(|record| record.replicate).zip(quantity::evaluate(expr, &records)?);
            draws.extend(numbered.filter(|(_, value)| !value.is_nan()));
            Ok(())
        })?;
        Ok(draws)
    }

    /// Whether results may be absent for reasons other than a mistake in the study.
    pub fn is_partial(&self) -> bool {
        let overrides = &self.study().overrides;
        !overrides.only.is_empty() || overrides.replicates.is_some()
    }

    /// Whether what no fit has must be a mistake in the study.
    fn is_complete(&self) -> bool {
        !self.is_partial()
            && self.outcomes.iter().all(|outcome| outcome.tally.failed < outcome.tally.attempted)
    }

    fn check_names(&self, expr: &Expr) -> Result<()> {
        let known = || self.outcomes.iter().flat_map(|outcome| &outcome.tally.names);
        match expr.names().into_iter().find(|name| !known().any(|known| quantity::matches(name, known))) {
            Some(name) if self.is_complete() => {
                let error = Error::input(format!("no model gives a stat or term `{name}`"));
                Err(error.suggest(name, known().collect::<IndexSet<_>>()))
            }
            _ => Ok(()),
        }
    }

    /// Refuses a measure that needs a true value which no fit has.
    pub fn check_truths(&self, text: &str) -> Result<()> {
        let measure = Measure::parse(text).ok().filter(|_| self.study().is_simulation());
        measure.iter().flat_map(Measure::truths).try_for_each(|term| self.check_truth(term))
    }

    fn check_truth(&self, term: &str) -> Result<()> {
        let known = || self.outcomes.iter().flat_map(|outcome| &outcome.tally.with_truth);
        if !self.is_complete() || known().any(|known| quantity::matches(term, known)) {
            return Ok(());
        }
        let others = examples(known().collect::<IndexSet<_>>().iter().map(|name| format!("`{name}`")), 8);
        let others = if others.is_empty() { others } else { format!("; it has one for {others}") };
        Err(Error::input(format!("the process has no true value for `{term}`{others}"))
            .hint(format!("write the truth out, as in `mean({} - 2)`", quoted(term))))
    }

    /// The rows of `summary.csv`: what was asked for, then the rest.
    pub fn measured(&self) -> Vec<(&Outcome, String, Estimate)> {
        let asked = self.asked();
        let mut rows = Vec::new();
        for (at, outcome) in self.outcomes.iter().enumerate() {
            let all_failed = outcome.tally.failed == outcome.tally.attempted;
            let unasked = outcome.defaults.iter().filter(|(text, _)| !asked.contains_key(*text));
            let all = asked.iter().map(|(text, estimates)| (text, &estimates[at])).chain(unasked);
            let before = rows.len();
            let kept = all.filter(|(_, estimate)| estimate.replicates > 0 || all_failed);
            rows.extend(kept.map(|(text, estimate)| (outcome, text.clone(), *estimate)));
            if rows.len() == before {
                rows.push((outcome, String::new(), Estimate::ABSENT));
            }
        }
        rows
    }
}

impl Outcome {
    fn read(
        results: &dyn Results,
        cell: usize,
        model: usize,
        measures: &[Measure],
    ) -> Result<(Self, Vec<Estimate>)> {
        let design = &results.study().cells[cell];
        let named = &design.models[model];
        // Where some factors have no level, the labels alone could be those of two cells.
        let is_ragged = design.levels.values().any(String::is_empty);
        let label = |(factor, label): (&String, &String)| {
            if is_ragged { format!("{factor}={label}") } else { label.clone() }
        };
        let labels: Vec<String> =
            design.levels.iter().filter(|(_, label)| !label.is_empty()).map(label).collect();
        let name = if labels.is_empty() {
            named.name.clone()
        } else {
            format!("{}[{}]", named.name, labels.join(", "))
        };
        let (keys, tally, defaults) = (design.keys(named), Tally::default(), IndexMap::new());
        let mut outcome = Self { cell, model, keys, name, tally, fit: None, defaults };
        if design.simulation.is_some() {
            let estimates = outcome.read_replicates(results, measures)?;
            return Ok((outcome, estimates));
        }
        let mut fit = results.fit(cell, model)?;
        if fit.failure.is_some() {
            (fit.terms, fit.per_node) = Default::default();
        }
        outcome.tally.add(&Record::from(&fit));
        outcome.fit = Some(fit);
        Ok((outcome, Vec::new()))
    }

    /// Fills in the tally and the defaults. The estimates of `measures` end at the first error.
    fn read_replicates(&mut self, results: &dyn Results, measures: &[Measure]) -> Result<Vec<Estimate>> {
        let mut asked: Vec<Accumulator> = measures.iter().cloned().map(Accumulator::new).collect();
        let mut defaults: IndexMap<String, Accumulator> = IndexMap::new();
        results.records(self.cell, self.model, &mut |batch| {
            batch.iter().for_each(|record| self.tally.add(record));
            let records = succeeded(batch);
            for text in self.tally.possible_measures() {
                if !defaults.contains_key(&text)
                    && let Ok(measure) = Measure::parse(&text)
                {
                    defaults.insert(text.clone(), Accumulator::new(measure));
                }
                defaults.get_mut(&text).map(|accumulator| accumulator.add(&records)).transpose()?;
            }
            let sound = asked
                .iter_mut()
                .map(|accumulator| accumulator.add(&records))
                .take_while(Result::is_ok)
                .count();
            asked.truncate(sound);
            Ok(())
        })?;
        let finish = |text: String| Some((text.clone(), defaults.get(&text)?.finish().ok()?));
        self.defaults = self.tally.default_measures().filter_map(finish).collect();
        Ok(asked.iter().map_while(|accumulator| accumulator.finish().ok()).collect())
    }

    fn real_estimate(&self, expr: &Expr) -> Result<Estimate> {
        let record = self.fit.as_ref().map(Record::from).unwrap_or_default();
        let value = quantity::evaluate(expr, &[&record])?[0];
        Ok(Estimate { value, replicates: usize::from(!value.is_nan()), ..Estimate::ABSENT })
    }
}

fn succeeded(batch: &[Record]) -> Vec<&Record> {
    batch.iter().filter(|record| record.failure.is_none()).collect()
}
