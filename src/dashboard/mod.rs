//! The status display: a client that keeps pages about the system in a layer behind the shared screen.
//!
//! `template` parses the pages, `sources` reads the values of their fields, and `show` puts them on the display.

mod sandbox;
mod shell;
mod show;
mod sources;
mod template;

use std::path::Path;
use std::sync::mpsc;
use std::thread;
use std::time::Duration;

use crate::client::{Address, Client};
use crate::config::dashboard::{DashboardSettings, PAGES};
use crate::config::{ConfigError, RawSettings, Remedy};
use crate::diagnostics::LogLimiter;
use sandbox::Sandbox;
use show::{Background, Slideshow, Sources};
pub use sources::job::supervise_if_asked;
pub use sources::warnings::DEFAULT_FOLDER as WARNINGS_FOLDER;
use sources::wildcard;
use template::{Field, Page};

/// For the fuzzer.
#[cfg(feature = "internals")]
pub mod internals {
    pub use super::shell::commands;
    pub use super::show::{layout::draw, readings::Readings};
    pub use super::sources::column::Column;
    pub use super::sources::value::{Conversion, decode};
    pub use super::template::Page;
}

const RECONNECT: Duration = Duration::from_millis(500);
/// A path on a dead network mount must not hang `lcdterm check`, and with it a reload.
const WARNINGS_TIMEOUT: Duration = Duration::from_secs(3);

/// Checks that the dashboard would start with these settings.
pub fn check(raw: &RawSettings) -> Result<(), ConfigError> {
    Dashboard::new(raw).map(drop)
}

/// Misplaced options, and what the dashboard service cannot read or do. Errors are left to [`check`].
pub fn warnings(raw: &RawSettings) -> Vec<String> {
    let pages = raw.each(&PAGES.key, Page::parse).unwrap_or_default();
    let display = raw.display.clone();
    let (sender, receiver) = mpsc::channel();
    let _ = thread::Builder::new().spawn(move || {
        let sandbox = Sandbox::installed(&display);
        for field in pages.iter().flat_map(Page::fields) {
            if let Some(remedy) = misplaced_option(field) {
                let _ = sender.send(format!("{field}: {remedy}"));
            }
            for obstacle in sandbox.obstacles(field) {
                let _ = sender.send(format!("{field}: the dashboard service {obstacle}"));
            }
        }
    });
    let mut warnings = Vec::new();
    while let Ok(warning) = receiver.recv_timeout(WARNINGS_TIMEOUT) {
        if !warnings.contains(&warning) {
            warnings.push(warning);
        }
    }
    warnings
}

/// What looks like an option is not one if a file really has that name.
fn misplaced_option(field: &Field) -> Option<Remedy> {
    let remedy = field.misplaced_option()?;
    match field {
        Field::File(file) if wildcard::exists(&file.pattern) => None,
        Field::Disk(path) | Field::Free(path) if path.exists() => None,
        _ => Some(remedy),
    }
}

/// The dashboard's settings in one line.
pub fn summary(raw: &RawSettings) -> Result<String, ConfigError> {
    let Dashboard { pages, settings } = Dashboard::new(raw)?;
    let pages = match pages.len() {
        0 => "the default pages".into(),
        1 => "1 page".into(),
        count => format!("{count} pages"),
    };
    let kinds = settings.trouble.iter().map(|kind| kind.name()).collect::<Vec<_>>().join(", ");
    let mut trouble = match settings.interrupt {
        _ if kinds.is_empty() => "no trouble pages".into(),
        Some(interval) => format!("trouble pages for {kinds}, shown over your text every {} s", interval.as_secs_f64()),
        None => format!("trouble pages for {kinds}, never shown over your text"),
    };
    if let Some(color) = settings.trouble_color {
        trouble += &format!("; the backlight turns {color} for trouble");
    }
    if !settings.ignore_units.is_empty() {
        trouble += &format!("; ignores failures of {}", settings.ignore_units.join(", "));
    }
    Ok(format!("Dashboard: {pages}, {} s per page; {trouble}", settings.interval.as_secs_f64()))
}

/// Reconnects whenever the daemon restarts. It calls `load` then and after every reload, and keeps the `dashboard` that
/// it has if that fails.
pub fn run(
    address: &Address,
    warnings: &Path,
    mut dashboard: Dashboard,
    load: impl Fn() -> Result<Dashboard, ConfigError>,
) -> ! {
    let mut log = LogLimiter::default();
    let mut sources = Sources::new(warnings);
    loop {
        let mut connection = Client::connect(address).and_then(Background::open);
        let failure = loop {
            let background = match connection {
                Ok(background) => background,
                Err(failure) => break failure,
            };
            match load() {
                Ok(loaded) => dashboard = loaded,
                Err(error) => log::warn!("keeping the present pages: {error}"),
            }
            let Dashboard { pages, settings } = &dashboard;
            connection =
                Slideshow::new(background, address, pages.clone(), settings, &mut sources).and_then(Slideshow::run);
        };
        log.warn_if_new(format!("waiting for the daemon: {failure}"));
        thread::sleep(RECONNECT);
    }
}

pub struct Dashboard {
    /// If this is empty, the default pages are shown.
    pages: Vec<Page>,
    settings: DashboardSettings,
}

impl Dashboard {
    pub fn new(raw: &RawSettings) -> Result<Self, ConfigError> {
        Ok(Self { pages: raw.each(&PAGES.key, Page::parse)?, settings: DashboardSettings::new(raw)? })
    }
}
