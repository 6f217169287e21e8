//! `lcdterm dashboard`.

use std::path::PathBuf;
use std::time::Duration;

use super::options::Daemon;
use crate::config::keys::{DASHBOARD_INTERVAL, DASHBOARD_PAGES};
use crate::config::{Given, values};
use crate::dashboard::{Dashboard, Page};
use crate::failure::Failure;

const FIELDS: &str = "Fields: {host} {ip} {ip:INTERFACE} {time} {time:STRFTIME} {date} {temp} {load} {mem} {disk} {disk:PATH} {uptime}. \
    {gap} pushes the rest of the row to the right edge, and {{ and }} are braces.";

#[derive(clap::Args)]
#[command(after_help = FIELDS)]
pub struct Args {
    /// A page of your own, such as '{host}\n{ip}'; give it again for more pages [key: dashboard-pages]
    #[arg(long, value_name = "TEMPLATE", allow_hyphen_values = true)]
    page: Vec<String>,
    /// Time for each page [key: dashboard-interval] [default: 5]
    #[arg(long, value_name = "SECONDS", allow_negative_numbers = true)]
    interval: Option<String>,
    /// The file with those keys [default: /etc/lcdterm.toml]
    #[arg(long, value_name = "FILE")]
    config: Option<PathBuf>,
    #[command(flatten)]
    daemon: Daemon,
}

impl Args {
    pub fn run(self) -> Result<(), Failure> {
        let mut given = Given::default();
        for (key, flag, items) in
            [(DASHBOARD_PAGES, "page", self.page), (DASHBOARD_INTERVAL, "interval", Vec::from_iter(self.interval))]
        {
            if !items.is_empty() {
                given.set_flag(key, flag, items);
            }
        }
        let given = given.over_file(self.config.as_deref())?;
        let interval = given.get(DASHBOARD_INTERVAL, |text| values::number(text, 0.1..=86_400.0))?.unwrap_or(5.0);
        Dashboard { pages: given.each(DASHBOARD_PAGES, Page::parse)?, interval: Duration::from_secs_f64(interval) }
            .run(self.daemon.socket.as_deref())
    }
}
