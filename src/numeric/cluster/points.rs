//! What both methods share: points, their distances, and the numbering of clusters.

/// Points stored one after another.
#[derive(Debug, Clone, Copy)]
pub struct Points<'a> {
    values: &'a [f64],
    pub(super) dimension: usize,
}

impl<'a> Points<'a> {
    /// The values must be finite, and `dimension` at least 1.
    pub fn new(values: &'a [f64], dimension: usize) -> Self {
        assert!(dimension > 0 && values.len().is_multiple_of(dimension), "points differ in dimension");
        Self { values, dimension }
    }

    pub(super) fn count(self) -> usize {
        self.values.len() / self.dimension
    }

    pub(super) fn get(self, point: usize) -> &'a [f64] {
        &self.values[point * self.dimension..][..self.dimension]
    }

    pub(super) fn iter(self) -> std::slice::ChunksExact<'a, f64> {
        self.values.chunks_exact(self.dimension)
    }
}

pub fn squared_distance(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(x, y)| (x - y) * (x - y)).sum()
}

/// Renumbers clusters from 0, in the order of their first points.
pub fn numbered_by_first_point(mut labels: Vec<usize>) -> Vec<usize> {
    let old_labels = labels.iter().max().map_or(0, |largest| largest + 1);
    let mut numbers = vec![None; old_labels];
    let mut seen = 0;

    for label in &mut labels {
        *label = *numbers[*label].get_or_insert_with(|| {
            seen += 1;
            seen - 1
        });
    }
    labels
}
