//! The Python module's tests, and the scripts in examples/.

use std::io::{BufRead, BufReader, Write};
use std::process::{Command, Stdio};

use crate::support::*;

fn example(board: &Board, name: &str) -> Command {
    script(board, project("examples").join(name))
}

/// The two examples that need socat or netcat are skipped without them, except in CI.
fn has(tool: &str) -> bool {
    let found = Command::new(tool).arg("-h").output().is_ok();
    !is_skipped_unless(found, &format!("{tool} is not installed"))
}

#[test]
fn the_python_modules_tests_pass_against_the_real_daemon() {
    let names = std::fs::read_dir(project("python/tests")).unwrap().map(|file| file.unwrap().file_name());
    let files: Vec<_> = names.filter(|name| name.to_string_lossy().starts_with("test_")).collect();
    assert!(!files.is_empty());
    // One file at a time, because on a slow machine all of them together take longer than a command may.
    for file in files {
        let mut python = Command::new("python3");
        python.args(["-B", "-W", "error", "-m", "unittest", "discover", "-s", "tests", "-p"]).arg(file);
        let outcome = Outcome::of(python.current_dir(project("python")).env("LCDTERM_BINARY", BINARY), b"");
        assert!(outcome.status == Some(0) && !outcome.error.contains("Ran 0 tests"), "{}", outcome.error);
    }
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
    let _daemon = board.serve_with_knob("");
    let source = "import lcdterm; exit(lcdterm.Display().menu([7, 8]))";
    let mut program = Running(script(&board, "python3").args(["-c", source]).spawn().unwrap());
    board.assert_shows(&[">7", " 8"]);
    board.turn_knob(1);
    board.assert_shows(&[" 7", ">8"]);
    board.click(22);
    assert_eq!(program.0.wait().unwrap().code(), Some(8));
}

#[test]
fn a_python_menu_is_worked_by_press_on_a_display_without_buttons() {
    let board = Board::new(16, 2);
    let _daemon = board.serve("--allow-press");
    let source = "import lcdterm; exit(lcdterm.Display().menu([7, 8, 9], selected=8))";
    let mut program = Running(script(&board, "python3").args(["-c", source]).spawn().unwrap());
    assert!(wait_until(|| board.rows().iter().any(|row| row.starts_with(">8"))));
    python(&board, "import lcdterm; lcd = lcdterm.Display(); lcd.press('cw'); lcd.press('enter')").ok();
    assert_eq!(program.0.wait().unwrap().code(), Some(9));
}

/// A Python script that prints one line for each line of its input.
struct Conversation {
    program: Running,
    output: BufReader<std::process::ChildStdout>,
}

impl Conversation {
    /// Runs `setup`, and then prints the value of `expression` whenever it is asked.
    fn start(board: &Board, setup: &str, expression: &str) -> Self {
        let source = format!("import sys\n{setup}\nfor _ in sys.stdin: print({expression}, flush=True)");
        let mut python = script(board, "python3");
        let mut program =
            Running(python.args(["-c", &source]).stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap());
        let output = BufReader::new(program.0.stdout.take().unwrap());
        Self { program, output }
    }

    fn ask(&mut self) -> String {
        self.program.0.stdin.as_mut().unwrap().write_all(b"\n").unwrap();
        let mut line = String::new();
        self.output.read_line(&mut line).unwrap();
        line.trim_end().into()
    }
}

#[test]
fn python_sees_a_long_press() {
    let board = Board::new(16, 2);
    let _daemon = board.serve("--keys enter=22");
    board.await_buttons();
    let setup = "import lcdterm; lcd = lcdterm.Display(); lcd.write('ready'); first = [lcd.key(0, events=True)]";
    let mut script = Conversation::start(&board, setup, "first.pop() if first else lcd.key(30, events=True)");
    assert_eq!(script.ask(), "None");
    board.set_button(22, true);
    assert_eq!([script.ask(), script.ask()], ["enter", "enter hold"]);
}

#[test]
fn a_button_of_the_adafruit_plate_is_pressed_for_as_long_as_it_is_down() {
    let board = Board::new(16, 2).mount(backpack("adafruit-plate"));
    let _daemon = board.serve("--backpack adafruit-plate");
    let setup = "from lcdterm.adafruit_charlcd import *; lcd = Adafruit_CharLCDPlate(); lcd.message('ready')";
    let pressed = "[button for button in (SELECT, RIGHT, DOWN, UP, LEFT) if lcd.is_pressed(button)]";
    let mut script = Conversation::start(&board, setup, pressed);
    assert_eq!(script.ask(), "[]");
    for button in 0..5 {
        board.with_expander(|expander, _, _| expander.pressed = 1 << button);
        assert!(wait_until(|| script.ask() == format!("[{button}]")));
        board.with_expander(|expander, _, _| expander.pressed = 0);
        assert!(wait_until(|| script.ask() == "[]"));
    }

    let mut watcher = board.send(own("keys;peek"));
    board.with_expander(|expander, _, _| expander.pressed = 1 << 4);
    assert_answer(&mut watcher, "", &(own("key;left") + &own("key;left;hold")));
    assert_eq!([script.ask(), script.ask()], ["[4]", "[4]"]);
    assert_eq!(Conversation::start(&board, setup, pressed).ask(), "[4]");
    // The release must not get lost under something that has covered the script since the press.
    board.run(&["alert", "--for", "1h", "Door"]).ok();
    board.with_expander(|expander, _, _| expander.pressed = 0);
    assert!(wait_until(|| script.ask() == "[]"));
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
fn the_thermostat_passes_its_own_test() {
    let outcome = Outcome::of(&mut example(&Board::new(16, 2), "test_thermostat.py"), b"");
    assert!(outcome.status == Some(0) && outcome.error.contains("Ran 2 tests"), "{}", outcome.error);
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
    let _processes = (board.serve(""), Running(example(&board, "clock.sh").stderr(Stdio::null()).spawn().unwrap()));
    assert!(wait_until(|| board.rows().iter().all(|row| row.contains('▪') && row.contains('█'))));
}

#[test]
fn now_playing_scrolls_the_title_and_leaves_no_trace() {
    let board = Board::new(16, 2);
    let _daemon = board.serve("");
    board.send("below");
    let mut player = Running(example(&board, "now_playing.py").stdin(Stdio::piped()).spawn().unwrap());
    player.0.stdin.as_mut().unwrap().write_all("Björk\tA title \x0c that goes ON and on\n".as_bytes()).unwrap();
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
