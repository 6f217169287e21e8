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
    #[error("The key is reserved. Only -shared keys can be held twice")]
    KeyReserved,
    #[error("The server does not sleep. Pause in the client")]
    Sleep,
    #[error("Too many {0}. Keep to {1}")]
    TooMany(&'static str, usize),
    #[error("No room for more. Delete screens or widgets, or shorten their text")]
    OutOfMemory,
}
