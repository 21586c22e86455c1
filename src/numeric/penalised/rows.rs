//! A regression's rows, with the cross-products that all folds share.

use std::cell::OnceCell;
use std::ops::Range;

use faer::{Mat, MatRef};

use super::combination::{BLOCK, add_combination};
use crate::numeric::dense::product;
use crate::numeric::describe::add_scaled;
use crate::numeric::simd::vectorised;

/// Centred rows, each holding the predictors and then the response.
pub struct Rows {
    values: Vec<f64>,
    width: usize,
    pub(super) totals: Sums,
    /// Columns of Z'Z, made when first asked for: most predictors of a wide problem never enter.
    products: Vec<OnceCell<Vec<f64>>>,
}

/// Each column's sum and sum of squares over some rows.
#[derive(Default)]
pub(super) struct Sums {
    pub values: Vec<f64>,
    pub squares: Vec<f64>,
}

impl Rows {
    /// Takes `rows` of these columns, in that order.
    pub fn gather(predictors: &[&[f64]], response: &[f64], rows: &[usize]) -> Self {
        let width = predictors.len() + 1;
        let mut values = vec![0.0; width * rows.len()];

        for (j, column) in predictors.iter().chain([&response]).enumerate() {
            let centre = rows.iter().map(|&row| column[row]).sum::<f64>() / rows.len() as f64;
            for (target, &row) in values.chunks_exact_mut(width).zip(rows) {
                target[j] = column[row] - centre;
            }
        }

        let mut gathered =
            Self { values, width, totals: Sums::default(), products: vec![OnceCell::new(); width] };
        gathered.totals = gathered.sums(0..rows.len());
        gathered
    }

    /// The most memory that cross-validation takes.
    pub fn bytes_needed(rows: usize, predictors: usize, folds: usize) -> f64 {
        8.0 * predictors as f64 * (rows as f64 + (folds + 2) as f64 * predictors.min(rows) as f64)
    }

    pub(super) fn count(&self) -> usize {
        self.values.len() / self.width
    }

    /// Also the position of the response in a row.
    pub(super) fn predictors(&self) -> usize {
        self.width - 1
    }

    pub(super) fn within(&self, range: Range<usize>) -> impl Iterator<Item = &[f64]> {
        self.values[range.start * self.width..range.end * self.width].chunks_exact(self.width)
    }

    pub(super) fn sums(&self, range: Range<usize>) -> Sums {
        let mut sums = Sums { values: vec![0.0; self.width], squares: vec![0.0; self.width] };
        for row in self.within(range) {
            add_scaled(&mut sums.values, 1.0, row);
            for (sum, x) in sums.squares.iter_mut().zip(row) {
                *sum += x * x;
            }
        }
        sums
    }

    pub(super) fn has_products(&self, column: usize) -> bool {
        self.products[column].get().is_some()
    }

    /// Makes the products over all rows that these columns still lack, in one pass over the rows.
    pub(super) fn prepare_products(&self, columns: impl Iterator<Item = usize>) {
        let lacking: Vec<usize> = columns.filter(|&j| !self.has_products(j)).collect();
        if lacking.is_empty() {
            return;
        }

        let transposed = MatRef::from_column_major_slice(&self.values, self.width, self.count());
        let chosen = Mat::from_fn(self.count(), lacking.len(), |row, k| transposed[(lacking[k], row)]);
        let products = product(1.0, transposed, chosen.as_ref());

        for (k, &j) in lacking.iter().enumerate() {
            self.products[j].get_or_init(|| products.col_as_slice(k).to_vec());
        }
    }

    /// The products of each of `columns` with every column, summed over all rows but `held_out`.
    pub(super) fn products_without(&self, columns: &[usize], held_out: Range<usize>) -> Vec<Vec<f64>> {
        self.prepare_products(columns.iter().copied());
        let mut products = Vec::from_iter(columns.iter().filter_map(|&j| self.products[j].get().cloned()));

        // A block of rows serves all the columns while it is in the cache.
        let mut terms = Vec::with_capacity(BLOCK);
        vectorised(
            #[inline(always)]
            || {
                for start in held_out.clone().step_by(BLOCK) {
                    let block = start..held_out.end.min(start + BLOCK);
                    for (sums, &j) in products.iter_mut().zip(columns) {
                        terms.clear();
                        terms.extend(self.within(block.clone()).map(|row| (-row[j], row)));
                        add_combination(sums, &terms);
                    }
                }
            },
        );
        products
    }
}
