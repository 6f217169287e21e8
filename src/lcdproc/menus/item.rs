//! The types of menu item, with their options and their defaults.

use super::field::{Field, Format, TextRules};
use crate::lcdproc::ids::{ClientId, Serial};
use crate::lcdproc::memory::OVERHEAD;
use crate::lcdproc::text::TextDecoder;
use crate::lcdproc::wire::{CommandError, MenuEvent, MenuLink, Name, Word, boolean, integer};
use crate::text::ListView;

#[derive(Clone)]
pub struct MenuItem {
    /// Only the list of all clients' menus has no owner.
    pub owner: Option<ClientId>,
    pub parent: Serial,
    pub id: Name,
    pub text: Box<[u8]>,
    pub is_hidden: bool,
    pub prev: Option<MenuLink>,
    pub next: Option<MenuLink>,
    pub control: Control,
}

#[derive(Clone)]
pub enum Control {
    Menu(MenuCursor),
    Action,
    Checkbox { state: usize, allows_gray: bool },
    Ring { index: usize, strings: Box<[u8]> },
    Slider(Slider),
    Field(Field),
}

#[derive(Clone, Copy, Default)]
pub struct MenuCursor {
    /// If this item is hidden or deleted, the cursor is on the row above it, or else on the first row.
    pub item: Serial,
    pub view: ListView,
}

#[derive(Clone)]
pub struct Slider {
    pub value: i32,
    pub min: i32,
    pub max: i32,
    step: i32,
    pub min_text: Box<[u8]>,
    pub max_text: Box<[u8]>,
}

const CHECKBOX_STATES: [&[u8]; 3] = [b"off", b"on", b"gray"];

impl MenuItem {
    pub fn new(owner: Option<ClientId>, parent: Serial, id: &[u8], text: &[u8], control: Control) -> Self {
        Self { owner, parent, id: id.into(), text: text.into(), is_hidden: false, prev: None, next: None, control }
    }

    pub fn is_menu(&self) -> bool {
        matches!(self.control, Control::Menu(_))
    }

    /// Whether it fills the display when it is chosen. The other types act in their row of the menu.
    pub fn can_open(&self) -> bool {
        matches!(self.control, Control::Menu(_) | Control::Slider(_) | Control::Field(_))
    }

    pub fn memory(&self) -> usize {
        let links = [&self.prev, &self.next].into_iter().flatten().filter_map(MenuLink::id);
        let control = match &self.control {
            Control::Menu(_) | Control::Action | Control::Checkbox { .. } => 0,
            Control::Ring { strings, .. } => strings.len(),
            Control::Slider(slider) => slider.min_text.len() + slider.max_text.len(),
            Control::Field(field) => field.memory(),
        };
        OVERHEAD + self.id.len() + self.text.len() + links.map(<[u8]>::len).sum::<usize>() + control
    }

    /// `parse_link` checks that a link leads to an item that exists.
    pub fn with_options(
        mut self,
        options: &[Word<'_>],
        parse_link: impl Fn(Word<'_>) -> Result<MenuLink, CommandError>,
        decoder: TextDecoder,
    ) -> Result<Self, CommandError> {
        for pair in options.chunks(2) {
            let &[option, value] = pair else { return Err(CommandError::MissingValue) };
            match option {
                b"-text" => self.text = value.into(),
                b"-is_hidden" => self.is_hidden = boolean(value)?,
                b"-prev" => self.prev = Some(parse_link(value)?),
                b"-next" if !self.is_menu() => self.next = Some(parse_link(value)?),
                b"-menu_result" if matches!(self.control, Control::Action) => {
                    self.next = Some(MenuLink::parse_menu_result(value)?);
                }
                _ => self.control.set(option, value)?,
            }
        }
        // This comes last, so that the order of a value and its limits in the line does not matter.
        match &mut self.control {
            Control::Slider(slider) => slider.set(slider.value),
            Control::Field(field) => field.cut_to_fit(decoder),
            _ => {}
        }
        Ok(self)
    }
}

impl Control {
    pub fn of_type(item_type: Word<'_>) -> Result<Self, CommandError> {
        const USAGE: &str = "menu_add_item MENU ID menu|action|checkbox|ring|slider|numeric|alpha|ip";
        let field = |value: &[u8], format| Self::Field(Field { value: value.into(), format });
        Ok(match item_type {
            b"menu" => Self::Menu(MenuCursor::default()),
            b"action" => Self::Action,
            b"checkbox" => Self::Checkbox { state: 0, allows_gray: false },
            b"ring" => Self::Ring { index: 0, strings: Box::default() },
            b"slider" => Self::Slider(Slider::default()),
            b"numeric" => field(b"0", Format::Number { min: 0, max: 100 }),
            b"alpha" => field(b"", Format::Text(TextRules::default())),
            b"ip" => field(b"192.168.1.245", Format::Address { is_v6: false }),
            _ => return Err(CommandError::Usage(USAGE)),
        })
    }

    fn set(&mut self, option: Word<'_>, value: Word<'_>) -> Result<(), CommandError> {
        match (self, option) {
            (Self::Checkbox { state, .. }, b"-value") => {
                let found = CHECKBOX_STATES.iter().position(|&name| name == value);
                *state = found.ok_or(CommandError::Usage("-value off|on|gray"))?;
            }
            (Self::Checkbox { allows_gray, .. }, b"-allow_gray") => *allows_gray = boolean(value)?,
            (Self::Ring { index, .. }, b"-value") => *index = integer(value)?,
            (Self::Ring { strings, .. }, b"-strings") => *strings = value.into(),
            (Self::Slider(slider), b"-value") => slider.value = integer(value)?,
            (Self::Slider(slider), b"-minvalue") => slider.min = integer(value)?,
            (Self::Slider(slider), b"-maxvalue") => slider.max = integer(value)?,
            (Self::Slider(slider), b"-stepsize") => slider.step = integer(value)?,
            (Self::Slider(slider), b"-mintext") => slider.min_text = value.into(),
            (Self::Slider(slider), b"-maxtext") => slider.max_text = value.into(),
            (Self::Field(field), _) => field.set(option, value)?,
            _ => return Err(CommandError::UnknownOption),
        }
        Ok(())
    }

    /// Moves a checkbox or a ring to its next or previous value. The other types return `None`.
    pub fn cycle(&mut self, forward: bool) -> Option<MenuEvent> {
        let step = |index: usize, count: usize| (index % count + if forward { 1 } else { count - 1 }) % count;
        match self {
            Self::Checkbox { state, allows_gray } => {
                *state = step(*state, if *allows_gray { 3 } else { 2 });
                Some(MenuEvent::Update(CHECKBOX_STATES[*state].into()))
            }
            Self::Ring { index, strings } => {
                *index = step(*index, ring_strings(strings).count());
                Some(MenuEvent::Update(index.to_string().as_bytes().into()))
            }
            _ => None,
        }
    }
}

/// There is always at least one, which may be empty.
fn ring_strings(strings: &[u8]) -> impl Iterator<Item = &[u8]> {
    strings.split(|&byte| byte == b'\t')
}

/// An index past the last string wraps around.
pub fn ring_string(strings: &[u8], index: usize) -> &[u8] {
    ring_strings(strings).nth(index % ring_strings(strings).count()).unwrap_or_default()
}

impl Default for Slider {
    fn default() -> Self {
        Self { value: 25, min: 0, max: 100, step: 1, min_text: Box::default(), max_text: Box::default() }
    }
}

impl Slider {
    pub fn increase(&mut self) -> MenuEvent {
        self.set(self.value.saturating_add(self.step));
        MenuEvent::Plus(self.value)
    }

    pub fn decrease(&mut self) -> MenuEvent {
        self.set(self.value.saturating_sub(self.step));
        MenuEvent::Minus(self.value)
    }

    fn set(&mut self, value: i32) {
        // `clamp` would panic if a client gave a minimum above the maximum.
        self.value = value.min(self.max).max(self.min);
    }
}
