//! What the display shows at one tick, and the commands that update the daemon from the previous picture.

use super::wire::icons;
use crate::protocol::{Action, Command, Encoder, Encoding, LayerSpec, SEAM, Switch, Symbol};
use crate::screen::Cell;
use crate::types::{Cursor, Position, Size};

/// The lowest priority that covers the shared screen, so that scripts' layers stay on top.
const SCREEN_PRIORITY: i32 = 0;
/// More than any emoji needs. It stops a long run of combining marks from bloating what the daemon is sent.
const MAX_CELL_SYMBOLS: usize = 12;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Picture {
    pub size: Size,
    pub rows: Vec<Vec<Symbol>>,
    pub backlight: bool,
    pub cursor: Cursor,
    pub priority: i32,
}

impl Picture {
    /// The backlight is on, and there is no cursor.
    pub(super) fn new(size: Size, rows: &[Vec<Cell>]) -> Self {
        let rows = rows.iter().map(|row| row.iter().flat_map(cell_symbols).collect()).collect();
        Self { size, rows, backlight: true, cursor: Cursor::default(), priority: SCREEN_PRIORITY }
    }

    /// `shown` is what the layer holds now, or `None` if there is no layer.
    pub fn encode(&self, shown: Option<&Self>, commands: &mut Encoder) {
        let shown = shown.filter(|shown| shown.priority == self.priority);
        // All screens share one layer. A shutdown ends it, and a new one would cover the daemon's message.
        if shown.is_none() {
            commands.add(LayerSpec { priority: self.priority, ..LayerSpec::default() });
            commands.add(Command::Encoding(Some(Encoding::Utf8))).add(Action::Set(Switch::Wrap, false));
            for (slot, dots) in icons::custom_characters() {
                commands.add(Action::define(slot, dots));
            }
        }
        commands.add(Command::Hold(true));
        for (row, text) in self.rows.iter().enumerate() {
            if shown.and_then(|shown| shown.rows.get(row)) != Some(text) {
                commands.add(Action::goto(Position { row, column: 0 }));
                encode_text(text, commands);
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

/// Neighbouring cells may come from different widgets, so a seam keeps their characters from combining.
fn cell_symbols(cell: &Cell) -> impl Iterator<Item = Symbol> {
    let seam = (!matches!(cell, Cell::Rom(_))).then_some(Symbol::Char(SEAM));
    cell.symbols().into_iter().take(MAX_CELL_SYMBOLS).chain(seam)
}

/// ROM codes are sent in the raw encoding. In UTF-8, the daemon would take some of them for characters.
fn encode_text(text: &[Symbol], commands: &mut Encoder) {
    let is_rom = |symbol: &Symbol| matches!(symbol, Symbol::Rom(_));
    for run in text.chunk_by(|left, right| is_rom(left) == is_rom(right)) {
        if is_rom(&run[0]) {
            commands.add(Command::Encoding(Some(Encoding::Raw)));
            commands.add(Command::Text(run));
            commands.add(Command::Encoding(Some(Encoding::Utf8)));
        } else {
            commands.add(Command::Text(run));
        }
    }
}
