//! Each node's sufficient statistics, from one pass over the panel.

use std::ops::Range;
use std::sync::Arc;

use super::kernels::{sums_of_three, transpose};
use crate::data::Dataset;
use crate::error::{Error, Result};
use crate::models::grouped_nar::lags::Lags;
use crate::models::grouped_nar::series::Series;
use crate::numeric::describe::{add_scaled, dot};
use crate::numeric::simd::vectorised;
use crate::system::limits::require_memory;

/// Periods handled at a time: enough for long vector loops, few enough to stay in cache.
const BLOCK: usize = 256;
const ONES: [f64; BLOCK] = [1.0; BLOCK];

/// The variables are the lags and then the response. Every inner vector has one entry per node.
#[derive(Clone)]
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

/// How often an entry of the upper triangle occurs in a symmetric matrix.
pub fn multiplicity(a: usize, b: usize) -> f64 {
    if a == b { 1.0 } else { 2.0 }
}

impl Moments {
    /// Over the first `periods` periods, computed once for all the models of a dataset.
    pub fn shared(data: &Dataset, series: &Series<'_>, periods: usize) -> Result<Arc<Self>> {
        let Series { name, offset, kept, lags, .. } = series;
        let skipped: Vec<usize> = (0..kept.len()).filter(|&period| !kept[period]).collect();
        let key = format!("{name} {offset} {} {skipped:?} {periods} {lags:?}", kept.len());
        data.shared.get(&key, || Self::new(series, 0..periods))
    }

    /// The first of the `periods` serve only as lags.
    pub fn new(series: &Series<'_>, periods: Range<usize>) -> Result<Self> {
        let variables = series.lags.count() + 1;
        let per_node = (variables + 2).pow(2) / 2 + periods.len().min(BLOCK + variables);
        require_memory(8.0 * series.nodes as f64 * per_node as f64, "summing over these lags")?;

        // Summing about each node's first value loses no digits to a high level.
        let first_value = |node: usize| periods.clone().map(|t| series.at(t)[node]).find(|y| !y.is_nan());
        let origins: Vec<f64> = (0..series.nodes).map(|node| first_value(node).unwrap_or(0.0)).collect();

        let mut moments = Self::zeros(series.nodes, variables);
        let mut by_node = Vec::new();
        let order = series.lags.order();
        for start in (periods.start + order..periods.end).step_by(BLOCK) {
            let block = series.during(start - order..periods.end.min(start + BLOCK));
            transpose(block, &origins, &mut by_node);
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

    pub fn zeros(nodes: usize, variables: usize) -> Self {
        Self {
            counts: vec![0.0; nodes],
            means: vec![vec![0.0; nodes]; variables],
            products: vec![vec![0.0; nodes]; pairs(variables).count()],
        }
    }

    /// `by_node` holds a block of periods and its lags, node after node.
    #[inline(always)]
    fn add_block(&mut self, series: &Series<'_>, by_node: &[f64]) {
        let width = by_node.len() / series.nodes;
        let spans = variable_spans(series.lags, width);
        // The followees' mean and then the node's own values, of which each variable is a span.
        let mut paths = vec![0.0; 2 * width];
        let mut sums = vec![0.0; self.means.len() + self.products.len()];

        for node in 0..series.nodes {
            paths[..width].fill(0.0);
            for (followee, weight) in series.weights.row(node) {
                add_scaled(&mut paths[..width], weight, &by_node[followee * width..][..width]);
            }
            paths[width..].copy_from_slice(&by_node[node * width..][..width]);

            let is_complete = self.add_node(node, &paths, &spans, &mut sums);
            if !is_complete {
                let (complete, spans) = without_gaps(&paths, &spans);
                self.add_node(node, &complete, &spans, &mut sums);
            }
        }
    }

    /// Adds nothing, and answers false, if a value is missing. `sums` is room to work in.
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
        for (totals, sum) in self.means.iter_mut().chain(&mut self.products).zip(sums) {
            totals[node] += *sum;
        }
        true
    }

    /// Turns sums about the origins into means, and products about those.
    fn centre(&mut self, series: &Series<'_>, origins: &[f64]) {
        for sums in &mut self.means {
            for (sum, count) in sums.iter_mut().zip(&self.counts) {
                *sum /= count.max(1.0);
            }
        }

        for (products, (a, b)) in self.products.iter_mut().zip(pairs(self.means.len())) {
            for (node, product) in products.iter_mut().enumerate() {
                let centred = *product - self.counts[node] * self.means[a][node] * self.means[b][node];
                // What rounding leaves of a constant is not variation.
                *product = if a == b && centred < 1e-13 * *product { 0.0 } else { centred };
            }
        }

        let followed_origins = series.weights.multiply(origins);
        for (variable, means) in self.means.iter_mut().enumerate() {
            let origins = if variable < series.lags.network { &followed_origins } else { origins };
            add_scaled(means, 1.0, origins);
        }
    }

    /// The moments of each node's deviations from its own means, which cost it one transition.
    pub fn about_node_means(mut self) -> Self {
        for count in &mut self.counts {
            *count = (*count - 1.0).max(0.0);
        }
        for means in &mut self.means {
            means.fill(0.0);
        }
        self
    }

    pub fn nodes(&self) -> usize {
        self.counts.len()
    }

    /// The number of lags, which is also the response's place among the variables.
    pub fn lags(&self) -> usize {
        self.means.len() - 1
    }

    pub fn transitions(&self) -> f64 {
        self.counts.iter().sum()
    }

    /// One node's sum of products of two variables about their means.
    pub fn product(&self, node: usize, a: usize, b: usize) -> f64 {
        let row = a.min(b);
        let column = a.max(b);
        self.products[column * (column + 1) / 2 + row][node]
    }

    /// One node's mean of `level + weights . variables` over its transitions.
    pub fn mean(&self, node: usize, level: f64, weights: &[f64]) -> f64 {
        level + weights.iter().zip(&self.means).map(|(weight, means)| weight * means[node]).sum::<f64>()
    }

    /// The intercept that leaves a node's residuals a mean of zero under these coefficients.
    pub fn intercept(&self, node: usize, coefficients: &[f64]) -> f64 {
        let response_mean = self.means[self.lags()][node];
        response_mean - self.mean(node, 0.0, coefficients)
    }

    /// One node's sum of squares of `level + weights . variables` over its transitions.
    pub fn squares(&self, node: usize, level: f64, weights: &[f64]) -> f64 {
        let mut about_mean = 0.0;
        for ((a, b), products) in pairs(weights.len()).zip(&self.products) {
            about_mean += weights[a] * weights[b] * products[node] * multiplicity(a, b);
        }

        let mean = self.mean(node, level, weights);
        about_mean.max(0.0) + self.counts[node] * mean * mean
    }
}

/// Where each variable lies in two paths of `width` periods: the followees' mean, then the node's own.
fn variable_spans(lags: Lags, width: usize) -> Vec<Range<usize>> {
    let span = |path: usize, lag: usize| path * width + lags.order() - lag..(path + 1) * width - lag;

    let mut spans: Vec<Range<usize>> = (1..=lags.network).map(|lag| span(0, lag)).collect();
    spans.extend((1..=lags.momentum).map(|lag| span(1, lag)));
    spans.push(span(1, 0));
    spans
}

/// The same variables over only those transitions in which all of them are there.
fn without_gaps(paths: &[f64], spans: &[Range<usize>]) -> (Vec<f64>, Vec<Range<usize>>) {
    let is_complete = |t: &usize| spans.iter().all(|span| !paths[span.start + t].is_nan());
    let kept: Vec<usize> = (0..spans[0].len()).filter(is_complete).collect();

    let values = spans.iter().flat_map(|span| kept.iter().map(|t| paths[span.start + t])).collect();
    let kept_spans = (0..spans.len()).map(|at| at * kept.len()..(at + 1) * kept.len()).collect();
    (values, kept_spans)
}
