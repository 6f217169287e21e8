//! What worked in a release goes on working. The cases were recorded from its binary.

use std::fs;
use std::path::Path;
use std::process::Stdio;

use serde_json::Value;

use crate::support::*;

const FIRST: &str = "tests/data/released-0.1.0";
const SECOND: &str = "tests/data/released-0.2.0";
const THIRD: &str = "tests/data/released-0.3.0";
const FOURTH: &str = "tests/data/released-0.4.0";

fn words(list: &Value) -> Vec<&str> {
    list.as_array().into_iter().flatten().map(|word| word.as_str().unwrap()).collect()
}

fn simulator<'a>(board: &'a Board, flags: &[&str]) -> Daemon<'a> {
    board.start(board.simulator().args(flags).stdout(Stdio::null()))
}

fn copy_corpus(corpus: &str, board: &Board) {
    copy_folder(&project(corpus), &board.path(""));
}

fn copy_folder(from: &Path, to: &Path) {
    fs::create_dir_all(to).unwrap();
    for file in fs::read_dir(from).unwrap().map(Result::unwrap) {
        if file.path().is_file() {
            fs::copy(file.path(), to.join(file.file_name())).unwrap();
        } else {
            copy_folder(&file.path(), &to.join(file.file_name()));
        }
    }
}

/// Does to a configuration what an upgrade of the package does, if the display has run with it.
fn upgrade(board: &Board, file: &str) {
    fs::create_dir_all(board.path("etc/var/lib/lcdterm")).unwrap();
    for copy in ["etc/lcdterm.toml", "etc/var/lib/lcdterm/settings.toml"] {
        fs::copy(board.path(file), board.path(copy)).unwrap();
    }
    Outcome::of(lcdterm().arg("upgrade").env("LCDTERM_ETC", board.path("etc")), b"").ok();
    fs::copy(board.path("etc/lcdterm.toml"), board.path(file)).unwrap();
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
        for file in words(&case["upgrade"]) {
            upgrade(&board, file);
        }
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
                assert!(step.get("output").is_none_or(|output| *output == outcome.out), "{step}: {outcome:?}");
            }
        }
        let report = board.report();
        assert!(includes(&report, &case["report"]), "{report} for {line}");
        assert!(report["clients"].is_u64() && report["version"].is_string());
    }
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
fn the_files_command_lines_and_byte_streams_of_0_3_0_give_the_json_that_they_gave() {
    replay(THIRD, 27);
}

#[test]
fn the_files_command_lines_and_byte_streams_of_0_4_0_give_the_json_that_they_gave() {
    replay(FOURTH, 32);
}

#[test]
fn the_wiring_in_the_configuration_files_of_0_4_0_reaches_the_display() {
    for name in ["gpio-every-key", "setup-gpio", "lcdterm.d/Hall-A"] {
        let board = Board::new(20, 4);
        copy_corpus(FOURTH, &board);
        let flags = if name == "gpio-every-key" { POLLING } else { "" };
        let _daemon = board.serve(&format!("--config {name}.toml --greeting wired {flags}"));
        assert_eq!(board.rows()[0], "wired", "{name}");
    }
}

#[test]
fn the_wiring_in_the_configuration_files_of_0_3_0_reaches_the_display_the_knob_and_the_backlight() {
    let serve = |board: &Board, file: &str| {
        copy_corpus(THIRD, board);
        let mut serve = lcdterm();
        board.prepare(&mut serve);
        serve.args(["serve", "--config", file, "--fifo", "fifo", "--socket", "socket"]);
        serve
    };
    let board = Board::new(20, 4);
    let _daemon = board.start(&mut serve(&board, "gpio-every-key.toml"));
    assert_eq!((&*board.rows()[0], board.module().backlight), ("Grüße", true));
    let mut asker = board.send(own("keys;on"));
    board.turn_knob(1);
    assert_answer(&mut asker, "", &own("key;cw").repeat(2));

    let board = Board::new(16, 2).with_built_in_i2c(Some(0x62), 100);
    let _daemon = board.start(&mut serve(&board, "grove.toml"));
    assert_eq!((&*board.rows()[0], board.module().backlight_levels), ("Grüße", Some([255, 128, 0])));

    let board = Board::new(16, 2).mount(backpack("pcf8574"));
    board.chip.with(|state, _| state.backpack.as_mut().unwrap().0 = 0x3e);
    let _daemon = board.start(&mut serve(&board, "backpack-at-3e.toml"));
    assert_eq!(board.rows()[0], "Grüße");
}

#[test]
fn the_named_displays_are_listed_as_they_were_and_work() {
    for corpus in [THIRD, FOURTH] {
        let board = Board::new(20, 4).mount(backpack("pcf8574"));
        copy_corpus(corpus, &board);
        let run = |line| Outcome::of(board.as_machine(line).env("LCDTERM_ETC", "."), b"").ok();
        let mut listed: Value = serde_json::from_str(&run("list --json")).unwrap();
        // The machine that runs the tests may have a default display of its own.
        listed.as_array_mut().unwrap().retain(|entry| entry["name"] != "default");
        let recorded = serde_json::from_str(&fs::read_to_string(board.path("list.json")).unwrap()).unwrap();
        assert!(includes(&listed, &recorded), "{listed}");

        let _daemon = board.serve_named("shed", "--i2c-bus ./gpiochip0");
        run("write --display shed --row 4 Door");
        assert_eq!(board.rows()[3], "Door");
    }
}

#[test]
fn the_wiring_in_the_configuration_files_of_0_2_0_reaches_the_display() {
    for name in ["every-key", "spellings", "utf-16", "windows-1252"] {
        let board = Board::new(20, 4);
        copy_corpus(SECOND, &board);
        upgrade(&board, &format!("gpio-{name}.toml"));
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
fn the_service_falls_back_on_the_last_good_settings_that_each_release_saved() {
    for (corpus, buttons) in [(SECOND, "up enter"), (THIRD, "up enter cw ccw"), (FOURTH, "up enter")] {
        let board = Board::new(20, 4);
        copy_corpus(corpus, &board);
        upgrade(&board, "last-good.toml");
        fs::copy(board.path("etc/var/lib/lcdterm/settings.toml"), board.path("settings.toml")).unwrap();
        let units = socket_units(&board);
        let _daemon = service_with_flags(&board, &units, "sise = 20x4", "");
        board.run(&["write", "a text that is too long for one row"]).ok();
        assert_eq!(board.rows(), ["a text that is too l", "ong for one row", "", ""]);
        assert_eq!(words(&board.report()["buttons"]).join(" "), buttons);
    }
}
