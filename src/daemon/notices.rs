//! The daemon's own words on the display: greeting, boot, a bad configuration, shutdown and farewell.

use std::time::{Duration, Instant};

use crate::config::{ConfigError, Settings};
use crate::protocol::SystemState;
use crate::screen::{Notice, NoticeKind, Screen};
use crate::types::Size;

/// A mistake takes turns with what else there is to see, since its owner needs the address to mend it.
const ERROR_SHOWN: Duration = Duration::from_secs(6);
const ERROR_HIDDEN: Duration = Duration::from_secs(14);

pub struct Notices {
    size: Size,
    greeting: Option<String>,
    farewell: Option<String>,
    system: SystemState,
    reminder: Option<Reminder>,
}

struct Reminder {
    text: String,
    /// Its first turn gives way to any text. Later ones do not, or a busy script would hide them all.
    kind: NoticeKind,
    is_shown: bool,
    turn_ends: Instant,
}

impl Notices {
    pub fn new(settings: &Settings, error: Option<&ConfigError>) -> Self {
        let size = settings.module.geometry.size;
        let reminder = error.map(|error| {
            let file = settings.raw.display.name().unwrap_or("lcdterm");
            let text = match error.line() {
                Some(line) => {
                    let wordings = [
                        format!("{file}.toml:\nerror in line {line}"),
                        format!("{file}.toml:\nbad line {line}"),
                        format!("Error in line {line}"),
                    ];
                    fitting(size, &wordings)
                }
                None => fitting(size, &[&format!("{file}.toml:\nnot usable"), "Bad settings"]),
            };
            Reminder { text, kind: NoticeKind::Status, is_shown: false, turn_ends: Instant::now() }
        });
        let greeting = settings.terminal.greeting.clone();
        let farewell = settings.terminal.farewell.clone();
        Self { size, greeting, farewell, system: SystemState::Running, reminder }
    }

    pub fn deadline(&self) -> Option<Instant> {
        self.reminder.as_ref().filter(|_| self.is_calm()).map(|reminder| reminder.turn_ends)
    }

    /// Follows the host's state and the time.
    pub fn update(&mut self, system: Option<SystemState>, screen: &mut Screen, now: Instant) {
        if let Some(state) = system.filter(|&state| state != self.system) {
            if !self.is_calm() {
                screen.set_notice(None);
            }
            self.system = state;
            screen.is_shutting_down = state.is_shutdown();
            screen.changed().wake = true;
            self.begin(screen, now);
        }
        let is_due = self.deadline().is_some_and(|time| time <= now);
        let Some(reminder) = self.reminder.as_mut().filter(|_| is_due) else { return };
        reminder.is_shown = !reminder.is_shown || screen.is_unused();
        reminder.turn_ends = now + if reminder.is_shown { ERROR_SHOWN } else { ERROR_HIDDEN };
        if reminder.is_shown {
            announce(&reminder.text, reminder.kind, screen, now);
        } else {
            screen.set_notice(None);
            reminder.kind = NoticeKind::Sticky;
        }
    }

    /// Shows what the present state calls for.
    pub fn begin(&mut self, screen: &mut Screen, now: Instant) {
        let text = match self.system {
            SystemState::Booting | SystemState::Running => return self.greet(screen, now),
            SystemState::Emergency => {
                fitting(self.size, &["Boot failed:\nemergency mode", "Boot failed: emergency mode"])
            }
            SystemState::Rebooting => fitting(self.size, &["Rebooting", "Reboot"]),
            SystemState::PoweringOff => fitting(self.size, &["Shutting down", "Wait..."]),
        };
        if self.system != SystemState::Emergency {
            screen.end_all_layers();
        }
        announce(&text, NoticeKind::Status, screen, now);
    }

    /// In a shutdown the farewell waits for the very end.
    pub fn stop(&mut self, screen: &mut Screen, now: Instant) {
        if self.system.is_shutdown() {
            return self.begin(screen, now);
        }
        screen.end_all_layers();
        self.say_farewell(&["lcdterm stopped", "stopped"], screen, now);
    }

    /// For when the file systems are read-only.
    pub fn power_off(&self, screen: &mut Screen, now: Instant) {
        self.say_farewell(&["Safe to unplug", "Safe to\nunplug", "Unplug"], screen, now);
    }

    fn say_farewell(&self, wordings: &[&str], screen: &mut Screen, now: Instant) {
        announce(self.farewell.as_ref().unwrap_or(&fitting(self.size, wordings)), NoticeKind::Greeting, screen, now);
    }

    fn greet(&mut self, screen: &mut Screen, now: Instant) {
        if let Some(reminder) = &mut self.reminder {
            reminder.is_shown = false;
            reminder.turn_ends = now;
        } else if screen.is_unused() {
            let word = if self.system == SystemState::Booting { "Booting" } else { "lcdterm" };
            let host = nix::unistd::gethostname().unwrap_or_default();
            let own = format!("{word}{}{}", if self.size.rows > 1 { '\n' } else { ' ' }, host.to_string_lossy());
            announce(self.greeting.as_ref().unwrap_or(&own), NoticeKind::Greeting, screen, now);
        }
    }

    fn is_calm(&self) -> bool {
        matches!(self.system, SystemState::Booting | SystemState::Running)
    }
}

fn announce(text: &str, kind: NoticeKind, screen: &mut Screen, now: Instant) {
    screen.set_notice(Some(Notice::new(text, kind, screen, now)));
}

/// The first wording that fits, else the last.
fn fitting(size: Size, wordings: &[impl AsRef<str>]) -> String {
    let fits = |text: &&str| text.lines().count() <= size.rows && text.lines().all(|line| line.len() <= size.columns);
    let texts = wordings.iter().map(AsRef::as_ref);
    texts.clone().find(fits).or(texts.last()).unwrap_or_default().into()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::config::RawSettings;
    use crate::protocol::{Encoding, Parser};
    use crate::screen::{Flow, Session};

    #[test]
    fn a_mistake_is_seen_although_a_script_writes_every_second() {
        let settings = Settings::new(&RawSettings::default()).unwrap();
        let error = crate::config::parse("sise = 1", "file".as_ref()).unwrap_err();
        let (mut notices, mut screen) = (Notices::new(&settings, Some(&error)), Screen::new(Size::new(16, 2), true));
        let (mut session, start) = (Session::new(&screen, Flow::default(), Some(1)), Instant::now());
        let seen = (0..40).map(|second| start + Duration::from_secs(second)).filter(|&now| {
            notices.update(None, &mut screen, now);
            Parser::new(Encoding::Utf8)
                .feed(b"\x0cbusy", &mut |command| drop(session.handle(command, &mut screen, now)));
            screen.is_covered()
        });
        assert_eq!(seen.count() as u64, ERROR_SHOWN.as_secs());
    }
}
