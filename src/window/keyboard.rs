//! The keyboard as the simulator's buttons.

use std::io::{self, IsTerminal, Stdin};
use std::os::fd::{AsFd, AsRawFd, BorrowedFd};
use std::time::{Duration, Instant};

use nix::poll::PollFlags;
use nix::sys::termios::{LocalFlags, SetArg, Termios, tcgetattr, tcsetattr};
use nix::unistd::read;

use crate::config::Settings;
use crate::hardware::{Buttons, TimedPress};
use crate::linux::poll::is_ready;
use crate::linux::terminal::is_in_background;
use crate::protocol::{
    CLOCKWISE, COUNTERCLOCKWISE, HOLD_TIME, HOTKEY_TIME, KeyAction, KeyEvent, MENU_BUTTONS, is_knob,
};

const KEYS: [(&[u8], &str); 15] = [
    (b"\x1b[A", "up"),
    (b"\x1b[B", "down"),
    (b"\x1b[C", "right"),
    (b"\x1b[D", "left"),
    (b"\x1bOA", "up"),
    (b"\x1bOB", "down"),
    (b"\x1bOC", "right"),
    (b"\x1bOD", "left"),
    (b"\n", "enter"),
    (b"\r", "enter"),
    (b"\x7f", "escape"),
    (b",", COUNTERCLOCKWISE),
    (b"<", COUNTERCLOCKWISE),
    (b".", CLOCKWISE),
    (b">", CLOCKWISE),
];

/// The keys that hold `enter` down, for a little longer than going back and a hotkey need.
const HOLDS: [(u8, Duration); 2] = [(b'h', HOLD_TIME), (b'H', HOTKEY_TIME)];
const HOLD_MARGIN: Duration = Duration::from_millis(200);

/// Reads standard input key by key. A terminal does not report releases, so a long press has a key of its own.
pub struct Keyboard {
    stdin: Stdin,
    /// Standard input or, if that is no terminal, standard output, where echoed keys would spoil the picture.
    terminal: Box<dyn AsFd>,
    /// Its modes before they were changed.
    modes: Option<Termios>,
    has_ended: bool,
    names: Vec<String>,
    has_knob: bool,
    held: Option<TimedPress>,
}

impl Keyboard {
    pub fn new(settings: &Settings) -> Self {
        let stdin = io::stdin();
        let terminal: Box<dyn AsFd> = if stdin.is_terminal() { Box::new(io::stdin()) } else { Box::new(io::stdout()) };
        let mut keyboard = Self {
            stdin,
            terminal,
            modes: None,
            has_ended: false,
            names: settings.key_names(),
            has_knob: has_knob(settings),
            held: None,
        };
        keyboard.disable_echo();
        keyboard
    }

    /// Turns off line buffering and echo. A shell undoes that when it stops a job, so this is called repeatedly.
    fn disable_echo(&mut self) {
        let by_line = LocalFlags::ICANON | LocalFlags::ECHO;
        let Ok(mut modes) = tcgetattr(&self.terminal) else { return };
        if modes.local_flags.intersects(by_line) && !is_in_background(&self.terminal) {
            self.modes.get_or_insert_with(|| modes.clone());
            modes.local_flags.remove(by_line);
            // If this fails, keys come after Enter.
            let _ = tcsetattr(&self.terminal, SetArg::TCSANOW, &modes);
        }
    }

    fn has(&self, name: &str) -> bool {
        self.names.iter().any(|known| known == name) || (self.has_knob && is_knob(name))
    }

    fn read_keys(&mut self, now: Instant) -> Vec<KeyEvent> {
        let mut typed = [0; 256];
        let length = read(self.stdin.as_raw_fd(), &mut typed).unwrap_or(0);
        self.has_ended = length == 0;
        // The Esc key alone does what Backspace does. With more behind it, it begins another key's sequence.
        let typed = if &typed[..length] == b"\x1b" { b"\x7f" } else { &typed[..length] };
        let mut events = Vec::new();
        let mut rest = typed;
        while let [first, after @ ..] = rest {
            if let Some((_, name)) = KEYS.iter().find(|(bytes, _)| rest.starts_with(bytes)) {
                events.extend(KeyEvent::short_press(name));
            } else if let Some((_, name)) = numbered(&self.names).find(|(digit, _)| digit == first) {
                events.extend(KeyEvent::short_press(name));
            } else if let Some((_, time)) = HOLDS.iter().find(|(key, _)| key == first && self.held.is_none()) {
                events.push(KeyEvent::new("enter", KeyAction::Press));
                self.held = Some(TimedPress::new("enter", *time + HOLD_MARGIN, now));
            }
            // The digits and letters inside another key's sequence, such as Home's, are no keys.
            rest = match after {
                [b'[' | b'O', tail @ ..] if *first == 0x1b => {
                    &tail[tail.iter().position(|&byte| byte >= 0x40).map_or(tail.len(), |last| last + 1)..]
                }
                _ => after,
            };
        }
        events
    }

    /// A process in the background is stopped if it touches the terminal.
    fn is_ours(&self) -> bool {
        !self.has_ended && !is_in_background(&self.stdin)
    }
}

impl Buttons for Keyboard {
    fn names(&self) -> Vec<String> {
        self.names.clone()
    }

    fn descriptors(&self) -> Vec<BorrowedFd<'_>> {
        if self.is_ours() { vec![self.stdin.as_fd()] } else { Vec::new() }
    }

    fn deadline(&self) -> Option<Instant> {
        self.held.as_ref().map(TimedPress::deadline)
    }

    fn events(&mut self, now: Instant) -> io::Result<Vec<KeyEvent>> {
        self.disable_echo();
        let mut events = self.held.as_mut().map_or(Vec::new(), |button| button.events(now));
        if events.iter().any(|key| key.action.ends_press()) {
            self.held = None;
        }
        if self.is_ours() && is_ready(&self.stdin, PollFlags::POLLIN, Duration::ZERO) {
            events.extend(self.read_keys(now));
        }
        events.retain(|key| self.has(&key.name));
        Ok(events)
    }
}

/// If no buttons are configured, the simulator has them all.
fn has_knob(settings: &Settings) -> bool {
    settings.wiring.has_knob() || settings.wiring.controls().is_empty()
}

/// The buttons that have names of the user's own, each with the digit that presses it.
fn numbered(names: &[String]) -> impl Iterator<Item = (u8, &String)> {
    (b'1'..=b'9').zip(names.iter().filter(|name| !MENU_BUTTONS.contains(&name.as_str()) && !is_knob(name)))
}

/// Tells the user which keys work.
pub fn hint(settings: &Settings) -> String {
    let names = settings.key_names();
    let has = |name: &str| names.iter().any(|known| known == name);
    let mut keys = Vec::new();
    for (name, key) in
        [("up", "↑"), ("down", "↓"), ("left", "←"), ("right", "→"), ("enter", "Enter"), ("escape", "Esc")]
    {
        if has(name) {
            keys.push(key.to_owned());
        }
    }
    keys.extend(numbered(&names).map(|(digit, name)| format!("{} ({name})", char::from(digit))));
    let mut sentences = Vec::new();
    if !keys.is_empty() {
        sentences.push(format!("Buttons: {}.", keys.join(" ")));
    }
    if has_knob(settings) {
        sentences.push("Knob: < >.".into());
    }
    if has("enter") {
        sentences.push("Hold Enter: h (1 s), H (3 s).".into());
    }
    sentences.join(" ")
}

impl Drop for Keyboard {
    fn drop(&mut self) {
        let Some(modes) = &self.modes else { return };
        if !is_in_background(&self.terminal) {
            let _ = tcsetattr(&self.terminal, SetArg::TCSANOW, modes);
        }
    }
}
