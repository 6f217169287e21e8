//! The reasons why the daemon refuses a command.

use super::syntax::{MAX_MENU_BYTES, MAX_MENU_ITEMS, MAX_OWN_SEQUENCE, MAX_TEXT};
use crate::types::{Position, Size, names};

/// The kind of error. Programs should use this instead of the message.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ErrorCode {
    /// The sequence is misspelled, or one of its values is out of range.
    Invalid,
    TooLong,
    /// It does not fit on this display.
    NoRoom,
    /// The daemon is at one of its limits, so the same command may work later.
    Busy,
    /// The daemon has the text, but no display to show it on.
    NoDisplay,
    /// This user may not do that.
    Forbidden,
    /// A reload has changed the display's size or the socket, so the client must connect again.
    Resized,
    /// A reload has removed the buttons that an open menu needs.
    NoButtons,
}

names!(ErrorCode {
    Invalid: "invalid",
    TooLong: "too-long",
    NoRoom: "no-room",
    Busy: "busy",
    NoDisplay: "no-display",
    Forbidden: "forbidden",
    Resized: "resized",
    NoButtons: "no-buttons",
});

/// Text from a client is shortened and quoted, so that it is harmless in a reply or the log.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum Refusal {
    #[error("unknown verb {0:?}. Check its spelling against /usr/share/doc/lcdterm/docs/reference/protocol.md")]
    UnknownVerb(String),
    #[error("`{verb}` does not take {argument:?}. Check its spelling, and give it only once")]
    UnknownArgument { verb: String, argument: String },
    #[error("`{verb}` takes {wanted}")]
    MissingArgument { verb: &'static str, wanted: &'static str },
    #[error("`{name}` cannot be {value:?}. Give {wanted}")]
    BadValue { name: &'static str, value: String, wanted: String },
    #[error("there is no `{0}=`. Write `text=` instead, and put it last")]
    MeantText(&'static str),
    #[error("`text=` must come last, because it runs to the end of the sequence. Move {0:?} in front of it")]
    TextNotLast(String),
    #[error("the knob cannot be held. Name a button, such as enter")]
    HeldKnob,
    #[error("the text to edit and its characters must be UTF-8, without control characters")]
    NotEditable,
    #[error("big text can hold only digits, spaces and : . - ° % C F")]
    NoBigFigure,
    #[error("big digits cannot be {0} rows high. Choose 2 or 4")]
    BigHeight(usize),
    #[error("the FIFO does not support {0}. Use the socket instead")]
    NeedsSocket(&'static str),

    #[error("the text is longer than {MAX_TEXT} characters. Shorten it")]
    TextTooLong,
    #[error("a sequence is longer than {MAX_OWN_SEQUENCE} bytes. Shorten its text")]
    SequenceTooLong,
    #[error("the menu is too long. The limit is {MAX_MENU_ITEMS} items and {} MiB of text, so split it into several menus", MAX_MENU_BYTES >> 20)]
    MenuTooLong,
    #[error("the menu has no items. Give it at least one")]
    EmptyMenu,

    #[error("there is no row {}. Choose one from 1 to {rows}", row + 1)]
    NoSuchRow { row: usize, rows: usize },
    #[error("there is no column {}. Choose one from 1 to {columns}", column + 1)]
    NoSuchColumn { column: usize, columns: usize },
    #[error("{lines} lines do not fit, because there is room for only {room}. Start in a higher row")]
    TooManyLines { lines: usize, room: usize },
    #[error("the label leaves no room for the bar. Shorten it to {room} characters")]
    LabelTooWide { room: usize },
    #[error(
        "these big digits need {height} rows, but there is room for only {room}. Use plain text, or start in a higher row"
    )]
    BigTooTall { height: usize, room: usize },
    #[error(
        "this big text is {width} columns wide, but there is room for only {room}. Leave out some digits, or start further left"
    )]
    BigTooWide { width: usize, room: usize },
    #[error(
        "the layer at row {}, column {} does not fit. Keep it within the display, which is {display}",
        corner.row + 1, corner.column + 1
    )]
    LayerOutside { corner: Position, display: Size },

    #[error("all {0} layers are in use. Wait for one to end, or run `lcdterm dismiss --all`")]
    TooManyLayers(usize),
    #[error("the layers have reached their limit on scrolling text. Shorten the text, or run `lcdterm dismiss --all`")]
    LayersFull,
    #[error("the daemon closed this connection because this process has too many. Keep fewer connections open")]
    Evicted,
    #[error("the daemon's clients are using too much memory, so a long sequence or menu was dropped. Send it again")]
    OutOfMemory,
    #[error("too many connections: the limit is {0}. Close some, or use the FIFO")]
    TooManyConnections(usize),
    #[error("the daemon cannot take another connection: {0}. Close some, or raise its limit on open files")]
    CannotAccept(String),
    #[error("too many replies are unread, so the daemon has stopped replying. Connect again, and read each reply")]
    UnreadReplies,

    #[error("{0}")]
    NoDisplay(String),

    #[error(
        "only root and the daemon's own user may press buttons. Use sudo, or set `allow-press = true` to let everyone who can write to the display do so"
    )]
    MayNotPress,

    #[error(
        "a reload has changed the display's size or the socket, so the daemon closed this connection. Connect again"
    )]
    Resized,
    #[error("the menu was closed, because a reload has removed the button named enter. Add it to the `keys` setting")]
    ButtonsRemoved,

    /// A layer was refused. What the client draws next was meant for that layer, so it must not reach the shared
    /// screen.
    #[error(transparent)]
    OfLayer(Box<Refusal>),
}

impl Refusal {
    pub fn code(&self) -> ErrorCode {
        use Refusal::*;
        match self {
            UnknownVerb(_) | UnknownArgument { .. } | MissingArgument { .. } | BadValue { .. } => ErrorCode::Invalid,
            EmptyMenu | NoBigFigure | BigHeight(_) | NeedsSocket(_) => ErrorCode::Invalid,
            MeantText(_) | TextNotLast(_) | HeldKnob | NotEditable => ErrorCode::Invalid,
            TextTooLong | SequenceTooLong | MenuTooLong => ErrorCode::TooLong,
            NoSuchRow { .. } | LabelTooWide { .. } | LayerOutside { .. } => ErrorCode::NoRoom,
            NoSuchColumn { .. } | TooManyLines { .. } | BigTooTall { .. } | BigTooWide { .. } => ErrorCode::NoRoom,
            LayersFull | Evicted | OutOfMemory => ErrorCode::Busy,
            TooManyLayers(_) | TooManyConnections(_) | CannotAccept(_) | UnreadReplies => ErrorCode::Busy,
            NoDisplay(_) => ErrorCode::NoDisplay,
            MayNotPress => ErrorCode::Forbidden,
            Resized => ErrorCode::Resized,
            ButtonsRemoved => ErrorCode::NoButtons,
            OfLayer(refusal) => refusal.code(),
        }
    }
}
