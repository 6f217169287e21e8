//! What the daemon sends on the socket.

use super::KeyEvent;
use super::refusal::{ErrorCode, Refusal};
use super::report::Report;
use super::syntax::{OSC_PREFIX, number, own_sequence};
use crate::types::{Position, Size};

#[derive(Clone, Debug, PartialEq)]
pub enum Reply {
    Shown,
    Cursor(Position),
    Size(Size),
    Report(Box<Report>),
    /// Bytes that the client can send to draw its layer again, or to restore its cursor.
    Snapshot(Vec<u8>),
    Error {
        code: ErrorCode,
        message: String,
    },
    Event(Event),
}

/// An event that the client has asked for. It can arrive between any two replies.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Event {
    Key(KeyEvent),
    /// With the index of the chosen item, counting from 0.
    MenuClosed(Option<usize>),
    /// Only for a client that has asked for the reason. Others get `MenuClosed(None)`.
    MenuTimedOut,
    /// The number or the text that the user has entered.
    Value(String),
    AlertEnded {
        by_button: bool,
    },
    /// That button has been held for three seconds.
    Hotkey(String),
    /// The button that this client was holding has come up.
    Released(String),
    LayerEnded(EndCause),
    /// The daemon has new settings.
    Reloaded,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum EndCause {
    /// It was dismissed, its time ran out, or it made room for another.
    Closed,
    /// A shutdown ended it. The client is told only if the shutdown is canceled.
    Shutdown,
}

impl From<Refusal> for Reply {
    fn from(refusal: Refusal) -> Self {
        Self::Error { code: refusal.code(), message: refusal.to_string() }
    }
}

impl Reply {
    pub fn encode(&self) -> String {
        match self {
            Self::Shown => "\x1b[0n".into(),
            Self::Cursor(Position { row, column }) => format!("\x1b[{};{}R", row + 1, column + 1),
            Self::Size(Size { columns, rows }) => format!("\x1b[8;{rows};{columns}t"),
            Self::Report(report) => own_sequence(&format!("show;{}", report.to_json())),
            Self::Snapshot(bytes) => {
                let digits = bytes.iter().flat_map(|byte| [byte >> 4, byte & 0xf]);
                let hex: String = digits.filter_map(|digit| char::from_digit(digit.into(), 16)).collect();
                own_sequence(&format!("snapshot;{hex}"))
            }
            Self::Event(Event::Key(key)) => own_sequence(&format!("key;{}", key.encode())),
            Self::Event(Event::MenuClosed(Some(index))) => own_sequence(&format!("menu;{}", index + 1)),
            Self::Event(Event::MenuClosed(None)) => own_sequence("menu;none"),
            Self::Event(Event::MenuTimedOut) => own_sequence("menu;timeout"),
            Self::Event(Event::LayerEnded(EndCause::Closed)) => own_sequence("ended;closed"),
            Self::Event(Event::LayerEnded(EndCause::Shutdown)) => own_sequence("ended;shutdown"),
            Self::Event(Event::Value(text)) => own_sequence(&format!("value;{text}")),
            Self::Event(Event::AlertEnded { by_button: true }) => own_sequence("alert;button"),
            Self::Event(Event::AlertEnded { by_button: false }) => own_sequence("alert;ended"),
            Self::Event(Event::Hotkey(name)) => own_sequence(&format!("hotkey;{name}")),
            Self::Event(Event::Released(name)) => own_sequence(&format!("released;{name}")),
            Self::Event(Event::Reloaded) => own_sequence("reloaded"),
            Self::Error { code, message } => own_sequence(&format!("error;{message} [{}]", code.name())),
        }
    }

    /// The length of the first reply in `bytes`, once all of it is there.
    pub fn length(bytes: &[u8]) -> Option<usize> {
        let is_last = |&byte: &u8| if bytes[1] == b']' { byte == 0x07 } else { byte >= 0x40 };
        bytes.get(2..)?.iter().position(is_last).map(|index| index + 3)
    }

    pub fn decode(bytes: &[u8]) -> Option<Self> {
        match bytes {
            [0x1b, b'[', parameters @ .., command] => {
                let numbers: Vec<_> = parameters.split(|&byte| byte == b';').map(number).collect::<Option<_>>()?;
                match (numbers.as_slice(), command) {
                    ([0], b'n') => Some(Self::Shown),
                    (&[row @ (1..), column @ (1..)], b'R') => {
                        Some(Self::Cursor(Position { row: row - 1, column: column - 1 }))
                    }
                    (&[8, rows @ (1..), columns @ (1..)], b't') => Some(Self::Size(Size { columns, rows })),
                    _ => None,
                }
            }
            [0x1b, b']', body @ .., 0x07] => {
                let body = std::str::from_utf8(body).ok()?.strip_prefix(OSC_PREFIX)?;
                match body.split_once(';').unwrap_or((body, "")) {
                    ("reloaded", _) => Some(Self::Event(Event::Reloaded)),
                    ("show", json) => serde_json::from_str(json).ok().map(Self::Report),
                    ("snapshot", hex) => {
                        let byte = |index| u8::from_str_radix(hex.get(index..index + 2)?, 16).ok();
                        (0..hex.len()).step_by(2).map(byte).collect::<Option<_>>().map(Self::Snapshot)
                    }
                    ("key", key) => Some(Self::Event(Event::Key(KeyEvent::decode(key)?))),
                    ("menu", "none") => Some(Self::Event(Event::MenuClosed(None))),
                    ("menu", "timeout") => Some(Self::Event(Event::MenuTimedOut)),
                    ("menu", number) => {
                        Some(Self::Event(Event::MenuClosed(number.parse::<usize>().ok()?.checked_sub(1))))
                    }
                    ("value", text) => Some(Self::Event(Event::Value(text.into()))),
                    ("alert", cause) => Some(Self::Event(Event::AlertEnded { by_button: cause == "button" })),
                    ("hotkey", name) => Some(Self::Event(Event::Hotkey(name.into()))),
                    ("released", name) => Some(Self::Event(Event::Released(name.into()))),
                    ("ended", "shutdown") => Some(Self::Event(Event::LayerEnded(EndCause::Shutdown))),
                    ("ended", _) => Some(Self::Event(Event::LayerEnded(EndCause::Closed))),
                    ("error", text) => Some(Self::error(text)),
                    _ => None,
                }
            }
            _ => None,
        }
    }

    fn error(text: &str) -> Self {
        if let Some((message, name)) = text.strip_suffix(']').and_then(|text| text.rsplit_once(" [")) {
            if let Some(code) = ErrorCode::from_name(name) {
                return Self::Error { code, message: message.into() };
            }
        }
        Self::Error { code: ErrorCode::Invalid, message: text.into() }
    }
}
