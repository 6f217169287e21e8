//! Loads the settings. If the configuration has an error, the service uses the last working settings.

use std::io;
use std::path::{Path, PathBuf};
use std::{env, fs};

use crate::config::{self, ConfigError, RawSettings, Settings};
use crate::hardware;
use crate::linux::atomic_file::{self, Survives};
use crate::linux::systemd;

/// In systemd's state folder, this file has the last working settings. In the runtime folder, it has the settings in
/// use, which the shutdown hook needs to show its message.
const SAVED_SETTINGS: &str = "settings.toml";

/// Where the settings come from, each time that they are read.
pub struct Source {
    pub flags: RawSettings,
    pub file: Option<PathBuf>,
    /// Checks the settings that the daemon does not use itself, such as the dashboard's.
    pub check_others: fn(&RawSettings) -> Result<(), ConfigError>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum SettingsState {
    /// The configured settings, which have not been tried on the hardware yet.
    Untested,
    /// The configured settings, which have worked before. If a line is missing, its chip has not appeared yet.
    KnownGood,
    /// The configuration has an error, so these are the last working settings.
    Fallback,
    /// The configuration has an error and no settings have ever worked, so no pin may be driven.
    Missing,
}

/// The settings that the daemon runs with, and the error in the configured ones, if there is one.
pub struct Configuration {
    pub settings: Settings,
    pub state: SettingsState,
    pub error: Option<ConfigError>,
}

impl Configuration {
    pub fn load(source: &Source) -> Result<Self, ConfigError> {
        let configuration = match Self::current(source) {
            Err(error) if systemd::is_service() => Self::fall_back(source, error)?,
            outcome => outcome?,
        };
        for warning in configuration.settings.warnings().into_iter().chain(configuration.explain_error()) {
            log::warn!("{warning}");
        }
        Ok(configuration)
    }

    fn current(source: &Source) -> Result<Self, ConfigError> {
        let settings = Settings::new(&config::load(source.flags.clone(), source.file.as_deref())?)?;
        let last_good = saved("STATE_DIRECTORY").and_then(|file| fs::read_to_string(file).ok());
        let state =
            if last_good == Some(settings.raw.to_toml()) { SettingsState::KnownGood } else { SettingsState::Untested };
        if state == SettingsState::Untested {
            hardware::check(&settings)?;
        }
        Ok(Self { error: (source.check_others)(&settings.raw).err(), settings, state })
    }

    fn fall_back(source: &Source, error: ConfigError) -> Result<Self, ConfigError> {
        if let Some(settings) = last_good(source) {
            return Ok(Self { settings, state: SettingsState::Fallback, error: Some(error) });
        }
        let mut settings = Settings::without_hardware(&source.flags)
            .or_else(|_| Settings::without_hardware(&RawSettings::of(&source.flags.display)))?;
        // The real size is unknown. Leave a saved screen alone, or it would be cut to the wrong size.
        settings.terminal.state.take_if(|state| state.exists());
        Ok(Self { settings, state: SettingsState::Missing, error: Some(error) })
    }

    /// The configuration error, what the daemon does about it, and how to fix it.
    pub fn explain_error(&self) -> Option<String> {
        let consequence = match self.state {
            SettingsState::Untested | SettingsState::KnownGood => "Fix the configuration",
            SettingsState::Fallback => "Using the last working settings. Fix the configuration",
            SettingsState::Missing => "The display is not in use. Fix the configuration",
        };
        let then = if systemd::is_service() { ", and run `sudo systemctl reload lcdterm`" } else { "" };
        let explanation = format!("{} ({consequence}{then})", self.error.as_ref()?.to_string().replace('\n', " "));
        Some(explanation)
    }

    /// Saves the settings. Call this once they have worked with the hardware.
    pub fn remember(&self) {
        let last_good = if self.state == SettingsState::Untested { saved("STATE_DIRECTORY") } else { None };
        for path in [last_good, saved("RUNTIME_DIRECTORY")].into_iter().flatten() {
            if let Err(error) = save(&path, &self.settings.raw.to_toml()) {
                log::warn!("cannot save the settings to {}: {error}. Check that the disk is not full", path.display());
            }
        }
    }
}

fn last_good(source: &Source) -> Option<Settings> {
    let mut raw = config::load(source.flags.clone(), Some(&saved("STATE_DIRECTORY")?)).ok()?;
    // Run write-only, in case the broken configuration was meant to declare a 5 V display.
    config::forbid_reads(&mut raw);
    Settings::new(&raw).ok()
}

/// A daemon that is run by hand may have inherited these variables from some other service.
fn saved(folder_variable: &str) -> Option<PathBuf> {
    if !systemd::is_service() {
        return None;
    }
    Some(PathBuf::from(env::var_os(folder_variable)?).join(SAVED_SETTINGS))
}

/// Writes atomically, because a truncated file could name other pins. Skips an unchanged file to spare the SD card.
fn save(path: &Path, text: &str) -> io::Result<()> {
    if fs::read_to_string(path).is_ok_and(|there| there == text) {
        return Ok(());
    }
    atomic_file::replace(path, text.as_bytes(), Survives::PowerCut)
}
