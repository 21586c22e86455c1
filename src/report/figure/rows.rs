//! A figure's columns as positions along its axes.

use std::borrow::Cow;

use super::levels::{Facets, Series, levels};
use crate::data::{Column, Factor};
use crate::error::{Error, Result};
use crate::models::plot::{Figure, Mark};

/// Anything larger is left out, so that squares and differences stay finite.
const LARGEST: f64 = 1e150;
/// Dashes blur a line with more points than this, so symbols alone tell such lines apart.
const MOST_DASHED: usize = 100;

/// What positions along an axis stand for.
#[derive(Clone, PartialEq)]
pub enum Scale {
    Linear,
    /// A position is a logarithm to base 10.
    Log,
    /// The levels stand at 0, 1, 2 and so on.
    Levels(Vec<String>),
}

impl Scale {
    pub fn numeric(log: bool) -> Self {
        if log { Self::Log } else { Self::Linear }
    }

    /// NaN for a value that has no place on this scale.
    pub fn position(&self, value: f64) -> f64 {
        let position = match self {
            Self::Linear => value,
            Self::Log => libm::log10(value),
            Self::Levels(_) => f64::NAN,
        };
        if position.abs() <= LARGEST { position } else { f64::NAN }
    }

    pub fn has_levels(&self) -> bool {
        matches!(self, Self::Levels(_))
    }
}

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

    fn numbers(values: &[f64], log: bool) -> Self {
        let scale = Scale::numeric(log);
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

pub struct Rows<'a> {
    pub x: Dimension,
    pub y: Dimension,
    /// Each row's `low` and `high`, if the figure has them.
    pub bounds: Option<Vec<(f64, f64)>>,
    pub labels: Option<&'a Column>,
    pub series: Series,
    pub facets: Facets,
}

impl<'a> Rows<'a> {
    pub fn of(figure: &'a Figure) -> Result<Self> {
        let Figure { plot, table, .. } = figure;
        let (x_need, y_need) = match plot.kind {
            Mark::Line | Mark::Scatter => (Need::NumbersOrLevels, Need::NumbersOrLevels),
            Mark::Histogram => (Need::NumbersOrLevels, Need::Nothing),
            Mark::Density => (Need::Numbers, Need::Nothing),
            Mark::Box | Mark::Shares => (Need::Levels, Need::Numbers),
            Mark::Qq => (Need::Nothing, Need::Numbers),
            Mark::Intervals => (Need::Numbers, Need::Levels),
            Mark::Network | Mark::Map | Mark::Zip => (Need::Numbers, Need::Numbers),
        };
        let y = dimension(figure, "y", plot.y.as_deref(), y_need, plot.y_log)?;
        let x = dimension(figure, "x", plot.x.as_deref(), x_need, plot.x_log && plot.kind != Mark::Qq)?;
        let bounds = bounds(figure, if runs_across(plot.kind, &y.scale) { plot.x_log } else { plot.y_log })?;
        let optional = |key, name: &Option<String>| {
            name.as_ref().map(|name| table.column(name).map_err(|error| error.about(key))).transpose()
        };
        let mut series =
            optional("colour", &plot.colour)?.map_or_else(|| Series::single(table.rows()), Series::of);
        let (labels, facets) = (optional("label", &plot.label)?, Facets::of(table, &plot.panels)?);
        if plot.kind == Mark::Line && table.rows() > MOST_DASHED * series.keys.len() * facets.panels.len() {
            series.keys.iter_mut().for_each(|(_, look)| look.dashes = &[]);
        }
        Ok(Self { x, y, bounds, labels, series, facets })
    }

    pub fn is_placed(&self, row: usize) -> bool {
        !self.x.positions[row].is_nan() && !self.y.positions[row].is_nan()
    }
}

/// Whether `low` and `high` are values of x.
pub fn runs_across(mark: Mark, y: &Scale) -> bool {
    matches!(mark, Mark::Intervals | Mark::Scatter) && y.has_levels()
}

fn dimension(figure: &Figure, key: &str, name: Option<&str>, need: Need, log: bool) -> Result<Dimension> {
    let table = &figure.table;
    let constant = |scale| Ok(Dimension { scale, positions: vec![0.0; table.rows()] });
    let name = match (name, need) {
        (_, Need::Nothing) => return constant(Scale::numeric(log)),
        (None, Need::Levels) => return constant(Scale::Levels(vec![String::new()])),
        (None, _) => {
            return Err(Error::input(format!("this kind of figure needs `{key}`, the name of a column"))
                .suggest("", table.names()));
        }
        (Some(name), _) => name,
    };
    let found = table.column(name).and_then(|column| match (column, need) {
        (_, Need::Levels) | (Column::Text(_), Need::NumbersOrLevels) => Ok(Dimension::levels(column)),
        _ => Ok(Dimension::numbers(table.numbers(name)?, log)),
    });
    found.map_err(|error| error.about(key))
}

fn bounds(figure: &Figure, log: bool) -> Result<Option<Vec<(f64, f64)>>> {
    let (low, high) = (figure.plot.low.as_deref(), figure.plot.high.as_deref());
    if low.is_none() && high.is_none() {
        return Ok(None);
    }
    let low = dimension(figure, "low", low, Need::Numbers, log)?.positions;
    let high = dimension(figure, "high", high, Need::Numbers, log)?.positions;
    Ok(Some(low.into_iter().zip(high).collect()))
}
