//! What is given to `sbatch`: options and a script.

use std::path::{Path, PathBuf};

/// The options that the scripts and the wait for them depend on, each with its short form.
const RESERVED_OPTIONS: [(&str, Option<&str>); 9] = [
    ("--array", Some("-a")),
    ("--chdir", Some("-D")),
    ("--cpus-per-task", Some("-c")),
    ("--error", Some("-e")),
    ("--output", Some("-o")),
    ("--quiet", Some("-Q")),
    ("--test-only", None),
    ("--wait", Some("-W")),
    ("--wrap", None),
];

/// Passed on to `sbatch` as they are.
#[derive(Debug, Clone, Default)]
pub struct Resources {
    pub partition: Option<String>,
    pub account: Option<String>,
    pub qos: Option<String>,
    pub constraint: Option<String>,
    pub time: Option<String>,
    pub memory: Option<String>,
    pub cpus: usize,
    /// Any other options, each as one word.
    pub extra: Vec<String>,
}

/// A `netstudy run`, to be done by an array of shards and then once more for the report.
pub struct Job {
    /// The program and its arguments.
    pub command: Vec<String>,
    pub resources: Resources,
    pub logs: PathBuf,
}

pub struct Submission {
    /// The script repeats these as directives, so that it can also be submitted by hand.
    pub options: Vec<String>,
    pub script: String,
}

/// Says what is wrong with an option that the user wants passed to `sbatch`.
pub fn check_extra_option(option: &str) -> Result<(), String> {
    let name = option.split('=').next().unwrap_or_default();
    let is_one_word = !(name.contains(char::is_whitespace) || option.contains(char::is_control));
    if !name.starts_with('-') || name.trim_start_matches('-').is_empty() || !is_one_word {
        return Err("write one option with its value, such as --sbatch=--gres=gpu:1".to_owned());
    }

    for (long, short) in RESERVED_OPTIONS {
        if name == long || short.is_some_and(|short| name.starts_with(short)) {
            return Err(format!("netstudy decides sbatch's {long} itself"));
        }
    }
    Ok(())
}

impl Resources {
    /// The clusters that the job may go to, separated by commas, if they were named.
    pub fn clusters(&self) -> Option<String> {
        let from_environment = || std::env::var("SBATCH_CLUSTERS").ok();
        self.extra_value("--clusters=", "-M").or_else(from_environment)
    }

    /// Slurm then gives the reason of one partition, while another may yet start the job.
    pub fn has_several_partitions(&self) -> bool {
        let partitions = (self.extra_value("--partition=", "-p"))
            .or_else(|| self.partition.clone())
            .or_else(|| std::env::var("SBATCH_PARTITION").ok());
        partitions.is_some_and(|names| names.contains(','))
    }

    fn extra_value(&self, long: &str, short: &str) -> Option<String> {
        let mut latest_first = self.extra.iter().rev();
        let value =
            latest_first.find_map(|option| option.strip_prefix(long).or_else(|| option.strip_prefix(short)));
        value.map(str::to_owned)
    }

    fn options(&self) -> Vec<String> {
        let named = [
            ("partition", &self.partition),
            ("account", &self.account),
            ("qos", &self.qos),
            ("constraint", &self.constraint),
            ("time", &self.time),
            ("mem", &self.memory),
        ];

        let mut options = Vec::new();
        for (name, value) in named {
            options.extend(value.as_ref().map(|value| format!("--{name}={value}")));
        }
        options.extend(self.extra.iter().cloned());
        options.push(format!("--cpus-per-task={}", self.cpus));
        options
    }
}

impl Job {
    /// `tasks` are those of the `count` shards that have work to do, in order.
    pub fn array(&self, tasks: &[usize], count: usize) -> Submission {
        let options = vec!["--job-name=netstudy".to_owned(), format!("--array={}", index_ranges(tasks))];
        self.submission(options, "%A_%a", &format!(" --shard \"$SLURM_ARRAY_TASK_ID/{count}\""))
    }

    pub fn report(&self) -> Submission {
        self.submission(vec!["--job-name=netstudy-report".to_owned()], "%j", "")
    }

    /// `name` is a job's id, or `ID_INDEX` for a task.
    pub fn log(&self, name: &str) -> PathBuf {
        self.logs.join(format!("{name}.log"))
    }

    fn submission(&self, mut options: Vec<String>, log_pattern: &str, last_arguments: &str) -> Submission {
        options.extend(self.resources.options());
        options.push(format!("--output={}/{log_pattern}.log", escape_pattern(&self.logs)));

        let mut script = "#!/bin/sh\n".to_owned();
        for option in &options {
            script += &format!("#SBATCH {}\n", directive(option));
        }

        let command = Vec::from_iter(self.command.iter().map(|word| shell_word(word))).join(" ");
        script += &format!("exec {command} --threads {}{last_arguments}\n", self.resources.cpus);
        Submission { options, script }
    }
}

/// `1-3,7`.
fn index_ranges(indices: &[usize]) -> String {
    let range = |run: &[usize]| match run {
        [first, .., last] => format!("{first}-{last}"),
        _ => run[0].to_string(),
    };
    Vec::from_iter(indices.chunk_by(|a, b| a + 1 == *b).map(range)).join(",")
}

/// In a log's name, `%` starts a placeholder.
fn escape_pattern(path: &Path) -> String {
    path.to_string_lossy().replace('%', "%%").replace('\n', " ")
}

/// An option as a `#SBATCH` line spells it, where a space would end it and `#` start a comment.
fn directive(option: &str) -> String {
    match option.split_once('=') {
        Some((name, value)) if name == "--output" || value.contains([' ', '#', '"', '\'', '\\']) => {
            format!("{name}=\"{}\"", value.replace('\\', r"\\").replace('"', "\\\""))
        }
        _ => option.to_owned(),
    }
}

/// One word for the shell, whatever it holds.
fn shell_word(word: &str) -> String {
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
        let resources = Resources {
            time: Some("1:00:00".to_owned()),
            cpus: 4,
            extra: vec!["--comment=run #2".to_owned()],
            ..Resources::default()
        };
        let command = ["netstudy", "run", "Ann's $study.yaml"].map(String::from).to_vec();
        let job = Job { command, resources, logs: "100% logs".into() };

        insta::assert_snapshot!(job.array(&[1, 2, 3, 7], 8).script, @r#"
        #!/bin/sh
        #SBATCH --job-name=netstudy
        #SBATCH --array=1-3,7
        #SBATCH --time=1:00:00
        #SBATCH --comment="run #2"
        #SBATCH --cpus-per-task=4
        #SBATCH --output="100%% logs/%A_%a.log"
        exec netstudy run 'Ann'\''s $study.yaml' --threads 4 --shard "$SLURM_ARRAY_TASK_ID/8"
        "#);
    }
}
