//! Why a command is answered with `huh?`.

/// None quotes the client's own words, since some clients search each line for `success` or `connect`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub enum CommandError {
    #[error("Send hello first")]
    NoHello,
    #[error("Unknown command. Check its spelling, in lower case")]
    UnknownCommand,
    #[error("Usage: {0}")]
    Usage(&'static str),
    #[error("A quote or a backslash is left open. Close it, or put a backslash before it")]
    OpenQuote,
    #[error("Invalid coordinate. Give a whole number from 0")]
    Coordinate,
    #[error("The cursor would be outside the screen. Count from 1")]
    CursorOutside,
    #[error("Unknown icon. Give a name such as PLAY or HEART_FILLED")]
    UnknownIcon,
    #[error("Unknown screen id. Add it with screen_add")]
    UnknownScreen,
    #[error("Unknown widget id. Add it with widget_add")]
    UnknownWidget,
    #[error("No frame has this id. Add it with widget_add")]
    UnknownFrame,
    #[error("This screen id is in use. Choose another")]
    DuplicateScreen,
    #[error("A client with a menu needs a name. Set it with client_set -name")]
    NoClientName,
    #[error("Unknown menu item id. Add the item with menu_add_item")]
    UnknownMenuItem,
    #[error("This menu item id is already in use. Choose another id")]
    DuplicateMenuItem,
    #[error("Items can only be added to an item of type menu")]
    NotAMenu,
    #[error("Unknown option for this type of menu item")]
    UnknownOption,
    #[error("The last option has no value")]
    MissingValue,
    #[error("The value must be a whole number that fits in 32 bits. An index or a length cannot be negative")]
    NotAnInteger,
    #[error("The value must be true or false")]
    NotABoolean,
    #[error("The key is reserved. Only -shared keys can be held twice")]
    KeyReserved,
    #[error("The server does not sleep. Pause in the client")]
    Sleep,
    #[error("Too many {0}. Keep to {1}")]
    TooMany(&'static str, usize),
    #[error("No room for more. Delete screens or widgets, or shorten their text")]
    OutOfMemory,
}
