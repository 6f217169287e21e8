//! Turns a page and the current values into the commands that draw it.

use std::ops::Range;
use std::time::Duration;

use super::readings::Readings;
use crate::dashboard::sources::Reading;
use crate::dashboard::template::{Field, Graph, Page, PageRow, Segment};
use crate::protocol::{Action, Command, DEFAULT_SPEED, Encoder, Line, MAX_TEXT, Symbol, Widget, WidgetKind};
use crate::text::{Marquee, Shaper};
use crate::types::{Position, Size};

const MISSING: &str = "--";

pub struct Drawing {
    /// These redraw the whole layer, and the daemon finds the cells that differ.
    pub commands: Encoder,
    /// How long the rows that scroll take to show their ends.
    pub time_to_read: Duration,
}

pub fn draw(page: &Page, size: Size, shaper: Shaper, readings: &Readings) -> Drawing {
    let mut drawing = Drawing { commands: Encoder::default(), time_to_read: Duration::ZERO };
    let out = &mut drawing.commands;
    let mut top = 0;
    for row in &page.rows {
        let spans = arrange(row, size.columns, shaper, readings);
        let mut text = text_of(&spans);
        text.truncate(MAX_TEXT);
        let hidden = shaper.width(&text).saturating_sub(size.columns);
        let bottom = top + row.height();
        if hidden > 0 {
            // Erasing the row that scrolls would lose its position.
            erase(top + 1..bottom, size, out);
            let kind = WidgetKind::Marquee { cells_per_second: DEFAULT_SPEED, resume: true, pause: Duration::ZERO };
            out.add(Widget { kind, row: top, text, lifetime: None });
            drawing.time_to_read = drawing.time_to_read.max(Marquee::time_to_read(hidden));
        } else {
            erase(top..bottom, size, out);
            draw_row(&spans, top, size, readings, out);
        }
        top = bottom;
    }
    erase(top..size.rows, size, out);
    drawing
}

fn erase(rows: Range<usize>, size: Size, out: &mut Encoder) {
    for row in rows.start..rows.end.min(size.rows) {
        out.add(Line { row: Some(row), ..Line::default() });
    }
}

/// A segment, with the cells that it has been given in its row.
struct Span<'a> {
    segment: &'a Segment,
    column: usize,
    width: usize,
    /// For a bar and for big digits, what shows if they cannot be drawn, and padded with spaces.
    text: String,
}

fn text_of(spans: &[Span<'_>]) -> Vec<Symbol> {
    Symbol::one_line(spans.iter().map(|span| &*span.text).collect::<String>())
}

/// Bars, graphs and big digits without a width share the space that is left. If the row has none, its gaps
/// share it. Each gap is at least one space.
fn arrange<'a>(row: &'a PageRow, columns: usize, shaper: Shaper, readings: &Readings) -> Vec<Span<'a>> {
    let width = |text: &str| shaper.width(&Symbol::one_line(text));
    let value = |field: &Field| readings.value(field).map_or(MISSING, |value| &value.text);
    let mut texts = Vec::new();
    for segment in &row.0 {
        texts.push(match segment {
            Segment::Text(text) => text.clone(),
            Segment::Field(field, padding) => padding.apply(value(field), width(value(field))),
            Segment::Big { field, .. } => value(field).into(),
            Segment::Gap => " ".into(),
            Segment::Bar(gauge) | Segment::Graph(Graph { gauge, .. }) => " ".repeat(gauge.width.unwrap_or(0)),
        });
    }
    let is_drawing = |segment: &Segment| {
        matches!(segment, Segment::Big { .. }) || segment.gauge().is_some_and(|gauge| gauge.width.is_none())
    };
    let has_drawing = row.0.iter().any(is_drawing);
    let stretches = |segment: &Segment| if has_drawing { is_drawing(segment) } else { matches!(segment, Segment::Gap) };
    let mut flexible_count = row.0.iter().filter(|segment| stretches(segment)).count();
    let mut room = columns.saturating_sub(width(&texts.concat()));

    // A text's width may depend on the text before it.
    let mut spans = Vec::new();
    let mut so_far = String::new();
    for (segment, text) in row.0.iter().zip(texts) {
        let mut share = segment.gauge().and_then(|gauge| gauge.width).unwrap_or(0);
        if stretches(segment) {
            share = room / flexible_count;
            room -= share;
            flexible_count -= 1;
        }
        let dashes = || format!("{MISSING:share$.share$}");
        let text = match segment {
            Segment::Bar(gauge) => match readings.value(&gauge.field).and_then(Reading::number) {
                // A row that scrolls cannot have the bar widget, so it has whole cells.
                Some(number) => {
                    format!("{:share$}", "█".repeat((gauge.fraction(number, number) * share as f64) as usize))
                }
                None => dashes(),
            },
            Segment::Graph(graph) => readings.graph(graph, share).unwrap_or_else(dashes),
            _ => format!("{text}{:share$}", ""),
        };
        let column = width(&so_far);
        so_far += &text;
        spans.push(Span { segment, column, width: width(&so_far).saturating_sub(column), text });
    }
    spans
}

/// The bar comes first, since its widget replaces the row, and big digits last, over their plain text.
fn draw_row(spans: &[Span<'_>], row: usize, size: Size, readings: &Readings, out: &mut Encoder) {
    let mut runs = [spans, &[]];
    for (index, span) in spans.iter().enumerate() {
        let Segment::Bar(gauge) = span.segment else { continue };
        let Some(number) = readings.value(&gauge.field).and_then(Reading::number) else { continue };
        // The widget spans the row. It is filled up to the end of this bar, and the text covers the rest.
        let end = span.column as f64 + gauge.fraction(number, number) * span.width as f64;
        let percent = (100.0 * end / size.columns as f64).min(100.0);
        out.add(Widget { kind: WidgetKind::Bar { percent }, row, text: Vec::new(), lifetime: None });
        runs = [&spans[..index], &spans[index + 1..]];
    }
    for run in runs {
        if let Some(&Span { column, .. }) = run.first() {
            out.add(Action::goto(Position { row, column })).add(Command::Text(&text_of(run)));
        }
    }

    let is_alone = spans.iter().filter(|span| !matches!(span.segment, Segment::Gap)).count() == 1;
    for span in spans {
        if let Segment::Big { height, .. } = *span.segment {
            let column = if is_alone { None } else { Some(span.column) };
            let kind = WidgetKind::Big { height, column };
            out.add(Widget { kind, row, text: Symbol::one_line(span.text.trim_end()), lifetime: None });
        }
    }
}

#[cfg(test)]
mod tests {
    use std::time::Instant;

    use super::*;
    use crate::dashboard::sources::Sensors;

    fn arranged(template: &str) -> Vec<String> {
        let nothing = tempfile::tempdir().unwrap();
        let page = Page::parse(template).unwrap();
        let mut readings = Readings::default();
        readings.follow(std::slice::from_ref(&page), &Default::default(), &Sensors::new(nothing.path()));
        readings.update(Instant::now());
        page.rows
            .iter()
            .map(|row| {
                arrange(row, 12, Shaper::new(crate::types::Rom::A00, true), &readings)
                    .into_iter()
                    .map(|span| span.text)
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
    fn a_width_pads_a_field_and_fixes_a_drawing_but_cuts_no_value() {
        assert_eq!(
            arranged(
                "{time width=4:7%%}|{time width=4:up}|\n{time width=4 align=left:7}|{time width=4 align=right:é}\n\
                {time width=2:1234}\n[{bar width=4:mem}]{gap}|\n{graph width=3:mem}|{bar:mem}|"
            ),
            ["  7%|up  |", "7   |   é", "1234", "[--  ]     |", "-- |--     |"]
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
