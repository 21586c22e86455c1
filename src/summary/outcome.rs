//! One model in one cell, and the first reading of its replicates.

use std::collections::HashMap;
use std::sync::{Arc, Mutex};

use indexmap::IndexMap;

use super::accumulator::Accumulator;
use super::measure::Measure;
use super::results::{Results, succeeded};
use super::{Estimate, Tally, quantity};
use crate::error::Result;
use crate::expression::Expr;
use crate::models::{Fit, Record};
use crate::study::Labels;
use crate::system::parallel::lock;

/// The measures of a first reading, which all outcomes share.
pub(super) struct Measures {
    expected: Vec<Arc<Measure>>,
    /// By their text. Parsing them for every cell would take longer than computing them.
    defaults: Mutex<HashMap<String, Option<Arc<Measure>>>>,
}

impl Measures {
    pub fn new(expected: Vec<Measure>) -> Self {
        Self { expected: expected.into_iter().map(Arc::new).collect(), defaults: Mutex::default() }
    }

    fn parsed(&self, text: &str) -> Option<Arc<Measure>> {
        let parse = || Measure::parse(text).ok().map(Arc::new);
        lock(&self.defaults).entry(text.to_owned()).or_insert_with(parse).clone()
    }
}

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
    pub(super) defaults: IndexMap<String, Estimate>,
}

impl Outcome {
    /// Also estimates the expected `measures`, as far as the first that cannot be computed.
    pub(super) fn read(
        results: &dyn Results,
        cell: usize,
        model: usize,
        measures: &Measures,
    ) -> Result<(Self, Vec<Estimate>)> {
        let design = &results.study().cells[cell];
        let named = &design.models[model];

        let mut outcome = Self {
            cell,
            model,
            keys: design.keys(named),
            name: name_in_cell(&named.name, &design.levels),
            tally: Tally::default(),
            fit: None,
            defaults: IndexMap::new(),
        };

        if design.simulation.is_some() {
            let estimates = outcome.read_replicates(results, measures)?;
            return Ok((outcome, estimates));
        }

        let mut fit = results.fit(cell, model)?;
        if fit.failure.is_some() {
            fit.terms.clear();
            fit.per_node = Default::default();
        }
        outcome.tally.add(&Record::from(&fit));
        outcome.fit = Some(fit);

        Ok((outcome, Vec::new()))
    }

    /// Fills in the tally and the defaults.
    fn read_replicates(&mut self, results: &dyn Results, measures: &Measures) -> Result<Vec<Estimate>> {
        let mut asked: Vec<Accumulator> = measures.expected.iter().cloned().map(Accumulator::new).collect();
        let mut defaults: IndexMap<String, Accumulator> = IndexMap::new();

        results.records(self.cell, self.model, &mut |batch| {
            batch.iter().for_each(|record| self.tally.add(record));
            let records = succeeded(batch);

            for text in self.tally.possible_measures() {
                if !defaults.contains_key(&text)
                    && let Some(measure) = measures.parsed(&text)
                {
                    defaults.insert(text.clone(), Accumulator::new(measure));
                }
                if let Some(accumulator) = defaults.get_mut(&text) {
                    accumulator.add(&records)?;
                }
            }

            let first_unsound = asked.iter_mut().position(|accumulator| accumulator.add(&records).is_err());
            asked.truncate(first_unsound.unwrap_or(usize::MAX));
            Ok(())
        })?;

        let finish = |text: String| Some((text.clone(), defaults.get(&text)?.finish().ok()?));
        self.defaults = self.tally.default_measures().filter_map(finish).collect();

        Ok(asked.iter().map_while(|accumulator| accumulator.finish().ok()).collect())
    }

    /// An expression of the stats and terms of a fit to real data.
    pub(super) fn real_estimate(&self, expr: &Expr) -> Result<Estimate> {
        let record = self.fit.as_ref().map(Record::from).unwrap_or_default();
        let value = quantity::evaluate(expr, &[&record])?[0];

        Ok(Estimate { value, replicates: usize::from(!value.is_nan()), ..Estimate::ABSENT })
    }
}

/// `em[winter]`.
fn name_in_cell(model: &str, levels: &Labels) -> String {
    // Where some factors have no level, the labels alone could be those of two cells.
    let is_ragged = levels.values().any(String::is_empty);
    let label = |(factor, label): (&String, &String)| {
        if is_ragged { format!("{factor}={label}") } else { label.clone() }
    };

    let labels: Vec<String> = levels.iter().filter(|(_, label)| !label.is_empty()).map(label).collect();
    if labels.is_empty() { model.to_owned() } else { format!("{model}[{}]", labels.join(", ")) }
}
