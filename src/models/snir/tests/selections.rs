//! Which nodes are selected, in which periods, and what goes with them.

use super::{WITH_COVARIATE, college, fit, sample, selected, stars};
use crate::models::shuffle::Shuffle;
use crate::models::snir::process::Influence;
use crate::models::snir::settings::Snir;
use crate::testing::{assert_close, estimate, scored_fit, simulate, term, topics, warning};

#[test]
fn the_college_data_give_what_leaps_and_lm_give_in_r() {
    let fit = fit("formula: log_sent_after ~ 0", &college());
    assert_eq!(selected(&fit).join(" "), "42 103 302 308 323 372 598 626 654 704 713 719 840 950 1189");
    assert_close(estimate(&fit, "rho[103]"), 0.289_137_4, 5e-8);
    assert_close(term(&fit, "rho[103]").std_error, 0.031_474_2, 5e-8);
    assert_eq!(topics(&fit)[0], "residuals far from mean zero");
}

#[test]
fn an_intercept_keeps_shuffled_responses_from_selecting_anyone() {
    let data = simulate::<Shuffle>("column: log_sent_after", college(), 1).data;
    assert!(!selected(&fit("formula: log_sent_after ~ 0", &data)).is_empty());

    let with_intercept = fit("formula: log_sent_after ~ 1", &data);
    assert!(selected(&with_intercept).is_empty() && with_intercept.warnings.is_empty());
    assert_eq!(selected(&fit("formula: log_sent_after ~ 1, allow_empty: false", &data)).len(), 1);
}

#[test]
fn sizes_combine_by_majority_or_union() {
    let data = college();
    let with = |keys: &str| selected(&fit(&format!("formula: log_sent_after ~ 0, {keys}"), &data));
    let singles = [60, 90, 117].map(|size| with(&format!("candidates: {size}")));
    let majority = with("candidates: [60, 90, 117]");
    let union = with("candidates: [60, 90, 117], combine: union");

    assert!(majority.len() < union.len());
    assert!(singles.iter().flatten().all(|id| union.contains(id)));
    for id in &union {
        let votes = singles.iter().filter(|single| single.contains(id)).count();
        assert_eq!(majority.contains(id), votes >= 2);
    }
}

#[test]
fn removal_counts_own_responses_influence_and_followers() {
    let fit = fit("selection: in_degree, size: 1", &stars());
    assert_close(estimate(&fit, "rho[1]"), 1.0, 1e-12);
    assert_close(fit.stats["response_lost"], (4.0 + 16.0) / 25.0, 1e-12);
    assert_close(fit.stats["followers_lost"], 4.0 / 6.0, 1e-12);
}

#[test]
fn an_early_node_has_an_influence_in_each_period() {
    let fit = fit("selection: {nodes: [1, 2]}, period: late", &stars());
    let mean_ratios = [("rho[1][1]", 0.5), ("rho[1][2]", 1.5), ("rho[2][2]", 0.75)];

    assert_eq!(fit.terms.len(), mean_ratios.len());
    for (term, (name, mean_ratio)) in fit.terms.iter().zip(mean_ratios) {
        assert_eq!(term.name, name);
        assert_close(term.estimate, mean_ratio, 1e-12);
    }
}

#[test]
fn periods_named_in_text_draw_a_warning_of_their_order() {
    let mut data = stars();
    let names = ["before", "after", "before", "before", "after", "after", "after", "after"];
    data.table.set("when", Vec::from(names.map(String::from)));

    let named = fit("selection: {nodes: [1]}, period: when", &data);
    assert!(warning(&named, "periods ordered by the alphabet").unwrap().contains("`after` before `before`"));

    let compared = fit(r#"selection: {nodes: [1]}, period: "when == 'after'""#, &data);
    assert_eq!(warning(&compared, "periods ordered by the alphabet"), None);
    assert_close(estimate(&compared, "rho[1][1]"), 0.5, 1e-12);
}

#[test]
fn a_node_without_followers_is_selected_but_not_estimated() {
    let fit = fit("selection: response, size: 1", &stars());
    assert!(estimate(&fit, "rho[6]").is_nan());
    assert!(topics(&fit).contains(&"influence not identified"));
}

#[test]
fn a_node_with_a_term_in_each_period_is_scored_once() {
    let sample = sample("kind: erdos_renyi, nodes: 200, probability: 0.1", WITH_COVARIATE, 1);
    let fit = scored_fit::<Snir>("selection: {column: influential}, period: x1 > 1", &sample);
    assert!(fit.terms.len() > 3);
    assert_eq!(fit.stats["exact"], 1.0);
}

#[test]
fn the_process_uses_a_given_covariate_and_given_noise() {
    let mut base = stars();
    base.table.set("x1", vec![0.0, 0.0, 1.0, 0.0, 0.0, 0.0, 0.0, 1.0]);
    base.table.set("e", vec![1.0, 2.0, 3.0, 4.0, 5.0, 6.0, 7.0, 8.0]);
    let process = "influential: 1, choose: in_degree, rho: 0.5, mean: 8, noise: e, noise_sd: 2, \
                   covariates: {count: 1, coefficient: 100}";

    let data = simulate::<Influence>(process, base, 1).data;
    assert_eq!(data.table.numbers("y").unwrap(), [10.0, 4.0, 111.0, 13.0, 15.0, 17.0, 14.0, 116.0]);
}

#[test]
fn the_findings_name_the_largest_influence_first() {
    let fit = fit("selection: {nodes: [1, 2]}", &stars());
    assert!(fit.findings[0].contains("the 2 nodes given; they receive 100% of all edges"));
    assert!(
        fit.findings[1]
            .starts_with(&format!("The influences are {} for `1`", term(&fit, "rho[1]").in_words()))
    );
    assert_eq!(fit.term_labels["rho[2]"], "Influence of 2");
    assert_eq!(fit.figures["network"].table.column("role").unwrap().label(2), "their follower");
}

#[test]
fn the_lasso_has_the_path_of_glmnet() {
    let fit = fit("formula: log_sent_after ~ 1, selection: lasso", &college());
    let path = |column: &str| fit.details["path"].table.numbers(column).unwrap();

    // From R's glmnet at the same penalties, with each set refitted by `lm`.
    assert_eq!(path("nodes")[..11], [0.0, 1.0, 3.0, 7.0, 8.0, 9.0, 10.0, 11.0, 14.0, 15.0, 16.0]);
    assert_close(path("lambda")[10], 0.235_224, 1e-6);
    assert_close(path("rss")[10], 1_608.262_498, 1e-6);
    assert_close(fit.stats["ebic"], 7.610_868, 1e-6);
}
