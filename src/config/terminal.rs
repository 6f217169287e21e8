//! The settings that say how the daemon meets its clients.

use std::path::PathBuf;
use std::time::Duration;

use super::error::{ConfigError, Remedy};
use super::raw::RawSettings;
use super::setting::{Setting, ValueSyntax, settings};
use super::values;
use crate::linux::paths;
use crate::protocol::Encoding;
use crate::screen::Flow;

settings! {
    FIFO: PathBuf = Setting::new("fifo", "PATH", values::path)
        .help("The FIFO to make, instead of fifo in /run/lcdterm for root or in $XDG_RUNTIME_DIR/lcdterm");
    SOCKET: PathBuf = Setting::new("socket", "PATH", values::path).help("The socket to make, instead of socket in that folder");
    ENCODING: Encoding = Setting::new("encoding", "ENCODING", encoding).default("utf-8")
        .help("utf-8, latin-1, or raw for ROM codes");
    WRAP: bool = Setting::switch("wrap").help("Go on in the next row at the right edge");
    SCROLL: bool = Setting::switch("scroll").help("Scroll up at the bottom");
    ROMANIZE: bool = Setting::switch("romanize").help("Spell out Chinese, Korean, Hebrew, Arabic and other scripts in Latin letters");
    GREETING: String = Setting::new("greeting", "TEXT", values::text).syntax(ValueSyntax::Text)
        .help("Shown until the first client writes, instead of lcdterm and the host's name");
    FAREWELL: String = Setting::new("farewell", "TEXT", values::text).syntax(ValueSyntax::Text).help("Shown on a stop and at the very end of a shutdown, instead of lcdterm's own words");
    BACKLIGHT_TIMEOUT: Option<Duration> = Setting::new("backlight-timeout", "SECONDS", timeout).default("never")
        .help("Time from the last alert, button or change of your text (not the dashboard's) until the light goes off");
    STATE: Option<PathBuf> = Setting::new("state", "PATH", |text| values::or_none(text, values::path)).default("none")
        .help("A file from which a restart brings the screen back");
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
            state: raw.get(&STATE)?,
        };
        if settings.fifo == settings.socket {
            return Err(raw.error(&SOCKET.key, "`fifo` and `socket` are the same path. Give each its own"));
        }
        Ok(settings)
    }
}

pub fn encoding(text: &str) -> Result<Encoding, Remedy> {
    let aliases = ["iso-8859-1", "windows-1252", "cp1252"].map(|name| (name, Encoding::Latin1));
    values::choice(text, &aliases).or_else(|_| values::choice(text, &Encoding::NAMES))
}

fn timeout(text: &str) -> Result<Option<Duration>, Remedy> {
    if values::is_never(text) {
        return Ok(None);
    }
    values::duration(text, 0.1..=86_400.0).map(Some).map_err(|remedy| Remedy(format!("{remedy}, or never")))
}
