//! `serve --simulate`, which needs no chip.

use std::fs::{self, File};
use std::io::Read;
use std::os::fd::AsRawFd;
use std::process::{Command, Stdio};

use nix::fcntl::{FcntlArg, fcntl};

use crate::support::*;

fn simulator(board: &Board) -> Command {
    let mut command = lcdterm();
    command
        .args("serve --simulate --config empty.toml --fifo fifo --socket socket".split(' '))
        .current_dir(board.path(""));
    command
}

#[test]
fn the_echo_line_that_it_prints_works_and_frames_are_plain_in_a_file() {
    let board = Board::new(16, 2);
    let _daemon = board.start(simulator(&board).stdout(File::create(board.path("out")).unwrap()));
    let output = || fs::read_to_string(board.path("out")).unwrap();
    let hint = output().lines().find(|line| line.contains("echo")).unwrap().to_owned();
    Outcome::of(Command::new("sh").args(["-c", &hint]).current_dir(board.path("")), b"").ok();
    board.send("\x1b[2H\x1b[LG01f1111111111111f;\x00");
    let frame = "│Hello, 21.5°C   │\n│②               │\n└────────────────┘\n ° ▄▀▀▄· ② █▀▀▀█\n   ▀▄▄▀·   █···█\n";
    assert!(output().contains(frame), "{}", output());
    assert!(!output().contains('\x1b'));
}

#[test]
fn on_a_terminal_it_redraws_in_place() {
    let (board, terminal) = (Board::new(16, 2), nix::pty::openpty(None, None).unwrap());
    let _daemon = board.start(simulator(&board).stdout(terminal.slave));
    board.send("live");
    let (mut master, mut seen) = (File::from(terminal.master), Vec::new());
    while !String::from_utf8_lossy(&seen).contains("live") {
        let mut piece = [0; 1024];
        let length = master.read(&mut piece).unwrap();
        seen.extend(&piece[..length]);
    }
    assert!(String::from_utf8_lossy(&seen).contains("\x1b[4A"));
}

#[test]
fn an_output_that_nobody_reads_does_not_stop_it() {
    let board = Board::new(16, 2);
    let mut daemon = board.start(simulator(&board).stdout(Stdio::piped()));
    fcntl(daemon.process.0.stdout.as_ref().unwrap().as_raw_fd(), FcntlArg::F_SETPIPE_SZ(4096)).unwrap();
    for frame in 0..40 {
        board.send(frame.to_string());
    }
    daemon.process.0.stdout = None;
    board.send("closed");
    assert_eq!(board.report()["rows"][0], "closed          ");
}
