//! (I - B)^-1 z as a power series.

use super::lanes::Entry;
use super::rows::Rows;
use crate::numeric::simd::vectorised;

const MOST_TERMS: usize = 2000;
/// A term whose squared length is this many times that of z shows that the series diverges.
const EXPLOSION: f64 = 1e30;

/// The sum of B^k z over all k, with the tail starting at a given power.
pub struct Series<T> {
    pub head: Vec<T>,
    pub tail: Vec<T>,
    /// The sum of z' B^k z / k over the higher powers than that.
    pub log_tail: T,
}

/// The inner products of a term B^k z with itself, with the next term and with z.
#[derive(Default)]
struct Products<T> {
    term_term: T,
    term_next: T,
    next_next: T,
    term_z: T,
}

impl<T: Entry> Series<T> {
    /// `None` if the terms do not die out. Once they are parallel, as they soon are on a well-mixed
    /// network, the rest is a geometric sum and is added in closed form.
    pub fn new(b: Rows<'_>, z: &[T], first_in_tail: usize) -> Option<Self> {
        vectorised(
            #[inline(always)]
            || Self::sum(b, z, first_in_tail),
        )
    }

    #[inline(always)]
    fn sum(b: Rows<'_>, z: &[T], first_in_tail: usize) -> Option<Self> {
        let zero = T::default();
        let squared_length = z.iter().fold(zero, |sum, &z| sum + z * z);
        // Traces are compared with standard errors, which grow only as the root of n.
        let tolerance = squared_length * (1e-6 / z.len() as f64);

        let mut head = z.to_vec();
        let mut term = b.multiply(z);
        let mut next = vec![zero; z.len()];
        for _ in 1..first_in_tail {
            add(&mut head, &term);
            b.multiply_into(&term, &mut next);
            std::mem::swap(&mut term, &mut next);
        }

        let mut tail = vec![zero; z.len()];
        let mut log_tail = zero;
        for power in first_in_tail..MOST_TERMS {
            b.multiply_into(&term, &mut next);
            let products = add_and_measure(&mut tail, &term, &next, z);
            if power > first_in_tail {
                log_tail += products.term_z * (1.0 / power as f64);
            }

            if products.are_parallel(tolerance) {
                let geometric_rest =
                    T::from_lanes(|lane| products.ratio(lane) / (1.0 - products.ratio(lane)));
                for (sum, &term) in tail.iter_mut().zip(&term) {
                    *sum += term * geometric_rest;
                }
                log_tail +=
                    products.term_z * T::from_lanes(|lane| logarithmic_rest(products.ratio(lane), power));
                return Some(Self { head, tail, log_tail });
            }
            if products.have_exploded(squared_length) {
                return None;
            }
            std::mem::swap(&mut term, &mut next);
        }
        None
    }

    /// Each probe's estimate of the diagonal of B^k, summed over the walks in the tail. Entering a node
    /// from one side and leaving it on the other makes the noise shrink with both of its scales, as
    /// the diagonal does, which matters where their logs are steep.
    pub fn missed_loops(&self, b: Rows<'_>, z: &[T]) -> Vec<T> {
        let mut loops = b.multiply_transposed(z);
        for (entering, &leaving) in loops.iter_mut().zip(&self.tail) {
            *entering = *entering * leaving;
        }
        loops
    }

    /// (I - B)^-1 z.
    pub fn total(mut self) -> Vec<T> {
        add(&mut self.head, &self.tail);
        self.head
    }
}

#[inline(always)]
fn add<T: Entry>(sums: &mut [T], terms: &[T]) {
    for (sum, &term) in sums.iter_mut().zip(terms) {
        *sum += term;
    }
}

/// Adds `term` to `sums`, and takes its inner products in the same pass over memory.
#[inline(always)]
fn add_and_measure<T: Entry>(sums: &mut [T], term: &[T], next: &[T], z: &[T]) -> Products<T> {
    let mut products = Products::<T>::default();
    for (((sum, &term), &next), &z) in sums.iter_mut().zip(term).zip(next).zip(z) {
        *sum += term;
        products.term_term += term * term;
        products.term_next += term * next;
        products.next_next += next * next;
        products.term_z += term * z;
    }
    products
}

impl<T: Entry> Products<T> {
    /// The slope of the next term on this one.
    #[inline(always)]
    fn ratio(&self, lane: usize) -> f64 {
        let squared_length = self.term_term.lanes()[lane];
        if squared_length > 0.0 { self.term_next.lanes()[lane] / squared_length } else { 0.0 }
    }

    /// Whether, in every lane, the next term is so nearly a shrunken copy that the rest is geometric.
    #[inline(always)]
    fn are_parallel(&self, tolerance: T) -> bool {
        tolerance.lanes().iter().enumerate().all(|(lane, tolerance)| {
            let ratio = self.ratio(lane);
            let unexplained = self.next_next.lanes()[lane] - ratio * self.term_next.lanes()[lane];
            ratio.abs() < 1.0 && unexplained <= tolerance * (1.0 - ratio).powi(2)
        })
    }

    #[inline(always)]
    fn have_exploded(&self, first_squared_length: T) -> bool {
        let mut lanes = self.next_next.lanes().iter().zip(first_squared_length.lanes());
        lanes.any(|(next, first)| next.is_nan() || *next > EXPLOSION * first)
    }
}

/// The sum of ratio^j / (power + j) over j from 1.
fn logarithmic_rest(ratio: f64, power: usize) -> f64 {
    const HIGHEST_POWER: usize = 1 << 20;

    let mut sum = 0.0;
    let mut numerator = ratio;
    for denominator in power + 1..HIGHEST_POWER {
        if numerator.abs() <= 1e-6 {
            break;
        }
        sum += numerator / denominator as f64;
        numerator *= ratio;
    }
    sum
}
