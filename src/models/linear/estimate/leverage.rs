//! The leverage that each row has through the absorbed effects, which HC2 errors need.

use faer::Mat;
use indexmap::IndexMap;

use super::absorb::Absorber;
use crate::numeric::least_squares::LeastSquares;

/// The effects beside the largest need a dense matrix with a row for each of their levels.
pub const MAX_OTHER_LEVELS: usize = 1_500;

/// A group of the largest effect, and the share of its weight that falls in each level of the others.
struct Group {
    rows: Vec<usize>,
    weight: f64,
    shares: IndexMap<usize, f64>,
}

/// With d a row's indicators of the other effects, m their mean in its group of the largest, and
/// S = D'WMD, the leverage is w / (the group's weight) + w (d - m)' S^-1 (d - m).
///
/// `None` if the other effects have too many levels.
pub fn effect_leverage(absorber: &Absorber<'_>) -> Option<Vec<f64>> {
    if absorber.other_levels() > MAX_OTHER_LEVELS {
        return None;
    }

    let through_largest =
        |(row, weight): (usize, &f64)| weight / absorber.largest_weights[absorber.largest.codes[row]];
    let mut leverage: Vec<f64> = absorber.weights.iter().enumerate().map(through_largest).collect();
    if absorber.others.is_empty() {
        return Some(leverage);
    }

    let groups = groups(absorber);
    let inverse = generalised_inverse(&cross_products(absorber, &groups));

    for group in &groups {
        let times_mean = |level: usize| -> f64 {
            group.shares.iter().map(|(&other, share)| inverse[(other, level)] * share).sum()
        };
        let solved: IndexMap<usize, f64> =
            group.shares.keys().map(|&level| (level, times_mean(level))).collect();
        let of_mean: f64 =
            group.shares.values().zip(solved.values()).map(|(share, value)| share * value).sum();

        for &row in &group.rows {
            let mut form = of_mean;
            for first in &absorber.others {
                form -= 2.0 * solved[&first.level(row)];
                for second in &absorber.others {
                    form += inverse[(first.level(row), second.level(row))];
                }
            }
            leverage[row] += absorber.weights[row] * form;
        }
    }

    Some(leverage)
}

fn groups(absorber: &Absorber<'_>) -> Vec<Group> {
    let group = |(rows, &weight): (Vec<usize>, &f64)| {
        let mut shares = IndexMap::new();
        for &row in &rows {
            for other in &absorber.others {
                *shares.entry(other.level(row)).or_default() += absorber.weights[row] / weight;
            }
        }
        Group { rows, weight, shares }
    };

    absorber
        .largest
        .split(0..absorber.weights.len())
        .into_iter()
        .zip(&absorber.largest_weights)
        .map(group)
        .collect()
}

/// S, with zeros for each level that the largest effect explains but for rounding.
fn cross_products(absorber: &Absorber<'_>, groups: &[Group]) -> Mat<f64> {
    let levels = absorber.other_levels();
    let mut products = Mat::<f64>::zeros(levels, levels);

    for (row, weight) in absorber.weights.iter().enumerate() {
        for first in &absorber.others {
            for second in &absorber.others {
                products[(first.level(row), second.level(row))] += weight;
            }
        }
    }
    let level_weights: Vec<f64> = (0..levels).map(|level| products[(level, level)]).collect();

    for group in groups {
        for (&second, second_share) in &group.shares {
            for (&first, first_share) in &group.shares {
                products[(first, second)] -= group.weight * first_share * second_share;
            }
        }
    }

    for level in 0..levels {
        if products[(level, level)] <= 1e-10 * level_weights[level] {
            products.col_mut(level).fill(0.0);
            products.row_mut(level).fill(0.0);
        }
    }

    products
}

/// The inverse on the levels that are not redundant, and zero elsewhere.
fn generalised_inverse(products: &Mat<f64>) -> Mat<f64> {
    let (factor, kept) = LeastSquares::from_gram_skipping(products.as_ref());
    let of_kept = factor.inverse();

    let mut inverse = Mat::zeros(products.nrows(), products.ncols());
    for (j, &column) in kept.iter().enumerate() {
        for (i, &row) in kept.iter().enumerate() {
            inverse[(row, column)] = of_kept[(i, j)];
        }
    }

    inverse
}
