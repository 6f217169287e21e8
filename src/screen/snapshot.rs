//! A surface, and a client's cursor on it, as the commands that would draw them again.

use super::pen::Pen;
use super::surface::{Row, Surface};
use super::view::SurfaceId;
use super::{Screen, Session};
use crate::protocol::{
    Action, Command, Encoder, Encoding, Extent, Region, SEAM, Switch, Symbol, Widget, WidgetKind, Wrap,
};
use crate::text::{Cell, Flow, Marquee, Shaper, encode_cells};
use crate::types::{Position, Size, Slot};

const UTF8: Command<'_> = Command::Encoding(Some(Encoding::Utf8));
const RAW: Command<'_> = Command::Encoding(Some(Encoding::Raw));

/// The shared screen and the alerts that have no end, with the cursor of `writer` and those of its modes that differ from
/// the settings.
pub fn bytes(screen: &Screen, writer: &Session) -> Vec<u8> {
    let surface = &screen.shared;
    let pen = writer.pen();
    let mut out = Encoder::of(UTF8);
    add_surface(surface, screen.shaper, &mut out);
    // Only one position can be restored. If another client has left a visible cursor, that matters more.
    let position = match surface.cursor.position {
        Some(visible) if surface.cursor.is_on() && visible != pen.place(surface.size) => visible,
        _ => pen.position,
    };
    add_cursor(pen, position, surface.size, pen.default_flow, &mut out);
    let alerts: Vec<_> = screen.layers.top_down().filter_map(|layer| layer.to_save.as_deref()).collect();
    for &alert in alerts.iter().rev() {
        out.add(alert.clone());
    }
    out.add(Command::Encoding(writer.encoding)).bytes().to_vec()
}

/// The client's layer, with its cursor and modes. Other clients' text is not the client's to restore, so on the shared
/// screen this is the same as [`of_pen`]. It is empty if the layer has ended.
pub fn of_client(screen: &Screen, client: &Session) -> Vec<u8> {
    let layer = match client.target() {
        Some(SurfaceId::Shared) => return of_pen(client),
        Some(SurfaceId::Layer(id)) => screen.layers.get(id),
        _ => None,
    };
    let Some(layer) = layer else { return Vec::new() };
    let surface = &layer.surface;
    let pen = client.pen();
    let mut out = start_plain();
    if layer.covers() {
        add_surface(surface, screen.shaper, &mut out);
        // The word that is being written is printed again, so that it still moves to the next row as a whole.
        let start = Position { column: pen.position.column.saturating_sub(pen.word_length), ..pen.position };
        let word = surface.rows.get(start.row).and_then(|row| row.cells.get(start.column..pen.position.column));
        add_cursor(pen, if word.is_some() { start } else { pen.position }, surface.size, Flow::default(), &mut out);
        encode_cells(word.unwrap_or_default(), &mut out);
    } else {
        // Moving the cursor would make it cover what is below.
        add_glyphs_and_color(surface, &mut out);
        add_modes(pen, Flow::default(), &mut out);
    }
    out.add(Command::Encoding(client.encoding)).bytes().to_vec()
}

/// The client's cursor and modes.
pub fn of_pen(client: &Session) -> Vec<u8> {
    let mut out = start_plain();
    add_cursor(client.pen(), client.pen().position, client.size(), Flow::default(), &mut out);
    out.add(Command::Encoding(client.encoding)).bytes().to_vec()
}

/// The next daemon may have other settings, so a client's snapshot relies on none.
fn start_plain() -> Encoder {
    let mut out = Encoder::of(UTF8);
    out.add(Wrap::Off).add(Action::Set(Switch::Scroll, false));
    out
}

fn add_surface(surface: &Surface, shaper: Shaper, out: &mut Encoder) {
    out.add(Action::Clear);
    add_glyphs_and_color(surface, out);
    // On a smaller surface, the missing rows land in its last one. From the bottom up, that row then replaces them.
    for (row, Row { cells, marquee, figures }) in surface.rows.iter().enumerate().rev() {
        out.add(Action::goto(Position { row, column: 0 })).add(Action::EraseRow(Extent::All));
        match marquee {
            Some(marquee) => add_marquee(row, cells, *marquee, shaper, out),
            None => encode_cells(cells, out),
        }
        add_figures(row, figures, out);
    }
    add_switches(surface, out);
}

fn add_glyphs_and_color(surface: &Surface, out: &mut Encoder) {
    for slot in Slot::all() {
        if let Some(dots) = surface.glyphs[slot.index()] {
            out.add(Action::define(slot, dots));
        }
    }
    out.add(Action::Color(surface.switches.color));
}

fn add_figures(row: usize, figures: &[Option<usize>], out: &mut Encoder) {
    let mut first = 0;
    for run in figures.chunk_by(PartialEq::eq) {
        if let Some(column) = run[0] {
            out.add(Action::MarkFigure { start: Position { row, column }, columns: first..first + run.len() });
        }
        first += run.len();
    }
}

fn add_marquee(row: usize, cells: &[Cell], marquee: Marquee, shaper: Shaper, out: &mut Encoder) {
    // Its text came in one encoding. If that was not UTF-8, it is all ROM codes or all characters.
    let raw = cells.iter().all(|cell| matches!(cell, Cell::Rom(_) | Cell::Custom(_)));
    let mut text: Vec<_> = cells.iter().flat_map(Cell::symbols).collect();
    if !raw && shaper.shape(&Encoding::Utf8.decode(Encoder::of(Command::Text(&text)).bytes())) != cells {
        // An invisible character kept two cells from joining, so put one between the cells again.
        text = cells.iter().map(Cell::symbols).collect::<Vec<_>>().join(&Symbol::Char(SEAM));
    }
    let kind = WidgetKind::Marquee { cells_per_second: marquee.cells_per_second, resume: false, pause: marquee.pause };
    let marquee = Widget { kind, row, text, lifetime: None };
    out.add(if raw { RAW } else { UTF8 }).add(marquee).add(UTF8);
}

fn add_switches(surface: &Surface, out: &mut Encoder) {
    if let Some(percent) = surface.switches.brightness {
        out.add(Action::Brightness(percent));
    }
    for (switch, on) in [
        (Switch::Display, surface.switches.display),
        (Switch::Backlight, surface.switches.backlight),
        (Switch::TwoLines, surface.switches.two_lines),
        (Switch::TallFont, surface.switches.tall_font),
        (Switch::Underline, Some(surface.cursor.underline)),
        (Switch::Blink, Some(surface.cursor.blink)),
    ] {
        if let Some(on) = on {
            out.add(Action::Set(switch, on));
        }
    }
    for _ in 0..surface.shift {
        out.add(Action::ShiftLeft);
    }
}

/// `flow` is how the reader of these commands wraps and scrolls so far.
fn add_cursor(pen: &Pen, position: Position, size: Size, mut flow: Flow, out: &mut Encoder) {
    let mut go_to = |position: Position, out: &mut Encoder| {
        if position.row < size.rows {
            out.add(Action::goto(position));
            return;
        }
        // Only a newline can move below the last row, where a scroll is pending. Past the right edge, it erases nothing.
        if !flow.scroll {
            flow.scroll = true;
            out.add(Action::Set(Switch::Scroll, true));
        }
        out.add(Action::goto(Position { column: size.columns, ..position })).add(Action::NEWLINE);
        out.add(Action::Goto { row: None, column: Some(position.column) });
    };
    if pen.saved != Position::default() {
        go_to(pen.saved, out);
        out.add(Action::SaveCursor);
    }
    go_to(position, out);
    add_modes(pen, flow, out);
}

fn add_modes(pen: &Pen, flow: Flow, out: &mut Encoder) {
    if pen.flow.scroll != flow.scroll {
        out.add(Action::Set(Switch::Scroll, pen.flow.scroll));
    }
    if pen.wrap() != flow.wrap.into() {
        out.add(pen.wrap());
    }
    if pen.ellipsis {
        out.add(Action::Set(Switch::Ellipsis, true));
    }
    if pen.region != Region::default() {
        out.add(Action::Region(pen.region));
    }
}
