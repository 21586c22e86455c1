//! Standard normal draws in blocks, by the ziggurat method (Marsaglia and Tsang, 2000).
//!
//! A block takes its bits from xoshiro256++, keyed with 256 bits of the caller's stream, because
//! ChaCha alone would cost more than the whole draw does here.

use std::sync::LazyLock;

use rand::rngs::Xoshiro256PlusPlus;
use rand::{Rng, RngExt, SeedableRng};

use super::distributions::normal_cdf;

/// With this many layers, all but 0.4% of draws cost one multiplication and one comparison.
const LAYERS: usize = 1024;
/// Where the tail begins: the one value for which layers of equal area end at the density's peak.
const TAIL: f64 = 4.038_849_846_109_505;

/// Layer i is a rectangle out to `widths[i]`, from `heights[i]` up to `heights[i + 1]`.
/// Layer 0 is widened to hold the tail's area.
struct Ziggurat {
    widths: [f64; LAYERS + 1],
    heights: [f64; LAYERS + 1],
}

static ZIGGURAT: LazyLock<Ziggurat> = LazyLock::new(|| {
    let area = TAIL * density(TAIL) + std::f64::consts::TAU.sqrt() * normal_cdf(-TAIL);

    let mut widths = [0.0; LAYERS + 1];
    widths[0] = area / density(TAIL);
    widths[1] = TAIL;
    for i in 1..LAYERS - 1 {
        widths[i + 1] = (-2.0 * libm::log(density(widths[i]) + area / widths[i])).sqrt();
    }

    Ziggurat { widths, heights: widths.map(density) }
});

fn density(x: f64) -> f64 {
    libm::exp(-0.5 * x * x)
}

pub fn fill_normal(rng: &mut impl Rng, values: &mut [f64]) {
    let ziggurat = &*ZIGGURAT;
    let mut bits = Xoshiro256PlusPlus::from_rng(rng);

    for value in values {
        let (layer, x) = ziggurat.propose(bits.next_u64());
        *value = if x.abs() < ziggurat.widths[layer + 1] { x } else { ziggurat.settle(layer, x, rng) };
    }
}

impl Ziggurat {
    /// A layer from the lowest 10 bits, and a signed place along it from the highest 53.
    #[inline]
    fn propose(&self, bits: u64) -> (usize, f64) {
        let layer = bits as usize % LAYERS;
        (layer, (bits as i64 >> 11) as f64 * f64::EPSILON * self.widths[layer])
    }

    /// Accepts, or replaces, a proposal that may lie above the density.
    #[cold]
    fn settle(&self, mut layer: usize, mut x: f64, rng: &mut impl Rng) -> f64 {
        while x.abs() >= self.widths[layer + 1] {
            if layer == 0 {
                return tail(rng).copysign(x);
            }

            let low = self.heights[layer];
            let high = self.heights[layer + 1];
            if low + (high - low) * rng.random::<f64>() < density(x) {
                break;
            }
            (layer, x) = self.propose(rng.next_u64());
        }
        x
    }
}

/// A draw beyond `TAIL` (Marsaglia, 1964).
fn tail(rng: &mut impl Rng) -> f64 {
    let mut exponential = || -libm::log(1.0 - rng.random::<f64>());
    loop {
        let excess = exponential() / TAIL;
        if 2.0 * exponential() > excess * excess {
            return TAIL + excess;
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::numeric::describe::mean;
    use crate::numeric::distributions::chi_square_p;
    use crate::testing::{assert_close, stream};

    #[test]
    fn the_top_layer_has_the_area_of_the_others() {
        let widths = &ZIGGURAT.widths;
        let top = widths[LAYERS - 1];
        assert_close(top * (1.0 - density(top)), widths[0] * density(TAIL), 1e-12);
    }

    #[test]
    fn counts_follow_the_normal_out_to_the_tails() {
        let mut draws = vec![0.0; 2_000_000];
        fill_normal(&mut stream(1), &mut draws);
        let mut counts = [0.0; 88];
        draws.iter().for_each(|x| counts[((x * 10.0 + 44.0) as usize).min(87)] += 1.0);
        let below = |bin: usize| match bin {
            0 => 0.0,
            88 => 2e6,
            _ => 2e6 * normal_cdf(bin as f64 / 10.0 - 4.4),
        };
        let misfit = |bin: usize| {
            let expected = below(bin + 1) - below(bin);
            (counts[bin] - expected).powi(2) / expected
        };
        assert!(chi_square_p((0..88).map(misfit).sum(), 87.0) > 0.01);
    }

    #[test]
    fn the_tail_has_the_mean_of_a_truncated_normal() {
        let mut rng = stream(1);
        let draws: Vec<f64> = (0..40_000).map(|_| tail(&mut rng)).collect();
        assert_close(mean(&draws), density(TAIL) / std::f64::consts::TAU.sqrt() / normal_cdf(-TAIL), 0.004);
    }
}
