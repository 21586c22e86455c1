//! One cell of the grid: how its data are made, and the models fitted to them.

use std::collections::HashMap;
use std::sync::Arc;

use schemars::JsonSchema;
use serde::Deserialize;

use super::levels::Levels;
use super::rename::Rename;
use super::substitute::Substitution;
use super::view::{Filter, Labels, describe};
use crate::data::Source;
use crate::error::{Error, Result, require};
use crate::models::{Model, find_kind};
use crate::simulate::Simulation;
use crate::yaml::{Content, Node};

const DEFAULT_REPLICATES: usize = 100;
pub const MAX_REPLICATES: usize = 1_000_000_000;

pub struct Cell {
    /// A label for every factor of the grid, empty where this cell has none.
    pub levels: Labels,
    /// 1 for real data.
    pub replicates: usize,
    pub data: Option<Arc<DataSection>>,
    pub simulation: Option<Simulation>,
    pub models: Vec<NamedModel>,
    values: Levels,
}

/// The `data` section with a cell's values in place. Cells in which it reads the same share one.
pub struct DataSection {
    /// Among the study's distinct sections.
    pub number: usize,
    pub source: Source,
    pub node: Node,
}

pub struct NamedModel {
    pub name: String,
    pub model: Box<dyn Model>,
    pub kind: &'static str,
    pub family: &'static str,
    pub rename: Rename,
    /// Without `kind`, `name` and `where`, and with the cell's values in place.
    pub settings: Node,
}

/// The keys that every model has beside `kind` and its own settings.
#[derive(Deserialize, JsonSchema)]
pub struct ModelHeading {
    /// What reports call this model. Default: its kind.
    name: Option<String>,
    /// Fits this model only in the cells with these levels.
    #[serde(default, rename = "where")]
    only: Filter,
    /// Other names for its terms, each as `new: old`. True values and measures go by the new name.
    #[serde(default)]
    rename: Rename,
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
        describe(&self.levels)
    }

    /// An expression with this cell's values in place of `$factor`, numbers being in parentheses.
    pub fn fill_in(&self, text: &str) -> Result<String> {
        Substitution::default().fill_in(text, &self.values)
    }
}

pub fn read_all(root: &Node, grid: &[Levels], factors: &[String]) -> Result<Vec<Cell>> {
    let all_labels: Vec<Labels> = grid.iter().map(|levels| labels(levels, factors)).collect();
    let mut reader = CellReader {
        root,
        models: written_models(root, &all_labels)?,
        substitution: Substitution::default(),
        sections: HashMap::new(),
    };

    let cells = grid.iter().zip(all_labels).map(|(levels, labels)| reader.read(levels, labels));
    let cells = cells.collect::<Result<Vec<Cell>>>()?;
    if cells.iter().all(|cell| cell.models.is_empty()) {
        return Err(root.blame(Error::setting("models", "lists no model to fit")));
    }
    Ok(cells)
}

fn labels(levels: &Levels, factors: &[String]) -> Labels {
    let label = |factor: &String| levels.get(factor).map(|level| level.label.clone()).unwrap_or_default();
    factors.iter().map(|factor| (factor.clone(), label(factor))).collect()
}

struct WrittenModel<'a> {
    node: &'a Node,
    /// The cells that it is fitted in.
    only: Filter,
}

fn written_models<'a>(root: &'a Node, all_labels: &[Labels]) -> Result<Vec<WrittenModel<'a>>> {
    let mut models = Vec::new();
    for node in root.get("models").map_or(&[][..], Node::items) {
        let (condition, _) = node.split(&["where"])?;
        let ModelHeading { only, .. } = condition.read()?;
        only.check(all_labels).map_err(|error| condition.blame(error.about("where")))?;
        models.push(WrittenModel { node, only });
    }
    Ok(models)
}

struct CellReader<'a> {
    root: &'a Node,
    models: Vec<WrittenModel<'a>>,
    substitution: Substitution,
    /// The `data` sections so far, by their canonical text.
    sections: HashMap<String, Arc<DataSection>>,
}

impl CellReader<'_> {
    fn read(&mut self, levels: &Levels, labels: Labels) -> Result<Cell> {
        let data = self.data(levels)?;
        let simulation = self.filled("simulate", levels)?.map(Simulation::read).transpose()?;

        let replicates = match (self.filled("replicates", levels)?, &simulation) {
            (Some(node), Some(_)) => read_replicates(&node)?,
            (Some(node), None) => return Err(node.error("`replicates` needs a `simulate` section")),
            (None, Some(_)) => DEFAULT_REPLICATES,
            (None, None) => 1,
        };

        let models = self.models(levels, &labels)?;
        Ok(Cell { levels: labels, replicates, data, simulation, models, values: levels.clone() })
    }

    fn filled(&mut self, key: &str, levels: &Levels) -> Result<Option<Node>> {
        self.root.get(key).map(|node| self.substitution.apply(node, levels)).transpose()
    }

    fn data(&mut self, levels: &Levels) -> Result<Option<Arc<DataSection>>> {
        let Some(written) = self.root.get("data") else { return Ok(None) };
        let node = self.substitution.apply_known(written, levels)?;
        let Some(source) = node.read::<Option<Source>>()? else { return Ok(None) };

        let number = self.sections.len();
        let section = self.sections.entry(node.canonical().to_string());
        Ok(Some(section.or_insert_with(|| Arc::new(DataSection { number, source, node })).clone()))
    }

    fn models(&mut self, levels: &Levels, labels: &Labels) -> Result<Vec<NamedModel>> {
        let mut models: Vec<NamedModel> = Vec::new();
        for written in self.models.iter().filter(|written| written.only.admits(labels)) {
            let model = read_model(&self.substitution.apply(written.node, levels)?)?;
            if models.iter().any(|other| other.name == model.name) {
                let repeated = written.node.error(format!("two models are called `{}`", model.name));
                return Err(repeated.hint("give each a `name`"));
            }
            models.push(model);
        }
        Ok(models)
    }
}

fn read_replicates(node: &Node) -> Result<usize> {
    let count = node.read()?;
    require((1..=MAX_REPLICATES).contains(&count), "replicates", "must lie between 1 and a billion")
        .map_err(|error| node.blame(error))?;
    Ok(count)
}

fn read_model(node: &Node) -> Result<NamedModel> {
    const HEADING: [&str; 4] = ["kind", "name", "where", "rename"];

    let (family, kind) = find_kind(node, |family| family.models)?;
    let (heading, own_settings) = node.split(&HEADING)?;
    let ModelHeading { name, rename, .. } = heading.read()?;
    let model = (kind.read)(&own_settings).map_err(|error| error.also_suggest(&HEADING))?;

    // `rename` changes the results, so the store and a replay must see it. They also need the nodes
    // that were read, which alone know their numbers from their text.
    let (renaming, _) = heading.split(&["rename"])?;
    let settings = node.with(Content::Map([own_settings.entries()?, renaming.entries()?].concat()));

    let name = name.unwrap_or_else(|| kind.name.to_owned());
    Ok(NamedModel { name, model, kind: kind.name, family, rename, settings })
}
