//! Turns the states of buttons into key events: presses, holds and repeats.

use std::io;
use std::os::fd::BorrowedFd;
use std::time::{Duration, Instant};

use crate::protocol::{HOLD_TIME, KeyAction, KeyEvent};
use crate::transport::ButtonLines;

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

pub struct WiredButtons {
    lines: Box<dyn ButtonLines>,
    buttons: Vec<Button>,
}

impl WiredButtons {
    pub fn new(lines: Box<dyn ButtonLines>, names: Vec<String>) -> Self {
        // A button that is down from the start has not been pressed.
        let button = |name| Button { name, is_down: true, has_been_pressed: false, hold_at: None, repeat_at: None };
        Self { lines, buttons: names.into_iter().map(button).collect() }
    }
}

impl Buttons for WiredButtons {
    fn names(&self) -> Vec<String> {
        self.buttons.iter().map(|button| button.name.clone()).collect()
    }

    fn descriptors(&self) -> Vec<BorrowedFd<'_>> {
        self.lines.descriptors()
    }

    fn deadline(&self) -> Option<Instant> {
        let timers = self.buttons.iter().flat_map(|button| [button.hold_at, button.repeat_at]);
        timers.chain([self.lines.deadline()]).flatten().min()
    }

    fn events(&mut self, now: Instant) -> io::Result<Vec<KeyEvent>> {
        let mut events = Vec::new();
        for state in self.lines.states()? {
            for (button, is_down) in self.buttons.iter_mut().zip(state) {
                events.extend(button.set(is_down, now).map(|action| KeyEvent::new(&button.name, action)));
            }
        }
        for button in &mut self.buttons {
            events.extend(button.check_timers(now).map(|action| KeyEvent::new(&button.name, action)));
        }
        Ok(events)
    }
}

#[cfg(test)]
mod tests {
    use super::KeyAction::{Click, Hold, Press, Release, Repeat};
    use super::*;

    /// One state for each call.
    impl ButtonLines for std::vec::IntoIter<bool> {
        fn states(&mut self) -> io::Result<Vec<Vec<bool>>> {
            Ok(vec![self.next().into_iter().collect()])
        }

        fn deadline(&self) -> Option<Instant> {
            None
        }
    }

    /// Each action with its millisecond, for a button that is down during `pressed`.
    fn actions(name: &str, pressed: std::ops::Range<u64>) -> Vec<(u64, KeyAction)> {
        let states: Vec<_> = (0..2000).map(|millisecond| pressed.contains(&millisecond)).collect();
        let mut button = WiredButtons::new(Box::new(states.into_iter()), vec![name.into()]);
        let start = Instant::now();
        let mut actions = Vec::new();
        for millisecond in 0..2000 {
            let events = button.events(start + Duration::from_millis(millisecond)).unwrap();
            actions.extend(events.iter().map(|event| (millisecond, event.action)));
        }
        assert_eq!(button.deadline(), None);
        actions
    }

    #[test]
    fn a_long_press_is_a_hold_and_no_click_and_only_up_and_down_repeat() {
        assert_eq!(actions("enter", 100..1500), [(100, Press), (1100, Hold), (1500, Release)]);
        assert_eq!(actions("down", 100..780), [(100, Press), (600, Repeat), (700, Repeat), (780, Click)]);
        assert_eq!(actions("down", 0..780), []);
    }
}
