//! Builds the simulated counterpart of the hardware that the settings name.

use super::Hardware;
use super::connector::{add_led_driver, behind_expander};
use crate::config::Settings;
use crate::config::wiring::Interface;
use crate::hd44780::Family;
use crate::sim::{Board, BoardDevice, SimulatedLcd, Speed};
use crate::transport::{Aip31068, GpioBus};
use crate::types::Light;

pub fn connect(settings: &Settings, light: Light) -> Hardware {
    let module = settings.module();
    let lcd = match module.family {
        Family::Hd44780 => SimulatedLcd::new(Speed::of(settings.module.model.map(|model| model.name))),
        Family::Ws0010 { .. } => SimulatedLcd::ws0010(),
    };
    let board = Board::new(lcd, module.geometry.controllers());
    let khz = settings.wiring.interface.i2c().and_then(|device| device.khz).unwrap_or(100);
    let hardware = match &settings.wiring.interface {
        Interface::Gpio => {
            board.state().default_color = settings.wiring.color;
            let hardware = Hardware::new("the simulated chip".into(), GpioBus::new(board.clone(), module));
            Hardware { backlights: vec![Box::new(board.clone())], ..hardware }
        }
        Interface::Backpack { board: backpack, bits, .. } => {
            board.mount(backpack.chip, bits.into(), khz);
            let name = format!("a simulated {}", backpack.chip.name());
            behind_expander(settings, name, Box::new(board.clone()), backpack.chip, bits, khz, light)
        }
        Interface::Aip31068 { led_driver, .. } => {
            board.use_built_in_i2c(led_driver.map(|driver| driver.address), khz);
            let bus = Box::new(BoardDevice(board.clone(), Aip31068::ADDRESS));
            let mut hardware = Hardware::new("a simulated AiP31068".into(), Aip31068::new(bus, module, khz));
            if let Some(driver) = led_driver {
                add_led_driver(&mut hardware, settings, driver, BoardDevice(board.clone(), driver.address));
            }
            hardware
        }
    };
    Hardware { simulator: Some(board), ..hardware }
}
