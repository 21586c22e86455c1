//! The inner loops of the pass over the panel.

use crate::numeric::describe::add_scaled;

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
