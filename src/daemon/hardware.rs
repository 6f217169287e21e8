//! Where the daemon gets its pins: a GPIO chip, or the simulator.

use std::time::Instant;

use super::preview::Preview;
use crate::config::Settings;
use crate::gpio::{self, ChipChoice, Lines, Uapi, Wiring};
use crate::hd44780::{Layout, Pins};
use crate::sim::{Board, Chip, Glass, Speed, View};

pub trait Hardware {
    type Pins: Pins;

    /// The pins, and a name for them.
    fn connect(&mut self, backlight_on: bool) -> Result<(Self::Pins, String), gpio::Error>;

    /// Called after the panel may have changed. Returns when to be called again even if it has not.
    fn present(&mut self, _pins: &Self::Pins) -> Option<Instant> {
        None
    }
}

pub struct Gpio {
    chip: ChipChoice,
    uapi: Option<Uapi>,
    wiring: Wiring,
}

impl Gpio {
    pub fn new(settings: &Settings) -> Self {
        Self { chip: settings.chip.clone(), uapi: settings.uapi, wiring: settings.wiring.clone() }
    }
}

impl Hardware for Gpio {
    type Pins = Lines;

    fn connect(&mut self, backlight_on: bool) -> Result<(Lines, String), gpio::Error> {
        let mut chip = self.chip.open(self.uapi)?;
        let lines = Lines::claim(&mut chip, &self.wiring, backlight_on)?;
        // If this chip goes away, "the only chip" may be one that is wired to something else.
        if self.chip == ChipChoice::Auto {
            self.chip = ChipChoice::Label(chip.label.clone());
        }
        Ok((lines, chip.to_string()))
    }
}

pub struct Simulated {
    speed: Speed,
    preview: Preview,
}

impl Simulated {
    pub fn new(settings: &Settings) -> Self {
        let geometry = settings.module.geometry;
        let glass = Glass { size: geometry.size, split: geometry.layout == Layout::Split };
        Self {
            speed: Speed::of(settings.model.map(|model| model.name)),
            preview: Preview::new(View::new(glass, settings.rom), &settings.fifo),
        }
    }
}

impl Hardware for Simulated {
    type Pins = Board;

    fn connect(&mut self, _: bool) -> Result<(Board, String), gpio::Error> {
        Ok((Board::new(Chip::new(self.speed)), "the simulated chip".into()))
    }

    fn present(&mut self, board: &Board) -> Option<Instant> {
        self.preview.draw(&board.chip)
    }
}
