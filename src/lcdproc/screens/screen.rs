//! One screen: its options and its widgets.

use crate::lcdproc::ids::Serial;
use crate::lcdproc::wire::{Content, CursorShape, Kind, Light, Mistake, Name, Point, Priority, Setting};
use crate::types::Size;

const MOST_WIDGETS: usize = 1024;
const DEEPEST_NESTING: usize = 16;
const DEFAULT_DURATION: i64 = 32;
/// What a screen or a widget is taken to cost beside its id and text, in bytes.
pub const OVERHEAD: usize = 256;

pub struct Widget {
    pub serial: Serial,
    name: Name,
    kind: Kind,
    pub frame: Option<Serial>,
    /// How many frames are around it.
    depth: usize,
    /// `None` until it is set.
    pub content: Option<Content>,
}

impl Widget {
    fn text_bytes(&self) -> usize {
        self.content.as_ref().map_or(0, Content::text_bytes)
    }
}

pub struct Screen {
    pub serial: Serial,
    pub name: Name,
    pub priority: Priority,
    /// The ticks for which it has been visible. Its motion, its turns and its time-out go by this clock.
    pub age: i64,
    pub duration: i64,
    /// The age at which it is deleted.
    pub expiry: Option<i64>,
    /// Without them, the display's.
    width: Option<i64>,
    pub height: Option<i64>,
    pub has_heartbeat: bool,
    pub light: Option<Light>,
    pub cursor_shape: CursorShape,
    pub cursor: Point,
    /// In the order of creation, so a frame comes before what is in it.
    pub widgets: Vec<Widget>,
    last_widget: Serial,
}

impl Screen {
    pub fn new(serial: Serial, name: Name) -> Self {
        Self {
            serial,
            name,
            priority: Priority::Info,
            age: 0,
            duration: DEFAULT_DURATION,
            expiry: None,
            width: None,
            height: None,
            has_heartbeat: false,
            light: None,
            cursor_shape: CursorShape::Off,
            cursor: Point { x: 1, y: 1 },
            widgets: Vec::new(),
            last_widget: Serial::default(),
        }
    }

    pub fn memory(&self) -> usize {
        let widgets = self.widgets.iter().map(|widget| OVERHEAD + widget.name.len() + widget.text_bytes());
        OVERHEAD + self.name.len() + widgets.sum::<usize>()
    }

    pub fn set(&mut self, setting: Setting, display: Size) -> Result<(), Mistake> {
        let inside = |place, own: Option<i64>, cells: usize| {
            if (1..=own.unwrap_or(cells as i64)).contains(&place) { Ok(place) } else { Err(Mistake::CursorOutside) }
        };
        match setting {
            Setting::Width(cells) => self.width = Some(cells),
            Setting::Height(cells) => self.height = Some(cells),
            Setting::Priority(priority) => self.priority = priority,
            Setting::Duration(ticks) => self.duration = ticks,
            Setting::Timeout(ticks) => self.expiry = Some(self.age + ticks),
            Setting::Heartbeat(on) => self.has_heartbeat = on,
            Setting::Backlight(change) => change.apply(&mut self.light),
            Setting::Cursor(shape) => self.cursor_shape = shape,
            Setting::CursorX(x) => self.cursor.x = inside(x, self.width, display.columns)?,
            Setting::CursorY(y) => self.cursor.y = inside(y, self.height, display.rows)?,
            Setting::Nothing => {}
        }
        Ok(())
    }

    /// `room` is how many more bytes the screen may take.
    pub fn add_widget(&mut self, name: &[u8], kind: Kind, frame: Option<&[u8]>, room: usize) -> Result<(), Mistake> {
        let find_frame = |name| self.named(name).next().filter(|widget| widget.kind == Kind::Frame);
        let frame = frame.map(|name| find_frame(name).ok_or(Mistake::UnknownFrame)).transpose()?;
        let (frame, depth) = frame.map_or((None, 0), |frame| (Some(frame.serial), frame.depth + 1));
        // A duplicate waits behind the older widget. A program that adds one with each update must not fill the screen.
        if self.named(name).count() > 1 {
            return Ok(());
        }
        if depth > DEEPEST_NESTING {
            return Err(Mistake::TooMany("frames in one another", DEEPEST_NESTING));
        }
        if self.widgets.len() == MOST_WIDGETS {
            return Err(Mistake::TooMany("widgets on a screen", MOST_WIDGETS));
        }
        if OVERHEAD + name.len() > room {
            return Err(Mistake::NoRoom);
        }
        let serial = self.last_widget.next();
        self.widgets.push(Widget { serial, name: name.into(), kind, frame, depth, content: None });
        Ok(())
    }

    pub fn set_widget(&mut self, name: &[u8], arguments: &[&[u8]], room: usize) -> Result<(), Mistake> {
        let widget = self.widgets.iter_mut().find(|widget| *widget.name == *name).ok_or(Mistake::UnknownWidget)?;
        let content = Content::parse(widget.kind, arguments)?;
        if content.text_bytes() > widget.text_bytes() + room {
            return Err(Mistake::NoRoom);
        }
        widget.content = Some(content);
        Ok(())
    }

    /// A frame takes what is in it along.
    pub fn delete_widget(&mut self, name: &[u8]) -> Result<(), Mistake> {
        let target = self.named(name).next().ok_or(Mistake::UnknownWidget)?.serial;
        let mut deleted = Vec::new();
        self.widgets.retain(|widget| {
            let goes = widget.serial == target || widget.frame.is_some_and(|frame| deleted.contains(&frame));
            deleted.extend(goes.then_some(widget.serial));
            !goes
        });
        self.widgets.shrink_to_fit();
        Ok(())
    }

    fn named<'a>(&'a self, name: &'a [u8]) -> impl Iterator<Item = &'a Widget> {
        self.widgets.iter().filter(move |widget| *widget.name == *name)
    }
}
