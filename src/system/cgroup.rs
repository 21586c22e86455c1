//! The memory limit of this process's control group, which is what a container or a Slurm task has.

use std::fs;
use std::path::Path;

pub fn memory_limit() -> Option<f64> {
    let memberships = fs::read_to_string("/proc/self/cgroup").ok()?;
    lowest_limit(&memberships, Path::new("/sys/fs/cgroup"))
}

/// `memberships` has lines `ID:CONTROLLERS:PATH`, where version 2 names no controller.
fn lowest_limit(memberships: &str, mount: &Path) -> Option<f64> {
    let mut limits = Vec::new();
    for line in memberships.lines() {
        let [_, controllers, group] = line.splitn(3, ':').collect::<Vec<_>>()[..] else { continue };

        let (root, file) = if controllers.is_empty() {
            (mount.to_owned(), "memory.max")
        } else if controllers.split(',').any(|controller| controller == "memory") {
            (mount.join("memory"), "memory.limit_in_bytes")
        } else {
            continue;
        };

        // Slurm limits a job, and runs its tasks in groups below. A container sees its own group as the root.
        for ancestor in Path::new(group.trim_start_matches('/')).ancestors() {
            let text = fs::read_to_string(root.join(ancestor).join(file)).unwrap_or_default();
            limits.extend(text.trim().parse::<f64>().ok());
        }
    }
    limits.into_iter().reduce(f64::min)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn limit(memberships: &str, files: &[(&str, &str)]) -> Option<f64> {
        let mount = tempfile::tempdir().unwrap();
        for (name, text) in files {
            let path = mount.path().join(name);
            fs::create_dir_all(path.parent().unwrap()).unwrap();
            fs::write(path, text).unwrap();
        }
        lowest_limit(memberships, mount.path())
    }

    #[test]
    fn a_task_has_the_lowest_limit_of_the_groups_above_it() {
        let files = [
            ("slurm/memory.max", "9000\n"),
            ("slurm/job_7/memory.max", "2000\n"),
            ("slurm/job_7/task_0/memory.max", "max\n"),
            ("slurm/job_8/memory.max", "1000\n"),
        ];
        assert_eq!(limit("0::/slurm/job_7/task_0\n", &files), Some(2000.0));
        assert_eq!(limit("0::/\n", &[("memory.max", "max\n")]), None);
    }

    #[test]
    fn a_container_of_version_1_has_its_limit_at_the_root() {
        let files = [("memory/memory.limit_in_bytes", "4096\n")];
        assert_eq!(limit("5:cpu,cpuacct:/docker/a\n4:memory:/docker/a\n", &files), Some(4096.0));
    }
}
