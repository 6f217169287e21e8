//! `lcdterm dashboard`.

use std::path::PathBuf;

use super::options::Socket;
use crate::config::dashboard::{INTERRUPT, INTERVAL, PAGES, TROUBLE};
use crate::config::{self, ConfigError, Key, RawSettings};
use crate::dashboard::{self, Dashboard};
use crate::diagnostics::Failure;

const FIELDS: &str = "\
Fields: {host} {ip} {ip:INTERFACE} {network} {wifi} {rx} {tx} {time} {time:STRFTIME} {date} {uptime} {temp} {temp:F} \
{cpu} {load} {mem} {disk} {disk:PATH} {system} {failed} {unit:NAME} {file:PATH} {command:LINE}.

{bar:FIELD}, {graph:FIELD} and {big:FIELD} draw a field in the room that its row has left. \
{gap} pushes the rest of the row to the right edge, and {{ and }} are braces.

Options stand before the colon, as in {file scale=0.001 round=1:/sys/bus/w1/devices/28-*/temperature}. \
A file takes every, max-age and line; a command every and timeout; both scale, offset and round. \
A bar takes min and max; a graph those and every; big digits height.";

#[derive(clap::Args)]
#[command(after_help = FIELDS)]
pub struct Args {
    #[arg(long, value_name = PAGES.key.value, help = help(&PAGES.key), allow_hyphen_values = true)]
    page: Vec<String>,
    #[arg(long, value_name = INTERVAL.key.value, help = help(&INTERVAL.key), allow_negative_numbers = true)]
    interval: Option<String>,
    #[arg(long, value_name = TROUBLE.key.value, help = help(&TROUBLE.key))]
    trouble: Option<String>,
    #[arg(long, value_name = INTERRUPT.key.value, help = help(&INTERRUPT.key), allow_negative_numbers = true)]
    interrupt: Option<String>,
    /// The file with those keys, which is read again at each connection to the daemon [default: /etc/lcdterm.toml]
    #[arg(long, value_name = "FILE")]
    config: Option<PathBuf>,
    /// Log a mistake in the settings and show the default pages, instead of ending
    #[arg(long)]
    keep_going: bool,
    #[command(flatten)]
    socket: Socket,
}

fn help(key: &Key) -> String {
    format!("{} [key: {}]", key.help(), key.name)
}

impl Args {
    pub fn run(self) -> Result<(), Failure> {
        // A mistake must not wait for a daemon to be told.
        if !self.keep_going {
            self.load()?;
        }
        Err(dashboard::run(self.socket.path.as_deref(), || self.load()).into())
    }

    fn load(&self) -> Result<Dashboard, ConfigError> {
        match config::load(self.flags(), self.config.as_deref()).and_then(|raw| Dashboard::new(&raw)) {
            Err(error) if self.keep_going => {
                log::warn!("showing the default pages: {error}");
                Dashboard::new(&RawSettings::default())
            }
            loaded => loaded,
        }
    }

    fn flags(&self) -> RawSettings {
        let mut flags = RawSettings::default();
        for (key, flag, items) in [
            (&PAGES.key, "page", self.page.as_slice()),
            (&INTERVAL.key, "interval", self.interval.as_slice()),
            (&TROUBLE.key, "trouble", self.trouble.as_slice()),
            (&INTERRUPT.key, "interrupt", self.interrupt.as_slice()),
        ] {
            if !items.is_empty() {
                flags.set_flag(key, flag, items.to_vec());
            }
        }
        flags
    }
}
