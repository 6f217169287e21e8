//! The lines that a program is sent.

use super::syntax::Name;
use crate::types::{Dots, Size};

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Reply {
    Greeting(Size),
    Success,
    Huh(Mistake),
    Noop,
    Info,
    Listen(Name),
    Ignore(Name),
    Key(Name),
}

/// None quotes the program's own words, since some programs search each line for `success` or `connect`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub enum Mistake {
    #[error("Send hello first")]
    NoHello,
    #[error("Unknown command. Check its spelling, in lower case")]
    UnknownCommand,
    #[error("Usage: {0}")]
    Usage(&'static str),
    #[error("A quote or a backslash is left open. Close it, or put a backslash before it")]
    Unfinished,
    #[error("Invalid coordinate. Give a whole number from 0")]
    Coordinate,
    #[error("The cursor would be outside the screen. Count from 1")]
    CursorOutside,
    #[error("Unknown icon. Give a name such as PLAY or HEART_FILLED")]
    UnknownIcon,
    #[error("Unknown screen id. Add it with screen_add")]
    UnknownScreen,
    #[error("Unknown widget id. Add it with widget_add")]
    UnknownWidget,
    #[error("No frame has this id. Add it with widget_add")]
    UnknownFrame,
    #[error("This screen id is in use. Choose another")]
    DuplicateScreen,
    #[error("The key is reserved. Only -shared keys can be held twice")]
    KeyHeld,
    #[error("The server does not sleep. Pause in the client")]
    Sleep,
    #[error("Too many {0}. Keep to {1}")]
    TooMany(&'static str, usize),
    #[error("No room for more. Delete screens or widgets, or shorten their text")]
    NoRoom,
}

impl From<Result<(), Mistake>> for Reply {
    fn from(outcome: Result<(), Mistake>) -> Self {
        outcome.map_or_else(Self::Huh, |()| Self::Success)
    }
}

impl Reply {
    pub fn encode(&self) -> Vec<u8> {
        let mut line = match self {
            // Programs match this by position, and some refuse any other version.
            Self::Greeting(Size { columns, rows }) => format!(
                "connect LCDproc 0.5.9 protocol 0.3 lcd wid {columns} hgt {rows} cellwid {} cellhgt {}",
                Dots::COLUMNS,
                Dots::ROWS
            )
            .into(),
            Self::Success => "success".into(),
            Self::Huh(mistake) => format!("huh? {mistake}").into(),
            Self::Noop => "noop complete".into(),
            Self::Info => concat!("lcdterm ", env!("CARGO_PKG_VERSION"), " on a character LCD").into(),
            Self::Listen(screen) => event("listen ", screen),
            Self::Ignore(screen) => event("ignore ", screen),
            Self::Key(key) => event("key ", key),
        };
        line.push(b'\n');
        line
    }
}

/// An escape can put a line break into a name.
fn event(verb: &str, name: &[u8]) -> Vec<u8> {
    verb.bytes().chain(name.iter().map(|&byte| if matches!(byte, b'\n' | b'\r') { b' ' } else { byte })).collect()
}
