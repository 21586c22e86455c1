//! What a figure shows, apart from how it is drawn. Models and study files both speak this.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::data::Table;
use crate::error::{Result, require};

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
pub enum Mark {
    /// `y` against `x`, joined, with a band from `low` to `high`.
    Line,
    /// `y` against `x`.
    #[default]
    Scatter,
    /// Counts of `x`.
    Histogram,
    /// A kernel density of `x`.
    Density,
    /// The spread of `y` at each level of `x`.
    Box,
    /// The quantiles of `y` against the normal's.
    Qq,
    /// A point at `x` with a bar from `low` to `high`, for each level of `y`.
    Intervals,
    /// The nodes and their edges: at `x` and `y` if given, or else laid out.
    Network,
    /// Each node's polygon, filled by `colour`.
    Map,
    /// The share of ones in `y`, a column of zeros and ones, at each level of `x`.
    Shares,
    /// Each replicate's interval for a term, ranked by how far it is from the truth.
    Zip,
}

/// How the values of `colour` become colours.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
pub enum Palette {
    /// A colour for each level, in no order.
    Distinct,
    /// Ranges of numbers, from light to dark.
    Ordered,
    /// Ranges of numbers, from blue below zero to red above it.
    Diverging,
}

/// A mark, and the columns of a table that place it.
#[derive(Debug, Clone, Default, Serialize, Deserialize, JsonSchema)]
#[serde(default, deny_unknown_fields)]
pub struct Plot {
    pub kind: Mark,
    pub x: Option<String>,
    pub y: Option<String>,
    pub low: Option<String>,
    pub high: Option<String>,
    /// One colour, with its own shape or dash, per level of this column.
    #[serde(alias = "color")]
    pub colour: Option<String>,
    /// Default: `distinct` for text and a few numbers, `diverging` for numbers of both signs, or else `ordered`.
    pub palette: Option<Palette>,
    /// In a network, the area of each node grows with this column.
    pub size: Option<String>,
    /// In a network, the chosen nodes: those where this column is not 0 or empty. Only they are
    /// labelled, and a large network is cut down to them and their surroundings.
    pub focus: Option<String>,
    /// One panel per combination of these columns' levels.
    pub panels: Vec<String>,
    /// Gives each panel its own axis ranges.
    pub free_scales: bool,
    /// Text beside each point where this column is not empty.
    pub label: Option<String>,
    pub x_label: Option<String>,
    pub y_label: Option<String>,
    /// The title of the key to the colours.
    #[serde(alias = "color_label")]
    pub colour_label: Option<String>,
    /// The title of the key to the sizes.
    pub size_label: Option<String>,
    pub x_log: bool,
    pub y_log: bool,
    /// Spaces the values of `x` evenly by rank, which gives room to values that crowd together.
    pub x_rank: bool,
    /// Likewise for `y`.
    pub y_rank: bool,
    /// Vertical reference lines.
    pub x_lines: Vec<f64>,
    /// Horizontal reference lines.
    pub y_lines: Vec<f64>,
    /// Draws the line y = x, and gives both axes one range.
    pub diagonal: bool,
    /// The length of one unit of `y` in units of `x`, as for a map.
    pub aspect: Option<f64>,
    /// Of the whole figure, in centimetres.
    pub width: Option<f64>,
    /// Of the whole figure, in centimetres.
    pub height: Option<f64>,
}

impl Plot {
    pub fn new(kind: Mark) -> Self {
        Self { kind, ..Self::default() }
    }

    /// Refuses settings that no data could make right.
    pub fn check(&self) -> Result<()> {
        let usable = self.aspect.is_none_or(|aspect| (1e-100..1e100).contains(&aspect));
        require(usable, "aspect", "must be a positive number")?;
        check_length("width", self.width)?;
        check_length("height", self.height)?;

        let is_of_nodes = matches!(self.kind, Mark::Network | Mark::Map);
        require(
            self.size.is_none() || is_of_nodes,
            "size",
            "sizes the nodes of a network; for the figure's own size, give `width` and `height`",
        )?;
        require(self.focus.is_none() || is_of_nodes, "focus", "applies only to a network or a map")?;

        for (key, is_ranked, is_log) in
            [("x_rank", self.x_rank, self.x_log), ("y_rank", self.y_rank, self.y_log)]
        {
            require(!is_ranked || self.kind == Mark::Scatter, key, "applies only to a scatter plot")?;
            require(!(is_ranked && is_log), key, "cannot be combined with a log axis")?;
        }

        let are_alike = self.x_log == self.y_log && !self.x_rank && !self.y_rank;
        let is_comparison = matches!(self.kind, Mark::Scatter | Mark::Line) && are_alike;
        require(
            !self.diagonal || is_comparison,
            "diagonal",
            "needs a scatter or line plot with one scale on both axes",
        )?;

        let is_linear = matches!(self.kind, Mark::Map | Mark::Zip);
        require(!(self.x_log && is_linear), "x_log", "does not apply to this kind of figure")?;
        require(
            !(self.y_log && (is_linear || self.kind == Mark::Shares)),
            "y_log",
            "does not apply to this kind of figure",
        )
    }

    /// The columns, or expressions of columns, that the plot names.
    pub fn columns(&self) -> impl Iterator<Item = &String> {
        let single =
            [&self.x, &self.y, &self.low, &self.high, &self.colour, &self.label, &self.size, &self.focus];
        single.into_iter().flatten().chain(&self.panels)
    }

    pub fn x(self, column: &str, label: &str) -> Self {
        Self { x: Some(column.to_owned()), x_label: Some(label.to_owned()), ..self }
    }

    pub fn y(self, column: &str, label: &str) -> Self {
        Self { y: Some(column.to_owned()), y_label: Some(label.to_owned()), ..self }
    }

    pub fn between(self, low: &str, high: &str) -> Self {
        Self { low: Some(low.to_owned()), high: Some(high.to_owned()), ..self }
    }

    pub fn colour(self, column: &str) -> Self {
        Self { colour: Some(column.to_owned()), ..self }
    }

    pub fn colour_label(self, label: &str) -> Self {
        Self { colour_label: Some(label.to_owned()), ..self }
    }

    pub fn palette(self, palette: Palette) -> Self {
        Self { palette: Some(palette), ..self }
    }

    pub fn size(self, column: &str, label: &str) -> Self {
        Self { size: Some(column.to_owned()), size_label: Some(label.to_owned()), ..self }
    }

    pub fn label(self, column: &str) -> Self {
        Self { label: Some(column.to_owned()), ..self }
    }

    pub fn focus(self, column: &str) -> Self {
        Self { focus: Some(column.to_owned()), ..self }
    }
}

/// For the width or height of a figure.
pub fn check_length(key: &str, centimetres: Option<f64>) -> Result<()> {
    let is_usable = centimetres.is_none_or(|length| (3.0..=60.0).contains(&length));
    require(is_usable, key, "is in centimetres, and must be from 3 to 60")
}

/// A plot with its data. Levels of a text column appear in the order of their first rows.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct Figure {
    /// A plain sentence.
    pub caption: String,
    pub plot: Plot,
    pub table: Table,
    /// Pairs of rows to join, with a strength from 0 to 1.
    pub links: Vec<(usize, usize, f64)>,
    /// Whether the rows are the dataset's nodes. See `Figure::of_nodes`.
    pub is_of_nodes: bool,
}

impl Figure {
    pub fn new(caption: impl Into<String>, plot: Plot, table: Table) -> Self {
        Self { caption: caption.into(), plot, table, links: Vec::new(), is_of_nodes: false }
    }

    /// A figure with a row for each node of the dataset, which the report completes. The plot may name
    /// `id`, `in_degree`, `out_degree`, the data's columns, the fit's `per_node` columns, and those of
    /// `extra`, which is empty or has a row for each node.
    ///
    /// A `Network` gets the dataset's edges. A `Map` gets its polygons, or without any is drawn as a
    /// `Network`. The report adds to the caption what it had to leave out.
    pub fn of_nodes(caption: impl Into<String>, plot: Plot, extra: Table) -> Self {
        Self { is_of_nodes: true, ..Self::new(caption, plot, extra) }
    }
}
