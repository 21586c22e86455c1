//! The fast search against brute force on dense designs.

use faer::Mat;
use proptest::prelude::*;

use super::{WITH_COVARIATE, sample};
use crate::data::Dataset;
use crate::formula::Formula;
use crate::models::snir::estimate::bound::most_gains_left;
use crate::models::snir::estimate::design::{Problem, Regressors};
use crate::models::snir::estimate::forward::{Limits, forward};
use crate::models::snir::estimate::lasso;
use crate::numeric::describe::{dot, largest};
use crate::numeric::least_squares::LeastSquares;
use crate::testing::{assert_close, seeded};

/// The regressors of a search with an intercept and a covariate, or with neither.
fn search_design(data: &Dataset, candidates: usize, with_covariates: bool) -> Regressors {
    let formula = Formula::built_in(if with_covariates { "y ~ x1" } else { "y ~ 0" });
    let covariates = formula.design(data).unwrap();
    let network = data.network().unwrap();
    let nodes = largest(&network.in_degrees(), candidates);
    let is_row: Vec<bool> = (0..data.nodes()).map(|node| !nodes.contains(&node)).collect();

    let problem =
        Problem { network, y: data.table.numbers("y").unwrap(), covariates: &covariates, adjustment: 0..0 };
    problem.regressors(&is_row, &nodes)
}

/// By QR on the dense design. `None` if it is collinear.
fn brute_force_residuals(design: &Regressors, columns: &[usize]) -> Option<Vec<f64>> {
    let covariates = design.covariates.ncols();
    let kept: Vec<usize> = (0..covariates).chain(columns.iter().map(|column| covariates + column)).collect();
    let rows: Vec<_> = design.by_row().collect();
    let x = Mat::from_fn(design.rows.len(), kept.len(), |i, j| {
        rows[i].iter().find(|(column, _)| *column == kept[j]).map_or(0.0, |(_, value)| *value)
    });
    Some(LeastSquares::from_design(x.as_ref()).ok()?.regress(&x, &design.y).residuals)
}

fn brute_force_rss(design: &Regressors, columns: &[usize]) -> Option<f64> {
    brute_force_residuals(design, columns).map(|residuals| dot(&residuals, &residuals))
}

proptest! {
    #![proptest_config(seeded(12))]

    #[test]
    fn each_step_is_the_best_by_brute_force(seed in 0..1000u64, with_covariates: bool) {
        let data = sample("kind: erdos_renyi, nodes: 80, probability: 0.06", WITH_COVARIATE, seed).data;
        let design = search_design(&data, 10, with_covariates);
        let limits = Limits { steps: 5, allow_empty: true, past_best: usize::MAX };
        let path = forward(&design, limits).unwrap();

        for step in 0..path.columns.len() {
            let with = |column| brute_force_rss(&design, &[&path.columns[..step], &[column]].concat());
            let least = (0..10).filter_map(with).fold(f64::INFINITY, f64::min);
            assert_close(path.rss[step + 1], least, 1e-9 * least);
        }
    }

    #[test]
    fn stopping_early_never_changes_the_choice(seed in 0..1000u64, with_covariates: bool) {
        let data = sample("kind: power_law, nodes: 1500, exponent: 2.5", WITH_COVARIATE, seed).data;
        let design = search_design(&data, 80, with_covariates);
        let path = |past_best| forward(&design, Limits { steps: 80, allow_empty: true, past_best }).unwrap();

        let short = path(1);
        let whole = path(usize::MAX);
        prop_assert_eq!(&short.columns[..short.best], &whole.columns[..whole.best]);
        prop_assert!(short.columns.len() < whole.columns.len());
    }
}

#[test]
fn no_set_of_candidates_gains_more_than_its_bound() {
    let chosen = [0, 1];
    let mut sharper_for_few = 0;
    for seed in 0..12 {
        let data = sample("kind: erdos_renyi, nodes: 80, probability: 0.1", WITH_COVARIATE, seed).data;
        let design = search_design(&data, 10, seed % 2 == 0);
        let residuals = brute_force_residuals(&design, &chosen).unwrap();
        let gains = most_gains_left(&design, &chosen, &design.node_cross(&residuals)).unwrap();
        sharper_for_few += usize::from(gains.len() > 1);

        for set in 1..256usize {
            let more: Vec<usize> = (2..10).filter(|column| set >> (column - 2) & 1 == 1).collect();
            let left = brute_force_rss(&design, &[&chosen[..], &more].concat()).unwrap();
            assert!(dot(&residuals, &residuals) - left <= gains[more.len().min(gains.len()) - 1]);
        }
    }
    assert!(sharper_for_few > 0);
}

#[test]
fn the_lasso_starts_where_forward_addition_does_and_refits_each_set() {
    for with_covariates in [false, true] {
        let data = sample("kind: erdos_renyi, nodes: 80, probability: 0.1", WITH_COVARIATE, 1).data;
        let design = search_design(&data, 10, with_covariates);
        let limits = Limits { steps: 10, allow_empty: true, past_best: usize::MAX };
        let path = lasso::search(&design, limits).unwrap();

        // Both start with the column that is most correlated with the response.
        assert_eq!(path.sets[1].columns, forward(&design, limits).unwrap().columns[..1]);
        assert_eq!(path.sets.last().unwrap().columns.len(), 10);
        for set in &path.sets {
            assert_close(set.rss, brute_force_rss(&design, &set.columns).unwrap(), 1e-9 * set.rss);
        }
    }
}
