//! Debounces buttons, and turns them into key events.

use std::io;
use std::os::fd::BorrowedFd;
use std::time::{Duration, Instant};

use crate::protocol::{HOLD_TIME, KeyAction, KeyEvent};
use crate::transport::ButtonLines;

/// A contact has settled once it has been the same for this long.
const SETTLING: Duration = Duration::from_millis(20);
/// For buttons without interrupts. Even a quick press lasts longer than this.
const POLL_PERIOD: Duration = Duration::from_millis(40);
const REPEAT_DELAY: Duration = Duration::from_millis(500);
const REPEAT_PERIOD: Duration = Duration::from_millis(100);

pub trait Buttons {
    fn names(&self) -> Vec<String>;
    /// The descriptors that become readable when a button moves.
    fn descriptors(&self) -> Vec<BorrowedFd<'_>>;
    /// When to call `events` even if nothing has become readable.
    fn deadline(&self) -> Option<Instant> {
        None
    }
    /// What has happened since the last call.
    fn events(&mut self, now: Instant) -> io::Result<Vec<KeyEvent>>;
}

/// One button, once its contact has settled.
struct Button {
    name: String,
    is_down: bool,
    /// False for a button that has been down from the start.
    has_been_pressed: bool,
    /// While it is down and has not been held for long.
    hold_at: Option<Instant>,
    repeat_at: Option<Instant>,
}

impl Button {
    fn set(&mut self, is_down: bool, now: Instant) -> Option<KeyAction> {
        if is_down == self.is_down {
            return None;
        }
        let was_short = self.hold_at.is_some();
        self.is_down = is_down;
        self.hold_at = is_down.then_some(now + HOLD_TIME);
        self.repeat_at = (is_down && matches!(&*self.name, "up" | "down")).then_some(now + REPEAT_DELAY);
        self.has_been_pressed |= is_down;
        if is_down {
            Some(KeyAction::Press)
        } else if was_short {
            Some(KeyAction::Click)
        } else {
            self.has_been_pressed.then_some(KeyAction::Release)
        }
    }

    fn check_timers(&mut self, now: Instant) -> Option<KeyAction> {
        if self.hold_at.take_if(|time| *time <= now).is_some() {
            return Some(KeyAction::Hold);
        }
        self.repeat_at.filter(|&time| time <= now)?;
        self.repeat_at = Some(now + REPEAT_PERIOD);
        Some(KeyAction::Repeat)
    }
}

/// A button that a script or the simulator has pressed, and keeps down for a set time.
pub struct TimedPress {
    button: Button,
    ends: Instant,
}

impl TimedPress {
    /// The caller reports the press itself.
    pub fn new(name: &str, time: Duration, now: Instant) -> Self {
        let mut button =
            Button { name: name.into(), is_down: false, has_been_pressed: false, hold_at: None, repeat_at: None };
        button.set(true, now);
        Self { button, ends: now + time }
    }

    pub fn name(&self) -> &str {
        &self.button.name
    }

    pub fn deadline(&self) -> Instant {
        [self.button.hold_at, self.button.repeat_at].into_iter().flatten().fold(self.ends, Instant::min)
    }

    /// What has happened since the last call. A late call misses nothing, so that a script always gets the same events.
    pub fn events(&mut self, now: Instant) -> Vec<KeyEvent> {
        let mut actions = Vec::new();
        while self.button.is_down && self.deadline() <= now {
            let time = self.deadline();
            actions.extend(self.button.check_timers(time).or_else(|| self.button.set(false, time)));
        }
        actions.into_iter().map(|action| KeyEvent::new(self.name(), action)).collect()
    }
}

pub struct Debounced<L> {
    lines: L,
    buttons: Vec<Button>,
    last_seen: Vec<bool>,
    /// When to read the lines again.
    due: Option<Instant>,
    is_settling: bool,
}

impl<L: ButtonLines> Debounced<L> {
    pub fn new(lines: L, names: Vec<String>) -> Self {
        // A button that is down from the start has not been pressed.
        let button = |name| Button { name, is_down: true, has_been_pressed: false, hold_at: None, repeat_at: None };
        let last_seen = vec![true; names.len()];
        Self {
            lines,
            buttons: names.into_iter().map(button).collect(),
            last_seen,
            due: Some(Instant::now()),
            is_settling: true,
        }
    }

    fn read_if_due(&mut self, now: Instant) -> io::Result<()> {
        let has_moved = self.lines.take_edges();
        if has_moved || self.due.is_some_and(|due| due <= now) {
            let down = self.lines.read()?;
            self.is_settling = has_moved || down != self.last_seen;
            self.last_seen = down;
            let poll = self.lines.edges().is_none().then_some(now + POLL_PERIOD);
            self.due = if self.is_settling { Some(now + SETTLING) } else { poll };
        }
        Ok(())
    }
}

impl<L: ButtonLines> Buttons for Debounced<L> {
    fn names(&self) -> Vec<String> {
        self.buttons.iter().map(|button| button.name.clone()).collect()
    }

    fn descriptors(&self) -> Vec<BorrowedFd<'_>> {
        self.lines.edges().unwrap_or_default()
    }

    fn deadline(&self) -> Option<Instant> {
        if self.is_settling {
            return self.due;
        }
        let timers = self.buttons.iter().flat_map(|button| [button.hold_at, button.repeat_at]);
        timers.chain([self.due]).flatten().min()
    }

    fn events(&mut self, now: Instant) -> io::Result<Vec<KeyEvent>> {
        self.read_if_due(now)?;
        if self.is_settling {
            return Ok(Vec::new());
        }
        let event = |(button, &is_down): (&mut Button, &bool)| {
            let action = button.set(is_down, now).or_else(|| button.check_timers(now))?;
            Some(KeyEvent::new(&button.name, action))
        };
        Ok(self.buttons.iter_mut().zip(&self.last_seen).filter_map(event).collect())
    }
}

#[cfg(test)]
mod tests {
    use super::KeyAction::{Click, Hold, Press, Release, Repeat};
    use super::*;

    struct Contact {
        is_down: bool,
        has_moved: bool,
    }

    impl ButtonLines for Contact {
        fn read(&mut self) -> io::Result<Vec<bool>> {
            Ok(vec![self.is_down])
        }

        fn edges(&self) -> Option<Vec<BorrowedFd<'_>>> {
            Some(Vec::new())
        }

        fn take_edges(&mut self) -> bool {
            std::mem::take(&mut self.has_moved)
        }
    }

    /// Each action with its millisecond, for a contact that moves at those times.
    fn actions(name: &str, edges: &[u64]) -> Vec<(u64, KeyAction)> {
        let mut button = Debounced::new(Contact { is_down: false, has_moved: false }, vec![name.into()]);
        let start = Instant::now();
        let mut actions = Vec::new();
        for millisecond in 0..2000 {
            button.lines.has_moved = edges.contains(&millisecond);
            button.lines.is_down ^= button.lines.has_moved;
            let events = button.events(start + Duration::from_millis(millisecond)).unwrap();
            actions.extend(events.iter().map(|event| (millisecond, event.action)));
        }
        assert_eq!(button.deadline(), None);
        actions
    }

    #[test]
    fn a_press_counts_once_when_its_bouncing_is_over_and_a_glitch_not_at_all() {
        let (press, release, glitch) = ([100, 103, 110, 125, 130], [300, 302, 315], [500, 510]);
        assert_eq!(actions("up", &[&press[..], &release, &glitch].concat()), [(150, Press), (335, Click)]);
    }

    #[test]
    fn a_long_press_is_a_hold_and_no_click_and_only_up_and_down_repeat() {
        assert_eq!(actions("enter", &[100, 1500]), [(120, Press), (1120, Hold), (1520, Release)]);
        assert_eq!(actions("down", &[100, 800]), [(120, Press), (620, Repeat), (720, Repeat), (820, Click)]);
    }
}
