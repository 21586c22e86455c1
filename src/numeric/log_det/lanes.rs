//! Eight vectors side by side, so that one pass over a sparse matrix serves them all.

use std::array::from_fn;
use std::ops::{Add, AddAssign, Mul, Sub};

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
    Copy + Default + Send + Sync + Add<Output = Self> + AddAssign + Mul<Output = Self> + Mul<f64, Output = Self>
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
