use super::{Drawn, Generator};
use crate::network::Network;
use crate::testing::{assert_close, settings, stream};

fn draw(yaml: &str) -> Network {
    let generator: Generator = settings(yaml);
    generator.check().unwrap();
    generator.draw(&mut stream(1))
}

#[test]
fn densities_are_as_stated() {
    for (yaml, density) in [
        ("{kind: erdos_renyi, nodes: 2000, probability: 0.01}", 0.01),
        ("{kind: erdos_renyi, nodes: 2000, probability: 0.01, directed: false}", 0.01),
        ("{kind: block, nodes: 2000, blocks: 4, within: 0.04, between: 0.004}", 0.013),
        (
            "{kind: block, nodes: 2000, blocks: 4, within: 0.04, between: 0.004, sizes: equal, directed: false}",
            0.013,
        ),
    ] {
        assert_close(draw(yaml).density(), density, 0.03 * density);
    }
}

#[test]
fn certain_and_impossible_edges() {
    assert_eq!(draw("{kind: erdos_renyi, nodes: 9, probability: 1}").entry_count(), 72);
    assert_eq!(draw("{kind: erdos_renyi, nodes: 9, probability: 0}").entry_count(), 0);
    assert_eq!(
        draw("{kind: erdos_renyi, nodes: 9, probability: 0, followees_if_none: 3}").out_degrees(),
        [3.0; 9]
    );
    assert_eq!(
        draw("{kind: block, nodes: 9, blocks: 3, within: 1, between: 0, sizes: equal}").entry_count(),
        18
    );
    assert_eq!(draw("{kind: lattice, rows: 3, columns: 4}").entry_count(), 34);
}

#[test]
fn power_law_in_degrees_follow_zipf() {
    let degrees = draw("{kind: power_law, nodes: 40000, exponent: 2.5}").in_degrees();
    let zeta = 1.341_487_257;
    for k in [1.0f64, 2.0, 3.0] {
        let share = degrees.iter().filter(|&&degree| degree == k).count() as f64 / 40_000.0;
        assert_close(share, k.powf(-2.5) / zeta, 0.007);
    }
}

#[test]
fn a_small_world_moves_the_stated_share_of_its_ties() {
    for rewiring in [0.0, 0.3, 1.0] {
        let network = draw(&format!("{{kind: small_world, nodes: 3000, degree: 6, rewiring: {rewiring}}}"));
        let moved = network.entries().filter(|&(i, j, _)| (4..=2996).contains(&i.abs_diff(j))).count();
        assert_eq!(network.entry_count(), 18_000);
        assert_close(moved as f64 / 18_000.0, rewiring, 0.015);
    }
    assert_eq!(draw("{kind: small_world, nodes: 7, degree: 6, rewiring: 1}").entry_count(), 42);
}

#[test]
fn chung_lu_ties_have_their_stated_probabilities() {
    let generator: Generator = settings("{kind: chung_lu, nodes: 8, degree: 3, exponent: 2.5}");
    let mut rng = stream(1);
    let networks: Vec<Network> = (0..4000).map(|_| generator.draw(&mut rng)).collect();
    let shape: Vec<f64> = (1..=8).map(|i| f64::from(i).powf(-2.0 / 3.0)).collect();
    let weight = |i: usize| 24.0 * shape[i] / shape.iter().sum::<f64>();
    for (i, j) in (0..8).flat_map(|i| (0..i).map(move |j| (i, j))) {
        let share = networks.iter().map(|network| network.get(i, j)).sum::<f64>() / 4000.0;
        assert_close(share, (weight(i) * weight(j) / 24.0).min(1.0), 0.025);
    }
}

#[test]
fn hubs_have_their_leaves_and_shared_nodes() {
    let candy = draw("{kind: candy, leaves: 2, shared: 3}");
    assert_eq!(candy.out_degrees(), [5.0, 5.0, 1.0, 1.0, 2.0, 2.0, 2.0, 1.0, 1.0]);
    let ring = draw("{kind: hub_ring, hubs: 3, leaves: 1, shared: 1}");
    assert_eq!([0, 1, 2].map(|hub| ring.followees(hub)), [[3, 4, 8], [4, 5, 6], [6, 7, 8]]);
}

#[test]
fn mirrored_blocks_have_the_density_that_zhu_and_pan_print() {
    let generator: Generator = settings(
        "{kind: block, nodes: 100, blocks: 5, sizes: equal, within: 0.3 * 100^-0.3, between: 0.003,
          followees_if_none: 3, mirrored: true}",
    );
    let mut rng = stream(1);
    assert_close((0..200).map(|_| generator.draw(&mut rng).density()).sum::<f64>() / 200.0, 0.022, 0.0007);
}

fn generate(yaml: &str) -> Drawn {
    let generator: Generator = settings(yaml);
    generator.check().unwrap();
    generator.generate(&mut stream(1))
}

fn pairs(nodes: usize) -> impl Iterator<Item = (usize, usize)> {
    (0..nodes).flat_map(|i| (0..i).map(move |j| (i, j)))
}

#[test]
fn dyads_are_mutual_or_one_way_as_stated() {
    let network = draw("{kind: dyad, nodes: 500, mutual: 0.1, one_way: 0.2}");
    let share = |state: [f64; 2]| {
        pairs(500).filter(|&(i, j)| [network.get(i, j), network.get(j, i)] == state).count() as f64
            / 124_750.0
    };

    assert_close(share([1.0, 1.0]), 0.1, 0.004);
    assert_close(share([1.0, 0.0]), 0.2, 0.004);
    assert_close(share([0.0, 1.0]), 0.2, 0.004);
}

#[test]
fn geometric_ties_are_exactly_the_close_pairs() {
    for radius in [0.001, 0.07, 0.25, 2.0] {
        let Drawn { network, columns } =
            generate(&format!("{{kind: geometric, nodes: 300, radius: {radius}}}"));
        let [(_, x), (_, y)] = &columns[..] else { panic!("two coordinates") };
        for (i, j) in pairs(300) {
            assert_eq!(network.get(i, j) == 1.0, f64::hypot(x[i] - x[j], y[i] - y[j]) <= radius);
        }
    }
}

/// The share of degree k tends to 2m(m + 1) / (k(k + 1)(k + 2)).
#[test]
fn preferential_attachment_has_its_limiting_degrees() {
    let network = draw("{kind: preferential_attachment, nodes: 20000, edges_per_node: 2}");
    let degrees = network.out_degrees();
    assert_eq!(network.entry_count(), 2 * (3 + 2 * 19_997));

    for k in [2.0, 3.0, 4.0, 8.0] {
        let share = degrees.iter().filter(|&&degree| degree == k).count() as f64 / 20_000.0;
        assert_close(share, 12.0 / (k * (k + 1.0) * (k + 2.0)), 0.01);
    }
}

#[test]
fn groups_have_their_given_or_drawn_sizes() {
    let Drawn { network, columns } = generate("{kind: groups, groups: 3, sizes: [2, 3]}");
    assert_eq!(network.out_degrees(), [1.0, 1.0, 2.0, 2.0, 2.0, 1.0, 1.0]);
    assert_eq!(columns[0], ("group", vec![1.0, 1.0, 2.0, 2.0, 2.0, 3.0, 3.0]));

    let Drawn { network, columns } = generate("{kind: groups, groups: 3000, smallest: 2, largest: 4}");
    let in_fours = columns[1].1.iter().filter(|&&size| size == 4.0).count();
    assert_close(network.nodes() as f64 / 3000.0, 3.0, 0.05);
    assert_close(in_fours as f64 / 4.0 / 3000.0, 1.0 / 3.0, 0.03);
}

#[test]
fn a_queen_lattice_ties_corners_too() {
    let Drawn { network, columns } = generate("{kind: lattice, rows: 3, columns: 4, neighbours: queen}");
    let [(_, row), (_, column)] = &columns[..] else { panic!("two coordinates") };
    for (i, j) in pairs(12) {
        let touches = (row[i] - row[j]).abs() <= 1.0 && (column[i] - column[j]).abs() <= 1.0;
        assert_eq!(network.get(i, j) == 1.0, touches);
    }
}

#[test]
fn the_block_column_is_the_one_behind_the_ties() {
    let Drawn { network, columns } = generate("{kind: block, nodes: 40, blocks: 3, within: 1, between: 0}");
    let block = &columns[0].1;
    assert!(pairs(40).all(|(i, j)| (network.get(i, j) == 1.0) == (block[i] == block[j])));
}
