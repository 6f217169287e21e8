//! `lcdterm press`, and the events that scripts can read.

use std::fs::{self, Permissions};
use std::io::{BufRead, BufReader, Write};
use std::os::unix::fs::PermissionsExt;
use std::os::unix::process::CommandExt;
use std::process::{Command, Stdio};

use nix::unistd::Uid;

use crate::support::*;

#[test]
fn presses_work_a_menu_on_a_display_without_buttons() {
    let board = Board::new(16, 2);
    let _daemon = board.serve("--allow-press");
    let running = board.spawn(&["menu", "a", "b", "c"], b"");
    board.assert_shows(&[">a", " b             ↓"]);
    board.run(&["press", "down", "cw", "UP"]).ok();
    assert!(board.rows()[0].starts_with(">b"));
    assert!(board.run(&["press", "ok"]).error.contains("the open menu ignores that name"));
    board.run(&["press", "enter"]).ok();
    assert_eq!(running.result(), (Some(0), "b\n".into()));

    let mut keys = board.send(own("keys;all"));
    board.assert_shows(&["", ""]);
    board.run(&["press", "volume-up", "ccw"]).ok();
    assert_answer(&mut keys, "", &["key;volume-up", "key;volume-up;click", "key;ccw"].map(own).concat());
    board.run(&["press", "up", "KEY_UP"]).assert_fails(2, &["KEY_UP", "such as enter"]);
    board.echo(own("press;enter"));
    assert!(wait_until(|| board.log().contains("the FIFO does not support `press`")));
    assert_answer(&mut keys, "\x1b[5n", "\x1b[0n");
}

#[test]
fn another_user_may_press_only_if_that_is_allowed() {
    if is_skipped_unless(Uid::effective().is_root(), "only root can run a command as another user") {
        return;
    }
    for is_allowed in [false, true] {
        let board = Board::new(16, 2);
        let _daemon = board.serve(&format!("--allow-press {is_allowed}"));
        let mut keys = board.send(own("keys;on"));
        // The build folder may be closed to that user. Another process makes the copy, so that no child of this one can
        // inherit it open for writing.
        Outcome::of(Command::new("cp").arg(BINARY).arg(board.path("lcdterm")), b"").ok();
        for path in ["", "socket", "lcdterm"] {
            fs::set_permissions(board.path(path), Permissions::from_mode(0o777)).unwrap();
        }
        let mut press = Command::new(board.path("lcdterm"));
        let outcome = Outcome::of(press.args(["press", "up", "--socket"]).arg(board.path("socket")).uid(65534), b"");
        if is_allowed {
            outcome.ok();
            assert_answer(&mut keys, "", &own("key;up"));
        } else {
            outcome.assert_fails(1, &["allow-press"]);
        }
        assert_answer(&mut keys, "\x1b[5n", "\x1b[0n");
    }
}

#[test]
fn keys_prints_a_long_press_and_its_repeats_with_events() {
    let board = Board::new(16, 2);
    let _daemon = board.serve("--keys down=24");
    board.await_buttons();
    let mut keys = Running(board.client(&["keys", "--events"]).stdout(Stdio::piped()).spawn().unwrap());
    let output = keys.0.stdout.take().unwrap();
    // Its request follows its connection, so this is repeated until it arrives.
    assert!(wait_until(|| {
        board.run(&["press", "cw"]).ok();
        unread_bytes(&output) > 0
    }));
    let mut lines = BufReader::new(output).lines().map(Result::unwrap).filter(|line| line != "cw");
    board.run(&["press", "enter"]).ok();
    assert_eq!(lines.by_ref().take(2).collect::<Vec<_>>(), ["enter", "enter click"]);
    board.set_button(24, true);
    assert_eq!(lines.next().unwrap(), "down");
    let mut later: Vec<String> = Vec::new();
    while !["down hold", "down repeat"].iter().all(|event| later.iter().any(|line| line == event)) {
        later.push(lines.next().unwrap());
        assert!(later.len() < 20, "{later:?}");
    }
    // It ends with its reader, and does not wait for another press to find that out.
    board.set_button(24, false);
    drop(lines);
    assert!(wait_until(|| keys.0.try_wait().unwrap().is_some()));
}

#[test]
fn only_a_name_that_looks_like_a_typo_gets_a_hint() {
    let board = Board::new(16, 2);
    let _daemon = board.serve("--keys upp=5");
    let typo = board.run(&["press", "entr"]);
    assert!(typo.status == Some(0) && typo.error.contains("Did you mean `enter`?"), "{typo:?}");
    assert_eq!(board.run(&["press", "enter", "upp", "ccw", "volume-up", "mute", "1"]).error, "");
}

#[test]
fn a_held_press_has_a_real_buttons_events_and_ends_with_its_client() {
    let board = Board::new(16, 2);
    let _daemon = board.serve("");
    let mut keys = board.send(own("keys;state"));
    for (name, time, events) in [
        ("up", "0.65", &["", ";repeat", ";repeat", ";click", ";release"][..]),
        ("enter", "1", &["", ";hold", ";release"]),
    ] {
        board.run(&["press", "--hold", time, name]).ok();
        let events = String::from_iter(events.iter().map(|event| own(&format!("key;{name}{event}"))));
        assert_answer(&mut keys, "\x1b[5n", &(events + "\x1b[0n"));
    }
    let holder = board.spawn(&["press", "--hold", "1h", "enter"], b"");
    assert_answer(&mut keys, "", &(own("key;enter") + &own("key;enter;hold")));
    drop(holder);
    assert_answer(&mut keys, "", &own("key;enter;release"));
    board.run(&["press", "--hold", "1", "cw"]).assert_fails(2, &["knob"]);
}

#[test]
fn a_hotkey_is_printed_under_a_layer_and_nothing_else_is() {
    let board = Board::new(16, 2);
    let _daemon = board.serve("--keys enter=22,up=5");
    let _program = board.send(own("layer;priority=100") + "program");
    let hotkey = board.spawn(&["keys", "--hotkey", "enter", "--count", "1"], b"");
    assert_becomes(|| board.report()["listeners"].clone(), serde_json::json!(["hotkey"]));
    board.run(&["press", "up", "enter"]).ok();
    board.run(&["press", "--hold", "3", "enter"]).ok();
    assert_eq!(hotkey.result(), (Some(0), "enter\n".into()));
    board.run(&["keys", "--hotkey", "escape"]).assert_fails(1, &["named escape"]);
    board.run(&["keys", "--hotkey", "cw"]).assert_fails(2, &["knob"]);
}

#[test]
fn the_simulator_has_only_the_configured_buttons_and_a_key_for_a_long_press() {
    let board = Board::new(16, 2);
    let mut daemon =
        board.start(board.simulator().args(["--keys", "enter=22,mute=5"]).stdin(Stdio::piped()).stdout(Stdio::null()));
    assert_eq!(board.report()["buttons"], serde_json::json!(["enter", "mute"]));
    let mut keys = board.send(own("keys;all"));
    daemon.process.0.stdin.as_mut().unwrap().write_all(b"\x1b[A>\x7f\x1b[1~\x1b[H1h").unwrap();
    assert_answer(&mut keys, "", &["key;mute", "key;mute;click", "key;enter", "key;enter;hold"].map(own).concat());
}
