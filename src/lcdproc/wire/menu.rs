//! The menu commands that clients send, and the menu events that they receive.

use super::error::CommandError;
use super::syntax::{Name, Word};

/// Clients may write the id of their root menu as `""`.
pub const ROOT_MENU_ID: &[u8] = b"_client_menu_";

/// Options are parsed later, because their meaning depends on the item's type.
pub enum MenuCommand<'a> {
    Add { menu: Word<'a>, id: Word<'a>, item_type: Word<'a>, text: Word<'a>, options: &'a [Word<'a>] },
    Set { menu: Word<'a>, id: Word<'a>, options: &'a [Word<'a>] },
    Delete { menu: Word<'a>, id: Word<'a> },
    Goto { id: Word<'a>, prev: Option<Word<'a>> },
    SetMain(Word<'a>),
    ResetMain,
}

impl<'a> MenuCommand<'a> {
    pub fn parse(verb: Word<'_>, arguments: &'a [Word<'a>]) -> Option<Self> {
        Some(match (verb, arguments) {
            (b"menu_add_item", [menu, id, item_type, text, options @ ..]) if !text.starts_with(b"-") => {
                Self::Add { menu, id, item_type, text, options }
            }
            (b"menu_add_item", [menu, id, item_type, options @ ..]) => {
                Self::Add { menu, id, item_type, text: b"", options }
            }
            (b"menu_set_item", [menu, id, options @ ..]) if !options.is_empty() => Self::Set { menu, id, options },
            (b"menu_del_item", [menu, id]) => Self::Delete { menu, id },
            (b"menu_goto", [id] | [id, _]) => Self::Goto { id, prev: arguments.get(1).copied() },
            (b"menu_set_main", [b"_main_"]) => Self::ResetMain,
            (b"menu_set_main", [id]) => Self::SetMain(id),
            _ => return None,
        })
    }
}

/// Where `-next` or `-prev` leads.
#[derive(Clone)]
pub enum MenuLink {
    Stay,
    Close,
    Quit,
    Item(Name),
}

impl MenuLink {
    pub fn parse(word: Word<'_>) -> Self {
        match word {
            b"_none_" => Self::Stay,
            b"_close_" => Self::Close,
            b"_quit_" => Self::Quit,
            id => Self::Item(id.into()),
        }
    }

    pub fn parse_menu_result(word: Word<'_>) -> Result<Self, CommandError> {
        match word {
            b"none" => Ok(Self::Stay),
            b"close" => Ok(Self::Close),
            b"quit" => Ok(Self::Quit),
            _ => Err(CommandError::Usage("-menu_result none|close|quit")),
        }
    }

    pub fn id(&self) -> Option<&[u8]> {
        if let Self::Item(id) = self { Some(id) } else { None }
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum MenuEvent {
    Enter,
    Leave,
    Select,
    Update(Box<[u8]>),
    Plus(i32),
    Minus(i32),
}

impl MenuEvent {
    /// The words after `menuevent`.
    pub(super) fn words(&self, id: &[u8]) -> Vec<u8> {
        match self {
            Self::Enter => [b"enter ", id].concat(),
            Self::Leave => [b"leave ", id].concat(),
            Self::Select => [b"select ", id].concat(),
            Self::Update(value) => [b"update ", id, b" ", value].concat(),
            Self::Plus(value) => [b"plus ", id, b" ", value.to_string().as_bytes()].concat(),
            Self::Minus(value) => [b"minus ", id, b" ", value.to_string().as_bytes()].concat(),
        }
    }
}
