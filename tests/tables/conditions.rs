//! Conditions and summaries on labels, dates and gaps, against means that are worked out by hand.

use std::fs;

use crate::assert_estimate;
use crate::common::{Sandbox, repository};

const RUN: &str = "run study.yaml --out report";
/// The regions north, south, east, south, north have the codes 1, 2, 3, 2, 1.
const SURVEY: &str = "table: survey.dta";
const NODES: &str = "table: nodes.csv, network: edges.csv, missing: drop";
const PANEL: &str = "panel: panel.csv, missing: drop";

fn study(data: &str, models: &str) -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write("survey.dta", fs::read(repository("tests/fixtures/tables/survey.dta")).unwrap());
    sandbox.write(
        "nodes.csv",
        "id,y,x,inc,village,seen\na,1,1,10,u,2020-11-30\nb,2,0,NA,u,2020-12-01\nc,4,2,30,u,2020-12-31\n\
         d,8,5,50,v,2021-01-01\ne,16,3,70,v,2021-01-02\nf,32,7,NA,v,2021-02-01\n",
    );
    sandbox.write("edges.csv", "from,to\na,b\nb,c\nc,d\nd,e\ne,f\nf,a\n");
    sandbox.write(
        "panel.csv",
        "id,date,y,pop\na,2020-11-01,1,1\na,2020-12-01,2,2\na,2021-01-01,4,6\nb,2020-11-01,8,4\nb,2021-01-01,16,6\n",
    );
    sandbox.write("study.yaml", format!("data: {{{data}}}\nmodels: [{models}]\n"));
    sandbox
}

fn linear(formula: &str, subset: &str) -> String {
    format!("{{kind: linear, formula: {formula:?}, subset: {subset:?}}}")
}

#[track_caller]
fn assert_mean(data: &str, response: &str, subset: &str, expected: f64) {
    let sandbox = study(data, &linear(&format!("{response} ~ 1"), subset));
    sandbox.succeed(RUN);
    assert_estimate(&sandbox, "(Intercept)", expected, 1e-6);
}

#[track_caller]
fn assert_refused(data: &str, formula: &str, subset: &str, part: &str) {
    let message = study(data, &linear(formula, subset)).refuse(RUN);
    assert!(message.contains(part), "{message}");
}

#[test]
fn value_labels_are_in_the_order_of_their_codes() {
    for subset in ["region >= 'south'", "'north' < region", "region > 1", "region %in% 2:3"] {
        assert_mean(SURVEY, "treated", subset, 2.0 / 3.0);
    }
    assert_mean(SURVEY, "I(region >= 'south')", "TRUE", 0.6);
    assert_refused(SURVEY, "treated ~ 1", "region >= '2'", "write the label, `'south'`");
}

#[test]
fn categories_without_codes_have_no_order() {
    let derived = "table: {path: nodes.csv, steps: [derive: {g: factor(village)}]}";
    assert_refused(derived, "y ~ 1", "g > 'u'", "g %in% c(");

    let filtered = "table: {path: nodes.csv, steps: [derive: {g: factor(village)}, filter: g > 'u']}";
    assert_refused(filtered, "y ~ 1", "TRUE", "g %in% c(");
}

#[test]
fn a_text_that_names_no_level_is_refused() {
    assert_refused(SURVEY, "treated ~ 1", "region != 'South'", "did you mean `south`?");
    assert_refused(SURVEY, "treated ~ 1", "region != '2'", "the code without quotes");
    assert_refused(NODES, "y ~ lag(village %in% c('u', 'w'))", "TRUE", "has no level `w`");
    assert_refused(NODES, "y ~ 1", "id != 'z'", "has no level `z`");
}

#[test]
fn a_simulated_level_may_be_absent_from_a_replicate() {
    let simulation = |level: &str| {
        let sandbox = Sandbox::new();
        let variables = r#"{y: "normal(0, 1)", arm: "ifelse(y > 99, 'rare', 'usual')"}"#;
        let network = "{kind: lattice, rows: 3, columns: 3}";
        let model = linear("y ~ 1", &format!("arm != '{level}'"));
        let text = format!(
            "replicates: 2\nsimulate: {{network: {network}, variables: {variables}}}\nmodels: [{model}]\n"
        );
        sandbox.write("study.yaml", text);
        sandbox
    };

    simulation("rare").succeed(RUN);
    assert!(simulation("Rare").refuse(RUN).contains("did you mean `rare`?"));
}

#[test]
fn a_summary_takes_no_node_from_the_network() {
    // Of a, c, d and e, whose followees have an x of 0, 5, 3 and 7.
    assert_mean(NODES, "I(lag(x) + 0 * scale(inc))", "TRUE", 3.75);
    assert_mean(NODES, "lag(x)", "inc > median(inc, na.rm = TRUE)", 5.0);
}

#[test]
fn a_dot_takes_no_node_from_the_network() {
    // Where inc is 10, 30, 50 and 70, the followees have an x of 0, 5, 3 and 7.
    let sandbox = study(NODES, &linear("lag(x) ~ . - y - village - seen", "TRUE"));
    sandbox.succeed(RUN);
    assert_estimate(&sandbox, "inc", 190.0 / 2000.0, 1e-6);
}

#[test]
fn a_summary_that_skips_gaps_keeps_their_rows() {
    // The villages' means are 20 and 60, and y has the mean 10.5.
    assert_mean(NODES, "I(y + mean(inc, by = village, na.rm = TRUE))", "TRUE", 50.5);
    assert_mean(NODES, "I(y + lag(mean(inc, by = village, na.rm = TRUE)))", "TRUE", 50.5);

    assert_refused(NODES, "y ~ mean(inc, by = village)", "TRUE", "`mean(inc, by = village, na.rm = TRUE)`");
    assert_refused(NODES, "y ~ 1", "inc > mean(inc)", "`mean(inc, na.rm = TRUE)`");
}

#[test]
fn summaries_pass_over_the_rows_that_a_panel_lacks() {
    assert_mean(PANEL, "y", "sum(1, by = id) == 3", 7.0 / 3.0);
    assert_mean(PANEL, "I(y + mean(pop, by = id))", "TRUE", (31.0 + 3.0 * 3.0 + 2.0 * 5.0) / 5.0);
}

#[test]
fn a_month_or_a_year_stands_for_all_its_days() {
    assert_mean(PANEL, "y", "period <= '2020-12'", 11.0 / 3.0);
    assert_mean(PANEL, "y", "period != '2020-12'", 29.0 / 4.0);
    assert_mean(PANEL, "y", "period > '2020'", 10.0);
    assert_refused(PANEL, "y ~ 1", "period != 'Dec 2020'", "write it like `2020-11-01`");

    for (condition, mean) in
        [("seen <= '2020-12'", 7.0 / 3.0), ("'2020-12' == seen", 3.0), ("seen != '2020'", 56.0 / 3.0)]
    {
        assert_mean(NODES, "y", condition, mean);
        assert_mean(
            &format!("table: {{path: nodes.csv, steps: [filter: {condition:?}]}}"),
            "y",
            "TRUE",
            mean,
        );
    }
}

#[test]
fn hints_lead_to_what_was_meant() {
    assert_refused(NODES, "y ~ x | village", "TRUE", "`absorb: village`");
    assert_refused(NODES, "y ~ x + (1|village)", "TRUE", "`absorb: village`");
    assert_refused(PANEL, "y ~ 1", "date >= '2020-12-01'", "write `period`");
    assert_refused(PANEL, "y ~ previous(y, 2)", "TRUE", "`previous(previous(x))` for two");
}
