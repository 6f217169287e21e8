//! `lcdterm press`, and the events that scripts can read.

use std::fs::{self, Permissions};
use std::io::{BufRead, BufReader};
use std::os::unix::fs::PermissionsExt;
use std::os::unix::process::CommandExt;
use std::process::{Command, Stdio};

use nix::unistd::Uid;

use crate::menus::{menu, result};
use crate::support::*;

#[test]
fn presses_work_a_menu_on_a_display_without_buttons() {
    let board = Board::new(16, 2);
    let _daemon = board.serve("--allow-press");
    let running = menu(&board, &["a", "b", "c"], b"");
    board.assert_shows(&[">a", " b             ↓"]);
    board.run(&["press", "down", "cw", "UP"]).ok();
    assert!(board.rows()[0].starts_with(">b"));
    assert!(board.run(&["press", "ok"]).error.contains("the open menu ignores that name"));
    board.run(&["press", "enter"]).ok();
    assert_eq!(result(running), (Some(0), "b\n".into()));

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
    if !Uid::effective().is_root() {
        eprintln!("skipped: only root can run a command as another user");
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
