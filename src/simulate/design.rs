//! A checked `simulate` section, and what seeds and the store know it by.

use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex};

use blake3::Hash;
use indexmap::IndexMap;
use serde_json::{Value, json};

use super::order::Order;
use super::settings::SimulateSection;
use crate::data::{Dataset, Needs};
use crate::error::{Error, Result, require};
use crate::formula::Expression;
use crate::models::given::ProcessColumns;
use crate::models::{Process, find_kind};
use crate::numeric::random::digest;
use crate::yaml::Node;

pub struct Simulation {
    /// The family of its process, if it has one.
    pub family: Option<&'static str>,
    /// What the store knows this simulation by.
    pub identity: String,
    pub(super) section: SimulateSection,
    pub(super) process: Option<Box<dyn Process>>,
    pub(super) process_columns: ProcessColumns,
    pub(super) order: Order,
    /// As written, with the cell's values in place.
    pub(super) node: Node,
    /// What `fixed` lists, with the key that it was drawn from.
    pub(super) fixed_data: Mutex<Option<(Hash, Arc<Dataset>)>>,
    /// The network or the number of nodes.
    network_identity: Value,
    /// That and the process. Variables are left out, so that adding one changes no other draw.
    pub(super) seed_identity: String,
}

impl Simulation {
    pub fn read(node: Node) -> Result<Self> {
        let section: SimulateSection = node.read()?;
        section.check().map_err(|error| node.blame(error))?;

        let mut network_identity = match section.nodes {
            Some(nodes) => json!({"nodes": nodes}),
            None => json!(node.get("network").map(Node::canonical)),
        };
        unwrap_single_values(&mut network_identity);

        let mut seed_identity = vec![network_identity.clone()];
        let mut family = None;
        let mut process = None;
        if let Some(written) = node.get("process").filter(|_| section.process.is_some()) {
            let (name, kind) = find_kind(written, |family| family.processes)?;
            let (_, settings) = written.split(&["kind"])?;
            family = Some(name);
            process = Some((kind.read)(&settings)?);
            seed_identity.extend([json!(kind.name), settings.canonical()]);
        }
        seed_identity.iter_mut().for_each(unwrap_single_values);
        let seed_identity = Value::from(seed_identity).to_string();

        let process_columns = process.as_ref().map(|process| process.columns()).unwrap_or_default();
        let inputs = Vec::from_iter(process_needs(process.as_deref(), &process_columns).columns);
        check_beside_process(&section, &process_columns, &inputs).map_err(|error| node.blame(error))?;
        let order = Order::new(&section, &inputs).map_err(|error| node.blame(error))?;

        Ok(Self {
            family,
            identity: seed_identity.clone() + &language_identity(&section, &node),
            section,
            process,
            process_columns,
            order,
            node,
            fixed_data: Mutex::default(),
            network_identity,
            seed_identity,
        })
    }

    /// Depends on nothing else, so other cells, models, variables and replicates can come and go.
    pub fn replicate_key(&self, seed: u64, replicate: usize) -> Hash {
        digest(&[&seed.to_le_bytes(), self.seed_identity.as_bytes(), &(replicate as u64).to_le_bytes()])
    }

    /// The key of what `fixed` lists, which cells with the same network share.
    pub(super) fn fixed_key(&self, seed: u64) -> Hash {
        digest(&[&seed.to_le_bytes(), self.network_identity.to_string().as_bytes(), b"fixed"])
    }

    /// What it reads of real data.
    pub fn needs(&self) -> Needs {
        let of_process = process_needs(self.process.as_deref(), &self.process_columns);
        let mut needs = self.section.expressions().map(Expression::needs).fold(of_process, Needs::and);
        needs.columns.retain(|name| !self.section.defines(name));
        needs
    }

    /// The terms that `truth` names.
    pub fn terms_with_truth(&self) -> impl Iterator<Item = &String> {
        self.section.truth.keys()
    }

    /// Where errors about the process belong.
    pub fn written_process(&self) -> &Node {
        self.node.get("process").unwrap_or(&self.node)
    }

    /// For a process that runs the user's own program: the files whose bytes decide its draws.
    pub fn outside_program(&self, folder: &Path) -> Option<Vec<PathBuf>> {
        self.process.as_ref()?.outside_program(folder)
    }
}

fn process_needs(process: Option<&dyn Process>, columns: &ProcessColumns) -> Needs {
    let needs = process.map(|process| process.needs()).unwrap_or_default();
    needs.with_columns(&columns.covariates).with_columns(columns.noise.name())
}

fn check_beside_process(
    section: &SimulateSection,
    columns: &ProcessColumns,
    inputs: &[String],
) -> Result<()> {
    let is_overwritten = |name: &&String| section.defines(name) && !inputs.contains(name);
    if let Some(name) = columns.outcomes.iter().find(is_overwritten) {
        let key = if section.series.contains_key(name) { "series" } else { "variables" };
        return Err(Error::setting(name, "is written by the process too")
            .hint("choose another name")
            .about(key));
    }

    if columns.periods.is_some() {
        require(section.periods.is_none(), "periods", "comes from the process, which draws a panel")?;
        require(section.burn_in.is_none(), "burn_in", "comes from the process, which draws a panel")?;
    }
    Ok(())
}

/// All that the section says beyond its network and process. Empty if it says nothing more.
fn language_identity(section: &SimulateSection, node: &Node) -> String {
    // In the written order, which is the order of the columns.
    let spelled = |definitions: &IndexMap<String, Expression>| {
        Vec::from_iter(
            definitions.iter().map(|(name, expression)| json!([name, expression.expr().to_string()])),
        )
    };

    let parts = [
        ("variables", json!(spelled(&section.variables))),
        ("series", json!(spelled(&section.series))),
        ("truth", json!(spelled(&section.truth))),
        ("periods", json!(section.periods)),
        ("burn_in", json!(section.burn_in)),
        ("hidden", json!(section.hidden)),
        ("fixed", json!(section.fixed)),
        ("observe", json!(node.get("observe").map(Node::canonical))),
    ];
    let given: Vec<_> = parts.into_iter().filter(|(key, _)| node.get(key).is_some()).collect();
    if given.is_empty() { String::new() } else { Value::from_iter(given).to_string() }
}

/// One value can stand for a list of one, so both must draw the same data.
fn unwrap_single_values(value: &mut Value) {
    match value {
        Value::Array(items) if matches!(items[..], [Value::Number(_) | Value::String(_)]) => {
            *value = items.remove(0)
        }
        Value::Array(items) => items.iter_mut().for_each(unwrap_single_values),
        Value::Object(entries) => entries.values_mut().for_each(unwrap_single_values),
        _ => {}
    }
}
