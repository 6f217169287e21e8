//! The events from buttons and knobs that clients receive.

use std::time::Duration;

use crate::types::names;

/// The names of a knob's detents.
pub const CLOCKWISE: &str = "cw";
pub const COUNTERCLOCKWISE: &str = "ccw";

/// The names of the buttons that a menu acts on.
pub const MENU_BUTTONS: [&str; 6] = ["up", "down", "left", "right", "enter", "escape"];

/// How long a button is down before it counts as held, and before it acts as a hotkey.
pub const HOLD_TIME: Duration = Duration::from_secs(1);
pub const HOTKEY_TIME: Duration = Duration::from_secs(3);

pub const KEY_NAME_RULE: &str =
    "a button's name, such as enter or cw, of up to 16 lowercase letters, digits and hyphens";

pub fn is_key_name(name: &str) -> bool {
    (1..=16).contains(&name.len()) && name.bytes().all(|byte| matches!(byte, b'a'..=b'z' | b'0'..=b'9' | b'-'))
}

pub fn is_knob(name: &str) -> bool {
    matches!(name, CLOCKWISE | COUNTERCLOCKWISE)
}

/// Which button events a client wants.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum KeyMode {
    Off,
    /// One name for each press.
    Presses,
    /// Also `Wake`, `Repeat`, `Click` and `Hold`.
    All,
    /// Like `All`, but the client that would otherwise get the press still gets it.
    Peek,
    /// Like `All`, and also `Down` and `Release`, so that the client knows which buttons are down.
    State,
}

names!(KeyMode { Off: "off", Presses: "on", All: "all", Peek: "peek", State: "state" });

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum KeyAction {
    /// The button went down, or the knob turned by one detent.
    Press,
    /// A press that turned on a dark backlight. No other action follows for that press.
    Wake,
    /// `up` or `down` is still held.
    Repeat,
    /// The button was released within a second.
    Click,
    /// The button has been down for a second.
    Hold,
    /// The button was released. A button reports this only if it was too late for a click.
    Release,
    /// The button was already down when the client asked for the state.
    Down,
}

names!(KeyAction {
    Press: "press",
    Wake: "wake",
    Repeat: "repeat",
    Click: "click",
    Hold: "hold",
    Release: "release",
    Down: "down",
});

impl KeyAction {
    pub fn begins_press(self) -> bool {
        matches!(self, Self::Press | Self::Wake)
    }

    pub fn ends_press(self) -> bool {
        matches!(self, Self::Click | Self::Release)
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct KeyEvent {
    pub name: String,
    pub action: KeyAction,
    /// It comes from `press`, so its speed says nothing about the user.
    pub is_scripted: bool,
}

impl KeyEvent {
    pub fn new(name: &str, action: KeyAction) -> Self {
        Self { name: name.into(), action, is_scripted: false }
    }

    /// The events of a short press, or of one detent.
    pub fn short_press(name: &str) -> Vec<Self> {
        let press = Self::new(name, KeyAction::Press);
        if press.is_knob() { vec![press] } else { vec![press, Self::new(name, KeyAction::Click)] }
    }

    pub fn is_knob(&self) -> bool {
        is_knob(&self.name)
    }

    /// The name, and then the action unless it is a plain press, with a semicolon between them.
    pub fn encode(&self) -> String {
        match self.action {
            KeyAction::Press => self.name.clone(),
            action => format!("{};{}", self.name, action.name()),
        }
    }

    pub(super) fn decode(text: &str) -> Option<Self> {
        match text.split_once(';') {
            Some((name, action)) => Some(Self::new(name, KeyAction::from_name(action)?)),
            None => Some(Self::new(text, KeyAction::Press)),
        }
    }
}
