//! The `network:` settings of a study's data.

use std::path::PathBuf;

use schemars::JsonSchema;
use serde::Deserialize;

use crate::data::spelling::{Decimal, Spelling, file_settings};
use crate::error::{Result, require};
use crate::network::coordinates::Neighbours;

file_settings! {
    /// A network from a file, or from coordinates in the table.
    NetworkSource {
        pub path: Option<PathBuf>,
        /// In place of a file, the table's two columns of coordinates: x and y, or longitude and latitude.
        pub coordinates: Option<[String; 2]>,
        /// Who follows whom, given the coordinates.
        pub neighbours: Option<Neighbours>,
        /// By default it follows from the extension.
        pub format: Option<Format>,
        /// The column of followers in an edge list.
        pub from: Option<String>,
        /// The column of those whom they follow, and are influenced by.
        pub to: Option<String>,
        /// The attribute of GraphML nodes that holds their ids.
        pub id: Option<String>,
        /// Whether an edge list starts with a header. Found from the file by default.
        pub header: Option<bool>,
        /// The column or attribute that holds weights; `value` where the format gives it no name.
        pub weight: Option<String>,
        /// The column or attribute that holds distances, whose inverses become the weights.
        pub distance: Option<String>,
        /// Edges are directed unless this or the file says otherwise.
        pub directed: Option<bool>,
        /// Turn every edge round: the file's edges point from the influencer to the follower.
        #[serde(default)]
        pub reverse: bool,
        /// The file's nodes are row numbers of the table, from 1, and not ids.
        #[serde(default)]
        pub by_row: bool,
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
    Gal,
    Gwt,
    #[serde(alias = "mtx")]
    MatrixMarket,
    Graphml,
    Pajek,
}

impl NetworkSource {
    pub fn check(&self, has_table: bool) -> Result<()> {
        let placed = self.coordinates.is_some();
        require(self.path.is_some() != placed, "network", "needs either a `path` or `coordinates`")?;
        require(
            self.neighbours.is_some() == placed,
            "network",
            "takes `coordinates` and `neighbours` together",
        )?;
        require(!placed || has_table, "coordinates", "needs a `table` that holds them")?;
        require(!self.by_row || has_table, "by_row", "needs a `table` whose rows to count")?;
        require(self.weight.is_none() || self.distance.is_none(), "distance", "cannot go with `weight`")?;
        let of_edge_lists =
            [("from", self.from.is_some()), ("to", self.to.is_some()), ("header", self.header.is_some())];
        let of_files = [
            ("weight", self.weight.is_some()),
            ("distance", self.distance.is_some()),
            ("format", self.format.is_some()),
            ("reverse", self.reverse),
            ("by_row", self.by_row),
        ];
        for (key, stated) in of_edge_lists.into_iter().chain(of_files) {
            require(!(stated && placed), key, "applies here only to a network from a file")?;
        }
        Ok(())
    }
}
