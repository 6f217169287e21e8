//! Decides which screen is visible.

use super::screen::ClientScreen;
use crate::lcdproc::ids::{ClientId, Serial};
use crate::lcdproc::wire::{Name, Priority};

/// The screen whose turn it is. This outlives a deleted screen, because its owner must still be sent `ignore`.
#[derive(Clone)]
pub struct VisibleScreen {
    pub owner: ClientId,
    pub screen: Serial,
    pub name: Name,
    /// The screen's age when the turn began.
    start_age: i64,
    /// The screen's revision when the user dismissed it. It stays hidden until it changes or its turn ends.
    pub dismissed_at: Option<u64>,
}

/// The screens that have the highest priority, in order of creation.
pub struct Rotation<'a> {
    screens: Vec<(ClientId, &'a ClientScreen)>,
}

impl<'a> Rotation<'a> {
    pub fn among(mut screens: Vec<(ClientId, &'a ClientScreen)>) -> Self {
        screens.retain(|(_, screen)| screen.priority != Priority::Hidden);
        let highest = screens.iter().map(|(_, screen)| screen.priority).max();
        screens.retain(|(_, screen)| Some(screen.priority) == highest);
        screens.sort_by_key(|(_, screen)| screen.serial);
        Self { screens }
    }

    pub fn contains(&self, serial: Serial) -> bool {
        self.screens.iter().any(|(_, screen)| screen.serial == serial)
    }

    /// The ticks until the turn of `visible` ends. Returns `None` if it lasts until a client changes something.
    pub fn ticks_left(&self, visible: &VisibleScreen) -> Option<i64> {
        let Some((_, screen)) = self.screens.iter().find(|(_, screen)| screen.serial == visible.screen) else {
            return Some(0);
        };
        if !screen.priority.rotates() || self.screens.len() == 1 {
            return None;
        }
        Some(visible.start_age + screen.duration - screen.age)
    }

    /// Returns `visible` until its turn ends, and then the next screen.
    pub fn next_visible(&self, visible: Option<&VisibleScreen>) -> Option<VisibleScreen> {
        if visible.is_some_and(|visible| self.ticks_left(visible).is_none_or(|ticks| ticks > 0)) {
            return visible.cloned();
        }
        let later = visible.and_then(|visible| self.screens.iter().find(|(_, screen)| screen.serial > visible.screen));
        let &(owner, screen) = later.or(self.screens.first())?;
        let name = screen.name.clone();
        Some(VisibleScreen { owner, screen: screen.serial, name, start_age: screen.age, dismissed_at: None })
    }
}
