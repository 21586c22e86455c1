//! What Slurm says of a job. The codes are those of squeue(1).

use std::fmt;

const COMPLETED: &str = "COMPLETED";
const PARTITION_CONFIG: &str = "PartitionConfig";

/// The states from which a job does not go on.
const ENDED: [&str; 11] = [
    "BOOT_FAIL",
    "CANCELLED",
    COMPLETED,
    "DEADLINE",
    "FAILED",
    "NODE_FAIL",
    "OUT_OF_MEMORY",
    "PREEMPTED",
    "REVOKED",
    "SPECIAL_EXIT",
    "TIMEOUT",
];

/// Reasons to wait that no passing of time removes, beside the limits on a single job.
const LASTING_REASONS: [&str; 7] = [
    "AccountNotAllowed",
    "BadConstraints",
    "DependencyNeverSatisfied",
    "MaxMemPerLimit",
    PARTITION_CONFIG,
    "PartitionTimeLimit",
    "QOSNotAllowed",
];

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct JobId {
    pub number: u64,
    /// Where a site has several, and the job went to one by name.
    pub cluster: Option<String>,
}

impl JobId {
    /// Reads `ID` or `ID;CLUSTER`, as `sbatch --parsable` prints it.
    pub fn parse(text: &str) -> Option<Self> {
        let mut parts = text.trim().split(';');
        let number = parts.next()?.parse().ok()?;
        let cluster = parts.next().filter(|name| !name.is_empty()).map(str::to_owned);
        Some(Self { number, cluster })
    }

    pub fn to_parsable(&self) -> String {
        match &self.cluster {
            Some(cluster) => format!("{self};{cluster}"),
            None => self.to_string(),
        }
    }

    /// `ID_INDEX`, the name of one task of an array.
    pub fn task(&self, index: usize) -> String {
        format!("{self}_{index}")
    }

    /// What any Slurm command needs to find this job.
    pub fn cluster_option(&self) -> Option<String> {
        self.cluster.as_ref().map(|cluster| format!("--clusters={cluster}"))
    }
}

impl fmt::Display for JobId {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}", self.number)
    }
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Status {
    pub state: String,
    pub reason: String,
}

impl Status {
    pub fn has_ended(&self) -> bool {
        ENDED.contains(&self.state.as_str())
    }

    pub fn has_completed(&self) -> bool {
        self.state == COMPLETED
    }

    pub fn has_failed(&self) -> bool {
        self.has_ended() && !self.has_completed()
    }

    /// The scheduler's reason for not starting the job, if it has given one.
    pub fn waiting_reason(&self) -> Option<&str> {
        let is_given = !matches!(self.reason.as_str(), "" | "None" | "Dependency");
        (self.state == "PENDING" && is_given).then_some(&self.reason)
    }

    /// Slurm gives this reason on submission, and a precise one once the scheduler has seen the job.
    pub fn has_provisional_reason(&self) -> bool {
        self.reason == PARTITION_CONFIG
    }

    /// Whether the job asks for more than it may ever have. Slurm leaves such a job in the queue.
    pub fn can_never_start(&self) -> bool {
        self.waiting_reason().is_some_and(|reason| {
            let is_limit_of_one_job = reason.contains("PerJob") || reason.contains("PerNode");
            LASTING_REASONS.contains(&reason) || is_limit_of_one_job || reason.starts_with("QOSMin")
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_limit_on_one_job_lasts_and_a_limit_on_many_passes() {
        let is_stuck =
            |reason: &str| Status { state: "PENDING".into(), reason: reason.into() }.can_never_start();
        for reason in ["PartitionTimeLimit", "QOSMaxWallDurationPerJobLimit", "AssocMaxCpuPerJobLimit"] {
            assert!(is_stuck(reason), "{reason}");
        }
        for reason in ["Resources", "Priority", "QOSMaxJobsPerUserLimit", "AssocGrpCpuLimit", "PartitionDown"]
        {
            assert!(!is_stuck(reason), "{reason}");
        }
    }
}
