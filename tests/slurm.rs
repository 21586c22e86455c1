//! Against a real Slurm cluster: `make test-slurm`.

mod common;

use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

use common::{Sandbox, finish};

const STUDY: &str = "\
seed: 7
replicates: 12
grid: {n: [200, 300]}
simulate:
  network: {kind: power_law, nodes: $n, exponent: 2.5}
  process: {kind: snir, influential: 3, rho: 0.8, mean: 5}
models:
  - kind: snir
  - {kind: external, command: sh gate.sh}
";

/// Holds every task while the file `hold` exists, so that one can be cancelled as it runs.
const GATE: &str = "while read -r _; do touch \"started$SLURM_ARRAY_TASK_ID\"; while [ -e hold ]; do sleep 0.1; done; echo '{\"terms\": []}'; done";

const SUBMIT: &str = "run study.yaml --allow-external --out cluster --executor slurm --tasks 4 --partition main --time 5 --wait";

#[test]
fn a_cancelled_task_is_named_and_done_again_and_the_report_is_that_of_a_local_run() {
    let sandbox = Sandbox::new();
    sandbox.write("study.yaml", STUDY).write("gate.sh", GATE).write("hold", "");
    let waiting = sandbox.command(SUBMIT).stdout(Stdio::null()).stderr(Stdio::piped()).spawn().unwrap();
    let start = Instant::now();
    while !(sandbox.path("started1").exists() && sandbox.path(".netstudy/slurm/last-array").exists()) {
        assert!(start.elapsed() < Duration::from_secs(120), "the first task never started");
        std::thread::sleep(Duration::from_millis(100));
    }
    let task = format!("{}_1", sandbox.read(".netstudy/slurm/last-array"));
    assert_eq!(finish(Command::new("scancel").arg(&task)).status, 0);
    while !finish(Command::new("squeue").args(["-h", "-t", "all", "-o", "%T", "-j", &task]))
        .stdout
        .contains("CANCELLED")
    {
        assert!(start.elapsed() < Duration::from_secs(240), "the task was never cancelled");
        std::thread::sleep(Duration::from_millis(200));
    }
    std::fs::remove_file(sandbox.path("hold")).unwrap();

    let broken = waiting.wait_with_output().unwrap();
    let message = String::from_utf8_lossy(&broken.stderr);
    assert_eq!(broken.status.code(), Some(3), "{message}");
    assert!(
        message.contains(&format!("job {task} ended as CANCELLED; its log is .netstudy/slurm/{task}.log")),
        "{message}"
    );
    assert!(!sandbox.path("cluster").exists());

    let again = sandbox.succeed(SUBMIT);
    assert!(again.stderr.contains("36 stored, 12 to compute"), "{}", again.stderr);
    assert!(again.stdout.contains("Submitted 1 task of 4"), "{}", again.stdout);
    sandbox.succeed("run study.yaml --allow-external --out local --store other");
    assert!(sandbox.files("cluster") == sandbox.files("local"));
}
