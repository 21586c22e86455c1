//! GraphML files that hold one graph, without nesting or hyperedges.

use quick_xml::events::{BytesStart, Event};
use quick_xml::{Reader, XmlVersion};

use super::{Edges, Weighting};
use crate::data::file::{File, quoted};
use crate::data::ids::Ids;
use crate::data::sheet::same_name;
use crate::error::{Error, Result};

const MOST_KEYS: usize = 1000;

/// A declared attribute of nodes or of edges.
struct Key {
    id: String,
    name: String,
    /// `node`, `edge` or `all`.
    domain: String,
    default: Option<String>,
}

/// An element that has been opened and not yet closed.
enum Open {
    Node(u32),
    Edge {
        pair: (u32, u32),
        undirected: bool,
        line: usize,
    },
    /// The one piece of data that is wanted of a node or an edge.
    Wanted,
    Default,
    Other,
}

struct Graph<'a> {
    weighting: Weighting<'a>,
    line: usize,
    open: Vec<Open>,
    keys: Vec<Key>,
    /// Whether edges are undirected by default; `None` until the graph opens.
    undirected: Option<bool>,
    /// Among `keys`.
    id_key: Option<usize>,
    value_key: Option<usize>,
    /// The wanted data of the element that is open.
    text: String,
    edges: Edges,
    mutual: Vec<bool>,
    /// For each node that has been declared, its value of `id_key`.
    labels: Vec<Option<String>>,
}

pub fn read(
    text: &str,
    weighting: Weighting<'_>,
    known: Option<&Ids>,
    notes: &mut Vec<String>,
) -> Result<Edges> {
    let mut graph = Graph::new(weighting);
    let mut reader = Reader::from_str(text);
    reader.config_mut().expand_empty_elements = true;
    let mut counted = 0;
    loop {
        let start = (reader.buffer_position() as usize).clamp(counted, text.len());
        graph.line += memchr::memchr_iter(b'\n', &text.as_bytes()[counted..start]).count();
        counted = start;
        let collecting = matches!(graph.open.last(), Some(Open::Wanted | Open::Default));
        match reader.read_event().map_err(|cause| graph.invalid(cause))? {
            Event::Start(element) => graph.start(&element)?,
            Event::End(_) => graph.end()?,
            Event::Text(piece) if collecting => graph.text.push_str(&piece),
            Event::CData(piece) if collecting => graph.text.push_str(&piece),
            Event::GeneralRef(name) if collecting => {
                let reference = format!("&{};", &*name);
                let piece = quick_xml::escape::unescape(&reference).map_err(|cause| graph.invalid(cause))?;
                graph.text.push_str(&piece);
            }
            Event::Eof => return graph.finish(known, notes),
            _ => {}
        }
    }
}

impl<'a> Graph<'a> {
    fn new(weighting: Weighting<'a>) -> Self {
        Self {
            weighting,
            line: 1,
            open: Vec::new(),
            keys: Vec::new(),
            undirected: None,
            id_key: None,
            value_key: None,
            text: String::new(),
            edges: Edges::default(),
            mutual: Vec::new(),
            labels: Vec::new(),
        }
    }

    fn error(&self, cause: impl Into<String>) -> Error {
        self.weighting.file.error_at(self.line, cause)
    }

    fn invalid(&self, cause: impl std::fmt::Display) -> Error {
        self.error(format!("this is not valid XML: {cause}"))
    }

    fn attribute(&self, element: &BytesStart<'_>, name: &str) -> Result<Option<String>> {
        let Some(found) = element.try_get_attribute(name).map_err(|cause| self.invalid(cause))? else {
            return Ok(None);
        };
        let value = found.normalized_value(XmlVersion::Implicit1_0).map_err(|cause| self.invalid(cause))?;
        Ok(Some(value.trim().to_owned()).filter(|value| !value.is_empty()))
    }

    fn node(&mut self, element: &BytesStart<'_>, name: &str) -> Result<u32> {
        let id = self
            .attribute(element, name)?
            .ok_or_else(|| self.error(format!("this element has no `{name}`")))?;
        let node = self.edges.ids.add(&id, self.line);
        self.labels.resize(self.edges.ids.count(), None);
        Ok(node)
    }

    fn start(&mut self, element: &BytesStart<'_>) -> Result<()> {
        let open = match (element.name().into_inner(), self.undirected, self.open.last()) {
            ("key", None, _) => self.declare(element)?,
            ("default", None, _) => Open::Default,
            ("graph", None, _) => self.start_graph(element)?,
            ("graph", ..) => {
                return Err(self.error("a second or nested graph starts here").hint("keep one flat graph"));
            }
            ("hyperedge", ..) => return Err(self.error("hyperedges are not supported")),
            ("node", Some(_), _) => Open::Node(self.node(element, "id")?),
            ("edge", Some(by_default), _) => Open::Edge {
                pair: (self.node(element, "source")?, self.node(element, "target")?),
                undirected: self
                    .attribute(element, "directed")?
                    .map_or(by_default, |d| d == "false" || d == "0"),
                line: self.line,
            },
            ("data", _, Some(Open::Node(_))) => self.data(element, self.id_key)?,
            ("data", _, Some(Open::Edge { .. })) => self.data(element, self.value_key)?,
            _ => Open::Other,
        };
        self.open.push(open);
        Ok(())
    }

    fn declare(&mut self, element: &BytesStart<'_>) -> Result<Open> {
        if self.keys.len() == MOST_KEYS {
            return Err(self.error(format!("a file may declare {MOST_KEYS} attributes at most")));
        }
        let id = self.attribute(element, "id")?.unwrap_or_default();
        let name = self.attribute(element, "attr.name")?.unwrap_or_else(|| id.clone());
        let domain = self.attribute(element, "for")?.unwrap_or_else(|| "all".to_owned());
        self.keys.push(Key { id, name, domain, default: None });
        Ok(Open::Other)
    }

    fn start_graph(&mut self, element: &BytesStart<'_>) -> Result<Open> {
        self.undirected =
            Some(self.attribute(element, "edgedefault")?.is_some_and(|kind| kind == "undirected"));
        self.id_key = match &self.weighting.source.id {
            Some(name) => Some(self.require_key("node", name)?),
            None => self.key("node", "name"),
        };
        if let Some((_, name)) = self.weighting.wanted() {
            self.value_key = Some(self.require_key("edge", name)?);
        } else if let Some(name) = self.key("edge", "weight").map(|key| &self.keys[key].name) {
            self.edges.unused = Some((format!("the attribute {}", quoted(name)), name.clone()));
        }
        Ok(Open::Other)
    }

    fn keys_of(&self, domain: &str) -> impl Iterator<Item = (usize, &Key)> {
        self.keys.iter().enumerate().filter(move |(_, key)| key.domain == domain || key.domain == "all")
    }

    fn key(&self, domain: &str, name: &str) -> Option<usize> {
        let exact = self.keys_of(domain).find(|(_, key)| key.name == name);
        exact.or_else(|| self.keys_of(domain).find(|(_, key)| same_name(&key.name, name))).map(|(at, _)| at)
    }

    fn require_key(&self, domain: &str, name: &str) -> Result<usize> {
        self.key(domain, name).ok_or_else(|| {
            let error = self.error(format!("the {domain}s have no attribute {}", quoted(name)));
            error.suggest(name, self.keys_of(domain).map(|(_, key)| &key.name))
        })
    }

    fn data(&self, element: &BytesStart<'_>, wanted: Option<usize>) -> Result<Open> {
        let Some(wanted) = wanted.map(|key| &self.keys[key]) else { return Ok(Open::Other) };
        // NetworkX declares a name once for each type of value that it has.
        let id = self.attribute(element, "key")?.unwrap_or_default();
        let is_wanted =
            id == wanted.id || self.keys.iter().any(|key| key.id == id && key.name == wanted.name);
        Ok(if is_wanted { Open::Wanted } else { Open::Other })
    }

    /// The data just read, or else the key's default.
    fn take_text(&mut self, key: Option<usize>) -> String {
        match std::mem::take(&mut self.text).trim() {
            "" => key.and_then(|key| self.keys[key].default.clone()).unwrap_or_default(),
            text => text.to_owned(),
        }
    }

    fn end(&mut self) -> Result<()> {
        match self.open.pop() {
            Some(Open::Default) => {
                let default = self.take_text(None);
                self.keys.last_mut().into_iter().for_each(|key| key.default = Some(default.clone()));
            }
            Some(Open::Node(node)) => {
                let label = self.take_text(self.id_key);
                if self.labels[node as usize].replace(label).is_some() {
                    return Err(self.error(format!(
                        "the node {} is declared twice",
                        quoted(self.edges.ids.name(node as usize))
                    )));
                }
            }
            Some(Open::Edge { pair, undirected, line }) => {
                let text = self.take_text(self.value_key);
                let not_a_number =
                    |_| self.weighting.file.error_at(line, format!("{} is not a number", quoted(&text)));
                let value = if text.is_empty() { f64::NAN } else { text.parse().map_err(not_a_number)? };
                self.edges.push(pair, value, line, self.weighting)?;
                self.mutual.resize(self.edges.pairs.len(), undirected);
            }
            _ => {}
        }
        Ok(())
    }

    fn finish(mut self, known: Option<&Ids>, notes: &mut Vec<String>) -> Result<Edges> {
        let Weighting { file, source, .. } = self.weighting;
        if !self.open.is_empty() || self.undirected.is_none() {
            return Err(self.error("the file ends without a whole `<graph>`"));
        }
        let ids = &self.edges.ids;
        if let Some(stranger) = self.labels.iter().position(Option::is_none) {
            let cause =
                format!("this edge names {}, which is not declared as a node", quoted(ids.name(stranger)));
            return Err(file.error_at(ids.line(stranger), cause));
        }
        // igraph calls its nodes n0, n1 and so on, and keeps their real ids in `name`.
        let is_numbered = |id: &str| id.strip_prefix('n').is_some_and(|number| number.parse::<u32>().is_ok());
        let placeholders =
            ids.names().all(|id| is_numbered(id) && known.is_none_or(|known| known.find(id).is_none()));
        if let Some(key) = self.id_key.filter(|_| source.id.is_some() || placeholders) {
            notes.push(format!(
                "The ids in {} are the attribute {}.",
                file.name,
                quoted(&self.keys[key].name)
            ));
            self.edges.ids = relabelled(file, ids, &self.labels)?;
        }
        self.edges.settle_direction(&self.mutual, source);
        Ok(self.edges)
    }
}

fn relabelled(file: &File, ids: &Ids, labels: &[Option<String>]) -> Result<Ids> {
    let mut relabelled = Ids::default();
    for (node, label) in labels.iter().flatten().enumerate() {
        if label.is_empty() || relabelled.add(label, ids.line(node)) as usize != node {
            let cause =
                format!("the node {} has an empty or repeated id, {}", quoted(ids.name(node)), quoted(label));
            return Err(file
                .error_at(ids.line(node), cause)
                .hint("name the attribute that holds the ids with `id`"));
        }
    }
    Ok(relabelled)
}
