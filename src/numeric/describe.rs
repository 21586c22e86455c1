//! Descriptive statistics and small vector sums. Too few values give NaN.

pub fn mean(values: &[f64]) -> f64 {
    sum_of(values, |x| x) / values.len() as f64
}

/// The sum of squares about the mean.
pub fn centred_squares(values: &[f64]) -> f64 {
    let centre = mean(values);
    sum_of(values, |x| (x - centre) * (x - centre))
}

/// In eight running sums, like `dot`.
fn sum_of(values: &[f64], term: impl Fn(f64) -> f64) -> f64 {
    let (blocks, rest) = values.as_chunks::<8>();
    let mut sums = [0.0; 8];
    for block in blocks {
        for lane in 0..8 {
            sums[lane] += term(block[lane]);
        }
    }
    sums.iter().sum::<f64>() + rest.iter().map(|&x| term(x)).sum::<f64>()
}

/// With divisor n - 1.
pub fn variance(values: &[f64]) -> f64 {
    if values.len() < 2 { f64::NAN } else { centred_squares(values) / (values.len() - 1) as f64 }
}

pub fn std_dev(values: &[f64]) -> f64 {
    variance(values).sqrt()
}

pub fn sorted(values: &[f64]) -> Vec<f64> {
    let mut sorted = values.to_vec();
    sorted.sort_unstable_by(f64::total_cmp);
    sorted
}

/// The quantile of sorted values by linear interpolation, R's default.
pub fn quantile(sorted: &[f64], probability: f64) -> f64 {
    if sorted.is_empty() {
        return f64::NAN;
    }

    let position = probability.clamp(0.0, 1.0) * (sorted.len() - 1) as f64;
    let below = sorted[position.floor() as usize];
    let above = sorted[position.ceil() as usize];

    if below == above { below } else { below + position.fract() * (above - below) }
}

/// The positions of the `count` largest values, largest first. Ties go to the earlier position.
pub fn largest(values: &[f64], count: usize) -> Vec<usize> {
    // An integer that sorts as the value does, reversed, so that keys compare without a lookup.
    let key = |value: &f64| {
        let bits = (value + 0.0).to_bits() as i64;
        !(bits ^ ((bits >> 63) as u64 >> 1) as i64)
    };

    let mut keys: Vec<i64> = values.iter().map(key).collect();
    let Some(last) = count.min(values.len()).checked_sub(1) else { return Vec::new() };
    let cut = *keys.select_nth_unstable(last).1;

    let mut ranked: Vec<(i64, usize)> =
        values.iter().map(key).zip(0..).filter(|(key, _)| *key <= cut).collect();
    ranked.sort_unstable();
    ranked[..=last].iter().map(|(_, position)| *position).collect()
}

/// Eight running sums let the compiler vectorise, in an order that no processor changes.
#[inline(always)]
pub fn dot(a: &[f64], b: &[f64]) -> f64 {
    debug_assert_eq!(a.len(), b.len());
    let (a_blocks, a_rest) = a.as_chunks::<8>();
    let (b_blocks, b_rest) = b.as_chunks::<8>();

    let mut sums = [0.0; 8];
    for (x, y) in a_blocks.iter().zip(b_blocks) {
        for lane in 0..8 {
            sums[lane] += x[lane] * y[lane];
        }
    }
    sums.iter().sum::<f64>() + a_rest.iter().zip(b_rest).map(|(x, y)| x * y).sum::<f64>()
}

/// `target += scale * source`. Inlined, like `dot`, to take on its caller's vector instructions.
#[inline(always)]
pub fn add_scaled(target: &mut [f64], scale: f64, source: &[f64]) {
    target.iter_mut().zip(source).for_each(|(t, s)| *t += scale * s);
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_largest_come_first_and_ties_go_to_the_earlier() {
        let values = [-1.0, 2.0, -0.0, 2.0, 0.0, -3.5, 7.0];
        assert_eq!(largest(&values, 2), [6, 1]);
        assert_eq!(largest(&values, 99), [6, 1, 3, 2, 4, 0, 5]);
        assert!(largest(&values, 0).is_empty());
    }
}
