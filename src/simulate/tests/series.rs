use super::{column, draw, refusal, replicate, truth_of};
use crate::numeric::describe::variance;
use crate::testing::assert_close;

#[test]
fn series_start_from_zero_and_drop_their_burn_in() {
    let section = "
        network: {kind: groups, sizes: 2}
        periods: 2
        burn_in: 1
        variables: {end: last(y), x: node}
        series:
          z: y + previous(previous(y)) + 100 * period
          y: x + 2 * lag(previous(y))
        truth: {all: mean(y), end: mean(last(y))}";
    let sample = replicate(section, 1);
    let panel = sample.data.panel().unwrap();

    // The dropped period has y = 1, 2.
    assert_eq!(panel.periods, ["1", "2"]);
    assert_eq!(panel.values["y"], [5.0, 4.0, 9.0, 12.0]);
    assert_eq!(panel.values["z"], [105.0, 104.0, 210.0, 214.0]);
    assert_eq!(column(&sample.data, "end"), [9.0, 12.0]);
    assert_eq!(["all", "end"].map(|term| truth_of(&sample, term)), [7.5, 10.5]);
}

#[test]
fn an_autoregression_reaches_its_stationary_variance() {
    let data = draw("nodes: 8000\nperiods: 1\nburn_in: 20\nseries:\n  y: 0.6 * previous(y) + normal(0, 1)");
    assert_close(variance(&data.panel().unwrap().values["y"]), 1.0 / (1.0 - 0.36), 0.08);
}

#[test]
fn a_series_can_be_the_noise_of_a_process() {
    let section = "
        network: {kind: lattice, rows: 2, columns: 2}
        series: {e: period + node / 4}
        process: {kind: grouped_nar, periods: 3, burn_in: 2, groups: [{share: 1}], noise: e}";
    let data = draw(section);
    let panel = data.panel().unwrap();

    assert_eq!(panel.values["e"][..5], [1.25, 1.5, 1.75, 2.0, 2.25]);
    assert_eq!(panel.values["value"], panel.values["e"]);
}

#[test]
fn mistakes_are_explained() {
    for (section, message) in [
        ("series: {y: 1}", "need a number of `periods`"),
        ("periods: 2\nseries: {y: y + 1}", "`previous(y)` is its value in the period before"),
        ("periods: 2\nseries: {y: 1}\nvariables: {x: y}", "write `last(y)`"),
        ("periods: 2\nseries: {y: previous(poisson(1))}", "a name of its own"),
        ("periods: 400\nseries: {y: 1 + 10 * previous(y)}", "becomes infinite"),
        ("periods: 2\nvariables: {x: 1}", "applies to `series`"),
        ("variables: {x: previous(node)}", "belongs under `series`"),
    ] {
        let refusal = refusal(&format!("nodes: 3\n{section}"));
        assert!(refusal.contains(message), "{refusal}");
    }
}
