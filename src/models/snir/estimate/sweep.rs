//! Entering columns one at a time, by incremental Cholesky.
//!
//! Only the Gram matrix's rows for the chosen columns are ever formed. K steps over m candidates
//! cost m K^2 / 2 multiply-adds, whatever the number of nodes.

use super::design::{Cell, Regressors};
use crate::error::Result;
use crate::numeric::describe::{add_scaled, dot};
use crate::numeric::least_squares::{GRAM_TOLERANCE, LeastSquares};
use crate::numeric::simd::vectorised;

/// Gains this close are tied, and the earlier candidate wins.
const TIE: f64 = 1e-12;

/// The candidates' sums of squares and products, net of the columns entered so far.
pub struct Sweep<'a> {
    design: &'a Regressors,
    /// For each column, the positions of its cells that share their row with another.
    shared: Vec<Vec<u32>>,
    /// A row of the Cholesky factor for each covariate and each chosen column.
    factor: Vec<Vec<f64>>,
    squares: Vec<f64>,
    /// The sums of squares before anything was entered.
    totals: Vec<f64>,
    /// Each column's product with the residuals.
    pub cross: Vec<f64>,
    /// The residual sum of squares of the covariates alone.
    pub initial_rss: f64,
}

/// A column that could enter next.
#[derive(Clone, Copy)]
pub struct Addition {
    pub column: usize,
    /// By how much it would lower the residual sum of squares.
    pub gain: f64,
}

impl<'a> Sweep<'a> {
    /// With the covariates entered.
    pub fn new(design: &'a Regressors) -> Result<Self> {
        let covariates = &design.covariates;
        let least_squares = design.covariate_factor()?;
        let residuals = least_squares.regress(covariates, &design.y).residuals;

        let mut totals = vec![0.0; design.node_columns];
        let mut counts = vec![0; design.node_columns];
        for cell in &design.cells {
            totals[cell.column as usize] += cell.value * cell.value;
            counts[cell.column as usize] += 1;
        }

        let mut shared: Vec<Vec<u32>> = counts.into_iter().map(Vec::with_capacity).collect();
        design.visit_shared(|at| shared[design.cells[at].column as usize].push(at as u32));

        // The covariates' rows of the factor solve R'F = Z'X, one candidate at a time.
        let mut squares = totals.clone();
        let mut factor: Vec<Vec<f64>> =
            (0..covariates.ncols()).map(|j| design.node_cross(covariates.col_as_slice(j))).collect();
        for column in 0..design.node_columns {
            let mut entries: Vec<f64> = factor.iter().map(|row| row[column]).collect();
            least_squares.forward(&mut entries);
            squares[column] -= dot(&entries, &entries);
            for (row, entry) in factor.iter_mut().zip(entries) {
                row[column] = entry;
            }
        }

        let cross = design.node_cross(&residuals);
        Ok(Self { design, shared, factor, squares, totals, cross, initial_rss: dot(&residuals, &residuals) })
    }

    /// The column that lowers the residual sum of squares most. Empty and collinear ones are passed over.
    pub fn best(&self) -> Option<Addition> {
        let mut best = None;
        let mut to_beat = -1.0;

        let columns = self.cross.iter().zip(&self.squares).zip(&self.totals);
        for (column, ((&cross, &square), &total)) in columns.enumerate() {
            if cross * cross > to_beat * square && square > GRAM_TOLERANCE * total {
                let gain = cross * cross / square;
                best = Some(Addition { column, gain });
                to_beat = gain * (1.0 + TIE);
            }
        }
        best
    }

    /// The gain of the best first column, were these the responses. `covariates` is their factor, and
    /// nothing else may have entered.
    pub fn first_gain_on(&self, responses: &[f64], covariates: &LeastSquares) -> f64 {
        let mut cross = self.design.cross(responses);
        let (of_covariates, of_nodes) = cross.split_at_mut(self.design.covariates.ncols());
        covariates.forward(of_covariates);
        for (row, explained) in self.factor.iter().zip(of_covariates) {
            add_scaled(of_nodes, -*explained, row);
        }

        let new_columns = (0..of_nodes.len()).filter(|&column| self.is_new(column));
        new_columns.map(|column| of_nodes[column].powi(2) / self.squares[column]).fold(0.0, f64::max)
    }

    /// Whether a column is neither empty nor a combination of those that have entered.
    fn is_new(&self, column: usize) -> bool {
        self.squares[column] > GRAM_TOLERANCE * self.totals[column]
    }

    /// Returns the gain.
    pub fn enter_if_new(&mut self, column: usize) -> f64 {
        if !self.is_new(column) {
            return 0.0;
        }
        let gain = self.cross[column].powi(2) / self.squares[column];
        self.enter(column);
        gain
    }

    pub fn enter(&mut self, column: usize) {
        vectorised(
            #[inline(always)]
            || {
                let mut row = self.gram_row(column);
                self.subtract_entered(column, &mut row);
                self.append(column, row);
            },
        );
    }

    /// The products of a column with every candidate.
    #[inline(always)]
    fn gram_row(&self, column: usize) -> Vec<f64> {
        let cells = &self.design.cells;
        let mut products = vec![0.0; self.cross.len()];
        products[column] = self.totals[column];

        for &at in &self.shared[column] {
            let at = at as usize;
            let Cell { row, value, .. } = cells[at];
            let mut add = |other: &Cell| {
                let is_in_row = other.row == row;
                products[other.column as usize] += f64::from(is_in_row) * value * other.value;
                is_in_row
            };
            add_run(cells[..at].iter().rev(), &mut add);
            add_run(cells[at + 1..].iter(), &mut add);
        }
        products
    }

    /// Takes from a column's products what the columns entered so far account for.
    #[inline(always)]
    fn subtract_entered(&self, column: usize, products: &mut [f64]) {
        // Four rows at a time, since the loop is bound by loads and stores.
        let (fours, rest) = self.factor.as_chunks::<4>();
        for [a, b, c, d] in fours {
            let weights = [a[column], b[column], c[column], d[column]];
            for ((((entry, a), b), c), d) in products.iter_mut().zip(a).zip(b).zip(c).zip(d) {
                *entry -= (weights[0] * a + weights[1] * b) + (weights[2] * c + weights[3] * d);
            }
        }
        for row in rest {
            add_scaled(products, -row[column], row);
        }
    }

    /// Scales a column's net products into the factor's next row, and nets every candidate of it.
    #[inline(always)]
    fn append(&mut self, column: usize, mut row: Vec<f64>) {
        let scale = self.squares[column].sqrt().recip();
        let explained = self.cross[column] * scale;
        for ((entry, cross), square) in row.iter_mut().zip(&mut self.cross).zip(&mut self.squares) {
            *entry *= scale;
            *cross -= *entry * explained;
            *square -= *entry * *entry;
        }

        self.squares[column] = 0.0;
        self.cross[column] = 0.0;
        self.factor.push(row);
    }
}

/// Gives cells to `add` until it refuses one, two at a time, since a run is seldom longer and its end
/// cannot be predicted.
#[inline(always)]
fn add_run<'a>(mut cells: impl Iterator<Item = &'a Cell>, add: &mut impl FnMut(&Cell) -> bool) {
    loop {
        let took_first = cells.next().is_some_and(&mut *add);
        let took_second = cells.next().is_some_and(&mut *add);
        if !(took_first & took_second) {
            break;
        }
    }
}
