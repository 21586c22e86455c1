use proptest::prelude::*;

use super::homogeneity::IoniTest;
use super::process::Influence;
use super::*;
use crate::data::Column;
use crate::models::{Process, Sample};
use crate::network::Network;
use crate::numeric::log_det::tests::{SHAPES, awkward_network, read_folder};
use crate::testing::{assert_close, seeded, settings, stream};

const LINKS: [&str; 3] = ["logit", "probit", "cloglog"];
const SIDES: &str = "inward: z1 + z2 + z3, outward: v1 + v2 + v3";

fn fixture() -> Dataset {
    read_folder("tests/fixtures/ioni")
}

fn expected(link: &str, quantity: &str) -> Vec<f64> {
    let lines = include_str!("../../../tests/fixtures/ioni/expected.csv").lines();
    let values = lines.filter_map(|line| line.strip_prefix(&format!("{link},{quantity},")));
    values.flat_map(|values| values.split(' ')).map(|value| value.parse().unwrap()).collect()
}

fn try_fit(rest: &str, data: &Dataset) -> Result<Fit> {
    settings::<Ioni>(&format!("{{formula: y ~ x1 + x2, {rest}}}")).fit(data, &mut Context::for_test(1))
}

fn fit(rest: &str, data: &Dataset) -> Fit {
    try_fit(rest, data).unwrap()
}

fn simulate(yaml: &str, network: Network, seed: u64) -> Sample {
    settings::<Influence>(yaml).simulate(Dataset::from_network(network), &mut stream(seed)).unwrap()
}

#[track_caller]
fn assert_estimates(fit: &Fit, expected: &[f64]) {
    assert_eq!(fit.terms.len(), expected.len());
    for (term, &expected) in fit.terms.iter().zip(expected) {
        assert_close(term.estimate, expected, 0.01 * term.std_error);
    }
}

#[test]
fn fits_and_tests_match_a_dense_implementation() {
    let data = fixture();
    for link in LINKS {
        let fit = fit(&format!("{SIDES}, link: {link}"), &data);
        assert_estimates(&fit, &expected(link, "estimates"));
        assert_close(fit.stats["log_lik"], expected(link, "log_lik")[0], 0.02);
        let columns = ["gamma", "gamma_std_error", "lambda", "lambda_std_error"];
        let found = (fit.terms.iter().map(|term| term.std_error))
            .chain(columns.map(|name| fit.per_node.numbers(name).unwrap()[0]));
        for (found, expected) in
            found.zip([expected(link, "std_errors"), expected(link, "first_node")].concat())
        {
            assert_close(found, expected, 0.02 * expected);
        }
        for test in ["homogeneity", "inward_homogeneity", "outward_homogeneity"] {
            let expected = expected(link, test);
            assert_close(fit.stats[test], expected[0], 0.01 * expected[0]);
            assert_close(fit.stats[&format!("{test}_p")].ln(), expected[1].ln(), 0.01 * expected[0]);
        }
    }
}

#[test]
fn exact_traces_match_to_many_digits() {
    let yaml = format!("{{formula: y ~ x1 + x2, {SIDES}, constant: inward, log_determinant: exact}}");
    let test = settings::<IoniTest>(&yaml).fit(&fixture(), &mut Context::for_test(1)).unwrap();
    let expected = expected("logit", "inward_homogeneity");
    assert_close(test.stats["statistic"], expected[0], 1e-3);
    assert_close(test.stats["p_value"], expected[1], 1e-4);
}

#[test]
fn selection_and_one_sided_models_match_a_dense_implementation() {
    let data = fixture();
    for (link, rest, quantity) in [
        ("logit", format!("{SIDES}, selection: bic"), "selected_true"),
        ("probit", format!("{SIDES}, selection: bic, keep_intercept: false"), "selected_false"),
        ("cloglog", format!("{SIDES}, selection: bic, keep_intercept: false"), "selected_false"),
        ("probit", "inward: z1 + z2 + z3".to_owned(), "inward_only"),
        ("cloglog", "outward: v1 + v2 + v3".to_owned(), "outward_only"),
    ] {
        assert_estimates(
            &fit(&format!("{rest}, link: {link}, tests: false"), &data),
            &expected(link, quantity),
        );
    }
}

#[test]
fn the_chosen_link_has_the_highest_likelihood() {
    let best = LINKS.map(|link| expected(link, "log_lik")[0]).into_iter().fold(f64::MIN, f64::max);
    let fit = fit(&format!("{SIDES}, link: auto, tests: false"), &fixture());
    assert_close(fit.stats["log_lik"], best, 0.02);
    assert_eq!(fit.details["links"].table.rows(), 3);
}

#[test]
fn elimination_by_p_value_stops_as_told() {
    let (data, rest) = (fixture(), "inward: z2 + z3, outward: v1 + v2, selection: p_value, tests: false");
    let all = fit(rest, &data);
    let mut slopes =
        all.terms.iter().filter(|term| !term.name.contains("Intercept") && term.name != "sigma2");
    assert!(slopes.all(|term| term.p_value < 0.05));
    assert!(all.term("beta[v1]").is_some() && all.term("beta[v2]").is_none());
    assert_eq!(fit(&format!("{rest}, until: any_significant"), &data).terms.len(), 9);
}

#[test]
fn testing_moves_nodes_only_towards_inactive() {
    let fit = fit(
        &format!("{SIDES}, tests: false, quadrants: {{inward: 0.5, outward: {{quantile: 0.3}}}}"),
        &fixture(),
    );
    let labels = |name| match fit.per_node.column(name).unwrap() {
        Column::Text(labels) => labels.clone(),
        Column::Numbers(_) => unreachable!(),
    };
    let sways = |label: &String| ["early adopter", "opinion leader"].contains(&label.as_str());
    let (by_index, by_test) = (labels("quadrant_by_index"), labels("quadrant"));
    assert_eq!(by_index.iter().filter(|label| sways(label)).count(), 210);
    assert!(by_test.iter().any(sways));
    assert!(by_test.iter().zip(&by_index).all(|(tested, compared)| !sways(tested) || sways(compared)));
}

#[test]
fn a_maximum_at_infinity_gives_no_estimates() {
    let network = awkward_network(0, 150, &mut stream(1));
    let data = simulate("{eta: [1, 2, 3], beta: [0, 1000], noise_sd: 0.05}", network, 1).data;
    let fit = fit("outward: v1, tests: false", &data);
    assert!(fit.terms.is_empty());
    assert!(fit.failure.as_ref().unwrap().contains("lies at infinity"), "{:?}", fit.failure);
}

#[test]
fn unidentified_attributes_are_refused() {
    let data = fixture();
    let message = |rest| try_fit(rest, &data).unwrap_err().to_string();
    assert!(message("inward: z1 + I(0 * z1 + 2)").contains("linear combination of `(Intercept)`"));
    assert!(message("outward: 0 + v1").contains("cannot remove an intercept"));
    assert!(message("outward: v1, fixed: [1]").contains("beta[(Intercept)], beta[v1]"));
}

#[test]
fn units_change_only_the_coefficients() {
    let data = fixture();
    let plain = fit("inward: z1, outward: v1, tests: false", &data);
    let rescaled = fit("inward: I(z1 / 1000), outward: I(2000 + 5 * v1), tests: false", &data);
    assert_close(rescaled.stats["log_lik"], plain.stats["log_lik"], 1e-6);
    assert_close(rescaled.terms[3].statistic, plain.terms[3].statistic, 1e-3);
}

#[test]
fn the_process_scores_a_selection() {
    let network = awkward_network(0, 300, &mut stream(1));
    let sample = simulate("{eta: [1, 2, 3], alpha: [1, 0], beta: [1, 1, 0], noise_sd: 0.1}", network, 1);
    let mut fit = fit("inward: z1 + z2, outward: v1, tests: false", &sample.data);
    sample.truth.score(&sample.data, &mut fit);
    assert!(fit.terms.iter().all(|term| (term.estimate - term.truth).abs() < 4.0 * term.std_error));
    let scores =
        ["alpha_exact", "alpha_tpr", "alpha_fpr", "beta_exact", "beta_fpr"].map(|name| fit.stats[name]);
    assert_eq!(scores, [0.0, 1.0, 1.0, 1.0, 0.0]);
    assert_close(fit.stats["gamma_mean_error"], 0.0, 0.01);
}

proptest! {
    #![proptest_config(seeded(10))]

    /// Starting from walks, with or without probes. An intercept of 3 is nearly unstable.
    #[test]
    fn every_route_is_near_the_dense_answer(
        shape in 0..SHAPES,
        level in prop::sample::select(vec![0, 3]),
        blocks in 0..2usize,
        seed in 0..1000u64,
    ) {
        let network = awkward_network(shape, 120, &mut stream(seed));
        let mut data = simulate("{eta: [0, 1], alpha: [1], beta: [0, 1]}", network.clone(), seed).data;
        let column = |name| data.table.numbers(name).unwrap().to_vec();
        let (x, z, v) = (column("x1"), column("z1"), column("v1"));
        let z: Vec<f64> = z.iter().map(|z| z + f64::from(level)).collect();
        let gamma = Link::Logit.at(z.clone()).value;
        let lambda = Link::Logit.at(v.iter().map(|v| v + f64::from(level)).collect()).value;
        let b = network.row_standardised().map(|i, j, weight| gamma[i] * weight * lambda[j]);
        let noise = crate::numeric::random::normals(&mut stream(seed + 1), 120);
        let shocks: Vec<f64> = x.iter().zip(noise).map(|(x, e)| 2.0 * x + e).collect();
        data.table.set("y", crate::numeric::log_det::equilibrium(&b, &shocks).unwrap());
        data.table.set("z1", z);

        let model: Ioni = settings("{formula: y ~ x1, inward: z1, outward: v1}");
        let mut problem = Problem::new(&data, &model.formula, model.sides(), Method::Auto).unwrap();
        let (matrix, mutual) = (network.row_standardised(), problem.weights.mutual.clone());
        let [dense, fast] = [LogDet::dense(matrix.clone()), LogDet::from_walks(matrix, blocks)].map(|engine| {
            problem.weights = Arc::new(problem::Weights { engine: Arc::new(engine), mutual: mutual.clone() });
            output::summary(&problem, &model.analyse(&problem, Link::Logit).unwrap().estimate)
        });
        prop_assert!(fast.warnings.is_empty() || blocks > 0);
        prop_assert_eq!(dense.terms.len(), fast.terms.len());
        for (exact, term) in dense.terms.iter().zip(&fast.terms).filter(|_| fast.warnings.is_empty()) {
            assert_close(term.estimate, exact.estimate, 0.01 * exact.std_error);
            assert_close(term.std_error, exact.std_error, 0.02 * exact.std_error);
        }
    }
}
