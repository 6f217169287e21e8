//! A client's menu, which the daemon runs until the user chooses an item or goes back.

use std::time::{Duration, Instant};

use super::surface::Surface;
use crate::protocol::{KeyEvent, MAX_MENU_BYTES, MAX_MENU_ITEMS, MenuSpec, Refusal, Symbol};
use crate::text::{Cell, ListView, MenuKey, Shaper};
use crate::types::Slot;

/// ROM codes and custom characters are stored as characters of a private use area, from this one on.
const FIRST_CODE: u32 = 0x10_fe00;

/// The items as one string, which takes a quarter of the memory that symbols would.
#[derive(Debug, Default)]
pub struct MenuItems {
    text: String,
    ends: Vec<u32>,
    /// An error is reported for the whole list when the menu is opened, so that no item is dropped silently.
    refusal: Option<Refusal>,
}

impl MenuItems {
    pub fn push(&mut self, item: &[Symbol]) {
        let character = |&symbol: &Symbol| match symbol {
            Symbol::Char(character) => Some(character),
            Symbol::Rom(code) => char::from_u32(FIRST_CODE + u32::from(code)),
            Symbol::Custom(slot) => char::from_u32(FIRST_CODE + u32::from(slot.code())),
        };
        let item: String = item.iter().filter_map(character).collect();
        if self.ends.len() == MAX_MENU_ITEMS || self.text.len() + item.len() > MAX_MENU_BYTES {
            self.refuse(Refusal::MenuTooLong);
        }
        if self.refusal.is_none() {
            // Powers of two keep the capacity within 4 MiB.
            self.text.reserve_exact((self.text.len() + item.len()).next_power_of_two() - self.text.len());
            self.text += &item;
            self.ends.push(self.text.len() as u32);
        }
    }

    pub fn refuse(&mut self, refusal: Refusal) {
        *self = Self { refusal: Some(refusal), ..Self::default() };
    }

    pub fn memory(&self) -> usize {
        self.text.capacity() + self.ends.capacity() * size_of::<u32>()
    }

    fn get(&self, index: usize) -> Vec<Symbol> {
        let start = index.checked_sub(1).map_or(0, |previous| self.ends[previous]);
        let symbol = |character: char| match u8::try_from(u32::from(character).wrapping_sub(FIRST_CODE)) {
            Ok(code) => Slot::shown_by(code).map_or(Symbol::Rom(code), Symbol::Custom),
            Err(_) => Symbol::Char(character),
        };
        self.text[start as usize..self.ends[index] as usize].chars().map(symbol).collect()
    }
}

#[derive(Debug)]
pub struct Menu {
    pub items: MenuItems,
    title: Vec<Cell>,
    timeout: Option<Duration>,
    pub gives_reason: bool,
    view: ListView,
    /// Long text scrolls from this time.
    last_key: Instant,
    /// The timeout runs from this time.
    pub last_activity: Instant,
    next_step: Option<Instant>,
}

/// How a menu has ended: with the index of the chosen item, or without a choice.
pub struct Closed(pub Option<usize>);

impl Menu {
    pub fn new(spec: &MenuSpec, mut items: MenuItems, shaper: Shaper, now: Instant) -> Result<Self, Refusal> {
        if let Some(refusal) = items.refusal.take() {
            return Err(refusal);
        }
        if items.ends.is_empty() {
            return Err(Refusal::EmptyMenu);
        }
        let title = shaper.shape(&spec.title);
        let mut view = ListView::default();
        if spec.selected < items.ends.len() {
            view.current = spec.selected;
        }
        Ok(Self {
            items,
            title,
            timeout: spec.timeout,
            gives_reason: spec.gives_reason,
            view,
            last_key: now,
            last_activity: now,
            next_step: None,
        })
    }

    /// When it scrolls or times out.
    pub fn deadline(&self) -> Option<Instant> {
        self.next_step.into_iter().chain(self.timeout.map(|timeout| self.last_activity + timeout)).min()
    }

    pub fn has_timed_out(&self, now: Instant) -> bool {
        self.timeout.is_some_and(|timeout| self.last_activity + timeout <= now)
    }

    pub fn handle(&mut self, key: &KeyEvent, now: Instant) -> Option<Closed> {
        self.last_key = now;
        match MenuKey::of(key)? {
            MenuKey::Up => self.view.step(false, self.items.ends.len()),
            MenuKey::Down => self.view.step(true, self.items.ends.len()),
            MenuKey::Right => {}
            MenuKey::Enter => return Some(Closed(Some(self.view.current))),
            MenuKey::Back | MenuKey::Left => return Some(Closed(None)),
        }
        None
    }

    /// `surface` is `None` if the menu's layer has ended.
    pub fn draw(&mut self, surface: Option<&mut Surface>, shaper: Shaper, now: Instant) {
        self.next_step = None;
        let Some(surface) = surface else { return };
        let item = |index| shaper.shape(&self.items.get(index));
        let since_key = now.saturating_duration_since(self.last_key);
        let picture = self.view.draw(self.items.ends.len(), item, Some(&self.title), surface.size, since_key);
        for (row, cells) in picture.rows.into_iter().enumerate() {
            surface.set_row(row, cells);
        }
        self.next_step = picture.still_for.map(|time| now + time);
    }
}
