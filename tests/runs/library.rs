//! The Rust interface gives what the command line writes.

use std::panic::{AssertUnwindSafe, catch_unwind};

use netstudy::{ErrorKind, Format, Options, Progress, Study, Verdict};

use crate::common::Sandbox;
use crate::{REAL_DATA, SIMULATION, simulation_with_command};

fn read(sandbox: &Sandbox, options: &Options) -> Study {
    Study::read(sandbox.path("study.yaml"), options).unwrap()
}

#[test]
fn real_data_give_the_published_estimates_and_the_command_lines_report() {
    let sandbox = Sandbox::with_columbus("");
    sandbox.write("study.yaml", format!("{REAL_DATA}published: printed.csv"));
    sandbox.write("printed.csv", "measure,value\nrho,0.404\nINC,-2.00\n");
    let results = read(&sandbox, &Options::new()).run(|_| {}).unwrap();

    // The values of spatialreg's `lagsarlm`.
    let [fit] = &results.fits().unwrap()[..] else { panic!("one model was fitted") };
    let rho = fit.term("rho").unwrap();
    assert!((rho.estimate - 0.40389).abs() < 1e-5 && (rho.std_error.unwrap() - 0.12071).abs() < 1e-5);
    assert!((fit.stat("log_lik").unwrap() + 183.1683).abs() < 1e-4);
    assert_eq!((fit.replicate, rho.truth), (None, None));
    assert_eq!(fit.per_node.ids.len(), 49);
    assert_eq!(fit.per_node.numbers("residual").unwrap().len(), 49);

    let verdicts = Vec::from_iter(results.verdicts().unwrap().iter().map(|cell| cell.verdict));
    assert_eq!(verdicts, [Verdict::Agrees, Verdict::Differs]);
    assert!(results.summary().unwrap().is_empty());
    assert_eq!(sandbox.files(".").len(), 4, "nothing is left beside the study");

    results.write_report(sandbox.path("ours"), &[Format::Html]).unwrap();
    sandbox.succeed("run study.yaml --out theirs --format html");
    assert!(sandbox.files("ours") == sandbox.files("theirs"));
}

#[test]
fn a_summary_is_that_of_the_replicates_and_asking_changes_no_report() {
    let sandbox =
        Sandbox::with_study(&format!("grid: {{rho: [0.1, 0.5]}}\n{}", SIMULATION.replace("0.3", "$rho")));
    let results = read(&sandbox, &Options::new().replicates(5).only("rho", "0.5")).run(|_| {}).unwrap();

    let fits = results.fits().unwrap();
    assert_eq!(Vec::from_iter(fits.iter().flat_map(|fit| fit.replicate)), [1, 2, 3, 4, 5]);
    let mut estimates = Vec::from_iter(fits.iter().map(|fit| fit.term("rho").unwrap().estimate));
    estimates.sort_by(f64::total_cmp);

    let bias = results.summary().unwrap().iter().find(|measure| measure.name == "bias(rho)").unwrap();
    assert_eq!(bias.cell.to_string(), "rho = 0.5");
    assert!((bias.value.unwrap() - (estimates.iter().sum::<f64>() / 5.0 - 0.5)).abs() < 1e-12);
    assert!((results.measure("median(rho)").unwrap()[0].value.unwrap() - estimates[2]).abs() < 1e-12);

    results.write_report(sandbox.path("ours"), &[]).unwrap();
    sandbox.succeed("run study.yaml --out theirs --replicates 5 --where rho=0.5");
    assert!(sandbox.files("ours") == sandbox.files("theirs"));
}

#[test]
fn progress_counts_in_order_what_the_store_lacks() {
    let sandbox = Sandbox::with_study(SIMULATION);
    let options = Options::new().store(sandbox.path("store")).threads(3);
    read(&sandbox, &options).run(|_| {}).unwrap();

    let mut events = Vec::new();
    let note = |progress: Progress<'_>| match progress {
        Progress::Planned(plan) => events.push((plan.stored, plan.to_compute)),
        Progress::Advanced { done, total, .. } => events.push((done, total)),
        _ => {}
    };
    read(&sandbox, &options.replicates(7)).run(note).unwrap();
    assert_eq!(events, [(4, 3), (1, 3), (2, 3), (3, 3)]);
}

#[test]
fn a_panic_on_one_thread_stops_the_others() {
    // Left alone, the other thread would work through all these for hours.
    let options = Options::new().replicates(1_000_000_000).threads(2);
    let study = Study::parse(SIMULATION, "study.yaml", &options).unwrap();

    let outcome = catch_unwind(AssertUnwindSafe(|| {
        study
            .run(|progress| assert!(!matches!(progress, Progress::Advanced { done: 1, .. }), "a planted bug"))
    }));
    assert!(outcome.is_err());
}

#[test]
fn failures_and_warnings_are_values() {
    let sandbox = Sandbox::with_study(&simulation_with_command("sh method.sh"));
    sandbox.write(
        "method.sh",
        r#"while read -r _; do echo '{"failure": "no luck", "warnings": ["slow"]}'; done"#,
    );

    let refusal = read(&sandbox, &Options::new()).run(|_| {}).unwrap_err();
    assert_eq!((refusal.kind(), refusal.line()), (ErrorKind::Input, Some(5)));

    let results = read(&sandbox, &Options::new().allow_external(true)).run(|_| {}).unwrap();
    let warnings = results.warnings().unwrap();
    let found = Vec::from_iter(warnings.iter().map(|warning| (warning.topic.as_str(), warning.replicates)));
    assert_eq!(found, [("failed", Some(4)), ("from the outside program", Some(4))]);
    assert_eq!(results.require_estimates().unwrap_err().kind(), ErrorKind::Run);
}

#[test]
fn confinement_belongs_to_one_study_and_not_to_the_process() {
    let sandbox = Sandbox::with_columbus("");
    sandbox.write("inner/keep", "");
    let parse = |options: Options| Study::parse(REAL_DATA, sandbox.path("study.yaml"), &options).unwrap();

    let confined = parse(Options::new().confine(sandbox.path("inner")));
    let free = parse(Options::new());
    assert!(confined.run(|_| {}).unwrap_err().message().contains("leads outside"));
    assert_eq!(free.run(|_| {}).unwrap().fits().unwrap().len(), 1);
}

#[test]
fn no_replicates_are_refused() {
    let error = Study::parse(SIMULATION, "study.yaml", &Options::new().replicates(0)).unwrap_err();
    assert!(error.message().contains("between 1 and a billion"));
}
