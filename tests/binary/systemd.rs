//! Socket activation, readiness and the watchdog, with this test in systemd's part.

use std::fs::{self, File};
use std::io::{BufRead, BufReader, Write};
use std::net::TcpStream;
use std::os::unix::net::UnixDatagram;
use std::time::Duration;

use nix::sys::signal::Signal;

use crate::support::*;

#[test]
fn a_file_without_wiring_moves_no_pin_and_does_not_replace_the_last_good_settings() {
    let board = Board::new(16, 2).mount(backpack("pcf8574"));
    let units = socket_units(&board);
    for file in ["", "size = 16x2", "rs = 20\nenable = 21", "backlight = 12"] {
        let _daemon = service_with_flags(&board, &units, file, "");
        board.run(&["write", "x"]).assert_fails(1, &["lcdterm setup", "data = [6, 13, 19, 26]", "not in use"]);
    }
    drop(service_with_flags(&board, &units, "i2c = 0x27\ni2c-bus = './gpiochip0'", ""));
    let last_good = fs::read(board.path("settings.toml")).unwrap();
    let _daemon = service_with_flags(&board, &units, "", "");
    assert!(board.run(&["write", "still here"]).error.contains("last working settings"));
    assert_eq!(board.rows()[0], "still here");
    assert_eq!(fs::read(board.path("settings.toml")).unwrap(), last_good);
    assert_eq!(board.chip.with(|state, _| state.claims), 0);
}

#[test]
fn the_service_outlives_a_bad_file_on_the_last_settings_that_worked_and_never_reads_on_them() {
    let board = Board::new(20, 4);
    let units = socket_units(&board);
    let first = service(&board, &units, "sise = \"20x4\"");
    board.run(&["write", "x"]).assert_fails(1, &["line 1", "`size`", "The display is not in use"]);
    assert_eq!(board.chip.with(|state, _| state.claims), 0);
    drop(first);
    drop(service(&board, &units, "size = 20x4\nrw = 16\nlogic = shifted"));

    for bad in ["size = 20x4\nlogic = 5 volts", "\nbacklight = 38"] {
        board.mark();
        let _daemon = service(&board, &units, bad);
        assert_eq!(board.rows(), ["lcdterm.toml:", "error in line 2", "", ""]);
        assert!(board.run(&["show"]).ok().contains("line 2"));
        assert!(board.run(&["write", "--row", "4", "goes on"]).error.contains("last working settings"));
        assert_eq!((&*board.rows()[3], board.module().counters.exposures), ("goes on", 0));
    }
}

#[test]
fn a_reload_takes_the_new_settings_and_keeps_the_screen() {
    let board = Board::new(16, 2);
    let units = socket_units(&board);
    let daemon = service(&board, &units, "");
    board.send("kept");
    for wrap in [true, false].repeat(25) {
        fs::write(board.path("empty.toml"), format!("wrap = {wrap}")).unwrap();
        // The signal then finds the daemon at work on newcomers, and must still come before the next one.
        let _crowd = [(); 20].map(|()| board.connect());
        daemon.process.signal(Signal::SIGHUP);
        let (mut next, mut report) = (board.connect(), Vec::new());
        next.write_all(own("show").as_bytes()).unwrap();
        BufReader::new(next).read_until(0x07, &mut report).unwrap();
        let report = String::from_utf8(report).unwrap();
        assert!(report.contains(&format!("\"wrap\":{wrap}")), "{report}");
        assert_eq!(board.rows(), ["kept", ""]);
    }
}

#[test]
fn the_display_follows_a_boot_and_a_shutdown_and_says_its_farewell_last() {
    for (flags, farewell) in [("", "Safe to unplug"), ("--farewell Bye", "Bye")] {
        let board = Board::new(16, 2);
        let mut daemon = board.serve(flags);
        for (state, top) in [("booting", "Booting"), ("emergency", "Boot failed:"), ("running", "lcdterm")] {
            board.send(own(&format!("system;{state}")));
            assert_eq!(board.rows()[0], top);
        }
        let mut dashboard = board.send(own("layer;priority=-50") + "status");
        board.send(own("system;poweroff"));
        assert_answer(&mut dashboard, own("layer;priority=-50") + "late\x1b[5n", "\x1b[0n");
        assert_eq!(board.rows(), ["Shutting down", ""]);
        board.send("Saving");
        assert_eq!(board.rows(), ["Saving", ""]);
        daemon.process.stop(Signal::SIGTERM);
        assert_eq!(board.rows(), ["Shutting down", ""]);
        Outcome::of(&mut board.command("power-off", flags), b"").ok();
        assert_eq!(board.rows(), [farewell, ""]);
    }
}

#[test]
fn text_that_came_before_the_daemon_or_between_two_is_shown() {
    let board = Board::new(16, 2);
    let [fifo, socket] = socket_units(&board);

    board.echo("early\n");
    let mut first =
        board.start(&mut activated(&board, [fifo.try_clone().unwrap(), socket.try_clone().unwrap()], USUAL_LINES));
    board.assert_shows(&["early", ""]);
    assert_eq!(first.process.stop(Signal::SIGTERM), Some(0));

    board.echo("between");
    board.connect().write_all(b"E").unwrap();
    let _second = board.start(&mut activated(&board, [socket, fifo], USUAL_LINES));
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

#[test]
fn the_lcdproc_bridge_reports_ready_only_once_it_is_listening() {
    let board = Board::new(16, 2);
    let manager = UnixDatagram::bind(board.path("notify")).unwrap();
    manager.set_read_timeout(Some(Duration::from_secs(30))).unwrap();
    let mut command = board.client(&["lcdproc", "--listen", "127.0.0.1:0"]);
    command.env("NOTIFY_SOCKET", board.path("notify")).stderr(File::create(board.path("bridge.log")).unwrap());
    let _bridge = Running(command.spawn().unwrap());
    let mut message = [0; 64];
    manager.recv(&mut message).unwrap();
    assert!(message.starts_with(b"READY=1"));
    let log = fs::read_to_string(board.path("bridge.log")).unwrap();
    TcpStream::connect(log.trim().rsplit(' ').next().unwrap()).unwrap();
    assert!(fs::read_to_string(project("systemd/lcdterm-lcdproc.service")).unwrap().contains("\nType=notify\n"));
}
