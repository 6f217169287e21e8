//! The status display: a client that keeps pages of vital signs in a layer behind the shared screen.
//!
//! `template` parses the pages, `sources` reads the values of their fields, and `show` puts them on the display.

mod show;
mod sources;
mod template;

use std::path::Path;
use std::thread;
use std::time::Duration;

use crate::client::Client;
use crate::config::dashboard::{DashboardSettings, PAGES};
use crate::config::{ConfigError, RawSettings};
use crate::diagnostics::LogLimiter;
use show::Slideshow;
use template::Page;

const RECONNECT: Duration = Duration::from_millis(500);

/// Whether the dashboard would start on these settings.
pub fn check(raw: &RawSettings) -> Result<(), ConfigError> {
    Dashboard::new(raw).map(drop)
}

/// Outlasts any number of daemons, and calls `load` for each. Only its mistake ends this.
pub fn run(socket: Option<&Path>, load: impl Fn() -> Result<Dashboard, ConfigError>) -> ConfigError {
    let mut log = LogLimiter::default();
    loop {
        let Err(failure) = match Client::connect(socket) {
            Ok(client) => match load() {
                Ok(dashboard) => {
                    Slideshow::new(client, socket, dashboard.pages, &dashboard.settings).and_then(Slideshow::run)
                }
                Err(error) => return error,
            },
            Err(failure) => Err(failure),
        };
        log.warn_if_new(format!("waiting for the daemon: {failure}"));
        thread::sleep(RECONNECT);
    }
}

pub struct Dashboard {
    /// Without any, those that suit the display's size.
    pages: Vec<Page>,
    settings: DashboardSettings,
}

impl Dashboard {
    pub fn new(raw: &RawSettings) -> Result<Self, ConfigError> {
        Ok(Self { pages: raw.each(&PAGES.key, Page::parse)?, settings: DashboardSettings::new(raw)? })
    }
}
