//! The tests of homogeneity as stats, a table and warnings.

use crate::data::Table;
use crate::models::Fit;
use crate::models::ioni::estimate::{HomogeneityTest, Status, Test};
use crate::models::ioni::settings::{Constant, Variances};

/// Why a test has no result.
pub fn untestable(variances: Variances) -> &'static str {
    match variances {
        Variances::Equal => "the information under the null hypothesis is singular",
        Variances::Unequal => "the moments under the null hypothesis are singular, or have no stable root",
    }
}

pub fn hypothesis(constant: Constant) -> &'static str {
    match constant {
        Constant::Both => "gamma and lambda are constant",
        Constant::Inward => "gamma is constant",
        Constant::Outward => "lambda is constant",
    }
}

fn stat_name(constant: Constant) -> &'static str {
    match constant {
        Constant::Both => "homogeneity",
        Constant::Inward => "inward_homogeneity",
        Constant::Outward => "outward_homogeneity",
    }
}

pub fn add(tests: &[HomogeneityTest], variances: Variances, fit: &mut Fit) {
    let mut hypotheses = Vec::new();
    let mut results = Vec::new();
    for &HomogeneityTest { constant, ref result, .. } in tests {
        let Some(result) = result else {
            fit.warn(
                "no test",
                format!("There is no test that {}: {}.", hypothesis(constant), untestable(variances)),
            );
            continue;
        };

        warn(constant, result, fit);
        fit.set_stat(stat_name(constant), result.statistic);
        fit.set_stat(format!("{}_p", stat_name(constant)), result.p_value);
        hypotheses.push(hypothesis(constant).to_owned());
        results.push(result);
    }
    if results.is_empty() {
        return;
    }

    let column = |value: fn(&Test) -> f64| -> Vec<f64> { results.iter().map(|test| value(test)).collect() };
    let table = Table::default()
        .with("hypothesis", hypotheses)
        .with("statistic", column(|test| test.statistic))
        .with("df", column(|test| test.degrees as f64))
        .with("p_value", column(|test| test.p_value));
    let caption = match variances {
        Variances::Equal => "Score tests of homogeneity, with p-values from weighted chi-squares.",
        Variances::Unequal => "Tests of homogeneity that allow unequal variances.",
    };
    fit.add_detail("homogeneity", caption, table);
}

pub fn warn(constant: Constant, test: &Test, fit: &mut Fit) {
    let hypothesis = hypothesis(constant);

    if test.null_status != Status::Converged {
        let text = format!(
            "Under the hypothesis that {hypothesis}, the search found no finite maximum, as when influence is \
             negative, or stronger than a constant index allows. That test's p-value is approximate. Compare with \
             `sar`, or try another link."
        );
        fit.warn("null fit on a boundary", text);
    }
    if let Some(doubt) = test.accuracy.doubt() {
        fit.warn("rough log-determinant", format!("In the test that {hypothesis}: {doubt}"));
    }
}
