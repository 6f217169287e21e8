//! `{command:LINE}`: the first line that a shell command prints.

use std::io::{self, Read};
use std::os::fd::AsRawFd;
use std::time::{Duration, Instant};

use nix::fcntl::{FcntlArg, OFlag, fcntl};

use super::job::Job;
use super::poller::{Poller, Publisher, READ_TIMEOUT};
use super::value::{self, Conversion, MAX_BYTES, NoValue, ReadResult, first_line};

/// How often a running command is checked. This also limits the cost of a command that prints without end.
const POLL_INTERVAL: Duration = Duration::from_millis(40);
/// The capacity of a pipe.
pub const PIPE_BYTES: u64 = 64 * 1024;

#[derive(Clone, Debug, PartialEq)]
pub struct CommandField {
    pub line: String,
    pub every: Duration,
    pub timeout: Duration,
    pub conversion: Conversion,
}

impl CommandField {
    pub fn start(self) -> Poller<ReadResult> {
        // One run may print at its start, and the next at its end.
        Poller::publishing(self.every, 2 * self.timeout + READ_TIMEOUT, move |publisher| {
            if let Err(error) = self.run(publisher) {
                publisher.publish(Err(error));
            }
        })
    }

    /// Publishes the line as soon as it arrives, and lets the command finish. If there is a line, the
    /// exit status is ignored, because `grep -c` fails when it prints 0.
    fn run(&self, publisher: &Publisher<ReadResult>) -> Result<(), NoValue> {
        let cannot_run = |error| format!("cannot run the command: {error}. Check /bin/sh and the limit on processes");
        let deadline = Instant::now() + self.timeout;
        let mut job = Job::start(&self.line).map_err(cannot_run)?;
        let mut output = Vec::new();
        let mut errors = Vec::new();
        let mut is_reported = false;
        let status = loop {
            if !publisher.wait(POLL_INTERVAL) {
                return Ok(());
            }
            let status = job.supervisor.try_wait().map_err(cannot_run)?;
            drain(job.supervisor.stdout.as_mut(), &mut output).map_err(cannot_run)?;
            drain(job.supervisor.stderr.as_mut(), &mut errors).map_err(cannot_run)?;
            // The value is at the start of the output, and the reason for a failure at the end of the errors.
            output.truncate(MAX_BYTES);
            errors.drain(..errors.len().saturating_sub(PIPE_BYTES as usize));
            let is_over = status.is_some() || Instant::now() >= deadline;
            let has_line = output.contains(&b'\n') || output.len() == MAX_BYTES || (is_over && !output.is_empty());
            if has_line && !is_reported {
                publisher.publish(self.conversion.apply(&first_line(&output).unwrap_or_default()));
                is_reported = true;
            }
            if is_over {
                break status;
            }
        };
        if is_reported {
            return Ok(());
        }
        let (reason, detail) = match status {
            Some(status) => ("the command printed nothing".into(), format!(". It ended with {status}")),
            None => (
                format!("the command printed nothing in {:?}", self.timeout),
                ". Give it more time, as in {command timeout=1m:LINE}".into(),
            ),
        };
        let errors = value::decode(&errors);
        let said = cause(&errors).map(|line| format!(". It said: {}", value::Reading::text(line).text));
        Err(NoValue { reason, detail: detail + &said.unwrap_or_default() })
    }
}

/// The line of a command's errors that says why it failed.
fn cause(errors: &str) -> Option<&str> {
    // A stack trace is indented. A message has the form `curl: (6) ...` or `KeyError: 'temp'`.
    let is_message = |line: &&str| {
        line.contains(": ") && !line.starts_with([' ', '\t']) && !line.to_ascii_lowercase().starts_with("usage:")
    };
    let (before, traceback) = errors.split_once("Traceback (most recent call last):").unwrap_or((errors, ""));
    // In a pipeline, the first program to fail brings down the others. A traceback has its reason at the end.
    let is_error = |line: &&str| is_message(line) && !line.to_ascii_lowercase().contains("warning: ");
    let first = before.lines().find(is_error);
    first.or(traceback.lines().rfind(is_message)).or(errors.lines().rfind(|line| !line.trim().is_empty()))
}

/// Empties the pipe into `kept` without waiting.
fn drain(pipe: Option<&mut (impl Read + AsRawFd)>, kept: &mut Vec<u8>) -> io::Result<()> {
    let Some(pipe) = pipe else { return Ok(()) };
    fcntl(pipe.as_raw_fd(), FcntlArg::F_SETFL(OFlag::O_NONBLOCK))?;
    match pipe.take(PIPE_BYTES).read_to_end(kept) {
        Err(error) if error.kind() != io::ErrorKind::WouldBlock => Err(error),
        _ => Ok(()),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_cause_is_the_line_that_says_why() {
        let traceback =
            |error| format!("Traceback (most recent call last):\n  File \"a.py\", line 1\n    f(a: 1)\n{error}\n");
        let chained =
            traceback("OSError: inner") + "\nDuring handling, another occurred:\n\n" + &traceback("URLError: outer");
        for (errors, line) in [
            (traceback("KeyError: 'temp'"), "KeyError: 'temp'"),
            (traceback("StopIteration"), "StopIteration"),
            (chained, "URLError: outer"),
            ("a.py:1: DeprecationWarning: old\n".to_owned() + &traceback("KeyError: 1"), "KeyError: 1"),
            ("curl: (6) No host\n".to_owned() + &traceback("JSONDecodeError: empty"), "curl: (6) No host"),
            ("Usage: grep PATTERN\ngrep: bad option\nTry 'grep --help'.\n".into(), "grep: bad option"),
            ("/a.js:1\n  f()\n\nTypeError: no f\n    at main\n\nNode.js v20\n".into(), "TypeError: no f"),
            ("oops\n\n".into(), "oops"),
        ] {
            assert_eq!(cause(&errors), Some(line));
        }
    }
}
