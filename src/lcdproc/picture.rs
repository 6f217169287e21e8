//! What the display shows at one tick, and the commands that update the daemon from the previous picture.

use super::wire::icons;
use crate::protocol::{Action, Command, Encoder, Encoding, LayerSpec, PRIORITY, Switch};
use crate::text::{Cell, encode_cells};
use crate::types::{Cursor, Position, Size};

/// The lowest priority that covers the shared screen, so that scripts' layers stay on top.
const SCREEN_PRIORITY: i32 = 0;
const MENU_PRIORITY: i32 = *PRIORITY.end();

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Picture {
    pub size: Size,
    pub rows: Vec<Vec<Cell>>,
    pub backlight: bool,
    pub cursor: Cursor,
    pub is_menu: bool,
    pub activity: Activity,
}

/// Counts what clients have done that should wake the backlight. Animation and rotation do not count.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Activity {
    pub edits: u64,
    pub light_requests: u64,
}

impl Picture {
    /// The backlight is on, and there is no cursor.
    pub(super) fn new(size: Size, rows: Vec<Vec<Cell>>) -> Self {
        Self { size, rows, backlight: true, cursor: Cursor::default(), is_menu: false, activity: Activity::default() }
    }

    /// `shown` is what the layer holds now, or `None` if there is no layer.
    pub fn encode(&self, shown: Option<&Self>, commands: &mut Encoder) {
        let shown = shown.filter(|shown| shown.is_menu == self.is_menu);
        // All screens share one layer. A shutdown ends it, and a new one would cover the daemon's message.
        if shown.is_none() {
            let priority = if self.is_menu { MENU_PRIORITY } else { SCREEN_PRIORITY };
            commands.add(LayerSpec { priority, holds_menu: self.is_menu, ..LayerSpec::default() });
            commands.add(Command::Encoding(Some(Encoding::Utf8))).add(Action::Set(Switch::Wrap, false));
            for (slot, dots) in icons::custom_characters() {
                commands.add(Action::define(slot, dots));
            }
        }
        let is_edited = shown.is_none_or(|shown| shown.activity.edits != self.activity.edits);
        let wants_light = shown.is_none_or(|shown| shown.activity.light_requests != self.activity.light_requests);
        commands.add(Command::Wake(is_edited || (wants_light && self.backlight))).add(Command::Hold(true));
        if wants_light || shown.is_some_and(|shown| shown.backlight != self.backlight) {
            commands.add(Action::Set(Switch::Backlight, self.backlight));
        }
        for (row, text) in self.rows.iter().enumerate() {
            if shown.and_then(|shown| shown.rows.get(row)) != Some(text) {
                commands.add(Action::goto(Position { row, column: 0 }));
                encode_cells(text, commands);
            }
        }
        commands
            .add(Action::goto(self.cursor.position.unwrap_or_default()))
            .add(Action::Set(Switch::Underline, self.cursor.underline))
            .add(Action::Set(Switch::Blink, self.cursor.blink))
            .add(Command::Hold(false));
    }
}
