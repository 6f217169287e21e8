//! The visible screen at one tick, and the commands that bring the daemon from one such to the next.

use super::wire::icons;
use crate::protocol::{Action, Command, Encoder, Encoding, LayerSpec, Switch, Symbol};
use crate::types::{Cursor, Position, Size};

/// The lowest that covers the shared screen. Scripts' layers lie above, however often this one is opened again.
const PRIORITY: i32 = 0;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Picture {
    pub size: Size,
    pub rows: Vec<Vec<Symbol>>,
    pub backlight: bool,
    pub cursor: Cursor,
}

impl Picture {
    /// `shown` is what the layer holds now, or `None` if there is no layer.
    pub fn encode(&self, shown: Option<&Self>, commands: &mut Encoder) {
        // All screens share one layer. A shutdown ends it, and a new one would cover the daemon's message.
        if shown.is_none() {
            commands.add(LayerSpec { priority: PRIORITY, ..LayerSpec::default() });
            commands.add(Command::Encoding(Some(Encoding::Utf8))).add(Action::Set(Switch::Wrap, false));
            for (slot, dots) in icons::custom_characters() {
                commands.add(Action::define(slot, dots));
            }
        }
        commands.add(Command::Hold(true));
        for (row, text) in self.rows.iter().enumerate() {
            if shown.and_then(|shown| shown.rows.get(row)) != Some(text) {
                commands.add(Action::goto(Position { row, column: 0 })).add(Command::Text(text));
            }
        }
        commands
            .add(Action::goto(self.cursor.position.unwrap_or_default()))
            .add(Action::Set(Switch::Underline, self.cursor.underline))
            .add(Action::Set(Switch::Blink, self.cursor.blink))
            .add(Action::Set(Switch::Backlight, self.backlight))
            .add(Command::Hold(false));
    }
}
