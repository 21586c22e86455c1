use super::{linear, refusal, table};
use crate::numeric::random::normals;
use crate::testing::{drawn_network, stream, topics};

#[test]
fn each_doubt_has_its_warning_and_a_sound_fit_has_none() {
    let data = table();

    for (settings, expected) in [
        ("formula: y ~ x + d1, absorb: village, std_errors: {cluster: village}", vec![]),
        ("formula: y ~ x + d1, endogenous: d1, instruments: z1", vec![]),
        ("formula: y ~ x + district, absorb: village", vec!["absorbed terms"]),
        ("formula: y ~ x + I(1e9 + year / 7), absorb: [village, year]", vec!["absorbed terms"]),
        ("formula: y ~ x, std_errors: {cluster: district}", vec!["few clusters"]),
        ("formula: y ~ x + d1, endogenous: d1, instruments: w", vec!["weak instruments"]),
        ("formula: y ~ x * d1, endogenous: d1, instruments: z1", vec!["uninstrumented term"]),
        ("formula: y ~ I(x == max(x))", vec!["exactly fitted rows"]),
        ("formula: y ~ I(2 * y)", vec!["exact fit"]),
    ] {
        assert_eq!(topics(&linear(settings, &data)), expected, "{settings}");
    }
}

#[test]
fn the_lag_of_the_response_needs_instruments() {
    let mut data = drawn_network("{kind: lattice, rows: 10, columns: 10}", 1);
    data.table.set("x", normals(&mut stream(1), 100));
    data.table.set("y", normals(&mut stream(2), 100));

    assert_eq!(topics(&linear("formula: y ~ lag(y) + x", &data)), ["lagged response"]);
    assert!(topics(&linear("formula: y ~ lag(x) + x", &data)).is_empty());

    let instrumented = linear("formula: y ~ lag(y) + x, endogenous: lag( y ), instruments: lag(x)", &data);
    assert!(!topics(&instrumented).contains(&"lagged response"));

    assert!(refusal("formula: y ~ x, std_errors: {network: 8}", &data).contains("allow fewer steps"));
}

#[test]
fn what_cannot_be_estimated_is_refused_with_its_cause() {
    let data = table();

    for (settings, cause) in [
        ("formula: y ~ x, instruments: z1", "needs `endogenous`"),
        ("formula: y ~ x, endogenous: d1, instruments: z1", "not a term of the formula"),
        ("formula: y ~ d1, endogenous: d1, instruments: d1 + z1", "which is endogenous"),
        ("formula: y ~ d1 + d2, endogenous: d1 + d2, instruments: z1", "1 instrument for 2 endogenous terms"),
        ("formula: y ~ x + d1, endogenous: d1, instruments: I(2 * x)", "`I(2 * x)` only repeats"),
        ("formula: y ~ x + I(2 * x)", "is a linear combination of `x`"),
        ("formula: y ~ district, absorb: village", "leave no term to estimate"),
        ("formula: y ~ x, absorb: village * year", "write `village:year`"),
        ("formula: y ~ x, absorb: id", "every row is alone"),
        ("formula: y ~ x, weights: x", "negative values"),
        ("formula: y ~ x, subset: year > 9", "holds in no row"),
        ("formula: y ~ x, subset: year == 1, std_errors: {cluster: year}", "all rows are in one cluster"),
    ] {
        let message = refusal(settings, &data);
        assert!(message.contains(cause), "{settings}: {message}");
    }
}
