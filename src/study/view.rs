//! The tables and figures that a study asks for.

use indexmap::{IndexMap, IndexSet};
use schemars::JsonSchema;
use serde::Deserialize;

use super::file::Section;
use crate::error::{Error, Result, require};
use crate::models::plot::Plot;
use crate::text::same_label;
use crate::yaml::{Content, Node};

/// A label for each of some keys, such as `n` and `model`.
pub type Labels = IndexMap<String, String>;

pub fn describe(labels: &Labels) -> String {
    let pairs =
        labels.iter().filter(|(_, label)| !label.is_empty()).map(|(key, label)| format!("{key} = {label}"));
    Vec::from_iter(pairs).join(", ")
}

/// For each key, the label or labels to keep.
#[derive(Debug, Clone, Default, Deserialize, JsonSchema)]
pub struct Filter(IndexMap<String, Vec<String>>);

impl Filter {
    pub fn allow(&mut self, key: &str, label: &str) {
        self.0.entry(key.to_owned()).or_default().push(label.to_owned());
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub fn pairs(&self) -> impl Iterator<Item = (&str, &str)> {
        self.0.iter().flat_map(|(key, labels)| labels.iter().map(move |label| (key.as_str(), label.as_str())))
    }

    /// Keys that `labels` lacks are no obstacle, so a filter can be applied in stages.
    pub fn admits(&self, labels: &Labels) -> bool {
        let allows = |key, allowed: &[String]| {
            labels.get(key).is_none_or(|label| allowed.iter().any(|a| same_label(a, label)))
        };
        self.0.iter().all(|(key, allowed)| allows(key, allowed))
    }

    /// Refuses a key or a label that none of the `candidates` has.
    pub fn check(&self, candidates: &[Labels]) -> Result<()> {
        for (key, label) in self.pairs() {
            let known: IndexSet<&String> = candidates.iter().filter_map(|labels| labels.get(key)).collect();
            if known.is_empty() {
                let keys: IndexSet<&String> = candidates.iter().flat_map(Labels::keys).collect();
                return Err(Error::input(format!("there is no `{key}` to choose by")).suggest(key, keys));
            }
            if !known.iter().any(|known| same_label(known, label)) {
                return Err(Error::input(format!("`{key}` is never `{label}`")).suggest(label, known));
            }
        }
        Ok(())
    }
}

impl<'a> FromIterator<(&'a str, &'a str)> for Filter {
    fn from_iter<I: IntoIterator<Item = (&'a str, &'a str)>>(pairs: I) -> Self {
        let mut filter = Self::default();
        pairs.into_iter().for_each(|(key, label)| filter.allow(key, label));
        filter
    }
}

/// Expressions by their labels: a map, or a list in which each is its own label.
pub type Labelled = IndexMap<String, String>;

fn labelled(node: Option<&Node>) -> Result<Labelled> {
    match node {
        None => Ok(Labelled::new()),
        Some(map @ Node { content: Content::Map(_), .. }) => map.read(),
        Some(list) => Ok(list.read::<Vec<String>>()?.into_iter().map(|text| (text.clone(), text)).collect()),
    }
}

/// The keys that tables and figures share: which results they show.
#[derive(Default, Deserialize, JsonSchema)]
#[serde(default)]
pub struct SelectionKeys {
    /// A sentence shown with the table or figure.
    caption: Option<String>,
    /// Rows to show in place of measures: `replicates`, `verdicts`, `terms`, `stats`, `nodes`, or
    /// one of a model's further tables.
    from: Option<String>,
    /// Measures, or with `from` columns: a list, or a map from labels.
    #[serde(rename = "show")]
    _show: Option<Section>,
    /// Repeats each measure with these in place of `term`: a list, or a map from labels.
    #[serde(rename = "terms")]
    _terms: Option<Section>,
    /// Keeps the results with these labels.
    #[serde(rename = "where")]
    only: Filter,
    /// Keeps the rows where this expression of their columns holds.
    filter: Option<String>,
    /// Orders the rows by this expression, smallest first.
    sort: Option<String>,
    /// Keeps the first rows only.
    limit: Option<usize>,
    /// Compares each model's measures with this model's, replicate by replicate.
    versus: Option<String>,
    /// How `versus` compares. Default: `difference`.
    compare: Option<Compare>,
}

#[derive(Debug, Clone, Copy, Default, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
pub enum Compare {
    #[default]
    Difference,
    Ratio,
}

const SELECTION_KEYS: [&str; 10] =
    ["caption", "from", "show", "terms", "where", "filter", "sort", "limit", "versus", "compare"];

#[derive(Debug, Clone, Default)]
pub struct Selection {
    pub caption: Option<String>,
    pub from: Option<String>,
    pub show: Labelled,
    pub terms: Labelled,
    pub only: Filter,
    pub filter: Option<String>,
    pub sort: Option<String>,
    pub limit: Option<usize>,
    pub versus: Option<String>,
    pub compare: Compare,
}

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
pub enum TableKind {
    /// The chosen results, listed or pivoted by their keys.
    #[default]
    Results,
    /// Fits to real data side by side, with standard errors in brackets under the estimates.
    Regression,
}

/// How a table is laid out.
#[derive(Debug, Clone, Default, Deserialize, JsonSchema)]
#[serde(default, deny_unknown_fields)]
pub struct Layout {
    pub kind: TableKind,
    /// Keys whose labels run down the side: factors, `model`, `term`, `measure`.
    pub rows: Vec<String>,
    /// Keys whose labels run across the top.
    pub columns: Vec<String>,
    /// Default: 3, or four significant digits for real data.
    pub decimals: Option<usize>,
    /// Set to false to leave out Monte Carlo errors.
    pub mcse: Option<bool>,
    /// In a regression table, marks p-values below 0.05, 0.01 and 0.001.
    pub stars: bool,
    /// A sentence under the table.
    pub note: Option<String>,
}

pub struct TableView {
    pub selection: Selection,
    pub layout: Layout,
    pub node: Node,
}

pub struct FigureView {
    pub selection: Selection,
    pub plot: Plot,
    pub node: Node,
}

impl TableView {
    pub fn read(node: &Node) -> Result<Self> {
        let (selection, layout): (_, Layout) = with_selection(node)?;
        require(layout.decimals.is_none_or(|decimals| decimals <= 17), "decimals", "must be 17 at most")?;

        if layout.kind == TableKind::Regression {
            let others = ["rows", "columns", "from", "filter", "sort", "limit", "mcse", "versus", "compare"];
            for key in others {
                require(node.get(key).is_none(), key, "does not apply to a regression table")?;
            }
        } else {
            require(selection.from.is_some() || !selection.show.is_empty(), "show", "is missing")?;
            require(!layout.stars, "stars", "applies only to a table of `kind: regression`")?;
        }
        Ok(Self { selection, layout, node: node.clone() })
    }
}

impl FigureView {
    pub fn read(node: &Node) -> Result<Self> {
        let (selection, plot) = with_selection(node)?;
        Ok(Self { selection, plot, node: node.clone() })
    }
}

fn with_selection<T: serde::de::DeserializeOwned>(node: &Node) -> Result<(Selection, T)> {
    let (shared, own) = node.split(&SELECTION_KEYS)?;
    let SelectionKeys { caption, from, only, filter, sort, limit, versus, compare, .. } = shared.read()?;
    require(compare.is_none() || versus.is_some(), "compare", "needs `versus`")?;
    let compare = compare.unwrap_or_default();

    let (show, terms) = (labelled(node.get("show"))?, labelled(node.get("terms"))?);
    let selection = Selection { caption, from, show, terms, only, filter, sort, limit, versus, compare };
    Ok((selection, own.read().map_err(|error| error.also_suggest(&SELECTION_KEYS))?))
}

pub fn read_all<T>(section: Option<&Node>, read: fn(&Node) -> Result<T>) -> Result<IndexMap<String, T>> {
    let view =
        |(name, node): &(Node, Node)| Ok((name.read()?, read(node).map_err(|error| node.blame(error))?));
    section.map_or(Ok(&[][..]), Node::entries)?.iter().map(view).collect()
}
