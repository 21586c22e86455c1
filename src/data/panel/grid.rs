//! What each layout of a panel yields.

use indexmap::IndexMap;

use super::settings::PanelSource;
use super::timeline::Timeline;
use crate::data::frame::Frame;
use crate::data::ids::Ids;
use crate::data::nodes::Wanted;

const DEFAULT_NAME: &str = "value";

/// A panel's file, and what the study says and wants of it.
#[derive(Clone, Copy)]
pub struct Input<'a> {
    pub frame: &'a Frame,
    pub source: &'a PanelSource,
    pub wanted: Wanted<'a>,
    /// The columns of the table, which the panel need not supply.
    pub in_table: &'a [String],
    /// The positions of `ignore`.
    pub ignored: &'a [usize],
}

impl Input<'_> {
    /// The named columns other than `keys` and those ignored.
    pub fn columns(self, keys: &[usize]) -> Vec<usize> {
        let is_free = |column: &usize| !keys.contains(column) && !self.ignored.contains(column);
        self.frame.header().named_columns().filter(is_free).collect()
    }

    /// Whether the study names this column, and no table has it.
    pub fn is_sought(self, column: usize) -> bool {
        let name = &self.frame.names[column];
        let is_named = self.wanted.needs.columns.contains(name) || self.wanted.by_network.contains(name);
        is_named && !self.in_table.contains(name)
    }

    /// Of a wide panel's one variable.
    pub fn value_name(self, prefix: &str) -> String {
        let usual = if self.wanted.needs.columns.contains(prefix) { prefix } else { DEFAULT_NAME };
        self.source.value.as_deref().unwrap_or(usual).to_owned()
    }
}

pub struct Grid {
    pub ids: Ids,
    pub orientation: Orientation,
    pub timeline: Timeline,
    /// The periods in the order that the file gives them. Empty if it gives none.
    pub file_order: Vec<usize>,
    /// Each variable's values, by period and then by id.
    pub values: IndexMap<String, Vec<f64>>,
    /// The columns that describe the nodes, with a row for each id.
    pub attributes: Frame,
    /// The positions of the columns that were used.
    pub used: Vec<usize>,
}

/// Where the nodes are in the file.
#[derive(Clone, Copy)]
pub enum Orientation {
    /// With the column of ids, if there is one.
    Rows(Option<usize>),
    Columns,
}
