use crate::{COLUMBUS, SAR, TWO_MODELS, report, rows, sandbox, texts};

const LABELS: &str = r"
labels:
  plain: Least squares
  INC: Income <b>
  rho: $\rho$
  CP: Place
  CP = 0: Periphery
  CP = 1: Core
";

#[test]
fn labels_reach_tables_and_figures_and_leave_the_csv_files_alone() {
    let figures = "figures:\n  slopes: {kind: intervals, y: term, terms: [INC, rho], show: [term]}\n  \
                   crime: {from: nodes, where: {model: sar}, x: INC, y: CRIME, colour: CP}\n";
    let sandbox = sandbox(&[COLUMBUS, TWO_MODELS, figures, LABELS]);
    let text = report(&sandbox);

    let rows = rows(&text);
    assert_eq!(rows[0], ["", "sar", "Least squares"]);
    assert!(
        [r"$\rho$", r"Income \<b\>"].iter().all(|label| rows.iter().any(|row| row[0] == *label)),
        "{text}"
    );
    assert!(!rows.iter().any(|row| row[0].contains("INC")) && text.contains("## Least squares"), "{text}");

    let shows = |figure: &str, wanted: &[&str]| {
        let svg = sandbox.read(&format!("report/figures/{figure}.svg"));
        assert!(wanted.iter().all(|text| texts(&svg).contains(text)), "{:?}", texts(&svg));
    };
    shows("slopes", &["Least squares", "ρ", "Income &lt;b&gt;"]);
    shows("crime", &["Place", "Core", "Periphery", "Income &lt;b&gt;"]);
    assert!(sandbox.read("report/terms.csv").contains("\nplain,INC,"));
}

#[test]
fn two_levels_with_one_label_stay_two_series() {
    let rest =
        "figures: {crime: {from: nodes, x: INC, y: CRIME, colour: CP}}\nlabels: {CP = 0: Area, CP = 1: Area}";
    let sandbox = sandbox(&[COLUMBUS, SAR, rest]);
    report(&sandbox);

    let svg = sandbox.read("report/figures/crime.svg");
    assert!(texts(&svg).contains(&"Area (0)") && texts(&svg).contains(&"Area (1)"));
}

#[test]
fn a_label_for_nothing_is_pointed_out() {
    let said = sandbox(&[COLUMBUS, SAR, "labels: {INK: Income}"]).succeed("run study.yaml").stdout;
    assert!(said.contains("`labels` names `INK`"), "{said}");

    let said = sandbox(&[COLUMBUS, SAR, "labels: {1: Core}"]).refuse("check study.yaml");
    assert!(said.contains("study.yaml:3") && said.contains("`treated = 1`"), "{said}");
}
