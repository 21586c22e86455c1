//! Reproducibility and the store, through the real binary.

mod common;

use std::fs;
use std::process::Stdio;
use std::time::Duration;

use common::Sandbox;

const STUDY: &str = "\
title: Small
seed: 7
replicates: 12
grid: {n: [200, 300]}
simulate:
  network: {kind: power_law, nodes: $n, exponent: 2.5}
  process: {kind: snir, influential: 3, rho: {uniform: [0.5, 1]}, mean: 5}
models:
  - {kind: snir, name: a}
  - {kind: snir, name: b, selection: in_degree, size: 3}
";

/// A model that draws random numbers: its one stat is the seed that it was given.
const RANDOM_MODEL: &str = "  - {kind: external, name: random, command: sh seed.sh}\n";
const SEED_SCRIPT: &str =
    r#"while read -r line; do seed=${line#*:}; echo "{\"stats\": {\"seed\": ${seed%%,*}}}"; done"#;

fn sandbox(study: &str) -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write("study.yaml", study).write("seed.sh", SEED_SCRIPT);
    sandbox
}

/// What a run says that it has to compute.
fn work(sandbox: &Sandbox, options: &str) -> String {
    let said = sandbox.succeed(&format!("run study.yaml --allow-external --out report {options}")).stderr;
    said.lines().next().unwrap().split_once("stored, ").unwrap().1.to_owned()
}

fn rows(sandbox: &Sandbox, holding: &str) -> Vec<String> {
    let mut rows: Vec<String> = sandbox
        .read("report/summary.csv")
        .lines()
        .filter(|row| row.contains(holding))
        .map(String::from)
        .collect();
    rows.sort();
    assert!(!rows.is_empty());
    rows
}

fn batches(sandbox: &Sandbox) -> Vec<String> {
    sandbox
        .files(".netstudy")
        .into_keys()
        .filter(|name| name.ends_with(".parquet"))
        .map(|name| format!(".netstudy/{name}"))
        .collect()
}

#[test]
fn threads_shards_and_topping_up_give_the_same_bytes() {
    let sandbox = sandbox(&format!("{STUDY}{RANDOM_MODEL}"));
    let run = |options: &str| sandbox.succeed(&format!("run study.yaml --allow-external {options}")).stderr;
    run("--store one --out a --threads 1");
    run("--store four --out b --threads 4");
    for shard in ["2/3", "3/3", "1/3"] {
        assert!(run(&format!("--store shards --out c --shard {shard}")).contains("24 to compute"));
    }
    assert!(!sandbox.path("c").exists());
    assert!(run("--store shards --out c").contains(", 0 to compute"));
    run("--store topped --out d --replicates 8");
    assert!(sandbox.read("d/report.md").lines().nth(2).unwrap().contains("--replicates=8"));
    assert!(run("--store topped --out d").contains("48 stored, 24 to compute"));
    assert!(["b", "c", "d"].iter().all(|other| sandbox.files(other) == sandbox.files("a")));
}

#[test]
fn a_replayed_replicate_gives_the_numbers_of_the_simulation() {
    let sandbox = sandbox(&format!("{STUDY}{RANDOM_MODEL}"));
    sandbox.succeed("run study.yaml --allow-external --out report --where n=300 --replicates 1");
    assert!(sandbox.refuse("replay study.yaml --replicate 1 --out one").contains("--where n=200"));
    sandbox.succeed("replay study.yaml --where n=300 --replicate 1 --out one");
    sandbox.succeed("run one --allow-external --out again");
    let last = |file: &str, start: &str| -> f64 {
        sandbox
            .read(file)
            .lines()
            .find_map(|row| row.strip_prefix(start))
            .unwrap()
            .split(',')
            .next()
            .unwrap()
            .parse()
            .unwrap()
    };
    for (model, stat) in [("a", "log_lik"), ("b", "sigma2"), ("random", "seed")] {
        let simulated = last("report/summary.csv", &format!("300,{model},mean({stat}),"));
        let replayed = last("again/stats.csv", &format!("{model},{stat},"));
        assert!((simulated / replayed - 1.0).abs() < 1e-5, "{stat}: {simulated} and {replayed}");
    }
}

#[test]
fn other_models_cells_and_their_order_change_no_number() {
    let sandbox = sandbox(
        &STUDY
            .replace("models:\n", &format!("models:\n{RANDOM_MODEL}"))
            .replace("[200, 300]", "[300, 250, 2e2]"),
    );
    work(&sandbox, "");
    assert!(!rows(&sandbox, "200,random,mean(seed)")[0].contains(",0,12,0"), "replicates must differ");
    let with_others = rows(&sandbox, "200,a,");
    sandbox.write("study.yaml", STUDY);
    work(&sandbox, "--store fresh");
    assert_eq!(rows(&sandbox, "200,a,"), with_others);
}

#[test]
fn only_what_changed_is_computed_and_the_run_says_why() {
    let sandbox = sandbox(STUDY);
    assert_eq!(work(&sandbox, ""), "48 to compute (not stored yet)");
    let swapped = STUDY.replace("  - {kind: snir, name: a}\n", "") + "  - {name: a, kind: snir}\n";
    for (study, expected) in [
        (swapped, "0 to compute"),
        (STUDY.replace("exponent: 2.5", "exponent: 25e-1"), "0 to compute"),
        (format!("{STUDY}tables: {{t: {{show: median(error)}}}}\nreport: New text."), "0 to compute"),
        (STUDY.replace("[200, 300]", "[200, 250, 300]"), "24 to compute (not stored yet)"),
        (STUDY.replace("size: 3", "size: 4"), "24 to compute (the settings changed)"),
        (STUDY.replace("seed: 7", "seed: 8"), "48 to compute (the seed changed)"),
        (format!("{STUDY}{RANDOM_MODEL}"), "24 to compute (not stored yet)"),
    ] {
        sandbox.write("study.yaml", &study);
        assert_eq!(work(&sandbox, ""), expected, "{study}");
    }
    sandbox.write("seed.sh", format!("{SEED_SCRIPT}\n"));
    assert_eq!(work(&sandbox, ""), "24 to compute (the data or script changed)");
    assert!(sandbox.succeed("clean study.yaml").stdout.contains("removed 10 stale results"));
    assert_eq!(work(&sandbox, ""), "0 to compute");
}

#[test]
fn every_spelling_of_a_boolean_draws_the_same_data() {
    let run = |spelling: &str| {
        let network = format!("{{kind: erdos_renyi, nodes: $n, probability: 0.02, directed: {spelling}}}");
        let sandbox = sandbox(&STUDY.replace("{kind: power_law, nodes: $n, exponent: 2.5}", &network));

        sandbox.succeed("run study.yaml --out report");
        sandbox.read("report/summary.csv")
    };

    let expected = run("true");
    assert_ne!(run("false"), expected);
    for spelling in ["True", "TRUE", "yes"] {
        assert_eq!(run(spelling), expected, "{spelling}");
    }
}

#[test]
fn a_changed_data_value_is_never_answered_from_the_store() {
    let sandbox = sandbox(
        "data: {table: nodes.csv, network: edges.csv}\nmodels: [{kind: snir, selection: in_degree, size: 1}]",
    );
    sandbox.write("edges.csv", "from,to\n2,1\n3,1\n").write("nodes.csv", "id,y\n1,2\n2,1\n3,3\n");
    work(&sandbox, "");
    assert!(sandbox.read("report/terms.csv").contains("snir,rho[1],1,"));
    assert_eq!(work(&sandbox, ""), "0 to compute");
    sandbox.write("nodes.csv", "id,y\n1,4\n2,1\n3,3\n");
    assert_eq!(work(&sandbox, ""), "1 to compute (the data or script changed)");
    assert!(sandbox.read("report/terms.csv").contains("snir,rho[1],0.5,"));
}

#[test]
fn a_killed_run_with_a_torn_batch_resumes_to_the_bytes_of_an_unbroken_one() {
    // While `hold` exists, the script dawdles, so the run cannot end before it is killed.
    let sandbox = sandbox(&format!("{}{RANDOM_MODEL}", STUDY.replace("replicates: 12", "replicates: 100")));
    sandbox
        .write("seed.sh", SEED_SCRIPT.replace("do ", "do if [ -e hold ]; then sleep 0.3; fi; "))
        .write("hold", "");
    let mut child = sandbox
        .command("run study.yaml --allow-external --out report")
        .stderr(Stdio::null())
        .spawn()
        .unwrap();
    while batches(&sandbox).len() < 4 {
        assert!(child.try_wait().unwrap().is_none());
        std::thread::sleep(Duration::from_millis(20));
    }
    child.kill().unwrap();
    child.wait().unwrap();
    fs::remove_file(sandbox.path("hold")).unwrap();
    assert!(!sandbox.path("report").exists());
    let torn = sandbox.path(&batches(&sandbox)[0]);
    fs::write(&torn, &fs::read(&torn).unwrap()[..200]).unwrap();

    let resumed = sandbox.succeed("run study.yaml --allow-external --out report").stderr;
    assert!(resumed.contains("a stored batch was damaged") && !resumed.contains(": 0 stored"), "{resumed}");
    sandbox.succeed("run study.yaml --allow-external --out unbroken --store fresh");
    assert!(sandbox.files("report") == sandbox.files("unbroken"));
}

#[test]
fn processes_share_a_store() {
    let sandbox = sandbox(&STUDY.replace("replicates: 12", "replicates: 60"));
    let start = |threads| {
        sandbox.command(&format!("run study.yaml -q --out out{threads} --threads {threads}")).spawn().unwrap()
    };
    assert!([1, 2, 3].map(start).iter_mut().all(|child| child.wait().unwrap().success()));
    sandbox.succeed("run study.yaml --out alone --store fresh");
    assert!(["out1", "out2", "out3"].iter().all(|out| sandbox.files(out) == sandbox.files("alone")));
}

#[cfg(unix)]
#[test]
fn a_write_that_fails_keeps_the_old_report_and_loses_nothing() {
    let sandbox = sandbox(STUDY);
    work(&sandbox, "--replicates 6");
    let before = sandbox.files("report");
    // A limit on the size of files fails writes part-way, as a full disk does.
    let mut limited = std::process::Command::new("sh");
    limited.args([
        "-c",
        "trap '' XFSZ; ulimit -f 1; exec \"$0\" run study.yaml --out report",
        env!("CARGO_BIN_EXE_netstudy"),
    ]);
    for _ in ["in the store", "in the report"] {
        let failed = common::finish(limited.current_dir(sandbox.path("")));
        assert!(failed.status == 3 && failed.stderr.contains("cannot write here"), "{failed:?}");
        assert!(sandbox.files("report") == before);
        sandbox.succeed("run study.yaml --shard 1/1");
    }
    work(&sandbox, "");
    sandbox.succeed("run study.yaml --out unbroken --store fresh");
    assert!(sandbox.files("report") == sandbox.files("unbroken"));
}

#[test]
fn a_store_of_format_1_is_understood_and_left_whole() {
    let sandbox =
        sandbox(&fs::read_to_string(common::repository("tests/fixtures/store/study.yaml")).unwrap());
    let fixture = common::files(&common::repository("tests/fixtures/store/v1"));
    for (name, bytes) in &fixture {
        sandbox.write(&format!(".netstudy/v1/{name}"), bytes);
    }
    let said = work(&sandbox, "");
    assert!(said == "0 to compute" || said == "6 to compute (netstudy's code changed)", "{said}");
    let now = sandbox.files(".netstudy/v1");
    assert!(!fixture.is_empty() && fixture.iter().all(|(name, bytes)| now[name] == *bytes));
}

#[test]
fn a_report_of_format_1_is_compared_and_replaced() {
    let sandbox =
        sandbox(&fs::read_to_string(common::repository("tests/fixtures/store/study.yaml")).unwrap());
    for (name, bytes) in &common::files(&common::repository("tests/fixtures/store/report-v1")) {
        sandbox.write(&format!("old/{name}"), bytes).write(&format!("report/{name}"), bytes);
    }
    work(&sandbox, "");
    let compared = sandbox.run("diff old report");
    assert!(compared.status < 2 && compared.stdout.contains("results in 1 report"), "{compared:?}");
}
