//! What the daemon sends back on the socket.

use serde::{Deserialize, Serialize};

use super::parser::number;
use super::{FAMILY, encode};
use crate::units::{Position, Size};

#[derive(Clone, Debug, PartialEq)]
pub enum Reply {
    Shown,
    Cursor(Position),
    Size(Size),
    Report(Box<Report>),
    Error(String),
}

/// What is on the display, and the daemon's health. This is the JSON of `lcdterm show`.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Report {
    pub rows: Vec<String>,
    pub columns: usize,
    pub display: bool,
    pub backlight: bool,
    pub mode: Mode,
    pub problem: Option<String>,
    pub repairs: u64,
    pub chip: Option<String>,
    pub rom: String,
    pub wrap: bool,
    pub scroll: bool,
    pub clients: usize,
    pub layers: usize,
    pub version: String,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Mode {
    BusyFlag,
    WriteOnly,
    /// The GPIO lines are not to be had at present.
    #[default]
    Waiting,
}

impl Mode {
    pub fn description(self) -> &'static str {
        match self {
            Self::BusyFlag => "polling the busy flag",
            Self::WriteOnly => "write-only",
            Self::Waiting => "waiting for the GPIO lines",
        }
    }
}

impl Report {
    pub fn to_json(&self) -> String {
        // Strings, numbers and booleans always serialise.
        serde_json::to_string(self).unwrap_or_default()
    }
}

impl Reply {
    pub fn encode(&self) -> String {
        match self {
            Self::Shown => "\x1b[0n".into(),
            Self::Cursor(Position { row, column }) => format!("\x1b[{};{}R", row + 1, column + 1),
            Self::Size(Size { columns, rows }) => format!("\x1b[8;{rows};{columns}t"),
            Self::Report(report) => encode::own(&format!("show;{}", report.to_json())),
            Self::Error(reason) => encode::own(&format!("error;{reason}")),
        }
    }

    /// Whether `bytes`, read from the start of a reply, have reached its end.
    pub fn is_complete(bytes: &[u8]) -> bool {
        matches!(bytes, [0x1b, b']', .., 0x07] | [0x1b, b'[', .., 0x40..=0x7e])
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
                match std::str::from_utf8(body).ok()?.strip_prefix(FAMILY)?.split_once(';')? {
                    ("show", json) => serde_json::from_str(json).ok().map(Self::Report),
                    ("error", reason) => Some(Self::Error(reason.into())),
                    _ => None,
                }
            }
            _ => None,
        }
    }
}
