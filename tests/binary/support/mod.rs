//! What the tests of the binary share: processes, a simulated board, and ways to wait for both.

mod board;
mod process;
mod service;

use std::fmt::Debug;
use std::io::{Read, Write};
use std::os::fd::AsRawFd;
use std::os::unix::net::UnixStream;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::{Duration, Instant};
use std::{env, fs, thread};

use nix::libc;

pub use board::*;
pub use process::*;
// The benchmarks use this module too, but start no service.
#[allow(unused_imports)]
pub use service::*;

/// Only a failing test waits this long.
const PATIENCE: Duration = Duration::from_secs(30);

pub fn project(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(path)
}

pub fn wait_until(mut condition: impl FnMut() -> bool) -> bool {
    let deadline = Instant::now() + PATIENCE;
    while !condition() {
        if Instant::now() > deadline {
            return false;
        }
        thread::sleep(Duration::from_millis(2));
    }
    true
}

#[track_caller]
pub fn assert_becomes<T: PartialEq<U> + Debug, U: Debug>(mut look: impl FnMut() -> T, wanted: U) {
    if !wait_until(|| look() == wanted) {
        assert_eq!(look(), wanted);
    }
}

/// With `LCDTERM_REGENERATE` set, the file is written instead.
#[track_caller]
pub fn assert_current(path: &str, content: &[u8]) {
    if env::var_os("LCDTERM_REGENERATE").is_some() {
        fs::create_dir_all(project(path).parent().unwrap()).unwrap();
        fs::write(project(path), content).unwrap();
    }
    let test = thread::current().name().unwrap_or_default().split("::").next().unwrap_or_default().to_owned();
    assert!(
        fs::read(project(path)).is_ok_and(|there| there == content),
        "{path} is out of date: LCDTERM_REGENERATE=1 cargo test {test}"
    );
}

#[track_caller]
pub fn assert_answer(socket: &mut UnixStream, question: impl AsRef<[u8]>, wanted: &str) {
    socket.write_all(question.as_ref()).unwrap();
    let mut answer = vec![0; wanted.len()];
    socket.read_exact(&mut answer).unwrap();
    assert_eq!(String::from_utf8_lossy(&answer), wanted);
}

pub fn own(body: &str) -> String {
    format!("\x1b]44780;{body}\x07")
}

pub fn utf16(text: &str, unit: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(unit).collect()
}

/// What has been written to a pipe and not yet read.
pub fn unread_bytes(pipe: &impl AsRawFd) -> i32 {
    count(pipe, libc::FIONREAD)
}

/// What has been written to a socket and not yet read at its other end.
pub fn unsent_bytes(socket: &UnixStream) -> i32 {
    count(socket, libc::TIOCOUTQ)
}

fn count(file: &impl AsRawFd, request: libc::Ioctl) -> i32 {
    let mut count = 0;
    // SAFETY: both requests write one int.
    assert_eq!(unsafe { libc::ioctl(file.as_raw_fd(), request, &mut count) }, 0);
    count
}

/// The lines of the board's lcd.toml that are neither blank nor comments.
pub fn in_force(board: &Board) -> Vec<String> {
    let file = fs::read_to_string(board.path("lcd.toml")).unwrap();
    file.lines().filter(|line| !line.is_empty() && !line.starts_with('#')).map(String::from).collect()
}

/// It runs in the board's folder, with the board's bus. Whatever ails this host is left out.
pub fn dashboard_command(board: &Board, arguments: &[&str]) -> Command {
    fs::create_dir_all(board.path("warnings")).unwrap();
    let mut command = board.client(&["dashboard", "--config", "empty.toml", "--warnings", "warnings"]);
    command.args(arguments).current_dir(board.path("")).stderr(fs::File::create(board.path("dashboard.log")).unwrap());
    command.env("DBUS_SYSTEM_BUS_ADDRESS", format!("unix:path={}", board.path("bus").display()));
    if !arguments.contains(&"--trouble") {
        command.args(["--trouble", "false"]);
    }
    command
}

pub fn dashboard(board: &Board, arguments: &[&str]) -> Running {
    Running(dashboard_command(board, arguments).spawn().unwrap())
}

/// It finds the command, the Python module and the board's daemon.
pub fn script(board: &Board, program: impl AsRef<std::ffi::OsStr>) -> Command {
    let mut command = Command::new(program);
    let binaries = Path::new(BINARY).parent().unwrap();
    command.env("PATH", format!("{}:{}", binaries.display(), env::var("PATH").unwrap()));
    command.env("LCDTERM_SOCKET", board.path("socket")).env("LCD", board.path("fifo"));
    command.env("PYTHONPATH", project("python")).env("PYTHONDONTWRITEBYTECODE", "1");
    command
}
