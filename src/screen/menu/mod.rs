//! A client's menu, which the daemon runs until the user chooses or goes back. It holds a list, a number or a text.

mod input;
mod list;
mod number;

use std::time::{Duration, Instant};

use super::surface::Surface;
use crate::protocol::{Event, KeyEvent, MenuKind, MenuSpec, MenuText, ROW_BREAK, Refusal, Symbol};
use crate::text::{Cell, MenuKey, MenuPicture, Shaper};
use crate::types::Size;
use input::Input;
use list::{List, MenuItems};
use number::Number;

/// A title cannot be read as it scrolls through fewer cells than this.
const NARROWEST_TITLE: usize = 3;

/// What the client is told, if a key has closed the menu.
type Outcome = Option<Event>;

/// What a client has sent for its next menu.
#[derive(Debug, Default)]
pub struct Draft {
    pub items: MenuItems,
    unit: Vec<Symbol>,
    chars: Vec<Symbol>,
    value: Vec<Symbol>,
}

impl Draft {
    pub fn set(&mut self, which: MenuText, text: Vec<Symbol>) {
        match which {
            MenuText::Unit => self.unit = text,
            MenuText::Chars => self.chars = text,
            MenuText::Value => self.value = text,
        }
    }

    pub fn memory(&self) -> usize {
        self.items.memory() + (self.unit.len() + self.chars.len() + self.value.len()) * size_of::<Symbol>()
    }

    /// Frees its memory. The menu gets the error when it is opened.
    pub fn refuse(&mut self, refusal: Refusal) {
        *self = Self::default();
        self.items.refuse(refusal);
    }
}

#[derive(Debug)]
enum Content {
    List(List),
    Number(Number),
    Input(Input),
}

/// The rows below the title, in which the content is drawn.
struct Page {
    size: Size,
    /// The title, if there was no row for it above.
    title: Vec<Cell>,
    shaper: Shaper,
    since_key: Duration,
    has_moved: bool,
}

impl Page {
    /// The title and then `text`, if there is a title to show. If they do not fit together, the title scrolls in the
    /// room that `text` leaves, and gives way at the first move.
    fn titled(&self, text: &[Cell], picture: &mut MenuPicture) -> Option<Vec<Cell>> {
        let width = self.size.columns.saturating_sub(text.len() + 1).min(self.title.len());
        if self.title.is_empty() || (width < self.title.len() && (self.has_moved || width < NARROWEST_TITLE)) {
            return None;
        }
        Some([&picture.scroll(&self.title, width, self.since_key)[..], &[Cell::BLANK], text].concat())
    }

    fn cells(&self, text: &str) -> Vec<Cell> {
        self.shaper.shape(&text.chars().map(Symbol::Char).collect::<Vec<_>>())
    }
}

#[derive(Debug)]
pub struct Menu {
    content: Content,
    title: Vec<Vec<Cell>>,
    timeout: Option<Duration>,
    /// What the client is told when it times out.
    pub timed_out: Event,
    has_moved: bool,
    /// Long text scrolls from this time.
    last_key: Instant,
    /// The timeout runs from this time.
    pub last_activity: Instant,
    /// The timeout stands still while the user cannot see the menu.
    covered_since: Option<Instant>,
    next_step: Option<Instant>,
}

impl Menu {
    pub fn new(spec: &MenuSpec, mut draft: Draft, shaper: Shaper, now: Instant) -> Result<Self, Refusal> {
        if let Some(refusal) = draft.items.refusal.take() {
            return Err(refusal);
        }
        let content = match spec.kind {
            MenuKind::List { selected, .. } => Content::List(List::new(draft.items, selected)?),
            MenuKind::Number(number) => Content::Number(Number::new(number, shaper.shape(&draft.unit))),
            MenuKind::Input { is_secret } => Content::Input(Input::new(&draft.value, &draft.chars, is_secret)?),
        };
        let lines = spec.title.split(|&symbol| symbol == Symbol::Rom(ROW_BREAK));
        let hides_reason = matches!(spec.kind, MenuKind::List { gives_reason: false, .. });
        Ok(Self {
            content,
            title: lines.map(|line| shaper.shape(line)).filter(|line| !line.is_empty()).collect(),
            timeout: spec.timeout,
            timed_out: if hides_reason { Event::MenuClosed(None) } else { Event::MenuTimedOut },
            has_moved: false,
            last_key: now,
            last_activity: now,
            covered_since: None,
            next_step: None,
        })
    }

    /// The bytes that only a list can make large.
    pub fn memory(&self) -> usize {
        if let Content::List(list) = &self.content { list.items.memory() } else { 0 }
    }

    /// When it scrolls or times out.
    pub fn deadline(&self) -> Option<Instant> {
        self.next_step.into_iter().chain(self.times_out_at()).min()
    }

    pub fn has_timed_out(&self, now: Instant) -> bool {
        self.times_out_at().is_some_and(|time| time <= now)
    }

    fn times_out_at(&self) -> Option<Instant> {
        self.timeout.filter(|_| self.covered_since.is_none()).map(|timeout| self.last_activity + timeout)
    }

    pub fn set_covered(&mut self, is_covered: bool, now: Instant) {
        if is_covered {
            self.covered_since.get_or_insert(now);
        } else if let Some(since) = self.covered_since.take() {
            self.last_activity += now.saturating_duration_since(since.max(self.last_activity));
        }
    }

    /// With `wraps`, a step past one end goes to the other.
    pub fn handle(&mut self, key: &KeyEvent, wraps: bool, now: Instant) -> Outcome {
        self.last_key = now;
        self.has_moved |= MenuKey::of(key).is_some();
        match &mut self.content {
            Content::List(list) => list.handle(key, wraps),
            Content::Number(number) => number.handle(key, wraps, now),
            Content::Input(input) => input.handle(key),
        }
    }

    /// `surface` is `None` if the menu's layer has ended.
    pub fn draw(&mut self, surface: Option<&mut Surface>, shaper: Shaper, now: Instant) {
        self.next_step = None;
        let Some(surface) = surface else { return };
        let Size { columns, rows } = surface.size;
        let content_rows = if matches!(self.content, Content::Input(_)) { 2 } else { 1 };
        let title_rows = self.title.len().min(rows.saturating_sub(content_rows));
        // The lines that have no row of their own share one.
        let (own, shared) = self.title.split_at(title_rows.saturating_sub(1));
        let shared = shared.join(&Cell::BLANK);
        let page = Page {
            size: Size::new(columns, rows - title_rows),
            title: if title_rows == 0 { shared.clone() } else { Vec::new() },
            shaper,
            since_key: now.saturating_duration_since(self.last_key),
            has_moved: self.has_moved,
        };
        let mut picture = match &mut self.content {
            Content::List(list) => list.draw(&page),
            Content::Number(number) => number.draw(&page),
            Content::Input(input) => input.draw(&page),
        };
        for (row, line) in own.iter().chain([&shared]).take(title_rows).enumerate() {
            surface.set_row(row, picture.scroll(line, columns, page.since_key));
        }
        for (row, cells) in (title_rows..rows).zip(picture.rows) {
            surface.set_row(row, cells);
        }
        self.next_step = picture.still_for.map(|time| now + time);
    }
}
