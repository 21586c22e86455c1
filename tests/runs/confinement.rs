//! `--confine`, and the notice that stands in for it.

use crate::common::{Finished, Sandbox, finish, repository};
use crate::{REAL_DATA, SIMULATION, simulation_with_command};

const REFUSAL: &str = "the folder given to --confine";

/// A project, and beside it files that are none of its business.
fn project() -> Sandbox {
    let sandbox = Sandbox::with_columbus("project/");
    sandbox.write("outside/notes.md", "A private note.\n");
    sandbox.write("outside/printed.csv", "measure,value\nrho,0.4\n");
    sandbox.write("outside/nodes.csv", sandbox.read("project/nodes.csv"));
    sandbox.write("outside/study.yaml", SIMULATION);
    sandbox
}

fn in_project(sandbox: &Sandbox, arguments: &str) -> Finished {
    finish(sandbox.command(arguments).current_dir(sandbox.path("project")))
}

#[test]
fn an_input_from_outside_is_refused_when_confined_and_named_otherwise() {
    let sandbox = project();
    sandbox.link("project/text.md", "../outside/notes.md");
    sandbox.link("project/shared", "../outside");
    let absolute = sandbox.path("outside/notes.md").display().to_string();

    for study in [
        format!("{REAL_DATA}report: ../outside/notes.md"),
        format!("{REAL_DATA}report: {absolute}"),
        format!("{REAL_DATA}report: text.md"),
        format!("{REAL_DATA}published: ../outside/printed.csv"),
        REAL_DATA.replace("nodes.csv", "../outside/nodes.csv"),
        REAL_DATA.replace("nodes.csv", "shared/nodes.csv"),
        // After a link, `..` leads to the parent of its target.
        REAL_DATA.replace("nodes.csv", "shared/../outside/nodes.csv"),
    ] {
        sandbox.write("project/study.yaml", &study);
        for verb in ["run", "check", "verify", "verify --inputs-only", "clean"] {
            in_project(&sandbox, &format!("{verb} study.yaml --confine .")).expect(2, &[REFUSAL]);
        }
        assert!(!sandbox.path("project/reports").exists());

        in_project(&sandbox, "run study.yaml --out free").expect(0, &["reads from outside", "/outside/"]);
    }
    in_project(&sandbox, "check study.yaml").expect(0, &["reads from outside"]);
}

#[test]
fn a_refusal_does_not_tell_whether_a_file_exists() {
    let sandbox = project();
    sandbox.write("project/study.yaml", REAL_DATA.replace("nodes.csv", "../outside/node.csv"));

    let refused = in_project(&sandbox, "check study.yaml --confine .");
    refused.expect(2, &[REFUSAL]);
    assert!(!refused.stderr.contains("did you mean"));
}

#[test]
fn studies_and_scripts_are_inputs_too() {
    let sandbox = project();
    sandbox.link("project/more/linked.yaml", "../../outside/study.yaml");
    sandbox.write("project/script.yaml", simulation_with_command("sh ../outside/notes.md"));

    for arguments in [
        "check more",
        "check ../outside",
        "check script.yaml",
        "replay more/linked.yaml --replicate 1 --out one",
    ] {
        in_project(&sandbox, &format!("{arguments} --confine .")).expect(2, &[REFUSAL]);
    }
}

#[test]
fn nothing_is_written_outside() {
    for (link, target) in [
        ("reports", "../outside"),
        ("reports/study", "../../outside"),
        ("reports/study", "../../outside/not/there/yet"),
        ("reports/study/figures", "../../../outside"),
        ("reports/README.md", "../../outside/index.md"),
        (".netstudy", "../outside"),
        (".netstudy/v1/study", "../../../outside"),
    ] {
        let sandbox = project();
        let before = sandbox.files("outside");
        sandbox.link(&format!("project/{link}"), target);

        in_project(&sandbox, "run study.yaml --confine .").expect(2, &[REFUSAL]);
        assert!(sandbox.files("outside") == before, "{link}");
    }

    let sandbox = project();
    sandbox.write("project/drawn.yaml", SIMULATION);
    in_project(&sandbox, "run drawn.yaml --out one").expect(0, &[]);
    let before = sandbox.files("outside");
    for arguments in [
        "run study.yaml --out ../outside/report",
        "run study.yaml --store ../outside",
        "new sar ../outside/demo",
        "replay drawn.yaml --replicate 1 --out ../outside/one",
        "export drawn.yaml --out ../outside/all.parquet",
        "diff one one --html ../outside/page.html",
    ] {
        in_project(&sandbox, &format!("{arguments} --confine .")).expect(2, &[REFUSAL]);
    }
    assert!(sandbox.files("outside") == before);
}

#[test]
fn a_committed_report_cannot_lead_a_review_outside() {
    let sandbox = project();
    in_project(&sandbox, "run study.yaml --out kept").expect(0, &[]);
    std::fs::remove_file(sandbox.path("project/kept/stats.csv")).unwrap();
    sandbox.link("project/kept/stats.csv", "../../outside/printed.csv");

    in_project(&sandbox, "diff kept kept --confine .").expect(2, &[REFUSAL]);
    in_project(&sandbox, "verify study.yaml --out kept --confine .").expect(2, &[REFUSAL]);
}

#[test]
fn a_study_that_stays_inside_runs_and_verifies_without_a_word() {
    let sandbox = project();
    sandbox.link("project/studies/same.csv", "../nodes.csv");
    let study = REAL_DATA.replace("nodes.csv", "same.csv").replace("edges.csv", "../edges.csv");
    sandbox.write("project/studies/inner.yaml", study);

    for arguments in ["run studies --confine .", "verify studies --confine ../project", "run studies"] {
        let finished = in_project(&sandbox, arguments);
        finished.expect(0, &[]);
        assert!(!finished.stderr.contains("outside"), "{}", finished.stderr);
    }
    in_project(&sandbox, "run studies --confine nowhere").expect(2, &["--confine needs a folder"]);
}

#[test]
fn the_notice_goes_by_the_repository_where_there_is_one() {
    let sandbox = project();
    sandbox.write("project/study.yaml", format!("{REAL_DATA}report: ../outside/notes.md"));
    sandbox.write(".git/HEAD", "");

    assert!(!in_project(&sandbox, "run study.yaml").stderr.contains("reads from outside"));
}

#[test]
fn a_link_that_leads_a_report_elsewhere_is_named() {
    let sandbox = project();
    sandbox.link("project/reports/study", "../../outside");

    in_project(&sandbox, "run study.yaml").expect(0, &["a link leads reports/study to"]);
}

#[test]
fn a_shapefiles_side_files_are_confined_and_part_of_the_key() {
    let sandbox = project();
    for extension in ["shp", "shx", "dbf"] {
        let bytes = std::fs::read(repository(&format!("data/columbus/columbus.{extension}"))).unwrap();
        sandbox
            .write(&format!("project/map.{extension}"), &bytes)
            .write(&format!("outside/map.{extension}"), bytes);
    }
    sandbox.write("outside/map.cpg", "UTF-8").write("outside/map.prj", r#"PROJCS["local"]"#);
    sandbox.write(
        "project/study.yaml",
        "data: {table: map.shp, network: {polygons: map.shp, neighbours: {kind: queen}}}\n\
         models: [{kind: sar, formula: CRIME ~ INC}]",
    );
    in_project(&sandbox, "run study.yaml --confine .").expect(0, &[]);

    for extension in ["cpg", "prj", "dbf"] {
        let name = format!("project/map.{extension}");
        let _ = std::fs::remove_file(sandbox.path(&name));
        sandbox.link(&name, &format!("../outside/map.{extension}"));
        in_project(&sandbox, "run study.yaml --confine .").expect(2, &[REFUSAL]);

        std::fs::remove_file(sandbox.path(&name)).unwrap();
        sandbox.write(
            &name,
            [std::fs::read(sandbox.path(&name.replace("project", "outside"))).unwrap(), vec![b' ']].concat(),
        );
        in_project(&sandbox, "run study.yaml --confine .").expect(0, &["the data or script changed"]);
    }
}
