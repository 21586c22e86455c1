//! Eight vectors side by side, so that one pass over a sparse matrix serves them all.

use std::array::from_fn;
use std::ops::{Add, AddAssign, Mul, Sub};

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

/// Runs an `#[inline(always)]` closure with this processor's widest vector instructions. Nothing is
/// fused or reordered, so the results are the same on every processor.
#[inline(always)]
pub fn vectorised<T>(work: impl FnOnce() -> T) -> T {
    pulp::Arch::new().dispatch(work)
}

/// `product = matrix * x`.
pub fn multiply_into(matrix: &Sparse, x: &[Lanes], product: &mut [Lanes]) {
    let (starts, columns, values) = matrix.parts();
    vectorised(
        #[inline(always)]
        || {
            for (entry, row) in product.iter_mut().zip(starts.windows(2)) {
                let mut sum = Lanes::default();
                for (&j, &value) in columns[row[0]..row[1]].iter().zip(&values[row[0]..row[1]]) {
                    sum += x[j as usize] * value;
                }
                *entry = sum;
            }
        },
    );
}

pub fn multiply(matrix: &Sparse, x: &[Lanes]) -> Vec<Lanes> {
    let mut product = vec![Lanes::default(); x.len()];
    multiply_into(matrix, x, &mut product);
    product
}

/// The sum of B^k z over all k, split after a given power.
pub struct Series {
    pub head: Vec<Lanes>,
    pub tail: Vec<Lanes>,
    /// The sum of z' B^k z / k over the tail.
    pub log_tail: Lanes,
}

impl Series {
    /// `None` if the terms do not die out. Once they are parallel, as they soon are on a well-mixed
    /// network, the rest is a geometric sum and is added in closed form.
    pub fn new(b: &Sparse, z: &[Lanes], last_in_head: usize) -> Option<Self> {
        vectorised(
            #[inline(always)]
            || Self::sum(b, z, last_in_head),
        )
    }

    #[inline(always)]
    fn sum(b: &Sparse, z: &[Lanes], last_in_head: usize) -> Option<Self> {
        const MOST_TERMS: usize = 2000;
        let zero = Lanes::default();
        let size = z.iter().fold(zero, |sum, &z| sum + z * z);
        // Traces are compared with standard errors, which grow only as the root of n.
        let tolerance = size * (1e-6 / z.len() as f64);
        let (mut head, mut term, mut next) = (z.to_vec(), multiply(b, z), vec![zero; z.len()]);
        for _ in 0..last_in_head {
            head.iter_mut().zip(&term).for_each(|(sum, &term)| *sum += term);
            multiply_into(b, &term, &mut next);
            std::mem::swap(&mut term, &mut next);
        }
        let (mut tail, mut log_tail) = (vec![zero; z.len()], zero);
        for power in last_in_head + 1..MOST_TERMS {
            multiply_into(b, &term, &mut next);
            let [mut old, mut both, mut new, mut trace] = [zero; 4];
            for (((sum, &term), &next), &z) in tail.iter_mut().zip(&term).zip(&next).zip(z) {
                *sum += term;
                old += term * term;
                both += term * next;
                new += next * next;
                trace += term * z;
            }
            log_tail += trace * (1.0 / power as f64);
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
