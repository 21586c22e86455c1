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

/// Visits the wanted items' positions. Marking 64 at a time in a word spares a branch on each,
/// which could not be predicted.
#[inline(always)]
fn visit_wanted<T>(items: &[T], wanted: impl Fn(&T) -> bool, mut visit: impl FnMut(usize)) {
    for (block, items) in items.chunks(64).enumerate() {
        let mut marks = items.iter().rev().fold(0u64, |marks, item| marks << 1 | u64::from(wanted(item)));
        while marks != 0 {
            visit(64 * block + marks.trailing_zeros() as usize);
            marks &= marks - 1;
        }
    }
}

pub fn kept_cells(cells: &[Cell], wanted: impl Fn(&Cell) -> bool) -> Vec<Cell> {
    let mut kept = Vec::with_capacity(cells.len());
    visit_wanted(cells, wanted, |at| kept.push(cells[at]));
    kept
}

/// Visits each edge that leads to one of `nodes`: its follower, its followee's place in `nodes`, and its weight.
#[inline(always)]
pub fn edges_into(network: &Network, nodes: &[usize], mut visit: impl FnMut(usize, usize, f64)) {
    // Every edge consults the marks, so they are bytes, which stay in the nearest cache.
    let (mut is_listed, mut place) = (vec![false; network.nodes()], vec![0u32; network.nodes()]);
    nodes.iter().zip(0..).for_each(|(&node, at)| (is_listed[node], place[node]) = (true, at));
    let (followers, (_, followees, weights)) = (network.entry_rows(), network.parts());
    let edge = |at: usize| visit(followers[at] as usize, place[followees[at] as usize] as usize, weights[at]);
    visit_wanted(followees, |&followee| is_listed[followee as usize], edge);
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
        let (mut rows, mut row_of) = (Vec::with_capacity(is_row.len()), Vec::with_capacity(is_row.len()));
        visit_wanted(is_row, |&is_row| is_row, |node| rows.push(node));
        row_of.extend(
            is_row
                .iter()
                .scan(0, |before, &is_row| Some(std::mem::replace(before, *before + u32::from(is_row)))),
        );
        let responses: Vec<f64> = nodes.iter().map(|&node| self.y[node]).collect();
        let mut cells = Vec::with_capacity(self.network.entry_count());
        edges_into(self.network, nodes, |follower, column, weight| {
            if is_row[follower] {
                cells.push(Cell {
                    row: row_of[follower],
                    column: column as u32,
                    value: weight * responses[column],
                });
            }
        });
        let matrix = &self.covariates.matrix;
        Regressors {
            cells,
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

    /// Visits the positions of the cells that are not alone in their rows.
    pub fn visit_shared(&self, visit: impl FnMut(usize)) {
        let mut is_shared = vec![false; self.cells.len() + 1];
        is_shared[1..]
            .iter_mut()
            .zip(self.cells.windows(2))
            .for_each(|(mark, pair)| *mark = pair[0].row == pair[1].row);
        (0..self.cells.len()).for_each(|at| is_shared[at] |= is_shared[at + 1]);
        visit_wanted(&is_shared, |&is_shared| is_shared, visit);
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
