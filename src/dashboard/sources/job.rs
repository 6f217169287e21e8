//! Runs a shell command so that nothing that it starts can outlive it.
//!
//! A process group is not enough, because programs such as `timeout` and `setsid` leave theirs. So each command runs
//! under a supervisor: another copy of lcdterm, to which the kernel hands every process whose parent has ended. The
//! supervisor kills them all when the shell exits or its own input closes. That also happens if the dashboard is killed.

use std::ffi::OsStr;
use std::os::unix::process::{CommandExt, ExitStatusExt};
use std::process::{self, Child, Command, Stdio};
use std::{env, fs, io, thread};

use nix::sys::prctl::set_child_subreaper;
use nix::sys::signal::{Signal, kill};
use nix::sys::wait::{WaitPidFlag, WaitStatus, wait, waitpid};
use nix::unistd::Pid;

/// Holds the command for the supervisor. If it were an argument, `pgrep -f NAME` would always find the supervisor.
const REQUEST: &str = "LCDTERM_SUPERVISE";

/// Dropping it stops the command.
pub struct Job {
    /// It has the command's output, errors and exit status.
    pub supervisor: Child,
}

impl Job {
    pub fn start(line: &str) -> io::Result<Self> {
        // This name still works after an upgrade has replaced the program.
        let mut supervisor = Command::new("/proc/self/exe");
        supervisor.arg0("supervisor").arg("dashboard").env(REQUEST, line);
        supervisor.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
        // In a group of its own, it survives Ctrl-C to do its work.
        Ok(Self { supervisor: supervisor.process_group(0).spawn()? })
    }
}

impl Drop for Job {
    fn drop(&mut self) {
        drop(self.supervisor.stdin.take());
        let _ = self.supervisor.wait();
    }
}

/// If this process was started as a supervisor, does that work and exits.
pub fn supervise_if_asked() {
    let Some(line) = env::var_os(REQUEST) else { return };
    let status = run_shell(&line).unwrap_or_else(|error| {
        log::error!("cannot run /bin/sh: {error}");
        127
    });
    kill_descendants();
    process::exit(status);
}

fn run_shell(line: &OsStr) -> io::Result<i32> {
    // Only an emulator refuses this.
    let _ = set_child_subreaper(true);
    let mut shell = Command::new("/bin/sh");
    shell.args(["-c", r#"eval "$LCDTERM_COMMAND""#]).env("LCDTERM_COMMAND", line).env_remove(REQUEST);
    let mut shell = shell.stdin(Stdio::null()).process_group(0).spawn()?;
    let pid = Pid::from_raw(shell.id() as i32);
    thread::Builder::new().spawn(move || {
        let _ = io::copy(&mut io::stdin(), &mut io::sink());
        kill(pid, Signal::SIGKILL)
    })?;
    let status = shell.wait()?;
    Ok(status.code().unwrap_or(128 + status.signal().unwrap_or_default()))
}

/// Killing a child makes its children ours, so this goes on until there are none.
fn kill_descendants() {
    while let Ok(status) = waitpid(None, Some(WaitPidFlag::WNOHANG)) {
        if status == WaitStatus::StillAlive {
            let killed = children().filter(|&child| kill(child, Signal::SIGKILL).is_ok()).count();
            // What runs as another user cannot be killed.
            if killed == 0 {
                return;
            }
            let _ = wait();
        }
    }
}

fn children() -> impl Iterator<Item = Pid> {
    fs::read_dir("/proc").into_iter().flatten().flatten().filter_map(|entry| {
        let pid = entry.file_name().to_str()?.parse().ok()?;
        let stat = fs::read(entry.path().join("stat")).ok()?;
        // The state and the parent follow the program's name, which is in brackets and may contain anything.
        let parent: u32 = String::from_utf8_lossy(&stat).rsplit_once(") ")?.1.split(' ').nth(1)?.parse().ok()?;
        (parent == process::id()).then(|| Pid::from_raw(pid))
    })
}
