//! One client's dealings with the screen: what it draws on, and the changes that it holds back.

use std::time::{Duration, Instant};

use super::Screen;
use super::pen::{Flow, Pen};
use super::stack::Target;
use super::surface::Surface;
use crate::protocol::{Action, LayerSpec, Query, Request, Switch};
use crate::units::{Position, Size};

const LONGEST_HOLD: Duration = Duration::from_secs(1);
/// Characters and sequences. A fuller hold is shown early and goes on, so nothing is lost.
const LARGEST_HOLD: usize = 4096;

/// What a request calls for in return.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Answer {
    WhenShown,
    Cursor(Position),
    Size(Size),
    Report,
    Refusal(String),
}

/// A synchronised update. Its actions are rehearsed on a scratch surface, so that errors and the
/// cursor's place are known at once.
#[derive(Debug)]
struct Hold {
    ends: Instant,
    actions: Vec<Action>,
    weight: usize,
    pen: Pen,
    scratch: Surface,
}

#[derive(Debug)]
pub struct Session {
    pub(super) pen: Pen,
    target: Target,
    size: Size,
    hold: Option<Box<Hold>>,
}

impl Session {
    pub fn new(screen: &Screen, flow: Flow) -> Self {
        Self { pen: Pen::new(flow), target: Target::Shared, size: screen.size(), hold: None }
    }

    pub fn handle(&mut self, request: Request<'_>, screen: &mut Screen, now: Instant) -> Option<Answer> {
        let mut outcome = Ok(());
        match request {
            Request::Text(text) if self.hold.is_some() => {
                outcome = text.iter().try_for_each(|&symbol| self.hold_back(Action::Print(symbol), screen, now));
            }
            Request::Text(text) => {
                screen.draw_on(self.target, true).into_iter().for_each(|surface| self.pen.print(text, surface))
            }
            Request::Draw(action) if self.hold.is_some() => outcome = self.hold_back(action, screen, now),
            Request::Draw(action) => outcome = self.draw(&action, screen, now),
            Request::Query(query) => return Some(self.answer(query)),
            Request::Hold(true) if self.hold.is_some() => {}
            Request::Hold(true) => self.hold_until(now + LONGEST_HOLD),
            Request::Hold(false) => self.release(screen, now),
            Request::Discard => self.hold = None,
            Request::OpenLayer(spec) => outcome = self.change_layer(Some(spec), screen, now),
            Request::CloseLayer => outcome = self.change_layer(None, screen, now),
            Request::Alert(alert) => outcome = screen.alert(&alert, now),
            Request::Dismiss => screen.dismiss_abandoned(),
            Request::Invalid(reason) => outcome = Err(reason),
        }
        outcome.err().map(Answer::Refusal)
    }

    /// When the present hold ends by itself.
    pub fn hold_ends(&self) -> Option<Instant> {
        self.hold.as_ref().map(|hold| hold.ends)
    }

    pub fn release(&mut self, screen: &mut Screen, now: Instant) {
        for action in self.hold.take().into_iter().flat_map(|hold| hold.actions) {
            // Those that fail were refused in the rehearsal and never kept.
            let _ = self.draw(&action, screen, now);
        }
    }

    /// The client has gone.
    pub fn end(&mut self, screen: &mut Screen, now: Instant) {
        self.release(screen, now);
        if let Target::Layer(id) = std::mem::replace(&mut self.target, Target::Nowhere) {
            screen.abandon_layer(id);
        }
    }

    fn draw(&mut self, action: &Action, screen: &mut Screen, now: Instant) -> Result<(), String> {
        match action {
            Action::Clear => screen.changes.cleared = true,
            Action::Initialise => screen.changes.initialise |= self.target == Target::Shared,
            // Tried apart first, since a refused widget must not end the greeting or uncover a new layer.
            Action::Widget(_) => self.pen.clone().apply(action, &mut Surface::new(self.size), now)?,
            _ => {}
        }
        let prepares = matches!(action, Action::Define { .. } | Action::Set(Switch::Wrap | Switch::Scroll, _));
        screen.draw_on(self.target, !prepares).map_or(Ok(()), |surface| self.pen.apply(action, surface, now))
    }

    fn hold_until(&mut self, ends: Instant) {
        let (pen, scratch) = (self.pen.clone(), Surface::new(self.size));
        self.hold = Some(Box::new(Hold { ends, actions: Vec::new(), weight: 0, pen, scratch }));
    }

    fn hold_back(&mut self, action: Action, screen: &mut Screen, now: Instant) -> Result<(), String> {
        let Some(hold) = &mut self.hold else { return Ok(()) };
        hold.pen.apply(&action, &mut hold.scratch, now)?;
        hold.weight += 1 + if let Action::Widget(widget) = &action { widget.text.len() } else { 0 };
        hold.actions.push(action);
        if hold.weight > LARGEST_HOLD {
            let ends = hold.ends;
            self.release(screen, now);
            self.hold_until(ends);
        }
        Ok(())
    }

    /// A client has at most one layer. A hold carries over to the new surface.
    fn change_layer(
        &mut self,
        spec: Option<Result<Box<LayerSpec>, String>>,
        screen: &mut Screen,
        now: Instant,
    ) -> Result<(), String> {
        let hold_ends = self.hold_ends();
        self.release(screen, now);
        if let Target::Layer(id) = self.target {
            screen.close_layer(id);
        }
        self.pen.start_over();
        let opened = spec.map(|spec| screen.open_layer(&*spec?, now)).transpose();
        (self.target, self.size) = match opened {
            Ok(Some((id, size))) => (Target::Layer(id), size),
            Ok(None) => (Target::Shared, screen.size()),
            Err(_) => (Target::Nowhere, screen.size()),
        };
        hold_ends.into_iter().for_each(|ends| self.hold_until(ends));
        opened.map(drop)
    }

    fn answer(&self, query: Query) -> Answer {
        match query {
            Query::Shown => Answer::WhenShown,
            Query::Cursor => Answer::Cursor(self.hold.as_ref().map_or(&self.pen, |hold| &hold.pen).place(self.size)),
            Query::Size => Answer::Size(self.size),
            Query::Report => Answer::Report,
        }
    }
}
