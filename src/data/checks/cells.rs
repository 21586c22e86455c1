//! The warnings on a column that a model reads.

use std::collections::BTreeSet;

use super::levels;
use super::missing_codes::{self, Code};
use crate::data::file::quoted;
use crate::data::frame::{Cells, Field, Kind};
use crate::data::names::has_name;
use crate::data::notation::{Cell, is_number};
use crate::data::remarks::Remarks;
use crate::data::table::Column;
use crate::text::count;

/// The part of a study that a warning sends its reader to.
#[derive(Clone, Copy)]
pub struct Setting<'a> {
    /// `table` or `panel`.
    pub section: &'a str,
    pub na: Option<&'a [String]>,
    /// The columns and ids that are meant as they stand.
    pub accept: &'a [String],
}

impl Setting<'_> {
    pub fn accepts(self, name: &str) -> bool {
        has_name(self.accept, name)
    }

    /// The end of a warning about `name`.
    pub fn or_accept(self, name: &str) -> String {
        let is_plain = name.chars().all(|c| c.is_alphanumeric() || "_.- ".contains(c));
        let name = if is_plain { name.to_owned() } else { format!("{name:?}") };
        format!("If it is meant as it stands, give the {} `accept: [{name}]`.", self.section)
    }

    fn code(self, code: &Code) -> String {
        let listed = self.na.map_or("NA".to_owned(), |na| na.join(", "));
        let separator = if listed.is_empty() { "" } else { ", " };
        let na = format!("na: [{listed}{separator}{}]", code.value);
        format!("{}. If that means missing, give the {} `{na}`.", code.finding, self.section)
    }
}

/// `column` is what the models get of `field`.
pub fn check_column(name: &str, field: &Field, column: &Column, setting: Setting<'_>, remarks: &mut Remarks) {
    match column {
        Column::Numbers(values) => check_numbers(name, &[(field, values)], setting, remarks),
        Column::Text(_) if setting.accepts(name) => {}
        Column::Text(labels) => {
            let doubt = doubt_levels(name, field, labels);
            remarks.warnings.extend(doubt.map(|doubt| format!("{doubt} {}", setting.or_accept(name))));
        }
    }
}

/// For a variable that has one column or several, each with its values.
pub fn check_numbers(name: &str, columns: &[(&Field, &[f64])], setting: Setting<'_>, remarks: &mut Remarks) {
    if setting.accepts(name) {
        return;
    }

    let code = columns.iter().find_map(|&(field, values)| {
        let is_labelled = matches!(field.kind, Kind::Labelled(_));
        let labelled = is_labelled.then(|| missing_codes::labelled(name, field, values)).flatten();
        labelled.or_else(|| missing_codes::standing_out(name, values))
    });
    let doubts =
        [code.map(|code| setting.code(&code)), mixed_percentages(name, columns), long_ids(name, columns)];
    for doubt in doubts.into_iter().flatten() {
        remarks.warn(format!("{doubt} {}", setting.or_accept(name)));
    }
}

fn doubt_levels(name: &str, field: &Field, labels: &[String]) -> Option<String> {
    let distinct: foldhash::HashSet<&str> = labels.iter().map(String::as_str).collect();
    let distinct = BTreeSet::from_iter(distinct.into_iter().filter(|level| !level.is_empty()));
    let example = quoted(distinct.first()?);
    let factor = format!("so a formula makes a factor of its {}", count(distinct.len(), "level"));
    let derive = |function| format!("add the step `derive: {{{name}: {function}({name})}}`");

    if let Some(twins) = levels::twins(&distinct) {
        let finding =
            format!("has the levels {twins}, which differ only in case or spacing and are kept apart");
        Some(format!("{} {finding}. If they are one, spell them alike.", quoted(name)))
    } else if matches!(field.kind, Kind::Text | Kind::Written) && levels::are_amounts(&distinct) {
        let remedy = derive("parse_number");
        Some(format!(
            "{} holds numbers with a unit, such as {example}, {factor}. For the numbers, {remedy}.",
            quoted(name)
        ))
    } else if field.kind == Kind::Text && distinct.iter().all(|level| is_number(level)) {
        let remedy = derive("as.numeric");
        Some(format!(
            "{} holds numbers stored as text, such as {example}, {factor}. For the numbers, {remedy}.",
            quoted(name)
        ))
    } else {
        None
    }
}

/// `45%` is 0.45, and beside it `45` probably means the same.
fn mixed_percentages(name: &str, columns: &[(&Field, &[f64])]) -> Option<String> {
    let texts =
        |field: &Field| if let Cells::Text(texts) = field.cells() { Some(texts.clone()) } else { None };
    let written = Vec::from_iter(columns.iter().filter_map(|(field, _)| texts(field)));
    let with_sign = written.iter().flat_map(|texts| texts.values_iter()).find(|cell| cell.ends_with('%'))?;

    let without = columns.iter().find_map(|(field, _)| {
        let cells = field.cells();
        let is_bare = |cell: &str| {
            !cell.ends_with('%') && matches!(field.notation.read(cell), Cell::Number(n) if n != 0.0)
        };
        (0..field.rows()).map(|row| cells.text(row)).find(|cell| is_bare(cell))
    })?;
    Some(format!(
        "{} has cells such as {}, which were divided by 100, and such as {}, which were not. If all are percentages, \
         add the step `derive: {{{name}: parse_number({name}) / 100}}`.",
        quoted(name),
        quoted(with_sign),
        quoted(&without)
    ))
}

/// As numbers they lose their last digits, and so groups could merge.
fn long_ids(name: &str, columns: &[(&Field, &[f64])]) -> Option<String> {
    let merges = |&(field, values): &(&Field, &[f64])| {
        let as_numbers = || BTreeSet::from_iter(values.iter().map(|&value| format!("{value:.14e}"))).len();
        field.has_long_integers() && as_numbers() < BTreeSet::from_iter(field.levels()).len()
    };
    columns.iter().any(merges).then(|| {
        format!(
            "{} has whole numbers too long to be told apart as numbers. If they are ids, add the step \
             `derive: {{{name}: factor({name})}}`.",
            quoted(name)
        )
    })
}
