//! The FIFO as a client. It cannot receive replies, so its queries are ignored and its errors go to the log.

use std::fs::File;
use std::io::Read;
use std::time::Instant;

use super::Requests;
use super::input::Input;
use crate::config::TerminalSettings;
use crate::diagnostics::LogLimiter;
use crate::screen::{Effect, Origin, Screen, Session, Wipe};
use crate::types::Size;

/// The size of a FIFO's buffer. One read empties it, so its text is drawn before anything that was written later.
pub const CAPACITY: usize = 64 * 1024;

pub struct Fifo {
    file: File,
    pub input: Input,
    log: LogLimiter,
}

impl Fifo {
    pub fn new(file: File, screen: &Screen, settings: &TerminalSettings) -> Self {
        Self { file, input: Input::new(screen, settings, Origin::Fifo), log: LogLimiter::default() }
    }

    /// Returns whether there may be more to read.
    pub fn serve(&mut self, buffer: &mut [u8], screen: &mut Screen, requests: &mut Requests) -> bool {
        let now = Instant::now();
        let length = self.file.read(buffer).unwrap_or(0);
        self.feed(&buffer[..length], screen, requests);
        self.input.meet_deadlines(screen, now, &mut responder(&mut self.log, requests));
        length == buffer.len()
    }

    pub fn feed(&mut self, bytes: &[u8], screen: &mut Screen, requests: &mut Requests) {
        self.input.feed(bytes, screen, Instant::now(), &mut responder(&mut self.log, requests));
    }

    /// No client may have a layer.
    pub fn resize(&mut self, size: Size, screen: &mut Screen) {
        if size != screen.size() {
            screen.resize(size, Instant::now());
            self.input.session.resize(screen, Instant::now());
        }
    }

    pub fn end(&mut self, screen: &mut Screen, requests: &mut Requests) {
        self.input.end(screen, Instant::now(), &mut responder(&mut self.log, requests));
    }

    /// After any client clears the screen, the next `echo` starts at the top.
    pub fn follow_wipe(&mut self, wipe: Wipe, screen: &Screen, settings: &TerminalSettings) {
        match wipe {
            Wipe::Cleared => self.input.session.home(),
            Wipe::Reset => self.input = Input::new(screen, settings, Origin::Fifo),
        }
    }
}

fn responder(log: &mut LogLimiter, requests: &mut Requests) -> impl FnMut(Effect, &Session, &Screen) {
    |effect, _, _| match effect {
        Effect::Refuse(refusal) => log.warn(format_args!("refused a sequence from the FIFO: {refusal}")),
        Effect::System(change) => requests.change_state(change),
        Effect::Wiped(Wipe::Reset) => requests.reset(),
        _ => {}
    }
}
