//! The sparse design: a column a_ij y_j for each of some nodes j, on some rows i.
//!
//! Rows hold one or two entries, so a loop per row would mispredict its end nearly every time.
//! The passes here run over one flat list of cells instead.

use std::ops::Range;

use faer::Mat;

use crate::error::Result;
use crate::formula::Design;
use crate::network::Network;
use crate::numeric::dense::{gram, take_columns};
use crate::numeric::describe::{add_scaled, dot};
use crate::numeric::least_squares::LeastSquares;

/// The data of a fit, with a row for every node.
pub struct Problem<'a> {
    pub network: &'a Network,
    pub y: &'a [f64],
    pub covariates: &'a Design,
    /// Those of the covariates' columns that `adjust: degree` added.
    pub adjustment: Range<usize>,
}

/// One regression. The covariates come first wherever both kinds of column are listed.
pub struct Regressors {
    /// The node of each row.
    pub rows: Vec<usize>,
    pub y: Vec<f64>,
    pub covariates: Mat<f64>,
    /// Of the covariates.
    pub names: Vec<String>,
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

impl Problem<'_> {
    /// The regression of the marked rows on the covariates and the columns of `nodes`.
    pub fn regressors(&self, is_row: &[bool], nodes: &[usize]) -> Regressors {
        let mut rows = Vec::with_capacity(is_row.len());
        visit_wanted(is_row, |&is_row| is_row, |node| rows.push(node));

        let mut rows_before = 0;
        let next_row = |&is_row: &bool| {
            let row = rows_before;
            rows_before += u32::from(is_row);
            row
        };
        let row_of: Vec<u32> = is_row.iter().map(next_row).collect();

        let responses: Vec<f64> = nodes.iter().map(|&node| self.y[node]).collect();
        let mut cells = Vec::with_capacity(self.network.entry_count());
        edges_into(self.network, nodes, |follower, column, weight| {
            if is_row[follower] {
                let value = weight * responses[column];
                cells.push(Cell { row: row_of[follower], column: column as u32, value });
            }
        });

        let matrix = &self.covariates.matrix;
        let mut regressors = Regressors {
            cells,
            y: rows.iter().map(|&row| self.y[row]).collect(),
            covariates: Mat::from_fn(rows.len(), matrix.ncols(), |i, j| matrix[(rows[i], j)]),
            names: self.covariates.names.clone(),
            node_columns: nodes.len(),
            rows,
        };
        if !self.adjustment.is_empty() {
            regressors.drop_collinear(&self.adjustment);
        }
        regressors
    }
}

impl Regressors {
    /// A stratum of degree may have no node among these rows, as when all its nodes are candidates.
    fn drop_collinear(&mut self, optional: &Range<usize>) {
        let (_, independent) = LeastSquares::from_gram_skipping(gram(1.0, &self.covariates).as_ref());
        let is_kept = |column: &usize| !optional.contains(column) || independent.contains(column);
        let kept: Vec<usize> = (0..self.names.len()).filter(is_kept).collect();

        self.covariates = take_columns(&self.covariates, &kept);
        self.names = kept.iter().map(|&column| self.names[column].clone()).collect();
    }

    /// The same regression with only these node columns, in this order.
    pub fn with_columns(&self, columns: &[usize]) -> Self {
        let mut places = vec![None; self.node_columns];
        for (place, &column) in columns.iter().enumerate() {
            places[column] = Some(place as u32);
        }
        let renumbered = |cell: &Cell| Some(Cell { column: places[cell.column as usize]?, ..*cell });

        Self {
            rows: self.rows.clone(),
            y: self.y.clone(),
            covariates: self.covariates.clone(),
            names: self.names.clone(),
            node_columns: columns.len(),
            cells: self.cells.iter().filter_map(renumbered).collect(),
        }
    }

    /// With each row multiplied by its weight.
    pub fn weighted(&self, weights: &[f64]) -> Self {
        let weighted_cell = |cell: &Cell| Cell { value: cell.value * weights[cell.row as usize], ..*cell };
        Self {
            rows: self.rows.clone(),
            y: self.y.iter().zip(weights).map(|(y, weight)| y * weight).collect(),
            covariates: Mat::from_fn(self.rows.len(), self.names.len(), |i, j| {
                self.covariates[(i, j)] * weights[i]
            }),
            names: self.names.clone(),
            node_columns: self.node_columns,
            cells: self.cells.iter().map(weighted_cell).collect(),
        }
    }

    /// Factorises the covariates, or names those that are collinear on these rows.
    pub fn covariate_factor(&self) -> Result<LeastSquares> {
        LeastSquares::from_design(self.covariates.as_ref()).map_err(|fault| fault.explain(&self.names))
    }

    pub fn columns(&self) -> usize {
        self.covariates.ncols() + self.node_columns
    }

    /// Each row's entries in all columns, as pairs of a column and a value.
    pub fn by_row(&self) -> impl Iterator<Item = Vec<(usize, f64)>> + '_ {
        let covariates = self.covariates.ncols();
        let mut cells = self.cells.iter().peekable();

        (0..self.rows.len()).map(move |row| {
            let mut entries: Vec<_> = (0..covariates).map(|j| (j, self.covariates[(row, j)])).collect();
            while let Some(cell) = cells.next_if(|cell| cell.row as usize == row) {
                entries.push((covariates + cell.column as usize, cell.value));
            }
            entries
        })
    }

    /// Visits the positions of the cells that are not alone in their rows.
    pub fn visit_shared(&self, visit: impl FnMut(usize)) {
        // Marks each cell that follows another in its row, and then each that is followed.
        let mut is_shared = vec![false; self.cells.len() + 1];
        for (mark, pair) in is_shared[1..].iter_mut().zip(self.cells.windows(2)) {
            *mark = pair[0].row == pair[1].row;
        }
        for at in 0..self.cells.len() {
            is_shared[at] |= is_shared[at + 1];
        }

        visit_wanted(&is_shared, |&is_shared| is_shared, visit);
    }

    /// The product of each node's column with `values`.
    pub fn node_cross(&self, values: &[f64]) -> Vec<f64> {
        let mut cross = vec![0.0; self.node_columns];
        for cell in &self.cells {
            cross[cell.column as usize] += cell.value * values[cell.row as usize];
        }
        cross
    }

    /// X'v.
    pub fn cross(&self, values: &[f64]) -> Vec<f64> {
        let covariates = (0..self.covariates.ncols()).map(|j| dot(self.covariates.col_as_slice(j), values));
        covariates.chain(self.node_cross(values)).collect()
    }

    /// X'X.
    pub fn gram(&self) -> Mat<f64> {
        let covariates = self.covariates.ncols();
        let with_covariate: Vec<Vec<f64>> =
            (0..covariates).map(|j| self.cross(self.covariates.col_as_slice(j))).collect();

        let mut among_nodes = vec![0.0; self.node_columns * self.node_columns];
        add_products(&mut among_nodes, self.node_columns, &self.cells);

        Mat::from_fn(self.columns(), self.columns(), |j, k| {
            if j.min(k) < covariates {
                with_covariate[j.min(k)][j.max(k)]
            } else {
                symmetric(&among_nodes, self.node_columns, j - covariates, k - covariates)
            }
        })
    }

    /// Each row's sum over the nodes' columns, given their coefficients.
    pub fn influence(&self, rho: &[f64]) -> Vec<f64> {
        let mut sums = vec![0.0; self.rows.len()];
        for cell in &self.cells {
            sums[cell.row as usize] += cell.value * rho[cell.column as usize];
        }
        sums
    }

    pub fn residuals(&self, coefficients: &[f64]) -> Vec<f64> {
        let (beta, rho) = coefficients.split_at(self.covariates.ncols());

        let mut residuals = self.influence(rho);
        for (residual, y) in residuals.iter_mut().zip(&self.y) {
            *residual = y - *residual;
        }
        for (j, beta) in beta.iter().enumerate() {
            add_scaled(&mut residuals, -beta, self.covariates.col_as_slice(j));
        }
        residuals
    }
}

/// Visits each edge that leads to one of `nodes`: its follower, its followee's place in `nodes`, and its weight.
#[inline(always)]
pub fn edges_into(network: &Network, nodes: &[usize], mut visit: impl FnMut(usize, usize, f64)) {
    // Every edge consults the marks, so they are bytes, which stay in the nearest cache.
    let mut is_listed = vec![false; network.nodes()];
    let mut places = vec![0u32; network.nodes()];
    for (place, &node) in nodes.iter().enumerate() {
        is_listed[node] = true;
        places[node] = place as u32;
    }

    let followers = network.entry_rows();
    let (_, followees, weights) = network.parts();
    visit_wanted(
        followees,
        |&followee| is_listed[followee as usize],
        |edge| visit(followers[edge] as usize, places[followees[edge] as usize] as usize, weights[edge]),
    );
}

pub fn kept_cells(cells: &[Cell], wanted: impl Fn(&Cell) -> bool) -> Vec<Cell> {
    let mut kept = Vec::with_capacity(cells.len());
    visit_wanted(cells, wanted, |at| kept.push(cells[at]));
    kept
}

/// Visits the wanted items' positions. Marking 64 at a time in a word spares a branch on each,
/// which could not be predicted.
#[inline(always)]
fn visit_wanted<T>(items: &[T], wanted: impl Fn(&T) -> bool, mut visit: impl FnMut(usize)) {
    for (block, items) in items.chunks(64).enumerate() {
        let mut marks = items.iter().rev().fold(0u64, |marks, item| marks << 1 | u64::from(wanted(item)));
        while marks != 0 {
            visit(64 * block + marks.trailing_zeros() as usize);
            // Clears the lowest mark.
            marks &= marks - 1;
        }
    }
}

/// Adds the products of each two cells of a row to the lower or upper triangle of a square matrix.
pub fn add_products(sums: &mut [f64], size: usize, cells: &[Cell]) {
    for (at, cell) in cells.iter().enumerate() {
        for other in cells[at..].iter().take_while(|other| other.row == cell.row) {
            sums[cell.column as usize * size + other.column as usize] += cell.value * other.value;
        }
    }
}

/// An entry of the symmetric matrix that `add_products` left on either side of the diagonal.
pub fn symmetric(sums: &[f64], size: usize, j: usize, k: usize) -> f64 {
    let mirrored = if j == k { 0.0 } else { sums[k * size + j] };
    sums[j * size + k] + mirrored
}
