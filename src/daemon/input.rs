//! One stream of bytes, the FIFO's or a connection's, on its way to the screen.

use std::time::{Duration, Instant};

use crate::config::Settings;
use crate::protocol::{Parser, Request};
use crate::screen::{Answer, Screen, Session};

/// After this much silence an unfinished sequence is given up.
const PATIENCE: Duration = Duration::from_millis(500);
/// In the FIFO, a pause this long in an older sequence is taken for a change of writer.
const PAUSE: Duration = Duration::from_millis(100);

/// Where a stream's answers go.
pub trait Answers {
    fn answer(&mut self, answer: Answer, screen: &Screen, holding: bool);
    /// A hold is over.
    fn released(&mut self) {}
    /// Whether the stream ends when its writer does, as a layer needs.
    fn has_one_writer(&self) -> bool;
}

pub struct Input {
    pub session: Session,
    parser: Parser,
    last_read: Instant,
    last_escape: Instant,
}

impl Input {
    pub fn new(screen: &Screen, settings: &Settings, now: Instant) -> Self {
        Self {
            session: Session::new(screen, settings.flow),
            parser: Parser::new(settings.encoding),
            last_read: now,
            last_escape: now,
        }
    }

    pub fn feed(&mut self, bytes: &[u8], screen: &mut Screen, now: Instant, answers: &mut impl Answers) {
        let is_next_writer = now >= self.last_escape + PATIENCE && now >= self.last_read + PAUSE;
        if is_next_writer && !answers.has_one_writer() {
            self.parser.drop_sequence();
        }
        self.last_read = now;
        if bytes.contains(&0x1b) {
            self.last_escape = now;
        }
        self.parser.feed(bytes, &mut |request| handle(request, &mut self.session, screen, now, answers));
    }

    pub fn deadline(&self) -> Option<Instant> {
        self.gives_up_at().into_iter().chain(self.session.hold_ends()).min()
    }

    pub fn meet_deadlines(&mut self, screen: &mut Screen, now: Instant, answers: &mut impl Answers) {
        if self.gives_up_at().is_some_and(|time| time <= now) {
            self.parser.give_up(&mut |request| handle(request, &mut self.session, screen, now, answers));
        }
        if self.session.hold_ends().is_some_and(|time| time <= now) {
            handle(Request::Hold(false), &mut self.session, screen, now, answers);
        }
    }

    /// Shows what is still pending, for no more will come.
    pub fn flush(&mut self, screen: &mut Screen, now: Instant, answers: &mut impl Answers) {
        let mut emit = |request: Request<'_>| handle(request, &mut self.session, screen, now, answers);
        self.parser.give_up(&mut emit);
        emit(Request::Hold(false));
    }

    fn gives_up_at(&self) -> Option<Instant> {
        self.parser.is_unfinished().then(|| self.last_read + PATIENCE)
    }
}

fn handle(request: Request<'_>, session: &mut Session, screen: &mut Screen, now: Instant, answers: &mut impl Answers) {
    let releases = matches!(request, Request::Hold(false) | Request::Discard);
    let answer = match request {
        Request::OpenLayer(_) if !answers.has_one_writer() => {
            Some(Answer::Refusal("the FIFO cannot have a layer. Use the socket".into()))
        }
        request => session.handle(request, screen, now),
    };
    if let Some(answer) = answer {
        answers.answer(answer, screen, session.hold_ends().is_some());
    } else if releases {
        answers.released();
    }
}

#[cfg(test)]
mod tests {
    use super::super::client::Logged;
    use super::super::throttle::Throttle;
    use super::*;
    use crate::config::Given;

    /// Whether anything shows after `writes` have come through the FIFO, that many milliseconds apart.
    fn shows_text<'a>(writes: impl IntoIterator<Item = &'a [u8]>, apart: u64) -> bool {
        let settings = Settings::check(&Given::default()).unwrap();
        let (mut screen, mut now) = (Screen::new(settings.module.geometry.size, true), Instant::now());
        let mut input = Input::new(&screen, &settings, now);
        for bytes in writes {
            input.feed(bytes, &mut screen, now, &mut Logged(&mut Throttle::new()));
            now += Duration::from_millis(apart);
        }
        !screen.is_blank()
    }

    #[test]
    fn later_writers_do_not_keep_an_abandoned_sequence_alive_but_a_slow_writer_does() {
        assert!(shows_text([&b"\x1b]0;abandoned"[..], b"tick", b"tick"], 300));
        assert!(!shows_text(b"\x1b[LG0000a1f1f0e040000;".chunks(1), 50));
    }
}
