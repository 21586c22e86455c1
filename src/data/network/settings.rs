//! The `network:` settings of a study's data.

use std::path::{Path, PathBuf};

use schemars::JsonSchema;
use serde::Deserialize;

use crate::data::join::ByRow;
use crate::data::spelling::{Decimal, Spelling, file_settings};
use crate::data::steps::Step;
use crate::error::{Result, require};
use crate::network::coordinates::Neighbours;

file_settings! {
    /// A network from a file, from a map, or from coordinates in the table.
    NetworkSource {
        pub path: Option<PathBuf>,
        /// In place of a file, the table's two columns of coordinates: x and y, or longitude and latitude.
        pub coordinates: Option<[String; 2]>,
        /// In place of a file of edges, a shapefile, GeoPackage or GeoJSON file of areas.
        pub polygons: Option<PathBuf>,
        /// The same for a map of points.
        pub points: Option<PathBuf>,
        /// Who follows whom, given the coordinates or the map.
        pub neighbours: Option<Neighbours>,
        /// By default it is found from the content, or else from the extension.
        pub format: Option<Format>,
        /// What to do to an edge list's rows and columns, in order.
        #[serde(default)]
        pub steps: Vec<Step>,
        /// The column of followers in an edge list.
        pub from: Option<String>,
        /// The column of those whom they follow, and are influenced by.
        pub to: Option<String>,
        /// The attribute that holds the ids of GraphML or GML nodes, or of a map's features.
        pub id: Option<String>,
        /// The table's column that the file's ids refer to. By default the table's ids.
        pub key: Option<String>,
        /// A number to add to each of the file's ids, such as 1 if they start from 0 and the table's from 1.
        pub shift: Option<i32>,
        /// Whether an edge list or an adjacency list starts with a header. Found from the file by default.
        pub header: Option<bool>,
        /// The column or attribute that holds weights; `value` where the format gives it no name.
        pub weight: Option<String>,
        /// The column or attribute that holds distances, whose inverses become the weights.
        pub distance: Option<String>,
        /// Columns or attributes of the edges that are meant to go unused.
        #[serde(default)]
        pub ignore: Vec<String>,
        /// The network or relations to read from a Pajek file that has several, by name or number.
        #[serde(default)]
        pub relation: Vec<String>,
        /// Edges are directed unless this or the file says otherwise.
        pub directed: Option<bool>,
        /// Turn every edge round: the file's edges point from the influencer to the follower.
        #[serde(default)]
        pub reverse: bool,
        /// Whether the file's nodes are row numbers of the table, and not ids.
        pub by_row: Option<ByRow>,
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
pub enum Format {
    /// A table with a row per edge.
    #[serde(alias = "csv")]
    EdgeList,
    /// A square table in which each row follows the columns that are not zero.
    #[serde(alias = "matrix")]
    Adjacency,
    /// A line for each node: its id, then those whom it follows.
    #[serde(alias = "adjlist")]
    AdjacencyList,
    Gal,
    Gwt,
    #[serde(alias = "mtx")]
    MatrixMarket,
    Graphml,
    Gml,
    Pajek,
}

impl NetworkSource {
    /// The file of edges or the map, as written.
    pub fn file(&self) -> Option<&Path> {
        self.path.as_deref().or(self.map())
    }

    pub fn map(&self) -> Option<&Path> {
        self.polygons.as_deref().or(self.points.as_deref())
    }

    /// Whether the table at `table` needs ids for this network to be joined to it.
    pub fn needs_ids(&self, table: &Path) -> bool {
        self.file().is_some() && !self.counts_rows() && self.key.is_none() && self.map() != Some(table)
    }

    pub fn counts_rows(&self) -> bool {
        ByRow::counts_rows(self.by_row)
    }

    /// The setting that asks for the edges' values, and the name that it gives.
    #[inline]
    pub fn values(&self) -> Option<(&'static str, &str)> {
        let weight = self.weight.as_deref().map(|name| ("weight", name));
        weight.or(self.distance.as_deref().map(|name| ("distance", name)))
    }

    /// For a format whose two ends are simply called `from` and `to`.
    pub fn swaps_ends(&self) -> bool {
        self.from.as_deref() == Some("to")
    }

    /// `has_nodes` says that a table or a panel lists the nodes.
    pub fn check(&self, has_nodes: bool) -> Result<()> {
        let origins =
            [self.path.is_some(), self.coordinates.is_some(), self.polygons.is_some(), self.points.is_some()];
        let has_one_origin = origins.iter().filter(|&&is_stated| is_stated).count() == 1;
        require(has_one_origin, "network", "needs one of `path`, `coordinates`, `polygons` and `points`")?;
        let is_spatial = self.path.is_none();
        let problem = "takes `neighbours` together with `coordinates`, `polygons` or `points`";
        require(self.neighbours.is_some() == is_spatial, "network", problem)?;

        require(has_nodes || self.coordinates.is_none(), "coordinates", "needs a `table` that holds them")?;
        require(has_nodes || !self.counts_rows(), "by_row", "needs a `table` whose rows to count")?;
        require(self.weight.is_none() || self.distance.is_none(), "distance", "cannot go with `weight`")?;
        for (key, is_stated) in [("key", self.key.is_some()), ("shift", self.shift.is_some())] {
            require(!is_stated || has_nodes, key, "needs a `table` to join the network to")?;
            require(!is_stated || !self.counts_rows(), key, "cannot go with `by_row`")?;
        }

        let of_edges = [
            ("from", self.from.is_some()),
            ("to", self.to.is_some()),
            ("header", self.header.is_some()),
            ("steps", !self.steps.is_empty()),
            ("weight", self.weight.is_some()),
            ("distance", self.distance.is_some()),
            ("ignore", !self.ignore.is_empty()),
            ("relation", !self.relation.is_empty()),
            ("format", self.format.is_some()),
            ("reverse", self.reverse),
        ];
        for (key, is_stated) in of_edges {
            require(!(is_stated && is_spatial), key, "applies here only to a network from a file of edges")?;
        }
        for (key, is_stated) in
            [("by_row", self.counts_rows()), ("key", self.key.is_some()), ("shift", self.shift.is_some())]
        {
            require(!is_stated || self.file().is_some(), key, "applies here only to a network from a file")?;
        }
        Ok(())
    }

    /// Refuses the settings that this format has no use for. `None` is a table of either kind.
    pub fn check_for(&self, format: Option<Format>) -> Result<()> {
        let is_edge_list = matches!(format, None | Some(Format::EdgeList));
        for (key, is_stated) in
            [("from", self.from.is_some()), ("to", self.to.is_some()), ("steps", !self.steps.is_empty())]
        {
            require(!is_stated || is_edge_list, key, "applies only to an edge list")?;
        }
        let may_have_header = is_edge_list || format == Some(Format::AdjacencyList);
        require(
            self.header.is_none() || may_have_header,
            "header",
            "applies only to an edge list or an adjacency list",
        )?;
        require(
            self.relation.is_empty() || format == Some(Format::Pajek),
            "relation",
            "applies only to a Pajek file",
        )?;

        let has_attributes = matches!(format, Some(Format::Graphml | Format::Gml));
        require(self.id.is_none() || has_attributes, "network", "takes `id` only for GraphML, GML or a map")
    }
}
