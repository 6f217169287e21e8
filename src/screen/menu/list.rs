//! A menu of items to choose from.

use super::{Outcome, Page};
use crate::protocol::{Event, KeyEvent, MAX_MENU_BYTES, MAX_MENU_ITEMS, Refusal, Symbol};
use crate::text::{ListView, MenuKey, MenuPicture};
use crate::types::Slot;

/// ROM codes and custom characters are stored as characters of a private use area, from this one on.
const FIRST_CODE: u32 = 0x10_fe00;

/// The items as one string, which takes a quarter of the memory that symbols would.
#[derive(Debug, Default)]
pub struct MenuItems {
    text: String,
    ends: Vec<u32>,
    /// An error is reported for the whole list when the menu is opened, so that no item is dropped silently.
    pub(super) refusal: Option<Refusal>,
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
pub struct List {
    pub items: MenuItems,
    view: ListView,
}

impl List {
    pub fn new(items: MenuItems, selected: usize) -> Result<Self, Refusal> {
        if items.ends.is_empty() {
            return Err(Refusal::EmptyMenu);
        }
        let mut view = ListView::default();
        if selected < items.ends.len() {
            view.current = selected;
        }
        Ok(Self { items, view })
    }

    pub fn handle(&mut self, key: &KeyEvent, wraps: bool) -> Outcome {
        let count = self.items.ends.len();
        match MenuKey::of(key)? {
            key @ (MenuKey::Up | MenuKey::Down) => {
                let forward = key == MenuKey::Down;
                if wraps || !self.view.is_at_end(forward, count) {
                    self.view.step(forward, count);
                }
                None
            }
            MenuKey::Right => None,
            MenuKey::Enter => Some(Event::MenuClosed(Some(self.view.current))),
            MenuKey::Back | MenuKey::Left => Some(Event::MenuClosed(None)),
        }
    }

    pub fn draw(&mut self, page: &Page) -> MenuPicture {
        let item = |index| page.shaper.shape(&self.items.get(index));
        self.view.draw(self.items.ends.len(), item, Some(&page.title), page.size, page.since_key)
    }
}
