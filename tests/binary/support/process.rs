//! Runs the binary, to its end or in the background.

use std::io::{Read, Write};
use std::process::{Child, Command, Stdio};
use std::sync::mpsc;
use std::{env, fs, thread};

use nix::sys::signal::{Signal, kill};
use nix::unistd::Pid;

use super::{PATIENCE, wait_until};

pub const BINARY: &str = env!("CARGO_BIN_EXE_lcdterm");

/// The binary, under the emulator in `LCDTERM_TEST_RUNNER` if it was built for another machine.
pub fn lcdterm() -> Command {
    let mut command = env::var("LCDTERM_TEST_RUNNER").map_or(Command::new(BINARY), |runner| {
        let mut command = Command::new(runner);
        command.arg(BINARY);
        command
    });
    command.env_remove("LCDTERM_SOCKET").env_remove("RUST_LOG").env_remove("NOTIFY_SOCKET").stdin(Stdio::null());
    // The displays of the machine that runs the tests must not count.
    command.env_remove("LCDTERM_DISPLAY").env("LCDTERM_ETC", "/nonexistent");
    command
}

/// Whether a test must be left out, because this machine cannot run it. In CI, that is a failure.
#[track_caller]
pub fn is_skipped_unless(can_run: bool, reason: &str) -> bool {
    if !can_run {
        assert!(env::var_os("CI").is_none(), "{reason}");
        eprintln!("skipped: {reason}");
    }
    !can_run
}

#[derive(Debug)]
pub struct Outcome {
    pub status: Option<i32>,
    pub out: String,
    pub error: String,
}

impl Outcome {
    pub fn of(command: &mut Command, input: &[u8]) -> Self {
        let mut child = command
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .stderr(Stdio::piped())
            .spawn()
            .unwrap_or_else(|error| panic!("{command:?}: {error}"));
        let _ = child.stdin.take().unwrap().write_all(input);
        // A daemon that should have refused to start must fail its test, and not hang it.
        let (pid, (done, is_done)) = (Pid::from_raw(child.id() as i32), mpsc::channel::<()>());
        thread::spawn(move || is_done.recv_timeout(4 * PATIENCE).is_err().then(|| kill(pid, Signal::SIGKILL)));
        let output = child.wait_with_output().unwrap();
        let _ = done.send(());
        let text = |bytes| String::from_utf8_lossy(bytes).into_owned();
        Self { status: output.status.code(), out: text(&output.stdout), error: text(&output.stderr) }
    }

    #[track_caller]
    pub fn ok(self) -> String {
        assert_eq!(self.status, Some(0), "{self:?}");
        self.out
    }

    #[track_caller]
    pub fn assert_fails(&self, status: i32, words: &[&str]) {
        assert_eq!(self.status, Some(status), "{self:?}");
        assert!(words.iter().all(|word| self.error.contains(word)), "{:?} lacks one of {words:?}", self.error);
    }
}

/// A process that is killed when the test is over.
pub struct Running(pub Child);

impl Running {
    pub fn signal(&self, signal: Signal) {
        kill(Pid::from_raw(self.0.id() as i32), signal).unwrap();
    }

    pub fn stop(&mut self, signal: Signal) -> Option<i32> {
        self.signal(signal);
        self.0.wait().unwrap().code()
    }

    /// Waits for its end, and returns its status and what it has printed.
    pub fn result(mut self) -> (Option<i32>, Vec<u8>) {
        let mut printed = Vec::new();
        assert!(wait_until(|| self.0.try_wait().unwrap().is_some()));
        self.0.stdout.take().unwrap().read_to_end(&mut printed).unwrap();
        (self.0.wait().unwrap().code(), printed)
    }

    /// Runs `work` while the process stands still.
    pub fn while_stalled(&self, work: impl FnOnce()) {
        let is_in = |state| fs::read_to_string(format!("/proc/{}/status", self.0.id())).unwrap().contains(state);
        assert!(wait_until(|| is_in("S (sleeping)")));
        self.signal(Signal::SIGSTOP);
        assert!(wait_until(|| is_in("T (stopped)")));
        work();
        self.signal(Signal::SIGCONT);
    }

    /// A figure from /proc/PID/status.
    pub fn status(&self, field: &str) -> u64 {
        let status = fs::read_to_string(format!("/proc/{}/status", self.0.id())).unwrap();
        status.lines().find_map(|line| line.strip_prefix(field)?.split_whitespace().nth(1)?.parse().ok()).unwrap()
    }
}

impl Drop for Running {
    fn drop(&mut self) {
        let _ = self.0.kill();
        let _ = self.0.wait();
    }
}
