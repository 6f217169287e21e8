//! What worked in a release goes on working. The cases were recorded from its binary.

use std::fs;
use std::process::{Command, Stdio};

use serde_json::Value;

use crate::support::*;
use crate::systemd::{service, socket_units};

const FIRST: &str = "tests/data/released-0.1.0";
const SECOND: &str = "tests/data/released-0.2.0";

fn words(list: &Value) -> Vec<&str> {
    list.as_array().unwrap().iter().map(|word| word.as_str().unwrap()).collect()
}

fn simulator<'a>(board: &'a Board, flags: &[&str]) -> Daemon<'a> {
    let mut command = lcdterm();
    command.args("serve --simulate --config empty.toml --fifo fifo --socket socket".split(' ')).args(flags);
    board.start(command.current_dir(board.path("")).stdout(Stdio::null()))
}

fn copy_corpus(corpus: &str, board: &Board) {
    for file in fs::read_dir(project(corpus)).unwrap().map(Result::unwrap).filter(|file| file.path().is_file()) {
        fs::copy(file.path(), board.path("").join(file.file_name())).unwrap();
    }
}

/// Later releases may add fields to an object, but not items to a list.
fn includes(actual: &Value, recorded: &Value) -> bool {
    match (actual, recorded) {
        (Value::Object(actual), Value::Object(recorded)) => {
            recorded.iter().all(|(name, value)| actual.get(name).is_some_and(|actual| includes(actual, value)))
        }
        (Value::Array(actual), Value::Array(recorded)) => {
            actual.len() == recorded.len() && actual.iter().zip(recorded).all(|(a, b)| includes(a, b))
        }
        _ => actual == recorded,
    }
}

fn replay(corpus: &str, count: usize) {
    let cases = fs::read_to_string(project(corpus).join("cases.jsonl")).unwrap();
    assert_eq!(cases.lines().count(), count);
    for line in cases.lines() {
        let case: Value = serde_json::from_str(line).unwrap();
        let board = Board::new(16, 2);
        copy_corpus(corpus, &board);
        let _daemon = simulator(&board, &words(&case["serve"]));
        let client = |arguments| {
            let mut command = board.client(&words(arguments));
            command.current_dir(board.path(""));
            command.env("DBUS_SYSTEM_BUS_ADDRESS", format!("unix:path={}", board.path("bus").display()));
            command
        };
        let mut connections = Vec::new();
        let mut background = Vec::new();
        for step in case["steps"].as_array().unwrap() {
            if let Some(bytes) = step["send"].as_str() {
                let bytes = Vec::from_iter(bytes.chars().map(|byte| byte as u8).chain(*b"\x1b[5n"));
                let mut socket = board.connect();
                assert_answer(&mut socket, bytes, &format!("{}\x1b[0n", step["answer"].as_str().unwrap()));
                connections.push(socket);
            } else if let Some(arguments) = step.get("start") {
                background.push(Running(client(arguments).stderr(Stdio::null()).spawn().unwrap()));
                assert_becomes(|| board.report()["rows"].clone(), case["report"]["rows"].clone());
            } else {
                let outcome = Outcome::of(&mut client(&step["run"]), step["input"].as_str().unwrap().as_bytes());
                assert_eq!(step["status"], outcome.status.unwrap(), "{step}: {outcome:?}");
            }
        }
        let report = board.report();
        assert!(includes(&report, &case["report"]), "{report} for {line}");
        assert!(report["clients"].is_u64() && report["version"].is_string());
    }
}

fn python(corpus: &str, board: &Board, script: &str) -> String {
    let mut python = Command::new("python3");
    python.args(["-B", "-c", script]).current_dir(project(corpus)).env("LCDTERM_SOCKET", board.path("socket"));
    Outcome::of(&mut python, b"").ok()
}

#[test]
fn the_files_command_lines_and_byte_streams_of_0_1_0_give_the_json_that_they_gave() {
    replay(FIRST, 20);
}

#[test]
fn the_files_command_lines_and_byte_streams_of_0_2_0_give_the_json_that_they_gave() {
    replay(SECOND, 30);
}

#[test]
fn the_wiring_in_the_configuration_files_of_0_2_0_reaches_the_display() {
    for name in ["every-key", "spellings", "utf-16", "windows-1252"] {
        let board = Board::new(20, 4);
        copy_corpus(SECOND, &board);
        let flags = if name == "every-key" { POLLING } else { "" };
        let _daemon = board.serve(&format!("--config gpio-{name}.toml {flags}"));
        assert_eq!(board.rows()[0], "Grüße", "{name}");
    }
    for name in ["as-detected", "own-bits"] {
        let board = Board::new(20, 4).mount(backpack("pcf8574"));
        copy_corpus(SECOND, &board);
        let mut serve = lcdterm();
        board.prepare(&mut serve);
        serve.args(
            format!("serve --config i2c-{name}.toml --i2c-bus ./gpiochip0 --fifo fifo --socket socket").split(' '),
        );
        let _daemon = board.start(&mut serve);
        assert_eq!((&*board.rows()[0], board.module().backlight), ("Grüße", true), "{name}");
    }
}

#[test]
fn the_service_falls_back_on_the_last_good_settings_that_0_2_0_saved() {
    let board = Board::new(20, 4);
    fs::copy(project(SECOND).join("last-good.toml"), board.path("settings.toml")).unwrap();
    let units = socket_units(&board);
    let _daemon = service(&board, &units, "sise = 20x4");
    board.run(&["write", "a text that is too long for one row"]).ok();
    assert_eq!(board.rows(), ["a text that is too l", "ong for one row", "", ""]);
    assert_eq!(board.report()["buttons"], serde_json::json!(["up", "enter"]));
}

#[test]
fn the_released_python_modules_read_todays_answers_and_errors() {
    for corpus in [FIRST, SECOND] {
        let board = Board::new(16, 2);
        let _daemon = board.serve("");
        let script = "import lcdterm\nlcd = lcdterm.Display()\ntry: lcd.big('abc')\n\
            except lcdterm.RangeError as error: print(error)\nlcd.write('still here')";
        assert!(python(corpus, &board, script).starts_with("big text can hold only digits"));
        assert_eq!(board.rows(), ["still here", ""]);
    }
}

#[test]
fn the_python_package_of_0_2_0_draws_with_frames_layers_and_its_rplcd_class() {
    let board = Board::new(16, 2);
    let _daemon = board.serve("");
    let script = "import lcdterm, lcdterm.rplcd
lcd = lcdterm.Display()
with lcd.frame():
    lcd.write('title', row=1, align='center')
    lcd.bar(2, 100, label='Vol')
with lcd.layer(row=2, rows=1) as layer:
    layer.write('over')
    print(lcd.read(), layer.key(timeout=0))
old = lcdterm.rplcd.CharLCD(cols=16, rows=2)
old.write_string('Kraków\\r\\n21.5')
old.close()";
    assert_eq!(python(SECOND, &board, script), "['     title      ', 'over            '] None\n");
    assert_eq!(board.rows(), ["Kraków", "21.5"]);
}
