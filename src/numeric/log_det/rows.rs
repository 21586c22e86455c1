//! Sparse products that visit the rows in an order that suits the processor.

use std::ops::Range;

use super::lanes::Entry;
use crate::numeric::simd::{prefetch, vectorised};
use crate::numeric::sparse::Sparse;
use crate::system::parallel::{RUN, fill_runs, filled};

/// Rows are reordered only within groups of this many. That keeps memory access local, and a thread's
/// run of the order holds the same run of rows.
const GROUP: usize = RUN / 32;
/// Rows with at least this many entries count as equally long.
const LONG: usize = 31;
/// Up to this many rows, a vector stays in the cache and nothing need be fetched ahead.
pub const CACHED_ROWS: usize = 50_000;
const ROWS_AHEAD: usize = 8;

/// A sparse matrix, and an order in which to visit its rows.
#[derive(Clone, Copy)]
pub struct Rows<'a> {
    pub matrix: &'a Sparse,
    pub order: &'a [u32],
}

/// Rows of equal length together, so that the processor predicts where each ends.
pub fn by_length(matrix: &Sparse) -> Vec<u32> {
    let mut order = Vec::with_capacity(matrix.size());
    let mut rows_of_length = vec![Vec::new(); LONG + 1];

    for first in (0..matrix.size()).step_by(GROUP) {
        for row in first..matrix.size().min(first + GROUP) {
            let length = matrix.columns(row).len().min(LONG);
            rows_of_length[length].push(row as u32);
        }
        for rows in &mut rows_of_length {
            order.append(rows);
        }
    }
    order
}

impl<'a> Rows<'a> {
    /// The rows of one run.
    pub fn within(self, run: Range<usize>) -> Self {
        Self { order: &self.order[run], ..self }
    }

    /// Each row's number and entries.
    #[inline(always)]
    pub fn iter(self) -> impl Iterator<Item = (usize, impl Iterator<Item = (usize, f64)> + 'a)> + 'a {
        let (starts, columns, values) = self.matrix.parts();
        self.order.iter().map(move |&row| {
            let entries = starts[row as usize]..starts[row as usize + 1];
            let pairs = columns[entries.clone()].iter().zip(&values[entries]);
            (row as usize, pairs.map(|(&column, &value)| (column as usize, value)))
        })
    }

    /// Like `iter`, but calls `fetch` with the columns of a row a little further on, if the matrix is so
    /// large that what they index must be fetched from memory.
    #[inline(always)]
    pub fn iter_ahead(
        self,
        fetch: impl Fn(usize) + 'a,
    ) -> impl Iterator<Item = (usize, impl Iterator<Item = (usize, f64)> + 'a)> + 'a {
        let first_fetched = if self.matrix.size() > CACHED_ROWS { ROWS_AHEAD } else { self.order.len() };
        let mut later_rows = self.order[first_fetched.min(self.order.len())..].iter();

        self.iter().inspect(move |_| {
            if let Some(&row) = later_rows.next() {
                for &column in self.matrix.columns(row as usize) {
                    fetch(column as usize);
                }
            }
        })
    }

    pub fn multiply_into<T: Entry>(self, x: &[T], product: &mut [T]) {
        fill_runs(product, |run, sums| {
            vectorised(
                #[inline(always)]
                move || {
                    for (i, row) in self.within(run.clone()).iter_ahead(|j| prefetch(x.as_ptr(), j)) {
                        let mut sum = T::default();
                        for (j, value) in row {
                            sum += x[j] * value;
                        }
                        sums[i - run.start] = sum;
                    }
                },
            );
        });
    }

    pub fn multiply<T: Entry>(self, x: &[T]) -> Vec<T> {
        let mut product = filled(T::default(), x.len());
        self.multiply_into(x, &mut product);
        product
    }

    /// The transposed matrix times `x`.
    pub fn multiply_transposed<T: Entry>(self, x: &[T]) -> Vec<T> {
        let mut product = filled(T::default(), x.len());
        let address = product.as_ptr();

        for (i, row) in self.iter_ahead(move |j| prefetch(address, j)) {
            let own = x[i];
            row.for_each(|(j, value)| product[j] += own * value);
        }
        product
    }
}
