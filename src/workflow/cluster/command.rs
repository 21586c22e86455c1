//! The command that each job runs.

use std::path::Path;

use crate::error::{Error, Result};
use crate::workflow::run::RunRequest;

/// This run without Slurm and threads, for a job to repeat in the same folder.
pub fn local_command(request: &RunRequest, store: &Path) -> Result<Vec<String>> {
    let program = std::env::current_exe()
        .map_err(|cause| Error::run(format!("cannot find this program's path: {cause}")))?;
    let options = &request.options;

    let mut words = vec![argument(&program), "run".to_owned()];
    words.extend(request.studies.iter().map(|study| argument(study)));
    words.push(format!("--store={}", argument(store)));
    words.extend(request.out.iter().map(|out| format!("--out={}", argument(out))));
    words.extend(request.formats.iter().map(|format| format!("--format={}", format.name())));
    words.extend(options.overrides.arguments());
    words.extend(options.confine.iter().map(|folder| format!("--confine={}", argument(folder))));
    if options.allow_external {
        words.push("--allow-external".to_owned());
    }
    Ok(words)
}

/// Joined to `.`, a relative path cannot be taken for an option.
fn argument(path: &Path) -> String {
    let text = path.display().to_string();
    if text.starts_with('-') { format!("./{text}") } else { text }
}
