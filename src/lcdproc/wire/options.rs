//! The options of `screen_set`, and their values.

use super::error::CommandError;
use super::syntax::number;

#[derive(Clone, Copy)]
pub enum ScreenOption {
    Width(i64),
    Height(i64),
    Priority(Priority),
    Duration(i64),
    Timeout(i64),
    Heartbeat(bool),
    Backlight(BacklightChange),
    Cursor(CursorShape),
    CursorX(i64),
    CursorY(i64),
    Ignored,
}

impl ScreenOption {
    /// `pair` is an option and its value.
    pub fn parse(pair: &[&[u8]]) -> Result<Self, CommandError> {
        const USAGE: CommandError = CommandError::Usage(
            "-name|-wid|-hgt|-priority|-duration|-timeout|-heartbeat|-backlight|-cursor|-cursor_x|-cursor_y VALUE",
        );
        let &[option, value] = pair else { return Err(USAGE) };
        Ok(match (option.strip_prefix(b"-").unwrap_or(option), number(value)) {
            (b"name", _) | (b"wid" | b"hgt" | b"duration" | b"timeout", ..=0) => Self::Ignored,
            (b"wid", cells) => Self::Width(cells),
            (b"hgt", cells) => Self::Height(cells),
            (b"duration", ticks) => Self::Duration(ticks),
            (b"timeout", ticks) => Self::Timeout(ticks),
            (b"priority", _) => Self::Priority(Priority::parse(value)?),
            (b"heartbeat", _) => match value {
                b"on" | b"off" | b"open" => Self::Heartbeat(value == b"on"),
                _ => Self::Ignored,
            },
            (b"backlight", _) => Self::Backlight(
                BacklightChange::parse(value)
                    .ok_or(CommandError::Usage("-backlight on|off|toggle|blink|flash|open"))?,
            ),
            (b"cursor", _) => CursorShape::parse(value).map_or(Self::Ignored, Self::Cursor),
            (b"cursor_x", x) => Self::CursorX(x),
            (b"cursor_y", y) => Self::CursorY(y),
            _ => return Err(USAGE),
        })
    }
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Priority {
    Hidden,
    Background,
    Info,
    Foreground,
    Alert,
    Input,
}

impl Priority {
    fn parse(word: &[u8]) -> Result<Self, CommandError> {
        Ok(match (word, number(word)) {
            (b"hidden", _) => Self::Hidden,
            (b"background", _) | (_, 192..) => Self::Background,
            (b"info", _) | (_, 65..) => Self::Info,
            (b"foreground", _) | (_, 1..) => Self::Foreground,
            (b"alert", _) => Self::Alert,
            (b"input", _) => Self::Input,
            _ => return Err(CommandError::Usage("-priority hidden|background|info|foreground|alert|input|NUMBER")),
        })
    }

    /// Whether screens of this class take turns.
    pub fn rotates(self) -> bool {
        matches!(self, Self::Info | Self::Foreground)
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum BacklightMode {
    On,
    Off,
    Blink,
    Flash,
}

#[derive(Clone, Copy)]
pub enum BacklightChange {
    To(BacklightMode),
    Toggle,
    /// Removes the choice. A client's choice falls back to its screen's, and a screen's falls back to on.
    Open,
}

impl BacklightChange {
    pub fn parse(word: &[u8]) -> Option<Self> {
        Some(match word {
            b"on" => Self::To(BacklightMode::On),
            b"off" => Self::To(BacklightMode::Off),
            b"blink" => Self::To(BacklightMode::Blink),
            b"flash" => Self::To(BacklightMode::Flash),
            b"toggle" => Self::Toggle,
            b"open" => Self::Open,
            _ => return None,
        })
    }

    pub fn apply(self, backlight: &mut Option<BacklightMode>) {
        *backlight = match self {
            Self::To(backlight) => Some(backlight),
            Self::Toggle if *backlight == Some(BacklightMode::Off) => Some(BacklightMode::On),
            Self::Toggle => Some(BacklightMode::Off),
            Self::Open => None,
        };
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum CursorShape {
    Off,
    Underline,
    Block,
    Both,
}

impl CursorShape {
    fn parse(word: &[u8]) -> Option<Self> {
        Some(match word {
            b"off" => Self::Off,
            b"under" => Self::Underline,
            b"block" => Self::Block,
            b"on" => Self::Both,
            _ => return None,
        })
    }
}
