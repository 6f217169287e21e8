//! What lasts through a reload or a restart.

use std::io::{Read, Write};
use std::process::Stdio;

use nix::sys::signal::Signal;

use crate::support::*;

#[test]
fn a_pipe_a_menu_an_alert_and_a_reader_of_keys_go_on() {
    let board = Board::new(16, 2);
    let units = socket_units(&board);
    let daemon = service(&board, &units, "keys = [\"enter=22\"]");
    let mut pipe = Running(board.client(&["write", "--scroll"]).stdin(Stdio::piped()).spawn().unwrap());
    let mut write = |line: &str| pipe.0.stdin.as_mut().unwrap().write_all(line.as_bytes()).unwrap();
    write("before\n");
    board.assert_shows(&["before", ""]);
    let mut keys = board.send(own("keys;on") + &own("notify;on"));
    let mut notified = board.send(own("notify;all"));
    board.run(&["alert", "--for", "1h", "Door"]).ok();
    let mut menu = board.send(own("item;text=a") + &own("item;text=b") + &own("menu"));

    reload(&board, &daemon, "keys = [\"enter=22\", \"down=24\"]");
    assert_answer(&mut notified, "", &own("reloaded"));
    assert_eq!(board.rows(), ["Door", ""]);
    board.await_buttons();
    for line in [22, 24, 22] {
        board.click(line);
    }
    assert_answer(&mut menu, "", &own("menu;2"));
    write("after\n");
    board.assert_shows(&["before", "after"]);
    board.click(24);
    assert_answer(&mut keys, "", &own("key;down"));
}

#[test]
fn the_hardware_stays_with_the_client_that_borrowed_it() {
    let board = Board::new(16, 2);
    let units = socket_units(&board);
    let daemon = service(&board, &units, "");
    board.send("text");
    let mut doctor = board.connect();
    doctor.write_all(own("lend").as_bytes()).unwrap();
    assert_becomes(|| board.report()["mode"].clone(), "waiting");
    let claims = board.chip.with(|state, _| state.claims);
    reload(&board, &daemon, "wrap = true");
    assert_eq!(board.report()["mode"], "waiting");
    assert_eq!(board.chip.with(|state, _| state.claims), claims);
    drop(doctor);
    assert_becomes(|| board.report()["mode"].clone(), "write-only");
    assert_eq!(board.rows(), ["text", ""]);
}

#[test]
fn the_fifo_takes_the_new_settings_and_an_open_connection_keeps_its_own() {
    let board = Board::new(16, 2);
    let units = socket_units(&board);
    let daemon = service(&board, &units, "");
    let mut old = board.send("");
    reload(&board, &daemon, "wrap = true\nencoding = \"latin-1\"");
    board.echo(b"0123456789abcdef\xe9");
    board.assert_shows(&["0123456789abcdef", "é"]);
    assert_eq!(board.report()["modes"], serde_json::json!([]));
    assert_answer(&mut old, "\x0cé123456789abcdefg\x1b[5n", "\x1b[0n");
    assert_eq!(board.rows(), ["é123456789abcdef", ""]);
}

#[test]
fn an_error_comes_and_goes_and_a_shutdown_is_remembered_even_by_a_new_size() {
    let board = Board::new(16, 2);
    let units = socket_units(&board);
    let daemon = service(&board, &units, "");
    let mut client = board.send("text");
    reload(&board, &daemon, "sise = 1");
    assert_eq!(board.rows(), ["lcdterm.toml:", "error in line 1"]);
    reload(&board, &daemon, "");
    assert_eq!(board.rows(), ["text", ""]);
    assert_answer(&mut client, own("system;reboot") + "\x1b[5n", "\x1b[0n");
    reload(&board, &daemon, "size = \"20x2\"");
    let mut last_reply = String::new();
    client.read_to_string(&mut last_reply).unwrap();
    assert!(last_reply.contains("size") && last_reply.ends_with("[resized]\x07"), "{last_reply}");
    assert_eq!(board.rows(), ["Rebooting", ""]);
}

#[test]
fn the_dashboard_keeps_its_layer_and_shows_its_new_pages() {
    let board = Board::new(16, 2);
    let units = socket_units(&board);
    let file = |page: &str| format!("dashboard-pages = [\"{page}\"]\ndashboard-trouble = false");
    let daemon = service(&board, &units, &file("an old page"));
    let mut command = board.client(&["dashboard", "--config"]);
    let _dashboard = Running(command.arg(board.path("empty.toml")).spawn().unwrap());
    board.assert_shows(&["an old page", ""]);
    reload(&board, &daemon, &file("new"));
    assert!(wait_until(|| {
        let row = board.report()["rows"][0].as_str().unwrap().trim_end().to_owned();
        assert!(row == "an old page" || row == "new", "{row:?}");
        row == "new"
    }));
}

#[test]
fn a_new_size_keeps_what_fits_and_a_stream_goes_on() {
    let board = Board::new(20, 4);
    let units = socket_units(&board);
    let daemon = service(&board, &units, "size = \"20x4\"");
    let mut pipe = Running(board.client(&["write", "--row", "2"]).stdin(Stdio::piped()).spawn().unwrap());
    let mut write = |line: &str| pipe.0.stdin.as_mut().unwrap().write_all(line.as_bytes()).unwrap();
    write("b\nc\nd\n");
    board.assert_shows(&["", "b", "c", "d"]);
    board.send("\x1b[L-at 192.168.100.123");
    board.run(&["write", "--for", "1h", "--at", "2,15", "timed"]).ok();
    reload(&board, &daemon, "size = \"16x2\"");
    assert_eq!(board.report()["rows"], serde_json::json!(["at 192.168.100.…", "b             ti"]));
    assert!(!board.module().backlight);
    write("e\nf\n");
    assert_becomes(|| board.report()["rows"][1].clone(), "f             ti");
}

#[test]
fn after_a_new_size_a_stream_finishes_its_line_or_at_least_lets_its_job_finish() {
    for (arguments, shown) in [
        (&["write"][..], ["three", "Copied 1234"]),
        (&["write", "--scroll"], ["three", "Copied 1234"]),
        (&["write", "--row", "2"], ["", "Copied 1234"]),
        (&["write", "--row", "3", "--scroll"], ["", ""]),
    ] {
        let board = Board::new(20, 4);
        let units = socket_units(&board);
        let daemon = service(&board, &units, "size = \"20x4\"");
        let mut pipe = Running(board.client(arguments).stdin(Stdio::piped()).stderr(Stdio::null()).spawn().unwrap());
        let mut input = pipe.0.stdin.take().unwrap();
        input.write_all(b"one\ntwo\nthree\nCopied 12").unwrap();
        assert!(wait_until(|| board.rows().contains(&"Copied 12".into())));
        reload(&board, &daemon, "size = \"16x2\"\ngreeting = \"\"");
        input.write_all(b"34").unwrap();
        let rows = || {
            board.report()["rows"]
                .as_array()
                .unwrap()
                .iter()
                .map(|row| row.as_str().unwrap().trim().to_owned())
                .collect::<Vec<_>>()
        };
        assert_becomes(rows, shown.map(String::from).to_vec());
        // This is more than a pipe holds.
        input.write_all(&[b'\n'; 200_000]).unwrap();
        drop(input);
        assert_eq!(pipe.0.wait().unwrap().success(), shown != ["", ""]);
    }
}

#[test]
fn a_new_size_leaves_no_bar_or_big_digits_that_would_show_another_value() {
    let board = Board::new(20, 4);
    let units = socket_units(&board);
    let daemon = service(&board, &units, "size = \"20x4\"");
    board.run(&["bar", "--label", "Job", "75"]).ok();
    board.run(&["big", "--row", "2", "--height", "2", "1238.5"]).ok();
    reload(&board, &daemon, "size = \"16x2\"");
    assert_eq!(board.report()["rows"], serde_json::json!([format!("{:16}", "Job"), " ".repeat(16)]));
}

#[test]
fn a_menu_that_loses_its_buttons_ends_with_an_error() {
    let board = Board::new(16, 2);
    let units = socket_units(&board);
    let daemon = service(&board, &units, "keys = [\"enter=22\"]");
    std::thread::scope(|scope| {
        let mut command = board.client(&["menu", "a"]);
        let menu = scope.spawn(move || Outcome::of(&mut command, b""));
        board.assert_shows(&[">a", ""]);
        reload(&board, &daemon, "");
        menu.join().unwrap().assert_fails(1, &["removed the button"]);
    });
    assert_eq!(board.report()["layers"], 0);
}

#[test]
fn every_command_that_waits_goes_on_after_a_restart() {
    for signal in [Signal::SIGTERM, Signal::SIGKILL] {
        let board = Board::new(16, 2);
        let flags = "--keys enter=22 --state state";
        let mut daemon = board.serve(flags);
        let mut pipe = Running(board.client(&["write", "--scroll"]).stdin(Stdio::piped()).spawn().unwrap());
        let mut write = |text: &str| pipe.0.stdin.as_mut().unwrap().write_all(text.as_bytes()).unwrap();
        write("one\ntwo\n");
        board.assert_shows(&["one", "two"]);
        let keys = board.spawn(&["keys", "--count", "1"], b"");
        assert_becomes(|| board.report()["listeners"][0].clone(), "keys");
        let number = board.spawn(&["number", "--min", "7", "--max", "9"], b"");
        let alert = board.spawn(&["alert", "--wait", "--for", "1h", "Tea"], b"");
        assert_becomes(|| board.report()["layers"].clone(), 2);

        board.chip.with(|_, _| daemon.process.signal(signal));
        daemon.process.0.wait().unwrap();
        write("three\n");
        let _daemon = board.serve(flags);
        assert_becomes(|| board.report()["layers"].clone(), 2);
        assert_becomes(|| board.report()["listeners"].as_array().unwrap().contains(&"alert".into()), true);
        board.run(&["press", "enter", "enter"]).ok();
        assert_eq!((alert.result(), number.result()), ((Some(0), Vec::new()), (Some(0), "7\n".into())));
        board.assert_shows(&["two", "three"]);
        assert_becomes(|| board.report()["listeners"][0].clone(), "keys");
        board.run(&["press", "up"]).ok();
        assert_eq!(keys.result(), (Some(0), "up\n".into()));
        assert!(pipe.0.wait().unwrap().success());
    }
}

#[test]
fn a_reset_undoes_a_stray_shutdown_and_wake_off_but_not_a_real_shutdown() {
    let board = Board::new(16, 2);
    let _daemon = board.serve("");
    board.echo(own("system;poweroff") + &own("wake;off"));
    assert_becomes(|| board.report()["modes"].clone(), serde_json::json!(["fifo-wake"]));
    // During a shutdown, such a layer ends at once.
    let dashboard = own("notify;on") + &own("layer;priority=-50") + "status";
    board.run(&["reset"]).ok();
    assert_eq!((board.report()["modes"].clone(), board.rows()), (serde_json::json!([]), vec![String::new(); 2]));
    let first_dashboard = board.send(&dashboard);
    assert_eq!(board.rows(), ["status", ""]);
    drop(first_dashboard);
    for reset in ["\x1bc".into(), own("reset")] {
        board.echo(own("wake;off"));
        assert_becomes(|| board.report()["modes"][0].clone(), "fifo-wake");
        board.echo(reset);
        assert_becomes(|| board.report()["modes"].clone(), serde_json::json!([]));
    }
    board.send(own("system;poweroff;from=systemd"));
    board.run(&["reset"]).ok();
    let _dashboard = board.send(dashboard);
    assert_eq!(board.report()["layers"], 0);
}
