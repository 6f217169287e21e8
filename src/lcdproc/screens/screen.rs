//! One screen: its options and its widgets.

use crate::lcdproc::ids::Serial;
use crate::lcdproc::memory::OVERHEAD;
use crate::lcdproc::wire::{
    BacklightMode, CommandError, Content, CursorShape, Name, Point, Priority, ScreenOption, WidgetType,
};
use crate::types::Size;

const MAX_WIDGETS: usize = 1024;
const MAX_FRAME_DEPTH: usize = 16;
const DEFAULT_DURATION: i64 = 32;

pub struct ScreenWidget {
    pub serial: Serial,
    name: Name,
    kind: WidgetType,
    pub frame: Option<Serial>,
    /// How many frames are around it.
    depth: usize,
    /// `None` until it is set.
    pub content: Option<Content>,
}

impl ScreenWidget {
    fn text_bytes(&self) -> usize {
        self.content.as_ref().map_or(0, Content::text_bytes)
    }
}

/// A screen as its client has described it. It holds no cells: `draw` works those out from the widgets and the age.
pub struct ClientScreen {
    pub serial: Serial,
    pub name: Name,
    pub priority: Priority,
    /// How many ticks it has been visible for. Its animations, its turns and its timeout use this clock.
    pub age: i64,
    pub duration: i64,
    /// The age at which it is deleted.
    pub expiry: Option<i64>,
    /// The width and the height default to the display's.
    width: Option<i64>,
    pub height: Option<i64>,
    pub has_heartbeat: bool,
    pub backlight: Option<BacklightMode>,
    pub cursor_shape: CursorShape,
    pub cursor: Point,
    /// In the order of creation, so a frame comes before what is in it.
    pub widgets: Vec<ScreenWidget>,
    last_widget: Serial,
    /// Rises when the client changes the screen, but not when it sends the same values again.
    pub revision: u64,
}

impl ClientScreen {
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
            backlight: None,
            cursor_shape: CursorShape::Off,
            cursor: Point { x: 1, y: 1 },
            widgets: Vec::new(),
            last_widget: Serial::default(),
            revision: 0,
        }
    }

    pub fn memory(&self) -> usize {
        let widgets = self.widgets.iter().map(|widget| OVERHEAD + widget.name.len() + widget.text_bytes());
        OVERHEAD + self.name.len() + widgets.sum::<usize>()
    }

    pub fn set(&mut self, option: ScreenOption, display: Size) -> Result<(), CommandError> {
        let inside = |place, own: Option<i64>, cells: usize| {
            let is_inside = (1..=own.unwrap_or(cells as i64)).contains(&place);
            if is_inside { Ok(place) } else { Err(CommandError::CursorOutside) }
        };
        let before = self.appearance();
        match option {
            ScreenOption::Width(cells) => self.width = Some(cells),
            ScreenOption::Height(cells) => self.height = Some(cells),
            ScreenOption::Priority(priority) => self.priority = priority,
            ScreenOption::Duration(ticks) => self.duration = ticks,
            ScreenOption::Timeout(ticks) => self.expiry = Some(self.age + ticks),
            ScreenOption::Heartbeat(on) => self.has_heartbeat = on,
            ScreenOption::Backlight(change) => change.apply(&mut self.backlight),
            ScreenOption::Cursor(shape) => self.cursor_shape = shape,
            ScreenOption::CursorX(x) => self.cursor.x = inside(x, self.width, display.columns)?,
            ScreenOption::CursorY(y) => self.cursor.y = inside(y, self.height, display.rows)?,
            ScreenOption::Ignored => {}
        }
        if self.appearance() != before {
            self.revision += 1;
        }
        Ok(())
    }

    /// `room` is how many more bytes the screen may take.
    pub fn add_widget(
        &mut self,
        name: &[u8],
        kind: WidgetType,
        frame: Option<&[u8]>,
        room: usize,
    ) -> Result<(), CommandError> {
        let find_frame = |name| self.named(name).next().filter(|widget| widget.kind == WidgetType::Frame);
        let frame = frame.map(|name| find_frame(name).ok_or(CommandError::UnknownFrame)).transpose()?;
        let depth = frame.map_or(0, |frame| frame.depth + 1);
        let frame = frame.map(|frame| frame.serial);
        // An id keeps meaning the older widget. Only one duplicate is kept, as some clients add one with each update.
        if self.named(name).count() > 1 {
            return Ok(());
        }
        if depth > MAX_FRAME_DEPTH {
            return Err(CommandError::TooMany("nested frames", MAX_FRAME_DEPTH));
        }
        if self.widgets.len() == MAX_WIDGETS {
            return Err(CommandError::TooMany("widgets on a screen", MAX_WIDGETS));
        }
        if OVERHEAD + name.len() > room {
            return Err(CommandError::OutOfMemory);
        }
        let serial = self.last_widget.next();
        self.widgets.push(ScreenWidget { serial, name: name.into(), kind, frame, depth, content: None });
        Ok(())
    }

    pub fn set_widget(&mut self, name: &[u8], arguments: &[&[u8]], room: usize) -> Result<(), CommandError> {
        let widget = self.widgets.iter_mut().find(|widget| *widget.name == *name).ok_or(CommandError::UnknownWidget)?;
        let content = Content::parse(widget.kind, arguments)?;
        if content.text_bytes() > widget.text_bytes() + room {
            return Err(CommandError::OutOfMemory);
        }
        if widget.content.as_ref() != Some(&content) {
            widget.content = Some(content);
            self.revision += 1;
        }
        Ok(())
    }

    /// Deleting a frame also deletes the widgets in it.
    pub fn delete_widget(&mut self, name: &[u8]) -> Result<(), CommandError> {
        let target = self.named(name).next().ok_or(CommandError::UnknownWidget)?.serial;
        let mut deleted = Vec::new();
        self.widgets.retain(|widget| {
            let goes = widget.serial == target || widget.frame.is_some_and(|frame| deleted.contains(&frame));
            if goes {
                deleted.push(widget.serial);
            }
            !goes
        });
        self.widgets.shrink_to_fit();
        self.revision += 1;
        Ok(())
    }

    /// The options that decide what the screen looks like, and whether it is shown.
    fn appearance(&self) -> impl PartialEq + use<> {
        (self.priority, self.height, self.has_heartbeat, self.backlight, self.cursor_shape, self.cursor)
    }

    fn named<'a>(&'a self, name: &'a [u8]) -> impl Iterator<Item = &'a ScreenWidget> {
        self.widgets.iter().filter(move |widget| *widget.name == *name)
    }
}
