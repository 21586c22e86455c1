//! K-means and hierarchical clustering. Both number the clusters from 0 in order of their first point.

mod k_means;
mod linkage;

pub use k_means::{Search, k_means};
pub use linkage::{Linkage, agglomerate};

/// Points stored one after another.
#[derive(Debug, Clone, Copy)]
pub struct Points<'a> {
    values: &'a [f64],
    dimension: usize,
}

impl<'a> Points<'a> {
    /// The values must be finite, and `dimension` at least 1.
    pub fn new(values: &'a [f64], dimension: usize) -> Self {
        assert!(dimension > 0 && values.len().is_multiple_of(dimension), "points differ in dimension");
        Self { values, dimension }
    }

    fn count(self) -> usize {
        self.values.len() / self.dimension
    }

    fn get(self, point: usize) -> &'a [f64] {
        &self.values[point * self.dimension..][..self.dimension]
    }

    fn iter(self) -> std::slice::ChunksExact<'a, f64> {
        self.values.chunks_exact(self.dimension)
    }
}

fn squared_distance(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(x, y)| (x - y) * (x - y)).sum()
}

fn numbered_by_first_point(mut labels: Vec<usize>) -> Vec<usize> {
    let mut numbers = vec![None; labels.iter().max().map_or(0, |largest| largest + 1)];
    let mut seen = 0;
    for label in &mut labels {
        *label = *numbers[*label].get_or_insert(seen);
        seen = seen.max(*label + 1);
    }
    labels
}
