//! Adding up multiples of long vectors, which is where a wide problem spends its time.

use crate::numeric::describe::add_scaled;

/// This many vectors are added in one pass over the target.
pub const BLOCK: usize = 8;

/// Adds each scale times its source, with the rounding of one `add_scaled` after another.
#[inline(always)]
pub fn add_combination(target: &mut [f64], terms: &[(f64, &[f64])]) {
    let (blocks, rest) = terms.as_chunks::<BLOCK>();

    for block in blocks {
        // Sources of the target's own length spare the loop its bounds checks.
        let mut block = *block;
        for (_, source) in &mut block {
            *source = &source[..target.len()];
        }

        for (at, sum) in target.iter_mut().enumerate() {
            *sum = block.iter().fold(*sum, |sum, (scale, source)| sum + scale * source[at]);
        }
    }
    for &(scale, source) in rest {
        add_scaled(target, scale, source);
    }
}
