//! Solutions against glmnet and against the optimality conditions.

use super::cross_validation::Solution;
use super::descent::Descent;
use super::penalty::{MCP_A, SCAD_A};
use super::*;
use crate::numeric::describe::{add_scaled, centred_squares, dot, mean};
use crate::numeric::random::normals;
use crate::testing::{assert_close, seeded, stream};

fn numeric_rows(csv: &str) -> Vec<Vec<f64>> {
    csv.lines().skip(1).map(|line| line.split(',').map(|cell| cell.parse().unwrap()).collect()).collect()
}

fn gather(x: &[Vec<f64>], y: &[f64]) -> Rows {
    Rows::gather(&Vec::from_iter(x.iter().map(Vec::as_slice)), y, &Vec::from_iter(0..y.len()))
}

/// Correlated predictors on different scales, of which the first three matter.
fn sparse_problem(seed: u64, rows: usize, predictors: usize) -> (Vec<Vec<f64>>, Vec<f64>) {
    let rng = &mut stream(seed);
    let common = normals(rng, rows);
    let mut y = normals(rng, rows);

    let mut x = Vec::new();
    for j in 0..predictors {
        let mut column = normals(rng, rows);
        add_scaled(&mut column, 0.5, &common);
        add_scaled(&mut y, [3.0, -2.0, 2.0].get(j).copied().unwrap_or(0.0), &column);
        x.push(column.iter().map(|value| 5.0 + value * (1 + j % 3) as f64).collect());
    }
    (x, y)
}

fn penalty_slope(penalty: Penalty, size: f64, lambda: f64) -> f64 {
    match penalty {
        Penalty::Lasso => lambda,
        Penalty::Scad => ((SCAD_A * lambda - size) / (SCAD_A - 1.0)).clamp(0.0, lambda),
        Penalty::Mcp => (lambda - size / MCP_A).max(0.0),
    }
}

#[test]
fn the_lasso_and_its_held_out_error_match_glmnet() {
    let sample = numeric_rows(include_str!("../../../tests/fixtures/predictor_groups/sample.csv"));
    let columns: Vec<Vec<f64>> = (0..7).map(|j| sample.iter().map(|row| row[j]).collect()).collect();
    let rows = gather(&columns[1..], &columns[0]);
    let mut whole = Descent::new(&rows, 0..0, Penalty::Lasso);
    let mut folds = Vec::from_iter((0..10).map(|f| Descent::new(&rows, 6 * f..6 * f + 6, Penalty::Lasso)));
    for expected in numeric_rows(include_str!("../../../tests/fixtures/predictor_groups/glmnet.csv")) {
        assert!(whole.solve(expected[0]) && folds.iter_mut().all(|fold| fold.solve(expected[0])));
        assert_close(folds.iter().map(Descent::held_out_error).sum::<f64>() / 60.0, expected[1], 2e-4);
        for (ours, theirs) in whole.coefficients().iter().zip(&expected[2..]) {
            assert_close(*ours, *theirs, 1e-4);
        }
    }
}

proptest::proptest! {
    #![proptest_config(seeded(18))]
    #[test]
    fn solutions_meet_the_optimality_conditions(seed: u64, predictors in 1usize..70, kind in 0usize..3) {
        let penalty = [Penalty::Lasso, Penalty::Scad, Penalty::Mcp][kind];
        let (x, mut residuals) = sparse_problem(seed, 30, predictors);
        let Solution { coefficients, lambda, converged } = cross_validate(&gather(&x, &residuals), penalty, 3);
        assert!(converged);
        x.iter().zip(&coefficients).for_each(|(column, b)| add_scaled(&mut residuals, -b, column));
        let intercept = mean(&residuals);
        residuals.iter_mut().for_each(|residual| *residual -= intercept);
        for (column, &b) in x.iter().zip(&coefficients) {
            let spread = (centred_squares(column) / 30.0).sqrt();
            let gradient = dot(column, &residuals) / 30.0 / spread;
            if b == 0.0 {
                assert!(gradient.abs() <= lambda + 1e-3);
            } else {
                assert_close(gradient, penalty_slope(penalty, b.abs() * spread, lambda).copysign(b), 1e-3);
            }
        }
    }
}

#[test]
fn scad_finds_the_signal_among_more_predictors_than_rows() {
    let (mut x, y) = sparse_problem(1, 60, 200);
    x[10] = vec![0.1; 60];
    let found = cross_validate(&gather(&x, &y), Penalty::Scad, 5).coefficients;
    for (b, truth) in found.iter().zip([3.0, -1.0, 2.0 / 3.0]) {
        assert_close(*b, truth, 0.3);
    }
    assert_eq!(found[10], 0.0);
    assert!(found.iter().filter(|&&b| b != 0.0).count() < 25);
}

#[test]
fn the_path_goes_on_to_reach_a_small_effect_beside_a_huge_one() {
    let (x, mut y) = sparse_problem(2, 80, 6);
    add_scaled(&mut y, 500.0, &x[0]);
    assert_close(cross_validate(&gather(&x, &y), Penalty::Scad, 5).coefficients[1], -1.0, 0.2);
}
