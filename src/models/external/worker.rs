//! One long-lived process for each command and thread.

use std::cell::RefCell;
use std::collections::HashMap;
use std::io::{self, BufRead, BufReader, Read, Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};
use std::process::{Child, Command, ExitStatus, Stdio};
use std::sync::mpsc::{Receiver, RecvTimeoutError, Sender, channel, sync_channel};
use std::time::{Duration, Instant};
use std::{fs, thread};

use crate::error::{Error, Result};
use crate::system::scope::Scope;

const MAX_REPLY_BYTES: u64 = 1 << 30;
/// How much of the end of a failed fit's standard error is kept.
const KEPT_ERROR_BYTES: u64 = 2_000;
/// How long a process that closed its output is given to exit.
const EXIT_TIME: Duration = Duration::from_secs(2);
/// How often a wait for a reply asks whether the work is still wanted.
const CHECK_EVERY: Duration = Duration::from_millis(50);

thread_local! {
    static WORKERS: RefCell<HashMap<(Vec<String>, PathBuf), Worker>> = RefCell::default();
}

struct Worker {
    child: Child,
    requests: Sender<Vec<u8>>,
    /// Closes when the process does.
    replies: Receiver<Vec<u8>>,
    /// A file, not a pipe, so that all written before a reply is there when the reply is read.
    errors: fs::File,
}

/// Sends a request and decodes the reply. After any failure, the next request gets a new process.
pub fn ask<T>(
    words: &[String],
    folder: &Path,
    request: Vec<u8>,
    timeout: Duration,
    decode: impl FnOnce(&[u8]) -> std::result::Result<T, String>,
) -> Result<T> {
    let folder = fs::canonicalize(folder.join(".")).map_err(|cause| Error::reading(folder, cause))?;
    let key = (words.to_vec(), folder.clone());
    let mut worker = match WORKERS.with_borrow_mut(|workers| workers.remove(&key)) {
        Some(worker) => worker,
        None => Worker::start(words, &folder)
            .map_err(|cause| Error::setting("command", format!("cannot start `{}`: {cause}", words[0])))?,
    };
    if worker.replies.try_recv().is_ok() {
        return Err(Error::setting(
            "command",
            "wrote more than one line for a dataset, so its replies cannot be matched to datasets",
        ));
    }
    let _ = worker.requests.send(request);
    let cause = match worker.await_reply(timeout)? {
        Ok(line) => match decode(&line) {
            Ok(answer) => {
                let _ = worker.errors.set_len(0);
                WORKERS.with_borrow_mut(|workers| workers.insert(key, worker));
                return Ok(answer);
            }
            Err(fault) => {
                if !line.ends_with(b"\n") {
                    worker.require_not_killed()?;
                }
                let start = String::from_utf8_lossy(&line[..line.len().min(80)]).trim().replace('`', "'");
                format!("the program's reply, starting `{start}`, is malformed: {fault}")
            }
        },
        Err(RecvTimeoutError::Timeout) => format!("the program gave no reply in {} s", timeout.as_secs_f64()),
        Err(RecvTimeoutError::Disconnected) => match worker.require_not_killed()? {
            Some(status) => format!("the program ended without a reply ({status})"),
            None => "the program closed its output without a reply".to_owned(),
        },
    };
    let errors = worker.last_errors().unwrap_or_default().replace(&format!("{}/", folder.display()), "");
    Err(Error::unfit(if errors.is_empty() {
        cause
    } else {
        format!("{cause}. Its standard error ends: {errors}")
    }))
}

impl Worker {
    fn start(words: &[String], folder: &Path) -> io::Result<Self> {
        let scratch = tempfile::NamedTempFile::new()?;
        let errors = scratch.reopen()?;
        let beside_study = words[0].contains('/').then(|| folder.join(&words[0]));
        let mut child = Command::new(beside_study.unwrap_or_else(|| words[0].clone().into()))
            .args(&words[1..])
            .current_dir(folder)
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .stderr(fs::File::options().append(true).open(scratch.path())?)
            .spawn()?;
        let (Some(mut input), Some(output)) = (child.stdin.take(), child.stdout.take()) else {
            return Err(io::ErrorKind::BrokenPipe.into());
        };
        // Writing and reading each get a thread, so that a stuck program can only time out.
        let ((requests, to_write), (read, replies)) = (channel::<Vec<u8>>(), sync_channel(1));
        thread::Builder::new()
            .spawn(move || to_write.iter().try_for_each(|request| input.write_all(&request)))?;
        thread::Builder::new().spawn(move || {
            let mut output = BufReader::new(output.take(MAX_REPLY_BYTES));
            let mut line = Vec::new();
            while output.read_until(b'\n', &mut line).is_ok_and(|bytes| bytes > 0) {
                output.get_mut().set_limit(MAX_REPLY_BYTES);
                let line = std::mem::take(&mut line);
                if !line.trim_ascii().is_empty() && read.send(line).is_err() {
                    break;
                }
            }
        })?;
        Ok(Self { child, requests, replies, errors })
    }

    /// The outer error is for work that nobody waits for any more.
    fn await_reply(&self, timeout: Duration) -> Result<std::result::Result<Vec<u8>, RecvTimeoutError>> {
        let deadline = Instant::now() + timeout;
        loop {
            let left = deadline.saturating_duration_since(Instant::now());
            match self.replies.recv_timeout(left.min(CHECK_EVERY)) {
                Err(RecvTimeoutError::Timeout) if left > CHECK_EVERY => Scope::current().require_wanted()?,
                reply => return Ok(reply),
            }
        }
    }

    /// A signal from outside is the machine's doing. Stored as a failure, it would outlast its cause.
    fn require_not_killed(&mut self) -> Result<Option<ExitStatus>> {
        let status = self.exit_status();
        match status.and_then(outside_signal) {
            None => Ok(status),
            Some("SIGKILL") => Err(Error::run("the program was killed by SIGKILL, as when memory runs out")
                .hint("finished work is kept; run again with more memory or fewer --threads")),
            Some(signal) => Err(Error::run(format!("the program was interrupted by {signal}"))
                .hint("finished work is kept; run again to go on")),
        }
    }

    fn exit_status(&mut self) -> Option<ExitStatus> {
        let start = Instant::now();
        while start.elapsed() < EXIT_TIME && matches!(self.child.try_wait(), Ok(None)) {
            thread::sleep(Duration::from_millis(2));
        }
        self.child.try_wait().ok().flatten()
    }

    fn last_errors(&mut self) -> io::Result<String> {
        let mut bytes = Vec::new();
        self.errors.seek(SeekFrom::Start(self.errors.metadata()?.len().saturating_sub(KEPT_ERROR_BYTES)))?;
        (&self.errors).take(KEPT_ERROR_BYTES).read_to_end(&mut bytes)?;
        Ok(String::from_utf8_lossy(&bytes).trim().to_owned())
    }
}

impl Drop for Worker {
    fn drop(&mut self) {
        let _ = self.child.kill();
        let _ = self.child.wait();
    }
}

/// The signal that ended a process, if it is one that a user, a scheduler or the kernel's limits send.
#[cfg(unix)]
fn outside_signal(status: ExitStatus) -> Option<&'static str> {
    // A shell that wraps the program exits with 128 plus the signal that ended its child.
    let through_shell = status.code().map(|code| code - 128);

    match std::os::unix::process::ExitStatusExt::signal(&status).or(through_shell)? {
        libc::SIGHUP => Some("SIGHUP"),
        libc::SIGINT => Some("SIGINT"),
        libc::SIGKILL => Some("SIGKILL"),
        libc::SIGTERM => Some("SIGTERM"),
        libc::SIGXCPU => Some("SIGXCPU"),
        libc::SIGXFSZ => Some("SIGXFSZ"),
        _ => None,
    }
}

#[cfg(not(unix))]
fn outside_signal(_: ExitStatus) -> Option<&'static str> {
    None
}
