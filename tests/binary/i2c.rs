//! Backpacks, through the calls of i2c-dev.

use std::fs;
use std::process::Stdio;

use lcdterm::internals::{ExpanderChip, Traces};
use nix::libc;

use crate::support::*;

const BOARDS: [&str; 5] = ["pcf8574", "mjkdz", "lcdproc", "adafruit", "adafruit-plate"];
const TEXT: [&str; 2] = ["Żółw", "on a backpack"];

#[track_caller]
fn assert_works(board: &Board, flags: &str, mode: &str) {
    let _daemon = board.serve(flags);
    board.send(TEXT.join("\n"));
    assert_eq!(board.rows()[..2], TEXT, "{flags}");
    assert!(
        board.module().backlight && board.module().violations().is_empty(),
        "{flags}: {:?}",
        board.module().violations()
    );
    assert!(board.report()["mode"] == mode && board.report()["problem"].is_null(), "{flags}");
    board.run(&["backlight", "off"]).ok();
    assert!(!board.module().backlight);
}

#[test]
fn every_named_backpack_works_with_reads_and_without() {
    for name in BOARDS {
        let mode = if name == "adafruit" { "write-only" } else { "busy-flag" };
        assert_works(&Board::new(16, 2).mount(backpack(name)), &format!("--backpack {name}"), mode);
        assert_works(&Board::new(16, 2).mount(backpack(name)), &format!("--backpack {name} --logic 5v"), "write-only");
    }
}

#[test]
fn any_other_mapping_works_by_its_bits() {
    let traces = Traces {
        rs: Some(9),
        rw: Some(0),
        enables: [Some(15), None],
        data: [1, 8, 2, 10].map(Some),
        light: Some(7),
        green_and_blue: None,
        light_active_low: true,
    };
    let bits = "--backpack mcp23017 --rs 9 --rw 0 --enable 15 --data 1,8,2,10 --backlight-active-low";
    assert_works(&Board::new(16, 2).mount((ExpanderChip::Mcp23017, traces)), bits, "busy-flag");
    let (chip, usual) = backpack("pcf8574");
    let large = Board::new(40, 4).mount((chip, Traces { rw: None, enables: [Some(2), Some(1)], ..usual }));
    assert_works(&large, "--greeting up", "write-only");
}

#[test]
fn a_board_that_comes_late_or_is_unplugged_and_put_back_gets_its_text() {
    let board = Board::new(16, 2).mount(backpack("pcf8574"));
    let plug = |plugged| {
        board.with_expander(|expander, lcds, now| {
            lcds[0].power_on(now);
            expander.reset(now, lcds);
            expander.plugged = plugged;
        });
    };
    plug(false);
    let _daemon = board.serve("--wait-for-chip --refresh 0.1");
    board.run(&["write", TEXT[0], TEXT[1]]).assert_fails(1, &["nothing answers at 0x27", "SDA"]);
    for _ in 0..2 {
        plug(true);
        board.assert_shows(&TEXT);
        plug(false);
        assert_becomes(|| board.report()["mode"].clone(), "waiting");
    }
}

#[test]
fn what_keeps_a_backpack_from_being_had_is_named_and_no_neighbour_is_written_to() {
    let board = Board::new(16, 2).mount(backpack("pcf8574"));
    board.chip.with(|state, _| state.neighbour = (0x3f, 0));
    board.chip.with(|state, _| state.address_of_kernel_driver = 0x21);
    for (flags, status, words) in [
        ("--i2c 20", 1, "nothing answers at 0x20 on ./gpiochip0. Another device answers at 0x27, 0x3f"),
        ("--i2c 0x21", 1, "kernel driver"),
        ("--i2c 39", 78, "Do you mean 0x39, as i2cdetect prints it, or decimal 39, which is 0x27"),
        ("--i2c 0x80", 78, "0x08 to 0x77"),
        ("--i2c-bus ./absent", 1, "dtparam=i2c_arm=on"),
        ("--i2c-bus ./empty.toml", 78, "not an I2C bus"),
        ("--rs 20", 78, "looks like a GPIO number"),
        ("--backlight 4", 78, "twice"),
        ("--backpack adafruit", 1, "does not respond like the MCP23008"),
    ] {
        board.refusal(flags).assert_fails(status, &[words]);
    }
    board.chip.with(|state, _| state.errno = Some(libc::EACCES));
    board.refusal("").assert_fails(1, &["no permission"]);
    board.chip.with(|state, _| state.errno = None);

    let _daemon = board.serve("--i2c 27");
    board.refusal("--fifo other-fifo --socket other-socket").assert_fails(1, &["another lcdterm"]);
    assert_eq!(board.chip.with(|state, _| state.neighbour.1), 0);
    assert_eq!(fs::read(board.path("empty.toml")).unwrap(), b"");
}

#[test]
fn an_address_in_the_file_is_read_as_it_was_written() {
    let board = Board::new(16, 2);
    for (written, meant) in
        [("0x27", "0x27"), ("27", "0x27"), ("\"3F\"", "0x3f"), ("3f", "0x3f"), ("63", "0x3f"), ("0x26 ; hex", "0x26")]
    {
        fs::write(board.path("lcd.toml"), format!("i2c = {written}\ni2c-bus = './gpiochip0'")).unwrap();
        board.refusal("--config lcd.toml --backlight none").assert_fails(1, &[&format!("nothing answers at {meant}")]);
    }
}

#[test]
fn the_doctor_names_the_right_backpack_and_tests_it() {
    for name in BOARDS {
        let board = Board::new(16, 2).mount(backpack(name));
        let doctor = |backpack| Outcome::of(&mut board.command("doctor", &format!("--backpack {backpack}")), b"");
        let wrong = doctor(if name == "pcf8574" { "adafruit" } else { "pcf8574" });
        assert!(wrong.status == Some(1) && wrong.out.contains(&format!("backpack = \"{name}\"")), "{name}: {wrong:?}");
        assert_eq!(board.rows()[1], "[2------------2]");
        assert_eq!(doctor(name).ok().contains("Bus and memory: good"), name != "adafruit");
    }
}

#[test]
fn the_plates_buttons_are_pressed_and_a_reset_presses_none() {
    let board = Board::new(16, 2).mount(backpack("adafruit-plate"));
    let _daemon = board.serve("--backpack adafruit-plate --refresh 0.2");
    let mut asker = board.send(own("keys;on"));
    board.with_expander(|expander, lcds, now| expander.reset(now, lcds));
    assert_becomes(|| board.report()["repairs"].clone(), 1);
    board.with_expander(|expander, _, _| expander.pressed = 1 << 3);
    assert_answer(&mut asker, "", &own("key;up"));
}

#[test]
fn the_simulator_has_the_backpacks_too() {
    for name in BOARDS {
        let board = Board::new(16, 2);
        let mut command = board.command(
            "serve",
            &format!("--simulate --backlight none --i2c 0x27 --backpack {name} --greeting simulated"),
        );
        let mut daemon = board.start(command.stdout(Stdio::piped()));
        assert!(board.report()["chip"].as_str().unwrap().starts_with("a simulated "));
        daemon.process.stop(nix::sys::signal::Signal::SIGTERM);
        assert!(std::io::read_to_string(daemon.process.0.stdout.take().unwrap()).unwrap().contains("│simulated"));
    }
}

#[test]
fn the_write_that_finds_the_backpack_unplugged_says_so_and_its_text_appears_later() {
    let board = Board::new(16, 2).mount(backpack("pcf8574"));
    let _daemon = board.serve("--refresh 0");
    board.with_expander(|expander, _, _| expander.plugged = false);
    for text in ["first", "second"] {
        board.run(&["write", text]).assert_fails(1, &["has the text", "0x27"]);
    }
    board.with_expander(|expander, lcds, now| expander.reset(now, lcds));
    board.assert_shows(&["second", ""]);
}

#[test]
fn the_wires_are_not_blamed_for_the_bus_or_an_overlay_and_no_button_may_be_on_the_bus() {
    let board = Board::new(16, 2).mount(backpack("pcf8574"));
    std::os::unix::fs::symlink("gpiochip0", board.path("i2c-1")).unwrap();
    for (flags, status, words) in [
        ("--i2c-bus ./i2c-0", 1, "this board has i2c-1"),
        ("--i2c-bus ./i2c-1 --keys enter=pin5", 78, "GPIO3 is SCL"),
        ("--i2c-bus ./i2c-1 --encoder 4,2", 78, "GPIO2 is SDA"),
    ] {
        board.refusal(flags).assert_fails(status, &[words]);
    }
    board.chip.with(|state, _| state.address_of_kernel_driver = 0x27);
    board.refusal("--i2c 0x3f").assert_fails(1, &["kernel driver is using address 0x27", "overlay"]);
    board.chip.with(|state, _| state.is_smbus_only = true);
    board.refusal("--i2c 0x3f").assert_fails(1, &["only SMBus"]);
}
