//! Where a client looks for its daemon.

use std::env;
use std::path::PathBuf;

use super::Error;
use crate::linux::{DisplayName, paths};

#[derive(Clone, Debug)]
pub enum Address {
    Socket(PathBuf),
    Display(DisplayName),
}

impl Address {
    /// Flags override the environment. Within each of those, a socket's path overrides a display's name.
    pub fn choose(socket: Option<PathBuf>, display: Option<DisplayName>) -> Self {
        let from_environment = || match env::var_os("LCDTERM_SOCKET").filter(|path| !path.is_empty()) {
            Some(path) => Self::Socket(path.into()),
            None => Self::Display(DisplayName::from_environment().unwrap_or_default()),
        };
        socket.map(Self::Socket).or(display.map(Self::Display)).unwrap_or_else(from_environment)
    }

    /// The sockets to try, in order.
    pub fn sockets(&self) -> Vec<PathBuf> {
        match self {
            Self::Socket(path) => vec![path.clone()],
            Self::Display(display) => paths::sockets(display),
        }
    }

    pub(super) fn no_daemon_error(&self) -> Error {
        let Self::Display(display) = self else { return Error::NoDaemon(self.sockets(), Vec::new()) };
        if let Some(message) = paths::unknown_display(display) {
            return Error::UnknownDisplay(message);
        }
        let others = if display.name().is_none() { paths::named_displays() } else { Vec::new() };
        Error::NoDaemon(self.sockets(), others)
    }
}
