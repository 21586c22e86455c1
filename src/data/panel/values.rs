//! A panel whose nodes are still those of its file, and putting them in the dataset's order.

use indexmap::IndexMap;

use super::gaps::Gaps;
use super::timeline::Timeline;
use crate::data::dataset::{Dataset, Panel};
use crate::data::file::quoted;
use crate::data::join::LEFT_OUT;
use crate::data::nodes::Nodes;
use crate::data::remarks::Remarks;
use crate::text::count;

pub struct Values {
    /// Its table has the columns that the study names and that do not change over time.
    pub nodes: Nodes,
    /// Its ids only count its nodes, as a matrix's do.
    pub is_numbered: bool,
    pub period_column: Option<String>,
    pub(super) timeline: Timeline,
    /// Each variable's values, by period and then by id.
    pub(super) values: IndexMap<String, Vec<f64>>,
    /// The variables that a model needs.
    pub(super) needed: Vec<String>,
}

impl Values {
    pub fn is_needed(&self) -> bool {
        !self.needed.is_empty() || self.nodes.table.columns().len() > 0
    }

    /// Whether this node has its attributes, and each needed variable in some period.
    pub fn observes(&self, node: usize) -> bool {
        let series = |name: &String| self.values[name][node..].iter().step_by(self.nodes.listing.ids.count());
        !self.nodes.incomplete[node]
            && self.needed.iter().all(|name| series(name).any(|value| value.is_finite()))
    }

    /// Gives `data` the attributes. `nodes` has the position there of each of the file's ids.
    pub fn add_attributes(&self, nodes: &[u32], data: &mut Dataset) {
        let mut rows = vec![0; data.nodes()];
        for (row, &node) in nodes.iter().enumerate().filter(|&(_, &node)| node != LEFT_OUT) {
            rows[node as usize] = row;
        }

        for (name, column) in self.nodes.table.columns() {
            data.table.set(name, column.take(&rows));
            data.table.set_levels(name, self.nodes.table.levels(name).cloned());
            // A `.` stands for the columns of the study's own table.
            data.table.hide(name);
        }
    }

    pub fn into_panel(mut self, nodes: &[u32], data: &Dataset, remarks: &mut Remarks) -> Panel {
        let periods = &self.timeline.labels;
        for values in self.values.values_mut() {
            let mut ordered = vec![f64::NAN; periods.len() * data.nodes()];
            for (from, to) in values.chunks(nodes.len()).zip(ordered.chunks_mut(data.nodes())) {
                for (&value, &node) in from.iter().zip(nodes) {
                    if value.is_finite() && node != LEFT_OUT {
                        to[node as usize] = value;
                    }
                }
            }
            *values = ordered;
        }

        remarks.note(format!(
            "The panel has {} from {}, {} to {}.",
            count(periods.len(), "period"),
            self.nodes.listing.file.name,
            periods[0],
            periods[periods.len() - 1]
        ));
        for name in &self.needed {
            let gaps = Gaps { name, values: &self.values[name], timeline: &self.timeline };
            if let Some(gaps) = gaps.describe(|node| quoted(&data.id(node))) {
                remarks.note(format!("{gaps}. The transitions that they touch are left out."));
            }
        }
        Panel { periods: self.timeline.labels, values: self.values }
    }
}
