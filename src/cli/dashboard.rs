//! `lcdterm dashboard`.

use std::path::PathBuf;

use clap::{Arg, ArgAction, ArgMatches, Command};

use super::options::Socket;
use crate::config::dashboard::{IGNORE_UNITS, KEYS, PAGES};
use crate::config::{self, ConfigError, Key, RawSettings};
use crate::dashboard::{self, Dashboard};
use crate::diagnostics::Failure;
use crate::linux::DisplayName;

const FIELDS: &str = "\
A page is text with fields in braces, such as '{time}{gap}{temp}'. The fields are: \
{host} {ip} {ip:INTERFACE} {network} {wifi} {wifi:INTERFACE} {rx} {tx} {rx:INTERFACE} {tx:INTERFACE} \
{time} {time:STRFTIME} {date} {date:STRFTIME} {uptime} {temp} {temp:F} {cpu} {load} {mem} {disk} {disk:PATH} \
{free} {free:PATH} {system} {failed} {unit:NAME} {file:PATH} {command:LINE}.

{bar:FIELD}, {graph:FIELD} and {big:FIELD} draw a field in the space that is left in the row. \
{gap} pushes the rest of the row to the right edge. To show a brace, write {{ or }}.

Options go after the name of their field and before its colon, as in \
{graph min=15 max=30:file scale=0.001:/sys/bus/w1/devices/28-*/temperature}. \
A TIME is a number of seconds, or a time such as 5m or 1h.

{file} takes every=TIME (how often it is read, default 1), line=first or line=last (default first), \
key=NAME (shows the value from a NAME=value line) and max-age=TIME (shows -- if the file is older).

{command} takes every=TIME (how often it is run, default 5) and timeout=TIME (default 10).

{file} and {command} also take column=N (shows only that column of the line, or the last), \
separator=CHARACTER (between the columns, instead of blanks), \
scale=NUMBER (multiplies the number), \
offset=NUMBER (is added after scaling) \
and round=DECIMALS (0 to 6).

{bar} and {graph} take min=NUMBER (default 0) and max=NUMBER (default 100; network traffic, load and free space have no default). \
{graph} also takes every=TIME (the time for each column). {big} takes height=2 or height=4.

Every field but {big} and {gap} takes width=CELLS, so that the rows of a page line up. \
Numbers then stand at the right and other text at the left, unless you give align=left or align=right.";

#[derive(clap::Args)]
#[command(after_help = FIELDS)]
pub struct Args {
    #[command(flatten)]
    settings: SettingFlags,
    /// The configuration file. It is read again whenever the daemon restarts or reloads [default: /etc/lcdterm.toml]
    #[arg(long, value_name = "FILE")]
    config: Option<PathBuf>,
    /// The folder of your own warnings. Each file in it that has text is shown as a trouble page
    #[arg(long, value_name = "FOLDER", default_value = dashboard::WARNINGS_FOLDER)]
    warnings: PathBuf,
    /// If the configuration has an error at the start, log it and show the default pages instead of exiting
    #[arg(long)]
    keep_going: bool,
    #[command(flatten)]
    socket: Socket,
}

/// A flag for each of the dashboard's settings.
struct SettingFlags(RawSettings);

/// `--page` gives one page at a time.
fn flag_name(key: &Key) -> &'static str {
    if key.name == PAGES.key.name { "page" } else { key.name.trim_start_matches("dashboard-") }
}

impl clap::Args for SettingFlags {
    fn augment_args(mut command: Command) -> Command {
        for key in KEYS {
            let name = flag_name(key);
            let mut flag = Arg::new(name).long(name).value_name(key.value).allow_negative_numbers(true);
            flag = flag.help(format!("{} [key: {}]", key.help(), key.name)).allow_hyphen_values(name == "page");
            if [PAGES.key.name, IGNORE_UNITS.key.name].contains(&key.name) {
                flag = flag.action(ArgAction::Append);
            }
            if name.contains("color") {
                flag = flag.alias(name.replace("color", "colour"));
            }
            command = command.arg(flag);
        }
        command
    }

    fn augment_args_for_update(command: Command) -> Command {
        Self::augment_args(command)
    }
}

impl clap::FromArgMatches for SettingFlags {
    fn from_arg_matches(matches: &ArgMatches) -> Result<Self, clap::Error> {
        let mut flags = RawSettings::default();
        for key in KEYS {
            if let Some(values) = matches.get_many(flag_name(key)) {
                flags.set_flag(key, flag_name(key), values.cloned().collect());
            }
        }
        Ok(Self(flags))
    }

    fn update_from_arg_matches(&mut self, matches: &ArgMatches) -> Result<(), clap::Error> {
        Self::from_arg_matches(matches).map(|flags| *self = flags)
    }
}

impl Args {
    pub fn run(self, display: &DisplayName) -> Result<(), Failure> {
        dashboard::supervise_if_asked();
        let first = match self.load(display) {
            Err(error) if self.keep_going => {
                log::warn!("showing the default pages: {error}");
                Dashboard::new(&RawSettings::default())?
            }
            loaded => loaded?,
        };
        dashboard::run(&self.socket.address(), &self.warnings, first, || self.load(display))
    }

    fn load(&self, display: &DisplayName) -> Result<Dashboard, ConfigError> {
        let mut flags = self.settings.0.clone();
        flags.display = display.clone();
        Dashboard::new(&config::load(flags, self.config.as_deref())?)
    }
}
