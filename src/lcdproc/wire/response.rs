//! The lines that a client is sent.

use super::error::CommandError;
use super::menu::MenuEvent;
use super::syntax::Name;
use crate::types::{Dots, Size};

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Response {
    Greeting(Size),
    Success,
    Huh(CommandError),
    Noop,
    Info,
    Listen(Name),
    Ignore(Name),
    Key(Name),
    Menu(Name, MenuEvent),
}

impl Response {
    pub fn encode(&self) -> Vec<u8> {
        let mut line = match self {
            // Clients match this by position, and some refuse any other version.
            Self::Greeting(Size { columns, rows }) => format!(
                "connect LCDproc 0.5.9 protocol 0.3 lcd wid {columns} hgt {rows} cellwid {} cellhgt {}",
                Dots::COLUMNS,
                Dots::ROWS
            )
            .into(),
            Self::Success => "success".into(),
            Self::Huh(error) => format!("huh? {error}").into(),
            Self::Noop => "noop complete".into(),
            Self::Info => concat!("lcdterm ", env!("CARGO_PKG_VERSION"), " on a character LCD").into(),
            Self::Listen(screen) => event("listen ", screen),
            Self::Ignore(screen) => event("ignore ", screen),
            Self::Key(key) => event("key ", key),
            Self::Menu(id, menu_event) => event("menuevent ", &menu_event.words(id)),
        };
        line.push(b'\n');
        line
    }
}

/// A name can contain an escaped line break, which must not end the line.
fn event(verb: &str, name: &[u8]) -> Vec<u8> {
    verb.bytes().chain(name.iter().map(|&byte| if matches!(byte, b'\n' | b'\r') { b' ' } else { byte })).collect()
}
