//! Parts and products of dense matrices.

use faer::linalg::matmul::matmul;
use faer::{Accum, Mat, MatRef, Par};

use super::describe::mean;

/// The rows and columns of a square matrix at `positions`.
pub fn restricted(matrix: MatRef<'_, f64>, positions: &[usize]) -> Mat<f64> {
    Mat::from_fn(positions.len(), positions.len(), |a, b| matrix[(positions[a], positions[b])])
}

pub fn take_columns(matrix: &Mat<f64>, columns: &[usize]) -> Mat<f64> {
    let mut taken = Mat::zeros(matrix.nrows(), columns.len());
    for (to, &from) in columns.iter().enumerate() {
        taken.col_as_slice_mut(to).copy_from_slice(matrix.col_as_slice(from));
    }
    taken
}

/// `scale * a * b`.
pub fn product(scale: f64, a: MatRef<'_, f64>, b: MatRef<'_, f64>) -> Mat<f64> {
    let mut product = Mat::zeros(a.nrows(), b.ncols());
    matmul(product.as_mut(), Accum::Replace, a, b, scale, Par::Seq);
    product
}

/// `scale * a'a`.
pub fn gram(scale: f64, a: &Mat<f64>) -> Mat<f64> {
    product(scale, a.transpose(), a.as_ref())
}

/// Removes the mean. Shifting by the first value beforehand makes a constant exactly zero.
pub fn centre(values: &mut [f64]) {
    let first = values.first().copied().unwrap_or(0.0);
    values.iter_mut().for_each(|value| *value -= first);
    let centre = mean(values);
    values.iter_mut().for_each(|value| *value -= centre);
}

/// The covariance of the columns, with the number of rows as divisor.
pub fn covariance(mut draws: Mat<f64>) -> Mat<f64> {
    (0..draws.ncols()).for_each(|j| centre(draws.col_as_slice_mut(j)));
    gram(1.0 / draws.nrows() as f64, &draws)
}
