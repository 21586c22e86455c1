//! GraphML files that hold one graph, without nesting or hyperedges.

use quick_xml::events::{BytesStart, Event};
use quick_xml::{Reader, XmlVersion};

use super::graph::{Attributes, Graph, MOST_ATTRIBUTES, choose_ids, find_labels};
use crate::data::network::edges::{Context, Edges, Pair};
use crate::error::{Error, Result};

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
        pair: Pair,
        is_mutual: bool,
        line: usize,
    },
    /// The value of the attribute of this name.
    Data(String),
    Default,
    Other,
}

struct Parser<'a> {
    context: Context<'a>,
    line: usize,
    open: Vec<Open>,
    keys: Vec<Key>,
    /// Whether edges are undirected by default; `None` until the graph opens.
    is_undirected: Option<bool>,
    /// Of the value that is open.
    text: String,
    /// Of the node or edge that is open.
    attributes: Attributes,
    graph: Graph<'a>,
}

pub fn read(text: &str, context: Context<'_>, notes: &mut Vec<String>) -> Result<Edges> {
    let mut edges = Parser::new(context).parse(text)?;

    // igraph calls its nodes n0, n1 and so on, and keeps their real ids in `name`.
    let is_numbered = |id: &str| id.strip_prefix('n').is_some_and(|number| number.parse::<u32>().is_ok());
    let are_placeholders = edges.ids.names().all(|id| is_numbered(id) && !context.knows(id));
    let usual = find_labels(&edges, "name").filter(|_| are_placeholders);
    choose_ids(&mut edges, usual, context, notes)?;
    Ok(edges)
}

impl<'a> Parser<'a> {
    fn new(context: Context<'a>) -> Self {
        Self {
            context,
            line: 1,
            open: Vec::new(),
            keys: Vec::new(),
            is_undirected: None,
            text: String::new(),
            attributes: Vec::new(),
            graph: Graph::new(context),
        }
    }

    fn parse(mut self, text: &str) -> Result<Edges> {
        let mut reader = Reader::from_str(text);
        reader.config_mut().expand_empty_elements = true;
        let mut counted = 0;
        loop {
            let start = (reader.buffer_position() as usize).clamp(counted, text.len());
            self.line += memchr::memchr_iter(b'\n', &text.as_bytes()[counted..start]).count();
            counted = start;

            let is_in_value = matches!(self.open.last(), Some(Open::Data(_) | Open::Default));
            match reader.read_event().map_err(|cause| self.invalid(cause))? {
                Event::Start(element) => self.start(&element)?,
                Event::End(_) => self.end()?,
                Event::Text(piece) if is_in_value => self.text.push_str(&piece),
                Event::CData(piece) if is_in_value => self.text.push_str(&piece),
                Event::GeneralRef(name) if is_in_value => {
                    let reference = format!("&{};", &*name);
                    let piece = quick_xml::escape::unescape(&reference);
                    self.text.push_str(piece.as_deref().unwrap_or(&reference));
                }
                Event::Eof => break,
                _ => {}
            }
        }

        if !self.open.is_empty() || self.is_undirected.is_none() {
            return Err(self.error("the file ends without a whole `<graph>`"));
        }
        self.graph.finish()
    }

    fn error(&self, cause: impl Into<String>) -> Error {
        self.context.file.error_at(self.line, cause)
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
        let id = self.attribute(element, name)?;
        let id = id.ok_or_else(|| self.error(format!("this element has no `{name}`")))?;
        Ok(self.graph.node(&id, self.line))
    }

    fn start(&mut self, element: &BytesStart<'_>) -> Result<()> {
        let open = match (element.name().into_inner(), self.is_undirected, self.open.last()) {
            ("key", None, _) => self.declare_key(element)?,
            ("default", None, _) => Open::Default,
            ("graph", None, _) => {
                let direction = self.attribute(element, "edgedefault")?;
                self.is_undirected = Some(direction.as_deref() == Some("undirected"));
                Open::Other
            }
            ("graph", ..) => {
                return Err(self.error("a second or nested graph starts here").hint("keep one flat graph"));
            }
            ("hyperedge", ..) => return Err(self.error("hyperedges are not supported")),
            ("node", Some(_), _) => Open::Node(self.node(element, "id")?),
            ("edge", Some(by_default), _) => {
                let pair = (self.node(element, "source")?, self.node(element, "target")?);
                let directed = self.attribute(element, "directed")?;
                let is_mutual =
                    directed.map_or(by_default, |directed| directed == "false" || directed == "0");
                Open::Edge { pair, is_mutual, line: self.line }
            }
            ("data", _, Some(Open::Node(_) | Open::Edge { .. })) => {
                // The key's domain is not checked: Cytoscape declares those of edges for nodes.
                let id = self.attribute(element, "key")?.unwrap_or_default();
                Open::Data(self.keys.iter().find(|key| key.id == id).map_or(id, |key| key.name.clone()))
            }
            _ => Open::Other,
        };
        self.open.push(open);
        Ok(())
    }

    fn declare_key(&mut self, element: &BytesStart<'_>) -> Result<Open> {
        if self.keys.len() == MOST_ATTRIBUTES {
            return Err(self.error(format!("a file may declare {MOST_ATTRIBUTES} attributes at most")));
        }
        let id = self.attribute(element, "id")?.unwrap_or_default();
        let name = self.attribute(element, "attr.name")?.unwrap_or_else(|| id.clone());
        let domain = self.attribute(element, "for")?.unwrap_or_else(|| "all".to_owned());
        self.keys.push(Key { id, name, domain, default: None });
        Ok(Open::Other)
    }

    fn end(&mut self) -> Result<()> {
        match self.open.pop() {
            Some(Open::Default) => {
                let default = self.take_text();
                if let Some(key) = self.keys.last_mut() {
                    key.default = default;
                }
            }
            Some(Open::Data(name)) => {
                let value = self.take_text();
                self.attributes.extend(value.map(|value| (name, value)));
            }
            Some(Open::Node(node)) => {
                let attributes = self.take_attributes("node");
                self.graph.declare(node, attributes, self.line)?;
            }
            Some(Open::Edge { pair, is_mutual, line }) => {
                let attributes = self.take_attributes("edge");
                self.graph.add_edge(pair, is_mutual, &attributes, line)?;
            }
            Some(Open::Other) | None => {}
        }
        Ok(())
    }

    fn take_text(&mut self) -> Option<String> {
        Some(std::mem::take(&mut self.text).trim().to_owned()).filter(|text| !text.is_empty())
    }

    /// Those just read, and the defaults of the others.
    fn take_attributes(&mut self, domain: &str) -> Attributes {
        let mut attributes = std::mem::take(&mut self.attributes);
        for key in self.keys.iter().filter(|key| key.domain == domain || key.domain == "all") {
            if let Some(default) = &key.default
                && !attributes.iter().any(|(name, _)| *name == key.name)
            {
                attributes.push((key.name.clone(), default.clone()));
            }
        }
        attributes
    }
}
