//! Responses that follow degree: the warnings, and the settings that they advise.

use faer::Mat;

use super::{college, fit, sample, selected};
use crate::data::Dataset;
use crate::models::Fit;
use crate::models::degree::Degrees;
use crate::models::snir::process::Influence;
use crate::models::snir::settings::Snir;
use crate::numeric::describe::{centred_squares, dot, largest, mean};
use crate::numeric::distributions::t_quantile;
use crate::numeric::least_squares::LeastSquares;
use crate::numeric::random::normals;
use crate::testing::{assert_close, replicates, stream, term, topics, try_fit, warning};

const REPAIRED: &str = "adjust: degree, selection: permutation, std_errors: robust";

/// Fits to the college's network of responses made from each node's out-degree and a normal draw.
fn fits_without_influence(keys: &str, count: u64, response: impl Fn(f64, f64) -> f64) -> Vec<Fit> {
    let mut data = college();
    let degrees = data.network().unwrap().out_degrees();

    let mut fits = Vec::new();
    for seed in 0..count {
        let draws = normals(&mut stream(100 + seed), degrees.len());
        let y: Vec<f64> = degrees.iter().zip(draws).map(|(&degree, draw)| response(degree, draw)).collect();
        data.table.set("y", y);
        fits.push(fit(&format!("formula: y ~ 1, {keys}"), &data));
    }
    fits
}

fn share(fits: &[Fit], holds: impl Fn(&Fit) -> bool) -> f64 {
    mean(&fits.iter().map(|fit| f64::from(holds(fit))).collect::<Vec<_>>())
}

#[test]
fn a_mean_or_variance_that_follows_degree_gets_a_warning_and_is_repaired() {
    let rising_mean: fn(f64, f64) -> f64 = |degree, draw| 1.0 + 0.5 * degree.ln_1p() + draw;
    let rising_variance: fn(f64, f64) -> f64 = |degree, draw| 1.0 + (1.0 + degree).sqrt() * draw;
    let cases = [
        (rising_mean, "mean follows degree", "`adjust: degree`"),
        (rising_variance, "variance follows degree", "`selection: permutation`"),
    ];

    for (response, topic, advice) in cases {
        let plain = fits_without_influence("", 20, response);
        assert!(share(&plain, |fit| fit.stats["selected"] > 0.0) > 0.7);
        assert_eq!(share(&plain, |fit| warning(fit, topic).is_some_and(|text| text.contains(advice))), 1.0);

        let repaired = fits_without_influence(REPAIRED, 60, response);
        assert!(share(&repaired, |fit| fit.stats["selected"] > 0.0) < 0.14);
        assert!(repaired.iter().all(|fit| fit.warnings.is_empty()));
    }
}

#[test]
fn clean_responses_rarely_get_a_warning() {
    let fits = fits_without_influence("", 100, |_, draw| 1.0 + draw);
    assert!(share(&fits, |fit| !fit.warnings.is_empty()) <= 0.05);
}

#[test]
fn the_real_college_responses_select_nobody_once_repaired() {
    let data = college();
    assert!(topics(&fit("formula: log_sent_after ~ 1", &data)).contains(&"nodes that follow nobody"));

    let repaired = fit(&format!("formula: log_sent_after ~ 1, permutations: 1999, {REPAIRED}"), &data);
    assert!(selected(&repaired).is_empty() && repaired.stats["permutation_p"] > 0.05);
    assert!(repaired.findings[0].contains("finds none"));

    let advises_more = |fit: &Fit| fit.findings.iter().any(|text| text.contains("raise `permutations`"));
    let few = fit("formula: log_sent_after ~ 1, selection: permutation, permutations: 19", &data);
    assert_eq!(few.stats["permutation_p"], 0.05);
    assert!(few.stats["selected"] > 0.0);
    assert!(advises_more(&few) && !advises_more(&repaired));
}

/// The t statistic of the best candidate by dense weighted least squares, times the residuals' scale.
fn dense_first_statistic(data: &Dataset, candidates: usize) -> f64 {
    let network = data.network().unwrap();
    let y = data.table.numbers("y").unwrap();
    let nodes = largest(&network.in_degrees(), candidates);
    let rows: Vec<usize> = (0..data.nodes()).filter(|node| !nodes.contains(node)).collect();
    let at_rows = |values: &[f64]| rows.iter().map(|&row| values[row]).collect::<Vec<f64>>();
    let strata = Degrees::new(&at_rows(&network.out_degrees()), &at_rows(&network.in_degrees()))
        .stratum_of_each_node();

    let response = at_rows(y);
    let centre = mean(&response);
    let weight = |row: usize| {
        let members: Vec<f64> =
            (0..rows.len()).filter(|&i| strata[i] == strata[row]).map(|i| response[i]).collect();
        let squares = centred_squares(&members) + members.len() as f64 * (mean(&members) - centre).powi(2);
        ((members.len() - 1) as f64 / squares).sqrt()
    };
    let weights: Vec<f64> = (0..rows.len()).map(weight).collect();
    let weighted: Vec<f64> = response.iter().zip(&weights).map(|(y, weight)| y * weight).collect();

    let rss = |followee: Option<usize>| {
        let entry =
            |i: usize, j: usize| followee.filter(|_| j == 1).map_or(1.0, |node| network.get(rows[i], node));
        let x = Mat::from_fn(rows.len(), 1 + followee.iter().count(), |i, j| weights[i] * entry(i, j));
        let residuals = LeastSquares::from_design(x.as_ref()).unwrap().regress(&x, &weighted).residuals;
        dot(&residuals, &residuals)
    };
    nodes.iter().map(|&node| (rss(None) - rss(Some(node))).sqrt()).fold(0.0, f64::max)
}

#[test]
fn the_permutation_search_has_the_statistic_of_weighted_least_squares() {
    let process = "influential: 2, rho: 0.6, mean: 5, choose: in_degree";
    let data = sample("kind: erdos_renyi, nodes: 200, probability: 0.05", process, 1).data;
    let fit = fit("formula: y ~ 1, selection: permutation, candidates: 10", &data);

    let statistics = fit.details["path"].table.numbers("statistic").unwrap();
    assert_close(statistics[0], dense_first_statistic(&data, 10), 1e-9);
    assert_eq!(fit.stats["permutation_p"], 0.005);
    // Bonferroni's bound for ten normal statistics is 2.81.
    assert_close(fit.stats["threshold"], 2.81, 0.4);
}

#[test]
fn the_repaired_search_and_the_lasso_find_real_influence() {
    let process = "influential: 3, rho: 0.5, mean: 6, choose: in_degree";
    for keys in [REPAIRED, "selection: lasso"] {
        let fits = replicates::<Influence, Snir>(process, &format!("formula: y ~ 1, {keys}"), &college(), 4);
        assert!(fits.iter().all(|fit| fit.stats["tpr"] == 1.0), "{keys}");
        assert!(share(&fits, |fit| fit.stats["exact"] == 1.0) >= 0.75, "{keys}");
    }
}

#[test]
fn selective_intervals_are_at_the_level_of_benjamini_and_yekutieli() {
    let data = college();
    let given = fit("formula: log_sent_after ~ 1", &data);
    let selective = fit("formula: log_sent_after ~ 1, intervals: selective", &data);
    let share_selected = given.stats["selected"] / given.stats["candidates"];
    let degrees = given.stats["n"] - 2.0 * given.stats["selected"] - 1.0;

    let (before, after) = (&given.terms[0], &selective.terms[0]);
    let quantile = t_quantile(1.0 - 0.025 * share_selected, degrees);
    assert_close(after.conf_high, before.estimate + quantile * before.std_error, 1e-12);
    assert_close(after.p_value, before.p_value / share_selected, 1e-15);
    assert_eq!(term(&selective, "(Intercept)").conf_high, term(&given, "(Intercept)").conf_high);

    let ranked =
        try_fit::<Snir>("formula: log_sent_after ~ 1, selection: in_degree, intervals: selective", &data);
    assert!(ranked.unwrap_err().to_string().contains("only after a search"));
}

#[test]
fn a_stratum_that_lies_wholly_among_the_candidates_is_left_out_of_the_search() {
    let data = crate::testing::load("data/polblogs", "table: nodes.csv, network: edges.csv");
    let data = crate::testing::simulate::<Influence>("influential: 0, rho: 0", data, 1).data;
    for keys in ["", ", likelihood: full", ", covariates: profile", ", period: out_degree > 3"] {
        let fit = fit(&format!("formula: y ~ 1, adjust: degree, candidates: 400{keys}"), &data);
        assert!(fit.terms.iter().any(|term| term.name.starts_with("degree[")));
    }
}
