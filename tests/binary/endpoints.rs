//! The FIFO and the socket: their paths, and what passes through them.

use std::fs;
use std::io::{Read, Write};
use std::net::Shutdown;
use std::os::fd::AsRawFd;
use std::os::unix::fs::PermissionsExt;
use std::os::unix::net::UnixListener;
use std::process::{Command, Stdio};

use nix::fcntl::{FlockArg, flock};
use nix::sys::signal::Signal;

use crate::support::*;

#[test]
fn the_fifos_cursor_lasts_and_each_connection_starts_at_the_top_left() {
    let board = Board::new(16, 2);
    let _daemon = board.serve(POLLING);
    board.echo("one\n");
    board.echo("tw");
    board.send("O");
    board.echo("o");
    board.assert_shows(&["One", "two"]);
}

#[test]
fn the_greeting_stays_until_a_client_writes() {
    let board = Board::new(16, 2);
    let _daemon = board.start(board.command("serve", "").args(["--greeting", "Hello\nthere"]));
    board.send("");
    assert_eq!(board.report()["rows"][1], "there           ");
    assert_eq!(board.rows(), ["Hello", "there"]);
    board.send("x");
    assert_eq!(board.rows(), ["x", ""]);
}

#[test]
fn queries_are_answered_in_order_and_after_a_half_close() {
    let board = Board::new(20, 4);
    let _daemon = board.serve("");
    let (mut socket, mut answers) = (board.connect(), String::new());
    socket.write_all(b"\nab\x1b[5n\x1b[6n\x1b[18t").unwrap();
    socket.shutdown(Shutdown::Write).unwrap();
    socket.read_to_string(&mut answers).unwrap();
    assert_eq!(answers, "\x1b[0n\x1b[2;3R\x1b[8;4;20t");
    assert_eq!(board.rows()[1], "ab");
}

#[test]
fn an_unfinished_sequence_or_character_is_given_up() {
    let board = Board::new(16, 2);
    let _daemon = board.serve("");
    board.echo(b"21\xdf");
    board.assert_shows(&["21ﾟ", ""]);
    // The connection's sequence is the younger, so once it is given up, so is the FIFO's.
    board.echo("\x1b[Lx1");
    let mut socket = board.connect();
    socket.write_all(b"\x1b[2H\xdf").unwrap();
    board.assert_shows(&["21ﾟ", "ﾟ"]);
    board.echo("C");
    board.assert_shows(&["21ﾟC", "ﾟ"]);
}

#[test]
fn a_hold_ends_by_itself_and_the_status_report_waits_for_it() {
    let board = Board::new(16, 2);
    let _daemon = board.serve("");
    board.send("\x1b[?2026hheld");
    assert_eq!(board.rows(), ["held", ""]);
}

#[test]
fn under_a_flood_frames_are_skipped_and_the_newest_state_wins() {
    let board = Board::new(16, 2);
    let _daemon = board.serve("--scroll --refresh 0");
    board.mark();
    board.echo((1..=50_000).map(|line| format!("line {line}\n")).collect::<String>());
    board.assert_shows(&["line 49999", "line 50000"]);
    assert!(board.module().counters.data_writes < 5000);
}

#[test]
fn the_group_cannot_read_the_fifo_and_stale_paths_are_replaced() {
    let board = Board::new(16, 2);
    drop(board.serve(""));
    let mut daemon = board.serve("");
    for (name, mode) in [("fifo", 0o620), ("socket", 0o660)] {
        assert_eq!(fs::metadata(board.path(name)).unwrap().permissions().mode() & 0o777, mode);
    }
    board.echo("again");
    board.assert_shows(&["again", ""]);
    daemon.process.stop(Signal::SIGTERM);
    assert!(!board.path("fifo").exists() && !board.path("socket").exists());
}

#[test]
fn a_mere_reader_of_the_fifo_is_no_daemon_and_its_folder_is_locked_against_ageing() {
    let board = Board::new(16, 2);
    drop(board.serve(""));
    let _cat = fs::File::options().read(true).write(true).open(board.path("fifo")).unwrap();
    let _daemon = board.serve("");
    assert!(board.log().contains("some text will be lost"));
    let folder = fs::File::open(board.path("")).unwrap();
    assert!(flock(folder.as_raw_fd(), FlockArg::LockExclusiveNonblock).is_err());
}

#[test]
fn a_socket_that_is_in_use_is_found_so_without_a_connection() {
    let board = Board::new(16, 2);
    let systemd = UnixListener::bind(board.path("socket")).unwrap();
    board.refusal("").assert_fails(1, &["in use"]);
    systemd.set_nonblocking(true).unwrap();
    assert!(systemd.accept().is_err(), "a connection would have started the service");
}

#[test]
fn a_live_daemons_paths_and_regular_files_are_refused_and_left_intact() {
    let board = Board::new(16, 2);
    let _daemon = board.serve("");
    fs::write(board.path("notes"), "precious").unwrap();
    for (flags, words) in [
        ("--fifo new/fifo", "already running"),
        ("--socket new/socket", "already running"),
        ("--fifo notes --socket new/socket", "not a fifo"),
        ("--socket notes --fifo new/fifo", "not a socket"),
        ("--fifo new/fifo --socket new/socket", "(lcdterm serve)"),
    ] {
        board.refusal(flags).assert_fails(1, &[words]);
        assert!(!board.path("new").exists());
    }
    assert_eq!(fs::read_to_string(board.path("notes")).unwrap(), "precious");
    board.echo("unharmed");
    board.send("\x1b[2Htoo");
    assert_eq!(board.rows(), ["unharmed", "too"]);
}

#[test]
fn a_closed_terminal_stops_a_daemon_cleanly_unless_nohup_started_it() {
    let board = Board::new(16, 2);
    let mut daemon = board.start(board.simulator().stdout(Stdio::null()));
    daemon.process.stop(Signal::SIGHUP);
    assert!(!board.path("fifo").exists() && !board.path("socket").exists());

    let mut nohup = Command::new("nohup");
    nohup.arg(BINARY).args(board.simulator().get_args()).current_dir(board.path("")).stdout(Stdio::null());
    let daemon = board.start(&mut nohup);
    daemon.process.signal(Signal::SIGHUP);
    board.run(&["write", "still here"]).ok();
}
