//! The inner loops of the pass over the panel, and of the M-step.

use std::ops::Range;

use crate::numeric::describe::{add_scaled, dot};

/// Each product has this many running sums, as in `dot`.
const RUNNING_SUMS: usize = 8;

/// From the first weight that is not zero to the last, in whole blocks of running sums, so that leaving
/// out the rest changes no rounding.
pub fn weighted_span(weights: &[f64]) -> Range<usize> {
    let has_weight = |block: &[f64]| block.iter().fold(false, |any, &weight| any | (weight != 0.0));
    let first = weights.chunks(RUNNING_SUMS).position(has_weight).unwrap_or(0);
    let last = weights.chunks(RUNNING_SUMS).rposition(has_weight).unwrap_or(0);
    first * RUNNING_SUMS..weights.len().min((last + 1) * RUNNING_SUMS)
}

/// Fills `products` with the `dot` of `values` and the `span` of each column. One product alone waits on
/// its own additions, so several are taken together.
#[inline(always)]
pub fn dots(values: &[f64], columns: &[Vec<f64>], span: &Range<usize>, products: &mut [f64]) {
    for (columns, products) in columns.chunks(4).zip(products.chunks_mut(4)) {
        let column = |at: usize| &columns[at][span.clone()];
        match columns.len() {
            1 => products[0] = dot(values, column(0)),
            2 => dots_together(values, [column(0), column(1)], products),
            3 => dots_together(values, [column(0), column(1), column(2)], products),
            _ => dots_together(values, [column(0), column(1), column(2), column(3)], products),
        }
    }
}

#[inline(always)]
fn dots_together<const COUNT: usize>(values: &[f64], columns: [&[f64]; COUNT], products: &mut [f64]) {
    let (blocks, rest) = values.as_chunks::<RUNNING_SUMS>();
    let mut column_blocks = [blocks; COUNT];
    for at in 0..COUNT {
        column_blocks[at] = &columns[at].as_chunks().0[..blocks.len()];
    }

    let mut sums = [[0.0; RUNNING_SUMS]; COUNT];
    for (place, block) in blocks.iter().enumerate() {
        for at in 0..COUNT {
            for lane in 0..RUNNING_SUMS {
                sums[at][lane] += block[lane] * column_blocks[at][place][lane];
            }
        }
    }

    // Left in the optimiser's sight, the totals would make it vectorise across the columns.
    let sums = std::hint::black_box(sums);
    for at in 0..COUNT {
        let column_rest = &columns[at][blocks.len() * RUNNING_SUMS..];
        let of_rest: f64 = rest.iter().zip(column_rest).map(|(x, y)| x * y).sum();
        products[at] = sums[at].iter().sum::<f64>() + of_rest;
    }
}

/// The sums of three variables and then of their pairs' products, in one pass. One lag of each kind
/// is the usual model.
#[inline(always)]
pub fn sums_of_three(variables: [&[f64]; 3]) -> [f64; 9] {
    const LANES: usize = 4;
    let terms = |a: f64, b: f64, c: f64| [a, b, c, a * a, a * b, b * b, a * c, b * c, c * c];
    let [(a, a_rest), (b, b_rest), (c, c_rest)] = variables.map(|values| values.as_chunks::<LANES>());

    let mut lanes = [[0.0; LANES]; 9];
    for ((a, b), c) in a.iter().zip(b).zip(c) {
        for lane in 0..LANES {
            let lane_terms = terms(a[lane], b[lane], c[lane]);
            lanes.iter_mut().zip(lane_terms).for_each(|(sums, term)| sums[lane] += term);
        }
    }

    // Hiding the totals from the optimiser nearly halves the time of the loop above.
    let mut sums = std::hint::black_box(lanes).map(|lanes| lanes.iter().sum());
    for ((&a, &b), &c) in a_rest.iter().zip(b_rest).zip(c_rest) {
        add_scaled(&mut sums, 1.0, &terms(a, b, c));
    }
    sums
}

/// From period after period to node after node, less each node's origin.
pub fn transpose(by_period: &[f64], origins: &[f64], by_node: &mut Vec<f64>) {
    /// Eight periods of one node fill a cache line.
    const TILE: usize = 8;
    let nodes = origins.len();
    let periods = by_period.len() / nodes;
    let tiled = periods - periods % TILE;
    by_node.resize(by_period.len(), 0.0);

    for start in (0..tiled).step_by(TILE) {
        let rows: [&[f64]; TILE] = std::array::from_fn(|t| &by_period[(start + t) * nodes..][..nodes]);
        for (node, origin) in origins.iter().enumerate() {
            by_node[node * periods + start..][..TILE].copy_from_slice(&rows.map(|row| row[node] - origin));
        }
    }
    for t in tiled..periods {
        for (node, origin) in origins.iter().enumerate() {
            by_node[node * periods + t] = by_period[t * nodes + node] - origin;
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::numeric::random::normals;
    use crate::testing::stream;

    #[test]
    fn products_over_the_weighted_span_are_those_of_dot_to_the_last_bit() {
        let mut rng = stream(1);
        let columns: Vec<Vec<f64>> = (0..7).map(|_| normals(&mut rng, 45)).collect();

        for weighted in [0..0, 0..45, 11..29, 20..43] {
            let mut weights = vec![0.0; 45];
            weights[weighted.clone()].copy_from_slice(&normals(&mut rng, weighted.len()));
            let span = weighted_span(&weights);

            for count in 1..=7 {
                let mut products = vec![0.0; count];
                dots(&weights[span.clone()], &columns[..count], &span, &mut products);
                let expected: Vec<f64> =
                    columns[..count].iter().map(|column| dot(&weights, column)).collect();
                assert_eq!(products, expected);
            }
        }
    }
}
