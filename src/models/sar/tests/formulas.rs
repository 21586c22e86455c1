//! Ways to write one model, which must give the same impacts.

use super::helpers::{columbus, fit, try_fit};
use crate::models::Fit;
use crate::numeric::describe::std_dev;
use crate::testing::{assert_close, estimate, load};

fn numbers(fit: &Fit) -> Vec<(&str, f64, f64)> {
    fit.terms.iter().map(|term| (term.name.as_str(), term.estimate, term.std_error)).collect()
}

#[test]
fn a_lag_in_the_formula_is_a_lagged_covariate() {
    let columbus = columbus();
    for (in_formula, lagged) in [
        ("CRIME ~ lag(INC) + INC + HOVAL", "CRIME ~ INC + HOVAL, lagged: INC"),
        ("CRIME ~ INC + lag(log(HOVAL)), lagged: INC", "CRIME ~ INC, lagged: INC + log(HOVAL)"),
        ("CRIME ~ INC + lag_sum(INC), standardise: none", "CRIME ~ INC, lagged: INC, standardise: none"),
    ] {
        let [in_formula, lagged] =
            [in_formula, lagged].map(|rest| fit(&format!("formula: {rest}"), &columbus));
        assert_eq!(numbers(&in_formula), numbers(&lagged));
    }
}

#[test]
fn the_lag_of_the_response_is_refused() {
    let columbus = columbus();
    for rest in ["CRIME ~ INC + lag(CRIME)", "log(CRIME) ~ INC:lag_sum(CRIME)", "CRIME ~ INC, lagged: CRIME"]
    {
        let message = try_fit(&format!("formula: {rest}"), &columbus).unwrap_err().to_string();
        assert!(message.contains("a lag of the response") && message.contains("`rho`"), "{message}");
    }

    let change = fit("formula: I(CRIME - INC) ~ HOVAL + lag(INC)", &columbus);
    assert!(change.term("total[INC]").is_some());
}

#[test]
fn impacts_that_would_miss_a_way_between_nodes_are_left_out() {
    let fit = fit("formula: CRIME ~ INC + HOVAL + lag(lag(INC))", &columbus());
    assert!(fit.term("total[INC]").is_none() && fit.term("total[HOVAL]").is_some());
    assert!(fit.notes.iter().any(|note| note.contains("no impacts of `INC`")));
}

#[test]
fn categories_written_two_ways_have_no_impacts() {
    let columbus = columbus();
    let alike = fit("formula: CRIME ~ INC * CP", &columbus);

    for terms in ["factor(CP) + INC:CP", "CP + I(INC * (CP == 1))"] {
        let mixed = fit(&format!("formula: CRIME ~ INC + {terms}"), &columbus);
        assert!(mixed.term("total[CP]").is_none() && mixed.term("total[factor(CP)1]").is_none());
        assert!(mixed.notes.iter().any(|note| note.contains("no impacts of `CP`")), "{:?}", mixed.notes);
        assert_close(estimate(&mixed, "total[INC]"), estimate(&alike, "total[INC]"), 1e-5);
    }

    assert!(fit("formula: CRIME ~ CP + lag(CP == 1)", &columbus).term("total[CP]").is_none());
}

#[test]
fn an_average_effect_does_not_depend_on_how_the_curve_is_written() {
    let columbus = columbus();
    let total = |formula: &str, name: &str| {
        estimate(&fit(&format!("formula: CRIME ~ {formula}"), &columbus), &format!("total[{name}]"))
    };

    let plain = total("INC + I(INC^2)", "INC");
    assert_close(total("INC + I((INC - 14)^2)", "INC"), plain, 1e-6);
    assert_close(total("scale(INC) + I(INC^2)", "INC"), plain, 1e-6);
    let spread = std_dev(columbus.table.numbers("INC").unwrap());
    assert_close(total("scale(INC) + I(scale(INC)^2)", "scale(INC)"), plain * spread, 1e-6);

    assert_close(total("INC + CP + I(INC * CP)", "CP"), total("INC * factor(CP)", "factor(CP)1"), 1e-6);
    assert_close(total("INC + CP + I(INC * CP)", "INC"), total("factor(CP) + INC:factor(CP)", "INC"), 1e-6);
}

/// The response peaks in the middle of the ages, so its mean slope is near zero. NumPy gives -0.026157 for the
/// mean of (I - rho W)^-1 times the nodes' slopes, where the column `age` alone would give 0.835.
#[test]
fn the_impact_of_a_variable_with_a_square_is_not_that_of_its_column() {
    let data = load("tests/fixtures/sar/quadratic", "table: nodes.csv, network: edges.csv");
    let fit = fit("formula: y ~ age + I(age^2)", &data);

    assert_close(estimate(&fit, "total[age]"), -0.026_157, 1e-6);
    assert!(fit.notes.iter().any(|note| note.contains("`I(age^2)` are per column")), "{:?}", fit.notes);
}
