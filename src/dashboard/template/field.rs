//! The fields that have a value, and how each is written.

use std::fmt;
use std::path::PathBuf;
use std::time::Duration;

use super::options::{self, Options};
use crate::config::{Remedy, excerpt, spelling, values};
use crate::dashboard::sources::value::unquote;
use crate::dashboard::sources::{CommandField, FileField, FileLine, RxTx, TempUnit, TimeFormat, systemd};

const NAMES: [&str; 24] = [
    "host", "ip", "network", "wifi", "rx", "tx", "time", "date", "uptime", "temp", "cpu", "load", "mem", "disk",
    "free", "system", "failed", "unit", "file", "command", "bar", "graph", "big", "gap",
];
const FILE_INTERVAL: Duration = Duration::from_secs(1);
const COMMAND_INTERVAL: Duration = Duration::from_secs(5);
const COMMAND_TIMEOUT: Duration = Duration::from_secs(10);

/// `None` lets the dashboard choose, normally the interface of the default route.
type Interface = Option<String>;

/// Something that the dashboard can read, with all that is needed to read it. Equal fields share one reading.
#[derive(Clone, Debug, PartialEq)]
pub enum Field {
    Host,
    Ip(Interface),
    /// The address, or "No network".
    Network,
    Wifi(Interface),
    Traffic(RxTx, Interface),
    Time(TimeFormat),
    Uptime,
    Temperature(TempUnit),
    Cpu,
    Load,
    Memory,
    Disk(PathBuf),
    Free(PathBuf),
    System,
    Failed,
    Unit(String),
    File(FileField),
    Command(CommandField),
}

impl Field {
    /// `text` is the text between the braces.
    pub fn parse(text: &str) -> Result<Self, Remedy> {
        let (name, mut options, detail) = Options::split(text);
        let field = Self::from_parts(text, name, detail, &mut options)?;
        options.finish(field)
    }

    /// Takes the options that the field knows, and leaves the others.
    pub fn from_parts(text: &str, name: &str, detail: Option<&str>, options: &mut Options<'_>) -> Result<Self, Remedy> {
        let interface = detail.map(unquote).map(String::from);
        let text = excerpt(text);
        let time = |default| {
            TimeFormat::new(detail.unwrap_or(default)).map(Self::Time).ok_or_else(|| {
                Remedy(format!(
                    "{{{text}}} has an invalid time format. Use a strftime format, such as {{time:%H:%M:%S}}"
                ))
            })
        };
        Ok(match (name, detail) {
            ("host", None) => Self::Host,
            ("ip", _) => Self::Ip(interface),
            ("network", None) => Self::Network,
            ("wifi", _) => Self::Wifi(interface),
            ("rx", _) => Self::Traffic(RxTx::Rx, interface),
            ("tx", _) => Self::Traffic(RxTx::Tx, interface),
            ("time", _) => time("%H:%M")?,
            ("date", _) => time("%Y-%m-%d")?,
            ("uptime", None) => Self::Uptime,
            ("temp", unit) => Self::Temperature(values::choice(unit.unwrap_or("C"), &TempUnit::NAMES)?),
            ("cpu", None) => Self::Cpu,
            ("load", None) => Self::Load,
            ("mem", None) => Self::Memory,
            ("disk", path) => Self::Disk(path.map_or("/", unquote).into()),
            ("free", path) => Self::Free(path.map_or("/", unquote).into()),
            ("system", None) => Self::System,
            ("failed", None) => Self::Failed,
            ("unit", _) => Self::Unit(systemd::full_name(unquote(required(name, detail, "ssh")?))),
            ("file", _) => Self::File(file_field(detail, options)?),
            ("command", _) => Self::Command(command_field(detail, options)?),
            ("bar" | "graph" | "big" | "gap", _) => {
                return Err(Remedy(format!(
                    "{{{text}}} cannot be used here. Write {{gap}} by itself, and put a value inside the others, as in {{bar:cpu}}"
                )));
            }
            _ => {
                let guess = spelling::close(name, NAMES).map(|name| format!(" Did you mean {{{name}}}?"));
                return Err(Remedy(format!(
                    "There is no field {{{text}}}.{} The fields are {}",
                    guess.unwrap_or_default(),
                    NAMES.join(", ")
                )));
            }
        })
    }

    /// Catches `{file:/x round=1}`, in which the option has become part of the path. A file can really have such a
    /// name, and a command such an argument, so this is not an error in the page.
    pub fn misplaced_option(&self) -> Option<Remedy> {
        let (name, detail) = self.parts();
        let detail = detail?;
        let detail = if name == "unit" { systemd::short_name(&detail) } else { &detail };
        let (_, last_word) = detail.rsplit_once(char::is_whitespace)?;
        let example = options::example(name, last_word)?;
        let word = excerpt(last_word);
        Some(Remedy(format!("`{word}` is not read as an option there. Options go before the colon, as in {example}")))
    }

    /// The field's name, and what follows its colon.
    fn parts(&self) -> (&'static str, Option<String>) {
        match self {
            Self::Host => ("host", None),
            Self::Ip(interface) => ("ip", interface.clone()),
            Self::Network => ("network", None),
            Self::Wifi(interface) => ("wifi", interface.clone()),
            Self::Traffic(RxTx::Rx, interface) => ("rx", interface.clone()),
            Self::Traffic(RxTx::Tx, interface) => ("tx", interface.clone()),
            Self::Time(_) => ("time", None),
            Self::Uptime => ("uptime", None),
            Self::Temperature(_) => ("temp", None),
            Self::Cpu => ("cpu", None),
            Self::Load => ("load", None),
            Self::Memory => ("mem", None),
            Self::Disk(path) => ("disk", Some(path.display().to_string())),
            Self::Free(path) => ("free", Some(path.display().to_string())),
            Self::System => ("system", None),
            Self::Failed => ("failed", None),
            Self::Unit(name) => ("unit", Some(name.clone())),
            Self::File(file) => ("file", Some(file.pattern.display().to_string())),
            Self::Command(command) => ("command", Some(command.line.clone())),
        }
    }
}

/// The field as a message names it, without its options.
impl fmt::Display for Field {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.parts() {
            (name, Some(detail)) => write!(f, "{{{name}:{}}}", excerpt(&detail)),
            (name, None) => write!(f, "{{{name}}}"),
        }
    }
}

/// What follows the colon, for a field that requires it.
pub fn required<'a>(name: &str, detail: Option<&'a str>, example: &str) -> Result<&'a str, Remedy> {
    let given = detail.map(str::trim).filter(|detail| !detail.is_empty());
    given.ok_or_else(|| Remedy(format!("{{{name}}} needs a colon and an argument, as in {{{name}:{example}}}")))
}

fn file_field(detail: Option<&str>, options: &mut Options<'_>) -> Result<FileField, Remedy> {
    let line = |text: &str| values::choice(text, &[("first", FileLine::First), ("last", FileLine::Last)]);
    Ok(FileField {
        pattern: file_path(required("file", detail, "/run/lcdterm/values/outside")?)?,
        line: options.take("line", line)?.unwrap_or(FileLine::First),
        key: options.take("key", key_name)?,
        every: options.duration("every")?.unwrap_or(FILE_INTERVAL),
        max_age: options.duration("max-age")?,
        conversion: options.conversion()?,
    })
}

fn command_field(detail: Option<&str>, options: &mut Options<'_>) -> Result<CommandField, Remedy> {
    Ok(CommandField {
        line: required("command", detail, "uname -r")?.into(),
        every: options.duration("every")?.unwrap_or(COMMAND_INTERVAL),
        timeout: options.duration("timeout")?.unwrap_or(COMMAND_TIMEOUT),
        conversion: options.conversion()?,
    })
}

fn key_name(text: &str) -> Result<String, Remedy> {
    match unquote(text) {
        name if name.is_empty() || name.contains('=') => Err("Give the name before the `=`, as in key=VERSION".into()),
        name => Ok(name.into()),
    }
}

/// The path may be quoted as for a shell, but no shell expands it.
fn file_path(text: &str) -> Result<PathBuf, Remedy> {
    let text = unquote(text);
    if text.starts_with(['~', '$']) {
        return Err(
            "The dashboard runs as its own user, and does not expand ~ or $. Write the path in full, starting with /"
                .into(),
        );
    }
    Ok(text.into())
}
