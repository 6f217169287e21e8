//! What one connected program owns. LCDproc says "client", which here is the daemon's word.

use super::ids::Serial;
use super::screens::{OVERHEAD, Screen};
use super::wire::{Light, Lines, Mistake};

const MOST_SCREENS: usize = 256;

#[derive(Default)]
pub struct Program {
    pub lines: Lines,
    pub has_greeted: bool,
    pub light: Option<Light>,
    pub screens: Vec<Screen>,
    /// What its screens took when they were last weighed, in bytes.
    pub memory: usize,
}

impl Program {
    pub fn screen(&mut self, name: &[u8]) -> Result<&mut Screen, Mistake> {
        self.screens.iter_mut().find(|screen| *screen.name == *name).ok_or(Mistake::UnknownScreen)
    }

    /// `room` is how many more bytes the program may take.
    pub fn add_screen(&mut self, serial: Serial, name: &[u8], room: usize) -> Result<(), Mistake> {
        if self.screen(name).is_ok() {
            return Err(Mistake::DuplicateScreen);
        }
        if self.screens.len() == MOST_SCREENS {
            return Err(Mistake::TooMany("screens", MOST_SCREENS));
        }
        if OVERHEAD + name.len() > room {
            return Err(Mistake::NoRoom);
        }
        self.screens.push(Screen::new(serial, name.into()));
        Ok(())
    }

    pub fn delete_screen(&mut self, serial: Serial) {
        self.screens.retain(|screen| screen.serial != serial);
        self.screens.shrink_to_fit();
        self.weigh();
    }

    pub fn weigh(&mut self) {
        self.memory = self.screens.iter().map(Screen::memory).sum();
    }
}
