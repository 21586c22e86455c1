//! Recognising a network's format by its content, and naming the formats that are not read.

use super::{adjacency_list, networkx};
use crate::data::file::File;
use crate::data::network::settings::Format;
use crate::data::notation::is_number;
use crate::data::shapes::is_map;
use crate::error::{Error, Result};

const SAMPLED_LINES: usize = 12;
/// The bytes searched for the root element of an XML file.
const XML_START: usize = 4096;

const AS_GRAPHML: &str = "export it as GraphML, or as a CSV file with a row for each edge";
const FROM_UCINET: &str = "export it as a Pajek file, or as a matrix in CSV or xlsx";
const AS_MATRIX: &str = "export it as Matrix Market, or as a matrix or an edge list in CSV";

/// A format that is not read.
struct Unread {
    name: &'static str,
    instead: &'static str,
}

impl Unread {
    fn new(name: &'static str, instead: &'static str) -> Option<Self> {
        Some(Self { name, instead })
    }

    fn refusal(&self, file: &File) -> Error {
        file.error(format!("this is {}, which is not read", self.name)).hint(self.instead)
    }
}

/// Refuses a map, and the binary formats of other programs.
pub fn refuse_binary(file: &File, bytes: &[u8]) -> Result<()> {
    if is_map(bytes) {
        return Err(file.error("this is a map, and lists no edges").hint(
            "in place of `path`, give it as `polygons` with `neighbours: {kind: queen}`, or as `points` with \
             `neighbours: {kind: nearest, count: 4}`",
        ));
    }

    let unread = match (bytes, file.extension().as_str()) {
        _ if bytes.starts_with(b"MATLAB ") => Unread::new("a MATLAB file", AS_MATRIX),
        ([0x93, b'N', b'U', b'M', b'P', b'Y', ..], _) | ([b'P', b'K', ..], "npz") => {
            Unread::new("a NumPy or SciPy array", AS_MATRIX)
        }
        ([0x89, b'H', b'D', b'F', ..], _) => Unread::new("an HDF5 file", AS_MATRIX),
        ([0x80, 2..=5, ..], _) => Unread::new("a Python pickle", AS_GRAPHML),
        ([b'P', b'K', ..], "gephi" | "cys") => Unread::new("a Gephi or Cytoscape project", AS_GRAPHML),
        (_, "swm") => {
            Unread::new("an ArcGIS weights matrix", "convert it to a table, and export that as CSV")
        }
        (_, "##h" | "##d") => Unread::new("a UCINET dataset", FROM_UCINET),
        (_, "stswm" | "spmat") => {
            Unread::new("a Stata weights matrix", "write it as text with `spmatrix export`")
        }
        _ => None,
    };
    unread.map_or(Ok(()), |unread| Err(unread.refusal(file)))
}

/// The format of a text that the study gives none for. `None` for a table, whether of edges or a matrix.
pub fn format_of(file: &File, text: &str) -> Result<Option<Format>> {
    let top = significant_lines(text, file.spelling.skip.unwrap_or(0));
    if let Some(format) = by_signature(text, &top) {
        return Ok(Some(format));
    }
    if let Some(unread) = unread_by_signature(text, &top) {
        return Err(unread.refusal(file));
    }

    let unread = match file.extension().as_str() {
        "gal" => return Ok(Some(Format::Gal)),
        "gwt" | "kwt" => return Ok(Some(Format::Gwt)),
        "mtx" | "mm" => return Ok(Some(Format::MatrixMarket)),
        "graphml" | "xml" => return Ok(Some(Format::Graphml)),
        "gml" => return Ok(Some(Format::Gml)),
        "adjlist" => return Ok(Some(Format::AdjacencyList)),
        "paj" | "pajek" => return Ok(Some(Format::Pajek)),
        // Each of these could pass for an edge list, and give a wrong one.
        "sif" => Unread::new("Cytoscape's SIF", AS_GRAPHML),
        "lgl" => Unread::new("an LGL file", AS_GRAPHML),
        "tgf" => Unread::new("the Trivial Graph Format", AS_GRAPHML),
        "metis" => Unread::new("a METIS graph", AS_MATRIX),
        "g6" | "s6" => Unread::new("graph6", AS_GRAPHML),
        _ => None,
    };
    match unread {
        Some(unread) => Err(unread.refusal(file)),
        None => Ok(geoda_format(&top)),
    }
}

/// Whether lines end in a Python dictionary.
pub fn is_networkx_edge_list(file: &File, text: &str) -> bool {
    let mut lines = text.lines().skip(file.spelling.skip.unwrap_or(0));
    let is_telling =
        |line: &&str| !line.trim().is_empty() && (!line.starts_with('#') || networkx::is_edge(line));
    lines.find(is_telling).is_some_and(networkx::is_edge)
}

/// Whether the first line only counts the rows of the matrix below it, as in Stata's `spmatrix export`.
pub fn starts_with_row_count(text: &str) -> bool {
    let mut lines = text.lines();
    let Some(Ok(rows)) = lines.next().map(|line| line.trim().parse::<usize>()) else { return false };
    let widths = lines.map(|line| line.split_whitespace().count()).filter(|&width| width > 0);
    rows > 3 && widths.clone().all(|width| width == rows || width - 1 == rows) && widths.count() == rows
}

/// The first lines that are not blank or comments.
fn significant_lines(text: &str, skip: usize) -> Vec<&str> {
    let lines = text.lines().skip(skip).map(str::trim);
    let is_significant = |line: &&str| {
        !line.is_empty()
            && !line.starts_with(['#', '%'])
            && !line.starts_with("//")
            && !line.starts_with("/*")
    };
    lines.filter(is_significant).take(SAMPLED_LINES).collect()
}

/// The start of some lines in lower case, with single spaces between words and around brackets.
fn normalised(lines: &[&str]) -> String {
    let start: String = lines.iter().flat_map(|line| line.chars().chain([' '])).take(XML_START).collect();
    let spaced = start.to_lowercase().replace('[', " [ ").replace('{', " { ");
    Vec::from_iter(spaced.split_whitespace()).join(" ")
}

fn by_signature(text: &str, top: &[&str]) -> Option<Format> {
    let banner = text.trim_start().strip_prefix('%').unwrap_or_default().trim_start_matches('%');
    let start = normalised(top);
    let starts = |prefix: &str| start.starts_with(prefix);
    let opens_gml =
        starts("graph [") || ((starts("creator ") || starts("version ")) && start.contains(" graph ["));

    if banner.get(..12).is_some_and(|word| word.eq_ignore_ascii_case("matrixmarket")) {
        Some(Format::MatrixMarket)
    } else if starts("<") && start.contains("<graphml") {
        Some(Format::Graphml)
    } else if starts("*vertices") || starts("*network") {
        Some(Format::Pajek)
    } else if opens_gml {
        Some(Format::Gml)
    } else if adjacency_list::has_networkx_header(text) && !top.iter().any(|line| line.ends_with('}')) {
        Some(Format::AdjacencyList)
    } else {
        None
    }
}

fn unread_by_signature(text: &str, top: &[&str]) -> Option<Unread> {
    let start = normalised(top);
    let starts = |prefixes: &[&str]| prefixes.iter().any(|prefix| start.starts_with(prefix));
    let words = Vec::from_iter(start.split([' ', ',', '=']).filter(|word| !word.is_empty()).take(4));
    let first_line = top.first().copied().unwrap_or_default();
    let is_dimacs =
        |line: &&str| ["p edge ", "p max ", "p sp ", "p col "].iter().any(|p| line.starts_with(p));

    if starts(&["<"]) && start.contains("<gexf") {
        Unread::new("GEXF", AS_GRAPHML)
    } else if starts(&["<"]) && start.contains("xgmml") {
        Unread::new("XGMML", AS_GRAPHML)
    } else if starts(&["<"]) && (start.contains("opengis.net") || start.contains("<kml")) {
        Unread::new(
            "a map in KML or the Geography Markup Language",
            "export a GeoPackage, and give it as `polygons`",
        )
    } else if starts(&["<!doctype html", "<html"]) {
        Unread::new("a web page", "download the data file itself")
    } else if matches!(words[..], ["dl", "n" | "nr" | "nm" | "format", ..]) && start.contains('=') {
        Unread::new("UCINET's DL format", FROM_UCINET)
    } else if starts(&["*node data", "*tie data", "*node properties"]) {
        Unread::new("NetDraw's VNA format", FROM_UCINET)
    } else if starts(&["digraph ", "graph ", "strict "]) && words.contains(&"{") {
        Unread::new("Graphviz's DOT", AS_GRAPHML)
    } else if starts(&["nodedef>"]) {
        Unread::new("GDF", AS_GRAPHML)
    } else if starts(&["leda.graph"]) {
        Unread::new("a LEDA graph", AS_GRAPHML)
    } else if starts(&["(tlp"]) {
        Unread::new("Tulip's TLP", AS_GRAPHML)
    } else if starts(&[">>graph6<<", ">>sparse6<<"]) {
        Unread::new("graph6", AS_GRAPHML)
    } else if starts(&["c ", "p "]) && top.iter().any(is_dimacs) {
        Unread::new("a DIMACS graph", AS_GRAPHML)
    } else if first_line.starts_with(['{', '[']) && starts(&["{ \"", "[ {", "[ ["]) {
        Unread::new("JSON", AS_GRAPHML)
    } else if adjacency_list::has_networkx_header(text) && !networkx::is_edge(first_line) {
        Unread::new(
            "NetworkX's multiline adjacency list",
            "write it with `write_edgelist` or `write_graphml`",
        )
    } else {
        None
    }
}

/// GAL or GWT, by a header that counts the nodes and lines that have the form of either.
fn geoda_format(top: &[&str]) -> Option<Format> {
    let rows = Vec::from_iter(top.iter().map(|line| Vec::from_iter(line.split_whitespace())));
    let (header, body) = rows.split_first().filter(|(_, body)| !body.is_empty())?;
    let is_count = |word: &str| word.parse::<usize>().is_ok();
    let is_header = match header[..] {
        [nodes] => is_count(nodes),
        ["0" | "1", nodes, _, .., key] => is_count(nodes) && !is_number(key),
        _ => false,
    };

    if !is_header {
        None
    } else if body.iter().all(|row| row.len() == 3 && is_number(row[2])) {
        Some(Format::Gwt)
    } else {
        has_gal_entries(body).then_some(Format::Gal)
    }
}

fn has_gal_entries(body: &[Vec<&str>]) -> bool {
    let mut rows = body.iter();
    while let Some(entry) = rows.next() {
        let [_, neighbours] = entry[..] else { return false };
        let Ok(neighbours) = neighbours.parse::<usize>() else { return false };
        if neighbours > 0 && rows.next().is_some_and(|listed| listed.len() != neighbours) {
            return false;
        }
    }
    true
}
