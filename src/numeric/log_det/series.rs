//! (I - B)^-1 z as a power series.

use super::lanes::Entry;
use super::rows::Rows;
use crate::numeric::simd::vectorised;
use crate::system::parallel::{fill_runs, filled};

const MOST_TERMS: usize = 2000;
/// A term whose squared length is this many times that of z shows that the series diverges.
const EXPLOSION: f64 = 1e30;
/// A head that takes more memory is not kept beside the tail's vectors, but summed again once they are freed.
const MOST_KEPT_BYTES: usize = 32 << 20;

/// The sum of B^k z over all k, with the tail starting at a given power.
pub struct Series<'a, T> {
    b: Rows<'a>,
    z: &'a [T],
    first_in_tail: usize,
    head: Option<Vec<T>>,
    tail: Vec<T>,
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

impl<'a, T: Entry> Series<'a, T> {
    /// `None` if the terms do not die out. Once they are parallel, as they soon are on a well-mixed
    /// network, the rest is a geometric sum and is added in closed form.
    pub fn new(b: Rows<'a>, z: &'a [T], first_in_tail: usize) -> Option<Self> {
        let zero = T::default();
        let squared_length = z.iter().fold(zero, |sum, &z| sum + z * z);
        // Traces are compared with standard errors, which grow only as the root of n.
        let tolerance = squared_length * (1e-6 / z.len() as f64);

        let mut head = (size_of_val(z) <= MOST_KEPT_BYTES).then(|| z.to_vec());
        let mut term = b.multiply(z);
        let mut next = filled(zero, z.len());
        for _ in 1..first_in_tail {
            if let Some(head) = &mut head {
                add(head, &term, |term| term);
            }
            b.multiply_into(&term, &mut next);
            std::mem::swap(&mut term, &mut next);
        }

        let mut tail = filled(zero, z.len());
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
                add(&mut tail, &term, |term| term * geometric_rest);
                log_tail +=
                    products.term_z * T::from_lanes(|lane| logarithmic_rest(products.ratio(lane), power));
                return Some(Self { b, z, first_in_tail, head, tail, log_tail });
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
    pub fn missed_loops(&self) -> Vec<T> {
        let mut loops = self.b.multiply_transposed(self.z);
        for (entering, &leaving) in loops.iter_mut().zip(&self.tail) {
            *entering = *entering * leaving;
        }
        loops
    }

    /// (I - B)^-1 z.
    pub fn total(self) -> Vec<T> {
        let mut total = self.tail;
        if let Some(head) = self.head {
            add(&mut total, &head, |head| head);
            return total;
        }

        add(&mut total, self.z, |z| z);
        let mut term: Option<Vec<T>> = None;
        for _ in 1..self.first_in_tail {
            let next = self.b.multiply(term.as_deref().unwrap_or(self.z));
            add(&mut total, term.insert(next), |term| term);
        }
        total
    }
}

/// Adds a function of each term to its sum.
fn add<T: Entry>(sums: &mut [T], terms: &[T], value: impl Fn(T) -> T + Sync) {
    fill_runs(sums, |run, sums| {
        for (sum, &term) in sums.iter_mut().zip(&terms[run]) {
            *sum += value(term);
        }
    });
}

/// Adds `term` to `sums`, and takes its inner products in the same pass over memory.
fn add_and_measure<T: Entry>(sums: &mut [T], term: &[T], next: &[T], z: &[T]) -> Products<T> {
    let of_runs = fill_runs(sums, |run, sums| {
        let entries = term[run.clone()].iter().zip(&next[run.clone()]).zip(&z[run]);
        vectorised(
            #[inline(always)]
            || {
                let mut products = Products::<T>::default();
                for (sum, ((&term, &next), &z)) in sums.iter_mut().zip(entries) {
                    *sum += term;
                    products.term_term += term * term;
                    products.term_next += term * next;
                    products.next_next += next * next;
                    products.term_z += term * z;
                }
                products
            },
        )
    });
    of_runs.into_iter().fold(Products::default(), Products::plus)
}

impl<T: Entry> Products<T> {
    fn plus(self, other: Self) -> Self {
        Self {
            term_term: self.term_term + other.term_term,
            term_next: self.term_next + other.term_next,
            next_next: self.next_next + other.next_next,
            term_z: self.term_z + other.term_z,
        }
    }

    /// The slope of the next term on this one.
    fn ratio(&self, lane: usize) -> f64 {
        let squared_length = self.term_term.lanes()[lane];
        if squared_length > 0.0 { self.term_next.lanes()[lane] / squared_length } else { 0.0 }
    }

    /// Whether, in every lane, the next term is so nearly a shrunken copy that the rest is geometric.
    fn are_parallel(&self, tolerance: T) -> bool {
        tolerance.lanes().iter().enumerate().all(|(lane, tolerance)| {
            let ratio = self.ratio(lane);
            let unexplained = self.next_next.lanes()[lane] - ratio * self.term_next.lanes()[lane];
            ratio.abs() < 1.0 && unexplained <= tolerance * (1.0 - ratio).powi(2)
        })
    }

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

#[cfg(test)]
mod tests {
    use super::*;
    use crate::numeric::log_det::rows::by_length;
    use crate::numeric::random::normals;
    use crate::testing::{Shape, assert_close, awkward_network, stream};

    #[test]
    fn a_head_that_is_summed_again_gives_the_same_total() {
        let rng = &mut stream(1);
        let b = awkward_network(Shape::Directed, 50, rng).row_standardised().map(|_, _, weight| 0.6 * weight);
        let order = by_length(&b);
        let z = normals(rng, 50);

        for first_in_tail in [1, 2, 4] {
            let series = || Series::new(Rows { matrix: &b, order: &order }, &z, first_in_tail).unwrap();
            let summed_again = Series { head: None, ..series() }.total();
            for (again, kept) in summed_again.into_iter().zip(series().total()) {
                assert_close(again, kept, 1e-13);
            }
        }
    }
}
