//! Against a real Slurm cluster: `make test-slurm`.

mod common;

use std::process::{Command, Stdio};
use std::sync::RwLock;
use std::time::{Duration, Instant};

use common::{Sandbox, finish};

/// Tests share the cluster, but for one that changes its configuration.
static CLUSTER: RwLock<()> = RwLock::new(());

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
    let _shared = CLUSTER.read();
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

const QUICK: &str = "\
replicates: 4
simulate:
  network: {kind: lattice, rows: 4, columns: 4}
  process: {kind: sar, rho: 0.3, coefficients: [1]}
models: [{kind: sar, formula: y ~ x1}]
";

/// A sandbox with a quick study, and a new partition whose jobs may take ten minutes.
fn with_partition(name: &str, state: &str) -> Sandbox {
    let settings = [&format!("PartitionName={name}"), "Nodes=ALL", "MaxTime=10", &format!("State={state}")];
    call("scontrol", &[&["create"], &settings[..]].concat());

    let sandbox = Sandbox::new();
    sandbox.write("study.yaml", QUICK);
    sandbox
}

#[track_caller]
fn call(program: &str, arguments: &[&str]) -> String {
    let finished = finish(Command::new(program).args(arguments));
    assert_eq!(finished.status, 0, "{program}: {}", finished.stderr);
    finished.stdout
}

#[test]
fn flags_beat_the_environment_and_other_options_are_passed_on() {
    let _shared = CLUSTER.read();
    // Nothing starts in a partition that is down, so both jobs stay to be looked at.
    let sandbox = with_partition("held", "DOWN");
    let mut submit = sandbox.command(
        "run study.yaml --executor slurm --tasks 2 --account from_flag --partition held --time 9 --mem 1M \
         --constraint plain --sbatch=--comment=ours",
    );
    submit.envs([
        ("SBATCH_ACCOUNT", "from_env"),
        ("SBATCH_PARTITION", "main"),
        ("SBATCH_TIMELIMIT", "3"),
        ("SBATCH_CONSTRAINT", "absent"),
        ("SBATCH_MEM_PER_CPU", "2M"),
        ("SBATCH_ARRAY_INX", "1-5"),
    ]);
    let submitted = finish(&mut submit);
    assert_eq!(submitted.status, 0, "{}", submitted.stderr);

    let listing =
        call("squeue", &["--noheader", "--array", "--partition=held", "--format=%j %a %l %m %f %k"]);
    let mut jobs = Vec::from_iter(listing.lines());
    jobs.sort_unstable();
    let job = |name: &str| format!("{name} from_flag 9:00 1M plain ours");
    assert_eq!(jobs, [job("netstudy"), job("netstudy"), job("netstudy-report")]);
    call("scancel", &["--partition=held"]);
}

#[test]
fn a_users_filters_do_not_hide_the_jobs() {
    let _shared = CLUSTER.read();
    let sandbox = with_partition("other", "UP");
    let mut submit =
        sandbox.command("run study.yaml --out report --executor slurm --tasks 2 --partition other --wait");
    let finished = finish(submit.env("SQUEUE_PARTITION", "main").env("SQUEUE_NAMES", "nothing"));

    assert_eq!(finished.status, 0, "{}", finished.stderr);
    assert!(sandbox.path("report/summary.csv").exists());
}

#[test]
fn a_job_that_can_never_start_is_named_with_its_reason() {
    let _shared = CLUSTER.read();
    let sandbox = with_partition("short", "UP");
    let finished =
        sandbox.run("run study.yaml --executor slurm --tasks 2 --partition short --time 60 --wait");

    assert_eq!(finished.status, 3, "{}", finished.stderr);
    assert!(
        finished.stderr.contains("can never start as it is. Slurm's reason: PartitionTimeLimit"),
        "{}",
        finished.stderr
    );
    call("scancel", &["--partition=short"]);
}

#[test]
fn a_study_with_no_estimates_fails_on_the_cluster_too() {
    let _shared = CLUSTER.read();
    let sandbox = Sandbox::new();
    sandbox
        .write("study.yaml", QUICK.replace("kind: sar, formula: y ~ x1", "kind: external, command: 'false'"));
    let finished = sandbox.run("run study.yaml --allow-external --executor slurm --tasks 1 --wait");

    assert_eq!(finished.status, 3, "{}", finished.stderr);
    assert!(finished.stderr.contains("nothing could be estimated"), "{}", finished.stderr);
}

#[test]
fn jobs_that_are_forgotten_between_two_polls_are_judged_by_their_work() {
    let _alone = CLUSTER.write();
    let file = std::env::var("SLURM_CONF").expect("scripts/with-slurm sets this");
    let configuration = std::fs::read_to_string(&file).unwrap();
    let configure = |text: &str| {
        std::fs::write(&file, text).unwrap();
        call("scontrol", &["reconfigure"]);
    };
    configure(&format!("{configuration}MinJobAge=2\n"));

    let sandbox = Sandbox::new();
    sandbox.write("study.yaml", STUDY).write("gate.sh", GATE).write("hold", "");
    let mut waiting =
        sandbox.command(SUBMIT).stdout(std::fs::File::create(sandbox.path("said")).unwrap()).spawn().unwrap();
    await_state("the submission", || sandbox.read("said").contains("Submitted the report"));

    // Stopped, the command sleeps through the jobs' whole life, as it would through a long pause.
    let signal = |name: &str| call("sh", &["-c", &format!("kill -{name} {}", waiting.id())]);
    signal("STOP");
    std::fs::remove_file(sandbox.path("hold")).unwrap();
    await_state("an empty queue", || call("squeue", &["--noheader", "--states=all"]).is_empty());
    signal("CONT");

    let status = waiting.wait().unwrap();
    configure(&configuration);
    assert!(status.success() && sandbox.read("said").contains("Report: cluster/report.md"));
}

#[track_caller]
fn await_state(what: &str, holds: impl Fn() -> bool) {
    let start = Instant::now();
    while !holds() {
        assert!(start.elapsed() < Duration::from_secs(240), "never saw {what}");
        std::thread::sleep(Duration::from_millis(200));
    }
}
