//! Memory and time.

use crate::common::{Sandbox, finish};
use crate::{SIMULATION, simulation_with_command};

#[test]
fn too_little_memory_is_a_refusal_and_never_another_method() {
    let lattice = SIMULATION.replace("rows: 4, columns: 4", "rows: 60, columns: 60").replace("0.3", "0.9");
    let sandbox = Sandbox::with_study(&lattice.replace("replicates: 4", "replicates: 1"));

    let limited = finish(sandbox.command("run study.yaml").env("NETSTUDY_MEMORY_GIB", "0.002"));
    limited.expect(2, &["the limit is 0.002 GiB (set by NETSTUDY_MEMORY_GIB)"]);
    assert!(sandbox.files(".netstudy").is_empty());
}

#[cfg(target_os = "linux")]
#[test]
fn the_limit_on_the_address_space_is_honoured_and_named() {
    let sandbox =
        Sandbox::with_study(&SIMULATION.replace("rows: 4, columns: 4", "rows: 4000, columns: 4000"));

    let mut limited = std::process::Command::new("sh");
    limited.args([
        "-c",
        "ulimit -v 1048576; exec \"$0\" run study.yaml --threads 1",
        env!("CARGO_BIN_EXE_netstudy"),
    ]);
    // The variable cannot raise a limit that the system enforces.
    limited.env("NETSTUDY_MEMORY_GIB", "1000").current_dir(sandbox.path(""));
    finish(&mut limited).expect(2, &["the limit is 1.0 GiB (the address space, ulimit -v)"]);
}

#[test]
fn check_gives_up_on_a_fit_that_never_ends() {
    let sandbox = Sandbox::with_study(&simulation_with_command("sleep 3000"));

    let said = sandbox.succeed("check study.yaml --allow-external").stdout;
    assert!(said.contains("Estimated time: over") && said.contains("stopped unfinished"), "{said}");
    assert!(sandbox.files(".netstudy").is_empty());
}

#[test]
fn a_template_that_passes_a_limit_is_told_which() {
    for (template, limit) in [
        ("{% macro f() %}{{ f() }}{% endmacro %}{{ f() }}", "recurse 100 levels deep at most"),
        ("{{ range(100001) | length }}", "100000 elements at most"),
    ] {
        let sandbox = Sandbox::with_study(&format!("{SIMULATION}report: \"{template}\""));
        sandbox.run("run study.yaml").expect(2, &[limit]);
    }
}
