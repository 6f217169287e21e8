//! `serve --simulate`, which needs no chip.

use std::fs::{self, File};
use std::io::{Read, Write};
use std::os::fd::AsRawFd;
use std::process::{Command, Stdio};

use nix::fcntl::{FcntlArg, fcntl};
use nix::sys::signal::Signal;
use nix::sys::termios::{LocalFlags, tcgetattr};

use crate::support::*;

#[test]
fn the_echo_line_that_it_prints_works_and_frames_are_plain_in_a_file() {
    let board = Board::new(16, 2);
    let _daemon = board.start(board.simulator().stdout(File::create(board.path("out")).unwrap()));
    let output = || fs::read_to_string(board.path("out")).unwrap();
    let hint = output().lines().find(|line| line.contains("echo")).unwrap().to_owned();
    Outcome::of(Command::new("sh").args(["-c", &hint]).current_dir(board.path("")), b"").ok();
    board.send("\x1b[2H\x1b[LG01f1111111111111f;\x00");
    let frame = "│Hello, 21.5°C   │\n│②               │\n└────────────────┘\nCustom characters in use:\n ° ▄▀▀▄· ② █▀▀▀█\n   ▀▄▄▀·   █···█\n";
    assert!(output().contains(frame), "{}", output());
    assert!(!output().contains('\x1b'));
}

/// A terminal's far end, which keeps the rows of the last drawing.
struct Window {
    master: File,
    seen: Vec<u8>,
}

impl Window {
    /// Reads until a drawing has `wanted` in it, and returns its rows without their colors.
    fn drawing_with(&mut self, wanted: &str) -> Vec<String> {
        loop {
            while !self.seen.ends_with(b"\x1b[?7h") {
                let mut byte = [0];
                self.master.read_exact(&mut byte).unwrap();
                self.seen.extend(byte);
            }
            let text = String::from_utf8(std::mem::take(&mut self.seen)).unwrap();
            let (_, drawing) = text.split_once("\x1b[?7l\x1b[1H").unwrap();
            assert!(!drawing.contains('\n'), "{drawing:?} would scroll");
            let after_sequence =
                |piece: &str| piece.split_once(char::is_alphabetic).map_or(String::new(), |(_, text)| text.into());
            let plain = |row: &str| format!("m{row}").split('\x1b').map(after_sequence).collect::<String>();
            let rows: Vec<_> = drawing.split("\x1b[2K").skip(1).map(plain).collect();
            if rows.concat().contains(wanted) {
                return rows;
            }
        }
    }
}

#[test]
fn on_a_terminal_the_picture_stays_whole_and_the_modes_come_back() {
    let (board, terminal) = (Board::new(16, 2), nix::pty::openpty(None, None).unwrap());
    let end = || terminal.slave.try_clone().unwrap();
    let modes = || tcgetattr(end()).unwrap().local_flags;
    let (before, mut window) = (modes(), Window { master: File::from(terminal.master), seen: Vec::new() });
    let mut daemon = Running(board.simulator().stdin(end()).stdout(end()).stderr(end()).spawn().unwrap());
    window.drawing_with("┘");
    assert!(!modes().contains(LocalFlags::ECHO));

    fs::write(board.path("fifo"), "\x1b]44780;big;text=82\x07\x1b]44780;nonsense\x07").unwrap();
    let picture = ["┌────────────────┐", "│    █═█ ══█     │", "│    █▂█ █▂▂     │", "└────────────────┘"];
    assert!(window.drawing_with("nonsense").concat().split_once(picture[3]).unwrap().1.contains("lcdterm: "));

    let mut resized = |size: &str, wanted: &str| {
        assert!(Command::new("stty").args(size.split(' ')).stdin(end()).status().unwrap().success());
        daemon.signal(Signal::SIGWINCH);
        window.drawing_with(wanted)
    };
    assert_eq!(
        resized("cols 12 rows 5", "Too narrow"),
        ["┌──────────┐", "│    █═█ ══│", "│    █▂█ █▂│", "└──────────┘", "Too narrow"]
    );
    assert_eq!(resized("cols 18 rows 4", picture[1]), picture);

    assert_eq!(daemon.stop(Signal::SIGINT), Some(0));
    assert_eq!(modes(), before);
}

#[test]
fn an_output_that_nobody_reads_does_not_stop_it() {
    let board = Board::new(16, 2);
    let mut daemon = board.start(board.simulator().stdout(Stdio::piped()));
    fcntl(daemon.process.0.stdout.as_ref().unwrap().as_raw_fd(), FcntlArg::F_SETPIPE_SZ(4096)).unwrap();
    for frame in 0..40 {
        board.send(frame.to_string());
    }
    daemon.process.0.stdout = None;
    board.send("closed");
    assert_eq!(board.report()["rows"][0], "closed          ");
}

#[test]
fn the_tour_starts_a_simulator_if_no_display_is_running() {
    let board = Board::new(16, 2);
    let mut command = script(&board, project("examples/tour.sh"));
    command.stdin(Stdio::piped()).stdout(File::create(board.path("out")).unwrap());
    let mut tour = Running(command.spawn().unwrap());
    let await_frame = |wanted: &str| {
        let output = || fs::read_to_string(board.path("out")).unwrap();
        assert!(wait_until(|| output().contains(wanted)), "no {wanted:?} in {}", output());
    };
    for scene in ["│mem ", "│⚠ Door open", "backlight red", "│>News"] {
        await_frame(scene);
    }
    tour.0.stdin.as_ref().unwrap().write_all(b"\x1b[B\n").unwrap();
    await_frame("     Rock     ");
    assert!(tour.0.wait().unwrap().success());
    await_frame("lcdterm stopped");
}

#[test]
fn the_tour_plays_on_a_running_display_and_leaves_its_text() {
    let board = Board::new(16, 2);
    let _daemon = board.serve("--keys down=24,enter=22");
    board.send("Mine");
    let mut tour = Running(script(&board, project("examples/tour.sh")).stdout(Stdio::piped()).spawn().unwrap());
    for scene in ["Door open", "Radio"] {
        assert!(wait_until(|| board.rows()[0].contains(scene)), "{scene}");
    }
    board.click(22);
    let output = std::io::read_to_string(tour.0.stdout.take().unwrap()).unwrap();
    assert!(tour.0.wait().unwrap().success());
    assert!(output.contains("lcdterm clear"), "{output}");
    board.assert_shows(&["Mine", ""]);
}
