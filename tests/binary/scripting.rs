//! The Python module's tests, and the scripts in examples/.

use std::process::Command;

use crate::support::*;

fn example(board: &Board, name: &str) -> Command {
    script(board, project("examples").join(name))
}

/// It finds the command, the Python module and the board's daemon.
pub fn script(board: &Board, program: impl AsRef<std::ffi::OsStr>) -> Command {
    let mut command = Command::new(program);
    let binaries = std::path::Path::new(BINARY).parent().unwrap();
    command.env("PATH", format!("{}:{}", binaries.display(), std::env::var("PATH").unwrap()));
    command.env("LCDTERM_SOCKET", board.path("socket")).env("LCD", board.path("fifo"));
    command.env("PYTHONPATH", project("python")).env("PYTHONDONTWRITEBYTECODE", "1");
    command
}

/// The two examples that need socat or netcat are skipped without them, except in CI.
fn has(tool: &str) -> bool {
    let found = Command::new(tool).arg("-h").output().is_ok();
    assert!(found || std::env::var_os("CI").is_none(), "{tool} is not installed");
    found
}

#[test]
fn the_python_modules_tests_pass_against_the_real_daemon() {
    let mut python = Command::new("python3");
    python
        .args(["-B", "-W", "error", "-m", "unittest", "discover", "-s", "tests"])
        .current_dir(project("python"))
        .env("LCDTERM_BINARY", BINARY);
    let outcome = Outcome::of(&mut python, b"");
    assert!(outcome.status == Some(0) && !outcome.error.contains("Ran 0 tests"), "{}", outcome.error);
}

fn python(board: &Board, source: &str) -> Outcome {
    Outcome::of(script(board, "python3").args(["-c", source]), b"")
}

#[test]
fn python_names_an_unplugged_backpack_or_keeps_going_and_its_text_appears_later() {
    let board = Board::new(16, 2).mount(backpack("pcf8574"));
    let _daemon = board.serve("--refresh 0");
    board.with_expander(|expander, _, _| expander.plugged = false);
    // The first write finds the plug pulled, and the second finds the daemon waiting for it.
    for _ in 0..2 {
        python(&board, "import lcdterm; lcdterm.Display().write('first')").assert_fails(1, &["DaemonError", "0x27"]);
    }
    python(&board, "import lcdterm; lcdterm.Display(keep_going=True).write('second', row=2)").ok();
    board.with_expander(|expander, lcds, now| expander.reset(now, lcds));
    board.with_expander(|expander, _, _| expander.plugged = true);
    board.assert_shows(&["first", "second"]);
}

#[test]
fn python_warns_of_a_daemon_without_buttons() {
    let source = "import lcdterm, warnings; warnings.simplefilter('error'); lcdterm.Display().key(timeout=0)";
    let board = Board::new(16, 2);
    let _daemon = board.serve("");
    python(&board, source).assert_fails(1, &["UserWarning", "has no buttons"]);
}

#[test]
fn a_python_menu_says_which_buttons_are_missing() {
    for (flags, words) in [("", "has no buttons"), ("--encoder 17,27", "named enter")] {
        let board = Board::new(16, 2);
        let _daemon = board.serve(flags);
        python(&board, "import lcdterm; lcdterm.Display().menu(['a'])").assert_fails(1, &["DaemonError", words]);
    }
}

#[test]
fn a_python_menu_is_worked_by_the_knob() {
    let board = Board::new(16, 2);
    let _daemon = crate::menus::serve_with_knob(&board, "");
    let source = "import lcdterm; exit(lcdterm.Display().menu([7, 8]))";
    let mut program = Running(script(&board, "python3").args(["-c", source]).spawn().unwrap());
    board.assert_shows(&[">7", " 8"]);
    board.turn_knob(1);
    board.assert_shows(&[" 7", ">8"]);
    board.click(22);
    assert_eq!(program.0.wait().unwrap().code(), Some(8));
}

#[test]
fn the_examples_with_a_thread_and_with_asyncio_draw_while_they_wait_for_a_button() {
    for (name, top_row, before, after) in [
        ("clock_and_buttons.py", ":", "Press a button", "Pressed up"),
        ("async_counter.py", "Load", "Count 0", "Count 1"),
    ] {
        let board = Board::new(16, 2);
        let _daemon = board.serve("--keys up=17,enter=22");
        board.await_buttons();
        let mut program = Running(example(&board, name).spawn().unwrap());
        for (shown, line) in [(before, 17), (after, 22)] {
            assert!(wait_until(|| board.rows()[0].contains(top_row) && board.rows()[1] == shown), "{name}");
            board.set_button(line, true);
        }
        assert!(program.0.wait().unwrap().success());
    }
}

#[test]
fn the_heart_beats() {
    let board = Board::new(16, 2);
    let _daemon = board.serve("");
    let _heart = Running(example(&board, "heartbeat.py").spawn().unwrap());
    for shown in ["♥ Running", "¤ Running", "♥ Running"] {
        board.assert_shows(&[shown, ""]);
    }
}

#[test]
fn the_clock_shows_big_digits() {
    let board = Board::new(16, 2);
    let _processes =
        (board.serve(""), Running(example(&board, "clock.sh").stderr(std::process::Stdio::null()).spawn().unwrap()));
    assert!(wait_until(|| board.rows().iter().all(|row| row.contains('▪') && row.contains('█'))));
}

#[test]
fn now_playing_scrolls_the_title_and_leaves_no_trace() {
    let board = Board::new(16, 2);
    let _daemon = board.serve("");
    board.send("below");
    let mut player = Running(example(&board, "now_playing.py").stdin(std::process::Stdio::piped()).spawn().unwrap());
    std::io::Write::write_all(player.0.stdin.as_mut().unwrap(), "Björk\tA title \x0c that goes ON and on\n".as_bytes())
        .unwrap();
    assert!(wait_until(|| board.rows()[0] == "♪ Björk" && board.rows()[1].contains("? that goes ON")));
    assert!(player.0.wait().unwrap().success());
    board.assert_shows(&["below", ""]);
}

#[test]
fn the_progress_bar_fills() {
    let board = Board::new(16, 2);
    let _daemon = board.serve("");
    Outcome::of(example(&board, "progress.sh").arg("Backup"), b"0\n40\n100\n").ok();
    assert_eq!(board.rows(), ["Backup", "100% ███████████"]);
}

#[test]
fn plain_printf_socat_and_netcat_work() {
    let board = Board::new(16, 2);
    let _daemon = board.serve("");
    Outcome::of(&mut example(&board, "printf.sh"), b"").ok();
    board.assert_shows(&["I ♥ printf", "    21.5°C"]);
    if has("socat") {
        Outcome::of(&mut example(&board, "socat.sh"), b"").ok();
        board.assert_shows(&["I ♥ printf  NEW!", "    21.5°C"]);
    }
    if has("nc") {
        assert_eq!(Outcome::of(&mut example(&board, "netcat.sh"), b"").ok(), "2 rows of 16 columns\n");
    }
}
