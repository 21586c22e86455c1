//! Gauss-Jordan elimination within one dense block, stored by columns.

use faer::linalg::matmul::matmul;
use faer::reborrow::ReborrowMut;
use faer::{Accum, Mat, MatMut, MatRef, Par};

use crate::system::parallel::both;

/// Pivots are taken this many at a time, so that most work is in matrix products.
const PANEL: usize = 32;
/// A product of more multiplications is halved, so that two threads can share it.
const MOST_UNSHARED_WORK: usize = 20_000_000;

/// Turns [A B; C D] into [A^-1, A^-1 B; -C A^-1, D - C A^-1 B], where A has `pivots` rows, and returns
/// log det A. `None` if a pivot is not positive.
pub fn sweep(block: &mut [f64], size: usize, pivots: usize) -> Option<f64> {
    if size <= PANEL || pivots <= 2 {
        return sweep_one_by_one(block, size, pivots);
    }

    let mut block = MatMut::from_column_major_slice_mut(block, size, size);
    let mut log_det = 0.0;
    for first in (0..pivots).step_by(PANEL) {
        let width = PANEL.min(pivots - first);
        log_det += sweep_panel(block.rb_mut(), first, width)?;
    }
    Some(log_det)
}

fn sweep_one_by_one(block: &mut [f64], size: usize, pivots: usize) -> Option<f64> {
    let mut log_det = 0.0;
    for k in 0..pivots {
        let (before, rest) = block.split_at_mut(k * size);
        let (pivot_column, after) = rest.split_at_mut(size);
        let pivot = pivot_column[k];
        if pivot <= 0.0 || pivot.is_nan() {
            return None;
        }
        log_det += pivot.ln();

        let inverse = 1.0 / pivot;
        for column in before.chunks_exact_mut(size).chain(after.chunks_exact_mut(size)) {
            let ratio = column[k] * inverse;
            for (value, in_pivot_column) in column.iter_mut().zip(&*pivot_column) {
                *value -= ratio * in_pivot_column;
            }
            column[k] = ratio;
        }

        for value in pivot_column.iter_mut() {
            *value *= -inverse;
        }
        pivot_column[k] = inverse;
    }
    Some(log_det)
}

/// The same step for `width` pivots at once, from `first` on.
fn sweep_panel(mut block: MatMut<'_, f64>, first: usize, width: usize) -> Option<f64> {
    let diagonal_entry = |at: usize| block[(first + at % width, first + at / width)];
    let mut inverse: Vec<f64> = (0..width * width).map(diagonal_entry).collect();
    let log_det = sweep_one_by_one(&mut inverse, width, width)?;
    let inverse = MatRef::from_column_major_slice(&inverse, width, width);

    let old_columns = block.as_ref().subcols(first, width).to_owned();
    let mut new_rows = Mat::zeros(width, block.ncols());
    set_product(new_rows.as_mut(), 1.0, inverse, block.as_ref().subrows(first, width));

    add_product(block.rb_mut(), -1.0, old_columns.as_ref(), new_rows.as_ref());
    set_product(block.rb_mut().subcols_mut(first, width), -1.0, old_columns.as_ref(), inverse);

    new_rows.subcols_mut(first, width).copy_from(inverse);
    block.subrows_mut(first, width).copy_from(&new_rows);
    Some(log_det)
}

/// `target = scale * a * b`.
pub fn set_product(target: MatMut<'_, f64>, scale: f64, a: MatRef<'_, f64>, b: MatRef<'_, f64>) {
    multiply(target, Accum::Replace, scale, a, b);
}

/// `target += scale * a * b`.
pub fn add_product(target: MatMut<'_, f64>, scale: f64, a: MatRef<'_, f64>, b: MatRef<'_, f64>) {
    multiply(target, Accum::Add, scale, a, b);
}

fn multiply(target: MatMut<'_, f64>, accum: Accum, scale: f64, a: MatRef<'_, f64>, b: MatRef<'_, f64>) {
    let half = b.ncols() / 2;
    if half < PANEL || a.nrows() * a.ncols() * b.ncols() <= MOST_UNSHARED_WORK {
        matmul(target, accum, a, b, scale, Par::Seq);
        return;
    }

    let (left_target, right_target) = target.split_at_col_mut(half);
    let (left, right) = b.split_at_col(half);
    both(|| multiply(left_target, accum, scale, a, left), || multiply(right_target, accum, scale, a, right));
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_product_in_halves_is_the_whole_product() {
        let a = Mat::from_fn(300, 300, |i, j| ((7 * i + 3 * j) % 11) as f64);
        let b = Mat::from_fn(300, 301, |i, j| ((5 * i + j) % 13) as f64);

        let mut target = Mat::full(300, 301, 1.0);
        add_product(target.as_mut(), -2.0, a.as_ref(), b.as_ref());
        assert!(target == Mat::full(300, 301, 1.0) - &a * &b * 2.0);
    }
}
