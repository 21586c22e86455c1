//! Block elimination of I - B, its solves, and the entries of its inverse along the edges.
//!
//! No rows are exchanged: wherever the models are valid, I - B is an H-matrix or similar to a
//! positive definite one, so elimination is stable and every pivot is positive.

use faer::reborrow::ReborrowMut;
use faer::{MatMut, MatRef};

use super::elimination::{add_product, set_product, sweep};
use super::fronts::{Front, Plan};
use super::lanes::Entry;
use crate::numeric::simd::vectorised;

pub struct Factors {
    pub log_det: f64,
    /// The `Stored` parts of one front after another.
    blocks: Vec<f64>,
}

/// What is kept of a front [A B; C D], by columns.
struct Stored<'a> {
    /// [A^-1; -C A^-1].
    left: &'a [f64],
    /// A^-1 B.
    top: &'a [f64],
}

impl Factors {
    /// From B's entries. `None` if a pivot is not positive.
    pub fn new(plan: &Plan, entries: &[f64]) -> Option<Self> {
        let mut log_det = 0.0;
        let mut blocks = Vec::with_capacity(plan.stored());
        // Each front's Schur complement, until its parent takes it.
        let mut updates: Vec<Vec<f64>> = vec![Vec::new(); plan.fronts.len()];
        let mut block = Vec::new();

        for (number, front) in plan.fronts.iter().enumerate() {
            let pivots = front.pivots.len();
            let size = front.size();

            assemble(&mut block, front, entries);
            for &child in &front.children {
                let update = std::mem::take(&mut updates[child]);
                add_update(&mut block, size, &update, &plan.fronts[child].in_parent);
            }

            log_det += sweep(&mut block, size, pivots)?;

            let (left, right) = block.split_at(size * pivots);
            blocks.extend(left);
            updates[number].reserve_exact(front.border.len().pow(2));
            for column in right.chunks_exact(size) {
                blocks.extend(&column[..pivots]);
                updates[number].extend(&column[pivots..]);
            }
        }
        Some(Self { log_det, blocks })
    }

    /// Entry (j, i) of the inverse for each edge (i, j), from the root down (Takahashi, 1973).
    pub fn selected_inverse(&self, plan: &Plan, edges: usize) -> Vec<f64> {
        let mut selected = vec![0.0; edges];
        // The part of the inverse that each front's border spans, handed down by its parent.
        let mut corners: Vec<Vec<f64>> = vec![Vec::new(); plan.fronts.len()];
        let mut block = Vec::new();
        let mut end = self.blocks.len();

        for (number, front) in plan.fronts.iter().enumerate().rev() {
            let size = front.size();
            let stored = self.step_back(&mut end, front);
            let corner = std::mem::take(&mut corners[number]);
            invert(&mut block, front, &stored, &corner);

            for edge in &front.edges {
                selected[edge.entry] = block[edge.row as usize * size + edge.column as usize];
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

    /// (I - B)^-1 z.
    pub fn solve<T: Entry>(&self, plan: &Plan, z: &[T]) -> Vec<T> {
        let mut x = vec![T::default(); z.len()];
        for (&position, &value) in plan.position.iter().zip(z) {
            x[position as usize] = value;
        }

        vectorised(
            #[inline(always)]
            || {
                self.substitute_forward(plan, &mut x);
                self.substitute_backward(plan, &mut x);
            },
        );

        plan.position.iter().map(|&position| x[position as usize]).collect()
    }

    #[inline(always)]
    fn substitute_forward<T: Entry>(&self, plan: &Plan, x: &mut [T]) {
        let mut start = 0;
        let mut product = Vec::new();
        for front in &plan.fronts {
            let pivots = front.pivots.len();
            let size = front.size();

            product.clear();
            product.resize(size, T::default());
            for (column, &known) in self.blocks[start..].chunks_exact(size).zip(&x[front.pivots.clone()]) {
                for (sum, &value) in product.iter_mut().zip(column) {
                    *sum += known * value;
                }
            }

            x[front.pivots.clone()].copy_from_slice(&product[..pivots]);
            for (&position, &sum) in front.border.iter().zip(&product[pivots..]) {
                x[position as usize] += sum;
            }
            start += pivots * (size + front.border.len());
        }
    }

    #[inline(always)]
    fn substitute_backward<T: Entry>(&self, plan: &Plan, x: &mut [T]) {
        let mut end = self.blocks.len();
        for front in plan.fronts.iter().rev() {
            let stored = self.step_back(&mut end, front);
            for (column, &position) in stored.top.chunks_exact(front.pivots.len()).zip(&front.border) {
                let known = x[position as usize];
                for (unknown, &value) in x[front.pivots.clone()].iter_mut().zip(column) {
                    *unknown += known * -value;
                }
            }
        }
    }

    /// The stored parts of the front that ends at `end`, which moves to its start.
    #[inline(always)]
    fn step_back(&self, end: &mut usize, front: &Front) -> Stored<'_> {
        let left_length = front.size() * front.pivots.len();
        let top_length = front.border.len() * front.pivots.len();
        *end -= left_length + top_length;

        let (left, top) = self.blocks[*end..][..left_length + top_length].split_at(left_length);
        Stored { left, top }
    }
}

/// Fills `block` with the entries of I - B that first appear in a front.
fn assemble(block: &mut Vec<f64>, front: &Front, entries: &[f64]) {
    let size = front.size();
    block.clear();
    block.resize(size * size, 0.0);

    for k in 0..front.pivots.len() {
        block[k * size + k] = 1.0;
    }
    for edge in &front.edges {
        block[edge.column as usize * size + edge.row as usize] -= entries[edge.entry];
    }
}

/// Adds a child's Schur complement to the rows and columns of its parent's block at `places`.
fn add_update(block: &mut [f64], size: usize, update: &[f64], places: &[u32]) {
    for (values, &column) in update.chunks_exact(places.len()).zip(places) {
        let target = &mut block[column as usize * size..][..size];
        for (value, &row) in values.iter().zip(places) {
            target[row as usize] += value;
        }
    }
}

/// Fills `block` with a front's part of the inverse, given the corner that its border spans.
fn invert(block: &mut Vec<f64>, front: &Front, stored: &Stored<'_>, corner: &[f64]) {
    let pivots = front.pivots.len();
    let border = front.border.len();
    let size = front.size();

    block.clear();
    block.extend(stored.left);
    block.resize(size * size, 0.0);
    if border == 0 {
        return;
    }

    for (column, values) in block[size * pivots..].chunks_exact_mut(size).zip(corner.chunks_exact(border)) {
        column[pivots..].copy_from_slice(values);
    }

    let below = MatRef::from_column_major_slice(stored.left, size, pivots).subrows(pivots, border);
    let top = MatRef::from_column_major_slice(stored.top, pivots, border);
    let corner = MatRef::from_column_major_slice(corner, border, border);
    let (upper_left, upper_right, mut lower_left, _) =
        MatMut::from_column_major_slice_mut(block, size, size).split_at_mut(pivots, pivots);

    set_product(lower_left.rb_mut(), 1.0, corner, below);
    set_product(upper_right, -1.0, top, corner);
    add_product(upper_left, -1.0, top, lower_left.as_ref());
}
