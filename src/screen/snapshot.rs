//! The shared screen as the protocol bytes that would draw it again.

use super::cell::Cutter;
use super::surface::{Row, Surface};
use super::{Cell, Screen, Session};
use crate::protocol::{Encoding, Switch, encode};
use crate::units::{Position, Slot};

/// Also brings back the cursor and modes of `writer`, for whoever replays it.
pub fn bytes(screen: &Screen, writer: &Session) -> Vec<u8> {
    let surface = &screen.shared;
    let mut out = Vec::from(encode::own("encoding;utf-8") + encode::CLEAR);
    for slot in Slot::all() {
        out.extend(surface.glyphs[slot.index()].map(|dots| encode::define(slot, dots)).unwrap_or_default().bytes());
    }
    for (index, row) in surface.rows.iter().enumerate() {
        write_row(index, row, &mut out);
    }
    out.extend(switches(surface).bytes());
    out.extend(cursor(surface, writer).bytes());
    out.extend(encode::own("encoding;default").bytes());
    out
}

fn write_row(row: usize, Row { cells, marquee }: &Row, out: &mut Vec<u8>) {
    if let Some(marquee) = marquee {
        // Its text came in one encoding. If that was not UTF-8, it is all ROM codes or all characters.
        let raw = cells.iter().all(|cell| matches!(cell, Cell::Rom(_) | Cell::Custom(_)));
        out.extend(encode::own(if raw { "encoding;raw" } else { "encoding;utf-8" }).bytes());
        let mut text: Vec<u8> = cells.iter().flat_map(cell_bytes).collect();
        if !raw && Cutter::cut(Encoding::Utf8.decode(&text)) != *cells {
            // Something invisible kept two cells from joining, and must again.
            text = cells.iter().map(cell_bytes).collect::<Vec<_>>().join(encode::SEAM.to_string().as_bytes());
        }
        let head = format!("marquee;row={};speed={}", row + 1, marquee.cells_per_second);
        out.extend(encode::own_with_codes(&head, text.into_iter()));
        return out.extend(encode::own("encoding;utf-8").bytes());
    }
    for (column, cell) in cells.iter().enumerate() {
        // A goto keeps a cell from joining the one before it.
        if column == 0 || !matches!(cell, Cell::Char(' '..='~')) {
            out.extend(encode::goto(Position { row, column }).bytes());
        }
        match cell {
            Cell::Rom(code @ 0x20..=0x7e) => {
                out.extend(
                    (encode::own("encoding;raw") + &char::from(*code).to_string() + &encode::own("encoding;utf-8"))
                        .bytes(),
                );
            }
            _ => out.extend(cell_bytes(cell)),
        }
    }
}

fn cell_bytes(cell: &Cell) -> Vec<u8> {
    match cell {
        Cell::Char(character) => character.to_string().into_bytes(),
        Cell::Cluster(text) => text.as_bytes().to_vec(),
        Cell::Rom(code) => vec![*code],
        Cell::Custom(slot) => vec![slot.code()],
    }
}

fn switches(surface: &Surface) -> String {
    let switches = [
        (Switch::Display, surface.switches.display),
        (Switch::Backlight, surface.switches.backlight),
        (Switch::TwoLines, surface.switches.two_lines),
        (Switch::TallFont, surface.switches.tall_font),
        (Switch::Underline, Some(surface.cursor.underline)),
        (Switch::Blink, Some(surface.cursor.blink)),
    ];
    let set: String = switches.into_iter().filter_map(|(switch, on)| Some(encode::set(switch, on?))).collect();
    set + &encode::SHIFT_LEFT.repeat(surface.shift)
}

fn cursor(surface: &Surface, writer: &Session) -> String {
    let pen = &writer.pen;
    let position = surface.cursor.position.filter(|_| surface.cursor.is_on()).unwrap_or(pen.position);
    let mut out = String::new();
    let flows = [
        (Switch::Wrap, pen.flow.wrap, pen.default_flow.wrap),
        (Switch::Scroll, pen.flow.scroll, pen.default_flow.scroll),
    ];
    for (switch, on, _) in flows.into_iter().filter(|(_, on, default)| on != default) {
        out += &encode::set(switch, on);
    }
    if position.row < surface.size.rows {
        return out + &encode::goto(position);
    }
    // Only a newline leads below the last row, where a scroll is due. Past the edge it blanks nothing.
    out + &encode::goto(Position { row: position.row, column: surface.size.columns })
        + &format!("\n\x1b[Lx{};", position.column)
}
