//! Batch scripts.

use std::path::{Path, PathBuf};

/// Passed on to `sbatch` as they are.
#[derive(Debug, Clone, Default)]
pub struct Resources {
    pub partition: Option<String>,
    pub account: Option<String>,
    pub time: Option<String>,
    pub memory: Option<String>,
    pub cpus: usize,
}

/// A `netstudy run`, to be done by an array of shards and then once more for the report.
pub struct Job {
    /// The program and its arguments.
    pub command: Vec<String>,
    pub resources: Resources,
    pub logs: PathBuf,
}

impl Job {
    /// `tasks` are those of the `count` shards that have work to do, in order.
    pub fn array_script(&self, tasks: &[usize], count: usize) -> String {
        let run = |run: &[usize]| {
            if let [first, .., last] = run { format!("{first}-{last}") } else { run[0].to_string() }
        };
        let indices = Vec::from_iter(tasks.chunk_by(|a, b| a + 1 == *b).map(run)).join(",");
        self.script(
            "netstudy",
            "%A_%a",
            Some(&indices),
            &format!(" --shard \"$SLURM_ARRAY_TASK_ID/{count}\""),
        )
    }

    pub fn report_script(&self) -> String {
        self.script("netstudy-report", "%j", None, "")
    }

    /// `job` is a job's id, or `ID_INDEX` for a task.
    pub fn log(&self, job: &str) -> PathBuf {
        self.logs.join(format!("{job}.log"))
    }

    fn script(&self, name: &str, log_pattern: &str, array: Option<&str>, last_arguments: &str) -> String {
        let Resources { partition, account, time, memory, cpus } = &self.resources;
        let (cpus_text, log) =
            (cpus.to_string(), format!("\"{}/{log_pattern}.log\"", escape_pattern(&self.logs)));
        let options = [
            ("job-name", Some(name)),
            ("array", array),
            ("partition", partition.as_deref()),
            ("account", account.as_deref()),
            ("time", time.as_deref()),
            ("mem", memory.as_deref()),
            ("cpus-per-task", Some(&cpus_text)),
            ("output", Some(&log)),
        ];
        let directives =
            options.iter().filter_map(|(option, value)| Some(format!("#SBATCH --{option}={}\n", (*value)?)));
        let command = Vec::from_iter(self.command.iter().map(|word| quote(word))).join(" ");
        format!(
            "#!/bin/sh\n{}exec {command} --threads {cpus}{last_arguments}\n",
            String::from_iter(directives)
        )
    }
}

fn escape_pattern(path: &Path) -> String {
    path.to_string_lossy().replace('%', "%%").replace('"', "\\\"").replace('\n', " ")
}

/// One word for the shell, whatever it holds.
fn quote(word: &str) -> String {
    if !word.is_empty() && word.chars().all(|c| c.is_ascii_alphanumeric() || "_-./=,".contains(c)) {
        return word.to_owned();
    }
    format!("'{}'", word.replace('\'', r"'\''"))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_script_names_only_the_missing_tasks_and_quotes_its_words() {
        let resources = Resources { time: Some("1:00:00".to_owned()), cpus: 4, ..Resources::default() };
        let command = ["netstudy", "run", "Ann's $study.yaml"].map(String::from).to_vec();
        insta::assert_snapshot!(Job { command, resources, logs: "100% logs".into() }.array_script(&[1, 2, 3, 7], 8), @r#"
        #!/bin/sh
        #SBATCH --job-name=netstudy
        #SBATCH --array=1-3,7
        #SBATCH --time=1:00:00
        #SBATCH --cpus-per-task=4
        #SBATCH --output="100%% logs/%A_%a.log"
        exec netstudy run 'Ann'\''s $study.yaml' --threads 4 --shard "$SLURM_ARRAY_TASK_ID/8"
        "#);
    }
}
