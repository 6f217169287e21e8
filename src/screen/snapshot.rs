//! The shared screen as the commands that would draw it again.

use super::surface::{Row, Surface};
use super::{Screen, Session};
use crate::protocol::{Action, Command, Encoder, Encoding, Region, SEAM, Switch, Symbol, Widget, WidgetKind};
use crate::text::{Cell, Marquee, Shaper, encode_cells};
use crate::types::{Position, Slot};

const UTF8: Command<'_> = Command::Encoding(Some(Encoding::Utf8));
const RAW: Command<'_> = Command::Encoding(Some(Encoding::Raw));

/// Replaying these bytes also restores the cursor and modes of `writer`.
pub fn bytes(screen: &Screen, writer: &Session) -> Vec<u8> {
    let surface = &screen.shared;
    let mut out = Encoder::of(UTF8);
    out.add(Action::Clear);
    for slot in Slot::all() {
        if let Some(dots) = surface.glyphs[slot.index()] {
            out.add(Action::define(slot, dots));
        }
    }
    for (row, Row { cells, marquee, figures }) in surface.rows.iter().enumerate() {
        match marquee {
            Some(marquee) => add_marquee(row, cells, *marquee, screen.shaper, &mut out),
            None => encode_cells(cells, out.add(Action::goto(Position { row, column: 0 }))),
        }
        add_figures(row, figures, &mut out);
    }
    add_switches(surface, &mut out);
    add_cursor(surface, writer, &mut out);
    out.add(Command::Encoding(writer.encoding)).bytes().to_vec()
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
    if surface.switches.color.is_some() {
        out.add(Action::Color(surface.switches.color));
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

fn add_cursor(surface: &Surface, writer: &Session, out: &mut Encoder) {
    let pen = writer.pen();
    let mut scroll = pen.default_flow.scroll;
    let mut go_to = |position: Position, out: &mut Encoder| {
        if position.row < surface.size.rows {
            out.add(Action::goto(position));
            return;
        }
        // Only a newline can move below the last row, where a scroll is pending. Past the right edge, it erases nothing.
        if !scroll {
            scroll = true;
            out.add(Action::Set(Switch::Scroll, true));
        }
        out.add(Action::goto(Position { column: surface.size.columns, ..position })).add(Action::NEWLINE);
        out.add(Action::Goto { row: None, column: Some(position.column) });
    };
    if pen.saved != Position::default() {
        go_to(pen.saved, out);
        out.add(Action::SaveCursor);
    }
    // Only one position can be restored. If another client has left a visible cursor, that matters more.
    match surface.cursor.position {
        Some(visible) if surface.cursor.is_on() && visible != pen.place(surface.size) => go_to(visible, out),
        _ => go_to(pen.position, out),
    }
    if pen.flow.scroll != scroll {
        out.add(Action::Set(Switch::Scroll, pen.flow.scroll));
    }
    if pen.wrap() != pen.default_flow.wrap.into() {
        out.add(pen.wrap());
    }
    if pen.region != Region::default() {
        out.add(Action::Region(pen.region));
    }
}
