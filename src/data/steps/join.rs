//! The step `join`: more columns for the same rows.

use std::collections::HashMap;

use polars::prelude::IdxSize;

use super::groups;
use super::settings::Keys;
use crate::data::file::quoted;
use crate::data::frame::{Cells, Field, Frame, Kind};
use crate::data::names::{canonical, has_name};
use crate::error::{Error, Result};
use crate::expression::Groups;
use crate::text::count;

/// Adds the columns of `right`, and says what matched. Of the names in `wanted`, none may be in doubt.
pub fn join(left: &mut Frame, right: &Frame, by: &Keys, wanted: &[String]) -> Result<String> {
    let sides = Sides {
        left_keys: groups::key_columns(left, by.here())?,
        right_keys: groups::key_columns(right, by.there())?,
        left,
        right,
    };
    let partners = sides.partners()?;
    sides.require_matches(&partners)?;
    let mut remarks = sides.tally(&partners);
    let Sides { left_keys, right_keys, .. } = sides;

    // A row without a partner takes a blank one from below the last.
    let taken = Vec::from_iter(partners.iter().map(|partner| partner.unwrap_or(right.rows() as IdxSize)));
    let offset = left.file.attach(right.file.clone());
    let own_columns = left.names.len();

    for column in right.header().named_columns().filter(|column| !right_keys.contains(column)) {
        let mut field = right.fields[column].clone();
        field.lines = None;
        field.append(&field.blank(1)).map_err(|cause| right.failure(&cause))?;
        let mut field = field.take(&taken).map_err(|cause| right.failure(&cause))?;

        let line = |(partner, &own_line): (&Option<IdxSize>, &usize)| {
            partner.map_or(own_line, |row| offset + right.line(column, row as usize))
        };
        field.lines = Some(partners.iter().zip(&left.lines).map(line).collect());
        for (line, _) in &mut field.missing_cells {
            *line += offset;
        }

        let mut name = right.names[column].clone();
        if let Some(twin) = left.names[..own_columns].iter().position(|own| *own == name) {
            if agree(&left.fields[twin], &field, &partners) {
                continue;
            }
            if has_name(wanted, &name) {
                return Err(clash(left, right, &name));
            }
            name = format!("{name}_{}", right.file.stem());
            remarks += &format!(" Its column {} is called {}.", quoted(&right.names[column]), quoted(&name));
        }
        left.push(name, field);
    }

    for key in left_keys {
        left.fields[key].is_used = true;
    }
    Ok(remarks)
}

fn agree(left: &Field, joined: &Field, partners: &[Option<IdxSize>]) -> bool {
    let left_cells = left.cells();
    let joined_cells = joined.cells();
    let mut matched = (0..partners.len()).filter(|&row| partners[row].is_some());
    matched.all(|row| left.level(left_cells, row) == joined.level(joined_cells, row))
}

fn clash(left: &Frame, right: &Frame, name: &str) -> Error {
    let cause = format!(
        "{} and {} both have a column `{name}`, with different values",
        left.file.name, right.file.name
    );
    Error::input(cause).hint(format!(
        "list it under `by` if it is a key; else `rename` one of them, before this step or under the join's own \
         `steps`, as in `rename: {{other_{name}: {name}}}`"
    ))
}

struct Sides<'a> {
    left: &'a Frame,
    right: &'a Frame,
    left_keys: Vec<usize>,
    right_keys: Vec<usize>,
}

impl Sides<'_> {
    /// The groups of the right side's rows and then of the left's.
    fn groups(&self) -> Option<Groups> {
        let of_key = |(&here, &there): (&usize, &usize)| {
            let fields = [&self.right.fields[there], &self.left.fields[here]];
            if !are_compared_by_label(fields) {
                return groups::by_key(&fields);
            }
            let [right, left] = fields.map(|field| Field::text(field.levels(), Kind::Categories));
            groups::by_key(&[&right, &left])
        };
        groups::crossed(self.left_keys.iter().zip(&self.right_keys).map(of_key))
    }

    /// For each row on the left, the row on the right that has its key. An empty key matches nothing.
    fn partners(&self) -> Result<Vec<Option<IdxSize>>> {
        let right = self.right;
        let groups = self.groups().ok_or_else(|| Error::setting("by", "needs a column"))?;
        let (right_groups, left_groups) = groups.codes.split_at(right.rows());
        let keys = key_cells(right, &self.right_keys);

        let mut row_of_group: Vec<Option<IdxSize>> = vec![None; groups.count];
        for (row, &group) in right_groups.iter().enumerate() {
            if keys.iter().any(|key| key.is_empty(row)) {
                continue;
            }
            if let Some(first) = row_of_group[group].replace(row as IdxSize) {
                let cause = format!(
                    "the key {} is also on {}, so the join would multiply the rows of {}",
                    groups::describe(right, &self.right_keys, row),
                    right.file.line_name(right.lines[first as usize]),
                    self.left.file.name
                );
                let hint = "add to `by` the columns that tell these rows apart, or make one row of them with \
                            `filter` or `aggregate` under the join's own `steps`";
                return Err(right.file.error_at(right.lines[row], cause).hint(hint));
            }
        }
        Ok(left_groups.iter().map(|&group| row_of_group[group]).collect())
    }

    /// Refuses a join that matches nothing, or that misses rows only for how a key is spelled.
    fn require_matches(&self, partners: &[Option<IdxSize>]) -> Result<()> {
        let Self { left, right, .. } = self;
        if !partners.contains(&None) {
            return Ok(());
        }

        let right_cells = key_cells(right, &self.right_keys);
        let unused = unused_rows(right, partners).into_iter();
        let spare: HashMap<Vec<String>, usize> =
            unused.map(|row| (loose_key(&right_cells, row), row)).collect();

        let left_cells = key_cells(left, &self.left_keys);
        for row in (0..left.rows()).filter(|&row| partners[row].is_none() && !spare.is_empty()) {
            let key = loose_key(&left_cells, row);
            if let Some(&meant) = spare.get(&key).filter(|_| !key.iter().any(String::is_empty)) {
                return Err(self.near_miss(row, meant, &key));
            }
        }

        if partners.iter().any(Option::is_some) {
            return Ok(());
        }
        Err(Error::input(format!("no row of {} has a key that {} has", left.file.name, right.file.name))
            .hint(format!(
                "check `by`: the first row of the one has {}, and of the other {}",
                groups::describe(left, &self.left_keys, 0),
                groups::describe(right, &self.right_keys, 0)
            )))
    }

    fn near_miss(&self, row: usize, meant: usize, key: &[String]) -> Error {
        let Self { left, right, .. } = self;
        let cause = format!(
            "the key {} is not in {}, which has {}",
            groups::describe(left, &self.left_keys, row),
            right.file.name,
            groups::describe(right, &self.right_keys, meant)
        );
        let hint = if key.iter().any(|part| part.parse::<f64>().is_ok()) {
            "keys are text, and must be spelled alike. To compare a key as a number, `derive` it with `as.numeric`, \
             before this step and under the join's own `steps`"
        } else {
            "keys are text, and must be spelled alike, in letter case too"
        };
        left.file.error_at(left.lines[row], cause).hint(hint)
    }

    fn tally(&self, partners: &[Option<IdxSize>]) -> String {
        let mut remarks = String::new();
        if let Some(first) = partners.iter().position(Option::is_none) {
            let lone = count(partners.iter().filter(|partner| partner.is_none()).count(), "row");
            let key = groups::describe(self.left, &self.left_keys, first);
            remarks += &format!(" {lone} found no match, the first with the key {key}.");
        }

        let unused = unused_rows(self.right, partners).len();
        if unused > 0 {
            remarks += &format!(" {} of {} went unused.", count(unused, "row"), self.right.file.name);
        }
        remarks
    }
}

fn unused_rows(right: &Frame, partners: &[Option<IdxSize>]) -> Vec<usize> {
    let mut is_used = vec![false; right.rows()];
    for &row in partners.iter().flatten() {
        is_used[row as usize] = true;
    }
    (0..right.rows()).filter(|&row| !is_used[row]).collect()
}

/// Labels are compared if the two files code them differently, or if one has only the labels.
fn are_compared_by_label(fields: [&Field; 2]) -> bool {
    let encodes_numbers = |field: &&Field| field.is_encoded() && field.as_ids().clean_numbers().is_some();
    if fields.iter().any(encodes_numbers) {
        return true;
    }

    match fields.map(|field| &field.kind) {
        [Kind::Labelled(one), Kind::Labelled(other)] => {
            let code_of: HashMap<&String, &i32> = other.iter().map(|(code, label)| (label, code)).collect();
            code_of.len() == other.len()
                && one.iter().any(|(code, label)| code_of.get(label).is_some_and(|&c| c != code))
        }
        [Kind::Labelled(_), _] => fields[1].clean_numbers().is_none(),
        [_, Kind::Labelled(_)] => fields[0].clean_numbers().is_none(),
        _ => false,
    }
}

fn key_cells<'a>(frame: &'a Frame, keys: &[usize]) -> Vec<Cells<'a>> {
    keys.iter().map(|&key| frame.fields[key].cells()).collect()
}

/// Without what a spreadsheet or a typist may have changed: leading zeros, `.0`, letter case.
fn loose_key(keys: &[Cells<'_>], row: usize) -> Vec<String> {
    let loosely = |key: &str| match key.parse::<f64>() {
        Ok(number) if number.abs() < 1e15 => number.to_string(),
        _ => canonical(key).to_lowercase(),
    };
    keys.iter().map(|cells| loosely(&cells.text(row))).collect()
}
