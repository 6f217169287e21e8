//! Options that several subcommands share.

use std::ffi::OsStr;
use std::os::unix::ffi::OsStrExt;
use std::path::PathBuf;

use clap::{Arg, ArgMatches, Command, value_parser};

use crate::client::Client;
use crate::config::{Given, Settings, keys, values};
use crate::failure::Failure;
use crate::protocol::{SECONDS, encode};

#[derive(clap::Args)]
pub struct Daemon {
    /// The daemon's socket [default: $LCDTERM_SOCKET, else your own daemon's, else the system's]
    #[arg(long, value_name = "PATH")]
    pub socket: Option<PathBuf>,
}

impl Daemon {
    pub fn connect(&self) -> Result<Client, Failure> {
        Client::connect(self.socket.as_deref())
    }

    /// Has the daemon lay out `text` as `head` says.
    pub fn draw(&self, head: &str, text: &OsStr) -> Result<(), Failure> {
        let mut client = self.connect()?;
        // Asked first, so that a refused connection is not taken for a mistake in `head`.
        client.size()?;
        client.finish(
            [encode::encoding_for(text.as_bytes()).into_bytes(), encode::own_with_text(head, text.as_bytes())].concat(),
        )
    }
}

/// A row or a column.
pub fn from_one(text: &str) -> Result<usize, String> {
    text.trim().parse().ok().filter(|&number| number > 0).ok_or("Give a whole number, counting from 1".into())
}

pub fn seconds(text: &str) -> Result<f64, String> {
    values::number(text, SECONDS)
}

/// A flag for every setting. Their values are checked together with the file's.
pub struct SettingFlags {
    config: Option<PathBuf>,
    given: Given,
}

impl SettingFlags {
    pub fn settings(self) -> Result<Settings, Failure> {
        let settings = Settings::check(&self.given.over_file(self.config.as_deref())?)?;
        settings.warning.iter().for_each(|warning| log::warn!("{warning}"));
        Ok(settings)
    }
}

impl clap::Args for SettingFlags {
    fn augment_args(command: Command) -> Command {
        let config = Arg::new("config").long("config").value_name("FILE").value_parser(value_parser!(PathBuf));
        let config = config
            .help("A TOML file whose keys are named as these flags; a flag beats it [default: /etc/lcdterm.toml]");
        command.args_override_self(true).arg(config).args(keys::SERVE.iter().map(|key| {
            let flag = Arg::new(key.name).long(key.name).help(key.help);
            let flag = if key.name.contains('-') { flag.alias(key.name.replace('-', "_")) } else { flag };
            match key.value {
                Some(name) => flag.value_name(name).allow_negative_numbers(true),
                None => flag.value_name("BOOL").num_args(0..=1).default_missing_value("true"),
            }
        }))
    }

    fn augment_args_for_update(command: Command) -> Command {
        Self::augment_args(command)
    }
}

impl clap::FromArgMatches for SettingFlags {
    fn from_arg_matches(matches: &ArgMatches) -> Result<Self, clap::Error> {
        let mut given = Given::default();
        for key in &keys::SERVE {
            if let Some(value) = matches.get_one::<String>(key.name) {
                given.set_flag(key.name, key.name, vec![value.clone()]);
            }
        }
        Ok(Self { config: matches.get_one("config").cloned(), given })
    }

    fn update_from_arg_matches(&mut self, matches: &ArgMatches) -> Result<(), clap::Error> {
        Self::from_arg_matches(matches).map(|flags| *self = flags)
    }
}
