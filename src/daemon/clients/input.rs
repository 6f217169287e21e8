//! Parses one stream of bytes, from the FIFO or a connection, and applies it to the screen.

use std::time::{Duration, Instant};

use crate::config::TerminalSettings;
use crate::protocol::{Parsed, Parser};
use crate::screen::{Effect, Origin, Screen, Session};

/// An unfinished sequence is dropped after this long without input.
const SEQUENCE_TIMEOUT: Duration = Duration::from_millis(500);
/// In the FIFO, a pause this long in a sequence older than `SEQUENCE_TIMEOUT` means that another program is writing.
const PAUSE: Duration = Duration::from_millis(100);

/// Carries out an effect at once, so that a query is answered as things stand after the commands before it.
pub type Responder<'a> = dyn FnMut(Effect, &Session, &Screen) + 'a;

pub struct Input {
    pub session: Session,
    parser: Parser,
    last_read: Instant,
    last_escape: Instant,
}

impl Input {
    pub fn new(screen: &Screen, settings: &TerminalSettings, origin: Origin) -> Self {
        Self {
            session: Session::new(screen, settings.flow, origin),
            parser: Parser::new(settings.encoding),
            last_read: Instant::now(),
            last_escape: Instant::now(),
        }
    }

    pub fn reload(&mut self, settings: &TerminalSettings, screen: &Screen) -> Option<Effect> {
        if self.session.origin() == Origin::Fifo {
            self.parser.set_encoding(settings.encoding, self.session.encoding);
        }
        self.session.reload(settings.flow, screen)
    }

    pub fn feed(&mut self, bytes: &[u8], screen: &mut Screen, now: Instant, respond: &mut Responder<'_>) {
        if !bytes.is_empty() {
            self.last_read = now;
        }
        if bytes.contains(&0x1b) {
            self.last_escape = now;
        }
        self.parser.feed(bytes, &mut |parsed| handle(parsed, &mut self.session, screen, now, respond));
    }

    pub fn deadline(&self) -> Option<Instant> {
        self.gives_up_at().into_iter().chain(self.session.deadline()).min()
    }

    /// Feed all the input that was waiting at `now` first, or a sequence could time out although its end has arrived.
    pub fn meet_deadlines(&mut self, screen: &mut Screen, now: Instant, respond: &mut Responder<'_>) {
        if self.gives_up_at().is_some_and(|time| time <= now) {
            self.parser.give_up(&mut |parsed| handle(parsed, &mut self.session, screen, now, respond));
        }
        for effect in self.session.meet_deadlines(screen, now) {
            respond(effect, &self.session, screen);
        }
    }

    /// Shows anything that is still pending, because the stream has ended.
    pub fn end(&mut self, screen: &mut Screen, now: Instant, respond: &mut Responder<'_>) {
        self.parser.give_up(&mut |parsed| handle(parsed, &mut self.session, screen, now, respond));
        for effect in self.session.end(screen, now) {
            respond(effect, &self.session, screen);
        }
    }

    pub fn memory(&self) -> usize {
        self.parser.memory() + self.session.memory()
    }

    pub fn free_memory(&mut self, screen: &mut Screen, now: Instant, respond: &mut Responder<'_>) {
        for effect in self.session.free_memory(screen, now) {
            respond(effect, &self.session, screen);
        }
        self.parser.free_memory(&mut |parsed| handle(parsed, &mut self.session, screen, now, respond));
    }

    fn gives_up_at(&self) -> Option<Instant> {
        if !self.parser.is_unfinished() {
            None
        } else if self.session.origin() == Origin::Fifo && self.parser.is_in_sequence() {
            Some((self.last_escape + SEQUENCE_TIMEOUT).max(self.last_read + PAUSE))
        } else {
            Some(self.last_read + SEQUENCE_TIMEOUT)
        }
    }
}

fn handle(parsed: Parsed<'_>, session: &mut Session, screen: &mut Screen, now: Instant, respond: &mut Responder<'_>) {
    for effect in session.handle(parsed, screen, now) {
        respond(effect, session, screen);
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::config::{RawSettings, Settings};

    /// Whether anything shows after `writes` have come through the FIFO, that many milliseconds apart.
    fn shows_text<'a>(writes: impl IntoIterator<Item = &'a [u8]>, apart: u64) -> bool {
        let settings = Settings::without_hardware(&RawSettings::default()).unwrap();
        let (mut screen, mut now) = (Screen::new(settings.module.geometry.size, true), Instant::now());
        let mut input = Input::new(&screen, &settings.terminal, Origin::Fifo);
        for bytes in writes {
            input.feed(bytes, &mut screen, now, &mut |_, _, _| {});
            now += Duration::from_millis(apart);
            if let Some(deadline) = input.deadline().filter(|&deadline| deadline < now) {
                input.meet_deadlines(&mut screen, deadline, &mut |_, _, _| {});
            }
        }
        !screen.is_blank()
    }

    #[test]
    fn later_writers_do_not_keep_an_abandoned_sequence_alive_but_a_slow_writer_does() {
        assert!(shows_text([&b"\x1b]0;abandoned"[..], b"tick", b"tick"], 300));
        assert!(!shows_text(b"\x1b[LG0000a1f1f0e040000;".chunks(1), 50));
    }
}
