//! One stream of bytes, the FIFO's or a connection's, on its way to the screen.

use std::time::{Duration, Instant};

use crate::config::Settings;
use crate::protocol::{Parser, Request};
use crate::screen::{Answer, Screen, Session};

/// After this much silence an unfinished sequence is given up.
const PATIENCE: Duration = Duration::from_millis(500);

/// Where a stream's answers go.
pub trait Answers {
    fn answer(&mut self, answer: Answer, screen: &Screen, holding: bool);
    /// The changes that were held back are on the screen now.
    fn released(&mut self) {}
    /// Whether the stream ends when its writer does, as a layer needs.
    fn has_one_writer(&self) -> bool;
}

pub struct Input {
    pub session: Session,
    parser: Parser,
    last_read: Instant,
}

impl Input {
    pub fn new(screen: &Screen, settings: &Settings, now: Instant) -> Self {
        Self { session: Session::new(screen, settings.flow), parser: Parser::new(settings.encoding), last_read: now }
    }

    pub fn feed(&mut self, bytes: &[u8], screen: &mut Screen, now: Instant, answers: &mut impl Answers) {
        self.last_read = now;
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
    let releases = matches!(request, Request::Hold(false));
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
