//! Options that several subcommands share.

use std::ffi::{OsStr, OsString};
use std::os::unix::ffi::{OsStrExt, OsStringExt};
use std::path::PathBuf;
use std::time::Duration;

use clap::{Arg, ArgAction, ArgMatches, Command, value_parser};

use crate::client::{Address, Client};
use crate::config::wiring::{BUTTONS, ENCODER};
use crate::config::{self, ConfigError, Key, RawSettings, Remedy, Settings, values};
use crate::daemon::Source;
use crate::dashboard;
use crate::diagnostics::Failure;
use crate::linux::DisplayName;
use crate::protocol::{self, Encoder, PERCENT, SECONDS};
use crate::types::Position;

#[derive(clap::Args)]
pub struct Socket {
    /// The path of the daemon's socket [default: $LCDTERM_SOCKET, or a daemon that you started, or the system's daemon]
    #[arg(id = "socket", long, value_name = "PATH")]
    path: Option<PathBuf>,
    #[arg(from_global)]
    display: Option<DisplayName>,
}

impl Socket {
    pub fn address(&self) -> Address {
        Address::choose(self.path.clone(), self.display.clone())
    }

    pub fn connect(&self) -> Result<Client, Failure> {
        Ok(Client::connect(&self.address())?)
    }

    /// Sends `commands`, and waits until the display shows their effect.
    pub fn run(&self, commands: &Encoder) -> Result<(), Failure> {
        self.connect()?.persist(|client, _| client.finish(commands))?;
        Ok(())
    }
}

#[derive(clap::Args)]
pub struct Wake {
    /// Do not wake the backlight, or keep it on. Use this for a clock
    #[arg(long)]
    no_wake: bool,
}

impl Wake {
    /// What to send before drawing.
    pub fn commands(&self) -> Encoder {
        if self.no_wake { Encoder::of(protocol::Command::Wake(false)) } else { Encoder::default() }
    }
}

/// An argument cannot contain the byte 0, so custom character 0 needs another spelling.
#[derive(clap::Args)]
pub struct Glyphs {
    /// Show {0} to {7} in the arguments as custom characters 0 to 7
    #[arg(id = "glyphs", long)]
    pub is_on: bool,
}

impl Glyphs {
    pub fn expand(&self, text: &OsStr) -> OsString {
        let mut expanded = Vec::new();
        let mut rest = text.as_bytes();
        loop {
            let (byte, after) = match rest {
                [b'{', digit @ b'0'..=b'7', b'}', after @ ..] if self.is_on => (digit - b'0', after),
                [byte, after @ ..] => (*byte, after),
                [] => return OsString::from_vec(expanded),
            };
            expanded.push(byte);
            rest = after;
        }
    }
}

/// Parses a row, a column or a count, which must be at least 1.
pub fn from_one(text: &str) -> Result<usize, Remedy> {
    text.trim().parse().ok().filter(|&number| number > 0).ok_or("Give a whole number, counting from 1".into())
}

/// Parses `ROW,COL`, counting from 1.
pub fn row_and_column(text: &str) -> Result<Position, Remedy> {
    let (row, column) = text.split_once(',').ok_or("Give a row and a column, such as 2,5")?;
    Ok(Position { row: from_one(row)? - 1, column: from_one(column)? - 1 })
}

/// Each argument is a row, and a line break in one starts another.
pub fn rows_of(arguments: &[OsString]) -> Vec<&[u8]> {
    let lines = arguments
        .iter()
        .flat_map(|text| text.as_bytes().strip_suffix(b"\n").unwrap_or(text.as_bytes()).split(|&byte| byte == b'\n'));
    lines.map(|line| line.strip_suffix(b"\r").unwrap_or(line)).collect()
}

pub fn percent(text: &str) -> Result<f64, Remedy> {
    values::number(text.trim().trim_end_matches('%'), PERCENT)
}

pub fn seconds(text: &str) -> Result<Duration, Remedy> {
    values::duration(text, SECONDS)
}

/// A flag for every setting. The values are checked together with those in the configuration file.
pub struct SettingFlags {
    config: Option<PathBuf>,
    flags: RawSettings,
    warnings: Vec<String>,
}

impl SettingFlags {
    /// Also logs the warnings about the flags, which were parsed before there was a log.
    pub fn for_display(mut self, display: &DisplayName) -> Self {
        for warning in self.warnings.drain(..) {
            log::warn!("{warning}");
        }
        self.flags.display = display.clone();
        self
    }

    pub fn source(self) -> Source {
        Source { flags: self.flags, file: self.config, check_others: dashboard::check }
    }

    pub fn raw(&self) -> Result<RawSettings, ConfigError> {
        config::load(self.flags.clone(), self.config.as_deref())
    }
}

pub fn check_and_warn(raw: &RawSettings) -> Result<Settings, Failure> {
    let settings = Settings::new(raw)?;
    for warning in settings.warnings() {
        log::warn!("{warning}");
    }
    Ok(settings)
}

impl clap::Args for SettingFlags {
    fn augment_args(command: Command) -> Command {
        let config = Arg::new("config").long("config").value_name("FILE").value_parser(value_parser!(PathBuf));
        let config = config
            .help("The configuration file. Its keys have the same names as these options, and an option overrides the file [default: /etc/lcdterm.toml]");
        let flags = config::keys_for_help().into_iter().map(|key| flag_for(key).help_heading(key.heading.title()));
        command.args_override_self(true).arg(config).args(flags)
    }

    fn augment_args_for_update(command: Command) -> Command {
        Self::augment_args(command)
    }
}

fn flag_for(key: &Key) -> Arg {
    let mut flag = Arg::new(key.name).long(key.name).help(key.help()).hide_short_help(!key.is_common);
    if key.name.contains('-') {
        flag = flag.alias(key.name.replace('-', "_"));
    }
    if key.name.contains("color") {
        flag = flag.alias(key.name.replace("color", "colour"));
    }
    if advice_if_repeated(key).is_some() {
        flag = flag.action(ArgAction::Append);
    }
    match key.value {
        Some(name) => flag.value_name(name).allow_negative_numbers(true),
        None => flag.value_name("BOOL").num_args(0..=1).default_missing_value("true"),
    }
}

/// A later flag replaces an earlier one. These two look as if they would add to it, and so get a warning.
fn advice_if_repeated(key: &Key) -> Option<&'static str> {
    if key.name == ENCODER.key.name {
        Some("A display can have only one knob")
    } else if key.name == BUTTONS.key.name {
        Some("Give all the buttons in one list, such as --keys up=5,down=24")
    } else {
        None
    }
}

impl clap::FromArgMatches for SettingFlags {
    fn from_arg_matches(matches: &ArgMatches) -> Result<Self, clap::Error> {
        let mut flags = RawSettings::default();
        let mut warnings = Vec::new();
        for key in Settings::keys() {
            let values: Vec<&String> = matches.get_many(key.name).into_iter().flatten().collect();
            let Some((&last, earlier)) = values.split_last() else { continue };
            flags.set_flag(key, key.name, vec![last.clone()]);
            let remedy = advice_if_repeated(key).unwrap_or_default();
            for ignored in earlier.iter().filter(|&&value| value != last) {
                warnings
                    .push(format!("--{0} {ignored} is ignored, because --{0} {last} replaces it. {remedy}", key.name));
            }
        }
        Ok(Self { config: matches.get_one("config").cloned(), flags, warnings })
    }

    fn update_from_arg_matches(&mut self, matches: &ArgMatches) -> Result<(), clap::Error> {
        Self::from_arg_matches(matches).map(|flags| *self = flags)
    }
}
