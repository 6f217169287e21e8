//! The settings for the daemon's FIFO and socket, and for how it handles text.

use std::path::PathBuf;
use std::time::Duration;

use super::error::{ConfigError, Remedy};
use super::raw::RawSettings;
use super::setting::{Heading, Setting, ValueSyntax, settings};
use super::{Settings, values};
use crate::hd44780::WS0010;
use crate::linux::paths;
use crate::protocol::{BacklightControl, CLOCKWISE, COUNTERCLOCKWISE, Encoding, MENU_BUTTONS, PERCENT};
use crate::screen::Idle;
use crate::text::Flow;

settings! {
    FIFO: PathBuf = Setting::new("fifo", "PATH", values::path)
        .help("Where to create the FIFO. The default is /run/lcdterm/fifo for root, and $XDG_RUNTIME_DIR/lcdterm/fifo for other users");
    SOCKET: PathBuf = Setting::new("socket", "PATH", values::path).help("Where to create the socket. The default is a file named socket, in the same folder as the default FIFO");
    ENCODING: Encoding = Setting::new("encoding", "ENCODING", encoding).default("utf-8").under(Heading::Text)
        .help("The encoding of the text that clients send: utf-8, latin-1, or raw for the display's own character codes");
    WRAP: bool = Setting::switch("wrap").under(Heading::Text)
        .help("Continue on the next row when text reaches the right edge");
    SCROLL: bool = Setting::switch("scroll").under(Heading::Text)
        .help("Scroll up when text goes past the bottom row");
    ROMANIZE: bool = Setting::switch("romanize").under(Heading::Text)
        .help("Spell out Chinese, Korean, Hebrew, Arabic and other scripts in Latin letters");
    GREETING: String = Setting::new("greeting", "TEXT", values::text).syntax(ValueSyntax::Text).under(Heading::Text)
        .help("The text to show until the first client writes. The default is lcdterm and the hostname");
    FAREWELL: String = Setting::new("farewell", "TEXT", values::text).syntax(ValueSyntax::Text).under(Heading::Text)
        .help("The text to show when lcdterm stops and at the very end of a shutdown, instead of the built-in messages");
    BACKLIGHT_TIMEOUT: Option<Duration> = Setting::new("backlight-timeout", "SECONDS", timeout).default("never").under(Heading::Backlight)
        .help("Turn the backlight off, or blank an OLED, after this long without a button press, an alert, or new text from a program. The dashboard's text does not count");
    BACKLIGHT_IDLE: u8 = Setting::new("backlight-idle", "PERCENT", idle_percent).default("off").under(Heading::Backlight)
        .help("The backlight's brightness after backlight-timeout, such as 15%, if it can be dimmed");
    ALLOW_PRESS: bool = Setting::switch("allow-press").under(Heading::Controls)
        .help("Let every client use `lcdterm press`. A press can choose any item in any menu, so normally only root and the daemon's own user can");
    STATE: Option<PathBuf> = Setting::new("state", "PATH", |text| values::or_none(text, values::path)).default("none")
        .help("A file in which to save the screen, so that it is restored after a restart");
}

#[derive(Clone, Debug)]
pub struct TerminalSettings {
    pub fifo: PathBuf,
    pub socket: PathBuf,
    pub encoding: Encoding,
    pub flow: Flow,
    pub romanize: bool,
    pub greeting: Option<String>,
    pub farewell: Option<String>,
    pub backlight_timeout: Option<Duration>,
    /// In percent. 0 is off.
    pub backlight_idle: u8,
    pub allow_press: bool,
    pub state: Option<PathBuf>,
}

impl TerminalSettings {
    pub(super) fn new(raw: &RawSettings, simulate: bool) -> Result<Self, ConfigError> {
        let settings = Self {
            fifo: raw.given(&FIFO)?.unwrap_or_else(|| paths::own_folder(&raw.display, simulate).join("fifo")),
            socket: raw.given(&SOCKET)?.unwrap_or_else(|| paths::own_folder(&raw.display, simulate).join("socket")),
            encoding: raw.get(&ENCODING)?,
            flow: Flow { wrap: raw.get(&WRAP)?, scroll: raw.get(&SCROLL)? },
            romanize: raw.get(&ROMANIZE)?,
            greeting: raw.given(&GREETING)?,
            farewell: raw.given(&FAREWELL)?,
            backlight_timeout: raw.get(&BACKLIGHT_TIMEOUT)?,
            backlight_idle: raw.get(&BACKLIGHT_IDLE)?,
            allow_press: raw.get(&ALLOW_PRESS)?,
            state: raw.get(&STATE)?,
        };
        if settings.fifo == settings.socket {
            return Err(raw.error(&SOCKET.key, "`fifo` and `socket` are the same path. Give them different paths"));
        }
        Ok(settings)
    }
}

impl Settings {
    /// What `backlight-timeout` can do to this display.
    pub fn idle(&self) -> Idle {
        match (self.wiring.backlight, self.terminal.backlight_idle) {
            _ if self.module.controller == &WS0010 => Idle::Blank,
            (BacklightControl::None, _) => Idle::Unchanged,
            (BacklightControl::Pwm, percent @ 1..) => Idle::Dim(percent),
            _ => Idle::Dark,
        }
    }

    /// Why `backlight-timeout` or `backlight-idle` will not do what it says.
    pub fn idle_warning(&self) -> Option<&'static str> {
        let has_timeout = self.terminal.backlight_timeout.is_some();
        let dims = self.terminal.backlight_idle > 0;
        Some(match self.idle() {
            Idle::Unchanged if has_timeout => {
                "`backlight-timeout` has no effect, because lcdterm cannot control this backlight. Wire it to a GPIO line and set `backlight`, or set `backlight-i2c` for a display with built-in I2C"
            }
            _ if !dims => return None,
            _ if !has_timeout => {
                "`backlight-idle` has no effect, because the backlight never times out. Set `backlight-timeout`"
            }
            Idle::Blank => {
                "`backlight-idle` is ignored, because an OLED has no backlight. The timeout blanks it instead"
            }
            // The simulator does not dim, even if the real backlight would.
            Idle::Dark if self.wiring.simulate => return None,
            Idle::Dark => {
                "`backlight-idle` is ignored, because this backlight can only be switched. The timeout turns it off. To dim it, set `backlight-pwm`"
            }
            Idle::Dim(_) | Idle::Unchanged => return None,
        })
    }

    /// The names of the buttons and of the knob's clicks. If none are configured, a simulator has those of a menu.
    pub fn key_names(&self) -> Vec<String> {
        let mut names = self.wiring.buttons();
        if self.wiring.has_knob() {
            names.extend([CLOCKWISE, COUNTERCLOCKWISE].map(String::from));
        }
        if names.is_empty() && self.wiring.simulate {
            names.extend(MENU_BUTTONS.map(String::from));
        }
        names
    }
}

fn idle_percent(text: &str) -> Result<u8, Remedy> {
    if let Ok(percent) = values::number(text.trim().trim_end_matches('%'), PERCENT) {
        return Ok(percent.ceil() as u8);
    }
    match values::switch(text) {
        Ok(false) => Ok(0),
        _ => Err("Give a brightness from 0% to 100%, such as \"15%\", or off".into()),
    }
}

pub fn encoding(text: &str) -> Result<Encoding, Remedy> {
    let aliases = ["iso-8859-1", "windows-1252", "cp1252"].map(|name| (name, Encoding::Latin1));
    values::choice(text, &aliases).or_else(|_| values::choice(text, &Encoding::NAMES))
}

fn timeout(text: &str) -> Result<Option<Duration>, Remedy> {
    values::duration_or_never(text, 0.1..=86_400.0)
}
