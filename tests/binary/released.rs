//! What worked in a release goes on working. The cases were recorded from its binary.

use std::fs;
use std::path::Path;
use std::process::{Command, Stdio};

use serde_json::Value;

use crate::support::*;
use crate::systemd::{service, socket_units};

const FIRST: &str = "tests/data/released-0.1.0";
const SECOND: &str = "tests/data/released-0.2.0";
const THIRD: &str = "tests/data/released-0.3.0";

fn words(list: &Value) -> Vec<&str> {
    list.as_array().unwrap().iter().map(|word| word.as_str().unwrap()).collect()
}

fn simulator<'a>(board: &'a Board, flags: &[&str]) -> Daemon<'a> {
    let mut command = lcdterm();
    command.args("serve --simulate --config empty.toml --fifo fifo --socket socket".split(' ')).args(flags);
    board.start(command.current_dir(board.path("")).stdout(Stdio::null()))
}

fn has_wiring(board: &Board, flags: &[&str]) -> bool {
    let mut check = lcdterm();
    check.args(["check", "--config", "empty.toml"]).args(flags).args([
        "--simulate=false",
        "--size",
        "20x2",
        "--layout",
        "linear",
    ]);
    !Outcome::of(check.current_dir(board.path("")), b"").error.contains("no wiring is configured")
}

fn copy_corpus(corpus: &str, board: &Board) {
    copy_folder(&project(corpus), &board.path(""));
}

/// Copies the named displays too, but not the Python package.
fn copy_folder(from: &Path, to: &Path) {
    fs::create_dir_all(to).unwrap();
    for file in fs::read_dir(from).unwrap().map(Result::unwrap) {
        if file.path().is_file() {
            fs::copy(file.path(), to.join(file.file_name())).unwrap();
        } else if file.file_name() == "lcdterm.d" {
            copy_folder(&file.path(), &to.join("lcdterm.d"));
        }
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
        let mut case: Value = serde_json::from_str(line).unwrap();
        let board = Board::new(16, 2);
        copy_corpus(corpus, &board);
        // Without any wiring, the simulator now polls the busy flag. Up to 0.3.0 it was write-only.
        if !has_wiring(&board, &words(&case["serve"])) {
            assert_eq!(case["report"]["mode"], "write-only");
            case["report"]["mode"] = "busy-flag".into();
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
fn the_files_command_lines_and_byte_streams_of_0_3_0_give_the_json_that_they_gave() {
    replay(THIRD, 27);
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
fn the_named_displays_of_0_3_0_are_listed_as_they_were_and_work() {
    let board = Board::new(20, 4).mount(backpack("pcf8574"));
    copy_corpus(THIRD, &board);
    let mut list = lcdterm();
    list.args(["list", "--json"]).env("LCDTERM_ETC", ".").env("XDG_RUNTIME_DIR", board.path(""));
    let mut listed: Value = serde_json::from_str(&Outcome::of(list.current_dir(board.path("")), b"").ok()).unwrap();
    // The machine that runs the tests may have a default display of its own.
    listed.as_array_mut().unwrap().retain(|entry| entry["name"] != "default");
    let recorded = serde_json::from_str(&fs::read_to_string(board.path("list.json")).unwrap()).unwrap();
    assert!(includes(&listed, &recorded), "{listed}");

    let _daemon = crate::displays::serve_named(&board, "shed", "");
    let script = format!(
        "import lcdterm, os
del os.environ['LCDTERM_SOCKET']
os.environ.update(XDG_RUNTIME_DIR='{0}', LCDTERM_ETC='{0}')
lcdterm.Display(name='shed').write('Shed door', row=4)",
        board.path("").display()
    );
    python(THIRD, &board, &script);
    assert_eq!(board.rows()[3], "Shed door");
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
fn the_service_falls_back_on_the_last_good_settings_that_0_3_0_saved() {
    let board = Board::new(20, 4);
    fs::copy(project(THIRD).join("last-good.toml"), board.path("settings.toml")).unwrap();
    let units = socket_units(&board);
    let _daemon = service(&board, &units, "sise = 20x4");
    board.run(&["write", "--row", "4", "still here"]).ok();
    assert_eq!(board.rows()[3], "still here");
    assert_eq!(board.report()["buttons"], serde_json::json!(["up", "enter", "cw", "ccw"]));
}

#[test]
fn the_released_python_modules_read_todays_answers_and_errors() {
    for corpus in [FIRST, SECOND, THIRD] {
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

#[test]
fn the_python_package_of_0_3_0_has_its_colors_its_menus_and_both_stand_in_drivers() {
    let board = Board::new(16, 2).with_built_in_i2c(Some(0x62), 100);
    let _daemon = board.serve("--backlight-i2c 0x62 --keys enter=22");
    let script = "import lcdterm, lcdterm.rplcd, lcdterm.i2c_lcd_driver
lcd = lcdterm.Display()
lcd.backlight('green')
with lcd.layer(color='#ff8000') as layer:
    layer.write('over')
    print(lcd.status()['color'], layer.key(timeout=0))
print(lcd.menu(['a', 'b'], title='Play', timeout=0.1))
old = lcdterm.rplcd.CharLCD(cols=16, rows=2)
old.write_string('Kraków')
old.close()
lcdterm.i2c_lcd_driver.lcd().lcd_display_string('21.5', 2)";
    assert_eq!(python(THIRD, &board, script), "orange None\nNone\n");
    assert_becomes(|| board.rows()[1].clone(), "21.5");
    assert_eq!(board.module().backlight_levels, Some([0, 255, 0]));
}
