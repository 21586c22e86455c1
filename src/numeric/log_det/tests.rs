//! The engine against dense algebra, and the awkward networks that the models are tested on too.

use faer::Mat;
use faer::linalg::solvers::DenseSolveCore;
use proptest::prelude::*;
use rand::RngExt;

use super::*;
use crate::data::Dataset;
use crate::network::Network;
use crate::numeric::random::Stream;
use crate::testing::{assert_close, seeded, stream};

pub const SHAPES: usize = 6;

/// Directed, symmetric, weighted, heavy-tailed, half isolated, and a lattice.
pub fn awkward_network(shape: usize, n: usize, rng: &mut Stream) -> Network {
    let mut node = |power: i32| (rng.random::<f64>().powi(power) * n as f64) as u32;
    let (count, power) = [(5 * n, 1), (3 * n, 1), (4 * n, 1), (3 * n, 4), (5 * n, 1), (0, 1)][shape];
    let mut edges: Vec<(u32, u32)> = (0..count).map(|_| (node(1), node(power))).collect();
    if shape == 4 {
        edges.iter_mut().for_each(|edge| *edge = (edge.0 / 2, edge.1 / 2));
    }
    if shape == 5 {
        let width = n.isqrt() as u32;
        edges.extend((1..n as u32).filter(|i| i % width != 0).map(|i| (i - 1, i)));
        edges.extend((width..n as u32).map(|i| (i - width, i)));
    }
    let network = Network::from_edges(n, edges, shape.is_multiple_of(2));
    if shape != 2 {
        return network;
    }
    Network::from_adjacency(network.map(|i, j, _| (((7 * i + 13 * j) % 10) as f64 / 2.0).exp()), true)
}

/// A folder's `nodes.csv` and `edges.csv`, which hold only numbers, with ids counted from 1.
pub fn read_folder(folder: &str) -> Dataset {
    let read = |file: &str| {
        let mut reader = csv::Reader::from_path(format!("{folder}/{file}")).unwrap();
        let rows: Vec<Vec<f64>> = reader.deserialize().map(|row| row.unwrap()).collect();
        (reader.headers().unwrap().clone(), rows)
    };
    let (names, nodes) = read("nodes.csv");
    let edges = read("edges.csv").1.iter().map(|edge| (edge[0] as u32 - 1, edge[1] as u32 - 1)).collect();
    let mut data = Dataset::from_network(Network::from_edges(nodes.len(), edges, true));
    for (column, name) in names.iter().enumerate().skip(1) {
        data.table.set(name, nodes.iter().map(|row| row[column]).collect::<Vec<_>>());
    }
    data
}

impl LogDet {
    /// An engine that starts from walks whatever the network, with so many blocks of probes.
    pub fn from_walks(weights: Sparse, blocks: usize) -> Self {
        Self::by(Route::Walks(Arc::new(Walks::affordable(&weights, FIRST_WALK)), blocks), Arc::new(weights))
    }

    pub fn dense(weights: Sparse) -> Self {
        Self::by(Route::Exact(Plan::dense(&weights)), Arc::new(weights))
    }
}

fn dense(matrix: &Sparse) -> Mat<f64> {
    Mat::from_fn(matrix.size(), matrix.size(), |i, j| matrix.get(i, j))
}

fn scales(n: usize, rng: &mut Stream) -> Vec<f64> {
    (0..n).map(|_| rng.random_range(0.3..1.0)).collect()
}

proptest! {
    #![proptest_config(seeded(18))]

    #[test]
    fn factorisations_match_dense_algebra(shape in 0..SHAPES, n in 20..180usize, seed in 0..1000u64) {
        let rng = &mut stream(seed);
        let engine = LogDet::new(awkward_network(shape, n, rng).row_standardised(), Method::Exact).unwrap();
        let (rows, columns) = (scales(n, rng), scales(n, rng));
        let scales = Scales { rows: &rows, columns: &columns };
        let (at, b) = (engine.evaluate(scales).unwrap(), engine.scaled(scales));
        let system = Mat::<f64>::identity(n, n) - dense(&b);
        let factors = system.partial_piv_lu();
        assert_close(at.log_det, (0..n).map(|i| factors.U()[(i, i)].abs().ln()).sum(), 1e-10);
        let (inverse, solved) = (factors.inverse(), engine.solve(&b, &at, &rows).unwrap());
        for i in 0..n {
            assert_close(at.loops[i], inverse[(i, i)] - 1.0, 1e-10);
            assert_close(solved[i], (0..n).map(|j| inverse[(i, j)] * rows[j]).sum(), 1e-10);
        }
    }

    #[test]
    fn walks_are_the_first_terms_of_the_series(shape in 0..SHAPES, seed in 0..1000u64) {
        let rng = &mut stream(seed);
        let weights = awkward_network(shape, 30, rng).row_standardised();
        let walks = Arc::new(Walks::affordable(&weights, 6));
        let engine = LogDet::by(Route::Walks(walks.clone(), 0), Arc::new(weights));
        let (rows, columns) = (scales(30, rng), scales(30, rng));
        let scales = Scales { rows: &rows, columns: &columns };
        let b = dense(&engine.scaled(scales));
        let (mut power, mut series) = (b.clone(), 0.0);
        for k in 2..=walks.longest {
            power = &power * &b;
            series -= power.diagonal().column_vector().sum() / k as f64;
        }
        assert_close(engine.evaluate(scales).unwrap().log_det, series, 1e-12);
    }
}

#[test]
fn the_method_suits_the_network() {
    let method = |shape, n| {
        let weights = awkward_network(shape, n, &mut stream(1)).row_standardised();
        LogDet::new(weights, Method::Auto).unwrap().describe(&Accuracy::default())
    };
    assert!(method(0, 49).contains("dense"));
    assert!(method(5, 2500).contains("sparse"));
    assert!(method(0, 2500).contains("closed walks of up to 4 steps"));
}

#[test]
fn the_radius_of_known_graphs() {
    let radius =
        |edges: &[(u32, u32)], directed| radius_bound(&Network::from_edges(5, edges.to_vec(), directed));
    assert_close(radius(&[(0, 1), (1, 2)], false), 2f64.sqrt(), 1e-6);
    assert_close(radius(&[(0, 1), (1, 2), (2, 0), (2, 3), (4, 0)], true), 1.0, 1e-6);
    assert_eq!(radius(&[(0, 1), (1, 2), (0, 2)], true), 0.0);
}

#[test]
fn a_triangle_is_valid_down_to_minus_two() {
    let triangle = Network::from_edges(3, vec![(0, 1), (1, 2), (2, 0)], false);
    let engine = LogDet::dense(triangle.row_standardised());
    assert_close(engine.last_valid(-1.0, f64::INFINITY), -2.0, 1e-6);
    assert_eq!(engine.last_valid(1.0, f64::INFINITY), 1.0);
}

#[test]
fn an_explosive_series_is_refused() {
    let b = awkward_network(0, 50, &mut stream(1)).row_standardised().map(|_, _, weight| 1.3 * weight);
    assert!(Series::new(Rows { matrix: &b, order: &by_length(&b) }, &random_probes(50, 0), 5).is_none());
    assert!(equilibrium(&b, &[1.0; 50]).is_none());
}
