//! The daemon as systemd starts it, with the test in systemd's part.

use std::fs::{self, File};
use std::os::fd::OwnedFd;
use std::os::unix::net::UnixListener;
use std::process::Command;

use nix::sys::signal::Signal;
use nix::sys::stat::Mode;

use super::*;

/// A shell moves the two descriptors to 3 and 4, and becomes the daemon.
pub fn activated(board: &Board, descriptors: [OwnedFd; 2], flags: &str) -> Command {
    let script = r#"exec 3<&0 4>&1 </dev/null >/dev/null; LISTEN_PID=$$ LISTEN_FDS=2 exec "$@""#;
    let (mut command, [first, second]) = (Command::new("sh"), descriptors);
    board.prepare(&mut command);
    board.ground_rw_unless(false);
    command.args([
        "-c",
        script,
        "sh",
        BINARY,
        "serve",
        "--config",
        "empty.toml",
        "--state",
        "state",
        "--fifo",
        "unused/fifo",
        "--socket",
        "unused/socket",
    ]);
    command.args(flags.split_whitespace()).env("STATE_DIRECTORY", board.path("")).stdin(first).stdout(second);
    command
}

pub fn socket_units(board: &Board) -> [OwnedFd; 2] {
    nix::unistd::mkfifo(&board.path("fifo"), Mode::S_IRWXU).unwrap();
    let fifo = File::options().read(true).write(true).open(board.path("fifo")).unwrap();
    [fifo.into(), UnixListener::bind(board.path("socket")).unwrap().into()]
}

/// On the usual lines, so that `file` need not have them.
pub fn service<'a>(board: &'a Board, units: &[OwnedFd; 2], file: &str) -> Daemon<'a> {
    service_with_flags(board, units, file, USUAL_LINES)
}

pub fn service_with_flags<'a>(board: &'a Board, units: &[OwnedFd; 2], file: &str, flags: &str) -> Daemon<'a> {
    fs::write(board.path("empty.toml"), file).unwrap();
    board.start(&mut activated(board, units.each_ref().map(|unit| unit.try_clone().unwrap()), flags))
}

/// Returns once the new settings are in force.
pub fn reload(board: &Board, daemon: &Daemon<'_>, file: &str) {
    fs::write(board.path("empty.toml"), file).unwrap();
    daemon.process.signal(Signal::SIGHUP);
    board.report();
}
