//! Turns a page and the present values into the commands that draw it.

use std::ops::Range;
use std::time::Duration;

use super::readings::Readings;
use crate::dashboard::template::{Field, Page, Piece, Row};
use crate::protocol::{Action, Align, Command, DEFAULT_SPEED, Encoder, Line, MAX_TEXT, Symbol, Widget, WidgetKind};
use crate::screen::{Marquee, Shaper};
use crate::types::{Position, Size};

const MISSING: &str = "--";

pub struct Drawing {
    /// They redraw the whole layer, and the daemon finds the cells that differ.
    pub commands: Encoder,
    /// How long the rows that scroll take to show their ends.
    pub time_to_read: Duration,
}

pub fn draw(page: &Page, size: Size, shaper: Shaper, readings: &Readings) -> Drawing {
    let mut drawing = Drawing { commands: Encoder::default(), time_to_read: Duration::ZERO };
    let out = &mut drawing.commands;
    let mut top = 0;
    for row in &page.rows {
        let parts = arrange(row, size.columns, shaper, readings);
        let mut text = text_of(&parts);
        text.truncate(MAX_TEXT);
        let hidden = shaper.width(&text).saturating_sub(size.columns);
        // Erasing a row that scrolls would lose its position.
        erase(top + usize::from(hidden > 0)..top + row.height(), size, out);
        if hidden > 0 {
            let kind = WidgetKind::Marquee { cells_per_second: DEFAULT_SPEED, resume: true };
            out.add(Widget { kind, row: top, text });
            drawing.time_to_read = drawing.time_to_read.max(Marquee::time_to_read(hidden));
        } else {
            draw_row(&parts, top, size, readings, out);
        }
        top += row.height();
    }
    erase(top..size.rows, size, out);
    drawing
}

fn erase(rows: Range<usize>, size: Size, out: &mut Encoder) {
    for row in rows.start..rows.end.min(size.rows) {
        out.add(Line { row: Some(row), align: Align::Left, text: Vec::new() });
    }
}

struct Part<'a> {
    piece: &'a Piece,
    column: usize,
    width: usize,
    /// For a bar and for big digits, what shows if they cannot be drawn, and blanks for the rest of their room.
    text: String,
}

fn text_of(parts: &[Part<'_>]) -> Vec<Symbol> {
    Symbol::one_line(String::from_iter(parts.iter().map(|part| &*part.text)))
}

/// Bars, graphs and big digits share the room that is left. Without any the gaps do, which are
/// one blank each at least.
fn arrange<'a>(row: &'a Row, columns: usize, shaper: Shaper, readings: &Readings) -> Vec<Part<'a>> {
    let width = |text: &str| shaper.width(&Symbol::one_line(text));
    let value = |field: &Field| readings.value(field).map_or(MISSING, |value| &value.text);
    let texts = Vec::from_iter(row.0.iter().map(|piece| match piece {
        Piece::Text(text) => text,
        Piece::Field(field) | Piece::Big { field, .. } => value(field),
        Piece::Gap => " ",
        Piece::Bar(_) | Piece::Graph(_) => "",
    }));
    let is_drawing = |piece: &Piece| matches!(piece, Piece::Bar(_) | Piece::Graph(_) | Piece::Big { .. });
    let has_drawing = row.0.iter().any(is_drawing);
    let stretches = |piece: &Piece| if has_drawing { is_drawing(piece) } else { matches!(piece, Piece::Gap) };
    let mut sharers = row.0.iter().filter(|piece| stretches(piece)).count();
    let mut room = columns.saturating_sub(width(&texts.concat()));

    // A text's width may depend on what stands before it.
    let (mut parts, mut so_far) = (Vec::new(), String::new());
    for (piece, text) in row.0.iter().zip(texts) {
        let mut share = 0;
        if stretches(piece) {
            share = room / sharers;
            room -= share;
            sharers -= 1;
        }
        let dashes = || format!("{MISSING:share$.share$}");
        let text = match piece {
            Piece::Bar(_) => dashes(),
            Piece::Graph(graph) => readings.graph(graph, share).unwrap_or_else(dashes),
            _ => format!("{text}{:share$}", ""),
        };
        let column = width(&so_far);
        so_far += &text;
        parts.push(Part { piece, column, width: width(&so_far).saturating_sub(column), text });
    }
    parts
}

/// The bar comes first, since its widget replaces the row, and big digits last, over their plain text.
fn draw_row(parts: &[Part<'_>], row: usize, size: Size, readings: &Readings, out: &mut Encoder) {
    let bar = parts.iter().enumerate().find_map(|(index, part)| {
        let Piece::Bar(gauge) = part.piece else { return None };
        let number = readings.value(&gauge.field)?.number?;
        // The widget spans the row. It is filled up to the end of this bar, and the text covers the rest.
        let end = part.column as f64 + gauge.fraction(number, number) * part.width as f64;
        Some((index, (100.0 * end / size.columns as f64).min(100.0)))
    });
    if let Some((_, percent)) = bar {
        out.add(Widget { kind: WidgetKind::Bar { percent }, row, text: Vec::new() });
    }
    let (before, after) = bar.map_or((parts, &[][..]), |(index, _)| (&parts[..index], &parts[index + 1..]));
    for run in [before, after] {
        if let Some(&Part { column, .. }) = run.first() {
            out.add(Action::goto(Position { row, column })).add(Command::Text(&text_of(run)));
        }
    }

    let is_alone = parts.iter().filter(|part| !matches!(part.piece, Piece::Gap)).count() == 1;
    for part in parts {
        if let Piece::Big { height, .. } = *part.piece {
            let kind = WidgetKind::Big { height, column: (!is_alone).then_some(part.column) };
            out.add(Widget { kind, row, text: Symbol::one_line(part.text.trim_end()) });
        }
    }
}

#[cfg(test)]
mod tests {
    use std::time::Instant;

    use super::*;
    use crate::dashboard::sources::Sensors;

    fn arranged(template: &str) -> Vec<String> {
        let (nothing, page) = (tempfile::tempdir().unwrap(), Page::parse(template).unwrap());
        let mut readings = Readings::new(std::slice::from_ref(&page), &Sensors::new(nothing.path()));
        readings.update(Instant::now());
        page.rows
            .iter()
            .map(|row| {
                arrange(row, 12, Shaper::new(crate::types::Rom::A00, true), &readings)
                    .into_iter()
                    .map(|part| part.text)
                    .collect()
            })
            .collect()
    }

    #[test]
    fn a_missing_sensor_shows_two_dashes() {
        assert_eq!(
            arranged(r"T {temp}\n{load} {mem} {uptime} {ip:absent0} {disk:/no/such}\n[{bar:mem}|{graph:cpu}]"),
            ["T --", "-- -- -- -- --", "[--  |--   ]"]
        );
    }

    #[test]
    fn gaps_allow_for_characters_that_take_several_cells() {
        assert_eq!(arranged("ガス{gap}b\n{gap}北京"), ["ガス        b", "    北京"]);
    }

    #[test]
    fn gaps_align_and_double_braces_are_text() {
        assert_eq!(
            arranged("é{gap}b\n{gap}mid{gap}\n{{a}}\nlonger than{gap}that\nno room for it{bar:mem}"),
            ["é          b", "    mid     ", "{a}", "longer than that", "no room for it"]
        );
    }
}
