//! Running studies again whenever one of their files is saved.

use std::path::PathBuf;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

use super::output::Output;
use super::run::{RunRequest, run_amending};
use crate::error::Result;
use crate::report::{Files, WATCH_SCRIPT};
use crate::study::find_studies;
use crate::system::read_log::ReadLog;

/// Asking works on every file system, where notices of changes do not cross a network.
const POLL_EVERY: Duration = Duration::from_millis(100);
/// An editor may save a file in several steps.
const SETTLING_TIME: Duration = Duration::from_millis(50);

/// Never returns but for an error: the user ends it with Ctrl-C.
pub fn watch(request: &RunRequest, output: &dyn Output) -> Result<()> {
    request.options.enter_alone(|| Ok(()))?;

    loop {
        let changed = run_until_change(request.clone(), output);
        output.message(&format_args!("\n{} changed.", changed.display()));
        std::thread::sleep(SETTLING_TIME);
    }
}

/// Runs the studies, and returns the first file that is saved during the run or after it.
fn run_until_change(mut request: RunRequest, output: &dyn Output) -> PathBuf {
    let inputs = Arc::new(ReadLog::default());
    let abandoned = Arc::new(AtomicBool::new(false));
    request.options.inputs = Some(inputs.clone());
    request.options.abandoned = abandoned.clone();

    let list_studies = || find_studies(&request.studies).unwrap_or_default();
    let listed = list_studies();

    std::thread::scope(|threads| {
        threads.spawn(|| {
            let outcome = run_amending(&request, make_page_reload, output);
            if abandoned.load(Ordering::Relaxed) {
                return;
            }
            if let Err(error) = outcome {
                output.error(&error);
            }
            output.message(&"Watching for changes. Stop with Ctrl-C.");
        });

        loop {
            std::thread::sleep(POLL_EVERY);
            let changed =
                inputs.changed().into_iter().next().or_else(|| first_difference(&listed, &list_studies()));
            if let Some(path) = changed {
                abandoned.store(true, Ordering::Relaxed);
                return path;
            }
        }
    })
}

/// A study that has come or gone.
fn first_difference(before: &[PathBuf], now: &[PathBuf]) -> Option<PathBuf> {
    let added = now.iter().find(|path| !before.contains(path));
    let removed = before.iter().find(|path| !now.contains(path));
    added.or(removed).cloned()
}

/// A page opened from a file may not fetch anything, but it may load a script. So it keeps loading one that
/// names the latest version, and reloads when that is not its own.
fn make_page_reload(files: &mut Files) {
    const PAGE: &str = "report.html";
    const POLICY: &str = "default-src 'none'";

    let Some(bytes) = files.get(PAGE) else { return };
    let page = String::from_utf8_lossy(bytes);

    // No text in the page can hold the page's own hash, so it also serves as the nonce of our script.
    let version = blake3::hash(page.as_bytes()).to_hex();
    let script = include_str!("watch.js").replace("VERSION", &version).replace("SCRIPT", WATCH_SCRIPT);
    let page = page.replacen(POLICY, &format!("{POLICY}; script-src 'nonce-{version}'"), 1).replacen(
        "</head>",
        &format!("<script nonce=\"{version}\">\n{script}</script>\n</head>"),
        1,
    );

    files.insert(PAGE.to_owned(), page.into());
    files.insert(WATCH_SCRIPT.to_owned(), format!("window.latestReport = \"{version}\";\n").into());
}
