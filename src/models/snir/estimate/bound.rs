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
    let columns = design.node_columns;
    let mut is_chosen = vec![false; columns];
    for &column in chosen {
        is_chosen[column] = true;
    }
    let unchosen = kept_cells(&design.cells, |cell| !is_chosen[cell.column as usize]);

    let mut cells_in_row = vec![0u32; design.rows.len()];
    for cell in &unchosen {
        cells_in_row[cell.row as usize] += 1;
    }

    let mut has_entry = vec![false; columns];
    let mut has_own_row = vec![false; columns];
    for cell in unchosen.iter().filter(|cell| cell.value != 0.0) {
        has_entry[cell.column as usize] = true;
        has_own_row[cell.column as usize] |= cells_in_row[cell.row as usize] == 1;
    }

    // A candidate with no row of its own joins the block. An empty column can gain nothing.
    let block: Vec<usize> =
        (0..columns).filter(|&j| is_chosen[j] || (has_entry[j] && !has_own_row[j])).collect();
    let covariates = design.covariates.ncols();
    if covariates + block.len() > MAX_BLOCK {
        return None;
    }
    for cell in unchosen.iter().filter(|cell| !has_own_row[cell.column as usize]) {
        cells_in_row[cell.row as usize] -= u32::from(has_entry[cell.column as usize]);
    }

    let mut block_cross = vec![0.0; covariates];
    block_cross.extend(block.iter().map(|&column| cross[column]));
    Arrow::new(design, &block, &unchosen, &cells_in_row).gains(block_cross, cross)
}

/// A Gram matrix that is diagonal outside a dense block.
struct Arrow {
    /// Of the block.
    size: usize,
    block: Vec<f64>,
    /// For each node column outside the block: its square, and its products with the block.
    squares: Vec<f64>,
    borders: Vec<f64>,
}

impl Arrow {
    /// The block holds the covariates and the given node columns. `cells_outside` counts each row's
    /// cells outside it, and only rows with at most one are used.
    fn new(design: &Regressors, block: &[usize], unchosen: &[Cell], cells_outside: &[u32]) -> Self {
        const OUTSIDE: u32 = u32::MAX;
        let covariates = design.covariates.ncols();
        let size = covariates + block.len();

        let mut slots = vec![OUTSIDE; design.node_columns];
        for (place, &column) in block.iter().enumerate() {
            slots[column] = (covariates + place) as u32;
        }
        let slot = |cell: &Cell| slots[cell.column as usize];
        let is_used = |cell: &Cell| cells_outside[cell.row as usize] <= 1;

        let outside = kept_cells(unchosen, |cell| is_used(cell) & (slot(cell) == OUTSIDE));
        let mut inside = kept_cells(&design.cells, |cell| is_used(cell) & (slot(cell) != OUTSIDE));
        for cell in &mut inside {
            cell.column = slot(cell);
        }

        // The diagonal, and each row's one cell on it.
        let mut squares = vec![0.0; design.node_columns];
        let mut lone_cells = vec![Cell::default(); design.rows.len()];
        for cell in &outside {
            squares[cell.column as usize] += cell.value * cell.value;
            lone_cells[cell.row as usize] = *cell;
        }

        // The products of the block's node columns.
        let mut sums = vec![0.0; size * size];
        let mut borders = vec![0.0; design.node_columns * size];
        add_products(&mut sums, size, &inside);
        for cell in &inside {
            let lone = lone_cells[cell.row as usize];
            borders[lone.column as usize * size + cell.column as usize] += lone.value * cell.value;
        }

        // The products of the covariates, set to zero in the rows that are not used.
        for j in 0..covariates {
            let values = design.covariates.col_as_slice(j).iter().zip(cells_outside);
            let used: Vec<f64> = values.map(|(value, &count)| f64::from(count <= 1) * value).collect();
            for k in j..covariates {
                sums[j * size + k] = dot(&used, design.covariates.col_as_slice(k));
            }
            for cell in &inside {
                sums[j * size + cell.column as usize] += used[cell.row as usize] * cell.value;
            }
            for (lone, value) in lone_cells.iter().zip(&used) {
                borders[lone.column as usize * size + j] += lone.value * value;
            }
        }

        let block = (0..size * size).map(|at| symmetric(&sums, size, at / size, at % size)).collect();
        Self { size, block, squares, borders }
    }

    fn border(&self, column: usize) -> &[f64] {
        &self.borders[column * self.size..][..self.size]
    }

    /// The factor of M, what is left of the block once the diagonal part is eliminated: its Schur
    /// complement. `None` if that is nearly singular.
    fn eliminate(&self, outside: &[usize]) -> Option<LeastSquares> {
        let size = self.size;
        let mut left = self.block.clone();
        for &column in outside {
            let border = self.border(column);
            for j in (0..size).filter(|&j| border[j] != 0.0) {
                add_scaled(&mut left[j * size..][..size], -border[j] / self.squares[column], border);
            }
        }

        if (0..size).any(|j| left[j * size + j] <= 1e-6 * self.block[j * size + j]) {
            return None;
        }
        LeastSquares::from_gram(MatRef::from_column_major_slice(&left, size, size)).ok()
    }

    /// Columns S outside the block, each with square d and border b, gain at most sum(g^2 / d) + h'M^-1 h
    /// together with the block's, where h is the block's own g less sum(b g / d). For all columns that is
    /// exact; for a few, the triangle inequality bounds h.
    fn gains(&self, block_cross: Vec<f64>, cross: &[f64]) -> Option<Vec<f64>> {
        let outside: Vec<usize> = (0..cross.len()).filter(|&column| self.squares[column] > 0.0).collect();
        let factor = self.eliminate(&outside)?;
        let borders = MatRef::from_column_major_slice(&self.borders, self.size, cross.len());
        let solved_borders = product(1.0, factor.inverse().as_ref(), borders);

        // Each column's g^2 / d, and the length by which it can shift h.
        let mut direct_gains = Vec::with_capacity(outside.len());
        let mut shifts = Vec::with_capacity(outside.len());
        let mut shifted_by_all = block_cross.clone();
        for &column in &outside {
            let border = self.border(column);
            let coefficient = cross[column] / self.squares[column];
            let border_length = dot(solved_borders.col_as_slice(column), border).max(0.0).sqrt();
            direct_gains.push(cross[column] * cross[column] / self.squares[column]);
            shifts.push(coefficient.abs() * border_length);
            add_scaled(&mut shifted_by_all, -coefficient, border);
        }
        let gain_of_all = direct_gains.iter().sum::<f64>() + factor.inverse_form(shifted_by_all);

        // No k columns can do better than the k largest of each.
        let mut gains = Vec::new();
        let mut direct = 0.0;
        let mut length = factor.inverse_form(block_cross).sqrt();
        for (direct_gain, shift) in sorted(&direct_gains).into_iter().zip(sorted(&shifts)).rev() {
            direct += direct_gain;
            length += shift;
            let gain = direct + length * length;
            if gain >= gain_of_all {
                break;
            }
            gains.push(ROUNDED_UP * gain);
        }
        gains.push(ROUNDED_UP * gain_of_all);
        Some(gains)
    }
}
