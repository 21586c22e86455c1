//! The sparse design: a column a_ij y_j for each of some nodes j, on some rows i.

use faer::Mat;

use crate::formula::Design;
use crate::network::Network;
use crate::numeric::describe::dot;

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
    starts: Vec<usize>,
    cells: Vec<(u32, f64)>,
}

impl Problem<'_> {
    pub fn regressors(&self, is_row: &[bool], nodes: &[usize]) -> Regressors {
        const NONE: u32 = u32::MAX;
        let mut column_of = vec![NONE; is_row.len()];
        nodes.iter().zip(0..).for_each(|(&node, column)| column_of[node] = column);
        let mut rows = Vec::with_capacity(is_row.len());
        rows.extend((0..is_row.len()).filter(|&node| is_row[node]));
        let (bounds, followees, weights) = self.network.parts();
        // Every edge is written and only those to a column are kept, which spares a branch that
        // cannot be predicted.
        let wanted = followees.iter().filter(|&&to| column_of[to as usize] != NONE).count();
        let (mut cells, mut starts, mut kept) =
            (vec![(0, 0.0); wanted + 1], Vec::with_capacity(rows.len() + 1), 0);
        for &row in &rows {
            starts.push(kept);
            for edge in bounds[row]..bounds[row + 1] {
                let column = column_of[followees[edge] as usize];
                cells[kept] = (column, weights[edge]);
                kept += usize::from(column != NONE);
            }
        }
        starts.push(kept);
        cells.truncate(kept);
        let responses: Vec<f64> = nodes.iter().map(|&node| self.y[node]).collect();
        cells.iter_mut().for_each(|(column, value)| *value *= responses[*column as usize]);
        let matrix = &self.covariates.matrix;
        Regressors {
            y: rows.iter().map(|&row| self.y[row]).collect(),
            covariates: Mat::from_fn(rows.len(), matrix.ncols(), |i, j| matrix[(rows[i], j)]),
            node_columns: nodes.len(),
            rows,
            starts,
            cells,
        }
    }
}

impl Regressors {
    pub fn columns(&self) -> usize {
        self.covariates.ncols() + self.node_columns
    }

    /// A row's entries in the nodes' columns, which are counted from 0.
    #[inline]
    pub fn cells(&self, row: usize) -> &[(u32, f64)] {
        &self.cells[self.starts[row]..self.starts[row + 1]]
    }

    /// A row's entries in all columns.
    pub fn row(&self, row: usize) -> impl Iterator<Item = (usize, f64)> + Clone + '_ {
        let p = self.covariates.ncols();
        let nodes = self.cells(row).iter().map(move |&(column, value)| (p + column as usize, value));
        (0..p).map(move |j| (j, self.covariates[(row, j)])).chain(nodes)
    }

    /// The nodes' columns times `values`.
    pub fn node_cross(&self, values: &[f64]) -> Vec<f64> {
        let mut cross = vec![0.0; self.node_columns];
        for (row, value) in values.iter().enumerate() {
            self.cells(row).iter().for_each(|&(column, cell)| cross[column as usize] += cell * value);
        }
        cross
    }

    /// X'v.
    pub fn cross(&self, values: &[f64]) -> Vec<f64> {
        let covariates = (0..self.covariates.ncols()).map(|j| dot(self.covariates.col_as_slice(j), values));
        covariates.chain(self.node_cross(values)).collect()
    }

    /// X' diag(weight) X.
    pub fn gram(&self, weight: impl Fn(usize) -> f64) -> Mat<f64> {
        let size = self.columns();
        let mut sums = vec![0.0; size * size];
        for row in 0..self.rows.len() {
            let weight = weight(row);
            self.row(row)
                .for_each(|(j, x)| self.row(row).for_each(|(k, z)| sums[j * size + k] += weight * x * z));
        }
        Mat::from_fn(size, size, |j, k| sums[k * size + j])
    }

    pub fn residuals(&self, coefficients: &[f64]) -> Vec<f64> {
        let residual =
            |row: usize| self.row(row).fold(self.y[row], |rest, (j, x)| rest - x * coefficients[j]);
        (0..self.rows.len()).map(residual).collect()
    }

    /// Each node column's rows and values.
    pub fn by_column(&self) -> Vec<Vec<(u32, f64)>> {
        let mut counts = vec![0; self.node_columns];
        self.cells.iter().for_each(|&(column, _)| counts[column as usize] += 1);
        let mut columns: Vec<Vec<_>> = counts.into_iter().map(Vec::with_capacity).collect();
        for row in 0..self.rows.len() {
            self.cells(row)
                .iter()
                .for_each(|&(column, value)| columns[column as usize].push((row as u32, value)));
        }
        columns
    }
}
