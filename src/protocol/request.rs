//! What a client can ask for.

use std::time::Duration;

use crate::units::{Dots, Slot};

#[derive(Clone, Debug, PartialEq)]
pub enum Request<'a> {
    /// To be printed. It comes in runs, since most input is text and each request has its cost.
    Text(&'a [Symbol]),
    Draw(Action),
    Query(Query),
    /// Begins or ends a synchronised update.
    Hold(bool),
    /// Ends a synchronised update without showing it.
    Discard,
    /// The layer, or why the sequence describes none.
    OpenLayer(Result<Box<LayerSpec>, String>),
    CloseLayer,
    Alert(Box<Alert>),
    /// Ends the alerts, and the timed layers whose clients have left.
    Dismiss,
    /// A sequence of lcdterm's own that makes no sense, and why.
    Invalid(String),
}

/// A change to the shared screen or to the client's layer. Rows and columns count from 0.
#[derive(Clone, Debug, PartialEq)]
pub enum Action {
    Print(Symbol),
    /// With `joins_return`, a carriage return just before it is part of it.
    Newline {
        joins_return: bool,
    },
    CarriageReturn,
    Backspace,
    Clear,
    /// The kernel's goto, whose column may lie past the right edge.
    Goto {
        row: Option<usize>,
        column: Option<usize>,
    },
    StepLeft,
    StepRight,
    /// A terminal's moves, which stay on the screen.
    MoveTo {
        row: Option<usize>,
        column: Option<usize>,
    },
    MoveBy {
        rows: isize,
        columns: isize,
    },
    SaveCursor,
    RestoreCursor,
    EraseScreen(Extent),
    EraseRow(Extent),
    EraseCells(usize),
    /// Replaces the first `rows` rows of a custom character.
    Define {
        slot: Slot,
        dots: Dots,
        rows: usize,
    },
    Set(Switch, bool),
    FlashBacklight,
    ShiftLeft,
    ShiftRight,
    Reset,
    Initialise,
    Widget(Box<Widget>),
}

/// One unit of text.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Symbol {
    Char(char),
    Rom(u8),
    Custom(Slot),
}

/// Which part to erase. The cell under the cursor always belongs to it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Extent {
    ToEnd,
    FromStart,
    All,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Switch {
    Display,
    Underline,
    Blink,
    Backlight,
    TwoLines,
    TallFont,
    Wrap,
    Scroll,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Query {
    /// Answered once everything before it is on the glass.
    Shown,
    Cursor,
    Size,
    Report,
}

/// Something that the daemon lays out in whole rows.
#[derive(Clone, Debug, PartialEq)]
pub struct Widget {
    pub kind: WidgetKind,
    pub row: usize,
    pub text: Vec<Symbol>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum WidgetKind {
    Marquee {
        cells_per_second: f64,
    },
    /// The text is its label.
    Bar {
        percent: f64,
    },
    Big {
        height: Option<usize>,
    },
}

#[derive(Clone, Debug, PartialEq)]
pub struct LayerSpec {
    pub priority: i32,
    pub row: usize,
    pub column: usize,
    /// Without them, the layer reaches to the bottom and to the right edge.
    pub rows: Option<usize>,
    pub columns: Option<usize>,
    /// Without it, the layer lasts until its client leaves.
    pub lifetime: Option<Duration>,
}

/// A timed layer above all others, which the daemon lays out and no client holds.
#[derive(Clone, Debug, PartialEq)]
pub struct Alert {
    pub rows: Vec<Vec<Symbol>>,
    pub lifetime: Duration,
}

impl From<Action> for Request<'_> {
    fn from(action: Action) -> Self {
        Self::Draw(action)
    }
}
