//! A run among the hazards of a real machine, and the library that it is built on.
#![cfg(unix)]

#[path = "../common/mod.rs"]
mod common;
mod confinement;
mod exit_status;
mod export;
mod library;
mod limits;
mod outside_programs;
mod report_folder;
mod scheduler;
mod watch;

use std::os::unix::fs::PermissionsExt;
use std::time::{Duration, Instant};

use common::Sandbox;

const REAL_DATA: &str = "\
data: {table: nodes.csv, network: edges.csv}
models: [{kind: sar, formula: CRIME ~ INC + HOVAL}]
figures: {q: {kind: qq, from: nodes, y: residual}}
";

const SIMULATION: &str = "\
replicates: 4
simulate:
  network: {kind: lattice, rows: 4, columns: 4}
  process: {kind: sar, rho: 0.3, coefficients: [1]}
models: [{kind: sar, formula: y ~ x1}]
";

/// The small simulation, fitted by an outside program.
fn simulation_with_command(command: &str) -> String {
    SIMULATION.replace("{kind: sar, formula: y ~ x1}", &format!("{{kind: external, command: {command}}}"))
}

impl Sandbox {
    fn with_study(text: &str) -> Self {
        let sandbox = Self::new();
        sandbox.write("study.yaml", text);
        sandbox
    }

    /// Holds a study of Columbus's crime, and its data, under `prefix`.
    fn with_columbus(prefix: &str) -> Self {
        let sandbox = Self::new();
        for name in ["nodes.csv", "edges.csv"] {
            let bytes = std::fs::read(common::repository("data/columbus").join(name)).unwrap();
            sandbox.write(&format!("{prefix}{name}"), bytes);
        }
        sandbox.write(&format!("{prefix}study.yaml"), REAL_DATA);
        sandbox
    }

    fn link(&self, name: &str, target: &str) {
        std::fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        std::os::unix::fs::symlink(target, self.path(name)).unwrap();
    }

    fn write_program(&self, name: &str, script: &str) {
        self.write(name, format!("#!/bin/sh\n{script}\n"));
        std::fs::set_permissions(self.path(name), std::fs::Permissions::from_mode(0o755)).unwrap();
    }
}

impl common::Finished {
    /// Checks the exit status, and that standard error holds each of `phrases`.
    #[track_caller]
    fn expect(&self, status: i32, phrases: &[&str]) {
        assert_eq!(self.status, status, "{}", self.stderr);
        for phrase in phrases {
            assert!(self.stderr.contains(phrase), "no `{phrase}` in\n{}", self.stderr);
        }
    }
}

/// The limit only keeps a broken test from hanging.
#[track_caller]
fn wait_until(what: &str, holds: impl Fn() -> bool) {
    let start = Instant::now();
    while !holds() {
        assert!(start.elapsed() < Duration::from_secs(120), "never saw {what}");
        std::thread::sleep(Duration::from_millis(20));
    }
}
