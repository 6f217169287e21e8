//! Draws a screen at its current age.

use std::iter;

use super::animation::AnimationClock;
use super::canvas::{Canvas, Viewport};
use super::screen::ClientScreen;
use super::shapes;
use crate::lcdproc::ids::Serial;
use crate::lcdproc::picture::Picture;
use crate::lcdproc::text::TextDecoder;
use crate::lcdproc::wire::{BacklightMode, Content, CursorShape, Point, Rectangle, ScrollMode};
use crate::text::Cell;
use crate::text::blocks::{self, horizontal_bar};
use crate::types::{Cursor, Dots, Size};

const CORNER: Point = Point { x: 1, y: 1 };
const BLOCK: Cell = Cell::Char('█');
/// How many steps scrolling text pauses at each end.
const TITLE_PAUSE: i64 = 15;
const SCROLLER_PAUSE: i64 = 2;
/// The heart alternates between filled and open after this many ticks.
const HEARTBEAT_TICKS: i64 = 4;

/// Also returns the ticks until the picture changes, if it is animated. `backlight` is the client's own setting.
pub fn draw(
    screen: &ClientScreen,
    backlight: Option<BacklightMode>,
    size: Size,
    decoder: TextDecoder,
) -> (Picture, Option<i64>) {
    let clock = AnimationClock { tick: screen.age, still_for: None };
    let mut renderer = Renderer { screen, size, decoder, canvas: Canvas::new(size), clock };
    let display = Viewport::whole(size);

    // A screen that is taller than the display scrolls to its end in one turn.
    let stops = (screen.height.unwrap_or(0) - size.rows as i64).max(0) + 1;
    let area = display.clone().scrolled(renderer.clock.cycle((screen.duration / stops).max(1), stops));
    renderer.widgets(None, &area);

    let Renderer { mut canvas, mut clock, .. } = renderer;
    if screen.has_heartbeat {
        let heart = if clock.cycle(HEARTBEAT_TICKS, 2) == 0 { '♥' } else { '♡' };
        canvas.put(&display, Point { x: display.width, y: 1 }, [Cell::Char(heart)]);
    }
    let backlight = match backlight.or(screen.backlight).unwrap_or(BacklightMode::On) {
        BacklightMode::On => true,
        BacklightMode::Off => false,
        BacklightMode::Blink => clock.cycle(2, 8) != 7,
        BacklightMode::Flash => clock.cycle(1, 8) != 7,
    };
    let cursor = area.locate(screen.cursor).map_or_else(Cursor::default, |position| Cursor {
        underline: matches!(screen.cursor_shape, CursorShape::Underline | CursorShape::Both),
        blink: matches!(screen.cursor_shape, CursorShape::Block | CursorShape::Both),
        position: Some(position),
    });
    (Picture { backlight, cursor, ..Picture::new(size, canvas.rows) }, clock.still_for)
}

struct Renderer<'a> {
    screen: &'a ClientScreen,
    size: Size,
    decoder: TextDecoder,
    canvas: Canvas,
    clock: AnimationClock,
}

impl Renderer<'_> {
    fn widgets(&mut self, frame: Option<Serial>, area: &Viewport) {
        for widget in self.screen.widgets.iter().filter(|widget| widget.frame == frame) {
            if let Some(content) = &widget.content {
                self.widget(widget.serial, content, area);
            }
        }
    }

    fn widget(&mut self, serial: Serial, content: &Content, area: &Viewport) {
        match *content {
            Content::String { at, ref text } => self.canvas.put(area, at, self.decoder.cells(text)),
            Content::Title { ref text } => self.title(text, area),
            Content::Scroller { bounds, mode, speed, ref text } => {
                let height = if matches!(mode, ScrollMode::Vertical) { bounds.height.max(1) } else { 1 };
                if let Some(inside) = area.inside(Rectangle { height, ..bounds }) {
                    self.scroller(text, mode, speed, height, &inside);
                }
            }
            Content::Frame { bounds, rows, speed } => {
                if let Some(inside) = area.inside(bounds) {
                    let scrolled = inside.scrolled(self.clock.cycle(speed, rows - bounds.height + 1));
                    self.widgets(Some(serial), &scrolled);
                }
            }
            Content::HorizontalBar { at, dots } => self.canvas.put(area, at, horizontal_bar(dots, 0)),
            Content::VerticalBar { at, dots } => {
                for y in area.rows.clone().filter(|&y| y <= at.y) {
                    let lit = (dots - (at.y - y) * Dots::ROWS as i64).clamp(0, Dots::ROWS as i64) as usize;
                    if lit > 0 {
                        self.canvas.put(area, Point { y, ..at }, [Cell::Char(blocks::VERTICAL[lit])]);
                    }
                }
            }
            Content::ProgressBar { at, width, permille, ref labels } => {
                if let Some(inside) = area.inside(Rectangle { corner: at, width, height: 1 }) {
                    self.progress_bar(permille, labels, &inside);
                }
            }
            Content::Number { x, digit } => {
                for (y, row) in (1..).zip(shapes::digit(digit as usize, self.size.rows)) {
                    self.canvas.put(area, Point { x, y }, row.chars().map(Cell::Char));
                }
            }
            Content::Icon { at, symbol } => self.canvas.put(area, at, self.decoder.shaper.shape(&[symbol])),
        }
    }

    fn title(&mut self, text: &[u8], area: &Viewport) {
        if !area.rows.contains(&1) {
            return;
        }
        let room = (area.width - 6).max(0);
        let text = self.decoder.cells(text);
        let offset = self.clock.bounce(1, text.len() as i64 - room, TITLE_PAUSE);
        let text = text.into_iter().skip(offset as usize).take(room as usize);
        let cells = [BLOCK, BLOCK, Cell::BLANK].into_iter().chain(text).chain([Cell::BLANK]).chain(iter::repeat(BLOCK));
        self.canvas.put(area, CORNER, cells);
    }

    fn scroller(&mut self, text: &[u8], mode: ScrollMode, speed: i64, height: i64, area: &Viewport) {
        let mut cells = self.decoder.cells(text);
        let hidden = cells.len() as i64 - area.width;
        match mode {
            ScrollMode::Marquee if hidden > 0 => {
                cells.extend(iter::repeat_n(Cell::BLANK, area.width as usize / 2));
                let offset = self.clock.cycle(speed, cells.len() as i64);
                cells.rotate_left(offset as usize);
                self.canvas.put(area, CORNER, cells);
            }
            ScrollMode::Marquee | ScrollMode::Horizontal => {
                let offset = self.clock.bounce(speed, hidden, SCROLLER_PAUSE);
                self.canvas.put(area, CORNER, cells.drain(offset as usize..));
            }
            ScrollMode::Vertical => {
                let rows = cells.chunks(area.width as usize);
                let offset = self.clock.bounce(speed, rows.len() as i64 - height, SCROLLER_PAUSE);
                for (y, row) in (1..area.rows.end).zip(rows.skip(offset as usize)) {
                    self.canvas.put(area, Point { x: 1, y }, row.iter().cloned());
                }
            }
        }
    }

    fn progress_bar(&mut self, permille: i64, [left, right]: &[Box<[u8]>; 2], area: &Viewport) {
        let left = self.decoder.cells(left);
        let right = self.decoder.cells(right);
        let start = left.len() as i64 + 1;
        let cells = (area.width - (left.len() + right.len()) as i64).max(0);
        let dots = (cells * Dots::COLUMNS as i64 * permille + 500) / 1000;
        self.canvas.put(area, CORNER, left);
        self.canvas.put(area, Point { x: start, y: 1 }, horizontal_bar(dots, cells));
        self.canvas.put(area, Point { x: start + cells, y: 1 }, right);
    }
}
