//! An I2C bus that is stuck, and the address at which a read can make it so.

use std::fs;

use crate::shared::BusFault;
use crate::support::*;

fn both_kinds() -> [Board; 2] {
    [Board::new(16, 2).mount(backpack("pcf8574")), Board::new(16, 2).with_built_in_i2c(Some(0x62), 100)]
}

fn set_fault(board: &Board, fault: Option<BusFault>) {
    board.chip.with(|state, _| (state.bus_fault, state.timeouts) = (fault, [0; 2]));
}

fn timeouts(board: &Board) -> [u32; 2] {
    board.chip.with(|state, _| state.timeouts)
}

fn run(board: &Board, line: &str, answers: &str) -> Outcome {
    let mut command = lcdterm();
    board.prepare(&mut command);
    command
        .args(line.split(' '))
        .args("--i2c-bus ./gpiochip0 --config lcd.toml --fifo fifo --socket socket".split(' '));
    Outcome::of(&mut command, answers.replace(' ', "\n").as_bytes())
}

#[test]
fn every_command_names_a_stuck_line_and_stops_at_the_first_timeout() {
    for (fault, words, count) in [
        (BusFault::SdaLow, "SDA is held low", 0),
        (BusFault::SdaLowOnPi5, "SDA is held low", 0),
        (BusFault::SclLow, "SCL is held low", 1),
        (BusFault::SclLowInSoftware, "SCL is held low", 1),
    ] {
        for (board, answers) in both_kinds().into_iter().zip(["1 ", "3 2 yes  "]) {
            for (command, flags) in [("doctor", ""), ("serve", ""), ("setup", "--yes")] {
                set_fault(&board, Some(fault));
                Outcome::of(&mut board.command(command, flags), b"").assert_fails(1, &[words, "level shifter"]);
                assert_eq!(timeouts(&board), [count, 0], "{command}");
            }
            let outcome = run(&board, "setup", answers);
            outcome.assert_fails(1, &[words]);
            assert!(!outcome.out.contains("These addresses answer"), "{outcome:?}");
        }
    }
}

#[test]
fn a_bus_that_times_out_blocks_the_daemon_only_once_and_the_text_comes_back() {
    let plate = Board::new(16, 2).mount(backpack("adafruit-plate"));
    let [common, built_in] = both_kinds();
    for (board, flags, first_command) in [
        (common, "", &["write", "new"]),
        (built_in, "--backlight-i2c 0x62", &["backlight", "red"]),
        // Its buttons are polled, so it finds the fault by itself.
        (plate, "--backpack adafruit-plate", &["show", "--json"]),
    ] {
        let _daemon = board.serve(&format!("{flags} --refresh 0"));
        set_fault(&board, Some(BusFault::SclLow));
        board.run(first_command);
        assert!(wait_until(|| timeouts(&board)[1] >= 2), "{flags}");
        board.run(&["write", "later"]).assert_fails(1, &["timed out", "SCL"]);
        assert_eq!(timeouts(&board)[0], 1, "{flags}");
        set_fault(&board, None);
        board.assert_shows(&["later", ""]);
    }
}

#[test]
fn an_unplugged_display_on_a_software_bus_blocks_the_daemon_only_once() {
    let board = Board::new(16, 2).mount(backpack("pcf8574"));
    set_fault(&board, Some(BusFault::SclLowInSoftware));
    let _daemon = board.serve("--wait-for-chip --greeting back");
    assert!(wait_until(|| timeouts(&board)[1] == 1));
    assert!(board.report()["problem"].to_string().contains("i2c-gpio"));
    assert_eq!(timeouts(&board)[0], 1);
    set_fault(&board, None);
    board.assert_shows(&["back", ""]);
}

#[test]
fn a_write_fails_while_sda_is_low_whether_or_not_the_display_can_be_read() {
    for fault in [BusFault::SdaLow, BusFault::SdaLowOnPi5] {
        let backpacks = [("pcf8574", ""), ("pcf8574", "--logic 5v"), ("adafruit", ""), ("adafruit-plate", "")];
        let backpacks = backpacks
            .map(|(name, flags)| (Board::new(16, 2).mount(backpack(name)), format!("--backpack {name} {flags}")));
        let [_, built_in] = both_kinds();
        for (board, flags) in backpacks.into_iter().chain([(built_in, String::new())]) {
            let _daemon = board.serve(&flags);
            set_fault(&board, Some(fault));
            board.run(&["write", "later"]).assert_fails(1, &["SDA is held low"]);
            set_fault(&board, None);
            board.assert_shows(&["later", ""]);
        }
    }
}

#[test]
fn a_backpack_that_works_is_checked_without_the_reserved_addresses() {
    for (name, flags) in
        [("pcf8574", ""), ("pcf8574", "--logic 5v"), ("mjkdz", "--logic 5v"), ("adafruit", ""), ("adafruit-plate", "")]
    {
        let board = Board::new(16, 2).mount(backpack(name));
        let flags = format!("--backpack {name} {flags}");
        // The second daemon finds every pin of a PCF8574 low.
        for _ in 0..2 {
            let _daemon = board.serve(&flags);
            board.run(&["write", "text"]).ok();
        }
        Outcome::of(&mut board.command("doctor", &flags), b"").ok();
        assert_eq!(board.chip.with(|state, _| state.reserved_probes), 0, "{flags}");
    }
}

#[test]
fn a_grove_display_that_is_taken_for_a_backpack_is_never_read() {
    let board = Board::new(16, 2).with_built_in_i2c(Some(0x62), 100);
    fs::write(board.path("lcd.toml"), "i2c = 0x3e").unwrap();
    for command in ["doctor", "check", "setup --yes"] {
        run(&board, command, "").assert_fails(0, &["controller = \"aip31068\"", "backpack = \"pcf8574\""]);
    }
    assert!(!run(&board, "doctor", "").out.contains("contrast screw"));
    drop(board.serve("--controller hd44780 --i2c 0x3e"));
    // Every answer is the default one, up to the question of the board's name.
    let dialogue = run(&board, "setup", "    2 yes  yes 1 1 ").ok();
    assert!(dialogue.contains("really have a backpack"), "{dialogue}");
    assert!(fs::read_to_string(board.path("lcd.toml")).unwrap().contains("controller = \"aip31068\""));
    assert_eq!(board.chip.with(|state, _| state.aip31068.unwrap().reads), 0);
}

#[test]
fn a_backpack_at_that_address_works_unread_until_the_settings_name_it() {
    let board = Board::new(16, 2).mount(backpack("pcf8574"));
    board.chip.with(|state, _| state.backpack.as_mut().unwrap().0 = 0x3e);
    for (flags, mode) in [("", "write-only"), ("--backpack pcf8574", "busy-flag")] {
        let _daemon = board.serve(&format!("--i2c 0x3e {flags}"));
        board.run(&["write", "Żółw", mode]).ok();
        assert_eq!(board.rows(), ["Żółw", mode]);
        assert!(board.report()["mode"] == mode && board.module().backlight);
    }
    run(&board, "setup --i2c 0x3e", "1 no  yes yes  yes 1 1 ").ok();
    assert!(fs::read_to_string(board.path("lcd.toml")).unwrap().contains("backpack = \"pcf8574\""));
}

#[test]
fn the_doctor_borrows_the_display_from_a_daemon_that_keeps_retrying() {
    let board = Board::new(16, 2).mount(backpack("pcf8574"));
    let _daemon = board.serve("--backpack adafruit --wait-for-chip");
    assert_eq!(board.report()["mode"], "waiting");
    for _ in 0..3 {
        let report = Outcome::of(&mut board.command("doctor", ""), b"").ok();
        assert!(report.contains("The daemon has released the display"), "{report}");
    }
}
