//! The simulator's window. A terminal is redrawn in place; any other output gets one frame after another.

mod console;
mod keyboard;
mod view;

use std::io::{self, IsTerminal};
use std::os::fd::BorrowedFd;
use std::time::{Duration, Instant};

use crate::config::Settings;
use crate::hd44780::Layout;
use crate::linux::terminal::is_in_background;
use crate::sim::{Glass, SimulatedLcd};
use console::Console;
pub use console::take_log_line;
pub use keyboard::Keyboard;
pub use view::{View, boxed, in_common_fonts};

const RETRY: Duration = Duration::from_millis(100);

/// Shows the simulated display on standard output, below a hint on how to use it. It draws only when the picture or
/// the terminal has changed.
pub struct Window {
    view: View,
    console: Option<Console>,
    hint: String,
    drawn: Vec<String>,
}

impl Window {
    pub fn new(settings: &Settings) -> Self {
        let geometry = settings.module.geometry.part();
        let view =
            View::new(Glass { size: geometry.size, split: geometry.layout == Layout::Split }, settings.module.rom);
        let path = settings.terminal.fifo.to_string_lossy();
        let is_plain = path.chars().all(|character| character.is_alphanumeric() || "/._-".contains(character));
        let quoted = if is_plain { path.into() } else { format!("'{}'", path.replace('\'', r"'\''")) };
        let hint = format!(
            "Ctrl-C stops the simulator. In another terminal, try:\n  echo 'Hello, 21.5°C' > {quoted}\n{}\n",
            keyboard::hint(settings)
        );
        Self { view, console: io::stdout().is_terminal().then(Console::new), hint, drawn: Vec::new() }
    }

    /// The descriptors that become readable when the picture may need drawing again.
    pub fn descriptors(&self) -> impl Iterator<Item = BorrowedFd<'_>> {
        self.console.iter().flat_map(Console::descriptors)
    }

    /// True after a resize, a new log line, or a return from the background.
    pub fn needs_redraw(&mut self) -> bool {
        self.console.as_mut().is_some_and(Console::needs_redraw)
    }

    /// Returns when to try again, if nobody is reading: the daemon must not wait for them.
    pub fn draw(&mut self, lcds: &[SimulatedLcd]) -> Option<Instant> {
        let needs_redraw = self.needs_redraw();
        let lines = match &self.console {
            Some(console) => self.view.for_terminal(lcds, console.size()),
            None => self.view.plain(lcds),
        };
        if lines == self.drawn && !needs_redraw {
            return None;
        }
        if !console::is_being_read() {
            return Some(Instant::now() + RETRY);
        }
        match &mut self.console {
            Some(console) if !is_in_background(io::stdout()) => console.draw(&lines, &self.hint),
            // In the background the window is the shell's, and its prompt may be on this line.
            console => {
                let hint = if self.drawn.is_empty() { &self.hint } else { "" };
                let fresh_line = if console.is_some() { "\n" } else { "" };
                console::print(&format!("{fresh_line}{hint}{}\n", lines.join("\n")));
            }
        }
        self.drawn = lines;
        None
    }
}
