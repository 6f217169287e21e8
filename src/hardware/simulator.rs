//! Builds the simulated counterpart of the hardware that the settings name.

use std::os::fd::BorrowedFd;
use std::time::Instant;

use super::assembly::{add_led_driver, behind_expander, with_built_in_i2c};
use super::{Hardware, Observer};
use crate::config::Settings;
use crate::config::wiring::Interface;
use crate::sim::{Board, BoardDevice, SimulatedLcd, Speed};
use crate::transport::GpioBus;
use crate::types::Light;
use crate::window::{Keyboard, Window};

/// With a window, the keyboard acts as its buttons.
pub fn connect(settings: &Settings, light: Light, has_window: bool) -> Hardware {
    let module = settings.module();
    let speed = Speed::of(settings.module.model.map(|model| model.name));
    let lcd = SimulatedLcd::of(module.controller.name, speed);
    let board = Board::new(lcd, module.geometry.controllers());
    let khz = settings.wiring.interface.i2c().and_then(|device| device.khz).unwrap_or(100);
    let hardware = match &settings.wiring.interface {
        Interface::Gpio => {
            board.state().default_color = settings.wiring.color;
            let hardware = Hardware::new("the simulated chip".into(), GpioBus::new(board.clone(), module));
            Hardware { backlights: vec![Box::new(board.clone())], ..hardware }
        }
        Interface::Backpack(backpack) => {
            board.mount(backpack.board.chip, (&backpack.bits).into(), khz);
            let name = format!("a simulated {}", backpack.board.chip.name());
            behind_expander(settings, name, board.clone(), backpack, khz, light)
        }
        Interface::BuiltIn { device, led_driver } => {
            board.use_built_in_i2c(led_driver.map(|driver| driver.address), khz);
            let bus = BoardDevice(board.clone(), module.controller.i2c_address.unwrap_or(device.address));
            let mut hardware = with_built_in_i2c(settings, format!("a simulated {}", module.controller.name), bus, khz);
            if let Some(driver) = led_driver {
                add_led_driver(&mut hardware, settings, driver, BoardDevice(board.clone(), driver.address));
            }
            hardware
        }
    };
    if !has_window {
        return hardware;
    }
    let keyboard = Keyboard::new(settings);
    let window = BoardWindow { board, window: Window::new(settings) };
    Hardware { buttons: vec![Box::new(keyboard)], observer: Some(Box::new(window)), ..hardware }
}

struct BoardWindow {
    board: Board,
    window: Window,
}

impl Observer for BoardWindow {
    fn descriptors(&self) -> Vec<BorrowedFd<'_>> {
        self.window.descriptors().collect()
    }

    fn needs_redraw(&mut self) -> bool {
        self.window.needs_redraw()
    }

    fn draw(&mut self) -> Option<Instant> {
        self.window.draw(&self.board.state().lcds)
    }
}
