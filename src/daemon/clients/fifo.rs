//! The FIFO as a client. It cannot receive replies, so its queries are ignored and its errors go to the log.

use std::fs::File;
use std::io::Read;
use std::time::Instant;

use super::input::{Input, Responder};
use crate::diagnostics::LogLimiter;
use crate::protocol::{Query, Refusal};
use crate::screen::{Screen, Session, Wipe};

/// The size of a FIFO's buffer. One read empties it, so its text is drawn before anything that was written later.
pub const CAPACITY: usize = 64 * 1024;

pub struct Fifo {
    pub file: File,
    pub input: Input,
}

impl Fifo {
    /// Returns whether there may be more to read.
    pub fn serve(&mut self, screen: &mut Screen, buffer: &mut [u8], log: &mut LogLimiter) -> bool {
        let now = Instant::now();
        let length = self.file.read(buffer).unwrap_or(0);
        self.input.feed(&buffer[..length], screen, now, log);
        self.input.meet_deadlines(screen, now, log);
        length == buffer.len()
    }

    /// After any client clears the screen, the next `echo` starts at the top.
    pub fn follow_wipe(&mut self, writer: &mut Session, screen: &Screen) {
        match writer.wipe.take() {
            Some(Wipe::Cleared) => self.input.session.home(),
            Some(Wipe::Reset) => self.input.start_over(screen),
            None => {}
        }
    }
}

impl Responder for LogLimiter {
    fn answer(&mut self, _: Query, _: &Session, _: &Screen) {}

    fn refuse(&mut self, refusal: Refusal, _: &Session) {
        self.warn(format_args!("refused a sequence from the FIFO: {refusal}"));
    }
}
