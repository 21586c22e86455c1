use std::sync::Arc;

use super::{Design, Expression, Formula, Rows};
use crate::data::{Dataset, Panel, Table};
use crate::error::Result;
use crate::network::Network;
use crate::numeric::sparse::Sparse;
use crate::testing::assert_close;

/// Node 0 follows 1 and, three times as closely, 2. Node 1 follows 0, node 2 follows 3, and 3 nobody.
fn data() -> Dataset {
    let table = Table::default()
        .with("y", vec![1.0, 2.0, 3.0, 4.0])
        .with("a", vec![1.0, 4.0, 9.0, 16.0])
        .with("b c", vec![2.0, 0.0, 1.0, 5.0])
        .with("g", ["u", "v", "w", "u"].map(String::from).to_vec());
    let edges = Sparse::from_entries(4, &[(0, 1, 1.0), (0, 2, 3.0), (1, 0, 1.0), (2, 3, 2.0)]);
    Dataset { network: Some(Arc::new(Network::from_adjacency(edges, true))), ..Dataset::from_table(table) }
}

fn design(formula: &str) -> Result<Design> {
    Formula::parse(formula)?.design(&data())
}

fn numbers(source: &str) -> Result<Vec<f64>> {
    Expression::parse(source)?.numbers(&Rows::nodes(&data()))
}

#[test]
fn columns_are_those_of_model_matrix_in_r() {
    for (formula, names) in [
        ("y ~ 0", ""),
        ("y ~ .", "(Intercept), a, b c, gv, gw"),
        ("y ~ . - `b c` - 1", "a, gu, gv, gw"),
        ("y ~ -1 + a", "a"),
        ("y ~ a * g", "(Intercept), a, gv, gw, a:gv, a:gw"),
        ("y ~ a:g", "(Intercept), a:gu, a:gv, a:gw"),
        ("y ~ a:`b c` + sqrt(a) + I(a^2)", "(Intercept), sqrt(a), I(a^2), a:`b c`"),
        ("y ~ (a + `b c`)^2", "(Intercept), a, `b c`, a:`b c`"),
        ("y ~ factor(a > 4)", "(Intercept), factor(a > 4)1"),
    ] {
        assert_eq!(design(formula).unwrap().names.join(", "), names, "{formula}");
    }
}

#[test]
fn values_are_products() {
    let matrix = design("y ~ 0 + sqrt(a):g").unwrap().matrix;
    assert_eq!(matrix.col_as_slice(0), [1.0, 0.0, 0.0, 4.0]);
    assert_eq!(matrix.col_as_slice(2), [0.0, 0.0, 3.0, 0.0]);
    let matrix = design("y ~ 0 + I(max(a) - a) + max(a, 5)").unwrap().matrix;
    assert_eq!(matrix.col_as_slice(0), [15.0, 12.0, 7.0, 0.0]);
    assert_eq!(matrix.col_as_slice(1), [5.0, 5.0, 9.0, 16.0]);
}

#[test]
fn mistakes_are_explained() {
    let message = |formula| design(formula).and_then(|d| d.least_squares()).err().unwrap().to_string();
    assert!(message("y ~ a^2").contains("write `I(a^2)`"));
    assert!(message("y ~ log(`b c`)").contains("not a finite number in 1 of 4 rows"));
    assert!(message("y ~ . - G").contains("did you mean `g`?"));
    assert!(message("y ~ A").contains("did you mean `a`?"));
    assert!(message("y ~ a + I(2 * a)").contains("`I(2 * a)` is a linear combination of `a`"));
}

#[test]
fn a_factor_can_be_given_its_base() {
    let moved = design("y ~ factor(g, base = 'v')").unwrap();
    assert_eq!(moved.names[1..], ["factor(g, base = 'v')u", "factor(g, base = 'v')w"]);
    assert_eq!(moved.matrix.col_as_slice(1), [1.0, 0.0, 0.0, 1.0]);
    assert_eq!(moved.matrix.col_as_slice(2), [0.0, 0.0, 1.0, 0.0]);

    assert_eq!(design("y ~ as.factor(g)").unwrap().names[1..], ["as.factor(g)v", "as.factor(g)w"]);
    assert_eq!(design("y ~ factor(a, base = 9)").unwrap().matrix.col_as_slice(3), [0.0, 0.0, 0.0, 1.0]);
    assert!(design("y ~ factor(g, base = 'x')").unwrap_err().to_string().contains("no level `x`"));
    assert!(design("y ~ C(g)").unwrap_err().to_string().contains("write `factor(x)`"));
}

#[test]
fn lags_are_weighted_and_zero_without_followees() {
    assert_eq!(numbers("lag(a)").unwrap(), [7.75, 1.0, 16.0, 0.0]);
    assert_eq!(numbers("lag_sum(a)").unwrap(), [31.0, 1.0, 32.0, 0.0]);
    assert_eq!(numbers("lag(lag(a))").unwrap(), [12.25, 7.75, 0.0, 0.0]);
    assert_eq!(numbers("lag(g == 'w')").unwrap(), [0.75, 0.0, 0.0, 0.0]);
    assert_eq!(numbers("10 * out_degree + in_degree").unwrap(), [21.0, 11.0, 11.0, 1.0]);
}

#[test]
fn spread_solves_its_equation_or_says_that_it_is_unstable() {
    for rho in ["0.9", "-0.5", "y / 3"] {
        let gaps = numbers(&format!("spread({rho}, a) - {rho} * lag(spread({rho}, a)) - a")).unwrap();
        gaps.into_iter().for_each(|gap| assert_close(gap, 0.0, 1e-8));
    }
    assert!(numbers("spread(2, a)").unwrap_err().to_string().contains("unstable"));
}

#[test]
fn a_subset_keeps_its_own_levels_and_lags_over_every_node() {
    let data = data();
    let rows = Expression::parse("g != 'v'").unwrap().subset(&Rows::nodes(&data)).unwrap();
    let design = Formula::parse("y ~ lag(a) + g").unwrap().design_on(&rows).unwrap();

    assert_eq!(design.names, ["(Intercept)", "lag(a)", "gw"]);
    assert_eq!(design.matrix.col_as_slice(1), [7.75, 16.0, 0.0]);
}

#[test]
fn in_a_panel_lags_stay_within_a_period() {
    let values = [("z".to_owned(), (1..=12).map(f64::from).collect())].into();
    let periods = ["a", "b", "c"].map(String::from).to_vec();
    let data = Dataset { panel: Some(Panel { periods, values }), ..data() };
    let formula = Formula::parse("z ~ 0 + lag(previous(previous(z))) + lag(z) + a").unwrap();

    let all = Rows::node_periods(&data).unwrap();
    let rows = all.filtered(|row| all.period(row) >= formula.periods_back());
    let matrix = formula.design_on(&rows).unwrap().matrix;

    assert_eq!(formula.response_on(&rows).unwrap(), [9.0, 10.0, 11.0, 12.0]);
    assert_eq!(matrix.col_as_slice(0), [2.75, 1.0, 4.0, 0.0]);
    assert_eq!(matrix.col_as_slice(1), [10.75, 9.0, 12.0, 0.0]);
    assert_eq!(matrix.col_as_slice(2), [1.0, 4.0, 9.0, 16.0]);
    assert_eq!(formula.lagged_response(), Some("lag(z)"));
}

#[test]
fn a_column_tested_for_gaps_may_have_them() {
    let formula = Formula::parse("y ~ ifelse(is.na(a), 0, a) + mean(b, by = g, na.rm = TRUE)").unwrap();
    assert_eq!(Vec::from_iter(formula.needs().columns), ["b", "g", "y"]);
}
