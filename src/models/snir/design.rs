//! The sparse design: a column a_ij y_j for each of some nodes j, on some rows i.
//!
//! Rows hold one or two entries, so a loop per row would mispredict its end nearly every time.
//! The passes here run over one flat list of cells instead.

use faer::Mat;

use crate::formula::Design;
use crate::network::Network;
use crate::numeric::describe::{add_scaled, dot};

pub struct Problem<'a> {
    pub network: &'a Network,
    pub y: &'a [f64],
    pub covariates: &'a Design,
}

/// The covariates come first wherever both kinds of column are listed.
pub struct Regressors {
    /// The node of each row.
    pub rows: Vec<usize>,
    pub y: Vec<f64>,
    pub covariates: Mat<f64>,
    pub node_columns: usize,
    /// In order of rows.
    pub cells: Vec<Cell>,
}

/// An entry in a node's column. Those columns are counted from 0.
#[derive(Clone, Copy, Default)]
pub struct Cell {
    pub row: u32,
    pub column: u32,
    pub value: f64,
}

/// The cells at the wanted positions below `count`. Marking 64 positions at a time in a word
/// spares a branch on each, which could not be predicted.
#[inline(always)]
pub fn kept_cells(count: usize, wanted: impl Fn(usize) -> bool, cell: impl Fn(usize) -> Cell) -> Vec<Cell> {
    let mut kept = Vec::with_capacity(count);
    for start in (0..count).step_by(64) {
        let mut marks =
            (start..count.min(start + 64)).rev().fold(0u64, |marks, at| marks << 1 | u64::from(wanted(at)));
        while marks != 0 {
            kept.push(cell(start + marks.trailing_zeros() as usize));
            marks &= marks - 1;
        }
    }
    kept
}

/// Adds the products of each two cells of a row to the lower or upper triangle of a square matrix.
pub fn add_products(sums: &mut [f64], size: usize, cells: &[Cell]) {
    for (at, cell) in cells.iter().enumerate() {
        for other in cells[at..].iter().take_while(|other| other.row == cell.row) {
            sums[cell.column as usize * size + other.column as usize] += cell.value * other.value;
        }
    }
}

/// The symmetric matrix whose entries `add_products` left on either side of the diagonal.
pub fn symmetric(sums: &[f64], size: usize, j: usize, k: usize) -> f64 {
    sums[j * size + k] + if j == k { 0.0 } else { sums[k * size + j] }
}

impl Problem<'_> {
    pub fn regressors(&self, is_row: &[bool], nodes: &[usize]) -> Regressors {
        const NONE: u32 = u32::MAX;
        let (mut row_of, mut column_of) = (vec![NONE; is_row.len()], vec![NONE; is_row.len()]);
        let mut rows = Vec::with_capacity(is_row.len());
        rows.extend((0..is_row.len()).filter(|&node| is_row[node]));
        rows.iter().zip(0..).for_each(|(&node, row)| row_of[node] = row);
        nodes.iter().zip(0..).for_each(|(&node, column)| column_of[node] = column);
        let (_, followees, weights) = self.network.parts();
        let followers = self.network.entry_rows();
        let place = |edge: usize| (row_of[followers[edge] as usize], column_of[followees[edge] as usize]);
        let wanted = |edge| (place(edge).0 != NONE) & (place(edge).1 != NONE);
        let cell = |edge| {
            let (row, column) = place(edge);
            Cell { row, column, value: weights[edge] * self.y[followees[edge] as usize] }
        };
        let matrix = &self.covariates.matrix;
        Regressors {
            cells: kept_cells(followees.len(), wanted, cell),
            y: rows.iter().map(|&row| self.y[row]).collect(),
            covariates: Mat::from_fn(rows.len(), matrix.ncols(), |i, j| matrix[(rows[i], j)]),
            node_columns: nodes.len(),
            rows,
        }
    }
}

impl Regressors {
    pub fn columns(&self) -> usize {
        self.covariates.ncols() + self.node_columns
    }

    /// Each row's entries in all columns.
    pub fn by_row(&self) -> impl Iterator<Item = Vec<(usize, f64)>> + '_ {
        let (p, mut cells) = (self.covariates.ncols(), self.cells.iter().peekable());
        (0..self.rows.len()).map(move |row| {
            let nodes = std::iter::from_fn(|| cells.next_if(|cell| cell.row as usize == row));
            let nodes = nodes.map(|cell| (p + cell.column as usize, cell.value));
            (0..p).map(|j| (j, self.covariates[(row, j)])).chain(nodes).collect()
        })
    }

    /// The nodes' columns times `values`.
    pub fn node_cross(&self, values: &[f64]) -> Vec<f64> {
        let mut cross = vec![0.0; self.node_columns];
        self.cells
            .iter()
            .for_each(|cell| cross[cell.column as usize] += cell.value * values[cell.row as usize]);
        cross
    }

    /// X'v.
    pub fn cross(&self, values: &[f64]) -> Vec<f64> {
        let covariates = (0..self.covariates.ncols()).map(|j| dot(self.covariates.col_as_slice(j), values));
        covariates.chain(self.node_cross(values)).collect()
    }

    /// X'X.
    pub fn gram(&self) -> Mat<f64> {
        let (p, size) = (self.covariates.ncols(), self.node_columns);
        let with_covariate: Vec<Vec<f64>> =
            (0..p).map(|j| self.cross(self.covariates.col_as_slice(j))).collect();
        let mut sums = vec![0.0; size * size];
        add_products(&mut sums, size, &self.cells);
        Mat::from_fn(p + size, p + size, |j, k| match j.min(k) {
            first if first < p => with_covariate[first][j.max(k)],
            _ => symmetric(&sums, size, j - p, k - p),
        })
    }

    /// Each row's sum over the nodes' columns, given their coefficients.
    pub fn influence(&self, rho: &[f64]) -> Vec<f64> {
        let mut sums = vec![0.0; self.rows.len()];
        self.cells.iter().for_each(|cell| sums[cell.row as usize] += cell.value * rho[cell.column as usize]);
        sums
    }

    pub fn residuals(&self, coefficients: &[f64]) -> Vec<f64> {
        let (beta, rho) = coefficients.split_at(self.covariates.ncols());
        let mut residuals = self.influence(rho);
        residuals.iter_mut().zip(&self.y).for_each(|(residual, y)| *residual = y - *residual);
        beta.iter()
            .enumerate()
            .for_each(|(j, beta)| add_scaled(&mut residuals, -beta, self.covariates.col_as_slice(j)));
        residuals
    }
}
