//! A figure's columns as positions along its axes.

use std::borrow::Cow;

use super::levels::{Facets, levels};
use super::scale::Scale;
use super::series::Series;
use crate::data::{Column, Factor, Table};
use crate::error::{Error, Result, require};
use crate::models::plot::{Figure, Mark};

/// Dashes blur a line with more points than this, so symbols alone tell such lines apart.
const MOST_DASHED: usize = 100;

#[derive(Clone)]
pub struct Dimension {
    pub scale: Scale,
    pub positions: Vec<f64>,
}

impl Dimension {
    fn levels(column: &Column) -> Self {
        let Factor { levels, codes } = levels(column);
        Self { scale: Scale::Levels(levels), positions: codes.into_iter().map(|code| code as f64).collect() }
    }

    fn numbers(values: &[f64], scale: Scale) -> Self {
        Self { positions: values.iter().map(|&value| scale.position(value)).collect(), scale }
    }

    /// The same, with only the levels that `rows` have.
    pub fn narrowed(&self, rows: &[usize]) -> Cow<'_, Self> {
        let Scale::Levels(levels) = &self.scale else { return Cow::Borrowed(self) };
        let mut used: Vec<usize> = rows.iter().map(|&row| self.positions[row] as usize).collect();
        used.sort_unstable();
        used.dedup();
        let mut positions = self.positions.clone();
        for &row in rows {
            positions[row] = used.partition_point(|&code| code < self.positions[row] as usize) as f64;
        }
        let scale = Scale::Levels(used.iter().map(|&code| levels[code].clone()).collect());
        Cow::Owned(Self { scale, positions })
    }
}

/// What a mark asks of the column behind an axis.
#[derive(Clone, Copy)]
enum Need {
    Numbers,
    NumbersOrLevels,
    /// Numbers count as levels, and without a column there is one level.
    Levels,
    /// The mark computes this axis.
    Nothing,
}

/// What a plot says of one axis.
struct Wanted<'a> {
    key: &'static str,
    column: Option<&'a str>,
    is_log: bool,
    is_ranked: bool,
}

/// The sizes of a network's nodes.
pub struct Sizes {
    /// Each row's, as a share of the largest. A missing value counts as 0.
    pub shares: Vec<f64>,
    pub largest: f64,
    /// Whether some values are negative, and drawn by their magnitude.
    pub is_signed: bool,
}

impl Sizes {
    fn of(values: &[f64]) -> Self {
        let size = |value: &f64| if value.is_finite() { value.abs() } else { 0.0 };
        let largest = values.iter().map(size).filter(|&size| size > 0.0).reduce(f64::max).unwrap_or(1.0);
        Self {
            shares: values.iter().map(|value| size(value) / largest).collect(),
            largest,
            is_signed: values.iter().any(|&value| value < 0.0),
        }
    }
}

pub struct Rows<'a> {
    pub x: Dimension,
    pub y: Dimension,
    /// Each row's `low` and `high`, if the figure has them.
    pub bounds: Option<Vec<(f64, f64)>>,
    pub labels: Option<&'a Column>,
    pub sizes: Option<Sizes>,
    pub series: Series,
    pub facets: Facets,
}

impl<'a> Rows<'a> {
    pub fn of(figure: &'a Figure) -> Result<Self> {
        let Figure { plot, table, .. } = figure;
        let (x_need, y_need) = match plot.kind {
            Mark::Line | Mark::Scatter => (Need::NumbersOrLevels, Need::NumbersOrLevels),
            Mark::Histogram => (Need::NumbersOrLevels, Need::Nothing),
            Mark::Density | Mark::Zip => (Need::Numbers, Need::Nothing),
            Mark::Box | Mark::Shares => (Need::Levels, Need::Numbers),
            Mark::Qq => (Need::Nothing, Need::Numbers),
            Mark::Intervals => (Need::Numbers, Need::Levels),
            Mark::Network | Mark::Map => (Need::Numbers, Need::Numbers),
        };

        let y = Wanted { key: "y", column: plot.y.as_deref(), is_log: plot.y_log, is_ranked: plot.y_rank };
        let y = dimension(table, &y, y_need)?;
        let is_log = plot.x_log && plot.kind != Mark::Qq;
        let x = Wanted { key: "x", column: plot.x.as_deref(), is_log, is_ranked: plot.x_rank };
        let x = dimension(table, &x, x_need)?;
        if plot.kind == Mark::Shares {
            let is_binary = y.positions.iter().all(|&value| value == 0.0 || value == 1.0 || value.is_nan());
            require(is_binary, "y", "must hold only 0 and 1, for a figure of shares")?;
        }

        let bounds = bounds(figure, if runs_across(plot.kind, &y.scale) { &x.scale } else { &y.scale })?;
        let optional = |key, name: &Option<String>| {
            name.as_ref().map(|name| table.column(name).map_err(|error| error.about(key))).transpose()
        };
        let mut series = match (optional("colour", &plot.colour)?, &bounds) {
            (_, Some(bounds)) if plot.kind == Mark::Zip => Series::by_coverage(bounds),
            (Some(column), _) => Series::of(column, plot.palette, figure.is_of_nodes)?,
            (None, _) => Series::single(table.rows()),
        };
        let labels = optional("label", &plot.label)?;
        let sizes = plot.size.as_ref().map(|name| table.numbers(name).map(Sizes::of));
        let sizes = sizes.transpose().map_err(|error| error.about("size"))?;
        let facets = Facets::of(table, &plot.panels)?;

        if plot.kind == Mark::Line && table.rows() > MOST_DASHED * series.keys.len() * facets.panels.len() {
            series.keys.iter_mut().for_each(|(_, look)| look.dashes = &[]);
        }
        Ok(Self { x, y, bounds, labels, sizes, series, facets })
    }

    pub fn is_placed(&self, row: usize) -> bool {
        !self.x.positions[row].is_nan() && !self.y.positions[row].is_nan()
    }

    pub fn size(&self, row: usize) -> Option<f64> {
        self.sizes.as_ref().map(|sizes| sizes.shares[row])
    }
}

/// Whether `low` and `high` are values of x.
pub fn runs_across(mark: Mark, y: &Scale) -> bool {
    mark == Mark::Zip || (matches!(mark, Mark::Intervals | Mark::Scatter) && y.has_levels())
}

fn dimension(table: &Table, wanted: &Wanted, need: Need) -> Result<Dimension> {
    let numeric = if wanted.is_log { Scale::Log } else { Scale::Linear };
    let constant = |scale| Ok(Dimension { scale, positions: vec![0.0; table.rows()] });
    let name = match (wanted.column, need) {
        (_, Need::Nothing) => return constant(numeric),
        (None, Need::Levels) => return constant(Scale::Levels(vec![String::new()])),
        (None, _) => return Err(missing_key(wanted.key, table)),
        (Some(name), _) => name,
    };

    let found = table.column(name).and_then(|column| match (column, need) {
        (_, Need::Levels) | (Column::Text(_), Need::NumbersOrLevels) => Ok(Dimension::levels(column)),
        _ => {
            let values = table.numbers(name)?;
            Ok(Dimension::numbers(values, if wanted.is_ranked { Scale::ranking(values) } else { numeric }))
        }
    });
    found.map_err(|error| error.about(wanted.key))
}

fn missing_key(key: &str, table: &Table) -> Error {
    Error::input(format!("this kind of figure needs `{key}`, the name of a column"))
        .suggest("", table.names())
}

fn bounds(figure: &Figure, scale: &Scale) -> Result<Option<Vec<(f64, f64)>>> {
    let Figure { plot, table, .. } = figure;
    if plot.low.is_none() && plot.high.is_none() {
        return Ok(None);
    }

    let scale = if scale.has_levels() { &Scale::Linear } else { scale };
    let ends = |key: &str, name: &Option<String>| {
        let name = name.as_ref().ok_or_else(|| missing_key(key, table))?;
        table.numbers(name).map_err(|error| error.about(key))
    };
    let pairs = ends("low", &plot.low)?.iter().zip(ends("high", &plot.high)?);
    Ok(Some(pairs.map(|(&low, &high)| (scale.position(low), scale.position(high))).collect()))
}
