//! Displays with built-in I2C, and their LED drivers.

use std::time::Duration;

use lcdterm::internals::*;

use crate::lcd::{Lcd, Setup, assert_shows_full_pages, full_page, next_check, own};

fn every_board(khz: u32) -> impl Iterator<Item = Setup> {
    LED_DRIVERS.iter().map(Some).chain([None]).map(move |driver| Setup::sized(16, 2).with_built_in_i2c(driver, khz))
}

fn display(lcd: &Lcd) -> SimulatedAip31068 {
    lcd.board.state().aip31068.unwrap()
}

#[test]
fn no_byte_is_lost_and_none_is_read_at_any_clock_with_the_slowest_controller() {
    let large = [100, 400].map(|khz| Setup::sized(20, 4).with_built_in_i2c(None, khz));
    for setup in [10, 100, 130, 400, 1000].into_iter().flat_map(every_board).chain(large) {
        let mut lcd = Setup { speed: setup.speed.at_khz(190), ..setup }.start();
        assert_shows_full_pages(&mut lcd);
        lcd.send("\x0cŻółw ♥\x1b[LC");
        next_check(&mut lcd);
        lcd.assert_panel_is_right(&setup);
        assert_eq!((lcd.violations(), display(&lcd).reads), (vec![], 0), "{setup:?}");
        assert!(display(&lcd).traffic.longest_transfer <= 17);
    }
}

#[test]
fn a_check_is_invisible_and_brings_back_text_characters_and_color_after_a_power_dip() {
    for setup in [100, 400].into_iter().flat_map(every_board) {
        let mut lcd = setup.start();
        lcd.send(own("backlight;color=cyan") + &own("backlight;percent=60") + "Żółw ♥");
        let cells = lcd.glass_cells();
        let levels = lcd.chip().backlight_levels;
        let before = display(&lcd).traffic;
        lcd.board.state().watcher = Some(Box::new(move |chip, _| {
            assert!(chip.controller.display_on && setup.glass().rows(&chip.controller) == cells, "{setup:?}");
            Ok(())
        }));
        next_check(&mut lcd);
        assert_eq!(display(&lcd).traffic.light_changes, before.light_changes);

        {
            let state = &mut *lcd.board.state();
            state.watcher = None;
            state.aip31068.as_mut().unwrap().power_on(state.clock, &mut state.lcds[0]);
            state.clock += Duration::from_secs(1);
        }
        next_check(&mut lcd);
        lcd.assert_panel_is_right(&setup);
        assert_eq!(lcd.chip().backlight_levels, levels);
    }
}

#[test]
fn a_refused_byte_anywhere_in_an_update_is_made_good_at_once() {
    for setup in [100, 400].into_iter().flat_map(every_board) {
        let mut lcd = setup.start();
        for taken in 0..38 {
            lcd.board.state().aip31068.as_mut().unwrap().refuses_after = Some(taken);
            lcd.send(format!("\x0c{}", full_page(Size::new(16, 2), taken as usize + 1).join("\n")));
            lcd.assert_panel_is_right(&(setup, taken));
            assert_eq!((lcd.panel.repairs(), lcd.violations()), (u64::from(taken) + 1, vec![]));
        }
    }
}

#[test]
fn each_led_driver_shows_colors_dims_and_is_really_dark() {
    for driver in &LED_DRIVERS {
        let mut lcd = Setup::sized(16, 2).with_built_in_i2c(Some(driver), 100).start();
        let mut levels =
            |argument: &str| lcd.send(own(&format!("backlight;{argument}"))).chip().backlight_levels.unwrap();
        let full = if driver.address == 0x30 { 192 } else { 255 };
        for (color, channels) in [("red", [1, 0, 0]), ("GREEN", [0, 1, 0]), ("#0000ff", [0, 0, 1]), ("default", [1; 3])]
        {
            let channels = if driver.usually_has_color { channels } else { [1; 3] };
            assert_eq!(levels(&format!("color={color}")), channels.map(|on| on * full), "{driver:?} {color}");
        }
        let dimmed = [0, 1, 30, 70, 100].map(|percent| levels(&format!("percent={percent}")));
        assert!(dimmed[0] == [0; 3] && dimmed.is_sorted_by(|a, b| a[2] < b[2]), "{driver:?} {dimmed:?}");
    }
}

#[test]
fn no_led_driver_goes_dark_or_loses_part_of_a_color_when_it_is_dimmed() {
    for driver in &LED_DRIVERS {
        let mut lcd = Setup::sized(16, 2).with_built_in_i2c(Some(driver), 100).start();
        lcd.send(own("backlight;color=orange"));
        for percent in 1..=100 {
            let [red, green, _] =
                lcd.send(own(&format!("backlight;percent={percent}"))).chip().backlight_levels.unwrap();
            assert!(red > 0 && green > 0, "{driver:?} at {percent}%");
        }
    }
}

#[test]
fn an_led_driver_that_does_not_answer_costs_no_text() {
    let setup = Setup::sized(16, 2).with_built_in_i2c(Some(&LED_DRIVERS[0]), 100);
    let mut lcd = setup.start_on(setup.with_built_in_i2c(Some(&LED_DRIVERS[1]), 100).board());
    assert_eq!(lcd.send("text").rows(), ["text", ""]);
    assert!(lcd.panel.backlight_problem().unwrap().contains("`backlight-i2c`"));
}
