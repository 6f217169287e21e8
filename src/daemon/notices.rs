//! The daemon's own messages on the display: greeting, boot, configuration error, shutdown and farewell.

use std::time::{Duration, Instant};

use crate::config::{ConfigError, Settings};
use crate::protocol::SystemState;
use crate::screen::{Notice, NoticeKind, Screen};
use crate::types::Size;

/// A configuration error alternates with the other text, because the user may need the IP address to log in and fix it.
const ERROR_SHOWN: Duration = Duration::from_secs(6);
const ERROR_HIDDEN: Duration = Duration::from_secs(14);

/// Decides which of the daemon's own messages is on the screen, from the system's state and the configuration's error.
pub struct Notices {
    size: Size,
    greeting: Option<String>,
    farewell: Option<String>,
    pub system: SystemState,
    error_notice: Option<ErrorNotice>,
}

struct ErrorNotice {
    text: String,
    /// The first time, any client's text replaces the error. After that it stays, or a busy script would always hide
    /// it.
    kind: NoticeKind,
    is_shown: bool,
    turn_ends: Instant,
}

impl Notices {
    pub fn new(settings: &Settings, error: Option<&ConfigError>, system: SystemState) -> Self {
        let size = settings.module.geometry.size;
        let error_notice = error.map(|error| {
            let file = settings.raw.display.name().unwrap_or("lcdterm");
            let text = match error.line() {
                Some(line) => {
                    let wordings = [
                        format!("{file}.toml:\nerror in line {line}"),
                        format!("{file}.toml:\nbad line {line}"),
                        format!("Error in line {line}"),
                    ];
                    first_that_fits(size, &wordings)
                }
                None => first_that_fits(size, &[format!("{file}.toml:\nhas an error"), "Bad settings".into()]),
            };
            ErrorNotice { text, kind: NoticeKind::Status, is_shown: false, turn_ends: Instant::now() }
        });
        let greeting = settings.terminal.greeting.clone();
        let farewell = settings.terminal.farewell.clone();
        Self { size, greeting, farewell, system, error_notice }
    }

    pub fn deadline(&self) -> Option<Instant> {
        let error_notice = self.error_notice.as_ref()?;
        self.is_booting_or_running().then_some(error_notice.turn_ends)
    }

    /// Updates the message when the system's state changes, or when the error is due to appear or disappear.
    pub fn update(&mut self, system: Option<SystemState>, screen: &mut Screen, now: Instant) {
        if let Some(state) = system.filter(|&state| state != self.system) {
            if !self.is_booting_or_running() {
                screen.set_notice(None);
            }
            self.system = state;
            screen.wake(now);
            self.begin(screen, now);
        }
        if self.deadline().is_none_or(|time| time > now) {
            return;
        }
        let Some(error_notice) = &mut self.error_notice else { return };
        error_notice.is_shown = !error_notice.is_shown || screen.is_unused();
        error_notice.turn_ends = now + if error_notice.is_shown { ERROR_SHOWN } else { ERROR_HIDDEN };
        if error_notice.is_shown {
            announce(&error_notice.text, error_notice.kind, screen, now);
        } else {
            screen.set_notice(None);
            error_notice.kind = NoticeKind::Sticky;
        }
    }

    /// Shows the message for the current system state.
    pub fn begin(&mut self, screen: &mut Screen, now: Instant) {
        screen.is_shutting_down = self.system.is_shutdown();
        let text = match self.system {
            SystemState::Booting | SystemState::Running => return self.greet(screen, now),
            SystemState::Emergency => {
                first_that_fits(self.size, &["Boot failed:\nemergency mode", "Boot failed: emergency mode"])
            }
            SystemState::Rebooting => first_that_fits(self.size, &["Rebooting", "Reboot"]),
            SystemState::PoweringOff => first_that_fits(self.size, &["Shutting down", "Wait..."]),
        };
        if self.system != SystemState::Emergency {
            screen.end_all_layers();
        }
        announce(&text, NoticeKind::Status, screen, now);
    }

    /// During a shutdown, the farewell is left to `power_off`, which runs last.
    pub fn stop(&mut self, screen: &mut Screen, now: Instant) {
        screen.end_flash();
        if self.system.is_shutdown() {
            return self.begin(screen, now);
        }
        screen.end_all_layers();
        self.say_farewell(&["lcdterm stopped", "stopped"], screen, now);
    }

    /// Called once the file systems are read-only.
    pub fn power_off(&self, screen: &mut Screen, now: Instant) {
        self.say_farewell(&["Safe to unplug", "Safe to\nunplug", "Unplug"], screen, now);
    }

    fn say_farewell(&self, wordings: &[&str], screen: &mut Screen, now: Instant) {
        let text = self.farewell.clone().unwrap_or_else(|| first_that_fits(self.size, wordings));
        let notice = Notice::new(&text, NoticeKind::Greeting, screen, now);
        screen.set_notice(Some(if text.trim().is_empty() { notice.dark() } else { notice }));
    }

    fn greet(&mut self, screen: &mut Screen, now: Instant) {
        if let Some(error_notice) = &mut self.error_notice {
            error_notice.is_shown = false;
            error_notice.turn_ends = now;
        } else if screen.is_unused() {
            let word = if self.system == SystemState::Booting { "Booting" } else { "lcdterm" };
            let host = nix::unistd::gethostname().unwrap_or_default();
            let own = format!("{word}{}{}", if self.size.rows > 1 { '\n' } else { ' ' }, host.to_string_lossy());
            announce(self.greeting.as_ref().unwrap_or(&own), NoticeKind::Greeting, screen, now);
        }
    }

    pub fn is_booting_or_running(&self) -> bool {
        matches!(self.system, SystemState::Booting | SystemState::Running)
    }
}

fn announce(text: &str, kind: NoticeKind, screen: &mut Screen, now: Instant) {
    screen.set_notice(Some(Notice::new(text, kind, screen, now)));
}

/// Returns the first wording that fits the display, or the last one if none does.
fn first_that_fits(size: Size, wordings: &[impl AsRef<str>]) -> String {
    let fits = |text: &&str| text.lines().count() <= size.rows && text.lines().all(|line| line.len() <= size.columns);
    let texts = wordings.iter().map(AsRef::as_ref);
    texts.clone().find(fits).or(texts.last()).unwrap_or_default().into()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::config::RawSettings;
    use crate::protocol::{Encoding, Parser};
    use crate::screen::{Origin, Session};
    use crate::text::Flow;

    #[test]
    fn a_configuration_error_is_seen_although_a_script_writes_every_second() {
        let settings = Settings::without_hardware(&RawSettings::default()).unwrap();
        let error = crate::config::Document::new("file", "sise = 1").settings().unwrap_err();
        let (mut notices, mut screen) =
            (Notices::new(&settings, Some(&error), SystemState::Running), Screen::new(Size::new(16, 2), true));
        let (mut session, start) = (Session::new(&screen, Flow::default(), Origin::Fifo), Instant::now());
        let seen = (0..40).map(|second| start + Duration::from_secs(second)).filter(|&now| {
            notices.update(None, &mut screen, now);
            Parser::new(Encoding::Utf8)
                .feed(b"\x0cbusy", &mut |command| drop(session.handle(command, &mut screen, now)));
            screen.is_covered()
        });
        assert_eq!(seen.count() as u64, ERROR_SHOWN.as_secs());
    }
}
