//! Block elimination of I - B, its solves, and the entries of its inverse along the edges.
//!
//! No rows are exchanged: wherever the models are valid, I - B is an H-matrix or similar to a
//! positive definite one, so elimination is stable and every pivot is positive.

use faer::linalg::matmul::matmul;
use faer::reborrow::ReborrowMut;
use faer::{Accum, Mat, MatMut, MatRef, Par};

use super::fronts::{Front, Plan};
use super::lanes::Entry;
use crate::numeric::simd::vectorised;

/// Pivots are taken this many at a time, so that most work is in matrix products.
const PANEL: usize = 32;

pub struct Factors {
    pub log_det: f64,
    /// For each front [A B; C D], by columns: first [A^-1; -C A^-1], then A^-1 B.
    blocks: Vec<f64>,
}

impl Factors {
    /// From B's entries. `None` if a pivot is not positive.
    pub fn new(plan: &Plan, entries: &[f64]) -> Option<Self> {
        let mut factors = Self { log_det: 0.0, blocks: Vec::with_capacity(plan.stored()) };
        let mut updates: Vec<Vec<f64>> = vec![Vec::new(); plan.fronts.len()];
        let mut block = Vec::new();
        for (f, front) in plan.fronts.iter().enumerate() {
            let (pivots, size) = (front.pivots.len(), front.size());
            block.clear();
            block.resize(size * size, 0.0);
            (0..pivots).for_each(|k| block[k * size + k] = 1.0);
            for &(entry, row, column) in &front.entries {
                block[column as usize * size + row as usize] -= entries[entry];
            }
            for &child in &front.children {
                let (update, places) = (std::mem::take(&mut updates[child]), &plan.fronts[child].in_parent);
                for (values, &column) in update.chunks_exact(places.len()).zip(places) {
                    let target = &mut block[column as usize * size..][..size];
                    values.iter().zip(places).for_each(|(value, &row)| target[row as usize] += value);
                }
            }
            factors.log_det += sweep_in_panels(&mut block, size, pivots)?;
            factors.blocks.extend(&block[..size * pivots]);
            updates[f].reserve_exact(front.border.len().pow(2));
            for column in block[size * pivots..].chunks_exact(size) {
                factors.blocks.extend(&column[..pivots]);
                updates[f].extend(&column[pivots..]);
            }
        }
        Some(factors)
    }

    /// Entry (j, i) of the inverse for each edge (i, j), from the root down (Takahashi, 1973).
    pub fn selected_inverse(&self, plan: &Plan, edges: usize) -> Vec<f64> {
        let mut selected = vec![0.0; edges];
        let mut corners: Vec<Vec<f64>> = vec![Vec::new(); plan.fronts.len()];
        let (mut block, mut end) = (Vec::new(), self.blocks.len());
        for (f, front) in plan.fronts.iter().enumerate().rev() {
            let (left, top) = self.before(&mut end, front);
            let size = front.size();
            block.clear();
            block.extend(left);
            block.resize(size * size, 0.0);
            invert(&mut block, front, left, top, &std::mem::take(&mut corners[f]));
            for &(entry, row, column) in &front.entries {
                selected[entry] = block[row as usize * size + column as usize];
            }
            for &child in &front.children {
                let places = &plan.fronts[child].in_parent;
                corners[child].reserve_exact(places.len().pow(2));
                for &column in places {
                    let values = &block[column as usize * size..][..size];
                    corners[child].extend(places.iter().map(|&row| values[row as usize]));
                }
            }
        }
        selected
    }

    /// The two stored parts of the front that ends at `end`, which moves to its start.
    #[inline(always)]
    fn before(&self, end: &mut usize, front: &Front) -> (&[f64], &[f64]) {
        let (left, top) = (front.size() * front.pivots.len(), front.border.len() * front.pivots.len());
        *end -= left + top;
        self.blocks[*end..][..left + top].split_at(left)
    }

    /// (I - B)^-1 z.
    pub fn solve<T: Entry>(&self, plan: &Plan, z: &[T]) -> Vec<T> {
        let mut x = vec![T::default(); z.len()];
        plan.position.iter().zip(z).for_each(|(&at, &z)| x[at as usize] = z);
        vectorised(
            #[inline(always)]
            || {
                let (mut start, mut product) = (0, Vec::new());
                for front in &plan.fronts {
                    let (pivots, size) = (front.pivots.len(), front.size());
                    product.clear();
                    product.resize(size, T::default());
                    for (column, &known) in
                        self.blocks[start..].chunks_exact(size).zip(&x[front.pivots.clone()])
                    {
                        product.iter_mut().zip(column).for_each(|(sum, &value)| *sum += known * value);
                    }
                    x[front.pivots.clone()].copy_from_slice(&product[..pivots]);
                    front.border.iter().zip(&product[pivots..]).for_each(|(&at, &sum)| x[at as usize] += sum);
                    start += pivots * (size + front.border.len());
                }
                for front in plan.fronts.iter().rev() {
                    let (_, top) = self.before(&mut start, front);
                    for (column, &at) in top.chunks_exact(front.pivots.len()).zip(&front.border) {
                        let known = x[at as usize];
                        for (unknown, &value) in x[front.pivots.clone()].iter_mut().zip(column) {
                            *unknown += known * -value;
                        }
                    }
                }
            },
        );
        plan.position.iter().map(|&at| x[at as usize]).collect()
    }
}

/// Fills in a front's block of the inverse, given the corner that its border spans.
fn invert(block: &mut [f64], front: &Front, left: &[f64], top: &[f64], corner: &[f64]) {
    let (pivots, border, size) = (front.pivots.len(), front.border.len(), front.size());
    if border == 0 {
        return;
    }
    let below = MatRef::from_column_major_slice(left, size, pivots).subrows(pivots, border);
    let top = MatRef::from_column_major_slice(top, pivots, border);
    for (column, values) in block[size * pivots..].chunks_exact_mut(size).zip(corner.chunks_exact(border)) {
        column[pivots..].copy_from_slice(values);
    }
    let corner = MatRef::from_column_major_slice(corner, border, border);
    let (first, upper, mut lower, _) =
        MatMut::from_column_major_slice_mut(block, size, size).split_at_mut(pivots, pivots);
    add_product(lower.rb_mut(), Accum::Replace, corner, below, 1.0);
    add_product(upper, Accum::Replace, top, corner, -1.0);
    add_product(first, Accum::Add, top, lower.as_ref(), -1.0);
}

fn add_product(target: MatMut<'_, f64>, mode: Accum, a: MatRef<'_, f64>, b: MatRef<'_, f64>, scale: f64) {
    matmul(target, mode, a, b, scale, Par::Seq);
}

/// Turns [A B; C D] into [A^-1, A^-1 B; -C A^-1, D - C A^-1 B], and returns log det A.
fn sweep(block: &mut [f64], size: usize, pivots: usize) -> Option<f64> {
    let mut log_det = 0.0;
    for k in 0..pivots {
        let (before, rest) = block.split_at_mut(k * size);
        let (own, after) = rest.split_at_mut(size);
        let pivot = Some(own[k]).filter(|&pivot| pivot > 0.0)?;
        log_det += pivot.ln();
        let inverse = 1.0 / pivot;
        for column in before.chunks_exact_mut(size).chain(after.chunks_exact_mut(size)) {
            let ratio = column[k] * inverse;
            column.iter_mut().zip(&*own).for_each(|(value, own)| *value -= ratio * own);
            column[k] = ratio;
        }
        own.iter_mut().for_each(|value| *value *= -inverse);
        own[k] = inverse;
    }
    Some(log_det)
}

fn sweep_in_panels(block: &mut [f64], size: usize, pivots: usize) -> Option<f64> {
    if size <= PANEL || pivots <= 2 {
        return sweep(block, size, pivots);
    }
    let mut block = MatMut::from_column_major_slice_mut(block, size, size);
    let mut log_det = 0.0;
    for first in (0..pivots).step_by(PANEL) {
        let width = PANEL.min(pivots - first);
        let mut inverse: Vec<f64> =
            (0..width * width).map(|at| block[(first + at % width, first + at / width)]).collect();
        log_det += sweep(&mut inverse, width, width)?;
        let inverse = MatRef::from_column_major_slice(&inverse, width, width);
        let (columns, mut rows) = (block.as_ref().subcols(first, width).to_owned(), Mat::zeros(width, size));
        add_product(rows.as_mut(), Accum::Replace, inverse, block.as_ref().subrows(first, width), 1.0);
        add_product(block.rb_mut(), Accum::Add, columns.as_ref(), rows.as_ref(), -1.0);
        add_product(
            block.rb_mut().subcols_mut(first, width),
            Accum::Replace,
            columns.as_ref(),
            inverse,
            -1.0,
        );
        rows.subcols_mut(first, width).copy_from(inverse);
        block.rb_mut().subrows_mut(first, width).copy_from(&rows);
    }
    Some(log_det)
}
