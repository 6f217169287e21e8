//! What a client can ask for.

use std::ops::{Range, RangeInclusive};
use std::time::Duration;

use super::{KeyMode, NumberSpec};
use crate::types::{Color, Dots, Position, Size, Slot, names};

pub const PRIORITY: RangeInclusive<i32> = -100..=100;
pub const SECONDS: RangeInclusive<f64> = 0.01..=86_400.0;
pub const PAUSE: RangeInclusive<f64> = 0.0..=*SECONDS.end();
pub const SPEED: RangeInclusive<f64> = 0.1..=30.0;
pub const PERCENT: RangeInclusive<f64> = 0.0..=100.0;
pub const DEFAULT_SPEED: f64 = 4.0;

#[derive(Clone, Debug, PartialEq)]
pub enum Command<'a> {
    /// Text to print. It comes in runs, because most input is text and a command for each character would be slow.
    Text(&'a [Symbol]),
    /// The same, from the `print` verb.
    Print(Vec<Symbol>),
    Draw(Action),
    Query(Query),
    /// Begins or ends a synchronized update, which this code calls a hold.
    Hold(bool),
    /// Ends a hold without showing it, or ends a rehearsal.
    Discard,
    /// Starts a rehearsal: until `Discard`, commands are checked but have no effect.
    Rehearse,
    OpenLayer(Box<LayerSpec>),
    CloseLayer,
    Alert(Box<Alert>),
    /// Ends the alerts, and the timed layers whose clients have left.
    /// With `all`, it ends every layer that is not behind the shared screen.
    Dismiss {
        all: bool,
    },
    /// Clears the shared screen, and resets its modes and the FIFO's modes to the settings.
    ResetAll,
    /// Sets whether what this client draws wakes the backlight.
    Wake(bool),
    Keys(KeyMode),
    /// Tells the client whenever that button has been held for three seconds, whatever is on the display.
    Hotkey(Option<String>),
    Press(Box<Press>),
    /// Adds an item to the next menu.
    MenuItem(Vec<Symbol>),
    /// Gives the next menu a text other than its title.
    MenuText(MenuText, Vec<Symbol>),
    /// Shows a list, a number or a text in a layer, until the user has chosen or gone back.
    OpenMenu(Box<MenuSpec>),
    Notify(NotifyMode),
    /// The daemon releases the hardware until this client disconnects.
    Lend,
    System(SystemChange),
    /// The encoding of the text that follows. `None` goes back to the daemon's setting.
    Encoding(Option<Encoding>),
    /// The header of a state file. The parser skips it.
    StateHeader {
        size: Size,
        check: u32,
    },
}

/// Acts as a button.
#[derive(Clone, Debug, PartialEq)]
pub struct Press {
    pub name: String,
    /// How long the button stays down. The default is a short press.
    pub hold: Option<Duration>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct SystemChange {
    pub state: SystemState,
    /// The service's own units have sent it. A reset undoes any other.
    pub is_from_systemd: bool,
}

/// What a client wants to be told of.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum NotifyMode {
    Off,
    /// Something else has ended its layer.
    Ended,
    /// The same, for a client that opens its layer again when it is told. It gets no layer during a shutdown.
    LayerEnd,
    /// That, or the daemon has reloaded its settings.
    All,
}

names!(NotifyMode { Off: "off", Ended: "ended", LayerEnd: "on", All: "all" });

/// The system's state, as reported by the service's helper units.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum SystemState {
    Booting,
    Running,
    Emergency,
    Rebooting,
    PoweringOff,
}

names!(SystemState {
    Booting: "booting",
    Running: "running",
    Emergency: "emergency",
    Rebooting: "reboot",
    PoweringOff: "poweroff",
});

impl SystemState {
    pub fn is_shutdown(self) -> bool {
        matches!(self, Self::Rebooting | Self::PoweringOff)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Encoding {
    /// A byte that is not valid UTF-8 is a ROM code.
    Utf8,
    Latin1,
    /// Every byte is a ROM code, as in the kernel's driver.
    Raw,
}

names!(Encoding { Utf8: "utf-8", Latin1: "latin-1", Raw: "raw" });

/// A change to the shared screen or to the client's layer. Rows and columns count from 0.
#[derive(Clone, Debug, PartialEq)]
pub enum Action {
    Print(Symbol),
    /// With `joins_return`, CR LF counts as one newline.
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
    /// Wraps between words, until [`Switch::Wrap`] is set again.
    WrapWords,
    /// In percent. 0 turns the backlight off, and keeps the previous brightness for when it is on again.
    Brightness(u8),
    /// With `None`, the color comes from the surfaces below, or from the setting.
    Color(Option<Color>),
    FlashBacklight,
    ShiftLeft,
    ShiftRight,
    Reset,
    Initialise,
    Region(Region),
    Line(Box<Line>),
    Widget(Box<Widget>),
    /// For the state file: these cells of a row belong to the big digits that begin at `start`.
    MarkFigure {
        start: Position,
        columns: Range<usize>,
    },
}

impl Action {
    pub const NEWLINE: Self = Self::Newline { joins_return: true };

    /// How long it lasts, if it makes timed text.
    pub fn lifetime(&self) -> Option<Duration> {
        match self {
            Self::Line(line) => line.lifetime,
            Self::Widget(widget) => widget.lifetime,
            _ => None,
        }
    }

    pub fn goto(Position { row, column }: Position) -> Self {
        Self::Goto { row: Some(row), column: Some(column) }
    }

    pub fn define(slot: Slot, dots: Dots) -> Self {
        Self::Define { slot, dots, rows: Dots::ROWS }
    }
}

/// One unit of text.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Symbol {
    Char(char),
    Rom(u8),
    Custom(Slot),
}

/// Which part to erase. It always includes the cell under the cursor. The order matches the terminal's parameter
/// values.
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
    /// A row that is cut off inside a number ends in an ellipsis.
    Ellipsis,
}

/// What happens to text that reaches the right edge.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Wrap {
    Off,
    Edge,
    Words,
}

names!(Wrap { Off: "off", Edge: "on", Words: "words" });

impl From<bool> for Wrap {
    fn from(on: bool) -> Self {
        if on { Self::Edge } else { Self::Off }
    }
}

impl From<Wrap> for Command<'_> {
    fn from(wrap: Wrap) -> Self {
        Self::Draw(match wrap {
            Wrap::Off => Action::Set(Switch::Wrap, false),
            Wrap::Edge => Action::Set(Switch::Wrap, true),
            Wrap::Words => Action::WrapWords,
        })
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Query {
    /// Answered when the display shows everything that was sent before it.
    Shown,
    /// Like `Shown`, but if the display is missing, the daemon sends an error and answers at once.
    ShownOrMissing,
    Cursor,
    Size,
    Report,
    /// The bytes that draw this client's layer again.
    Snapshot,
    /// The bytes that restore this client's cursor and modes.
    Pen,
}

/// The rows that a client's text stays in. After the last of them, it returns to `top`, or scrolls up to it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Region {
    pub top: usize,
    /// By default, the region extends to the bottom.
    pub rows: Option<usize>,
}

/// Replaces a whole row, and goes to the next.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Line {
    /// The default is the cursor's row, or for timed text the first.
    pub row: Option<usize>,
    /// With a column, the text replaces only its own cells, and never wraps.
    pub column: Option<usize>,
    /// The most rows that the text may wrap into. The rest is cut off.
    /// Without it, the text wraps without a limit, but not at all if `row` is given.
    pub max_rows: Option<usize>,
    pub align: Align,
    /// As [`Switch::Ellipsis`], for this line alone.
    pub ellipsis: bool,
    /// With a lifetime, this is timed text. It can have several lines, and changes no surface.
    pub lifetime: Option<Duration>,
    /// Timed text also hides the rest of the client's surface.
    pub covers_all: bool,
    pub text: Vec<Symbol>,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Align {
    #[default]
    Left,
    Center,
    Right,
}

names!(Align { Left: "left", Center: "center" | "centre", Right: "right" });

impl Align {
    /// How many spaces go before a text that leaves `spare` cells free.
    pub fn indent(self, spare: usize) -> usize {
        match self {
            Self::Left => 0,
            Self::Center => spare / 2,
            Self::Right => spare,
        }
    }
}

/// Something that the daemon lays out in whole rows.
#[derive(Clone, Debug, PartialEq)]
pub struct Widget {
    pub kind: WidgetKind,
    pub row: usize,
    pub text: Vec<Symbol>,
    /// With a lifetime, the widget covers its cells for that long, and changes no surface.
    pub lifetime: Option<Duration>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum WidgetKind {
    Marquee {
        cells_per_second: f64,
        /// New text continues from the current scroll position, so a row that has a clock in it still scrolls to its
        /// end.
        resume: bool,
        /// How long it rests at the start of every lap.
        pause: Duration,
    },
    /// The text is its label.
    Bar { percent: f64 },
    Big {
        height: Option<usize>,
        /// With a column, the rest of each row is unchanged. Without one, the digits are centered.
        column: Option<usize>,
    },
}

#[derive(Clone, Debug, PartialEq)]
pub struct LayerSpec {
    pub priority: i32,
    pub row: usize,
    pub column: usize,
    /// By default, the layer extends to the bottom and to the right edge.
    pub rows: Option<usize>,
    pub columns: Option<usize>,
    /// By default, the layer lasts until its client disconnects.
    pub lifetime: Option<Duration>,
    pub color: Option<Color>,
    /// The client draws a menu of its own in it.
    pub holds_menu: bool,
    /// It lies just above the layers of the default priority, and takes no presses from them.
    pub is_warning: bool,
}

impl Default for LayerSpec {
    fn default() -> Self {
        Self {
            priority: 1,
            row: 0,
            column: 0,
            rows: None,
            columns: None,
            lifetime: None,
            color: None,
            holds_menu: false,
            is_warning: false,
        }
    }
}

/// A timed layer above all others. The daemon lays it out.
#[derive(Clone, Debug, PartialEq)]
pub struct Alert {
    pub rows: Vec<Vec<Symbol>>,
    /// Without one, it stays until it is dismissed.
    pub lifetime: Option<Duration>,
    pub color: Option<Color>,
    /// The client wants to be told how it ends. It also ends when the client leaves.
    pub is_awaited: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum MenuText {
    /// It follows a number.
    Unit,
    /// The characters that the user can enter.
    Chars,
    /// The text that the user starts with.
    Value,
}

names!(MenuText { Unit: "unit", Chars: "chars", Value: "value" });

/// What the user chooses in a menu.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum MenuKind {
    List {
        /// The index of the item to open at. If there is no such item, the menu opens at the first.
        selected: usize,
        /// Tell a timeout from going back, as the other kinds always do.
        gives_reason: bool,
    },
    Number(NumberSpec),
    Input {
        is_secret: bool,
    },
}

#[derive(Clone, Debug, PartialEq)]
pub struct MenuSpec {
    pub kind: MenuKind,
    pub title: Vec<Symbol>,
    /// How long it waits for the next press.
    pub timeout: Option<Duration>,
}

impl From<MenuSpec> for Command<'_> {
    fn from(spec: MenuSpec) -> Self {
        Self::OpenMenu(Box::new(spec))
    }
}

impl From<Action> for Command<'_> {
    fn from(action: Action) -> Self {
        Self::Draw(action)
    }
}

impl From<Query> for Command<'_> {
    fn from(query: Query) -> Self {
        Self::Query(query)
    }
}

impl From<Widget> for Command<'_> {
    fn from(widget: Widget) -> Self {
        Self::Draw(Action::Widget(Box::new(widget)))
    }
}

impl From<LayerSpec> for Command<'_> {
    fn from(spec: LayerSpec) -> Self {
        Self::OpenLayer(Box::new(spec))
    }
}

impl From<Alert> for Command<'_> {
    fn from(alert: Alert) -> Self {
        Self::Alert(Box::new(alert))
    }
}

impl From<Line> for Command<'_> {
    fn from(line: Line) -> Self {
        Self::Draw(Action::Line(Box::new(line)))
    }
}
