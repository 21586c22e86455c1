//! One cell of the grid: how its data are made, and the models fitted to them.

use schemars::JsonSchema;
use serde::Deserialize;
use serde_json::Value;

use super::file::Section;
use super::grid::Levels;
use super::substitute::Substitution;
use super::{Filter, Labels};
use crate::error::{Error, Result, require};
use crate::models::{FAMILIES, Family, Kind, Model, Process};
use crate::network::generate::Generator;
use crate::yaml::Node;

const DEFAULT_REPLICATES: usize = 100;
pub const MAX_REPLICATES: usize = 1_000_000_000;

pub struct Cell {
    /// A label for every factor of the grid, empty where this cell has none.
    pub levels: Labels,
    /// 1 for real data.
    pub replicates: usize,
    pub simulation: Option<Simulation>,
    pub models: Vec<NamedModel>,
}

pub struct Simulation {
    pub network: Option<Generator>,
    pub process: Box<dyn Process>,
    pub family: &'static str,
    /// As written, with the cell's values in place.
    pub node: Node,
    /// What seeds and the store know this simulation by.
    pub identity: String,
}

pub struct NamedModel {
    pub name: String,
    pub model: Box<dyn Model>,
    pub kind: &'static str,
    pub family: &'static str,
    /// Without `kind`, `name` and `where`, and with the cell's values in place.
    pub settings: Node,
}

/// How to draw a dataset.
#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct SimulateSection {
    /// Drawn anew for each replicate. Leave it out to use the network under `data`, or none.
    network: Option<Generator>,
    /// What happens on the network.
    #[serde(rename = "process")]
    _process: Section,
}

/// The keys that every model has beside `kind` and its own settings.
#[derive(Deserialize, JsonSchema)]
pub struct ModelHeading {
    /// What reports call this model. Default: its kind.
    name: Option<String>,
    /// Fits this model only in the cells with these levels.
    #[serde(default, rename = "where")]
    only: Filter,
}

impl Cell {
    /// The grid's labels and the model's name: what identifies a result.
    pub fn keys(&self, model: &NamedModel) -> Labels {
        let mut keys = self.levels.clone();
        keys.insert("model".to_owned(), model.name.clone());
        keys
    }

    /// `n = 500, size = 10`.
    pub fn description(&self) -> String {
        super::view::describe(&self.levels)
    }
}

impl Simulation {
    pub fn read(node: Node) -> Result<Self> {
        let SimulateSection { network, .. } = node.read()?;
        if let Some((generator, written)) = network.as_ref().zip(node.get("network")) {
            generator.check().map_err(|error| written.blame(error))?;
        }
        let written = node.get("process").unwrap_or(&node);
        let (family, kind) = find_kind(written, |family| family.processes)?;
        let settings = written.split(&["kind"])?.1;
        let process = (kind.read)(&settings)?;
        let network_identity = node.get("network").map(Node::canonical);
        let mut identity = serde_json::json!([network_identity, kind.name, settings.canonical()]);
        unwrap_single_values(&mut identity);
        Ok(Self { network, process, family, node, identity: identity.to_string() })
    }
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

pub fn read_all(root: &Node, grid: &[Levels], factors: &[String]) -> Result<Vec<Cell>> {
    let label = |levels: &Levels, factor: &String| levels.get(factor).map(|level| level.label.clone());
    let labels = |levels| factors.iter().map(|f| (f.clone(), label(levels, f).unwrap_or_default())).collect();
    let all_labels: Vec<Labels> = grid.iter().map(labels).collect();
    let mut models = Vec::new();
    for written in root.get("models").map_or(&[][..], Node::items) {
        let (condition, _) = written.split(&["where"])?;
        let ModelHeading { only, .. } = condition.read()?;
        only.check(&all_labels).map_err(|error| condition.blame(error.about("where")))?;
        models.push((written, only));
    }
    let mut substitution = Substitution::default();
    let mut cells = Vec::new();
    for (levels, labels) in grid.iter().zip(all_labels) {
        let mut fill = |node: &Node| substitution.apply(node, levels);
        let simulation = root.get("simulate").map(|node| Simulation::read(fill(node)?)).transpose()?;
        let replicates = match (root.get("replicates"), &simulation) {
            (Some(node), Some(_)) => read_replicates(&fill(node)?)?,
            (Some(node), None) => return Err(node.error("`replicates` needs a `simulate` section")),
            (None, Some(_)) => DEFAULT_REPLICATES,
            (None, None) => 1,
        };
        let mut cell = Cell { levels: labels, replicates, simulation, models: Vec::new() };
        for (written, _) in models.iter().filter(|(_, only)| only.admits(&cell.levels)) {
            let model = read_model(&fill(written)?)?;
            if cell.models.iter().any(|other| other.name == model.name) {
                return Err(written
                    .error(format!("two models are called `{}`", model.name))
                    .hint("give each a `name`"));
            }
            cell.models.push(model);
        }
        cells.push(cell);
    }
    if cells.iter().all(|cell| cell.models.is_empty()) {
        return Err(root.blame(Error::setting("models", "lists no model to fit")));
    }
    Ok(cells)
}

fn read_replicates(node: &Node) -> Result<usize> {
    let count = node.read()?;
    require((1..=MAX_REPLICATES).contains(&count), "replicates", "must lie between 1 and a billion")
        .map_err(|error| node.blame(error))?;
    Ok(count)
}

fn read_model(node: &Node) -> Result<NamedModel> {
    const HEADING: [&str; 3] = ["kind", "name", "where"];
    let (family, kind) = find_kind(node, |family| family.models)?;
    let (heading, settings) = node.split(&HEADING)?;
    let name = heading.read::<ModelHeading>()?.name.unwrap_or_else(|| kind.name.to_owned());
    let model = (kind.read)(&settings).map_err(|error| error.also_suggest(&HEADING))?;
    Ok(NamedModel { name, model, kind: kind.name, family, settings })
}

fn find_kind<T: ?Sized>(
    node: &Node,
    kinds_of: fn(&'static Family) -> &'static [Kind<T>],
) -> Result<(&'static str, &'static Kind<T>)> {
    let kinds = || FAMILIES.iter().flat_map(|family| kinds_of(family).iter().map(|kind| (family.name, kind)));
    let names = || kinds().map(|(_, kind)| kind.name);
    node.entries()?;
    let written =
        node.get("kind").ok_or_else(|| node.error("the key `kind` is missing").suggest("", names()))?;
    let name: String = written.read()?;
    let unknown = || written.error(format!("unknown kind `{name}`")).suggest(&name, names());
    kinds().find(|(_, kind)| kind.name == name).ok_or_else(unknown)
}
