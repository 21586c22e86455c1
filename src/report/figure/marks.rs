//! Each mark as points, lines, bars and boxes, placed in the data's own coordinates.

use std::borrow::Cow;
use std::collections::{BTreeMap, BTreeSet};

use super::axis::Extent;
use super::drawing::Drawing;
use super::layer::{Label, Layer, Panel};
use super::nodes::Link;
use super::point::Point;
use super::rows::{Dimension, Rows, runs_across};
use super::scale::Scale;
use super::spread::{Bins, Whiskers, density, normal_score, quartile_line};
use super::zip;
use crate::models::plot::Mark;
use crate::numeric::describe::sorted;
use crate::text::grouped;

/// More nodes than this are drawn as the points of a scatter plot are, and thinned.
const MOST_NODES: usize = 3000;
/// A line with more points than this has only a few symbols, and none if it is alone.
const MOST_SYMBOLS_ON_A_LINE: usize = 25;
const SYMBOLS_ON_A_LONG_LINE: usize = 8;
/// Bars on a log axis rise from here, a little below a count of 1.
const LOG_FLOOR: f64 = -0.2;

pub fn panels(drawing: &Drawing, rows: &Rows) -> Vec<Panel> {
    let figure = &drawing.figure;
    let is_free = figure.plot.free_scales;
    let all: Vec<usize> = (0..figure.table.rows()).filter(|&row| rows.is_placed(row)).collect();

    let panel = |(title, members): &(String, Vec<usize>)| {
        let members: Vec<usize> = members.iter().copied().filter(|&row| rows.is_placed(row)).collect();
        let [x, y] = [&rows.x, &rows.y]
            .map(|dimension| if is_free { dimension.narrowed(&members) } else { Cow::Borrowed(dimension) });
        let peers = if is_free { &members } else { &all };

        let sketch = Sketch { mark: figure.plot.kind, drawing, rows, x: &x, y: &y, members: &members, peers };
        Panel {
            title: title.clone(),
            x: x.scale.clone(),
            y: y.scale.clone(),
            layers: sketch.layers(),
            links: sketch.links(&figure.links),
        }
    };
    rows.facets.panels.iter().map(panel).collect()
}

/// The rows of one panel.
struct Sketch<'a> {
    mark: Mark,
    drawing: &'a Drawing<'a>,
    rows: &'a Rows<'a>,
    x: &'a Dimension,
    y: &'a Dimension,
    members: &'a [usize],
    /// The rows of every panel that shares this one's axes.
    peers: &'a [usize],
}

/// Sets the series that share a level side by side.
struct Dodge {
    series_at: BTreeMap<usize, BTreeSet<usize>>,
    step: f64,
}

impl Dodge {
    fn shift(&self, position: f64, series: usize) -> f64 {
        let Some(present) = self.series_at.get(&(position as usize)) else { return position };
        position + self.step * (present.range(..series).count() as f64 - (present.len() - 1) as f64 / 2.0)
    }
}

impl Sketch<'_> {
    fn layers(&self) -> Vec<Layer> {
        if self.mark == Mark::Zip {
            return zip::layers(self.rows, self.members);
        }

        let mut by_series: BTreeMap<usize, Vec<usize>> = BTreeMap::new();
        for &row in self.members {
            by_series.entry(self.rows.series.codes[row]).or_default().push(row);
        }
        let dodge = self.dodge();
        let layer = |(series, rows): (usize, Vec<usize>)| {
            let layer = match self.mark {
                Mark::Network if self.members.len() <= MOST_NODES => self.nodes(&rows),
                Mark::Scatter | Mark::Intervals | Mark::Network | Mark::Zip => self.points(&rows, &dodge),
                Mark::Map => self.areas(rows),
                Mark::Shares => self.shares(&rows, &dodge),
                Mark::Line => self.line(rows, &dodge),
                Mark::Histogram => self.histogram(&rows, &dodge),
                Mark::Density => self.density(&rows),
                Mark::Box => self.boxes(&rows, &dodge),
                Mark::Qq => self.quantiles(rows),
            };
            Layer { series, ..layer }
        };
        by_series.into_iter().map(layer).collect()
    }

    fn dodge(&self) -> Dodge {
        let along = if runs_across(self.mark, &self.y.scale) { self.y } else { self.x };
        let mut series_at: BTreeMap<usize, BTreeSet<usize>> = BTreeMap::new();
        for &row in self.members.iter().filter(|_| along.scale.has_levels()) {
            series_at.entry(along.positions[row] as usize).or_default().insert(self.rows.series.codes[row]);
        }
        let most = series_at.values().map(BTreeSet::len).max().unwrap_or(1) as f64;
        let step = match self.mark {
            Mark::Box | Mark::Histogram | Mark::Shares => 0.8 / most,
            Mark::Line => (0.3 / most).min(0.06),
            _ => (0.6 / most).min(0.22),
        };
        Dodge { series_at, step }
    }

    fn place(&self, row: usize) -> Point {
        (self.x.positions[row], self.y.positions[row])
    }

    fn label(&self, row: usize, place: Point) -> Option<Label> {
        let text = self.rows.labels?.label(row);
        (!text.is_empty()).then(|| Label { place, text: text.into_owned(), size: self.rows.size(row) })
    }

    fn labels(&self, rows: &[usize]) -> Vec<Label> {
        rows.iter().filter_map(|&row| self.label(row, self.place(row))).collect()
    }

    fn nodes(&self, rows: &[usize]) -> Layer {
        let nodes = rows.iter().map(|&row| (self.place(row), self.rows.size(row))).collect();
        Layer { nodes, labels: self.labels(rows), ..Layer::default() }
    }

    fn areas(&self, rows: Vec<usize>) -> Layer {
        let outlines = || rows.iter().filter_map(|&row| self.drawing.outlines.get(row));
        let corners = || outlines().flat_map(|outline| outline.rings.iter().flatten());
        let across = Extent::of(corners().map(|corner| corner[0]));
        let up = Extent::of(corners().map(|corner| corner[1]));

        let reach = vec![(across.low, up.low), (across.high, up.high)];
        Layer { reach, labels: self.labels(&rows), areas: rows, ..Layer::default() }
    }

    fn by_level(&self, rows: &[usize]) -> BTreeMap<usize, Vec<usize>> {
        let mut by_level: BTreeMap<usize, Vec<usize>> = BTreeMap::new();
        for &row in rows {
            by_level.entry(self.x.positions[row] as usize).or_default().push(row);
        }
        by_level
    }

    /// Bars with their counts. They have no intervals, since nodes of a network are seldom independent.
    fn shares(&self, rows: &[usize], dodge: &Dodge) -> Layer {
        let mut layer = Layer::default();
        for (level, rows) in self.by_level(rows) {
            let ones = rows.iter().filter(|&&row| self.y.positions[row] == 1.0).count();
            let share = ones as f64 / rows.len() as f64;
            let x = dodge.shift(level as f64, self.rows.series.codes[rows[0]]);
            let half = (0.45 * dodge.step).min(0.25);

            layer.boxes.push([(x - half, 0.0), (x + half, share)]);
            layer.annotations.push(((x, share), format!("{} of {}", grouped(ones), grouped(rows.len()))));
            layer.reach.push((x, (1.05 * share).max(0.01)));
        }
        layer
    }

    fn points(&self, rows: &[usize], dodge: &Dodge) -> Layer {
        let is_across = runs_across(self.mark, &self.y.scale);
        let mut layer = Layer::default();
        for &row in rows {
            let (x, y) = self.place(row);
            let series = self.rows.series.codes[row];
            let (x, y) = if is_across { (x, dodge.shift(y, series)) } else { (dodge.shift(x, series), y) };
            layer.points.push((x, y));
            layer.labels.extend(self.label(row, (x, y)));
            let Some((low, high)) = self.rows.bounds.as_ref().map(|bounds| bounds[row]) else { continue };
            if !(low.is_nan() && high.is_nan()) {
                // An end that has no place runs to the edge of the panel.
                let ends = [low.max(f64::NEG_INFINITY), high.min(f64::INFINITY)];
                layer.bars.push(ends.map(|end| if is_across { (end, y) } else { (x, end) }));
            }
        }
        layer
    }

    fn line(&self, mut rows: Vec<usize>, dodge: &Dodge) -> Layer {
        rows.sort_by(|&a, &b| self.x.positions[a].total_cmp(&self.x.positions[b]));
        let mut layer = self.points(&rows, dodge);
        layer.line = layer.points.clone();
        if rows.len() > MOST_SYMBOLS_ON_A_LINE {
            // Each series starts at another point, so that their symbols do not pile up.
            let step = rows.len() / SYMBOLS_ON_A_LONG_LINE;
            let series = self.rows.series.keys.len();
            let first = step * (2 * self.rows.series.codes[rows[0]] + 1) / (2 * series);
            layer.points =
                layer.line.iter().skip(first).step_by(step).filter(|_| series > 1).copied().collect();
        }
        if layer.bars.len() > 1 && !self.x.scale.has_levels() {
            layer.band = [1, 0].map(|end| layer.bars.iter().map(|bar| bar[end]).collect());
            layer.bars.clear();
        }
        layer
    }

    fn bins(&self) -> Bins {
        if let Scale::Levels(levels) = &self.x.scale {
            return Bins::of_levels(levels.len());
        }
        let values = || self.peers.iter().map(|&row| self.x.positions[row]);
        let whole = self.x.scale == Scale::Linear && values().all(|value| value.fract() == 0.0);
        let panels = if self.peers.len() > self.members.len() { self.rows.facets.panels.len() } else { 1 };
        Bins::covering(Extent::of(values()), self.peers.len() / panels / self.rows.series.keys.len(), whole)
    }

    /// Bars, or for several series over numbers their outlines, which hide less of one another.
    fn histogram(&self, rows: &[usize], dodge: &Dodge) -> Layer {
        let bins = self.bins();
        let series = self.rows.series.codes[rows[0]];
        let floor = if self.y.scale == Scale::Log { LOG_FLOOR } else { 0.0 };
        let mut layer = Layer::default();
        for (bin, count) in bins.counts(rows.iter().map(|&row| self.x.positions[row])).into_iter().enumerate()
        {
            let top = self.y.scale.position(count).max(floor);
            let (mut left, mut right) = (bins.edge(bin), bins.edge(bin + 1));
            if self.x.scale.has_levels() {
                let centre = dodge.shift(bin as f64, series);
                (left, right) = (centre - 0.45 * dodge.step, centre + 0.45 * dodge.step);
            } else if self.rows.series.keys.len() > 1 {
                layer.line.extend([(left, top), (right, top)]);
                continue;
            }
            layer.boxes.extend((count > 0.0).then_some([(left, floor), (right, top)]));
        }
        if let [(left, _), .., (right, _)] = layer.line[..] {
            layer.line = [&[(left, floor)], &layer.line[..], &[(right, floor)]].concat();
            layer.band = [layer.line.clone(), vec![(left, floor), (right, floor)]];
        }
        layer
    }

    fn density(&self, rows: &[usize]) -> Layer {
        let values = sorted(&rows.iter().map(|&row| self.x.positions[row]).collect::<Vec<_>>());
        let is_bounded =
            self.x.scale == Scale::Linear && self.peers.iter().all(|&row| self.x.positions[row] >= 0.0);
        let mut line = density(&values, is_bounded);
        if self.y.scale == Scale::Log {
            let least = 1e-4 * line.iter().map(|point| point.1).fold(0.0, f64::max);
            line.iter_mut().for_each(|point| point.1 = libm::log10(point.1.max(least)));
            return Layer { line, ..Layer::default() };
        }
        let floor = vec![(line[0].0, 0.0), (line[line.len() - 1].0, 0.0)];
        Layer { band: [line.clone(), floor], line, ..Layer::default() }
    }

    fn boxes(&self, rows: &[usize], dodge: &Dodge) -> Layer {
        let mut layer = Layer::default();
        for (level, rows) in self.by_level(rows) {
            let values: Vec<f64> = rows.iter().map(|&row| self.y.positions[row]).collect();
            let Whiskers { quartiles: [first, median, third], low, high } = Whiskers::of(&sorted(&values));
            let x = dodge.shift(level as f64, self.rows.series.codes[rows[0]]);
            let half = (0.42 * dodge.step).min(0.25);
            layer.boxes.push([(x - half, first), (x + half, third)]);
            layer.medians.push([(x - half, median), (x + half, median)]);
            layer.bars.extend([[(x, low), (x, first)], [(x, third), (x, high)]]);
            for (&row, y) in rows.iter().zip(values).filter(|(_, y)| !(low..=high).contains(y)) {
                layer.points.push((x, y));
                layer.labels.extend(self.label(row, (x, y)));
            }
        }
        layer
    }

    fn quantiles(&self, mut rows: Vec<usize>) -> Layer {
        rows.sort_by(|&a, &b| self.y.positions[a].total_cmp(&self.y.positions[b]));
        let values: Vec<f64> = rows.iter().map(|&row| self.y.positions[row]).collect();
        let points: Vec<Point> =
            values.iter().zip(0..).map(|(&y, i)| (normal_score(i, rows.len()), y)).collect();
        let labels = rows.iter().zip(&points).filter_map(|(&row, &place)| self.label(row, place)).collect();
        Layer { points, labels, guide: Some(quartile_line(&values)), ..Layer::default() }
    }

    /// The links with both ends in this panel.
    fn links(&self, links: &[(usize, usize, f64)]) -> Vec<Link> {
        let mut is_member = vec![false; self.x.positions.len()];
        self.members.iter().for_each(|&row| is_member[row] = true);
        let has = |row: usize| is_member.get(row) == Some(&true);
        let inside = links.iter().filter(|&&(from, to, _)| from != to && has(from) && has(to));
        let link = |&(from, to, strength): &(usize, usize, f64)| Link {
            ends: [self.place(from), self.place(to)],
            strength,
            head_size: self.rows.size(to),
        };
        inside.map(link).collect()
    }
}
