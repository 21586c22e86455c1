//! YAML to a checked study.

mod cell;
mod datasets;
mod figure_size;
mod file;
mod find;
mod grid;
mod levels;
mod published;
mod range;
mod rename;
mod schema;
mod substitute;
mod template;
mod view;

use std::collections::HashMap;
use std::path::{Path, PathBuf};

use indexmap::{IndexMap, IndexSet};

pub use cell::{Cell, MAX_REPLICATES, NamedModel};
pub use datasets::Datasets;
pub use figure_size::FigureSize;
pub use find::{find_studies, report_name, store_name};
pub use published::{Comparison, Printed, Published, RESULT_COLUMNS};
pub use schema::schema;
pub use template::Template;
pub use view::{Compare, FigureView, Filter, Labels, Layout, Selection, TableKind, TableView, describe};

use crate::data::{self, Column, Needs};
use crate::error::{Error, Result};
use crate::system::disk::hash_file;
use crate::text::label_number;
use crate::yaml::{self, Content, Node};
use file::StudyFile;

pub const MAX_FILE_BYTES: usize = 4 << 20;
const DEFAULT_SEED: u64 = 1;

pub struct Study {
    pub path: PathBuf,
    /// The study's text as read, for its hash.
    pub text: String,
    pub title: String,
    pub seed: u64,
    /// Stands in for the seed in a replayed replicate.
    pub replay_key: Option<blake3::Hash>,
    /// The columns that the study reads as written, so that `--where` cannot change which rows are complete.
    pub needs: Needs,
    /// The grid's columns.
    pub factors: Vec<String>,
    /// Those whose labels are all numbers.
    pub numeric_factors: Vec<String>,
    pub cells: Vec<Cell>,
    pub tables: IndexMap<String, TableView>,
    pub figures: IndexMap<String, FigureView>,
    pub published: Vec<Published>,
    pub template: Option<Template>,
    pub overrides: Overrides,
    root: Node,
    /// The printed values and the template, as they were when the study was read.
    read_along: Hashes,
}

pub type Hashes = IndexMap<PathBuf, blake3::Hash>;

/// What the command line changed.
#[derive(Debug, Clone, Default)]
pub struct Overrides {
    pub seed: Option<u64>,
    pub replicates: Option<usize>,
    pub only: Filter,
}

impl Study {
    pub fn read(path: &Path, overrides: &Overrides) -> Result<Self> {
        Self::parse(data::read_text(path, MAX_FILE_BYTES)?, path, overrides)
    }

    /// Reads `text` as though it were the file at `path`.
    pub fn parse(text: String, path: &Path, overrides: &Overrides) -> Result<Self> {
        let root = move_missing_into_data(yaml::parse(&text, path)?)?;
        let file: StudyFile = root.read()?;
        let folder = path.parent().unwrap_or(Path::new(""));

        if root.get("simulate").is_none() && file.data.is_none() {
            return Err(root.error("a study needs `data`, `simulate` or both"));
        }

        let levels = grid::expand(root.get("grid"))?;
        let factors: IndexSet<String> = levels.iter().flat_map(|cell| cell.keys().cloned()).collect();
        let factors = Vec::from_iter(factors);
        let cells = cell::read_all(&root, &levels, &factors)?;

        let numeric = |factor: &&String| {
            let mut given = levels.iter().filter_map(|cell| cell.get(*factor));
            given.all(|level| label_number(&level.label).is_some())
        };
        let blame_key = |cause| root.blame(Error::setting("replay_key", format!("is damaged: {cause}")));

        let mut study = Self {
            title: file
                .title
                .unwrap_or_else(|| path.file_stem().unwrap_or_default().to_string_lossy().into()),
            seed: overrides.seed.or(file.seed).unwrap_or(DEFAULT_SEED),
            replay_key: file.replay_key.map(blake3::Hash::from_hex).transpose().map_err(blame_key)?,
            needs: needs(&cells),
            tables: view::read_all(root.get("tables"), TableView::read)?,
            figures: view::read_all(root.get("figures"), FigureView::read)?,
            published: published::read_all(root.get("published"), folder, &cells)?,
            template: root
                .get("report")
                .zip(file.report)
                .map(|(node, text)| Template::read(node, text, folder, MAX_FILE_BYTES))
                .transpose()?,
            overrides: overrides.clone(),
            path: path.to_owned(),
            numeric_factors: factors.iter().filter(numeric).cloned().collect(),
            factors,
            cells,
            text,
            root,
            read_along: Hashes::new(),
        };

        let published = study.published.iter().map(|published| published.path.clone());
        study.read_along =
            study.hash(published.chain(study.template.iter().flat_map(|t| t.file.clone())).collect())?;
        study.apply_overrides()?;
        Ok(study)
    }

    fn apply_overrides(&mut self) -> Result<()> {
        let only = &self.overrides.only;
        let keys: Vec<Labels> = self.fits().map(|(cell, model)| cell.keys(model)).collect();
        only.check(&keys).map_err(|error| error.during("--where").in_file(&self.path))?;
        for cell in &mut self.cells {
            let models = std::mem::take(&mut cell.models);
            cell.models = models.into_iter().filter(|model| only.admits(&cell.keys(model))).collect();
            if let (Some(replicates), Some(_)) = (self.overrides.replicates, &cell.simulation) {
                cell.replicates = replicates;
            }
        }
        self.cells.retain(|cell| !cell.models.is_empty());
        if self.cells.is_empty() {
            return Err(Error::input("no cell has all the values given with --where").in_file(&self.path));
        }
        Ok(())
    }

    /// Where the study's relative paths start.
    pub fn folder(&self) -> &Path {
        self.path.parent().unwrap_or(Path::new(""))
    }

    pub fn is_simulation(&self) -> bool {
        self.cells.iter().any(|cell| cell.simulation.is_some())
    }

    /// Every model in every cell, in the study's order.
    pub fn fits(&self) -> impl Iterator<Item = (&Cell, &NamedModel)> {
        self.cells.iter().flat_map(|cell| cell.models.iter().map(move |model| (cell, model)))
    }

    /// A factor in which two cells differ and are yet the same simulation and models.
    pub fn idle_factor(&self) -> Option<&str> {
        let is_unused = |factor: &&String| {
            !self.text.contains(&format!("${factor}")) && !self.text.contains(&format!("${{{factor}"))
        };
        let unused: Vec<&String> = self.factors.iter().filter(is_unused).collect();

        let mut seen = HashMap::new();
        self.cells.iter().find_map(|cell| {
            let data = cell.data.as_ref().map(|section| section.number);
            let simulation = cell.simulation.as_ref().map(|simulation| &simulation.identity);
            let models =
                Vec::from_iter(cell.models.iter().map(|named| (&named.name, named.settings.to_flow())));

            let twin = seen.insert((data, simulation, cell.replicates, models), cell)?;
            unused
                .iter()
                .find(|&&factor| cell.levels[factor] != twin.levels[factor])
                .map(|factor| factor.as_str())
        })
    }

    /// The factors, and the other labels that tell results apart.
    pub fn result_keys(&self) -> impl Iterator<Item = &str> {
        self.factors.iter().map(String::as_str).chain(["model", "term", "measure"])
    }

    /// Labels as a column: of numbers, if all of the factor's labels are.
    pub fn key_column<'a>(&self, key: &str, labels: impl Iterator<Item = &'a String>) -> Column {
        if self.numeric_factors.iter().any(|factor| factor == key) {
            Column::Numbers(labels.map(|label| label_number(label).unwrap_or(f64::NAN)).collect())
        } else {
            Column::Text(labels.cloned().collect())
        }
    }

    /// The real data of each cell, which are empty in a simulation from nothing.
    pub fn load_data(&self) -> Result<Datasets> {
        Datasets::load(&self.cells, self.folder(), &self.needs)
    }

    /// The hash of every other file that the report depends on, as the study names it.
    pub fn hash_inputs(&self) -> Result<Hashes> {
        let sections = self.cells.iter().flat_map(|cell| &cell.data);
        let data = sections.flat_map(|section| section.source.files(self.folder()));

        let simulations = self.cells.iter().flat_map(|cell| &cell.simulation);
        let processes = simulations.flat_map(|simulation| simulation.outside_program(self.folder()));
        let models = self.fits().flat_map(|(_, named)| named.model.outside_program(self.folder()));

        let mut hashes = self.hash(data.chain(processes.chain(models).flatten()).collect())?;
        hashes.extend(self.read_along.clone());
        Ok(hashes)
    }

    fn hash(&self, names: IndexSet<PathBuf>) -> Result<Hashes> {
        names.into_iter().map(|name| hash_file(&self.folder().join(&name)).map(|hash| (name, hash))).collect()
    }

    /// A top-level section as written.
    pub fn section(&self, key: &str) -> Option<&Node> {
        self.root.get(key)
    }
}

impl Overrides {
    /// As they would be typed.
    pub fn arguments(&self) -> Vec<String> {
        let seed = self.seed.map(|seed| format!("--seed={seed}"));
        let replicates = self.replicates.map(|count| format!("--replicates={count}"));
        let only = self.only.pairs().map(|(key, value)| format!("--where={key}={value}"));
        seed.into_iter().chain(replicates).chain(only).collect()
    }
}

/// `missing` may stand beside `data` as well as inside it.
fn move_missing_into_data(root: Node) -> Result<Node> {
    let (moved, mut rest) = root.split(&["missing"])?;
    let ([entry], Content::Map(entries)) = (moved.entries()?, &mut rest.content) else { return Ok(root) };
    match entries.iter_mut().find(|(key, _)| key.text() == Some("data")) {
        Some((_, data)) if data.get("missing").is_none() => {
            *data = data.with(Content::Map([data.entries()?, std::slice::from_ref(entry)].concat()));
            Ok(rest)
        }
        Some(_) => Err(entry.0.error("`missing` is given twice, here and under `data`")),
        None => Err(entry.0.error("`missing` applies to `data`, and this study has none")),
    }
}

fn needs(cells: &[Cell]) -> Needs {
    let processes = cells.iter().flat_map(|cell| &cell.simulation).map(|simulation| simulation.needs());
    let models = cells.iter().flat_map(|cell| &cell.models).map(|named| named.model.needs());
    models.chain(processes).fold(Needs::default(), Needs::and)
}
