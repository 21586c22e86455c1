//! How much the candidates not yet chosen could still lower the residual sum of squares.
//!
//! All of them together would gain g'G^-1 g, for the Gram matrix G and the products g with the
//! residuals. Leaving rows out of G can only raise that. On the rows that follow at most one
//! unchosen candidate, G is diagonal but for a small block, so the bound is cheap, and so is one
//! on what any few of them would gain.

use faer::MatRef;

use super::design::{Cell, Regressors, add_products, kept_cells, symmetric};
use crate::numeric::dense::product;
use crate::numeric::describe::{add_scaled, dot, sorted};
use crate::numeric::least_squares::LeastSquares;

/// Past this, the bound costs more than the steps that it saves.
const MAX_BLOCK: usize = 150;
const ROUNDED_UP: f64 = 1.001;

/// The most that any one, two, ... of them could gain; the last entry holds for any number. `cross` is g
/// for the nodes' columns; it is zero for the covariates. `None` if nothing is proved.
pub fn most_gains_left(design: &Regressors, chosen: &[usize], cross: &[f64]) -> Option<Vec<f64>> {
    let mut is_chosen = vec![false; cross.len()];
    chosen.iter().for_each(|&column| is_chosen[column] = true);
    let unchosen = kept_cells(&design.cells, |cell| !is_chosen[cell.column as usize]);
    let mut counts = vec![0u32; design.rows.len()];
    unchosen.iter().for_each(|cell| counts[cell.row as usize] += 1);
    let (mut alone, mut anywhere) = (vec![false; cross.len()], vec![false; cross.len()]);
    for cell in unchosen.iter().filter(|cell| cell.value != 0.0) {
        anywhere[cell.column as usize] = true;
        alone[cell.column as usize] |= counts[cell.row as usize] == 1;
    }
    // A candidate with no such row of its own joins the block. An empty column can gain nothing.
    let block: Vec<usize> =
        (0..cross.len()).filter(|&j| is_chosen[j] || (anywhere[j] && !alone[j])).collect();
    let p = design.covariates.ncols();
    if p + block.len() > MAX_BLOCK {
        return None;
    }
    for cell in unchosen.iter().filter(|cell| !alone[cell.column as usize]) {
        counts[cell.row as usize] -= u32::from(anywhere[cell.column as usize]);
    }
    let right = std::iter::repeat_n(0.0, p).chain(block.iter().map(|&column| cross[column])).collect();
    Arrow::new(design, &block, &unchosen, &counts).gains(right, cross)
}

/// A Gram matrix that is diagonal outside a dense block.
struct Arrow {
    size: usize,
    block: Vec<f64>,
    /// For each node column outside the block: its square, and its products with the block.
    squares: Vec<f64>,
    border: Vec<f64>,
}

impl Arrow {
    /// The block holds the covariates and the given node columns. `counts` are each row's cells
    /// outside it, and only rows with at most one are used.
    fn new(design: &Regressors, block: &[usize], unchosen: &[Cell], counts: &[u32]) -> Self {
        const OUTSIDE: u32 = u32::MAX;
        let (p, rows, columns) = (design.covariates.ncols(), design.rows.len(), design.node_columns);
        let size = p + block.len();
        let mut slot_of = vec![OUTSIDE; columns];
        block.iter().zip(p as u32..).for_each(|(&column, slot)| slot_of[column] = slot);
        let slot = |cell: &Cell| slot_of[cell.column as usize];
        let is_kept = |cell: &Cell| counts[cell.row as usize] <= 1;
        let outside = kept_cells(unchosen, |cell| is_kept(cell) & (slot(cell) == OUTSIDE));
        let mut inside = kept_cells(&design.cells, |cell| is_kept(cell) & (slot(cell) != OUTSIDE));
        inside.iter_mut().for_each(|cell| cell.column = slot(cell));
        let (mut sums, mut squares, mut border) =
            (vec![0.0; size * size], vec![0.0; columns], vec![0.0; columns * size]);
        add_products(&mut sums, size, &inside);
        let mut lone = vec![Cell::default(); rows];
        for cell in &outside {
            squares[cell.column as usize] += cell.value * cell.value;
            lone[cell.row as usize] = *cell;
        }
        for cell in &inside {
            let lone = lone[cell.row as usize];
            border[lone.column as usize * size + cell.column as usize] += lone.value * cell.value;
        }
        for j in 0..p {
            let values = design.covariates.col_as_slice(j).iter().zip(counts);
            let kept: Vec<f64> = values.map(|(value, &count)| f64::from(count <= 1) * value).collect();
            (j..p).for_each(|k| sums[j * size + k] = dot(&kept, design.covariates.col_as_slice(k)));
            inside.iter().for_each(|cell| {
                sums[j * size + cell.column as usize] += kept[cell.row as usize] * cell.value
            });
            lone.iter()
                .zip(&kept)
                .for_each(|(cell, value)| border[cell.column as usize * size + j] += cell.value * value);
        }
        let block = (0..size * size).map(|at| symmetric(&sums, size, at / size, at % size)).collect();
        Self { size, block, squares, border }
    }

    /// With the diagonal part eliminated, the block becomes M. Columns S outside it, each with square d and
    /// border b, then gain at most sum(g^2 / d) + h'M^-1 h together with the block's, where h is the block's
    /// own g less sum(b g / d). For all columns that is exact; for a few, the triangle inequality bounds h.
    /// `None` if G is nearly singular.
    fn gains(self, own: Vec<f64>, cross: &[f64]) -> Option<Vec<f64>> {
        let Self { size, mut block, squares, border } = self;
        let diagonal: Vec<f64> = (0..size).map(|j| block[j * size + j]).collect();
        let columns = (0..cross.len()).filter(|&column| squares[column] > 0.0);
        let outside =
            columns.clone().map(|column| (cross[column], squares[column], &border[column * size..][..size]));
        let mut with_all = own.clone();
        for (g, d, b) in outside.clone() {
            add_scaled(&mut with_all, -g / d, b);
            for j in (0..size).filter(|&j| b[j] != 0.0) {
                add_scaled(&mut block[j * size..][..size], -b[j] / d, b);
            }
        }
        if (0..size).any(|j| block[j * size + j] <= 1e-6 * diagonal[j]) {
            return None;
        }
        let factor = LeastSquares::from_gram(MatRef::from_column_major_slice(&block, size, size)).ok()?;
        let borders = MatRef::from_column_major_slice(&border, size, cross.len());
        let solved = product(1.0, factor.inverse().as_ref(), borders);
        let shift = |(column, (g, d, b)): (usize, (f64, f64, &[f64]))| {
            (g / d).abs() * dot(solved.col_as_slice(column), b).max(0.0).sqrt()
        };
        let shifts = Vec::from_iter(columns.zip(outside.clone()).map(shift));
        let alone = Vec::from_iter(outside.map(|(g, d, _)| g * g / d));
        let all = alone.iter().sum::<f64>() + factor.inverse_form(with_all);

        let (mut direct, mut shift, mut gains) = (0.0, factor.inverse_form(own).sqrt(), Vec::new());
        for (alone, more) in sorted(&alone).into_iter().zip(sorted(&shifts)).rev() {
            (direct, shift) = (direct + alone, shift + more);
            if direct + shift * shift >= all {
                break;
            }
            gains.push(ROUNDED_UP * (direct + shift * shift));
        }
        gains.push(ROUNDED_UP * all);
        Some(gains)
    }
}
