//! The scales that turn W into B, and how a model's parameters move them.

use crate::numeric::simd::prefetch;

/// B = diag(rows) W diag(columns). Derivatives are by the logs of these, so none may be zero.
#[derive(Debug, Clone, Copy)]
pub struct Scales<'a> {
    pub rows: &'a [f64],
    pub columns: &'a [f64],
}

impl Scales<'_> {
    /// A closed walk enters and leaves each of its nodes, so only these products matter to it.
    pub(super) fn products(&self) -> Vec<f64> {
        self.rows.iter().zip(self.columns).map(|(row, column)| row * column).collect()
    }
}

/// How the parameters move B: the first ones scale its rows and the rest its columns.
pub struct Directions {
    /// Node by node, the derivative of the log of that node's scale by each parameter.
    slopes: Vec<f64>,
    /// The number of parameters that scale the rows.
    pub(super) on_rows: usize,
    count: usize,
}

impl Directions {
    /// `slope` takes a node and a parameter.
    pub fn new(nodes: usize, on_rows: usize, count: usize, slope: impl Fn(usize, usize) -> f64) -> Self {
        let mut slopes = Vec::with_capacity(nodes * count);
        for node in 0..nodes {
            slopes.extend((0..count).map(|parameter| slope(node, parameter)));
        }
        Self { slopes, on_rows, count }
    }

    #[inline(always)]
    pub fn count(&self) -> usize {
        self.count
    }

    /// One node's slope by each parameter.
    #[inline(always)]
    pub(super) fn of(&self, node: usize) -> &[f64] {
        &self.slopes[node * self.count..][..self.count]
    }

    /// Writes the derivatives of the log of one entry of B into `slopes`.
    #[inline(always)]
    pub(super) fn of_edge(&self, from: usize, to: usize, slopes: &mut [f64]) {
        slopes[..self.on_rows].copy_from_slice(&self.of(from)[..self.on_rows]);
        slopes[self.on_rows..].copy_from_slice(&self.of(to)[self.on_rows..]);
    }

    #[inline(always)]
    pub(super) fn prefetch_column(&self, node: usize) {
        if self.on_rows < self.count {
            prefetch(self.slopes.as_ptr(), node * self.count + self.on_rows);
            prefetch(self.slopes.as_ptr(), (node + 1) * self.count - 1);
        }
    }
}
