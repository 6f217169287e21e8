//! Turns flags and the configuration file into checked, typed settings. Each group is declared in its own file.

pub mod dashboard;
mod document;
mod edit;
mod error;
mod file;
pub mod i2c;
pub mod light;
mod lines;
pub mod module;
mod raw;
mod setting;
pub mod spelling;
mod syntax;
pub mod terminal;
mod upgrade;
pub mod values;
mod warnings;
pub mod wiring;

use std::path::Path;

use crate::hd44780::Module;
use crate::linux::paths;
use crate::text::Shaper;
pub use document::Document;
pub use error::{ConfigError, Remedy, excerpt};
pub use lines::optional_line;
pub use module::ModuleSettings;
pub use raw::RawSettings;
pub use setting::Key;
pub use terminal::{TerminalSettings, encoding};
pub use upgrade::upgrade;
pub use wiring::{WiringSettings, forbid_reads};

/// The settings of `serve` and `doctor`.
#[derive(Clone, Debug)]
pub struct Settings {
    pub module: ModuleSettings,
    pub wiring: WiringSettings,
    pub terminal: TerminalSettings,
    /// The settings as they were written.
    pub raw: RawSettings,
}

impl Settings {
    pub fn keys() -> impl Iterator<Item = &'static Key> {
        [module::KEYS, wiring::KEYS, i2c::KEYS, light::KEYS, terminal::KEYS].into_iter().flatten()
    }

    pub fn new(raw: &RawSettings) -> Result<Self, ConfigError> {
        let settings = Self::without_hardware(raw)?;
        settings.wiring.require_lines(raw)?;
        Ok(settings)
    }

    /// For a daemon that only answers its clients. The display's lines may be missing.
    pub fn without_hardware(raw: &RawSettings) -> Result<Self, ConfigError> {
        let module = ModuleSettings::new(raw)?;
        let wiring = WiringSettings::new(raw, &module)?;
        Ok(Self { terminal: TerminalSettings::new(raw, wiring.simulate)?, module, wiring, raw: raw.clone() })
    }

    /// The settings that the driver needs.
    pub fn module(&self) -> Module {
        let ModuleSettings { controller, font_table, geometry, timing, delay_scale, .. } = self.module;
        Module { controller, font_table, geometry, timing, delay_scale, access: self.wiring.access }
    }

    pub fn shaper(&self) -> Shaper {
        Shaper::new(self.module.rom, self.terminal.romanize)
    }
}

/// Reads the configuration file and merges it with `flags`, which take precedence.
pub fn load(flags: RawSettings, path: Option<&Path>) -> Result<RawSettings, ConfigError> {
    let default = flags.display.config_file();
    let Some(path) = path.or(default.exists().then_some(&default)) else {
        // A misspelt name is likelier than a display that has no wiring yet.
        return match paths::unknown_display(&flags.display) {
            Some(message) if !flags.get(&wiring::SIMULATE)? && !wiring::is_configured(&flags) => {
                Err(ConfigError { origin: None, message })
            }
            _ => Ok(flags),
        };
    };
    Ok(merge(Document::read(path)?.settings()?, flags))
}

/// The keys of the configuration file, which also has the dashboard's settings.
pub fn all_keys() -> impl Iterator<Item = &'static Key> {
    Settings::keys().chain(dashboard::KEYS)
}

/// The settings in the order of the help: by heading, and with the common ones first.
pub fn keys_for_help() -> Vec<&'static Key> {
    let mut keys: Vec<_> = Settings::keys().collect();
    keys.sort_by_key(|key| (key.heading, !key.is_common));
    keys
}

pub fn merge(mut file: RawSettings, flags: RawSettings) -> RawSettings {
    module::remove_overridden(&mut file, &flags);
    file.extend(flags);
    file
}
