//! Pajek's networks. A vertex's label is its id, or else its number is.

use indexmap::IndexMap;

use super::lines::Lines;
use crate::data::file::quoted;
use crate::data::ids::{Ids, counts_up};
use crate::data::join::Numbering;
use crate::data::network::edges::{Context, Edge, Edges};
use crate::data::notation::is_number;
use crate::error::{Error, Result};
use crate::text::examples;

/// These describe the vertices, and follow a network in a project file.
const DESCRIPTIONS: [&str; 5] = ["*partition", "*vector", "*permutation", "*cluster", "*hierarchy"];

#[derive(Clone, Copy, PartialEq)]
enum Section {
    /// A line for each edge.
    Pairs,
    /// A line for each node, with all its neighbours.
    Lists,
    /// With the number of cells read so far.
    Matrix(usize),
}

struct Parser<'a> {
    lines: Lines<'a>,
    context: Context<'a>,
    /// False once the file has ended.
    has_line: bool,
    edges: Edges,
    /// The name of each relation met so far, by its number.
    relations: IndexMap<String, String>,
}

pub fn read(text: &str, context: Context<'_>, notes: &mut Vec<String>) -> Result<Edges> {
    context.require_unnamed_values()?;
    let wanted = &context.source.relation;
    let contents = Contents::read(text, context)?;
    let chosen = contents.networks.iter().position(|network| wanted.contains(&network.name));

    let lines = Lines::new(context.file, text);
    let mut parser =
        Parser { lines, context, has_line: true, edges: Edges::default(), relations: IndexMap::new() };
    let network = contents.networks.get(chosen.unwrap_or(0));
    parser.lines.skip(network.map_or(0, |network| network.line - 1));
    parser.read_vertices(notes)?;

    let chosen_name = chosen.map(|position| contents.networks[position].name.as_str());
    let wanted_relations =
        Vec::from_iter(wanted.iter().map(String::as_str).filter(|&name| Some(name) != chosen_name));
    parser.read_sections(&wanted_relations)?;

    let Parser { mut edges, relations, .. } = parser;
    let is_known = |name: &str| relations.iter().any(|(number, known)| number == name || known == name);
    if let Some(unknown) = wanted_relations.iter().find(|name| !is_known(name)) {
        let choices = relations.values().chain(contents.networks.iter().map(|network| &network.name));
        let problem =
            format!("names nothing in the network read from {}: {}", context.file.name, quoted(unknown));
        return Err(Error::setting("relation", problem).suggest(unknown, choices));
    }

    let mut unread = contents.descriptions;
    let names = contents.networks.into_iter().map(|network| network.name);
    match chosen {
        None => edges.networks = names.collect(),
        Some(chosen) => {
            let others = names.enumerate().filter(|&(position, _)| position != chosen);
            unread.extend(others.map(|(_, name)| format!("the network {}", quoted(&name))));
        }
    }
    if wanted_relations.is_empty() && relations.len() > 1 {
        edges.merged_relations = relations.into_values().collect();
    } else {
        let left_out = relations.iter().filter(|(number, name)| !is_wanted(&wanted_relations, number, name));
        unread.extend(left_out.map(|(_, name)| format!("the relation {}", quoted(name))));
    }
    if !unread.is_empty() {
        notes.push(format!("Not read from {}: {}.", context.file.name, examples(unread, 8)));
    }
    Ok(edges)
}

fn is_wanted(wanted: &[&str], number: &str, name: &str) -> bool {
    wanted.is_empty() || wanted.contains(&number) || wanted.contains(&name)
}

/// What a project file holds.
#[derive(Default)]
struct Contents {
    networks: Vec<Heading>,
    descriptions: Vec<String>,
}

struct Heading {
    name: String,
    line: usize,
}

impl Contents {
    fn read(text: &str, context: Context<'_>) -> Result<Self> {
        let mut contents = Self::default();
        let mut lines = Lines::new(context.file, text);
        // A network, and each description, has one `*Vertices`. Any other starts an unnamed network.
        let mut awaits_vertices = false;
        while lines.advance()? {
            if !lines.word(0).starts_with('*') {
                continue;
            }
            let keyword = lines.word(0).to_lowercase();
            if keyword == "*network" || (keyword == "*vertices" && !awaits_vertices) {
                let name = Some(lines.rest(1)).filter(|name| keyword == "*network" && !name.is_empty());
                let name = name.unwrap_or_else(|| format!("network {}", contents.networks.len() + 1));
                contents.networks.push(Heading { name, line: lines.line });
            }
            let is_description = DESCRIPTIONS.contains(&keyword.as_str());
            if is_description {
                contents.descriptions.push(quoted(&lines.rest(0)));
            }
            awaits_vertices = is_description || keyword == "*network";
        }
        Ok(contents)
    }
}

impl Parser<'_> {
    /// Moves on, and says whether the new line belongs to the same section.
    fn next_in_section(&mut self) -> Result<bool> {
        self.has_line = self.lines.advance()?;
        Ok(self.has_line && !self.lines.word(0).starts_with('*'))
    }

    fn read_vertices(&mut self, notes: &mut Vec<String>) -> Result<()> {
        self.lines.require_line("`*Vertices`")?;
        if self.lines.word(0).eq_ignore_ascii_case("*network") {
            self.lines.require_line("`*Vertices`")?;
        }
        if !self.lines.word(0).eq_ignore_ascii_case("*vertices") {
            return Err(self.lines.expected("`*Vertices` and their number"));
        }
        let nodes = self.lines.claimed_nodes(1)?;
        let header_line = self.lines.line;
        if self.lines.word(2).parse::<usize>().is_ok_and(|first_mode| (1..nodes).contains(&first_mode)) {
            let name = &self.context.file.name;
            notes.push(format!("{name} is a two-mode network, and the vertices of both modes are nodes."));
        }

        let mut labels: Vec<Option<(String, usize)>> = vec![None; nodes];
        while self.next_in_section()? {
            let lines = &self.lines;
            let by_number = self.context.source.counts_rows() || lines.word(1).is_empty();
            let label = lines.word(usize::from(!by_number)).to_owned();
            if let Some((_, first)) = labels[lines.node(0, nodes)? as usize].replace((label, lines.line)) {
                return Err(lines.error(format!("vertex {} is also on line {first}", lines.word(0))));
            }
        }

        self.edges.ids = distinct_ids(labels, header_line, self.context)?;
        if counts_up(self.edges.ids.names()) {
            self.edges.numbering = Numbering::Positions { nodes };
        } else {
            self.edges.numbering = Numbering::Labelled { nodes };
        }
        Ok(())
    }

    fn read_sections(&mut self, wanted: &[&str]) -> Result<()> {
        let mut mutual = Vec::new();
        while self.has_line {
            let heading = self.lines.rest(0);
            let (keyword, relation) = heading.split_once(':').unwrap_or((self.lines.word(0), ""));
            let keyword = keyword.trim().to_lowercase();
            let (mut section, is_undirected) = match keyword.as_str() {
                "*arcs" => (Section::Pairs, false),
                "*edges" => (Section::Pairs, true),
                "*arcslist" => (Section::Lists, false),
                "*edgeslist" => (Section::Lists, true),
                "*matrix" => (Section::Matrix(0), false),
                "*network" | "*vertices" => break,
                _ if DESCRIPTIONS.contains(&keyword.as_str()) => break,
                _ => {
                    return Err(self
                        .lines
                        .expected("`*Arcs`, `*Edges`, `*Arcslist`, `*Edgeslist` or `*Matrix`"));
                }
            };

            let relation = relation.trim();
            let (number, name) = relation.split_once(' ').unwrap_or((relation, relation));
            if !number.is_empty() {
                self.relations.entry(number.to_owned()).or_insert_with(|| name.to_owned());
            }
            while self.next_in_section()? {
                // A line may name its own relation, as `2: 1 3` does.
                let own = self.lines.word(0).strip_suffix(':').map(str::to_owned);
                if self.keeps(own.as_deref().unwrap_or(number), wanted) {
                    self.read_line(&mut section, usize::from(own.is_some()))?;
                }
            }

            let nodes = self.edges.ids.count();
            if matches!(section, Section::Matrix(cells) if cells != nodes * nodes)
                && self.keeps(number, wanted)
            {
                return Err(self.not_square());
            }
            mutual.resize(self.edges.pairs.len(), is_undirected);
        }
        self.edges.settle_direction(&mutual, self.context.source);
        Ok(())
    }

    /// Whether the study wants the relation of this number. Edges of no relation have the number 0.
    fn keeps(&mut self, number: &str, wanted: &[&str]) -> bool {
        let number = if number.is_empty() { "0" } else { number };
        if !self.relations.contains_key(number) {
            self.relations.insert(number.to_owned(), number.to_owned());
        }
        is_wanted(wanted, number, &self.relations[number])
    }

    fn not_square(&self) -> Error {
        let nodes = self.edges.ids.count();
        self.lines.error(format!("the matrix is not {nodes} by {nodes}"))
    }

    /// `first` is the position of the line's first vertex.
    fn read_line(&mut self, section: &mut Section, first: usize) -> Result<()> {
        let lines = &self.lines;
        let nodes = self.edges.ids.count();
        let edge = |pair, value| Edge { pair, value: Some(value), line: lines.line };
        match section {
            Section::Pairs => {
                // Drawing options, such as `c Blue`, come in pairs after the value if there is one.
                let has_value = lines.words() == first + 3 || is_number(lines.word(first + 2));
                let value = if has_value { lines.number(first + 2)? } else { 1.0 };
                let pair = (lines.node(first, nodes)?, lines.node(first + 1, nodes)?);
                self.edges.push_unnamed(edge(pair, value), self.context)?;
            }
            Section::Lists => {
                for position in first + 1..lines.words() {
                    let pair = (lines.node(first, nodes)?, lines.node(position, nodes)?);
                    self.edges.push_unnamed(edge(pair, 1.0), self.context)?;
                }
            }
            Section::Matrix(cells) => {
                for position in 0..lines.words() {
                    if *cells == nodes * nodes {
                        return Err(self.not_square());
                    }
                    let pair = ((*cells / nodes) as u32, (*cells % nodes) as u32);
                    *cells += 1;
                    self.edges.push_entry(edge(pair, lines.number(position)?), self.context)?;
                }
            }
        }
        Ok(())
    }
}

/// `labels` holds each listed vertex's label and line.
fn distinct_ids(
    labels: Vec<Option<(String, usize)>>,
    header_line: usize,
    context: Context<'_>,
) -> Result<Ids> {
    let mut ids = Ids::default();
    for (vertex, label) in labels.into_iter().enumerate() {
        let (label, line) = label.unwrap_or_else(|| ((vertex + 1).to_string(), header_line));
        let first = ids.add(&label, line) as usize;
        if first != vertex {
            let cause =
                format!("vertices {} and {} are both called {}", first + 1, vertex + 1, quoted(&label));
            let hint = "labels are ids, so each must be distinct; if the vertices are in the order of the \
                        table's rows, set `by_row: true`";
            return Err(context.file.error_at(line, cause).hint(hint));
        }
    }
    Ok(ids)
}
