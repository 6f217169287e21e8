//! Clients that misbehave, each beside one that does not.

use std::io::{Read, Write};
use std::os::unix::net::UnixStream;
use std::os::unix::process::CommandExt;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};
use std::{fs, thread};

use nix::sys::resource::{Resource, setrlimit};

use crate::support::*;

fn random_bytes(length: usize) -> Vec<u8> {
    let mut bytes = vec![0; length];
    fastrand::Rng::with_seed(44780).fill(&mut bytes);
    bytes
}

#[track_caller]
fn assert_served(board: &Board, text: &str) {
    board.send(format!("\x1b[2H{text}\x1b[K"));
    assert_eq!(board.rows()[1], text);
}

/// Sends `opening`, then `repeated` without end, and never reads. Meanwhile another client must be served.
fn assert_harmless(opening: &[u8], repeated: &[u8]) -> String {
    let board = Board::new(16, 2);
    let _daemon = board.serve(POLLING);
    let (mut socket, stop, sent) = (board.connect(), AtomicBool::new(false), AtomicU64::new(0));
    let block = repeated.repeat(1 + 65_536 / repeated.len());
    let served = thread::scope(|scope| {
        scope.spawn(|| {
            socket.write_all(opening).unwrap();
            while !stop.load(Relaxed) {
                socket.write_all(&block).unwrap();
                sent.fetch_add(1, Relaxed);
            }
        });
        let polite = scope.spawn(|| {
            assert!(wait_until(|| sent.load(Relaxed) > 20));
            (0..5).for_each(|update| assert_served(&board, &format!("update {update}")));
        });
        (polite.join(), stop.store(true, Relaxed)).0
    });
    served.unwrap();
    assert_eq!(board.module().violations(), []);
    assert!(board.log().lines().count() <= 4, "{}", board.log());
    board.rows().remove(0)
}

#[test]
fn a_flood_does_not_shut_out_another_client() {
    assert_eq!(assert_harmless(b"", b"\rflood"), "flood");
}

#[test]
fn an_endless_sequence_shows_nothing() {
    for opening in [&b"\x1b]0;"[..], b"\x1b[", b"\x1b[LG0", b"\x1bP", b"\x1b]44780;marquee;text="] {
        assert_eq!(assert_harmless(opening, b"1"), "");
    }
}

#[test]
fn queries_whose_answers_are_never_read_harm_nobody() {
    for query in ["\x1b[6n", "\x1b[5n", &own("show"), &own("nonsense"), "\x1b[?2026h\x1b[5n"] {
        assert_eq!(assert_harmless(b"", query.as_bytes()), "");
    }
}

#[test]
fn a_client_that_has_stopped_reading_is_told_so_and_its_text_still_shows() {
    let board = Board::new(16, 2);
    let _daemon = board.serve("");
    let (mut socket, mut answers) = (board.connect(), String::new());
    socket.write_all(&[&b"\x1b[6n".repeat(500_000)[..], b"text"].concat()).unwrap();
    board.assert_shows(&["text", ""]);
    socket.read_to_string(&mut answers).unwrap();
    assert!(answers.starts_with("\x1b[1;1R") && answers.rsplit('\x1b').next().unwrap().contains("too many replies"));
}

#[test]
fn silence_and_death_in_mid_sequence_swallow_nobodys_text() {
    let board = Board::new(16, 2);
    let _daemon = board.serve("");
    let _silent = board.connect();
    for unfinished in ["\x1b", "\x1b[1;", "\x1b[LG01f", "\x1b]0;title", "\x1b[?2026h", "\x1b[5n\x1b]44780;layer"] {
        let mut lingering = board.connect();
        lingering.write_all(unfinished.as_bytes()).unwrap();
        board.connect().write_all(unfinished.as_bytes()).unwrap();
        assert_served(&board, &unfinished.len().to_string());
    }
    drop(board.send(own("layer") + "mine\x1b[?2026l"));
    assert_becomes(|| board.report()["layers"].clone(), 0);
}

#[test]
fn random_bytes_leave_memory_flat_the_log_short_and_the_display_usable() {
    let board = Board::new(16, 2);
    let daemon = board.serve(POLLING);
    let noise = random_bytes(4 << 20);
    let pour = |times| {
        let mut socket = board.connect();
        (0..times).for_each(|_| socket.write_all(&noise).unwrap());
        board.echo(&noise);
        drop(socket);
        assert_becomes(|| board.report()["clients"].clone(), 1);
        board.run(&["dismiss"]).ok();
        board.echo("\x0c\x1bcusable\nagain");
        board.assert_shows(&["usable", "again"]);
        daemon.process.status("RssAnon")
    };
    let (first, later) = (pour(1), pour(8));
    assert!(later <= first + 200, "{first} kB grew to {later} kB");
    assert_eq!(board.module().violations(), []);
    assert!(board.log().lines().count() <= 4);
}

#[test]
fn mistakes_in_the_fifo_cannot_flood_the_log() {
    let board = Board::new(16, 2);
    let _daemon = board.serve("");
    board.echo(own("layer").repeat(1000) + "done");
    board.assert_shows(&["done", ""]);
    assert_eq!(board.log().matches("the FIFO does not support layers").count(), 3);
}

fn assert_refused_with(board: &Board, words: &str) {
    let mut refusal = String::new();
    board.connect().read_to_string(&mut refusal).unwrap();
    assert!(refusal.contains(words), "{refusal:?}");
    board.run(&["write", "--row", "2", "another process"]).ok();
}

/// The daemon may meet a newcomer before it has seen the others leave.
fn assert_admitted_again(board: &Board) {
    assert_becomes(|| board.run(&["write", "room again"]).status, Some(0));
    assert_eq!(board.rows()[0], "room again");
}

#[test]
fn the_257th_connection_is_refused_while_the_others_go_on() {
    let board = Board::new(16, 2);
    let _daemon = board.serve("");
    assert_becomes(|| board.report()["clients"].clone(), 1);
    let mut sockets: Vec<UnixStream> = (0..256).map(|_| board.send("")).collect();
    assert_refused_with(&board, "the limit is 256");
    assert_answer(&mut sockets[254], "last\x1b[5n", "\x1b[0n");
    sockets.truncate(250);
    assert_admitted_again(&board);
}

#[test]
fn without_descriptors_it_refuses_clearly_and_then_sleeps() {
    let board = Board::new(16, 2);
    let mut command = board.command("serve", "--refresh 0");
    // SAFETY: setrlimit is a bare system call, which is safe between fork and exec.
    unsafe { command.pre_exec(|| Ok(setrlimit(Resource::RLIMIT_NOFILE, 24, 24)?)) };
    let daemon = board.start(&mut command);
    assert_becomes(|| board.report()["clients"].clone(), 1);
    let mut sockets: Vec<UnixStream> = (0..40).map(|_| board.connect()).collect();
    assert_refused_with(&board, "limit on open files");
    assert_answer(&mut sockets[0], "first\x1b[5n", "\x1b[0n");
    let is_asleep =
        || fs::read_to_string(format!("/proc/{}/status", daemon.process.0.id())).unwrap().contains("S (sleeping)");
    assert!(wait_until(is_asleep));
    sockets.clear();
    assert_admitted_again(&board);
}
