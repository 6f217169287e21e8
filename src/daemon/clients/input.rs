//! Parses one stream of bytes, from the FIFO or a connection, and applies it to the screen.

use std::time::{Duration, Instant};

use crate::config::TerminalSettings;
use crate::diagnostics::LogLimiter;
use crate::protocol::{Command, Encoding, Event, Parsed, Parser, Query, Refusal, Report};
use crate::screen::{Screen, Session};
use crate::text::Flow;

/// An unfinished sequence is dropped after this long without input.
const SEQUENCE_TIMEOUT: Duration = Duration::from_millis(500);
/// In the FIFO, a pause this long in a sequence older than `SEQUENCE_TIMEOUT` means that another program is writing.
const PAUSE: Duration = Duration::from_millis(100);

/// What a connection needs while it is being served.
pub struct Turn<'a> {
    pub screen: &'a mut Screen,
    pub report: &'a dyn Fn(&Screen) -> Report,
    pub log: &'a mut LogLimiter,
}

/// Where a stream's replies go.
pub trait Responder {
    fn answer(&mut self, query: Query, session: &Session, screen: &Screen);
    fn refuse(&mut self, refusal: Refusal, session: &Session);
    fn tell(&mut self, _: Event, _: &Session) {}
    /// A hold is over.
    fn released(&mut self) {}
}

pub struct Input {
    pub session: Session,
    parser: Parser,
    defaults: (Encoding, Flow),
    last_read: Instant,
    last_escape: Instant,
}

impl Input {
    /// `pid` is `None` for the FIFO.
    pub fn new(screen: &Screen, settings: &TerminalSettings, pid: Option<i32>) -> Self {
        Self {
            session: Session::new(screen, settings.flow, pid),
            parser: Parser::new(settings.encoding),
            defaults: (settings.encoding, settings.flow),
            last_read: Instant::now(),
            last_escape: Instant::now(),
        }
    }

    /// Resets the FIFO's parser and session.
    pub fn start_over(&mut self, screen: &Screen) {
        let (encoding, flow) = self.defaults;
        self.parser = Parser::new(encoding);
        self.session = Session::new(screen, flow, None);
    }

    pub fn feed(&mut self, bytes: &[u8], screen: &mut Screen, now: Instant, responder: &mut impl Responder) {
        if !bytes.is_empty() {
            self.last_read = now;
        }
        if bytes.contains(&0x1b) {
            self.last_escape = now;
        }
        self.parser.feed(bytes, &mut |parsed| handle(parsed, &mut self.session, screen, now, responder));
    }

    pub fn deadline(&self) -> Option<Instant> {
        self.gives_up_at().into_iter().chain(self.session.hold_ends()).chain(self.session.menu_deadline()).min()
    }

    /// Feed all the input that was waiting at `now` first, or a sequence could time out although its end has arrived.
    pub fn meet_deadlines(&mut self, screen: &mut Screen, now: Instant, responder: &mut impl Responder) {
        if self.gives_up_at().is_some_and(|time| time <= now) {
            self.parser.give_up(&mut |parsed| handle(parsed, &mut self.session, screen, now, responder));
        }
        if self.session.hold_ends().is_some_and(|time| time <= now) {
            handle(Ok(Command::Hold(false)), &mut self.session, screen, now, responder);
        }
        if let Some(event) = self.session.meet_menu_deadline(screen, now) {
            responder.tell(event, &self.session);
        }
    }

    /// Shows anything that is still pending, because the stream has ended.
    pub fn flush(&mut self, screen: &mut Screen, now: Instant, responder: &mut impl Responder) {
        let mut emit = |parsed: Parsed<'_>| handle(parsed, &mut self.session, screen, now, responder);
        self.parser.give_up(&mut emit);
        emit(Ok(Command::Hold(false)));
    }

    pub fn memory(&self) -> usize {
        self.parser.memory() + self.session.memory()
    }

    pub fn free_memory(&mut self, screen: &mut Screen, now: Instant, responder: &mut impl Responder) {
        self.session.show_early(screen, now);
        if self.session.free_menus(screen, now) {
            responder.refuse(Refusal::OutOfMemory, &self.session);
        }
        self.parser.free_memory(&mut |parsed| handle(parsed, &mut self.session, screen, now, responder));
    }

    fn gives_up_at(&self) -> Option<Instant> {
        let silence = self.last_read + SEQUENCE_TIMEOUT;
        let next_writer = (self.last_escape + SEQUENCE_TIMEOUT).max(self.last_read + PAUSE);
        let is_shared_sequence = self.session.is_fifo() && self.parser.is_in_sequence();
        self.parser.is_unfinished().then_some(if is_shared_sequence { next_writer } else { silence })
    }
}

fn handle(
    parsed: Parsed<'_>,
    session: &mut Session,
    screen: &mut Screen,
    now: Instant,
    responder: &mut impl Responder,
) {
    let releases = matches!(parsed, Ok(Command::Hold(false) | Command::Discard | Command::ResetAll));
    match session.handle(parsed, screen, now) {
        Ok(Some(query)) => responder.answer(query, session, screen),
        Ok(None) if releases => responder.released(),
        Ok(None) => {}
        Err(refusal) => responder.refuse(refusal, session),
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::config::{RawSettings, Settings};

    /// Whether anything shows after `writes` have come through the FIFO, that many milliseconds apart.
    fn shows_text<'a>(writes: impl IntoIterator<Item = &'a [u8]>, apart: u64) -> bool {
        let settings = Settings::new(&RawSettings::default()).unwrap();
        let (mut screen, mut now) = (Screen::new(settings.module.geometry.size, true), Instant::now());
        let mut input = Input::new(&screen, &settings.terminal, None);
        for bytes in writes {
            input.feed(bytes, &mut screen, now, &mut LogLimiter::default());
            now += Duration::from_millis(apart);
            if let Some(deadline) = input.deadline().filter(|&deadline| deadline < now) {
                input.meet_deadlines(&mut screen, deadline, &mut LogLimiter::default());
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
