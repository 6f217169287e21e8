//! What one connected LCDproc client owns.

use super::ids::Serial;
use super::screens::{ClientScreen, OVERHEAD};
use super::wire::{BacklightChange, BacklightMode, CommandError, LineSplitter};

const MAX_SCREENS: usize = 256;

#[derive(Default)]
pub struct ClientState {
    pub lines: LineSplitter,
    pub has_greeted: bool,
    pub backlight: Option<BacklightMode>,
    pub screens: Vec<ClientScreen>,
    /// What its screens took when they were last weighed, in bytes.
    pub memory: usize,
}

impl ClientState {
    pub fn screen(&mut self, name: &[u8]) -> Result<&mut ClientScreen, CommandError> {
        self.screens.iter_mut().find(|screen| *screen.name == *name).ok_or(CommandError::UnknownScreen)
    }

    /// `room` is how many more bytes the client may take.
    pub fn add_screen(&mut self, serial: Serial, name: &[u8], room: usize) -> Result<(), CommandError> {
        if self.screen(name).is_ok() {
            return Err(CommandError::DuplicateScreen);
        }
        if self.screens.len() == MAX_SCREENS {
            return Err(CommandError::TooMany("screens", MAX_SCREENS));
        }
        if OVERHEAD + name.len() > room {
            return Err(CommandError::OutOfMemory);
        }
        self.screens.push(ClientScreen::new(serial, name.into()));
        Ok(())
    }

    pub fn delete_screen(&mut self, serial: Serial) {
        self.screens.retain(|screen| screen.serial != serial);
        self.screens.shrink_to_fit();
        self.update_memory();
    }

    pub fn change_backlight(&mut self, change: BacklightChange) {
        let before = self.backlight;
        change.apply(&mut self.backlight);
        if self.backlight != before {
            self.screens.iter_mut().for_each(|screen| screen.revision += 1);
        }
    }

    pub fn update_memory(&mut self) {
        self.memory = self.screens.iter().map(ClientScreen::memory).sum();
    }
}
