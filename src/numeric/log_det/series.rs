//! (I - B)^-1 z as a power series.

use super::lanes::{Entry, Rows};
use crate::numeric::simd::vectorised;

/// The sum of B^k z over all k, with the tail starting at a given power.
pub struct Series<T> {
    pub head: Vec<T>,
    pub tail: Vec<T>,
    /// The sum of z' B^k z / k over the higher powers than that.
    pub log_tail: T,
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
        const MOST_TERMS: usize = 2000;
        let zero = T::default();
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
            let [old, both, new] = [&old, &both, &new].map(T::lanes);
            let ratio = |l: usize| if old[l] > 0.0 { both[l] / old[l] } else { 0.0 };
            let settled = |l: usize| {
                let unexplained = new[l] - ratio(l) * both[l];
                ratio(l).abs() < 1.0 && unexplained <= tolerance.lanes()[l] * (1.0 - ratio(l)).powi(2)
            };
            if (0..new.len()).all(settled) {
                let rest = T::from_lanes(|l| ratio(l) / (1.0 - ratio(l)));
                tail.iter_mut().zip(&term).for_each(|(sum, &term)| *sum += term * rest);
                log_tail += trace * T::from_lanes(|l| logarithmic_rest(ratio(l), power));
                return Some(Self { head, tail, log_tail });
            }
            if new.iter().zip(size.lanes()).any(|(new, size)| new.is_nan() || *new > 1e30 * size) {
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
        let mut loops = b.scatter(z);
        loops.iter_mut().zip(&self.tail).for_each(|(entering, &leaving)| *entering = *entering * leaving);
        loops
    }

    /// (I - B)^-1 z.
    pub fn total(mut self) -> Vec<T> {
        self.head.iter_mut().zip(&self.tail).for_each(|(sum, &tail)| *sum += tail);
        self.head
    }
}

/// The sum of ratio^j / (power + j) over j from 1.
fn logarithmic_rest(ratio: f64, power: usize) -> f64 {
    let powers = std::iter::successors(Some(ratio), |last| Some(last * ratio));
    powers.take_while(|term| term.abs() > 1e-6).zip(power + 1..1 << 20).map(|(term, k)| term / k as f64).sum()
}
