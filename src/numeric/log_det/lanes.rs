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

    fn multiply_into(self, x: &[Lanes], product: &mut [Lanes]) {
        vectorised(
            #[inline(always)]
            move || {
                for (i, row) in self.iter_ahead(|j| prefetch(x.as_ptr(), j)) {
                    let mut sum = Lanes::default();
                    for (j, value) in row {
                        sum += x[j] * value;
                    }
                    product[i] = sum;
                }
            },
        );
    }

    pub fn multiply(self, x: &[Lanes]) -> Vec<Lanes> {
        let mut product = vec![Lanes::default(); x.len()];
        self.multiply_into(x, &mut product);
        product
    }

    /// The transposed matrix times `x`.
    pub fn scatter<T: Copy + Default + AddAssign + Mul<f64, Output = T>>(self, x: &[T]) -> Vec<T> {
        let mut product = vec![T::default(); x.len()];
        let first = product.as_ptr();
        for (i, row) in self.iter_ahead(move |j| prefetch(first, j)) {
            let x = x[i];
            row.for_each(|(j, value)| product[j] += x * value);
        }
        product
    }

    /// Each probe's estimate of the diagonal of B^k, summed over the walks too long for `series`.
    /// Entering a node from one side and leaving it on the other makes the noise shrink with both
    /// of its scales, as the diagonal does, which matters where their logs are steep.
    pub fn missed_loops(self, z: &[Lanes], series: &Series) -> Vec<Lanes> {
        let mut loops = self.scatter(z);
        loops.iter_mut().zip(&series.tail).for_each(|(entering, &leaving)| *entering = *entering * leaving);
        loops
    }
}

/// The sum of B^k z over all k, with the tail starting at a given power.
pub struct Series {
    pub head: Vec<Lanes>,
    pub tail: Vec<Lanes>,
    /// The sum of z' B^k z / k over the higher powers than that.
    pub log_tail: Lanes,
}

impl Series {
    /// `None` if the terms do not die out. Once they are parallel, as they soon are on a well-mixed
    /// network, the rest is a geometric sum and is added in closed form.
    pub fn new(b: Rows<'_>, z: &[Lanes], first_in_tail: usize) -> Option<Self> {
        vectorised(
            #[inline(always)]
            || Self::sum(b, z, first_in_tail),
        )
    }

    #[inline(always)]
    fn sum(b: Rows<'_>, z: &[Lanes], first_in_tail: usize) -> Option<Self> {
        const MOST_TERMS: usize = 2000;
        let zero = Lanes::default();
        let size = z.iter().fold(zero, |sum, &z| sum + z * z);
        // Traces are compared with standard errors, which grow only as the root of n.
        let tolerance = size * (1e-6 / z.len() as f64);
        let (mut head, mut term, mut next) = (z.to_vec(), b.multiply(z), vec![zero; z.len()]);
        for _ in 1..first_in_tail {
            head.iter_mut().zip(&term).for_each(|(sum, &term)| *sum += term);
            b.multiply_into(&term, &mut next);
            std::mem::swap(&mut term, &mut next);
        }
        let (mut tail, mut log_tail) = (vec![zero; z.len()], zero);
        for power in first_in_tail..MOST_TERMS {
            b.multiply_into(&term, &mut next);
            let [mut old, mut both, mut new, mut trace] = [zero; 4];
            for (((sum, &term), &next), &z) in tail.iter_mut().zip(&term).zip(&next).zip(z) {
                *sum += term;
                old += term * term;
                both += term * next;
                new += next * next;
                trace += term * z;
            }
            if power > first_in_tail {
                log_tail += trace * (1.0 / power as f64);
            }
            let ratio: [f64; LANES] = from_fn(|l| if old.0[l] > 0.0 { both.0[l] / old.0[l] } else { 0.0 });
            let settled = |l: usize| {
                let unexplained = new.0[l] - ratio[l] * both.0[l];
                ratio[l].abs() < 1.0 && unexplained <= tolerance.0[l] * (1.0 - ratio[l]).powi(2)
            };
            if (0..LANES).all(settled) {
                let rest = Lanes(ratio.map(|r| r / (1.0 - r)));
                tail.iter_mut().zip(&term).for_each(|(sum, &term)| *sum += term * rest);
                log_tail += trace * Lanes(ratio.map(|r| logarithmic_rest(r, power)));
                return Some(Self { head, tail, log_tail });
            }
            if (0..LANES).any(|l| new.0[l].is_nan() || new.0[l] > 1e30 * size.0[l]) {
                return None;
            }
            std::mem::swap(&mut term, &mut next);
        }
        None
    }

    /// (I - B)^-1 z.
    pub fn total(mut self) -> Vec<Lanes> {
        self.head.iter_mut().zip(&self.tail).for_each(|(sum, &tail)| *sum += tail);
        self.head
    }
}

/// The sum of ratio^j / (power + j) over j from 1.
fn logarithmic_rest(ratio: f64, power: usize) -> f64 {
    let powers = std::iter::successors(Some(ratio), |last| Some(last * ratio));
    powers.take_while(|term| term.abs() > 1e-6).zip(power + 1..1 << 20).map(|(term, k)| term / k as f64).sum()
}
