//! Socket activation, readiness and the watchdog, with this test in systemd's part.

use std::fs::File;
use std::io::Write;
use std::os::fd::OwnedFd;
use std::os::unix::net::{UnixDatagram, UnixListener};
use std::process::Command;
use std::time::Duration;

use nix::sys::signal::Signal;
use nix::sys::stat::Mode;

use crate::support::*;

/// A shell moves the two descriptors to 3 and 4, and becomes the daemon.
fn activated(board: &Board, descriptors: [OwnedFd; 2]) -> Command {
    let script = r#"exec 3<&0 4>&1 </dev/null >/dev/null; LISTEN_PID=$$ LISTEN_FDS=2 exec "$@""#;
    let (mut command, [first, second]) = (Command::new("sh"), descriptors);
    board.prepare(&mut command);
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
    command.stdin(first).stdout(second);
    command
}

#[test]
fn text_that_came_before_the_daemon_or_between_two_is_shown() {
    let board = Board::new(16, 2);
    nix::unistd::mkfifo(&board.path("fifo"), Mode::S_IRWXU).unwrap();
    let fifo = OwnedFd::from(File::options().read(true).write(true).open(board.path("fifo")).unwrap());
    let socket = OwnedFd::from(UnixListener::bind(board.path("socket")).unwrap());

    board.echo("early\n");
    let mut first = board.start(&mut activated(&board, [fifo.try_clone().unwrap(), socket.try_clone().unwrap()]));
    board.assert_shows(&["early", ""]);
    assert_eq!(first.process.stop(Signal::SIGTERM), Some(0));

    board.echo("between");
    board.connect().write_all(b"E").unwrap();
    let _second = board.start(&mut activated(&board, [socket, fifo]));
    board.assert_shows(&["Early", "between"]);
    assert!(!board.path("unused").exists());
}

#[test]
fn it_reports_ready_feeds_the_watchdog_and_reports_stopping() {
    let board = Board::new(16, 2);
    let manager = UnixDatagram::bind(board.path("notify")).unwrap();
    manager.set_read_timeout(Some(Duration::from_secs(30))).unwrap();
    let expect = |wanted: &str| {
        let mut message = [0; 512];
        while !manager.recv(&mut message).map(|length| message[..length].starts_with(wanted.as_bytes())).expect(wanted)
        {
        }
    };
    let mut command = board.command("serve", "--refresh 0 --greeting up");
    let daemon = Running(
        command
            .env("NOTIFY_SOCKET", board.path("notify"))
            .env("WATCHDOG_USEC", "60000")
            .env("RUST_LOG", "warn")
            .spawn()
            .unwrap(),
    );
    expect("STATUS=16x2 on ");
    expect("READY=1");
    assert_eq!(board.rows(), ["up", ""]);
    (0..3).for_each(|_| expect("WATCHDOG=1"));
    daemon.signal(Signal::SIGTERM);
    expect("STOPPING=1");
}
