use crate::{COLUMBUS, SAR, SIMULATION, TWO_MODELS, assert_in_order, report, rows, sandbox};

/// Anselin's (1988) estimates are 0.404 (0.121) for rho, and -1.597 (0.334) for income by least squares.
#[test]
fn models_of_one_response_stand_side_by_side() {
    let text = report(&sandbox(&[COLUMBUS, TWO_MODELS]));
    assert_in_order(
        &text,
        &["## Findings", "0.404", "## Results", "**Table 1.** The models of `CRIME`", "## sar", "## plain"],
    );

    let rows = rows(&text);
    assert_eq!(rows[0], ["", "sar", "plain"]);
    assert_eq!([&rows[2][1..], &rows[3][1..]], [["0.404", ""], ["(0.121)", ""]]);

    let income = rows.iter().position(|row| row[0] == "INC").unwrap();
    assert_eq!([rows[income][2], rows[income + 1][2]], ["-1.60", "(0.334)"]);
}

/// By least squares, p is 0.00002 for income and 0.011 for house values.
#[test]
fn a_regression_table_takes_terms_stats_and_stars() {
    let table = "tables: {main: {kind: regression, where: {model: plain}, stars: true, decimals: 2, \
                 terms: {Income: INC, Houses: HOVAL}, show: {N: n}, note: Of 1980.}}\n";
    let text = report(&sandbox(&[COLUMBUS, TWO_MODELS, table]));

    let expected =
        [["Income", r"-1.60\*\*\*"], ["", "(0.33)"], ["Houses", r"-0.27\*"], ["", "(0.10)"], ["N", "49"]];
    assert_eq!(rows(&text)[2..7], expected);
    assert!(text.contains("\n\nNote: Of 1980.\n") && !text.contains("The models of"), "{text}");
}

#[test]
fn a_regression_table_refuses_what_it_cannot_show() {
    for (table, message) in [
        ("{kind: regression, terms: [INK]}", "did you mean `INC`"),
        ("{kind: regression, where: {model: sarr}}", "did you mean `sar`"),
        ("{kind: regression, rows: [model]}", "does not apply to a regression table"),
        ("{show: [rho], stars: true}", "kind: regression"),
    ] {
        let said = sandbox(&[COLUMBUS, SAR, &format!("tables: {{main: {table}}}")]).refuse("run study.yaml");
        assert!(said.contains(message) && said.contains("study.yaml:3"), "{said}");
    }
}

#[test]
fn warnings_stand_above_a_text_of_the_authors() {
    let models = "models: [{kind: sar, formula: X ~ 1}]\nreport: |\n  My words.\n\n  {{ model('sar') }}\n";
    let text = report(&sandbox(&[COLUMBUS, models]));

    assert_in_order(&text, &["> **Warning** (sar)", "My words.", "Fitted by"]);
    assert!(!text.split_once("My words.").unwrap().1.contains("**Warning**"), "{text}");
}

#[test]
fn a_simulation_opens_with_its_bias_and_coverage() {
    let sandbox = sandbox(&[SIMULATION]);
    let text = report(&sandbox);

    let summary = sandbox.read("report/summary.csv");
    let coverages = summary.lines().filter(|line| line.starts_with("sar,coverage("));
    let lowest = coverages.map(|line| line.split(',').nth(2).unwrap().parse().unwrap()).fold(1.0, f64::min);
    let coverage = format!("hold the truth in {:.0}%", 100.0 * lowest);
    assert_in_order(
        &text,
        &["## Findings", "Monte Carlo error", &coverage, "**Table 1.**", "figures/intervals.svg"],
    );
}

/// Each of these draws the response.
const LAG_AND_ERROR: &str = "\
models:
  - {kind: sar, name: lag, formula: CRIME ~ INC}
  - {kind: sar, name: error, formula: CRIME ~ INC, dependence: error}
";

#[test]
fn a_picture_that_two_fits_share_is_shown_once() {
    let sandbox = sandbox(&[COLUMBUS, LAG_AND_ERROR]);
    assert_eq!(report(&sandbox).matches("**Figure ").count(), 3);

    let figures = Vec::from_iter(sandbox.files("report/figures").into_keys());
    assert_eq!(figures, ["error-residuals.svg", "lag-residuals.svg", "lag-response.svg"]);
}

#[test]
fn a_later_models_own_term_keeps_its_place_among_the_shared_ones() {
    let text = report(&sandbox(&[COLUMBUS, LAG_AND_ERROR]));
    assert_in_order(&text, &["| rho", "| lambda", "| (Intercept)", "## lag"]);
}

#[test]
fn the_terminal_shows_no_escapes_of_markdown() {
    let printed = sandbox(&[COLUMBUS, SAR]).succeed("run study.yaml --out report").stdout;

    assert!(printed.contains("<0.001") && !printed.contains('\\'), "{printed}");
    let rows = Vec::from_iter(printed.lines().filter(|line| line.starts_with('|')));
    assert!(rows.iter().all(|row| row.chars().count() == rows[0].chars().count()), "{printed}");
}
