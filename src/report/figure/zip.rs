//! The zip plot of Morris, White and Crowther (2019): intervals about the truth, the worst on top.

use super::layer::Layer;
use super::rows::Rows;

/// More intervals than this would be thinner than a pixel, so evenly spaced ranks stand for them.
const MOST_STRIPES: usize = 500;

/// A layer for the intervals that hold the truth, which is 0, and one for those that miss it.
pub fn layers(rows: &Rows, members: &[usize]) -> Vec<Layer> {
    let Some(bounds) = &rows.bounds else { return Vec::new() };

    // The distance to the truth in lengths of the interval's arm on that side, so misses are over 1.
    let distance = |row: usize| {
        let error = rows.x.positions[row];
        let (low, high) = bounds[row];
        let arm = if error > 0.0 { error - low } else { high - error };
        if error == 0.0 { 0.0 } else { error.abs() / arm.abs() }
    };
    let mut ranked = members.to_vec();
    ranked.retain(|&row| !bounds[row].0.is_nan() && !bounds[row].1.is_nan());
    ranked.sort_by(|&a, &b| {
        let by_coverage = rows.series.codes[a].cmp(&rows.series.codes[b]);
        by_coverage.then(distance(a).total_cmp(&distance(b)))
    });

    let mut layers = vec![Layer::default(), Layer { series: 1, ..Layer::default() }];
    let step = ranked.len().div_ceil(MOST_STRIPES).max(1);
    for (rank, &row) in ranked.iter().enumerate().skip(step / 2).step_by(step) {
        let centile = 100.0 * (rank as f64 + 0.5) / ranked.len() as f64;
        let (low, high) = bounds[row];
        layers[rows.series.codes[row]].stripes.push([(low, centile), (high, centile)]);
    }
    layers[0].reach = vec![(0.0, 0.0), (0.0, 100.0)];
    layers
}
