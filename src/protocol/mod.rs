//! The byte protocol. It parses bytes into commands, and encodes commands and replies as bytes. No I/O.

mod command;
mod csi;
mod decoder;
mod encoder;
mod extension;
mod kernel;
mod key;
mod number;
mod parser;
mod plain;
mod refusal;
mod reply;
mod report;
mod syntax;

pub use command::*;
pub use encoder::Encoder;
pub use key::{
    CLOCKWISE, COUNTERCLOCKWISE, HOLD_TIME, HOTKEY_TIME, KEY_NAME_RULE, KeyAction, KeyEvent, KeyMode, MENU_BUTTONS,
    is_key_name, is_knob,
};
pub use number::{DECIMAL_RULE, Decimal, NumberSpec};
pub use parser::{Parsed, Parser};
pub use plain::{strip_sequences, strip_sequences_so_far};
pub use refusal::{ErrorCode, Refusal};
pub use reply::{EndCause, Event, Reply};
pub use report::{
    AccessMode, BacklightControl, ChangedMode, LayerReport, LayerRole, Listening, ProcessReport, Report, to_json,
};
pub use syntax::{MAX_MENU_BYTES, MAX_MENU_ITEMS, MAX_TEXT, ROW_BREAK, SEAM};
