//! What an outside program gave is stored only if the same code would give it again.

use crate::common::Sandbox;
use crate::simulation_with_command;

const RUN: &str = "run study.yaml --out report --threads 1 --allow-external";
const REPLY: &str = r#"echo '{"stats": {"v": 1}}'"#;

#[test]
fn a_kill_is_not_stored_and_the_next_run_does_the_rest() {
    for death in ["kill -9 $$", "printf '{\"sta'; kill -9 $$", "sh -c 'kill -9 $$'; exit"] {
        let sandbox = Sandbox::with_study(&simulation_with_command("sh method.sh"));
        let second_time = format!("if [ -e first ] && [ ! -e second ]; then touch second; {death}; fi");
        sandbox.write("method.sh", format!("while read -r _; do {second_time}; touch first; {REPLY}; done"));

        sandbox.run(RUN).expect(3, &["killed by SIGKILL"]);
        assert!(!sandbox.path("report").exists());

        sandbox.run(RUN).expect(0, &["1 stored, 3 to compute"]);
        assert!(sandbox.read("report/summary.csv").contains("mean(v),1,0,4,0"));
    }
}

#[test]
fn an_edit_to_code_that_the_command_names_only_indirectly_is_noticed() {
    let sandbox = Sandbox::with_study(&simulation_with_command("sh wrapper.sh"));
    sandbox.write("wrapper.sh", "while read -r _; do . ./lib/reply.sh; done");
    sandbox.write("lib/reply.sh", REPLY);
    assert!(!sandbox.succeed(RUN).stderr.contains("may be stale"));

    sandbox.write("lib/reply.sh", REPLY.replace('1', "2"));
    sandbox.run(RUN).expect(0, &["4 to compute (the data or script changed)"]);
    assert!(sandbox.read("report/summary.csv").contains("mean(v),2,0,4,0"));
}

#[test]
fn a_command_whose_code_cannot_be_found_is_said_to_risk_stale_results() {
    let sandbox = Sandbox::with_study(&simulation_with_command("[/bin/sh, -c, '. ./hidden']"));
    sandbox.write("hidden", format!("while read -r _; do {REPLY}; done"));
    sandbox.run(RUN).expect(0, &["may be stale", "`files`"]);

    sandbox.write("study.yaml", simulation_with_command("[/bin/sh, -c, '. ./hidden'], files: [hidden]"));
    assert!(!sandbox.succeed(RUN).stderr.contains("may be stale"));
}

#[test]
fn results_made_after_an_edit_are_never_served_for_the_old_code() {
    let sandbox = Sandbox::with_study(&simulation_with_command("sh wrapper.sh"));
    sandbox.write("wrapper.sh", "while read -r _; do . ./reply.sh; [ -e edit ] && mv edit reply.sh; done");
    sandbox.write("reply.sh", REPLY).write("edit", REPLY.replace('1', "20"));
    sandbox.run(RUN).expect(3, &["reply.sh: this file changed during the run"]);

    sandbox.write("reply.sh", REPLY);
    sandbox.succeed(RUN);
    assert!(sandbox.read("report/summary.csv").contains("mean(v),1,0,4,0"));
}

#[test]
fn a_touch_and_a_programs_own_log_are_no_edits() {
    let sandbox = Sandbox::with_study(&simulation_with_command("sh method.sh fits.log"));
    sandbox.write(
        "method.sh",
        format!("while read -r _; do touch method.sh; echo fit >> \"$1\"; {REPLY}; done"),
    );
    sandbox.write("fits.log", "");

    sandbox.succeed(RUN);
}
