//! The rows that a table or figure selects, as one tidy table.

use indexmap::{IndexMap, IndexSet};

use super::measure::{Measure, OF_MODEL};
use super::summarise::{filled_in, require_model};
use super::{Estimate, Outcome, Summary, judge, quoted, spelled, verdict_table};
use crate::data::Table;
use crate::error::{Error, Result, require};
use crate::expression::{Expr, Form};
use crate::models::Fit;
use crate::study::{Compare, Filter, Labels, Selection, Study};
use crate::text::same_label;

impl Selection {
    /// Each expression shown, for each term if there are `terms`, with its labels.
    pub fn expressions(&self) -> Result<Vec<(Labels, String)>> {
        let mut terms: Vec<Option<(&String, &String)>> = self.terms.iter().map(Some).collect();
        if terms.is_empty() {
            terms.push(None);
        }

        let mut expressions = Vec::new();
        for term in terms {
            for (label, text) in &self.show {
                let mut labels = Labels::from_iter(term.map(|(label, _)| ("term".to_owned(), label.clone())));
                labels.insert("measure".to_owned(), label.clone());

                let text = spelled(text, term.map(|(_, name)| name.as_str()))?;
                expressions.push((labels, self.compared(text)));
            }
        }

        Ok(expressions)
    }

    /// With `versus`, the measure less, or over, that of the other model.
    fn compared(&self, measure: String) -> String {
        let Some(model) = &self.versus else { return measure };
        let theirs = format!("{OF_MODEL}({}, {measure})", quoted(model));

        let is_call = Expr::parse(&measure).is_ok_and(|expr| matches!(expr.form, Form::Call(..)));
        let ours = if is_call { measure } else { format!("({measure})") };

        match self.compare {
            Compare::Difference => format!("{ours} - {theirs}"),
            Compare::Ratio => format!("{ours} / {theirs}"),
        }
    }

    /// What a caption must add for a reader to know what the numbers are.
    pub fn comparison_in_words(&self) -> Option<String> {
        let relation = match self.compare {
            Compare::Difference => "minus",
            Compare::Ratio => "divided by",
        };
        let model = self.versus.as_ref()?;

        Some(format!("Each value is a model's measure {relation} that of `{model}`, on the same replicates."))
    }

    /// Whether the rows are measures or replicates, which come with `measure` and `value` columns.
    pub fn is_long(&self) -> bool {
        matches!(self.from.as_deref(), None | Some("replicates"))
    }
}

/// Refuses malformed measures, and `placed` keys that measures do not have.
pub fn check_selection<'a>(
    study: &Study,
    selection: &'a Selection,
    placed: impl Iterator<Item = &'a String>,
) -> Result<()> {
    if let Some(model) = &selection.versus {
        let is_of_measures = study.is_simulation() && selection.from.is_none();
        require(is_of_measures, "versus", "compares measures of a simulation")?;
        require_model(study, model).map_err(|error| error.about("versus"))?;
    }
    if selection.from.is_some() {
        return Ok(());
    }

    for (_, text) in selection.expressions()? {
        check_syntax(study, &text).map_err(|error| error.about("show"))?;
    }

    let keys = || study.result_keys();
    match placed
        .map(String::as_str)
        .chain(selection.only.pairs().map(|(key, _)| key))
        .find(|&key| !keys().any(|known| known == key))
    {
        Some(key) => Err(Error::input(format!("results have no key `{key}`")).suggest(key, keys())),
        None => Ok(()),
    }
}

fn check_syntax(study: &Study, text: &str) -> Result<()> {
    let Some(text) = filled_in(study, text)?.into_iter().flatten().next() else { return Ok(()) };
    if study.is_simulation() { Measure::parse(&text).map(drop) } else { Expr::parse(&text).map(drop) }
}

/// One measure of one model in one cell.
struct MeasureRow<'a> {
    /// The outcome's position.
    at: usize,
    outcome: &'a Outcome,
    labels: &'a Labels,
    text: &'a str,
    estimate: Estimate,
}

impl MeasureRow<'_> {
    /// A term of a fit to real data has its own interval.
    fn interval(&self) -> (f64, f64) {
        match self.outcome.fit.as_ref().and_then(|fit| fit.term(self.text.trim_matches('`'))) {
            Some(term) => (term.conf_low, term.conf_high),
            None => self.estimate.interval(),
        }
    }

    /// The replicates that did not fail, and still gave no value.
    fn absent(&self) -> usize {
        let tally = &self.outcome.tally;
        (tally.attempted - tally.failed).saturating_sub(self.estimate.replicates)
    }
}

impl Summary {
    /// `beside` is one more expression, given a column of its own name in a long table.
    pub fn select(&self, selection: &Selection, beside: Option<&str>) -> Result<Table> {
        let chosen = |(_, outcome): &(usize, &Outcome)| {
            selection.only.admits(&outcome.keys) && selection.versus.as_ref() != outcome.keys.get("model")
        };
        let outcomes: Vec<(usize, &Outcome)> = self.outcomes.iter().enumerate().filter(chosen).collect();

        let frame = match selection.from.as_deref() {
            Some("verdicts") => verdict_table(&judge(self)?),
            None => self.measure_rows(&outcomes, selection, beside)?,
            Some("replicates") if self.study().is_simulation() => {
                self.replicate_rows(&outcomes, selection, beside)?
            }
            Some(name) => self.fit_rows(&outcomes, name).map_err(|error| error.about("from"))?,
        };

        if !self.is_partial() && selection.from.as_deref() != Some("verdicts") {
            let keys: Vec<Labels> = self.outcomes.iter().map(|outcome| outcome.keys.clone()).collect();
            let of_outcomes: Filter =
                selection.only.pairs().filter(|(key, _)| keys[0].contains_key(*key)).collect();
            of_outcomes.check(&keys).map_err(|error| error.about("where"))?;
        }

        if frame.rows() == 0 {
            return Ok(frame);
        }
        arrange(restrict(&frame, &selection.only).map_err(|error| error.about("where"))?, selection)
    }

    /// Key columns of as many rows as `table`, put before it.
    fn with_keys<'a>(&self, keys: impl Iterator<Item = (&'a String, &'a String)>, table: &Table) -> Table {
        let mut joined = Table::blank(table.rows());
        for (key, label) in keys {
            joined.set(key, self.study().key_column(key, std::iter::repeat_n(label, table.rows())));
        }
        table.columns().for_each(|(name, column)| joined.set(name, column.clone()));
        joined
    }

    fn measure_rows(
        &self,
        outcomes: &[(usize, &Outcome)],
        selection: &Selection,
        beside: Option<&str>,
    ) -> Result<Table> {
        let expressions = selection.expressions()?;
        let estimates =
            expressions.iter().map(|(_, text)| self.estimates(text)).collect::<Result<Vec<_>>>()?;

        // Of several `terms`, some may lack a true value, and leave their cells blank.
        for shown in selection.show.keys() {
            let of_terms = expressions.iter().filter(|(labels, _)| labels["measure"] == *shown);
            of_terms.map(|(_, text)| self.check_truths(text)).reduce(Result::or).transpose()?;
        }

        let beside =
            beside.map(|text| self.estimates(text).map(|estimates| (text, estimates))).transpose()?;

        let mut rows = Vec::new();
        for &(at, outcome) in outcomes {
            for ((labels, text), estimates) in expressions.iter().zip(&estimates) {
                let estimate = estimates[at];
                if estimate.replicates > 0 || outcome.tally.failed == outcome.tally.attempted {
                    rows.push(MeasureRow { at, outcome, labels, text, estimate });
                }
            }
        }

        let mut table = self.measure_table(&rows);
        if let Some((text, estimates)) = beside.filter(|_| !rows.is_empty()) {
            table.set(text, Vec::from_iter(rows.iter().map(|row| estimates[row.at].value)));
        }
        Ok(table)
    }

    /// Column by column, since a large grid has too many rows to make a table of each.
    fn measure_table(&self, rows: &[MeasureRow<'_>]) -> Table {
        let mut table = Table::default();
        let Some(first) = rows.first() else { return table };

        for key in first.outcome.keys.keys() {
            table.set(key, self.study().key_column(key, rows.iter().map(|row| &row.outcome.keys[key])));
        }
        for key in first.labels.keys() {
            table.set(key, self.study().key_column(key, rows.iter().map(|row| &row.labels[key])));
        }

        let column = |value: fn(&MeasureRow<'_>) -> f64| Vec::from_iter(rows.iter().map(value));
        table
            .with("value", column(|row| row.estimate.value))
            .with("mcse", column(|row| row.estimate.mcse))
            .with("low", column(|row| row.interval().0))
            .with("high", column(|row| row.interval().1))
            .with("failed", column(|row| row.outcome.tally.failed as f64))
            .with("absent", column(|row| row.absent() as f64))
    }

    fn replicate_rows(
        &self,
        outcomes: &[(usize, &Outcome)],
        selection: &Selection,
        beside: Option<&str>,
    ) -> Result<Table> {
        let parse = |text: &str| Expr::parse(text).and_then(|expr| self.check_names(&expr).map(|()| expr));

        let mut parts = Vec::new();
        for (_, outcome) in outcomes {
            let draws = |text: &str| match &filled_in(self.study(), text)?[outcome.cell] {
                Some(text) => self.draws(outcome, &parse(text)?),
                None => Ok(Vec::new()),
            };

            let other = beside.map(draws).transpose()?;
            let other: IndexMap<usize, f64> = other.into_iter().flatten().collect();
            for (labels, text) in selection.expressions()? {
                let draws = draws(&text)?;
                let column = |value: &dyn Fn(&(usize, f64)) -> f64| Vec::from_iter(draws.iter().map(value));
                let mut rows = Table::default()
                    .with("replicate", column(&|draw| draw.0 as f64))
                    .with("value", column(&|draw| draw.1));
                if let Some(text) = beside {
                    rows.set(text, column(&|draw| other.get(&draw.0).copied().unwrap_or(f64::NAN)));
                }
                parts.push(self.with_keys(outcome.keys.iter().chain(&labels), &rows));
            }
        }

        Ok(Table::stack(parts))
    }

    fn fit_rows(&self, outcomes: &[(usize, &Outcome)], name: &str) -> Result<Table> {
        let details =
            || self.outcomes.iter().flat_map(|outcome| &outcome.fit).flat_map(|fit| fit.details.keys());
        let standard: &[&str] =
            if self.study().is_simulation() { &["replicates"] } else { &["terms", "stats", "nodes"] };
        let known: IndexSet<&str> =
            standard.iter().copied().chain(["verdicts"]).chain(details().map(String::as_str)).collect();
        if !known.contains(name) && !self.is_partial() {
            return Err(
                Error::input(format!("there are no rows called `{name}` to show")).suggest(name, known)
            );
        }

        let rows = |(_, outcome): &(usize, &Outcome)| {
            let fit = outcome.fit.as_ref()?;
            let table = match name {
                "terms" => fit.term_table(),
                "stats" => fit.stat_table(),
                "nodes" => self.node_table(outcome.cell, fit),
                _ => fit.details.get(name)?.table.clone(),
            };
            Some(self.with_keys(outcome.keys.iter(), &table))
        };
        Ok(Table::stack(outcomes.iter().filter_map(rows).collect()))
    }

    /// The ids, the degrees, the data's own columns and the fit's.
    fn node_table(&self, cell: usize, fit: &Fit) -> Table {
        let data = self.data_of(cell);
        let mut table = data.id_table();
        if let Some(network) = &data.network {
            table = table.with("in_degree", network.in_degrees()).with("out_degree", network.out_degrees());
        }
        let of_data = data.table.columns().filter(|(name, _)| {
            !["model", "id"].contains(name) && !self.study().factors.iter().any(|f| f == name)
        });
        of_data
            .chain(fit.per_node.columns())
            .fold(table, |table, (name, column)| table.with(name, column.clone()))
    }
}

/// The rows whose labels the filter allows.
pub fn restrict(table: &Table, only: &Filter) -> Result<Table> {
    let mut rows: Vec<usize> = (0..table.rows()).collect();
    for key in only.pairs().map(|(key, _)| key).collect::<IndexSet<_>>() {
        let column = table.column(key)?;
        let allowed: Vec<&str> =
            only.pairs().filter(|(other, _)| *other == key).map(|(_, label)| label).collect();
        rows.retain(|&row| allowed.iter().any(|label| same_label(label, &column.label(row))));
    }
    Ok(table.take(&rows))
}

fn arrange(table: Table, selection: &Selection) -> Result<Table> {
    let evaluate = |key, text: &Option<String>| {
        text.as_ref()
            .map(|text| table.evaluate(&Expr::parse(text)?))
            .transpose()
            .map_err(|error: Error| error.about(key))
    };
    let mut rows: Vec<usize> = (0..table.rows()).collect();
    if let Some(holds) = evaluate("filter", &selection.filter)? {
        rows.retain(|&row| holds[row] != 0.0 && !holds[row].is_nan());
    }
    if let Some(order) = evaluate("sort", &selection.sort)? {
        let key = |row: usize| if order[row].is_nan() { f64::INFINITY } else { order[row] };
        rows.sort_by(|&a, &b| key(a).total_cmp(&key(b)));
    }
    rows.truncate(selection.limit.unwrap_or(usize::MAX));
    Ok(table.take(&rows))
}
