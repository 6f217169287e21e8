//! Socket activation, notifications and systemctl. Without systemd, these functions do nothing.

use std::env;
use std::fs::File;
use std::os::fd::FromRawFd;
use std::path::Path;
use std::process::{self, Command, Stdio};
use std::sync::LazyLock;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

use sd_notify::NotifyState;

use super::DisplayName;
use crate::protocol::SystemState;

pub const SERVICE: &str = "lcdterm.service";
pub const SOCKET: &str = "lcdterm.socket";
pub const FIFO: &str = "lcdterm-fifo.socket";
pub const DASHBOARD: &str = "lcdterm-dashboard.service";
/// This is enough for a Pi Zero.
const UDEV_TIME: Duration = Duration::from_secs(60);

/// Whether this process is the daemon that systemd has started.
pub fn is_service() -> bool {
    env::var("LISTEN_PID").is_ok_and(|pid| pid == process::id().to_string())
}

pub fn is_running() -> bool {
    Path::new("/run/systemd/system").is_dir()
}

/// Whether this is the service, and udev may still be loading drivers and setting permissions. The time counts from the
/// first question, because the uptime says little after a long check of the disks, or after a soft reboot.
pub fn is_early_in_boot() -> bool {
    static FIRST_ASKED: LazyLock<Instant> = LazyLock::new(Instant::now);
    is_service() && state_at_start() == SystemState::Booting && FIRST_ASKED.elapsed() < UDEV_TIME
}

/// What the system was doing when the daemon started. The service's start hook finds that out, because the daemon's
/// sandbox cannot reach systemd before D-Bus is up. Later changes arrive as `system` commands.
pub fn state_at_start() -> SystemState {
    let name = env::var("LCDTERM_SYSTEM_STATE").unwrap_or_default();
    SystemState::from_name(&name).unwrap_or(SystemState::Running)
}

/// Whether any of `units` is active.
pub fn is_active(units: &[&str]) -> bool {
    is_running() && systemctl(&[&["--quiet", "is-active"], units].concat())
}

pub fn is_enabled(unit: &str) -> bool {
    is_running() && systemctl(&["--quiet", "is-enabled", unit])
}

/// Whether connecting to `socket` would start a service that is stopped.
pub fn would_start_service(socket: &Path) -> bool {
    DisplayName::of_system_path(socket)
        .is_some_and(|display| is_active(&[&display.unit(SOCKET)]) && !is_active(&[&display.unit(SERVICE)]))
}

/// Returns whether it succeeded. Its error messages go to standard error.
pub fn systemctl(arguments: &[&str]) -> bool {
    Command::new("systemctl").args(arguments).stdin(Stdio::null()).status().is_ok_and(|status| status.success())
}

/// The descriptors of the socket units. Only the first call gets them.
pub fn take_descriptors() -> Vec<File> {
    static ARE_TAKEN: AtomicBool = AtomicBool::new(false);
    if ARE_TAKEN.swap(true, Ordering::Relaxed) {
        return Vec::new();
    }
    // SAFETY: LISTEN_PID shows that these were passed to this process, `listen_fds` has found
    // each of them open, and they are taken only here and only once.
    sd_notify::listen_fds().into_iter().flatten().map(|descriptor| unsafe { File::from_raw_fd(descriptor) }).collect()
}

pub fn ready() {
    notify(NotifyState::Ready);
}

pub fn stopping() {
    notify(NotifyState::Stopping);
}

/// The line that `systemctl status` shows.
pub fn status(line: &str) {
    notify(NotifyState::Status(&line.replace('\n', " ")));
}

fn notify(state: NotifyState<'_>) {
    if let Err(error) = sd_notify::notify(&[state]) {
        log::debug!("cannot notify systemd: {error}");
    }
}

pub struct Watchdog {
    period: Duration,
    pub due: Instant,
}

impl Watchdog {
    pub fn if_enabled() -> Option<Self> {
        let timeout = sd_notify::watchdog_enabled().filter(|timeout| !timeout.is_zero())?;
        Some(Self { period: timeout / 3, due: Instant::now() })
    }

    pub fn feed_if_due(&mut self, now: Instant) {
        if now >= self.due {
            notify(NotifyState::Watchdog);
            self.due = now + self.period;
        }
    }
}
