//! Eight vectors side by side, so that one pass over a sparse matrix serves them all.

use std::array::from_fn;
use std::ops::{Add, AddAssign, Mul, Sub};

use crate::numeric::simd::{prefetch, vectorised};
use crate::numeric::sparse::Sparse;

pub const LANES: usize = 8;

/// One node's entry in each of the vectors: a cache line.
#[derive(Debug, Clone, Copy, Default)]
#[repr(align(64))]
pub struct Lanes(pub [f64; LANES]);

macro_rules! lane_by_lane {
    ($trait:ident, $method:ident) => {
        impl $trait for Lanes {
            type Output = Self;

            #[inline(always)]
            fn $method(mut self, other: Self) -> Self {
                for lane in 0..LANES {
                    self.0[lane] = self.0[lane].$method(other.0[lane]);
                }
                self
            }
        }
    };
}

lane_by_lane!(Add, add);
lane_by_lane!(Sub, sub);
lane_by_lane!(Mul, mul);

impl Mul<f64> for Lanes {
    type Output = Self;

    #[inline(always)]
    fn mul(self, scale: f64) -> Self {
        self * Self([scale; LANES])
    }
}

impl AddAssign for Lanes {
    #[inline(always)]
    fn add_assign(&mut self, other: Self) {
        *self = *self + other;
    }
}

/// A node's entry in one vector or in eight. One alone takes an eighth of the cache.
pub trait Entry:
    Copy + Default + Add<Output = Self> + AddAssign + Mul<Output = Self> + Mul<f64, Output = Self>
{
    fn lanes(&self) -> &[f64];
    fn from_lanes(value: impl Fn(usize) -> f64) -> Self;
}

impl Entry for f64 {
    fn lanes(&self) -> &[f64] {
        std::slice::from_ref(self)
    }

    fn from_lanes(value: impl Fn(usize) -> f64) -> Self {
        value(0)
    }
}

impl Entry for Lanes {
    fn lanes(&self) -> &[f64] {
        &self.0
    }

    fn from_lanes(value: impl Fn(usize) -> f64) -> Self {
        Self(from_fn(value))
    }
}

/// A sparse matrix, and an order in which to visit its rows.
#[derive(Clone, Copy)]
pub struct Rows<'a> {
    pub matrix: &'a Sparse,
    pub order: &'a [u32],
}

/// Rows of equal length together, so that the processor predicts where each ends. Rows move
/// only within short runs, which keeps memory access local.
pub fn by_length(matrix: &Sparse) -> Vec<u32> {
    const RUN: usize = 1024;
    const LONG: usize = 31;
    let (mut order, mut lengths) = (Vec::with_capacity(matrix.size()), vec![Vec::new(); LONG + 1]);
    for first in (0..matrix.size()).step_by(RUN) {
        for row in first..matrix.size().min(first + RUN) {
            lengths[matrix.columns(row).len().min(LONG)].push(row as u32);
        }
        lengths.iter_mut().for_each(|rows| order.append(rows));
    }
    order
}

impl<'a> Rows<'a> {
    /// Each row's number and entries.
    #[inline(always)]
    pub fn iter(self) -> impl Iterator<Item = (usize, impl Iterator<Item = (usize, f64)> + 'a)> + 'a {
        let (starts, columns, values) = self.matrix.parts();
        self.order.iter().map(move |&row| {
            let entries = starts[row as usize]..starts[row as usize + 1];
            let pairs = columns[entries.clone()].iter().zip(&values[entries]);
            (row as usize, pairs.map(|(&column, &value)| (column as usize, value)))
        })
    }

    /// Like `iter`, but calls `soon` with the columns of a row a little further on, if the matrix is so
    /// large that what they index must be fetched from memory.
    #[inline(always)]
    pub fn iter_ahead(
        self,
        soon: impl Fn(usize) + 'a,
    ) -> impl Iterator<Item = (usize, impl Iterator<Item = (usize, f64)> + 'a)> + 'a {
        const CACHED_ROWS: usize = 50_000;
        const AHEAD: usize = 8;
        let mut later =
            self.order[if self.order.len() > CACHED_ROWS { AHEAD } else { self.order.len() }..].iter();
        self.iter().inspect(move |_| {
            if let Some(&row) = later.next() {
                self.matrix.columns(row as usize).iter().for_each(|&column| soon(column as usize));
            }
        })
    }

    pub fn multiply_into<T: Entry>(self, x: &[T], product: &mut [T]) {
        vectorised(
            #[inline(always)]
            move || {
                for (i, row) in self.iter_ahead(|j| prefetch(x.as_ptr(), j)) {
                    let mut sum = T::default();
                    for (j, value) in row {
                        sum += x[j] * value;
                    }
                    product[i] = sum;
                }
            },
        );
    }

    pub fn multiply<T: Entry>(self, x: &[T]) -> Vec<T> {
        let mut product = vec![T::default(); x.len()];
        self.multiply_into(x, &mut product);
        product
    }

    /// The transposed matrix times `x`.
    pub fn scatter<T: Entry>(self, x: &[T]) -> Vec<T> {
        let mut product = vec![T::default(); x.len()];
        let first = product.as_ptr();
        for (i, row) in self.iter_ahead(move |j| prefetch(first, j)) {
            let x = x[i];
            row.for_each(|(j, value)| product[j] += x * value);
        }
        product
    }
}
