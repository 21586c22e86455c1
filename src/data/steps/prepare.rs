//! Running a file's steps in order, and keeping track of the rows that they remove.

use std::path::Path;

use polars::prelude::IdxSize;

use super::aggregate::aggregate;
use super::join::join;
use super::row_wise::{derive, filter, mark_used, misspelling, rename};
use super::settings::{Join, Stack, Step, Written};
use super::stack::stack;
use crate::data::file::{File, reported_name};
use crate::data::frame::Frame;
use crate::data::names::{has_name, listed, same_name};
use crate::data::remarks::Remarks;
use crate::data::sheet::Sheet;
use crate::data::spelling::Spelling;
use crate::error::{Error, Result};
use crate::text::{count, grouped};

/// A file's steps, and what is wanted of their result.
#[derive(Clone)]
pub struct Plan<'a> {
    pub folder: &'a Path,
    pub steps: &'a [Step],
    /// The columns of the result that serve as ids, and so must stay as they were written.
    pub keys: Vec<String>,
    /// The other columns of the result that the study names.
    pub wanted: Vec<String>,
    /// False for an edge list whose columns are known by their positions.
    pub has_header: bool,
}

pub struct Prepared<'a> {
    pub frame: Frame,
    plan: Plan<'a>,
    filters: Vec<Filtering>,
}

struct Filtering {
    step: usize,
    before: Frame,
    removed: Vec<IdxSize>,
}

/// A row that a filter removed.
pub struct Removed {
    pub line: usize,
    /// Empty if it has none.
    pub id: String,
}

impl<'a> Plan<'a> {
    pub fn run(self, mut sheet: Sheet, remarks: &mut Remarks) -> Result<Prepared<'a>> {
        remarks.warnings.extend(sheet.warning.take());
        let frame = sheet.into_frame(&self.keys_before(0), &mut remarks.notes)?;
        let steps = self.steps;
        let mut prepared = Prepared { frame, plan: self, filters: Vec::new() };

        for (index, step) in steps.iter().enumerate() {
            let before = count(prepared.frame.rows(), "row");
            let outcome = prepared.apply(index, step, remarks);
            let details = outcome.map_err(|error| error.about(&index.to_string()).about("steps"))?;

            let Frame { file, lines, .. } = &prepared.frame;
            let heading = format!("Step {} on {}, {}", index + 1, file.name, describe(step));
            remarks.note(format!("{heading}: {before} before, {} after.{details}", grouped(lines.len())));
        }
        Ok(prepared)
    }

    /// The columns that are keys at this step or later, by the names that they have before it.
    fn keys_before(&self, first: usize) -> Vec<String> {
        let mut keys = self.keys.clone();
        for step in self.steps[first..].iter().rev() {
            let more: Vec<&str> = match step {
                Step::Join(join) => join.by.here().collect(),
                Step::Aggregate(aggregate) => aggregate.by.iter().map(String::as_str).collect(),
                Step::Rename(names) => names
                    .iter()
                    .filter(|(new, _)| has_name(&keys, new))
                    .map(|(_, old)| old.as_str())
                    .collect(),
                Step::Derive(columns) => {
                    let of_keys = columns.iter().filter(|(name, _)| has_name(&keys, name));
                    of_keys.filter_map(|(_, written)| written.expr.as_name()).collect()
                }
                Step::Filter(_) | Step::Stack(_) => Vec::new(),
            };
            keys.extend(more.into_iter().map(str::to_owned));
        }
        keys
    }

    /// The columns that are read after this step.
    fn wanted_after(&self, index: usize) -> Vec<String> {
        let by_steps = self.steps[index + 1..].iter().flat_map(Step::inputs).map(str::to_owned);
        self.wanted.iter().cloned().chain(by_steps).collect()
    }

    fn joined(&self, index: usize, join: &Join, remarks: &mut Remarks) -> Result<Frame> {
        let own_keys = Vec::from_iter(join.by.there().map(str::to_owned));
        let is_header = |names: &[String]| own_keys.iter().all(|key| has_name(names, key));
        let file = File::new(self.folder, &join.path, join.spelling());
        let sheet = Sheet::open(file, &is_header, &mut remarks.notes)?;

        let keys = [own_keys, self.keys_before(index + 1)].concat();
        let plan =
            Plan { steps: &join.steps, keys, wanted: self.wanted_after(index), has_header: true, ..*self };
        Ok(plan.run(sheet, remarks)?.frame)
    }

    /// A stacked file is taken to be written as the one above it is.
    fn stacked(&self, index: usize, stack: &Stack, above: &Frame, remarks: &mut Remarks) -> Result<Frame> {
        let own = stack.spelling();
        let inherited = above.file.spelling.clone();
        let spelling = Spelling {
            encoding: own.encoding.or(inherited.encoding),
            decimal: own.decimal.or(inherited.decimal),
            na: own.na.or(inherited.na),
            comments: own.comments.or(inherited.comments),
            ..own
        };

        let is_header = |names: &[String]| above.names.iter().take(2).all(|name| has_name(names, name));
        let file = File::new(self.folder, &stack.path, spelling);
        let mut sheet = Sheet::open(file, &|names| self.has_header && is_header(names), &mut remarks.notes)?;
        if !self.has_header {
            sheet.drop_header();
        }

        let keys = self.keys_before(index + 1);
        let plan = Plan { steps: &stack.steps, keys, wanted: self.wanted_after(index), ..*self };
        Ok(plan.run(sheet, remarks)?.frame)
    }

    /// Applies a step that neither removes nor adds rows, and says what is worth noting of it.
    fn widen(&self, frame: &mut Frame, index: usize, remarks: &mut Remarks) -> Result<String> {
        match &self.steps[index] {
            Step::Derive(columns) => derive(frame, columns)?,
            Step::Rename(names) => rename(frame, names)?,
            Step::Join(settings) => {
                let right = self.joined(index, settings, remarks)?;
                return join(frame, &right, &settings.by, &self.wanted_after(index));
            }
            Step::Filter(_) | Step::Stack(_) | Step::Aggregate(_) => {}
        }
        Ok(String::new())
    }
}

impl Prepared<'_> {
    fn apply(&mut self, index: usize, step: &Step, remarks: &mut Remarks) -> Result<String> {
        let expressions = match step {
            Step::Filter(condition) => vec![condition],
            Step::Derive(columns) => columns.values().collect(),
            _ => Vec::new(),
        };
        if let Some(slip) = expressions.into_iter().find_map(|written| misspelling(&self.frame, written)) {
            let file = &self.frame.file.name;
            remarks.warn(format!("In step {} on {file}, {slip}. Spell it as the file does.", index + 1));
        }

        match step {
            Step::Filter(condition) => self.filter(index, condition),
            Step::Stack(settings) => {
                let below = self.plan.stacked(index, settings, &self.frame, remarks)?;
                stack(&mut self.frame, &below)
            }
            Step::Aggregate(settings) => {
                let summary = aggregate(&self.frame, settings)?;
                mark_used(&mut self.frame, step.inputs())?;
                let unused = Vec::from_iter(
                    self.frame.names.iter().zip(&self.frame.fields).filter(|(_, f)| !f.is_used),
                );
                let details = match unused.is_empty() {
                    true => String::new(),
                    false => format!(" Not used: {}.", listed(unused.iter().map(|(name, _)| name))),
                };
                self.frame = summary;
                Ok(details)
            }
            _ => self.plan.widen(&mut self.frame, index, remarks),
        }
    }

    fn filter(&mut self, step: usize, condition: &Written) -> Result<String> {
        let verdicts = filter(&self.frame, condition)?;
        if verdicts.kept.is_empty() {
            let error =
                Error::input(format!("`{}` keeps no row of {}", condition.source, self.frame.file.name));
            return Err(misspelling(&self.frame, condition).into_iter().fold(error, Error::hint));
        }
        mark_used(&mut self.frame, condition.expr.names())?;

        if !verdicts.removed.is_empty() {
            let after = self.frame.take(&verdicts.kept)?;
            let before = std::mem::replace(&mut self.frame, after);
            self.filters.push(Filtering { step, before, removed: verdicts.removed });
        }
        Ok(match verdicts.undecided {
            0 => String::new(),
            rows => format!(
                " For {} of those removed, a missing value left the condition undecided.",
                grouped(rows)
            ),
        })
    }

    /// The rows as they were before any was removed, unless none was.
    pub fn unfiltered(&self) -> Option<&Frame> {
        self.filters.first().map(|filtering| &filtering.before)
    }

    /// The rows that filters removed, with what they would have had in the result's column `id`.
    pub fn removed(&self, id: Option<usize>) -> Result<Vec<Removed>> {
        let is_aggregate = |step: &Step| matches!(step, Step::Aggregate(_));
        let last_aggregate = self.plan.steps.iter().rposition(is_aggregate);

        let mut removed = Vec::new();
        for filtering in &self.filters {
            let lines = filtering.removed.iter().map(|&row| filtering.before.lines[row as usize]);
            let ids = match id {
                Some(column) => self.ids_of(filtering, &self.frame.names[column])?,
                // Rows that an aggregate would have merged were never nodes.
                None if last_aggregate.is_some_and(|step| step > filtering.step) => continue,
                None => Vec::new(),
            };
            let ids = ids.into_iter().chain(std::iter::repeat(String::new()));
            removed.extend(lines.zip(ids).map(|(line, id)| Removed { line, id }));
        }
        Ok(removed)
    }

    fn ids_of(&self, filtering: &Filtering, name: &str) -> Result<Vec<String>> {
        let later = filtering.step + 1..self.plan.steps.len();
        let defines_ids = |step: &Step| match step {
            Step::Rename(names) => names.keys().any(|new| same_name(new, name)),
            Step::Derive(columns) => columns.keys().any(|new| same_name(new, name)),
            _ => false,
        };

        let column = filtering.before.header().find(name)?;
        if let Some(column) = column.filter(|_| !self.plan.steps[later.clone()].iter().any(defines_ids)) {
            let ids = filtering.before.fields[column].as_ids();
            let cells = ids.cells();
            return Ok(filtering.removed.iter().map(|&row| cells.text(row as usize).into_owned()).collect());
        }

        // A later step makes the ids, so the removed rows go through the later steps too. They may have
        // been removed for being malformed, and a step that fails on them is passed over.
        let mut frame = filtering.before.take(&filtering.removed)?;
        for index in later {
            let mut widened = frame.clone();
            if self.plan.widen(&mut widened, index, &mut Remarks::default()).is_ok() {
                frame = widened;
            }
        }
        let Some(column) = frame.header().find(name)? else { return Ok(Vec::new()) };
        let ids = frame.fields[column].as_ids();
        let cells = ids.cells();
        Ok((0..frame.rows()).map(|row| cells.text(row).into_owned()).collect())
    }
}

fn describe(step: &Step) -> String {
    match step {
        Step::Filter(condition) => format!("filter `{}`", condition.source.replace('`', "")),
        Step::Derive(columns) => format!("derive {}", listed(columns.keys())),
        Step::Join(join) => format!("join {} by {}", reported_name(&join.path), listed(join.by.here())),
        Step::Rename(names) => format!("rename {} to {}", listed(names.values()), listed(names.keys())),
        Step::Stack(stack) => format!("stack {}", reported_name(&stack.path)),
        Step::Aggregate(aggregate) => format!("aggregate by {}", listed(&aggregate.by)),
    }
}
