//! Which display is meant, and the files and units that belong to it.

use std::path::{Path, PathBuf};
use std::str::FromStr;
use std::{env, fmt, fs};

const SYSTEM_FOLDER: &str = "/run/lcdterm";
/// Inside each folder of the default display, this subfolder has a folder for each named display.
const SUBFOLDER: &str = "displays";
/// So that `lcdterm@NAME` fits in the 31 bytes of a GPIO line's consumer.
const LONGEST_NAME: usize = 20;
/// The name that stands for the default display.
const DEFAULT: &str = "default";

/// It is safe in a path and in a unit's name.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct DisplayName(Option<String>);

impl FromStr for DisplayName {
    type Err = String;

    fn from_str(name: &str) -> Result<Self, String> {
        let is_safe = name.starts_with(|first: char| first.is_ascii_alphanumeric())
            && name.chars().all(|letter| letter.is_ascii_alphanumeric() || "-_".contains(letter));
        if !is_safe || name.len() > LONGEST_NAME {
            return Err(format!(
                "A display's name can have up to {LONGEST_NAME} characters: letters (A-Z, a-z), digits, - and _. It must start with a letter or a digit"
            ));
        }
        Ok(Self((name != DEFAULT).then(|| name.into())))
    }
}

impl fmt::Display for DisplayName {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name().unwrap_or(DEFAULT))
    }
}

impl DisplayName {
    /// From `LCDTERM_DISPLAY`, which the template units set too.
    pub fn from_environment() -> Result<Self, String> {
        let name = env::var_os("LCDTERM_DISPLAY").unwrap_or_default();
        let parsed = if name.is_empty() { Ok(Self::default()) } else { name.to_string_lossy().parse() };
        parsed.map_err(|remedy| format!("LCDTERM_DISPLAY cannot be {name:?}. {remedy}"))
    }

    /// `None` for the default display.
    pub fn name(&self) -> Option<&str> {
        self.0.as_deref()
    }

    /// How a sentence refers to this display.
    pub fn description(&self) -> String {
        self.name().map_or("the default display".into(), |name| format!("the display named {name}"))
    }

    pub fn config_file(&self) -> PathBuf {
        self.name().map_or(etc().join("lcdterm.toml"), |name| etc().join(format!("lcdterm.d/{name}.toml")))
    }

    /// The link to its FIFO.
    pub fn device(&self) -> PathBuf {
        self.name().map_or("/dev/lcd".into(), |name| format!("/dev/lcd-{name}").into())
    }

    /// This display's equivalent of the default display's folder `base`.
    pub fn folder_in(&self, base: impl AsRef<Path>) -> PathBuf {
        self.name().map_or(base.as_ref().into(), |name| base.as_ref().join(SUBFOLDER).join(name))
    }

    /// Where the service has its FIFO and its socket.
    pub fn system_folder(&self) -> PathBuf {
        self.folder_in(SYSTEM_FOLDER)
    }

    /// Where the service keeps the last settings that worked.
    pub fn last_good_file(&self) -> PathBuf {
        self.folder_in(stand_in_folder().unwrap_or("/".into()).join("var/lib/lcdterm")).join("settings.toml")
    }

    /// This display's equivalent of a unit of the default display: `lcdterm.socket` becomes `lcdterm@shed.socket`.
    pub fn unit(&self, unit: &str) -> String {
        let (stem, suffix) = unit.split_at(unit.find('.').unwrap_or(unit.len()));
        self.name().map_or(unit.into(), |name| format!("{stem}@{name}{suffix}"))
    }

    /// The display whose service has `path` as its FIFO or its socket.
    pub fn of_system_path(path: &Path) -> Option<Self> {
        let folder = path.canonicalize().ok()?.parent()?.to_owned();
        let named = folder.file_name().and_then(|name| name.to_str()?.parse().ok());
        named.into_iter().chain([Self::default()]).find(|display: &Self| display.system_folder() == folder)
    }

    /// The named displays that have a configuration file, or a socket in the system's folder or in one of `folders`.
    pub fn all_named(folders: &[PathBuf]) -> Vec<Self> {
        let entries = |folder: PathBuf| fs::read_dir(folder).into_iter().flatten().flatten().map(|entry| entry.path());
        let files = entries(etc().join("lcdterm.d")).filter(|file| file.extension().is_some_and(|end| end == "toml"));
        let bases = folders.iter().cloned().chain([SYSTEM_FOLDER.into()]);
        let running =
            bases.flat_map(|base| entries(base.join(SUBFOLDER))).filter(|folder| folder.join("socket").exists());
        let names = files.chain(running).filter_map(|path| path.file_stem()?.to_str()?.parse().ok());
        let mut names: Vec<_> = names.filter(|display: &Self| display.name().is_some()).collect();
        names.sort();
        names.dedup();
        names
    }
}

fn etc() -> PathBuf {
    stand_in_folder().unwrap_or("/etc".into())
}

/// `LCDTERM_ETC` names a folder, such as a test's, that holds the configuration files and also `var/lib/lcdterm`.
fn stand_in_folder() -> Option<PathBuf> {
    env::var_os("LCDTERM_ETC").filter(|folder| !folder.is_empty()).map(PathBuf::from)
}
