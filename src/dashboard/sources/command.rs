//! `{command:LINE}`: the first line that a shell command prints.

use std::io::{self, Read};
use std::os::fd::AsRawFd;
use std::os::unix::process::CommandExt;
use std::process::{Child, Command, Stdio};
use std::thread;
use std::time::{Duration, Instant};

use nix::fcntl::{FcntlArg, OFlag, fcntl};
use nix::sys::signal::{Signal, killpg};
use nix::unistd::Pid;

use super::poller::{Poller, READ_TIMEOUT};
use super::value::{Conversion, MAX_BYTES, NoValue, ReadResult, Reading, first_line};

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
        Poller::publishing(self.every, 2 * self.timeout + READ_TIMEOUT, move |publish| {
            if let Err(error) = self.run(|line| publish(self.conversion.apply(&line))) {
                publish(Err(error));
            }
        })
    }

    /// Reports the line as soon as it arrives, and lets the command finish. If there is a line, the
    /// exit status is ignored, because `grep -c` fails when it prints 0.
    fn run(&self, report: impl Fn(String)) -> Result<(), NoValue> {
        let cannot_run = |error| format!("cannot run the command: {error}. Check /bin/sh and the limit on processes");
        let deadline = Instant::now() + self.timeout;
        let mut job = ShellJob::start(&self.line).map_err(cannot_run)?;
        let mut output = Vec::new();
        let mut errors = Vec::new();
        let mut is_reported = false;
        let status = loop {
            thread::sleep(POLL_INTERVAL);
            // Wait for the shell to exit, not for the pipe to close: a background child can hold that open.
            let status = job.shell.try_wait().map_err(cannot_run)?;
            drain(job.shell.stdout.as_mut(), &mut output).map_err(cannot_run)?;
            drain(job.shell.stderr.as_mut(), &mut errors).map_err(cannot_run)?;
            let is_over = status.is_some() || Instant::now() >= deadline;
            let has_line = output.contains(&b'\n') || output.len() == MAX_BYTES || (is_over && !output.is_empty());
            if has_line && !is_reported {
                report(first_line(&output).unwrap_or_default());
                is_reported = true;
            }
            if is_over {
                break status;
            }
        };
        if is_reported {
            return Ok(());
        }
        let Some(status) = status else {
            let advice = "Give it more time, as in {command timeout=1m:LINE}";
            return Err(format!("the command printed nothing in {:?}. {advice}", self.timeout).into());
        };
        let message = Reading::text(&first_line(&errors).unwrap_or_default()).text;
        let detail = format!(". It ended with {status}. {message}").trim_end().into();
        Err(NoValue::with_detail("the command printed nothing. Try it by hand, and run `lcdterm check`", detail))
    }
}

/// Empties the pipe without waiting, and keeps the beginning of what came through it.
fn drain(pipe: Option<&mut (impl Read + AsRawFd)>, kept: &mut Vec<u8>) -> io::Result<()> {
    let Some(pipe) = pipe else { return Ok(()) };
    fcntl(pipe.as_raw_fd(), FcntlArg::F_SETFL(OFlag::O_NONBLOCK))?;
    let read = pipe.take(PIPE_BYTES).read_to_end(kept);
    kept.truncate(MAX_BYTES);
    match read {
        Err(error) if error.kind() != io::ErrorKind::WouldBlock => Err(error),
        _ => Ok(()),
    }
}

/// A shell in a process group that is killed on drop, so that no grandchild is left.
struct ShellJob {
    shell: Child,
    _group: ProcessGroup,
}

impl ShellJob {
    fn start(line: &str) -> io::Result<Self> {
        let group = ProcessGroup(sh("read -r _; kill -KILL 0").stdin(Stdio::piped()).process_group(0).spawn()?);
        // If the line were an argument, `pgrep -f NAME` would always find this shell.
        let mut shell = sh(r#"eval "$LCDTERM_COMMAND""#);
        shell.env("LCDTERM_COMMAND", line);
        shell.stdin(Stdio::null()).stdout(Stdio::piped()).stderr(Stdio::piped()).process_group(group.id().as_raw());
        Ok(Self { shell: shell.spawn()?, _group: group })
    }
}

impl Drop for ShellJob {
    fn drop(&mut self) {
        let _ = self.shell.kill();
        let _ = self.shell.wait();
    }
}

/// Its leader waits on a pipe from the dashboard, and so kills the group even if the dashboard is killed.
struct ProcessGroup(Child);

impl ProcessGroup {
    fn id(&self) -> Pid {
        Pid::from_raw(self.0.id() as i32)
    }
}

impl Drop for ProcessGroup {
    fn drop(&mut self) {
        let _ = killpg(self.id(), Signal::SIGKILL);
        let _ = self.0.wait();
    }
}

fn sh(line: &str) -> Command {
    let mut command = Command::new("/bin/sh");
    command.args(["-c", line]);
    command
}
