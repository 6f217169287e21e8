//! What one connected LCDproc client owns.

use super::ids::Serial;
use super::memory::OVERHEAD;
use super::screens::ClientScreen;
use super::wire::{BacklightChange, BacklightMode, CommandError, LineSplitter, Name};

const MAX_SCREENS: usize = 256;
/// A longer name is cut, because it is only the title of the client's menu.
const MAX_NAME_BYTES: usize = 256;

#[derive(Default)]
pub struct ClientState {
    pub lines: LineSplitter,
    pub has_greeted: bool,
    pub name: Option<Name>,
    pub backlight: Option<BacklightMode>,
    pub screens: Vec<ClientScreen>,
    /// In bytes. These are cached, because every command needs the total of all clients.
    screen_memory: usize,
    pub menu_memory: usize,
}

impl ClientState {
    pub fn set_name(&mut self, name: &[u8]) {
        let length = match std::str::from_utf8(name) {
            Ok(text) => (0..=MAX_NAME_BYTES).rfind(|&index| text.is_char_boundary(index)).unwrap_or(0),
            Err(_) => name.len().min(MAX_NAME_BYTES),
        };
        self.name = Some(name[..length].into());
    }

    pub fn memory(&self) -> usize {
        self.screen_memory + self.menu_memory
    }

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
        self.update_screen_memory();
    }

    pub fn change_backlight(&mut self, change: BacklightChange) {
        let before = self.backlight;
        change.apply(&mut self.backlight);
        if self.backlight != before {
            for screen in &mut self.screens {
                screen.revision += 1;
            }
        }
    }

    pub fn update_screen_memory(&mut self) {
        self.screen_memory = self.screens.iter().map(ClientScreen::memory).sum();
    }
}
