//! Each node's sufficient statistics, from one pass over the panel.

use std::ops::Range;
use std::sync::Arc;

use super::series::Series;
use crate::data::Dataset;
use crate::error::{Error, Result};
use crate::numeric::describe::{add_scaled, dot};
use crate::numeric::simd::vectorised;
use crate::system::limits::require_memory;

/// Periods handled at a time: enough for long vector loops, few enough to stay in cache.
const BLOCK: usize = 256;
const ONES: [f64; BLOCK] = [1.0; BLOCK];

/// The variables are the lags and then the response. Every inner vector has one entry per node.
pub struct Moments {
    /// Transitions in which no variable is missing.
    pub counts: Vec<f64>,
    pub means: Vec<Vec<f64>>,
    /// Sums of products about the node's means, in the order of `pairs`.
    pub products: Vec<Vec<f64>>,
}

/// The upper triangle of a square matrix, by columns.
pub fn pairs(size: usize) -> impl Iterator<Item = (usize, usize)> {
    (0..size).flat_map(|b| (0..=b).map(move |a| (a, b)))
}

impl Moments {
    /// Over the first `periods` periods, computed once for all the models of a dataset.
    pub fn shared(data: &Dataset, series: &Series<'_>, periods: usize) -> Result<Arc<Self>> {
        let key =
            format!("{} {} {} {periods} {:?}", series.name, series.offset, series.periods(), series.lags);
        data.shared.get(&key, || Self::new(series, periods))
    }

    fn new(series: &Series<'_>, periods: usize) -> Result<Self> {
        let size = series.lags.count() + 1;
        let per_node = (size + 2).pow(2) / 2 + periods.min(BLOCK + size);
        require_memory(8.0 * series.nodes as f64 * per_node as f64, "summing over these lags")?;
        let zeros = |count: usize| vec![vec![0.0; series.nodes]; count];
        let mut moments = Self {
            counts: vec![0.0; series.nodes],
            means: zeros(size),
            products: zeros(pairs(size).count()),
        };
        // Summing about each node's first value loses no digits to a high level.
        let first = |node: usize| (0..periods).map(|t| series.at(t)[node]).find(|y| !y.is_nan());
        let origins: Vec<f64> = (0..series.nodes).map(|node| first(node).unwrap_or(0.0)).collect();
        let (order, mut by_node) = (series.lags.order(), Vec::new());
        for start in (order..periods).step_by(BLOCK) {
            transpose(series.during(start - order..periods.min(start + BLOCK)), &origins, &mut by_node);
            vectorised(
                #[inline(always)]
                || moments.add_block(series, &by_node),
            );
        }
        moments.centre(series, &origins);
        if moments.products.iter().flatten().all(|product| product.is_finite()) {
            return Ok(moments);
        }
        Err(Error::unfit(format!("`{}` is too large to square", series.name))
            .hint("rescale it, or take logs"))
    }

    #[inline(always)]
    fn add_block(&mut self, series: &Series<'_>, by_node: &[f64]) {
        let (lags, width) = (series.lags, by_node.len() / series.nodes);
        let lagged = |lag: usize| lags.order() - lag..width - lag;
        let mut spans: Vec<Range<usize>> = (1..=lags.network).map(lagged).collect();
        spans
            .extend((1..=lags.momentum).chain([0]).map(lagged).map(|own| own.start + width..own.end + width));
        // The followees' mean and then the node's own values, of which each variable is a span.
        let mut paths = vec![0.0; 2 * width];
        let mut sums = vec![0.0; self.means.len() + self.products.len()];
        for node in 0..series.nodes {
            paths[..width].fill(0.0);
            for (followee, weight) in series.weights.row(node) {
                add_scaled(&mut paths[..width], weight, &by_node[followee * width..][..width]);
            }
            paths[width..].copy_from_slice(&by_node[node * width..][..width]);
            if !self.add_node(node, &paths, &spans, &mut sums) {
                let (complete, spans) = without_gaps(&paths, &spans);
                self.add_node(node, &complete, &spans, &mut sums);
            }
        }
    }

    /// Adds nothing, and answers false, if a value is missing.
    #[inline(always)]
    fn add_node(&mut self, node: usize, paths: &[f64], spans: &[Range<usize>], sums: &mut [f64]) -> bool {
        let variable = |at: usize| &paths[spans[at].clone()];
        if spans.len() == 3 {
            sums.copy_from_slice(&sums_of_three([0, 1, 2].map(variable)));
        } else {
            let (plain, products) = sums.split_at_mut(spans.len());
            for (at, sum) in plain.iter_mut().enumerate() {
                *sum = dot(variable(at), &ONES[..spans[at].len()]);
            }
            for (sum, (a, b)) in products.iter_mut().zip(pairs(spans.len())) {
                *sum = dot(variable(a), variable(b));
            }
        }
        if sums[..spans.len()].iter().any(|sum| sum.is_nan()) {
            return false;
        }
        self.counts[node] += spans[0].len() as f64;
        self.means
            .iter_mut()
            .chain(&mut self.products)
            .zip(sums)
            .for_each(|(total, sum)| total[node] += *sum);
        true
    }

    /// Turns sums about the origins into means, and products about those.
    fn centre(&mut self, series: &Series<'_>, origins: &[f64]) {
        for sums in &mut self.means {
            sums.iter_mut().zip(&self.counts).for_each(|(sum, count)| *sum /= count.max(1.0));
        }
        for (products, (a, b)) in self.products.iter_mut().zip(pairs(self.means.len())) {
            for (node, product) in products.iter_mut().enumerate() {
                let centred = *product - self.counts[node] * self.means[a][node] * self.means[b][node];
                // What rounding leaves of a constant is not variation.
                *product = if a == b && centred < 1e-13 * *product { 0.0 } else { centred };
            }
        }
        let followed = series.weights.multiply(origins);
        for (variable, means) in self.means.iter_mut().enumerate() {
            add_scaled(means, 1.0, if variable < series.lags.network { &followed } else { origins });
        }
    }

    pub fn transitions(&self) -> f64 {
        self.counts.iter().sum()
    }

    /// One node's sum of products of two variables about their means.
    pub fn product(&self, node: usize, a: usize, b: usize) -> f64 {
        let (a, b) = (a.min(b), a.max(b));
        self.products[b * (b + 1) / 2 + a][node]
    }

    /// One node's sum of squares of `level + weights . variables` over its transitions.
    pub fn squares(&self, node: usize, level: f64, weights: &[f64]) -> f64 {
        let mean = level + weights.iter().zip(&self.means).map(|(w, means)| w * means[node]).sum::<f64>();
        let term = |((a, b), products): ((usize, usize), &Vec<f64>)| {
            weights[a] * weights[b] * products[node] * if a == b { 1.0 } else { 2.0 }
        };
        let spread: f64 = pairs(weights.len()).zip(&self.products).map(term).sum();
        spread.max(0.0) + self.counts[node] * mean * mean
    }
}

/// The sums of three variables and then of their `pairs`, in one pass. One lag of each kind is the usual model.
#[inline(always)]
fn sums_of_three(variables: [&[f64]; 3]) -> [f64; 9] {
    const LANES: usize = 4;
    let terms = |a: f64, b: f64, c: f64| [a, b, c, a * a, a * b, b * b, a * c, b * c, c * c];
    let [(a, a_rest), (b, b_rest), (c, c_rest)] = variables.map(|values| values.as_chunks::<LANES>());
    let mut lanes = [[0.0; LANES]; 9];
    for ((a, b), c) in a.iter().zip(b).zip(c) {
        for lane in 0..LANES {
            lanes
                .iter_mut()
                .zip(terms(a[lane], b[lane], c[lane]))
                .for_each(|(sums, term)| sums[lane] += term);
        }
    }
    // Hiding the totals from the optimiser nearly halves the time of the loop above.
    let mut sums = std::hint::black_box(lanes).map(|lanes| lanes.iter().sum());
    for ((&a, &b), &c) in a_rest.iter().zip(b_rest).zip(c_rest) {
        add_scaled(&mut sums, 1.0, &terms(a, b, c));
    }
    sums
}

/// From period after period to node after node, less each node's origin.
fn transpose(by_period: &[f64], origins: &[f64], by_node: &mut Vec<f64>) {
    const TILE: usize = 8;
    let (nodes, width) = (origins.len(), by_period.len() / origins.len());
    by_node.resize(by_period.len(), 0.0);
    let tiled = width - width % TILE;
    for start in (0..tiled).step_by(TILE) {
        let rows: [&[f64]; TILE] = std::array::from_fn(|t| &by_period[(start + t) * nodes..][..nodes]);
        for (node, origin) in origins.iter().enumerate() {
            by_node[node * width + start..][..TILE].copy_from_slice(&rows.map(|row| row[node] - origin));
        }
    }
    for t in tiled..width {
        for (node, origin) in origins.iter().enumerate() {
            by_node[node * width + t] = by_period[t * nodes + node] - origin;
        }
    }
}

/// The same variables over only those transitions in which all of them are there.
fn without_gaps(paths: &[f64], spans: &[Range<usize>]) -> (Vec<f64>, Vec<Range<usize>>) {
    let complete = |t: &usize| spans.iter().all(|span| !paths[span.start + t].is_nan());
    let kept: Vec<usize> = (0..spans[0].len()).filter(complete).collect();
    let values = spans.iter().flat_map(|span| kept.iter().map(|t| paths[span.start + t])).collect();
    (values, (0..spans.len()).map(|at| at * kept.len()..(at + 1) * kept.len()).collect())
}
