//! The scrolling list of every menu: which keys move it, and how it looks.

use std::time::Duration;

use super::{Cell, Marquee};
use crate::protocol::{CLOCKWISE, COUNTERCLOCKWISE, KeyAction, KeyEvent};
use crate::types::Size;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum MenuKey {
    Up,
    Down,
    Left,
    Right,
    Enter,
    Back,
}

impl MenuKey {
    /// `enter` acts when it is released, since holding it means something else.
    pub fn of(key: &KeyEvent) -> Option<Self> {
        use KeyAction::{Click, Hold, Press, Repeat};
        Some(match (&*key.name, key.action) {
            ("up" | COUNTERCLOCKWISE, Press | Repeat) => Self::Up,
            ("down" | CLOCKWISE, Press | Repeat) => Self::Down,
            ("left", Press) => Self::Left,
            ("right", Press) => Self::Right,
            ("enter", Click) => Self::Enter,
            ("escape", Press) | ("enter", Hold) => Self::Back,
            _ => return None,
        })
    }

    /// For a value, which `Up` raises. The knob moves down a list when it turns clockwise, but it raises a value.
    pub fn for_value(key: &KeyEvent) -> Option<Self> {
        Some(match Self::of(key)? {
            Self::Down if key.is_knob() => Self::Up,
            Self::Up if key.is_knob() => Self::Down,
            other => other,
        })
    }
}

#[derive(Default)]
pub struct MenuPicture {
    /// One for each row of the display, each of its full width.
    pub rows: Vec<Vec<Cell>>,
    /// `None` if nothing scrolls.
    pub still_for: Option<Duration>,
}

impl MenuPicture {
    /// Pads `text` to `width`, or scrolls it there.
    pub fn scroll(&mut self, text: &[Cell], width: usize, since_move: Duration) -> Vec<Cell> {
        let (cells, still_for) = Marquee::window(text, width, since_move);
        self.still_for = self.still_for.into_iter().chain(still_for).min();
        cells
    }
}

#[derive(Clone, Copy, Debug, Default)]
pub struct ListView {
    pub current: usize,
    /// The first item in view.
    top: usize,
    has_moved: bool,
}

impl ListView {
    /// Moves by one of `count` items, and wraps around at either end.
    pub fn step(&mut self, forward: bool, count: usize) {
        self.current = (self.current + if forward { 1 } else { count.max(1) - 1 }) % count.max(1);
        self.has_moved = true;
    }

    /// Whether a step that way would wrap around.
    pub fn is_at_end(&self, forward: bool, count: usize) -> bool {
        self.current == if forward { count.saturating_sub(1) } else { 0 }
    }

    /// Asks only for the items in view. A title or a current item that is too long scrolls.
    pub fn draw(
        &mut self,
        count: usize,
        item: impl Fn(usize) -> Vec<Cell>,
        title: Option<&[Cell]>,
        size: Size,
        since_move: Duration,
    ) -> MenuPicture {
        let mut picture = MenuPicture::default();
        let title = title.filter(|title| !title.is_empty());
        if let (Some(title), 2..) = (title, size.rows) {
            let row = picture.scroll(title, size.columns, since_move);
            picture.rows.push(row);
        }
        let height = size.rows - picture.rows.len();
        self.bring_into_view(count, height);
        let has_arrows = count > height;
        let width = size.columns.saturating_sub(1 + usize::from(has_arrows));
        for index in self.top..self.top + height {
            let mut text = if index < count { item(index) } else { Vec::new() };
            // On a one-row display, the title goes before the item. If both do not fit, the title is shown only until
            // the first move.
            let prefix = title.filter(|title| size.rows == 1 && (!self.has_moved || title.len() + text.len() <= width));
            let mut row = if let Some(title) = prefix {
                picture.scroll(&[title, &[Cell::Char('>')], &text].concat(), width + 1, since_move)
            } else if index == self.current && index < count {
                [vec![Cell::Char('>')], picture.scroll(&text, width, since_move)].concat()
            } else {
                text.resize(width, Cell::BLANK);
                [vec![Cell::BLANK], text].concat()
            };
            if has_arrows {
                row.push(arrow(index == self.top && index > 0, index + 1 == self.top + height && index + 1 < count));
            }
            picture.rows.push(row);
        }
        picture
    }

    fn bring_into_view(&mut self, count: usize, height: usize) {
        self.current = self.current.min(count.saturating_sub(1));
        let lowest_top = (self.current + 1).saturating_sub(height);
        self.top = self.top.min(count.saturating_sub(height)).clamp(lowest_top, self.current);
    }
}

pub fn arrow(more_above: bool, more_below: bool) -> Cell {
    Cell::Char(match (more_above, more_below) {
        (true, true) => '↕',
        (true, false) => '↑',
        (false, true) => '↓',
        (false, false) => ' ',
    })
}
