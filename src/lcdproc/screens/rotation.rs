//! Whose turn it is on the display.

use super::screen::Screen;
use crate::lcdproc::ids::{ProgramId, Serial};
use crate::lcdproc::wire::{Name, Priority};

/// A screen's time on the display. It outlasts a deleted screen, whose owner is still to be told.
#[derive(Clone)]
pub struct Turn {
    pub owner: ProgramId,
    pub screen: Serial,
    pub name: Name,
    /// The screen's age when the turn began.
    began: i64,
}

/// The screens of the highest class present, in the order of their creation.
pub struct Rotation<'a> {
    screens: Vec<(ProgramId, &'a Screen)>,
}

impl<'a> Rotation<'a> {
    pub fn among(all: impl Iterator<Item = (ProgramId, &'a Screen)>) -> Self {
        let mut screens = Vec::from_iter(all.filter(|(_, screen)| screen.priority != Priority::Hidden));
        let highest = screens.iter().map(|(_, screen)| screen.priority).max();
        screens.retain(|(_, screen)| Some(screen.priority) == highest);
        screens.sort_by_key(|(_, screen)| screen.serial);
        Self { screens }
    }

    /// In how many ticks `turn` is over. `None` if it lasts until a program changes something.
    pub fn ticks_left(&self, turn: &Turn) -> Option<i64> {
        let Some((_, screen)) = self.screens.iter().find(|(_, screen)| screen.serial == turn.screen) else {
            return Some(0);
        };
        (screen.priority.rotates() && self.screens.len() > 1).then(|| turn.began + screen.duration - screen.age)
    }

    /// `turn` while it lasts, else the next.
    pub fn go_on(&self, turn: Option<&Turn>) -> Option<Turn> {
        if turn.is_some_and(|turn| self.ticks_left(turn).is_none_or(|ticks| ticks > 0)) {
            return turn.cloned();
        }
        let later = self.screens.iter().find(|(_, screen)| turn.is_some_and(|turn| screen.serial > turn.screen));
        let &(owner, screen) = later.or(self.screens.first())?;
        Some(Turn { owner, screen: screen.serial, name: screen.name.clone(), began: screen.age })
    }
}
