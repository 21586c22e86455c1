//! From a frame with a row for each node to the table that models read.

use std::borrow::Cow;
use std::collections::HashSet;

use crate::data::checks::{Needed, Setting, check_column, incomplete_rows};
use crate::data::frame::{Cells, Field, Frame, Kind};
use crate::data::ids::Ids;
use crate::data::names::canonical;
use crate::data::needs::Needs;
use crate::data::remarks::Remarks;
use crate::data::spelling::Policy;
use crate::data::table::{Column, Table};
use crate::error::Result;
use crate::expression::{Levels, Order};

const IF_CATEGORIES: &str = "; list the column under `text` if it holds categories";
/// A column that no model needs keeps its levels only if its first rows, up to this many, repeat some.
const SAMPLED_ROWS: usize = 1_000;

pub struct NodeColumns<'a> {
    pub frame: &'a Frame,
    pub positions: Vec<usize>,
    /// Those to keep as text.
    pub as_text: Vec<usize>,
    pub needs: &'a Needs,
    pub setting: Setting<'a>,
}

impl NodeColumns<'_> {
    /// The named columns other than `keys`. A repeated name is refused if a model needs it.
    pub fn other_than(frame: &Frame, keys: &[usize], needs: &Needs) -> Result<Vec<usize>> {
        let mut seen = HashSet::new();
        let mut columns = Vec::new();
        for column in frame.header().named_columns().filter(|column| !keys.contains(column)) {
            let name = &frame.names[column];
            if seen.insert(name) {
                columns.push(column);
            } else if needs.includes(name) {
                frame.header().find(name)?;
            }
        }
        Ok(columns)
    }

    pub fn table(&self, remarks: &mut Remarks) -> Result<Table> {
        let frame = self.frame;
        let mut table = Table::blank(frame.rows());
        for &position in &self.positions {
            let name = &frame.names[position];
            let field = &frame.fields[position];
            let is_needed = self.needs.includes(name);

            let column = if self.as_text.contains(&position) {
                Column::Text(field.levels())
            } else {
                frame.values(position, is_needed.then_some(IF_CATEGORIES))?
            };
            if is_needed && !self.as_text.contains(&position) {
                check_column(name, field, &column, self.setting, remarks);
            }
            if is_needed && matches!(column, Column::Text(_)) {
                remarks.notes.extend(self.how_levels_were_read(position));
            }

            let levels = levels_of(field, &column, is_needed);
            table.set(name, column);
            table.set_levels(name, levels);
        }
        Ok(table)
    }

    fn how_levels_were_read(&self, position: usize) -> Option<String> {
        let name = self.frame.header().describe(position);
        match self.frame.fields[position].cells() {
            Cells::Numbers(_) if self.as_text.contains(&position) => None,
            Cells::Numbers(_) => Some(format!("{name} is a factor, with its value labels as levels.")),
            Cells::Text(texts) => {
                let is_changed = |cell: &str| matches!(canonical(cell), Cow::Owned(plain) if plain != cell);
                let note =
                    || format!("The levels of {name} were put in one Unicode form, with plain spaces.");
                texts.values_iter().any(is_changed).then(note)
            }
        }
    }

    /// The rows of `table` that lack a value that a model needs.
    pub fn incomplete(
        &self,
        table: &Table,
        ids: &Ids,
        missing: Policy,
        remarks: &mut Remarks,
    ) -> Result<Vec<bool>> {
        let columns =
            self.positions.iter().zip(table.columns()).filter(|(_, (name, _))| self.needs.includes(name));
        let needed = columns.map(|(&position, (name, values))| Needed {
            position,
            values,
            is_optional: !self.needs.requires(name),
        });
        incomplete_rows(self.frame, ids, &Vec::from_iter(needed), missing, self.setting, remarks)
    }
}

fn levels_of(field: &Field, column: &Column, is_needed: bool) -> Option<Levels> {
    let Column::Text(texts) = column else { return None };
    let is_names = || HashSet::<&String>::from_iter(texts.iter().take(SAMPLED_ROWS)).len() == SAMPLED_ROWS;

    let order = match &field.kind {
        Kind::Labelled(labels) if field.is_labelled_factor() => {
            return Some(Levels::labelled(
                labels.iter().map(|(&code, label)| (canonical(label).into_owned(), code)),
            ));
        }
        _ if !is_needed && is_names() => return None,
        Kind::Labelled(_) | Kind::Categories => Order::Unknown,
        _ => Order::Alphabet,
    };
    Some(Levels::of(texts.iter().map(String::as_str), order))
}
