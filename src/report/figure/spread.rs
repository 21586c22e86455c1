//! Summaries of how values are spread: bins, kernel densities, boxes and normal quantiles.

use super::axis::{Extent, round_steps};
use super::point::Point;
use crate::numeric::describe::{quantile, std_dev};
use crate::numeric::distributions::normal_quantile;

/// Equal bins of a round width. Whole numbers never fall on an edge.
#[derive(Clone, Copy)]
pub struct Bins {
    start: f64,
    width: f64,
    count: usize,
}

impl Bins {
    pub fn of_levels(count: usize) -> Self {
        Self { start: -0.5, width: 1.0, count }
    }

    /// About 2 n^(1/3) bins, Rice's rule, where n is the number of values in one histogram.
    pub fn covering(extent: Extent, n: usize, whole: bool) -> Self {
        let (low, high) = extent.widened();
        let wanted = (2.0 * libm::cbrt(n as f64)).clamp(8.0, 50.0);
        let narrowest = ((high - low) / wanted / 1.5).max(if whole { 1.0 } else { 0.0 });
        let width = round_steps(narrowest).next().unwrap_or(high - low);
        let start = (low / width + 1e-9).floor() * width - if whole { 0.5 } else { 0.0 };
        Self { start, width, count: (((high - start) / width - 1e-9).ceil() as usize).max(1) }
    }

    pub fn counts(self, values: impl Iterator<Item = f64>) -> Vec<f64> {
        let mut counts = vec![0.0; self.count];
        for value in values {
            counts[(((value - self.start) / self.width + 1e-9) as usize).min(self.count - 1)] += 1.0;
        }
        counts
    }

    pub fn edge(self, bin: usize) -> f64 {
        self.start + self.width * bin as f64
    }
}

/// A Gaussian kernel density with Silverman's bandwidth, binned so that its cost is linear.
/// For values that are `bounded` below by 0, what would spill past 0 is reflected back.
pub fn density(sorted: &[f64], bounded: bool) -> Vec<Point> {
    const POINTS: usize = 256;
    let (low, high) = Extent::of(sorted.iter().copied()).widened();
    let spreads = [std_dev(sorted), (quantile(sorted, 0.75) - quantile(sorted, 0.25)) / 1.34, high - low];
    let spread = spreads.into_iter().filter(|&s| s > 1e-9 * (high - low)).fold(f64::INFINITY, f64::min);
    let bandwidth = (0.9 * spread * libm::pow(sorted.len() as f64, -0.2)).max((high - low) / POINTS as f64);
    let reflects = bounded && low < 3.0 * bandwidth;
    let start = if reflects { 0.0 } else { low - 3.0 * bandwidth };
    let step = (high + 3.0 * bandwidth - start) / (POINTS - 1) as f64;
    let mut mass = [0.0; POINTS];
    for value in sorted {
        let place = (value - start) / step;
        let below = (place as usize).min(POINTS - 2);
        mass[below] += 1.0 - (place - below as f64);
        mass[below + 1] += place - below as f64;
    }
    let kernel: Vec<f64> =
        (0..POINTS).map(|i| libm::exp(-0.5 * (i as f64 * step / bandwidth).powi(2))).collect();
    let total = sorted.len() as f64 * bandwidth * std::f64::consts::TAU.sqrt();
    let weight =
        |i: usize, j: usize| kernel[i.abs_diff(j)] + kernel.get(i + j).filter(|_| reflects).unwrap_or(&0.0);
    let height = |i: usize| mass.iter().enumerate().map(|(j, m)| m * weight(i, j)).sum::<f64>() / total;
    (0..POINTS).map(|i| (start + step * i as f64, height(i))).collect()
}

/// Tukey's box: the whiskers end at the last values within 1.5 box lengths of the quartiles.
pub struct Whiskers {
    pub quartiles: [f64; 3],
    pub low: f64,
    pub high: f64,
}

impl Whiskers {
    pub fn of(sorted: &[f64]) -> Self {
        let quartiles = [0.25, 0.5, 0.75].map(|p| quantile(sorted, p));
        let [first, _, third] = quartiles;
        let reach = 1.5 * (third - first);
        let within = || sorted.iter().copied().filter(|&v| first - reach <= v && v <= third + reach);
        Self { quartiles, low: within().fold(first, f64::min), high: within().fold(third, f64::max) }
    }
}

/// Where the value of this rank, from 0, would lie in a normal sample, as R's `ppoints` has it.
pub fn normal_score(rank: usize, n: usize) -> f64 {
    let offset = if n <= 10 { 0.375 } else { 0.5 };
    normal_quantile((rank as f64 + 1.0 - offset) / (n as f64 + 1.0 - 2.0 * offset))
}

/// The line through the quartiles, over the scores of the sample.
pub fn quartile_line(sorted: &[f64]) -> [Point; 2] {
    let (first, third) = (quantile(sorted, 0.25), quantile(sorted, 0.75));
    let slope = (third - first) / (2.0 * normal_quantile(0.75));
    let end = normal_score(0, sorted.len());
    [end, -end].map(|score| (score, (first + third) / 2.0 + slope * score))
}
