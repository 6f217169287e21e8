//! Starts a display's service and reports what it really does, or removes the display.

use std::time::{Duration, Instant};
use std::{fs, thread};

use super::dialogue::{say, say_verbatim};
use super::extras::{POWER_MENU, how_to_write_without_sudo};
use super::file::cannot_write;
use crate::client::{Address, Client, describe};
use crate::diagnostics::Failure;
use crate::linux::systemd::{self, DASHBOARD, FIFO, SERVICE, SOCKET, systemctl};
use crate::linux::{DisplayName, atomic_file, paths};
use crate::protocol::{AccessMode, Report};

/// How long the dashboard may take to start on a slow board, and then to draw its first page.
const DASHBOARD_START: Duration = Duration::from_secs(10);
const FIRST_PAGE: Duration = Duration::from_millis(800);

/// Only a first installation enables the dashboard, since the user may have disabled it since.
pub fn start(display: &DisplayName, is_first: bool) -> Result<(), Failure> {
    let service = display.unit(SERVICE);
    let dashboard = display.unit(DASHBOARD);
    // This comes first. Once the service is enabled, a second setup would no longer count as the first.
    let has_dashboard =
        if is_first { systemctl(&["--quiet", "enable", &dashboard]) } else { systemd::is_enabled(&dashboard) };
    if !(systemctl(&["--quiet", "enable", &service]) && systemctl(&["restart", &service])) {
        return Err(did_not_start(&service));
    }
    let mut client = Client::connect(&Address::Socket(display.system_folder().join("socket")))?;
    let has_started = has_dashboard && systemctl(&["start", &dashboard]) && await_dashboard(&mut client)?;
    let report = client.report()?;
    let obstacle = if report.mode == AccessMode::Waiting { report.problem.as_ref() } else { None };
    if let Some(problem) = report.mistake.as_ref().or(obstacle) {
        return Err(Failure::Other(format!(
            "the settings are saved and {service} is running, but it cannot use them: {problem}"
        )));
    }
    say_verbatim(&format!(
        "{service} is running, and starts at every boot. The display now shows:\n{}",
        describe::picture(&report)
    ));
    for advice in advice(display, &report, has_dashboard) {
        say(&advice);
    }
    if has_dashboard && !has_started { Err(did_not_start(&dashboard)) } else { Ok(()) }
}

fn did_not_start(unit: &str) -> Failure {
    Failure::Other(format!("the settings are saved, but {unit} did not start. To see why, run `journalctl -u {unit}`"))
}

fn await_dashboard(client: &mut Client) -> Result<bool, Failure> {
    let deadline = Instant::now() + DASHBOARD_START;
    while !client.report()?.layer_list.iter().any(|layer| layer.priority < 0) {
        if Instant::now() > deadline {
            return Ok(false);
        }
        thread::sleep(Duration::from_millis(50));
    }
    thread::sleep(FIRST_PAGE);
    Ok(true)
}

fn advice(display: &DisplayName, report: &Report, has_dashboard: bool) -> Vec<String> {
    let mut advice: Vec<_> = report.problem.iter().map(|problem| format!("There is a problem: {problem}.")).collect();
    if !has_dashboard {
        advice.push(
            "The dashboard is disabled. To turn it on, run `sudo systemctl enable --now lcdterm-dashboard`.".into(),
        );
    } else if report.has_shared_text {
        advice.push("Earlier text is covering the dashboard. To see the dashboard, run `lcdterm clear`.".into());
    }
    let first_step = how_to_write_without_sudo();
    advice.push(format!("{first_step} Then try:\n    echo Hello > {}", display.device().display()));
    advice.extend(display.name().map(|_| "To remove this display later, run `sudo lcdterm setup --remove`.".into()));
    advice
}

/// Stops a named display permanently. Its configuration is kept under another name.
pub fn remove(display: &DisplayName) -> Result<(), Failure> {
    if display.name().is_none() {
        return Err(Failure::Usage(format!(
            "--remove needs --display NAME. To turn off the default display, run `sudo systemctl disable --now lcdterm {SOCKET} {FIFO}`"
        )));
    }
    if let Some(message) = paths::unknown_display(display) {
        return Err(Failure::Other(message));
    }
    let file = display.config_file();
    let kept = atomic_file::unused_name(&file, "removed");
    if file.exists() {
        fs::rename(&file, &kept).map_err(|error| cannot_write(&file, &error))?;
        say(&format!("The settings of {display} are kept in {}.", kept.display()));
    }
    if systemd::is_running() {
        let units =
            [POWER_MENU, "lcdterm-lcdproc.service", DASHBOARD, SERVICE, SOCKET, FIFO].map(|unit| display.unit(unit));
        let units = units.each_ref().map(String::as_str);
        if !systemctl(&[&["--quiet", "disable", "--now"], &units[..]].concat()) {
            return Err(Failure::Other(format!(
                "the units of {display} could not be stopped. Run the same command with sudo"
            )));
        }
        // A later display of this name must not inherit its screen or its last working settings.
        let _ = fs::remove_dir_all(display.system_folder());
        let _ = display.last_good_file().parent().map(fs::remove_dir_all);
    }
    say(&format!("The display named {display} is removed."));
    Ok(())
}
