//! The warnings on a column that a model reads.

use std::collections::BTreeSet;

use super::levels;
use super::missing_codes::{self, Code};
use crate::data::file::quoted;
use crate::data::frame::{Cells, Field, Kind};
use crate::data::names::{as_list_item, as_one_word, has_name};
use crate::data::notation::{Cell, is_number, is_usually_missing};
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
        format!("If it is meant as it stands, give the {} `accept: [{}]`.", self.section, as_list_item(name))
    }

    /// How to have one more cell mean "missing", and the others stay as they are.
    fn add_to_na(self, field: &Field, cell: &str) -> String {
        let usual = ["NA".to_owned()];
        let listed = self.na.or(field.notation.na.as_deref()).unwrap_or(&usual);
        let items = Vec::from_iter(listed.iter().map(String::as_str).chain([cell]).map(as_list_item));
        format!("give the {} `na: [{}]`", self.section, items.join(", "))
    }

    /// `na` reaches every column of its file, where 99 may be an age, and no column of a joined file.
    fn code(self, name: &str, field: &Field, code: &Code, is_one_column: bool) -> String {
        let value = code.value;
        let label = field.label(value);
        let suits_na = field.lines.is_none() && (label.is_some() || code.is_never_a_value());

        let remedy = if suits_na || !is_one_column {
            self.add_to_na(field, label.unwrap_or(&value.to_string()))
        } else {
            derive_step(name, |x| format!("\"ifelse({x} == {value}, NA, {x})\""))
        };
        format!("{}. If that means missing, {remedy}.", code.finding)
    }
}

/// How to replace a column by an expression of it.
fn derive_step(name: &str, expression: impl Fn(&str) -> String) -> String {
    match as_one_word(name) {
        Some(word) => format!("add the step `derive: {{{word}: {}}}`", expression(&word)),
        None => format!(
            "`rename` it to one word such as x, and add the step `derive: {{x: {}}}`",
            expression("x")
        ),
    }
}

/// `column` is what the models get of `field`.
pub fn check_column(name: &str, field: &Field, column: &Column, setting: Setting<'_>, remarks: &mut Remarks) {
    match column {
        Column::Numbers(values) => check_numbers(name, &[(field, values)], setting, remarks),
        Column::Text(_) if setting.accepts(name) => {}
        Column::Text(labels) => {
            let doubt = doubt_levels(name, field, labels, setting);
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
        let code = labelled.or_else(|| missing_codes::standing_out(name, values))?;
        Some(setting.code(name, field, &code, columns.len() == 1))
    });
    let doubts = [code, mixed_percentages(name, columns), long_ids(name, columns)];
    for doubt in doubts.into_iter().flatten() {
        remarks.warn(format!("{doubt} {}", setting.or_accept(name)));
    }
}

fn doubt_levels(name: &str, field: &Field, labels: &[String], setting: Setting<'_>) -> Option<String> {
    let distinct: foldhash::HashSet<&str> = labels.iter().map(String::as_str).collect();
    let distinct = BTreeSet::from_iter(distinct.into_iter().filter(|level| !level.is_empty()));
    let example = quoted(distinct.first()?);
    let factor = format!("so a formula makes a factor of its {}", count(distinct.len(), "level"));
    let derive = |function: &str| derive_step(name, |x| format!("{function}({x})"));
    let numbers = distinct.iter().filter(|level| is_number(level)).count();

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
    } else if field.kind == Kind::Text && 2 * numbers > distinct.len() {
        let remedy = derive("as.numeric");
        Some(format!(
            "{} holds numbers stored as text, such as {example}, {factor}. For the numbers, {remedy}.",
            quoted(name)
        ))
    } else {
        let level = unlisted_missing(field, &distinct, setting)?;
        Some(format!(
            "{} has the level {}, which `na` does not list. If that means missing, {}.",
            quoted(name),
            quoted(level),
            setting.add_to_na(field, level)
        ))
    }
}

/// `na` replaces the usual spellings, so listing a code can make a level of `N/A`.
fn unlisted_missing<'a>(field: &Field, levels: &BTreeSet<&'a str>, setting: Setting<'_>) -> Option<&'a str> {
    let lists_others = setting.na.is_some_and(|na| !na.is_empty());
    if !lists_others || field.kind != Kind::Written || levels.iter().all(|level| levels::is_like_na(level)) {
        return None;
    }
    levels.iter().copied().find(|level| is_usually_missing(level))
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
    let remedy = match columns {
        [_] => derive_step(name, |x| format!("parse_number({x}) / 100")),
        _ => "write them all with the sign, or all without".to_owned(),
    };
    Some(format!(
        "{} has cells such as {}, which were divided by 100, and such as {}, which were not. If all are percentages, \
         {remedy}.",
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
            "{} has whole numbers too long to be told apart as numbers. If they are ids, {}.",
            quoted(name),
            derive_step(name, |x| format!("factor({x})"))
        )
    })
}
