//! `lcdterm list`.

use serde::Serialize;

use crate::client::{self, Address, Client};
use crate::diagnostics::Failure;
use crate::hardware::displays;
use crate::linux::{DisplayName, advice, paths, systemd};
use crate::protocol::{AccessMode, Report};

#[derive(clap::Args)]
pub struct Args {
    /// Print the list as one line of JSON
    #[arg(long)]
    json: bool,
    /// Print only the names
    #[arg(long, conflicts_with = "json")]
    names: bool,
    #[arg(from_global)]
    display: Option<DisplayName>,
}

#[derive(Serialize)]
struct Entry {
    name: String,
    size: Option<String>,
    wiring: Option<String>,
    health: &'static str,
    problem: Option<String>,
    config: String,
    device: String,
    socket: Option<String>,
}

impl Args {
    pub fn run(self) -> Result<(), Failure> {
        if let Some(message) = self.display.as_ref().and_then(paths::unknown_display) {
            return Err(Failure::Other(message));
        }
        let mut names = displays::all();
        names.retain(|name| self.display.as_ref().is_none_or(|only| only == name));
        if self.names {
            return names.iter().try_for_each(|name| super::print(name.to_string()));
        }
        let entries: Vec<_> = names.iter().map(entry).collect();
        if self.json {
            return super::print(crate::protocol::to_json(&entries));
        }
        if entries.is_empty() {
            log::info!("no display is set up yet. Run `sudo lcdterm setup`");
        }
        let mut rows = Vec::new();
        for entry in entries {
            let health = match entry.problem {
                Some(problem) => format!("{}: {}", entry.health, problem.replace('\n', " ")),
                None => entry.health.into(),
            };
            rows.push([entry.name, entry.size.unwrap_or("?".into()), entry.wiring.unwrap_or("?".into()), health]);
        }
        let widths = [0, 1, 2].map(|column| rows.iter().map(|row| row[column].chars().count()).max().unwrap_or(0));
        rows.iter().try_for_each(|[name, size, wiring, health]| {
            super::print(format!("{name:0$}  {size:1$}  {wiring:2$}  {health}", widths[0], widths[1], widths[2]))
        })
    }
}

/// Asks the display's daemon for its report. Skips a socket that would make systemd start a stopped daemon.
fn ask(display: &DisplayName) -> Option<(String, Result<Report, client::Error>)> {
    paths::sockets(display).into_iter().filter(|socket| !systemd::would_start_service(socket)).find_map(|socket| {
        let answer = Client::connect(&Address::Socket(socket.clone())).and_then(|mut client| client.report());
        (!matches!(answer, Err(client::Error::NoDaemon(..)))).then(|| (socket.display().to_string(), answer))
    })
}

fn entry(display: &DisplayName) -> Entry {
    let settings = displays::settings(display);
    let (socket, answer) = ask(display).unzip();
    let (health, problem) = match &answer {
        None => ("stopped", settings.as_ref().err().map(ToString::to_string)),
        Some(Err(error)) => ("unknown", Some(error.to_string())),
        Some(Ok(report)) if report.mode == AccessMode::Waiting => ("waiting", report.problem.clone()),
        Some(Ok(report)) => (if report.problem.is_some() { "problem" } else { "ok" }, report.problem.clone()),
    };
    let report = answer.and_then(Result::ok);
    let running_size = report.as_ref().map(|report| format!("{}x{}", report.columns, report.rows.len()));
    // A simulator, or a daemon that was started with only flags, does not use the configuration file's wiring.
    let uses_file = !report.as_ref().is_some_and(|report| report.simulated) && display.config_file().exists();
    let settings = if uses_file { settings.ok() } else { None };
    let chip = report.and_then(|report| report.chip);
    Entry {
        name: display.to_string(),
        size: running_size.or(settings.as_ref().map(|settings| settings.module.geometry.size.to_string())),
        wiring: settings.map(|settings| settings.wiring.summary()).or(chip),
        health,
        problem: problem.map(|problem| advice::adapt_for(display, &problem)),
        config: display.config_file().display().to_string(),
        device: display.device().display().to_string(),
        socket,
    }
}
