//! `lcdterm dashboard`.

use std::path::PathBuf;

use super::options::Socket;
use crate::config::dashboard::{IGNORE_UNITS, INTERRUPT, INTERVAL, PAGES, TROUBLE, TROUBLE_COLOR};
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

{file} and {command} also take scale=NUMBER (multiplies the first number in the line), \
offset=NUMBER (is added after scaling) \
and round=DECIMALS (0 to 6).

{bar} and {graph} take min=NUMBER (default 0) and max=NUMBER (default 100; network traffic, load and free space have no default). \
{graph} also takes every=TIME (the time for each column). {big} takes height=2 or height=4.";

#[derive(clap::Args)]
#[command(after_help = FIELDS)]
pub struct Args {
    #[arg(long, value_name = PAGES.key.value, help = help(&PAGES.key), allow_hyphen_values = true)]
    page: Vec<String>,
    #[arg(long, value_name = INTERVAL.key.value, help = help(&INTERVAL.key), allow_negative_numbers = true)]
    interval: Option<String>,
    #[arg(long, value_name = TROUBLE.key.value, help = help(&TROUBLE.key))]
    trouble: Option<String>,
    #[arg(long, value_name = IGNORE_UNITS.key.value, help = help(&IGNORE_UNITS.key))]
    ignore_units: Vec<String>,
    #[arg(long, value_name = INTERRUPT.key.value, help = help(&INTERRUPT.key), allow_negative_numbers = true)]
    interrupt: Option<String>,
    #[arg(long, alias = "trouble-colour", value_name = TROUBLE_COLOR.key.value, help = help(&TROUBLE_COLOR.key))]
    trouble_color: Option<String>,
    /// The configuration file. It is read again whenever the daemon restarts or reloads [default: /etc/lcdterm.toml]
    #[arg(long, value_name = "FILE")]
    config: Option<PathBuf>,
    /// If the configuration has an error, log it and show the default pages instead of exiting
    #[arg(long)]
    keep_going: bool,
    #[command(flatten)]
    socket: Socket,
}

fn help(key: &Key) -> String {
    format!("{} [key: {}]", key.help(), key.name)
}

impl Args {
    pub fn run(self, display: &DisplayName) -> Result<(), Failure> {
        dashboard::supervise_if_asked();
        // Report an error at once, even if no daemon is running yet.
        if !self.keep_going {
            self.load(display)?;
        }
        Err(dashboard::run(&self.socket.address(), || self.load(display)).into())
    }

    fn load(&self, display: &DisplayName) -> Result<Dashboard, ConfigError> {
        match config::load(self.flags(display), self.config.as_deref()).and_then(|raw| Dashboard::new(&raw)) {
            Err(error) if self.keep_going => {
                log::warn!("showing the default pages: {error}");
                Dashboard::new(&RawSettings::default())
            }
            loaded => loaded,
        }
    }

    fn flags(&self, display: &DisplayName) -> RawSettings {
        let mut flags = RawSettings::of(display);
        for (key, flag, items) in [
            (&PAGES.key, "page", self.page.as_slice()),
            (&INTERVAL.key, "interval", self.interval.as_slice()),
            (&TROUBLE.key, "trouble", self.trouble.as_slice()),
            (&IGNORE_UNITS.key, "ignore-units", self.ignore_units.as_slice()),
            (&INTERRUPT.key, "interrupt", self.interrupt.as_slice()),
            (&TROUBLE_COLOR.key, "trouble-color", self.trouble_color.as_slice()),
        ] {
            if !items.is_empty() {
                flags.set_flag(key, flag, items.to_vec());
            }
        }
        flags
    }
}
