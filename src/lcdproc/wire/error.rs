//! Why a command is answered with `huh?`.

/// No message quotes the client's input, because some clients search each line for `success` or `connect`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub enum CommandError {
    #[error("Send hello first")]
    NoHello,
    #[error("Unknown command. Check the spelling, and use lower case")]
    UnknownCommand,
    #[error("Usage: {0}")]
    Usage(&'static str),
    #[error("The line has an unclosed quote or ends in a backslash. Close the quote, or escape it with a backslash")]
    OpenQuote,
    #[error("Invalid coordinate. Use a whole number, 0 or greater")]
    Coordinate,
    #[error("The cursor position is outside the screen. Rows and columns start at 1")]
    CursorOutside,
    #[error("Unknown icon. Use a name such as PLAY or HEART_FILLED")]
    UnknownIcon,
    #[error("Unknown screen id. Add it with screen_add")]
    UnknownScreen,
    #[error("Unknown widget id. Add it with widget_add")]
    UnknownWidget,
    #[error("Unknown frame id. Add the frame with widget_add")]
    UnknownFrame,
    #[error("This screen id is already in use. Choose another id")]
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
    #[error("The key is already reserved. It can be reserved twice only with -shared both times")]
    KeyReserved,
    #[error("The sleep command is not supported. Pause in the client instead")]
    Sleep,
    #[error("Too many {0}. The limit is {1}")]
    TooMany(&'static str, usize),
    #[error("Memory limit reached. Delete screens, widgets or menu items, or shorten their text")]
    OutOfMemory,
}
