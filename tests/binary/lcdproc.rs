//! `lcdterm lcdproc` between real sockets and the real daemon.

use std::fs::{self, File};
use std::io::{BufRead, BufReader, ErrorKind, Write};
use std::net::{TcpListener, TcpStream};
use std::os::unix::net::UnixListener;
use std::process::{Command, Stdio};
use std::time::Duration;

use nix::sys::signal::Signal;

use crate::support::*;

struct Bridge {
    process: Running,
    port: u16,
}

/// A daemon whose buttons are the keys on its standard input.
fn simulator(board: &Board) -> Daemon<'_> {
    board.start(board.command("serve", "--simulate").stdin(Stdio::piped()).stdout(Stdio::null()))
}

fn type_keys(simulator: &Daemon<'_>, keys: &[u8]) {
    simulator.process.0.stdin.as_ref().unwrap().write_all(keys).unwrap();
}

impl Bridge {
    fn with_daemon<'a>(board: &'a Board, flags: &str) -> (Daemon<'a>, Self) {
        (board.serve(flags), Self::start(board))
    }

    fn with_simulator(board: &Board) -> (Daemon<'_>, Self) {
        (simulator(board), Self::start(board))
    }

    fn start(board: &Board) -> Self {
        Self::start_with(board, &[])
    }

    fn start_with(board: &Board, flags: &[&str]) -> Self {
        let log = board.path("bridge.log");
        let mut command = board.client(&["lcdproc", "--listen", "127.0.0.1:0"]);
        let process = Running(command.args(flags).stderr(File::create(&log).unwrap()).spawn().unwrap());
        let port = || fs::read_to_string(&log).ok()?.split_once('\n')?.0.rsplit(':').next()?.parse().ok();
        assert!(wait_until(|| port().is_some()));
        Self { process, port: port().unwrap() }
    }

    fn connect(&self) -> Program {
        let socket = TcpStream::connect(("127.0.0.1", self.port)).unwrap();
        // Only a failing test waits this long.
        socket.set_read_timeout(Some(Duration::from_secs(30))).unwrap();
        Program(BufReader::new(socket))
    }

    /// A program whose screen `s` has become visible, with `text` in its widget `w`.
    fn show(&self, text: &str) -> Program {
        let mut program = self.connect();
        program.send(&format!("hello\nscreen_add s\nwidget_add s w string\nwidget_set s w 1 1 {text}"));
        program.skip_to("listen s");
        program
    }

    /// Nothing but a descriptor can wake it: its `poll` has no time-out.
    fn sleeps_for_good(&self) -> bool {
        let call = fs::read_to_string(format!("/proc/{}/syscall", self.process.0.id())).unwrap();
        // The third argument is -1 for poll, and null for ppoll.
        call.split(' ').nth(3).is_some_and(|timeout| timeout.ends_with("ffffffff") || timeout == "0x0")
    }
}

struct Program(BufReader<TcpStream>);

impl Program {
    fn send(&mut self, lines: &str) {
        self.0.get_mut().write_all(format!("{lines}\n").as_bytes()).unwrap();
    }

    fn line(&mut self) -> Option<String> {
        (&mut self.0).lines().next().map(Result::unwrap)
    }

    fn ask(&mut self, line: &str) -> String {
        self.send(line);
        self.line().unwrap()
    }

    fn skip_to(&mut self, wanted: &str) {
        while self.line().unwrap() != wanted {}
    }
}

/// On CI, a missing program fails the test instead.
fn is_skipped_without(program: &str) -> bool {
    let is_missing = Command::new(program).arg("-h").output().is_err_and(|error| error.kind() == ErrorKind::NotFound);
    is_skipped_unless(!is_missing, &format!("Debian's {program} is not installed"))
}

#[test]
fn screens_lie_over_the_shared_screen_and_under_alerts_and_leave_all_as_it_was() {
    let board = Board::new(16, 2);
    let (_daemon, bridge) = Bridge::with_daemon(&board, "");
    board.send("shared\nscreen");
    let mut program = bridge.show("żółw");
    program.send("backlight off");
    board.assert_shows(&["żółw", ""]);
    assert_becomes(|| board.report()["backlight"].clone(), false);
    board.run(&["alert", "--for", "3600", "alarm"]).ok();
    assert_eq!(board.rows(), ["alarm", ""]);
    board.run(&["dismiss"]).ok();
    assert_eq!(board.rows(), ["żółw", ""]);
    assert_eq!((program.line().unwrap(), program.ask("noop\nbye\nnoop")), ("success".into(), "noop complete".into()));
    assert_eq!(program.line(), None);
    board.assert_shows(&["shared", "screen"]);
    assert_eq!(board.report()["backlight"], true);
}

#[test]
fn after_dismiss_all_the_next_screen_is_seen() {
    let board = Board::new(16, 2);
    let (_daemon, bridge) = Bridge::with_daemon(&board, "");
    let mut program = bridge.show("first");
    board.assert_shows(&["first", ""]);
    board.run(&["dismiss", "--all"]).ok();
    assert_eq!(board.rows(), ["", ""]);
    program.send("screen_add t\nwidget_add t w string\nwidget_set t w 1 2 second\nscreen_set t -priority alert");
    board.assert_shows(&["", "second"]);
}

#[test]
fn after_dismiss_all_the_same_screen_returns_with_its_next_change() {
    let board = Board::new(16, 2);
    let (_daemon, bridge) = Bridge::with_daemon(&board, "");
    let mut program = bridge.show("first");
    board.assert_shows(&["first", ""]);
    board.run(&["dismiss", "--all"]).ok();
    assert_eq!(program.ask("widget_set s w 1 1 first"), "success");
    assert!(wait_until(|| bridge.sleeps_for_good()));
    assert_eq!(board.report()["layers"], 0);
    program.send("widget_set s w 1 1 second");
    board.assert_shows(&["second", ""]);
}

#[test]
fn screens_stay_away_during_a_shutdown_and_return_if_it_is_called_off() {
    let board = Board::new(16, 2);
    let (_daemon, bridge) = Bridge::with_daemon(&board, "");
    let mut program = bridge.show("first");
    board.assert_shows(&["first", ""]);
    board.send(own("system;poweroff"));
    program.send("screen_add t\nwidget_add t w string\nwidget_set t w 1 2 second\nscreen_set t -priority alert");
    // The bridge sends a picture to the daemon before it tells the client.
    program.skip_to("listen t");
    assert_eq!(board.report()["layers"], 0);
    board.assert_shows(&["Shutting down", ""]);
    board.send(own("system;running"));
    board.assert_shows(&["", "second"]);
}

#[test]
fn a_first_screen_that_appears_during_a_shutdown_waits_too() {
    let board = Board::new(16, 2);
    let (_daemon, bridge) = Bridge::with_daemon(&board, "");
    board.send(own("system;poweroff"));
    let _program = bridge.show("late");
    assert_eq!(board.report()["layers"], 0);
    board.assert_shows(&["Shutting down", ""]);
    board.send(own("system;running"));
    board.assert_shows(&["late", ""]);
}

#[test]
fn a_greeting_waits_for_the_first_daemon_and_programs_outlast_it() {
    let board = Board::new(20, 4);
    let bridge = Bridge::start(&board);
    let mut early = bridge.connect();
    early.send("hello");
    let daemon = board.serve("");
    assert_eq!(early.line().unwrap(), "connect LCDproc 0.5.9 protocol 0.3 lcd wid 20 hgt 4 cellwid 5 cellhgt 8");
    let mut program = bridge.show("before");
    drop(daemon);
    assert_eq!(program.ask("widget_set s w 1 2 meanwhile"), "success");
    let _daemon = board.serve("--size 16x2");
    assert_becomes(|| board.rows()[1].clone(), "meanwhile");
    assert!(early.ask("hello").contains("wid 16 hgt 2"));
}

#[test]
fn programs_are_answered_while_the_daemons_socket_is_not() {
    let board = Board::new(16, 2);
    let (daemon, bridge) = Bridge::with_daemon(&board, "");
    let mut program = bridge.show("text");
    drop(daemon);
    fs::remove_file(board.path("socket")).unwrap();
    let (mut call, _) = UnixListener::bind(board.path("socket")).unwrap().accept().unwrap();
    assert_eq!(program.ask("noop"), "noop complete");
    assert!(call.write_all(b"\x1b").is_ok(), "it has waited for an answer, and given up");
}

#[test]
fn it_sleeps_while_nothing_moves_and_without_a_screen_leaves_a_stopped_daemon_alone() {
    let board = Board::new(16, 2);
    let (mut daemon, bridge) = Bridge::with_daemon(&board, "");
    let mut program = bridge.show("still");
    assert!(wait_until(|| bridge.sleeps_for_good()));
    program.send("screen_del s");
    program.skip_to("ignore s");
    daemon.process.stop(Signal::SIGTERM);
    assert!(wait_until(|| fs::read_to_string(board.path("bridge.log")).unwrap().contains("without the daemon")));
    assert!(wait_until(|| bridge.sleeps_for_good()));
}

#[test]
fn the_buttons_are_keys() {
    let board = Board::new(16, 2);
    let (daemon, bridge) = Bridge::with_simulator(&board);
    let mut program = bridge.show("menu");
    assert_eq!(program.ask("client_add_key Up Enter Escape"), "success");
    // By this answer, the daemon has read what the bridge sent before.
    board.report();
    type_keys(&daemon, b"\x1b[A\x1b[B\n\x7f");
    assert_eq!([(); 3].map(|()| program.line().unwrap()), ["key Up", "key Enter", "key Escape"]);
}

#[test]
fn a_program_with_keys_and_no_screen_keeps_them_through_a_restart() {
    let board = Board::new(16, 2);
    let (first, bridge) = Bridge::with_simulator(&board);
    let mut program = bridge.connect();
    program.ask("hello");
    assert_eq!(program.ask("client_add_key -exclusively Up"), "success");
    drop(first);
    let second = simulator(&board);
    // Presses are repeated until the bridge is back.
    assert!(wait_until(|| {
        type_keys(&second, b"\x1b[A");
        unread_bytes(program.0.get_ref()) > 0
    }));
    assert_eq!(program.line().unwrap(), "key Up");
}

#[test]
fn a_program_that_never_reads_is_obeyed_and_blocks_no_one() {
    let board = Board::new(16, 2);
    let (_daemon, bridge) = Bridge::with_daemon(&board, "");
    let mut deaf = bridge.show("first");
    let before = bridge.process.status("RssAnon");
    // Some 30 MB of replies.
    deaf.send(&"?\n".repeat(500_000));
    deaf.send("widget_set s w 1 1 last");
    board.assert_shows(&["last", ""]);
    assert!(bridge.connect().ask("hello").starts_with("connect"));
    assert!(bridge.process.status("RssAnon") < before + 1024);
}

#[test]
fn one_program_too_many_is_told_so() {
    let board = Board::new(16, 2);
    let (_daemon, bridge) = Bridge::with_daemon(&board, "");
    let mut programs: Vec<_> = (0..128).map(|_| bridge.connect()).collect();
    assert_eq!(bridge.connect().line().unwrap(), "huh? Too many clients. The limit is 128");
    programs[0].send("hello\nbye");
    while programs[0].line().is_some() {}
    assert!(bridge.connect().ask("hello").starts_with("connect"));
}

#[test]
fn a_port_that_is_taken_points_to_lcdd() {
    let board = Board::new(16, 2);
    let lcdd = TcpListener::bind("127.0.0.1:0").unwrap();
    let port = lcdd.local_addr().unwrap().port();
    for address in [format!("localhost:{port}"), port.to_string()] {
        board.run(&["lcdproc", "--listen", &address]).assert_fails(78, &[&format!("127.0.0.1:{port}"), "LCDd"]);
    }
    board.run(&["lcdproc", "--listen", "kitchen"]).assert_fails(2, &["127.0.0.1:13666"]);
}

#[test]
fn lcdprocs_own_client_shows_its_screens() {
    if is_skipped_without("lcdproc") {
        return;
    }
    for (columns, rows) in [(16, 2), (20, 4)] {
        let board = Board::new(columns, rows);
        let (_daemon, bridge) = Bridge::with_daemon(&board, "");
        let off = ["CPU", "Iface", "Memory", "Load", "TimeDate", "About", "MiniClock"];
        fs::write(board.path("client.conf"), off.map(|name| format!("[{name}]\nActive=false\n")).concat()).unwrap();
        for (screen, sign) in [("C", "%"), ("K", "▪")] {
            let mut command = Command::new("lcdproc");
            command
                .args(["-f", "-s", "127.0.0.1", "-p", &bridge.port.to_string(), "-c"])
                .arg(board.path("client.conf"));
            let _client = Running(command.arg(screen).stderr(Stdio::null()).spawn().unwrap());
            assert!(wait_until(|| board.rows().concat().contains(sign)), "{screen}: {:?}", board.rows());
        }
    }
}

#[test]
fn lcdexec_runs_a_command_from_the_simulators_keys() {
    if is_skipped_without("lcdexec") {
        return;
    }
    let board = Board::new(16, 2);
    let (daemon, bridge) = Bridge::with_simulator(&board);
    let configuration = "[lcdexec]\nDisplayName=Pi\nShell=/bin/sh\n[MainMenu]\nEntry=Nothing\nEntry=Tools\n\
        [Nothing]\nExec=true\n[Tools]\nEntry=Backup\n[Backup]\nExec=\"touch done\"\nFeedback=yes\n";
    fs::write(board.path("lcdexec.conf"), configuration).unwrap();
    let mut lcdexec = Command::new("lcdexec");
    lcdexec.args(["-f", "-a", "127.0.0.1", "-p", &bridge.port.to_string(), "-c", "lcdexec.conf"]);
    let _lcdexec = Running(lcdexec.current_dir(board.path("")).stderr(Stdio::null()).spawn().unwrap());

    let shows = |text| board.report()["rows"].to_string().contains(text);
    // lcdexec shows nothing when it is ready, so Escape is pressed until it opens the menu.
    assert!(wait_until(|| {
        type_keys(&daemon, b"\x7f");
        // By this answer the daemon has passed the key on, and by the next the bridge has drawn the result.
        board.report();
        let mut other = bridge.connect();
        other.ask("hello");
        other.ask("noop");
        shows(">Nothing") && shows("↓")
    }));
    type_keys(&daemon, b"\x1b[B");
    assert!(wait_until(|| shows(">Tools")));
    type_keys(&daemon, b"\n");
    assert!(wait_until(|| shows(">Backup")));
    assert!(!board.path("done").exists());
    type_keys(&daemon, b"\n");
    assert!(wait_until(|| board.path("done").exists()));
    assert!(wait_until(|| shows("succe")), "{}", board.report()["rows"]);
}

#[test]
fn the_daemons_buttons_decide_what_enter_does_in_the_editor() {
    let board = Board::new(16, 2);
    let (daemon, bridge) = Bridge::with_simulator(&board);
    let mut program = bridge.connect();
    program.send("hello\nclient_set -name c\nmenu_add_item {} n numeric Hour -value 17\nmenu_goto n");
    assert!(wait_until(|| board.report()["rows"].to_string().contains("17↵")));
    // The simulator has a Right button. Without one, Enter would move the cursor to the next digit.
    type_keys(&daemon, b"\x1b[A\n");
    program.skip_to("menuevent update n 27");
}

#[test]
fn text_is_laid_out_in_the_daemons_cells() {
    let board = Board::new(16, 2);
    let (_daemon, bridge) = Bridge::with_daemon(&board, "--rom a00 --romanize");
    let mut program = bridge.show("ガス北京");
    program.send("screen_set s -heartbeat off\nwidget_add s end string\nwidget_set s end 16 1 x");
    board.assert_shows(&["ｶﾞｽBei Jing    x", ""]);
}

#[test]
fn with_the_raw_encoding_text_is_rom_codes() {
    let board = Board::new(16, 2);
    let _daemon = board.serve("--rom a00");
    let bridge = Bridge::start_with(&board, &["--encoding", "raw"]);
    let mut program = bridge.show("-");
    program.0.get_mut().write_all(b"widget_set s w 1 1 21\xdfC\n").unwrap();
    board.assert_shows(&["21ﾟC", ""]);
    board.run(&["lcdproc", "--encoding", "ebcdic"]).assert_fails(2, &["utf-8", "latin-1", "raw"]);
}
