//! A failure must not look like success, to a person or to a program.

use serde_json::Value;

use crate::common::{Sandbox, finish};
use crate::{SIMULATION, simulation_with_command};

const ALWAYS_FAILS: &str = r#"while read -r _; do echo '{"failure": "no luck"}'; done"#;

fn failing() -> Sandbox {
    let sandbox = Sandbox::with_study(&simulation_with_command("sh fail.sh"));
    sandbox.write("fail.sh", ALWAYS_FAILS);
    sandbox
}

#[test]
fn a_study_with_no_estimates_fails_but_is_reported_and_stops_no_other() {
    let sandbox = failing();
    sandbox.write("sound.yaml", SIMULATION);

    for _ in ["computed", "stored"] {
        let finished = sandbox.run("run study.yaml sound.yaml --allow-external --quiet");
        finished.expect(3, &["study.yaml: nothing could be estimated", "no luck"]);
    }
    assert!(sandbox.read("reports/sound/summary.csv").contains("bias(rho)"));
    assert!(sandbox.read("reports/README.md").contains("sound"));
    assert_eq!(
        sandbox.read("reports/study/warnings.csv"),
        "model,cell,topic,replicates,message\n\
         external,,failed,4,4 of 4 replicates failed. The first was replicate 1: no luck\n"
    );
}

#[test]
fn real_data_with_no_estimates_fail_too() {
    let sandbox = failing();
    sandbox.write("nodes.csv", "id,y\n1,2\n2,3\n");
    sandbox.write("study.yaml", "data: {table: nodes.csv}\nmodels: [{kind: external, command: sh fail.sh}]");

    sandbox.run("run study.yaml --allow-external").expect(3, &["every fit failed"]);
}

#[test]
fn one_model_that_gives_estimates_is_enough() {
    let sandbox = failing();
    sandbox.write(
        "study.yaml",
        SIMULATION.replace("models: [", "models: [{kind: external, command: sh fail.sh}, "),
    );

    sandbox.succeed("run study.yaml --allow-external");
}

#[cfg(target_os = "linux")]
#[test]
fn output_that_cannot_be_written_is_a_failure() {
    let sandbox = Sandbox::with_study(SIMULATION);
    for arguments in ["run study.yaml --out a", "diff a a", "schema", "completions bash", "--help"] {
        let full = std::fs::File::create("/dev/full").unwrap();
        finish(sandbox.command(arguments).stdout(full)).expect(3, &["cannot write to standard output"]);
    }
}

#[test]
fn a_reader_that_has_left_is_no_failure() {
    let (reader, writer) = std::io::pipe().unwrap();
    drop(reader);

    finish(Sandbox::new().command("schema").stdout(writer)).expect(0, &[]);
}

#[test]
fn errors_and_warnings_can_be_had_as_json() {
    let lines =
        |text: &str| Vec::from_iter(text.lines().map(|line| serde_json::from_str::<Value>(line).unwrap()));
    let sandbox = Sandbox::with_study(&SIMULATION.replace("rows", "rowz"));

    let refused = sandbox.refuse("run study.yaml --message-format json");
    let [error] = &lines(&refused)[..] else { panic!("{refused}") };
    assert_eq!([&error["level"], &error["kind"], &error["file"]], ["error", "input", "study.yaml"]);
    assert_eq!(error["message"], "unknown key `rowz`");
    assert_eq!(error["hint"], "did you mean `rows`?");
    assert_eq!(error["line"], 3);

    sandbox.write("study.yaml", simulation_with_command("cat"));
    let said = lines(&sandbox.run("run study.yaml --allow-external --quiet --message-format json").stderr);
    assert_eq!(Vec::from_iter(said.iter().map(|line| &line["level"])), ["warning", "error"]);
    assert_eq!(said[1]["kind"], "run");
}
