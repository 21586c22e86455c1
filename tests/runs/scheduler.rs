//! Slurm played by shell scripts, for what one real cluster cannot show. `tests/slurm.rs` has the rest.

use crate::SIMULATION;
use crate::common::{Finished, Sandbox, finish};

/// Runs each job at once: the array as job 41, and the report as 42. A file `skip_NAME` drops a task or a job.
const SBATCH: &str = r#"
echo "$*" >> sbatch-calls
cat > job.sh
case "$*" in
  *--array=*)
    for task in 1 2; do [ -e skip_$task ] || SLURM_ARRAY_TASK_ID=$task sh job.sh > .netstudy/slurm/41_$task.log 2>&1; done
    echo "41$CLUSTER" ;;
  *)
    [ -e skip_report ] || sh job.sh > .netstudy/slurm/42.log 2>&1
    echo "42$CLUSTER" ;;
esac"#;

const ALL_COMPLETED: &str = r#"case "$*" in
  *--jobs=41*) printf '41_1 COMPLETED None\n41_2 COMPLETED None\n' ;;
  *) echo '42 COMPLETED None' ;;
esac"#;

const FORGETS: &str = "echo 'slurm_load_jobs error: Invalid job id specified' >&2; exit 1";
const SUBMIT: &str = "run study.yaml --out report --executor slurm --tasks 2";

fn cluster(squeue: &str) -> Sandbox {
    let sandbox = Sandbox::with_study(SIMULATION);
    sandbox.write_program("bin/sbatch", SBATCH);
    sandbox.write_program("bin/squeue", squeue);
    sandbox.write_program("bin/scontrol", "echo 'MaxArraySize = 1001'");
    sandbox
}

fn submit(sandbox: &Sandbox, options: &str, variables: &[(&str, &str)]) -> Finished {
    let path = format!("{}:{}", sandbox.path("bin").display(), std::env::var("PATH").unwrap());
    finish(sandbox.command(&format!("{SUBMIT} {options}")).env("PATH", path).envs(variables.iter().copied()))
}

#[test]
fn every_option_reaches_sbatch_as_an_argument_of_both_jobs() {
    let sandbox = cluster(ALL_COMPLETED);
    let options =
        "--partition short --qos high --constraint intel&avx2 --sbatch=--gres=gpu:1 --sbatch --exclusive";
    submit(&sandbox, options, &[]).expect(0, &[]);

    let calls = sandbox.read("sbatch-calls");
    let passed = "--partition=short --qos=high --constraint=intel&avx2 --gres=gpu:1 --exclusive";
    assert_eq!(calls.matches(passed).count(), 2, "{calls}");
}

#[test]
fn options_that_would_break_the_jobs_are_refused() {
    let sandbox = cluster(ALL_COMPLETED);
    submit(&sandbox, "--sbatch=--array=1-5", &[]).expect(2, &["decides sbatch's --array itself"]);
    submit(&sandbox, "--sbatch=gpu:1", &[]).expect(2, &["write one option with its value"]);
    sandbox.run("run study.yaml --qos high").expect(2, &["without --executor slurm"]);
}

#[test]
fn the_jobs_are_confined_as_the_submission_is() {
    let scripts = submit(&cluster(ALL_COMPLETED), "--dry-run --confine .", &[]).stdout;
    assert_eq!(scripts.matches("--confine=.").count(), 2, "{scripts}");
}

#[test]
fn a_job_on_another_cluster_is_followed_there() {
    let knows_other = format!(
        "case \"$*\" in *--clusters=other*) echo 'CLUSTER: other' ;; *) exit 1 ;; esac\n{ALL_COMPLETED}"
    );
    let sandbox = cluster(&knows_other);

    let finished = submit(&sandbox, "--wait", &[("CLUSTER", ";other")]);
    finished.expect(0, &[]);
    assert!(finished.stdout.contains("Report: report/report.md"));
    assert!(sandbox.read("sbatch-calls").contains("--clusters=other --dependency=afterok:41 "));
}

#[test]
fn jobs_that_slurm_has_forgotten_are_judged_by_the_store() {
    let sandbox = cluster(FORGETS);
    submit(&sandbox, "--wait", &[]).expect(0, &[]);
    assert!(sandbox.path("report/report.md").exists());

    let sandbox = cluster(FORGETS);
    sandbox.write("skip_2", "").write("skip_report", "");
    let finished = submit(&sandbox, "--wait", &[]);
    finished.expect(3, &["job 41_2 left work undone"]);
    assert!(!finished.stderr.contains("41_1"));
}

#[test]
fn slurms_word_alone_is_no_success() {
    let sandbox = cluster(ALL_COMPLETED);
    sandbox.write("skip_report", "");

    submit(&sandbox, "--wait", &[]).expect(3, &["job 42 completed, but its report is not here"]);
}

#[test]
fn the_reason_for_a_wait_is_told_once() {
    let twice_pending =
        "echo >> polls; [ $(wc -l < polls) -le 2 ] && { echo '41_1 PENDING Priority'; exit; }";
    let finished = submit(&cluster(&format!("{twice_pending}\n{ALL_COMPLETED}")), "--wait", &[]);

    finished.expect(0, &[]);
    assert_eq!(finished.stderr.matches("Job 41 is waiting. Slurm's reason: Priority").count(), 1);
}
