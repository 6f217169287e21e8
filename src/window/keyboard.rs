//! The keyboard as the simulator's buttons.

use std::io::{self, IsTerminal, Stdin};
use std::os::fd::{AsFd, AsRawFd, BorrowedFd};
use std::time::{Duration, Instant};

use nix::poll::PollFlags;
use nix::sys::termios::{LocalFlags, SetArg, Termios, tcgetattr, tcsetattr};
use nix::unistd::read;

use crate::hardware::Buttons;
use crate::linux::poll::is_ready;
use crate::linux::terminal::is_in_background;
use crate::protocol::{CLOCKWISE, COUNTERCLOCKWISE, KeyEvent, MENU_BUTTONS};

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

/// Reads standard input key by key. A terminal does not report releases, so every key is a short press.
pub struct Keyboard {
    stdin: Stdin,
    /// Standard input or, if that is no terminal, standard output, where echoed keys would spoil the picture.
    terminal: Box<dyn AsFd>,
    /// Its modes before they were changed.
    modes: Option<Termios>,
    has_ended: bool,
    /// The knob's keys always work, but are listed only if the settings have an encoder.
    lists_knob: bool,
}

impl Keyboard {
    pub fn new(lists_knob: bool) -> Self {
        let stdin = io::stdin();
        let terminal: Box<dyn AsFd> = if stdin.is_terminal() { Box::new(io::stdin()) } else { Box::new(io::stdout()) };
        let mut keyboard = Self { stdin, terminal, modes: None, has_ended: false, lists_knob };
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

    /// A process in the background is stopped if it touches the terminal.
    fn is_ours(&self) -> bool {
        !self.has_ended && !is_in_background(&self.stdin)
    }
}

impl Buttons for Keyboard {
    fn names(&self) -> Vec<String> {
        let mut names = MENU_BUTTONS.to_vec();
        if self.lists_knob {
            names.extend([CLOCKWISE, COUNTERCLOCKWISE]);
        }
        names.into_iter().map(String::from).collect()
    }

    fn descriptors(&self) -> Vec<BorrowedFd<'_>> {
        if self.is_ours() { vec![self.stdin.as_fd()] } else { Vec::new() }
    }

    fn events(&mut self, _: Instant) -> io::Result<Vec<KeyEvent>> {
        self.disable_echo();
        if !self.is_ours() || !is_ready(&self.stdin, PollFlags::POLLIN, Duration::ZERO) {
            return Ok(Vec::new());
        }
        let mut typed = [0; 256];
        let length = read(self.stdin.as_raw_fd(), &mut typed).unwrap_or(0);
        self.has_ended = length == 0;
        let typed = &typed[..length];
        // The Esc key alone. With more behind it, it begins another key's sequence.
        if typed == b"\x1b" {
            return Ok(KeyEvent::short_press("escape"));
        }
        let mut events = Vec::new();
        for start in 0..length {
            if let Some((_, name)) = KEYS.iter().find(|(bytes, _)| typed[start..].starts_with(bytes)) {
                events.extend(KeyEvent::short_press(name));
            }
        }
        Ok(events)
    }
}

impl Drop for Keyboard {
    fn drop(&mut self) {
        let Some(modes) = &self.modes else { return };
        if !is_in_background(&self.terminal) {
            let _ = tcsetattr(&self.terminal, SetArg::TCSANOW, modes);
        }
    }
}
