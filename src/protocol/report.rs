//! The JSON of `lcdterm show`.

use serde::{Deserialize, Serialize};

use crate::types::Rom;

/// What is on the display, and the daemon's health.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Report {
    pub rows: Vec<String>,
    /// The characters of `rows` that the display shows as stand-ins, because it has too few custom characters.
    pub stand_ins: Vec<String>,
    /// The characters of `rows` that the display cannot show at all, and shows as `?`.
    pub missing: Vec<String>,
    /// Whether the shared screen has any text, and so hides the dashboard.
    pub has_shared_text: bool,
    pub columns: usize,
    pub display: bool,
    pub backlight: bool,
    /// The backlight is off only because of its timeout.
    pub backlight_timed_out: bool,
    pub mode: AccessMode,
    pub problem: Option<String>,
    pub repairs: u64,
    pub chip: Option<String>,
    pub rom: Rom,
    pub wrap: bool,
    pub scroll: bool,
    pub clients: usize,
    pub layers: usize,
    pub version: String,
    /// The modes that clients have changed from the settings.
    pub modes: Vec<ChangedMode>,
    /// The error in the configuration, if the daemon is running in spite of one.
    pub mistake: Option<String>,
    pub encoding: String,
    pub romanize: bool,
    pub backlight_control: BacklightControl,
    /// The backlight's brightness while it is on, in percent.
    pub brightness: u8,
    /// A name or `#rrggbb`. `None` if the backlight has only one color.
    pub color: Option<String>,
    pub i2c: bool,
    pub i2c_address: Option<u8>,
    pub i2c_bus: Option<String>,
    /// The display's name, or `default`.
    pub name: String,
    /// Whether the display is the simulator.
    pub simulated: bool,
    pub buttons: Vec<String>,
    /// Whether every client may use `press`.
    pub allow_press: bool,
    /// What a press would reach now.
    pub listeners: Vec<Listening>,
    /// From the top down.
    pub layer_list: Vec<LayerReport>,
    pub processes: Vec<ProcessReport>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum ChangedMode {
    DisplayOff,
    OneLine,
    TwoLines,
    TallFont,
    Shifted,
    Cursor,
    FifoWrap,
    FifoScroll,
    FifoEncoding,
    FifoWake,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum BacklightControl {
    None,
    #[default]
    Switch,
    Pwm,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Listening {
    Alert,
    /// A menu, or a client that has asked for keys.
    Keys,
    Peek,
    Hotkey,
}

/// What a layer is.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum LayerRole {
    #[default]
    Client,
    Timed,
    Warning,
    Menu,
    ClosedMenu,
    Alert,
}

/// Rows and columns count from 1.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct LayerReport {
    pub kind: LayerRole,
    pub alert: bool,
    pub priority: i32,
    pub row: usize,
    pub column: usize,
    pub rows: usize,
    pub columns: usize,
    pub seconds_left: Option<u64>,
    pub pid: Option<i32>,
    pub connected: bool,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct ProcessReport {
    pub pid: i32,
    pub connections: usize,
}

/// How the daemon reaches the display.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum AccessMode {
    /// The daemon reads from the display. On an I2C expander, it reads but does not poll the busy flag.
    BusyFlag,
    WriteOnly,
    /// The lines or the backpack are not available at present.
    #[default]
    Waiting,
}

impl AccessMode {
    pub fn description(self, is_i2c: bool) -> &'static str {
        match self {
            Self::BusyFlag if is_i2c => "reading back",
            Self::BusyFlag => "polling the busy flag",
            Self::WriteOnly => "write-only",
            Self::Waiting => "waiting for the display",
        }
    }
}

impl Report {
    pub fn to_json(&self) -> String {
        to_json(self)
    }
}

/// One line of JSON without any control character, so that it is safe in a reply and on a terminal.
pub fn to_json(value: &impl Serialize) -> String {
    let mut json = String::new();
    // Strings, numbers and booleans always serialize. serde_json escapes only the controls below U+0020.
    for character in serde_json::to_string(value).unwrap_or_default().chars() {
        if character.is_control() {
            json += &format!("\\u{:04x}", u32::from(character));
        } else {
            json.push(character);
        }
    }
    json
}
