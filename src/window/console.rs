//! A terminal that shows one picture, with the log below it.
//!
//! Each drawing starts from the window's top left corner and covers all of it. So nothing depends on where
//! the cursor was left, or on what a resize has done to the lines. Each drawing restores the terminal's modes.

use std::collections::VecDeque;
use std::io::{self, IsTerminal, Read, Write};
use std::os::fd::{AsFd, BorrowedFd};
use std::os::unix::net::UnixStream;
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use nix::poll::PollFlags;
use signal_hook::SigId;
use signal_hook::consts::{SIGCONT, SIGWINCH};
use signal_hook::low_level::{pipe, unregister};

use crate::linux::poll::is_ready;
use crate::linux::terminal::{is_in_background, window_size};
use crate::types::Size;

const KEPT_LOG_LINES: usize = 100;

struct Log {
    lines: VecDeque<String>,
    /// A picture is on the screen, and printing would scroll it.
    is_held: bool,
    has_new_lines: bool,
}

static LOG: Mutex<Log> = Mutex::new(Log { lines: VecDeque::new(), is_held: false, has_new_lines: false });

fn log() -> MutexGuard<'static, Log> {
    LOG.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Returns whether a console will show `line`, so that the caller must not print it.
pub fn take_log_line(line: &str) -> bool {
    if !io::stderr().is_terminal() {
        return false;
    }
    let mut log = log();
    if log.lines.len() == KEPT_LOG_LINES {
        log.lines.pop_front();
    }
    log.lines.push_back(line.into());
    log.has_new_lines = true;
    log.is_held && !is_in_background(io::stdout())
}

/// Standard output, which must be a terminal.
pub struct Console {
    resized: Option<Signal>,
    resumed: Option<Signal>,
    /// The picture that is at the top of the window, if the window is ours.
    picture: Option<Vec<String>>,
    needs_redraw: bool,
}

impl Console {
    pub fn new() -> Self {
        Self {
            resized: Signal::watch(SIGWINCH).ok(),
            resumed: Signal::watch(SIGCONT).ok(),
            picture: None,
            needs_redraw: false,
        }
    }

    pub fn size(&self) -> Size {
        window_size(io::stdout())
    }

    /// The descriptors that become readable when the picture may need drawing again.
    pub fn descriptors(&self) -> impl Iterator<Item = BorrowedFd<'_>> {
        self.resized.iter().chain(&self.resumed).map(|signal| signal.reader.as_fd())
    }

    /// Whether even an unchanged picture must be drawn again.
    pub fn needs_redraw(&mut self) -> bool {
        let resized = self.resized.as_mut().is_some_and(Signal::take);
        let resumed = self.resumed.as_mut().is_some_and(Signal::take);
        if resumed {
            // The shell has used the window in the meantime.
            self.picture = None;
            log().is_held = false;
        }
        self.needs_redraw |= resized || resumed || log().has_new_lines;
        self.needs_redraw && !is_in_background(io::stdout())
    }

    /// `picture` must fit the window. Of `hint` and the log, as much is shown as there is room for.
    pub fn draw(&mut self, picture: &[String], hint: &str) {
        let size = self.size();
        let mut log = log();
        let mut text = String::new();
        if self.picture.is_none() {
            // What was in the window goes to the scrollback.
            text += &"\n".repeat(size.rows - 1);
        }
        let mut hint = wrap(hint, size.columns);
        if picture.len() + hint.len() >= size.rows {
            hint.clear();
        }
        let mut lines = [&hint, picture].concat();
        let logged: Vec<_> = log.lines.iter().flat_map(|line| wrap(line, size.columns)).collect();
        let room = size.rows.saturating_sub(lines.len() + 1);
        lines.extend_from_slice(&logged[logged.len().saturating_sub(room)..]);
        print(&(text + &cover(&lines, size)));
        self.picture = Some(picture.into());
        self.needs_redraw = false;
        log.is_held = true;
        log.has_new_lines = false;
    }
}

impl Drop for Console {
    /// Leaves the picture, then all of the log, and the cursor on a fresh line.
    fn drop(&mut self) {
        let size = self.size();
        let mut log = log();
        log.is_held = false;
        let Some(picture) = self.picture.take() else { return };
        if !is_being_read() || is_in_background(io::stdout()) {
            return;
        }
        let mut text = cover(&picture, size);
        if picture.len() >= size.rows {
            text.push('\n');
        }
        for line in log.lines.drain(..) {
            text += &line;
            text.push('\n');
        }
        print(&text);
    }
}

/// Fills the window with `lines` and blanks. Wrapping is off meanwhile, in case it has just shrunk.
fn cover(lines: &[String], size: Size) -> String {
    let mut text = String::from("\x1b[?7l");
    for (row, line) in (1..=size.rows).zip(lines) {
        text += &format!("\x1b[{row}H\x1b[2K{line}");
    }
    if lines.len() < size.rows {
        text += &format!("\x1b[{}H\x1b[J", lines.len() + 1);
    }
    text + "\x1b[?7h"
}

fn wrap(text: &str, columns: usize) -> Vec<String> {
    let mut rows = Vec::new();
    for line in text.lines() {
        let characters: Vec<char> = line.chars().filter(|character| !character.is_control()).collect();
        for row in characters.chunks(columns) {
            rows.push(row.iter().collect());
        }
    }
    rows
}

/// Whether standard output takes more without making the daemon wait.
pub fn is_being_read() -> bool {
    is_ready(&io::stdout(), PollFlags::POLLOUT, Duration::ZERO)
}

/// A closed output is no reason to stop serving.
pub fn print(text: &str) {
    let mut stdout = io::stdout();
    let _ = stdout.write_all(text.as_bytes()).and_then(|()| stdout.flush());
}

struct Signal {
    reader: UnixStream,
    id: SigId,
}

impl Signal {
    fn watch(signal: i32) -> io::Result<Self> {
        let (reader, writer) = UnixStream::pair()?;
        reader.set_nonblocking(true)?;
        Ok(Self { reader, id: pipe::register(signal, writer)? })
    }

    /// Whether it has come since the last call.
    fn take(&mut self) -> bool {
        self.reader.read(&mut [0; 64]).is_ok()
    }
}

impl Drop for Signal {
    fn drop(&mut self) {
        unregister(self.id);
    }
}
