//! What GraphML and GML share: declared nodes, and attributes on nodes and edges.

use indexmap::IndexMap;

use crate::data::file::quoted;
use crate::data::ids::{Ids, counts_up, row_number};
use crate::data::join::{Labels, Numbering};
use crate::data::names::same_name;
use crate::data::network::edges::{Context, Direction, Edge, Edges, Pair};
use crate::data::network::unused::{Holder, Unused, truth_value};
use crate::error::{Error, Result};
use crate::text::examples;

pub const MOST_ATTRIBUTES: usize = 1000;

/// The names and values of one node's or edge's attributes.
pub type Attributes = Vec<(String, String)>;

/// Collects nodes and edges in any order.
pub struct Graph<'a> {
    context: Context<'a>,
    edges: Edges,
    /// For each edge, whether it is undirected.
    mutual: Vec<bool>,
    is_declared: Vec<bool>,
    /// The values of each attribute of nodes, with the nodes that have them.
    node_attributes: IndexMap<String, Vec<(u32, String)>>,
    unused: IndexMap<String, Unused>,
    has_wanted_values: bool,
    /// The first edge that lacks the wanted value, which is an error only if some edge has one.
    valueless: Option<Error>,
}

impl<'a> Graph<'a> {
    pub fn new(context: Context<'a>) -> Self {
        Self {
            context,
            edges: Edges::default(),
            mutual: Vec::new(),
            is_declared: Vec::new(),
            node_attributes: IndexMap::new(),
            unused: IndexMap::new(),
            has_wanted_values: false,
            valueless: None,
        }
    }

    /// The position of the node with this id, declared yet or not.
    pub fn node(&mut self, id: &str, line: usize) -> u32 {
        let node = self.edges.ids.add(id, line);
        self.is_declared.resize(self.edges.ids.count(), false);
        node
    }

    /// The same, in a format that declares no nodes.
    pub fn undeclared_node(&mut self, id: &str, line: usize) -> u32 {
        let node = self.node(id, line);
        self.is_declared[node as usize] = true;
        node
    }

    pub fn declare(&mut self, node: u32, attributes: Attributes, line: usize) -> Result<()> {
        if std::mem::replace(&mut self.is_declared[node as usize], true) {
            let id = quoted(self.edges.ids.name(node as usize));
            return Err(self.context.file.error_at(line, format!("the node {id} is declared twice")));
        }
        for (name, value) in attributes {
            self.node_attributes.entry(name).or_default().push((node, value));
        }
        self.limit_attributes(line)
    }

    pub fn add_edge(
        &mut self,
        pair: Pair,
        is_mutual: bool,
        attributes: &Attributes,
        line: usize,
    ) -> Result<()> {
        let wanted = self
            .context
            .source
            .values()
            .and_then(|(_, name)| position_of(name, attributes.iter().map(|(name, _)| name.as_str())));
        for (_, (name, value)) in attributes.iter().enumerate().filter(|&(at, _)| Some(at) != wanted) {
            if !self.unused.contains_key(name) {
                self.unused.insert(name.clone(), Unused::new(name, Holder::Attribute));
            }
            self.unused[name].add(value);
        }
        self.has_wanted_values |= wanted.is_some();

        let value = wanted.map(|position| self.number(&attributes[position].1, line)).transpose()?.flatten();
        match self.edges.push(Edge { pair, value, line }, self.context) {
            Err(refusal) if value.is_none() => _ = self.valueless.get_or_insert(refusal),
            outcome => outcome?,
        }
        self.mutual.resize(self.edges.pairs.len(), is_mutual);
        self.limit_attributes(line)
    }

    fn number(&self, text: &str, line: usize) -> Result<Option<f64>> {
        if text.is_empty() {
            return Ok(None);
        }
        let number = text.parse().ok().or_else(|| truth_value(text));
        number
            .map(Some)
            .ok_or_else(|| self.context.file.error_at(line, format!("{} is not a number", quoted(text))))
    }

    fn limit_attributes(&self, line: usize) -> Result<()> {
        if self.node_attributes.len() + self.unused.len() <= MOST_ATTRIBUTES {
            return Ok(());
        }
        Err(self.context.file.error_at(line, format!("a file may have {MOST_ATTRIBUTES} attributes at most")))
    }

    /// The edges, with the file's own ids for its nodes.
    pub fn finish(mut self) -> Result<Edges> {
        let Context { file, source, .. } = self.context;
        let ids = &self.edges.ids;
        if let Some(stranger) = self.is_declared.iter().position(|&is_declared| !is_declared) {
            let cause =
                format!("this edge names {}, which is not declared as a node", quoted(ids.name(stranger)));
            return Err(file.error_at(ids.line(stranger), cause));
        }
        let has_edges = !self.edges.pairs.is_empty() || self.edges.incomplete > 0 || self.valueless.is_some();
        if let Some((_, name)) = source.values().filter(|_| has_edges && !self.has_wanted_values) {
            let error = file.error(format!("the edges have no attribute {}", quoted(name)));
            return Err(error.suggest(name, self.unused.keys()));
        }
        if let Some(refusal) = self.valueless {
            return Err(refusal);
        }

        let cells = self.node_attributes.len() as f64 * ids.count() as f64;
        file.require_memory(cells * size_of::<String>() as f64, "the attributes of these nodes")?;
        for (name, given) in self.node_attributes {
            let mut values = vec![String::new(); ids.count()];
            for (node, value) in given {
                values[node as usize] = value;
            }
            self.edges.labels.push(Labels { name, values });
        }

        self.edges.unused = self.unused.into_values().collect();
        self.edges.direction = Some(Direction::Directed);
        self.edges.settle_direction(&self.mutual, source);
        Ok(self.edges)
    }
}

/// The one called `name`, or else one that differs only in case and spacing.
pub fn position_of<'a>(name: &str, mut names: impl Iterator<Item = &'a str> + Clone) -> Option<usize> {
    let exact = names.clone().position(|candidate| candidate == name);
    exact.or_else(|| names.position(|candidate| same_name(candidate, name)))
}

pub fn find_labels(edges: &Edges, name: &str) -> Option<usize> {
    position_of(name, edges.labels.iter().map(|labels| labels.name.as_str()))
}

/// Takes the ids from the attribute that the study names, or else from the format's `usual` one.
pub fn choose_ids(
    edges: &mut Edges,
    usual: Option<usize>,
    context: Context<'_>,
    notes: &mut Vec<String>,
) -> Result<()> {
    let file = context.file;
    let are_rows =
        |&position: &usize| edges.labels[position].values.iter().all(|id| row_number(id).is_some());
    let chosen = match context.source.id.as_deref() {
        None if context.source.counts_rows() => usual.filter(are_rows),
        None => usual,
        Some(name) => match find_labels(edges, name) {
            None if name != "id" => {
                let error = file.error(format!("the nodes have no attribute {}", quoted(name)));
                return Err(error.suggest(name, edges.labels.iter().map(|labels| &labels.name)));
            }
            found => found,
        },
    };

    if let Some(position) = chosen {
        let ids = relabelled(&edges.ids, &edges.labels[position].values, context)?;
        let own_ids = std::mem::replace(&mut edges.ids, ids);
        let labels = edges.labels.remove(position);
        notes.push(format!("The ids in {} are the attribute {}.", file.name, quoted(&labels.name)));
        note_unread(edges, context, notes);
        edges
            .labels
            .push(Labels { name: "id".to_owned(), values: own_ids.names().map(String::from).collect() });
    } else {
        note_unread(edges, context, notes);
        if context.source.id.is_none() && counts_up(edges.ids.names()) {
            edges.numbering = Numbering::Positions { nodes: edges.ids.count() };
        }
    }
    Ok(())
}

fn note_unread(edges: &Edges, context: Context<'_>, notes: &mut Vec<String>) {
    if !edges.labels.is_empty() {
        let names = examples(edges.labels.iter().map(|labels| quoted(&labels.name)), 8);
        notes.push(format!("Not read from {}: what its nodes have under {names}.", context.file.name));
    }
}

fn relabelled(ids: &Ids, labels: &[String], context: Context<'_>) -> Result<Ids> {
    let mut relabelled = Ids::default();
    for (node, label) in labels.iter().enumerate() {
        if label.is_empty() || relabelled.add(label, ids.line(node)) as usize != node {
            let cause =
                format!("the node {} has an empty or repeated id, {}", quoted(ids.name(node)), quoted(label));
            let hint =
                "name the attribute that holds the ids with `id`, or keep the file's own with `id: id`";
            return Err(context.file.error_at(ids.line(node), cause).hint(hint));
        }
    }
    Ok(relabelled)
}
