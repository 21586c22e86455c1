//! Pairing estimated groups with true ones. Each function gives every estimated group's true group.

/// The smallest with the smallest, and so on.
pub fn by_share(estimated: &[f64], truth: &[f64]) -> Vec<usize> {
    let mut pairing = vec![0; truth.len()];
    for (estimated_group, true_group) in ascending(estimated).into_iter().zip(ascending(truth)) {
        pairing[estimated_group] = true_group;
    }
    pairing
}

fn ascending(shares: &[f64]) -> Vec<usize> {
    let mut order: Vec<usize> = (0..shares.len()).collect();
    order.sort_by(|&a, &b| shares[a].total_cmp(&shares[b]));
    order
}

/// The assignment of a column to each row that maximises the total, by successive longest augmenting paths.
pub fn by_overlap(overlap: &[Vec<usize>]) -> Vec<usize> {
    let size = overlap.len();
    let mut owners: Vec<Option<usize>> = vec![None; size];

    for row in 0..size {
        let chains = best_chains(overlap, &owners, row);
        let free_columns = (0..size).filter(|&column| owners[column].is_none());

        // From the end of the best chain back to its start, each owner moves on by one column.
        let mut end = free_columns.max_by_key(|&column| chains[column].gain);
        while let Some(column) = end {
            end = chains[column].previous;
            owners[column] = match end {
                Some(previous) => owners[previous],
                None => Some(row),
            };
        }
    }
    (0..size).filter_map(|row| owners.iter().position(|&owner| owner == Some(row))).collect()
}

/// A new row takes a column, whose owner takes another, and so on up to some column.
#[derive(Clone, Copy)]
struct Chain {
    gain: i64,
    /// The column before the last.
    previous: Option<usize>,
}

/// The chain of most gain that ends at each column, as in the Bellman-Ford algorithm.
fn best_chains(overlap: &[Vec<usize>], owners: &[Option<usize>], row: usize) -> Vec<Chain> {
    let worth = |row: usize, column: usize| overlap[row][column] as i64;
    let mut chains: Vec<Chain> =
        (0..owners.len()).map(|column| Chain { gain: worth(row, column), previous: None }).collect();

    let mut improved = true;
    while improved {
        improved = false;
        for (from, owner) in owners.iter().enumerate() {
            let Some(owner) = *owner else { continue };
            for to in 0..owners.len() {
                let gain = chains[from].gain - worth(owner, from) + worth(owner, to);
                if gain > chains[to].gain {
                    chains[to] = Chain { gain, previous: Some(from) };
                    improved = true;
                }
            }
        }
    }
    chains
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    proptest! {
        #![proptest_config(crate::testing::seeded(100))]
        #[test]
        fn the_pairing_is_the_best_of_all(overlap in prop::collection::vec(prop::collection::vec(0..9usize, 4), 4)) {
            let total = |pairing: &[usize]| pairing.iter().zip(&overlap).map(|(&at, row)| row[at]).sum::<usize>();
            let distinct = |pairing: &[usize]| (0..4).all(|column| pairing.contains(&column));
            let all = (0..256).map(|code| [0, 2, 4, 6].map(|shift| code >> shift & 3));
            let best = all.filter(|pairing| distinct(pairing)).map(|pairing| total(&pairing)).max();
            let pairing = by_overlap(&overlap);
            prop_assert!(distinct(&pairing));
            prop_assert_eq!(Some(total(&pairing)), best);
        }
    }
}
