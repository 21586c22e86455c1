//! Measures of a study's results, computed as they are asked for.

use std::sync::{Arc, Mutex, MutexGuard};

use indexmap::{IndexMap, IndexSet};

use super::accumulator::Accumulator;
use super::measure::Measure;
use super::outcome::Measures;
use super::paired::paired_estimate;
use super::results::{Results, succeeded};
use super::shorthands::{quoted, uses_factors};
use super::{Estimate, Outcome, quantity};
use crate::data::Dataset;
use crate::error::{Error, Result};
use crate::expression::Expr;
use crate::study::{Datasets, Study};
use crate::system::parallel::{in_order, lock};
use crate::text::quoted_examples;

pub struct Summary {
    results: Arc<dyn Results>,
    pub outcomes: Vec<Outcome>,
    /// Each measure asked for so far, with an estimate for each outcome.
    asked: Mutex<IndexMap<String, Arc<Vec<Estimate>>>>,
}

/// The text with each cell's values in place of its factors, or `None` for a cell that lacks one of them.
pub fn filled_in(study: &Study, text: &str) -> Result<Vec<Option<String>>> {
    if !uses_factors(text) {
        return Ok(vec![Some(text.to_owned()); study.cells.len()]);
    }

    let filled: Vec<Result<String>> = study.cells.iter().map(|cell| cell.fill_in(text)).collect();
    match filled.first() {
        Some(Err(error)) if filled.iter().all(Result::is_err) && study.overrides.only.is_empty() => {
            Err(error.clone())
        }
        _ => Ok(filled.into_iter().map(Result::ok).collect()),
    }
}

impl Summary {
    /// Reads the replicates once. Any other measure than the `expected` costs another reading.
    pub fn new(results: Arc<dyn Results>, expected: &IndexSet<String>) -> Result<Self> {
        let parse = |text: &String| {
            let measure =
                Measure::parse(text).ok().filter(|measure| !measure.is_paired() && !uses_factors(text));
            Some((text.clone(), measure?))
        };
        let (texts, measures): (Vec<String>, Vec<Measure>) = expected.iter().filter_map(parse).unzip();
        let measures = Measures::new(measures);

        let cells = &results.study().cells;
        let models_of = |cell: usize| (0..cells[cell].models.len()).map(move |model| (cell, model));
        let positions: Vec<(usize, usize)> = (0..cells.len()).flat_map(models_of).collect();

        let read = |&(cell, model): &(usize, usize)| Outcome::read(&*results, cell, model, &measures);
        let (outcomes, estimates): (Vec<Outcome>, Vec<Vec<Estimate>>) =
            in_order(&positions, read)?.into_iter().unzip();

        let mut asked = IndexMap::new();
        for (at, text) in texts.into_iter().enumerate() {
            // One that could not be computed is left to be asked for, where its error gets a place.
            let column: Option<Vec<Estimate>> = estimates.iter().map(|row| row.get(at).copied()).collect();
            if let Some(column) = column {
                asked.insert(text, Arc::new(column));
            }
        }

        Ok(Self { results, outcomes, asked: Mutex::new(asked) })
    }

    pub fn study(&self) -> &Study {
        self.results.study()
    }

    /// The real data of the cell at this position.
    pub fn data_of(&self, cell: usize) -> &Dataset {
        self.data().of(&self.study().cells[cell])
    }

    pub fn data(&self) -> &Datasets {
        self.results.data()
    }

    fn asked(&self) -> MutexGuard<'_, IndexMap<String, Arc<Vec<Estimate>>>> {
        lock(&self.asked)
    }

    /// A measure, or for real data an expression of stats and terms, for each outcome.
    pub fn estimates(&self, text: &str) -> Result<Arc<Vec<Estimate>>> {
        let by_cell = filled_in(self.study(), text)?;
        if !self.study().is_simulation() {
            return self.real_estimates(&by_cell).map(Arc::new);
        }

        if let Some(first) = by_cell.iter().flatten().next() {
            self.check_measure(&Measure::parse(first)?)?;
        }
        if let Some(known) = self.asked().get(text) {
            return Ok(known.clone());
        }

        let estimate = |outcome: &Outcome| match &by_cell[outcome.cell] {
            Some(text) => self.simulated_estimate(outcome, text),
            None => Ok(Estimate::ABSENT),
        };
        let estimates = Arc::new(in_order(&self.outcomes, estimate)?);

        self.asked().insert(text.to_owned(), estimates.clone());
        Ok(estimates)
    }

    fn real_estimates(&self, by_cell: &[Option<String>]) -> Result<Vec<Estimate>> {
        if let Some(first) = by_cell.iter().flatten().next() {
            self.check_names(&Expr::parse(first)?)?;
        }

        let estimate = |outcome: &Outcome| match &by_cell[outcome.cell] {
            Some(text) => outcome.real_estimate(&Expr::parse(text)?),
            None => Ok(Estimate::ABSENT),
        };
        self.outcomes.iter().map(estimate).collect()
    }

    fn simulated_estimate(&self, outcome: &Outcome, text: &str) -> Result<Estimate> {
        if let Some(known) = outcome.defaults.get(text) {
            return Ok(*known);
        }

        let measure = Measure::parse(text)?;
        if measure.is_paired() {
            return paired_estimate(&*self.results, outcome, &measure);
        }

        let mut accumulator = Accumulator::new(measure);
        self.results.records(outcome.cell, outcome.model, &mut |batch| accumulator.add(&succeeded(batch)))?;
        accumulator.finish()
    }

    fn check_measure(&self, measure: &Measure) -> Result<()> {
        measure.other_models().try_for_each(|name| require_model(self.study(), name))?;
        measure.leaves.iter().try_for_each(|leaf| self.check_names(&leaf.quantity))
    }

    /// Each replicate's number and value of an expression, for those that have one.
    pub(super) fn draws(&self, outcome: &Outcome, expr: &Expr) -> Result<Vec<(usize, f64)>> {
        quantity::by_replicate(&*self.results, outcome.cell, outcome.model, expr)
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

    pub(super) fn check_names(&self, expr: &Expr) -> Result<()> {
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
        let text = filled_in(self.study(), text)?.into_iter().flatten().next().unwrap_or_default();
        let measure = Measure::parse(&text).ok().filter(|_| self.study().is_simulation());
        measure.iter().flat_map(Measure::truths).try_for_each(|term| self.check_truth(term))
    }

    fn check_truth(&self, term: &str) -> Result<()> {
        let known = || self.outcomes.iter().flat_map(|outcome| &outcome.tally.with_truth);
        if !self.is_complete() || known().any(|known| quantity::matches(term, known)) {
            return Ok(());
        }

        let others = quoted_examples(known().collect::<IndexSet<_>>(), 8);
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

/// `--where` may have left the model out, and then nothing can be said.
pub fn require_model(study: &Study, name: &str) -> Result<()> {
    let names: IndexSet<&str> = study.fits().map(|(_, model)| model.name.as_str()).collect();
    if names.contains(name) || !study.overrides.only.is_empty() {
        return Ok(());
    }

    Err(Error::input(format!("there is no model `{name}` to compare with")).suggest(name, names))
}
