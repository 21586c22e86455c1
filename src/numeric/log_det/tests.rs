//! The engine against dense algebra and closed forms.

use std::sync::Arc;

use faer::Mat;
use faer::linalg::solvers::DenseSolveCore;
use proptest::prelude::*;
use proptest::sample::select;
use rand::RngExt;

use super::fronts::Plan;
use super::probes::random_probes;
use super::route::Route;
use super::rows::{Rows, by_length};
use super::series::Series;
use super::walks::Walks;
use super::{Accuracy, LogDet, Method, Scales, equilibrium, radius_bound};
use crate::network::Network;
use crate::numeric::random::Stream;
use crate::numeric::sparse::Sparse;
use crate::system::parallel::RUN;
use crate::testing::{SHAPES, Shape, assert_close, awkward_network, seeded, stream};

impl LogDet {
    /// An engine that starts from walks whatever the network, with so many blocks of probes.
    pub fn from_walks(weights: Sparse, blocks: usize) -> Self {
        Self::by(Route::short_walks(&weights, blocks), Arc::new(weights))
    }

    pub fn dense(weights: Sparse) -> Self {
        Self::by(Route::Exact(Arc::new(Plan::dense(&weights))), Arc::new(weights))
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
    fn factorisations_match_dense_algebra(shape in select(&SHAPES), n in 20..180usize, seed in 0..1000u64) {
        let rng = &mut stream(seed);
        let engine = LogDet::new(awkward_network(shape, n, rng).row_standardised(), Method::Exact).unwrap();
        let rows = scales(n, rng);
        let columns = scales(n, rng);
        let scales = Scales { rows: &rows, columns: &columns };
        let at = engine.evaluate(scales).unwrap();
        let b = engine.scaled(scales);

        let system = Mat::<f64>::identity(n, n) - dense(&b);
        let factors = system.partial_piv_lu();
        assert_close(at.log_det, (0..n).map(|i| factors.U()[(i, i)].abs().ln()).sum(), 1e-10);

        let inverse = factors.inverse();
        let solved = engine.solve(&b, &at, &rows).unwrap();
        for i in 0..n {
            assert_close(at.loops[i], inverse[(i, i)] - 1.0, 1e-10);
            assert_close(solved[i], (0..n).map(|j| inverse[(i, j)] * rows[j]).sum(), 1e-10);
        }
    }

    #[test]
    fn walks_are_the_first_terms_of_the_series(shape in select(&SHAPES), seed in 0..1000u64) {
        let rng = &mut stream(seed);
        let weights = awkward_network(shape, 30, rng).row_standardised();
        let walks = Arc::new(Walks::affordable(&weights, 6));
        let engine = LogDet::by(Route::Walks { walks: walks.clone(), blocks: 0 }, Arc::new(weights));
        let rows = scales(30, rng);
        let columns = scales(30, rng);
        let scales = Scales { rows: &rows, columns: &columns };
        let b = dense(&engine.scaled(scales));

        let mut power = b.clone();
        let mut series = 0.0;
        for k in 2..=walks.longest {
            power = &power * &b;
            series -= power.diagonal().column_vector().sum() / k as f64;
        }
        assert_close(engine.evaluate(scales).unwrap().log_det, series, 1e-12);
    }
}

/// Triangles whose corners lie in different runs. Each has the determinant 1 - rho^3.
#[test]
fn work_divided_into_runs_gives_the_closed_form() {
    let triangles = RUN - 7;
    let nodes = 3 * triangles;
    let edges = Vec::from_iter((0..nodes).map(|node| (node as u32, ((node + triangles) % nodes) as u32)));
    let engine = LogDet::from_walks(Sparse::from_pairs(nodes, &edges), 0);

    let rho = |node: usize| 0.1 * (node % triangles % 5 + 1) as f64;
    let rows = Vec::from_iter((0..nodes).map(rho));
    let scales = Scales { rows: &rows, columns: &vec![1.0; nodes] };
    let at = engine.evaluate(scales).unwrap();
    let b = engine.scaled(scales);

    let ones = vec![1.0; nodes];
    let solved = engine.solve(&b, &at, &ones).unwrap();
    assert_eq!(b.multiply(&ones), rows);
    for (node, solved) in solved.into_iter().enumerate() {
        assert_close(at.loops[node], rho(node).powi(3), 1e-14);
        assert_close(solved, 1.0 / (1.0 - rho(node)), 1e-2);
    }
}

#[test]
fn a_sketch_has_the_exact_gradient_where_it_was_made() {
    let rng = &mut stream(1);
    let engine = LogDet::dense(awkward_network(Shape::Directed, 480, rng).row_standardised());
    let rows = scales(480, rng);
    let columns = scales(480, rng);
    let scales = Scales { rows: &rows, columns: &columns };

    let exact = engine.evaluate(scales).unwrap();
    let sketched = engine.sketch(scales, &exact).unwrap().evaluate(scales).unwrap();
    for (sketched, exact) in sketched.loops.into_iter().zip(exact.loops) {
        assert_close(sketched, exact, 1e-12);
    }
}

#[test]
fn both_routes_find_the_same_mutual_ties() {
    let weights = Sparse::from_pairs(4, &[(0, 1), (1, 0), (0, 2), (2, 3), (3, 2), (3, 0)]).row_standardised();
    for engine in [LogDet::dense(weights.clone()), LogDet::from_walks(weights, 0)] {
        let ties = engine.mutual_ties().into_iter().map(|tie| (tie.first, tie.second, tie.weight));
        assert_eq!(Vec::from_iter(ties), [(0, 1, 0.5), (2, 3, 0.5)]);
    }
}

#[test]
fn the_method_suits_the_network() {
    let method = |shape, n| {
        let weights = awkward_network(shape, n, &mut stream(1)).row_standardised();
        LogDet::new(weights, Method::Auto).unwrap().describe(&Accuracy::default())
    };
    assert!(method(Shape::Directed, 49).contains("dense"));
    assert!(method(Shape::Lattice, 2500).contains("sparse"));
    assert!(method(Shape::Directed, 2500).contains("closed walks of up to 4 steps"));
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
    let b = awkward_network(Shape::Directed, 50, &mut stream(1))
        .row_standardised()
        .map(|_, _, weight| 1.3 * weight);
    assert!(Series::new(Rows { matrix: &b, order: &by_length(&b) }, &random_probes(50, 0), 5).is_none());
    assert!(equilibrium(&b, &[1.0; 50]).is_none());
}
