use faer::Mat;
use proptest::prelude::*;

use super::design::Regressors;
use super::*;
use crate::data::Source;
use crate::models::{Process, Sample};
use crate::network::Network;
use crate::network::generate::Generator;
use crate::numeric::describe::{largest, mean};
use crate::numeric::least_squares::LeastSquares;
use crate::testing::{assert_close, seeded, settings, stream};

fn fit(yaml: &str, data: &Dataset) -> Fit {
    settings::<Snir>(yaml).fit(data, &mut Context::for_test(1)).unwrap()
}

fn college() -> Dataset {
    let source: Source = settings("{table: nodes.csv, network: edges.csv}");
    source.load("data/collegemsg".as_ref(), &Needs::default()).unwrap()
}

fn sample(network: &str, process: &str, seed: u64) -> Sample {
    let rng = &mut stream(seed);
    let base = Dataset::from_network(settings::<Generator>(network).draw(rng));
    settings::<process::Influence>(process).simulate(base, rng).unwrap()
}

fn selected(fit: &Fit) -> Vec<&str> {
    fit.terms.iter().filter_map(|term| term.name.strip_prefix("rho[")?.split(']').next()).collect()
}

#[test]
fn the_college_data_give_what_leaps_and_lm_give_in_r() {
    let fit = fit("formula: log_sent_after ~ 0", &college());
    assert_eq!(selected(&fit).join(" "), "42 103 302 308 323 372 598 626 654 704 713 719 840 950 1189");
    assert_close(fit.term("rho[103]").unwrap().estimate, 0.289_137_4, 5e-8);
    assert_close(fit.term("rho[103]").unwrap().std_error, 0.031_474_2, 5e-8);
    assert_eq!(fit.warnings[0].topic, "residuals far from mean zero");
}

#[test]
fn an_intercept_keeps_shuffled_responses_from_selecting_anyone() {
    let shuffle: crate::models::shuffle::Shuffle = settings("column: log_sent_after");
    let data = shuffle.simulate(college(), &mut stream(1)).unwrap().data;
    assert!(!selected(&fit("formula: log_sent_after ~ 0", &data)).is_empty());
    let with_intercept = fit("formula: log_sent_after ~ 1", &data);
    assert!(selected(&with_intercept).is_empty() && with_intercept.warnings.is_empty());
    assert_eq!(selected(&fit("{formula: log_sent_after ~ 1, allow_empty: false}", &data)).len(), 1);
}

#[test]
fn powers_are_floored_exactly() {
    assert_eq!([1000, 999, 2275].map(select::default_candidates), [100, 99, 172]);
    assert_eq!(select::floor_power(512, 5, 9), 32);
}

/// The regressors of a search with an intercept and a covariate, or with neither.
fn search_design(data: &Dataset, candidates: usize, with_covariates: bool) -> (Regressors, Vec<String>) {
    let covariates =
        Formula::built_in(if with_covariates { "y ~ x1" } else { "y ~ 0" }).design(&data).unwrap();
    let network = data.network().unwrap();
    let nodes = largest(&network.in_degrees(), candidates);
    let is_row: Vec<bool> = (0..data.nodes()).map(|node| !nodes.contains(&node)).collect();
    let problem = Problem { network, y: data.table.numbers("y").unwrap(), covariates: &covariates };
    (problem.regressors(&is_row, &nodes), covariates.names.clone())
}

/// By QR on the dense design. `None` if it is collinear.
fn brute_force_residuals(design: &Regressors, columns: &[usize]) -> Option<Vec<f64>> {
    let p = design.covariates.ncols();
    let kept: Vec<usize> = (0..p).chain(columns.iter().map(|column| p + column)).collect();
    let rows: Vec<_> = design.by_row().collect();
    let x = Mat::from_fn(design.rows.len(), kept.len(), |i, j| {
        rows[i].iter().find(|cell| cell.0 == kept[j]).map_or(0.0, |cell| cell.1)
    });
    Some(LeastSquares::from_design(x.as_ref()).ok()?.regress(&x, &design.y).residuals)
}

fn brute_force_rss(design: &Regressors, columns: &[usize]) -> Option<f64> {
    brute_force_residuals(design, columns).map(|residuals| dot(&residuals, &residuals))
}

const WITH_COVARIATE: &str =
    "{influential: 3, rho: {uniform: [0.2, 0.6]}, mean: 5, covariates: {count: 1, coefficient: 1}}";

proptest! {
    #![proptest_config(seeded(12))]

    #[test]
    fn each_step_is_the_best_by_brute_force(seed in 0..1000u64, with_covariates: bool) {
        let data = sample("{kind: erdos_renyi, nodes: 80, probability: 0.06}", WITH_COVARIATE, seed).data;
        let (design, names) = search_design(&data, 10, with_covariates);
        let path = path::forward(&design, &names, 5, true, usize::MAX).unwrap();
        for step in 0..path.columns.len() {
            let with = |column| brute_force_rss(&design, &[&path.columns[..step], &[column]].concat());
            let least = (0..10).filter_map(with).fold(f64::INFINITY, f64::min);
            assert_close(path.rss[step + 1], least, 1e-9 * least);
        }
    }

    #[test]
    fn stopping_early_never_changes_the_choice(seed in 0..1000u64, with_covariates: bool) {
        let data = sample("{kind: power_law, nodes: 1500, exponent: 2.5}", WITH_COVARIATE, seed).data;
        let (design, names) = search_design(&data, 80, with_covariates);
        let [short, whole] = [1, usize::MAX].map(|past_best| path::forward(&design, &names, 80, true, past_best).unwrap());
        prop_assert_eq!(&short.columns[..short.best], &whole.columns[..whole.best]);
        prop_assert!(short.columns.len() < whole.columns.len());
    }
}

#[test]
fn no_set_of_candidates_gains_more_than_its_bound() {
    let mut sharper_for_few = 0;
    for seed in 0..12 {
        let data = sample("{kind: erdos_renyi, nodes: 80, probability: 0.1}", WITH_COVARIATE, seed).data;
        let (design, chosen) = (search_design(&data, 10, seed % 2 == 0).0, [0, 1]);
        let residuals = brute_force_residuals(&design, &chosen).unwrap();
        let gains = bound::most_gains_left(&design, &chosen, &design.node_cross(&residuals)).unwrap();
        sharper_for_few += usize::from(gains.len() > 1);
        for set in 1..256usize {
            let more = Vec::from_iter((2..10).filter(|column| set >> (column - 2) & 1 == 1));
            let left = brute_force_rss(&design, &[&chosen[..], &more].concat()).unwrap();
            assert!(dot(&residuals, &residuals) - left <= gains[more.len().min(gains.len()) - 1]);
        }
    }
    assert!(sharper_for_few > 0);
}

#[test]
fn intervals_cover_and_robust_ones_allow_for_unequal_variances() {
    let mut covered = [Vec::new(), Vec::new(), Vec::new()];
    for seed in 0..150 {
        let process = "{influential: 3, rho: 0.5, mean: 5, choose: in_degree}";
        let Sample { mut data, truth } =
            sample("{kind: erdos_renyi, nodes: 400, probability: 0.1}", process, seed);
        let mut record = |at: usize, errors: &str, data: &Dataset| {
            let mut fit = fit(&format!("{{selection: {{column: influential}}, std_errors: {errors}}}"), data);
            truth.score(data, &mut fit);
            covered[at].extend(
                fit.terms.iter().map(|term| f64::from((term.conf_low..term.conf_high).contains(&term.truth))),
            );
        };
        record(0, "classical", &data);
        // Followers of the influential nodes get far more noise than the rest.
        let marks = data.table.numbers("influential").unwrap();
        let (follows, noise) = (
            data.network().unwrap().multiply(marks),
            crate::numeric::random::normals(&mut stream(1000 + seed), 400),
        );
        let y = data.table.numbers("y").unwrap();
        let noisy: Vec<f64> =
            (0..400).map(|i| y[i] + 4.0 * follows[i] * noise[i] * (1.0 - marks[i])).collect();
        data.table.set("y", noisy);
        record(1, "robust", &data);
        record(2, "classical", &data);
    }
    assert_close(mean(&covered[0]), 0.95, 0.03);
    assert_close(mean(&covered[1]), 0.95, 0.03);
    assert!(mean(&covered[2]) < 0.85);
}

#[test]
fn the_full_likelihood_is_at_the_maximum_of_the_dense_one() {
    let data =
        sample("{kind: erdos_renyi, nodes: 40, probability: 0.5}", "{influential: 4, rho: 0.25, mean: 2}", 3)
            .data;
    let fit = fit("{selection: {column: influential}, likelihood: full}", &data);
    let (network, y, marks) = (
        data.network().unwrap(),
        data.table.numbers("y").unwrap(),
        data.table.numbers("influential").unwrap(),
    );
    let nodes: Vec<usize> = (0..40).filter(|&node| marks[node] == 1.0).collect();
    let dense = |theta: &[f64]| {
        let rho = |j| nodes.iter().position(|&node| node == j).map_or(0.0, |at| theta[at]);
        let h = Mat::from_fn(40, 40, |i, j| f64::from(i == j) - network.get(i, j) * rho(j));
        let residuals: Vec<f64> =
            (0..40).map(|i| (0..40).map(|j| h[(i, j)] * y[j]).sum::<f64>() - theta[4] * marks[i]).collect();
        (crate::numeric::likelihood::residual_log_lik(&residuals) + h.determinant().ln(), h.determinant())
    };
    let theta: Vec<f64> = fit.terms.iter().map(|term| term.estimate).collect();
    let (log_lik, determinant) = dense(&theta);
    assert!((determinant - 1.0).abs() > 0.01, "the Jacobian must matter in this test");
    assert_close(fit.stats["log_lik"], log_lik, 1e-9);
    let moved = |steps: &[(usize, f64)]| {
        let mut theta = theta.clone();
        steps.iter().for_each(|&(at, by)| theta[at] += by * 1e-4);
        dense(&theta).0
    };
    let second = |j, k| {
        (moved(&[(j, 1.0), (k, -1.0)]) + moved(&[(j, -1.0), (k, 1.0)])
            - moved(&[(j, 1.0), (k, 1.0)])
            - moved(&[(j, -1.0), (k, -1.0)]))
            / 4e-8
    };
    let covariance = LeastSquares::from_gram(Mat::from_fn(5, 5, second).as_ref()).unwrap().inverse();
    for at in 0..5 {
        assert_close((moved(&[(at, 1.0)]) - moved(&[(at, -1.0)])) / 2e-4, 0.0, 1e-3);
        assert_close(fit.terms[at].std_error / covariance[(at, at)].sqrt(), 1.0, 1e-4);
    }
}

#[test]
fn sizes_combine_by_majority_or_union() {
    let data = college();
    let with = |settings: &str| {
        Vec::from_iter(
            selected(&fit(&format!("{{formula: log_sent_after ~ 0, {settings}}}"), &data))
                .into_iter()
                .map(String::from),
        )
    };
    let singles = [60, 90, 117].map(|size| with(&format!("candidates: {size}")));
    let (majority, union) =
        (with("candidates: [60, 90, 117]"), with("candidates: [60, 90, 117], combine: union"));
    assert!(majority.len() < union.len() && singles.iter().flatten().all(|id| union.contains(id)));
    for id in &union {
        assert_eq!(majority.contains(id), singles.iter().filter(|single| single.contains(id)).count() >= 2);
    }
}

/// Node 1 is followed by 3 to 6, and node 2 by 7 and 8.
fn stars() -> Dataset {
    let mut data = Dataset::from_network(Network::from_edges(
        8,
        vec![(2, 0), (3, 0), (4, 0), (5, 0), (6, 1), (7, 1)],
        true,
    ));
    data.table.set("y", vec![4.0, 2.0, 1.0, 3.0, 5.0, 7.0, 1.0, 2.0]);
    data.table.set("late", vec![0.0, 1.0, 0.0, 0.0, 1.0, 1.0, 1.0, 1.0]);
    data
}

#[test]
fn removal_counts_own_responses_influence_and_followers() {
    let fit = fit("{selection: in_degree, size: 1}", &stars());
    assert_close(fit.term("rho[1]").unwrap().estimate, 1.0, 1e-12);
    assert_close(fit.stats["response_lost"], (4.0 + 16.0) / 25.0, 1e-12);
    assert_close(fit.stats["followers_lost"], 4.0 / 6.0, 1e-12);
}

#[test]
fn an_early_node_has_an_influence_in_each_period() {
    let fit = fit("{selection: {nodes: [1, 2]}, period: late}", &stars());
    assert_eq!(
        Vec::from_iter(fit.terms.iter().map(|term| &term.name)),
        ["rho[1][1]", "rho[1][2]", "rho[2][2]"]
    );
    fit.terms
        .iter()
        .zip([0.5, 1.5, 0.75])
        .for_each(|(term, mean_ratio)| assert_close(term.estimate, mean_ratio, 1e-12));
}

#[test]
fn a_node_without_followers_is_selected_but_not_estimated() {
    let fit = fit("{selection: response, size: 1}", &stars());
    assert!(fit.term("rho[6]").unwrap().estimate.is_nan());
    assert!(fit.warnings.iter().any(|warning| warning.topic == "influence not identified"));
}

#[test]
fn a_robust_interval_for_one_node_is_the_t_interval_of_its_followers() {
    let term = fit("{selection: {nodes: [1]}, std_errors: robust}", &stars()).terms.remove(0);
    // t.test(c(1, 3, 5, 7) / 4) in R.
    assert_close(term.std_error, 0.322_748_6, 1e-7);
    assert_close(term.conf_high, 2.027_130_1, 1e-6);
}

#[test]
fn a_node_with_a_term_in_each_period_is_scored_once() {
    let Sample { data, truth } =
        sample("{kind: erdos_renyi, nodes: 200, probability: 0.1}", WITH_COVARIATE, 1);
    let mut fit = fit("{selection: {column: influential}, period: x1 > 1}", &data);
    truth.score(&data, &mut fit);
    assert!(fit.terms.len() > 3 && fit.stats["exact"] == 1.0);
}
