//! Draws the simulated panel as text, from the chip's own memory.

use crate::font::{RomTable, shapes};
use crate::sim::{Glass, GlassCell, SimulatedLcd};
use crate::types::{Color, Dots, Position, Rom, Size};

/// Placeholders for custom characters that do not match a known character.
const MARKERS: [char; 8] = ['①', '②', '③', '④', '⑤', '⑥', '⑦', '⑧'];
/// The same on a terminal, in reverse video. Two controllers hold sixteen custom characters.
const TERMINAL_MARKERS: &[u8; 16] = b"123456789ABCDEFG";
/// A custom character's name and its dots, each after a space.
const LEGEND_WIDTH: usize = 3 + Dots::COLUMNS;
const LEGEND_HEIGHT: usize = Dots::ROWS / 2;

/// The custom characters on the panel, each with the text that represents it.
type CustomCharacters = Vec<(String, Dots)>;

pub struct View {
    /// What each controller drives.
    glass: Glass,
    rom: RomTable,
}

impl View {
    /// If the settings name no ROM, the simulated module has A00, the most common one.
    pub fn new(glass: Glass, rom: Rom) -> Self {
        Self { glass, rom: RomTable::new(if rom == Rom::Any { Rom::A00 } else { rom }) }
    }

    /// The panel in a box and, below it, each custom character as dots.
    pub fn plain(&self, lcds: &[SimulatedLcd]) -> Vec<String> {
        let (rows, customs) = self.cells(lcds, false);
        let rows = rows.iter().map(|row| row.concat());
        let mut lines = boxed(rows, self.glass.size.columns, &backlight_note(&lcds[0]));
        lines.extend(legend(&customs));
        lines
    }

    /// The same in color. To fit `window`, it drops the dots first, then the box, then cells.
    pub fn for_terminal(&self, lcds: &[SimulatedLcd], window: Size) -> Vec<String> {
        let (rows, customs) = self.cells(lcds, true);
        let background = match (lcds[0].backlight, hue(&lcds[0])) {
            (false, _) => "100".into(),
            (true, None) => "102".into(),
            // Paler than the LEDs, so that black text can be read on blue.
            (true, Some(color)) => {
                format!("48;2;{}", color.0.map(|level| (80 + u32::from(level) * 175 / 255).to_string()).join(";"))
            }
        };
        let full = self.glass.size.columns;
        let has_box =
            window.rows >= rows.len() + 2 && window.columns > 2 && !(full..full + 2).contains(&window.columns);
        let columns = full.min(window.columns - if has_box { 2 } else { 0 });
        let rows = rows
            .into_iter()
            .map(|row| format!("\x1b[30;{}m{}\x1b[m", background, fit_wide_characters(&row[..columns])));
        let note = Some(backlight_note(&lcds[0])).filter(|note| columns + 2 + note.len() <= window.columns);
        let mut lines = if has_box { boxed(rows, columns, &note.unwrap_or_default()) } else { rows.collect() };
        if columns < full {
            lines.extend(
                ["Widen the window", "Too narrow"]
                    .into_iter()
                    .find(|text| text.len() <= window.columns)
                    .map(String::from),
            );
        }
        lines.truncate(window.rows);
        if window.columns >= LEGEND_WIDTH {
            let bands = customs.chunks(window.columns / LEGEND_WIDTH).take((window.rows - lines.len()) / LEGEND_HEIGHT);
            lines.extend(bands.flat_map(legend));
        }
        lines
    }

    fn cells(&self, lcds: &[SimulatedLcd], on_terminal: bool) -> (Vec<Vec<String>>, CustomCharacters) {
        let mut rows = Vec::new();
        let mut customs = Vec::new();
        for controller in lcds.iter().map(|lcd| &lcd.controller) {
            let cursor = self.glass.cursor(controller).filter(|_| controller.cursor_on || controller.blink_on);
            for (row, glass_cells) in self.glass.rows(controller).into_iter().enumerate() {
                rows.push(Vec::from_iter(glass_cells.into_iter().enumerate().map(|(column, glass_cell)| {
                    if !controller.display_on {
                        return " ".into();
                    }
                    let cell = self.cell(glass_cell, on_terminal, &mut customs);
                    let has_cursor = on_terminal && cursor == Some(Position { row, column });
                    if has_cursor { format!("\x1b[4m{cell}\x1b[24m") } else { cell }
                })));
            }
        }
        (rows, customs)
    }

    fn cell(&self, glass_cell: GlassCell, on_terminal: bool, customs: &mut CustomCharacters) -> String {
        let in_font = |character| if on_terminal { in_common_fonts(character) } else { character };
        let dots = match glass_cell {
            GlassCell::Rom(code) => {
                return in_font(self.rom.character(code).unwrap_or(char::REPLACEMENT_CHARACTER)).into();
            }
            GlassCell::Custom(dots) => dots,
        };
        if let Some((name, _)) = customs.iter().find(|(_, known)| *known == dots) {
            return name.clone();
        }
        let name = match shapes::recognise(dots).map(in_font) {
            Some(name) if !(on_terminal && is_wide(name)) => name.into(),
            _ if on_terminal => format!("\x1b[7m{}\x1b[27m", char::from(TERMINAL_MARKERS[customs.len() % 16])),
            _ => String::from(MARKERS[customs.len() % MARKERS.len()]),
        };
        customs.push((name.clone(), dots));
        name
    }
}

/// The backlight's color at full brightness, if it has colors.
fn hue(lcd: &SimulatedLcd) -> Option<Color> {
    let levels = lcd.backlight_levels?;
    let brightest = u32::from(levels.into_iter().max()?).max(1);
    Some(Color(levels.map(|level| (u32::from(level) * 255 / brightest) as u8)))
}

fn backlight_note(lcd: &SimulatedLcd) -> String {
    match hue(lcd).filter(|&color| color != Color::WHITE) {
        _ if !lcd.backlight => " backlight off".into(),
        Some(color) => format!(" backlight {color}"),
        None => String::new(),
    }
}

/// The nearest that terminal fonts commonly have, for the strokes of big digits and the ROMs' rare signs.
pub fn in_common_fonts(character: char) -> char {
    let pairs = "🮂▀ 🮀═ ⏸‖ ⏹■ ⏫▲ ⏬▼ ⎲∑ ⎳∑ ⎛( ⎝( ⎞) ⎠) ⎰∫ ⎱∫ 𝐑R 𝐅F 🆂S 🅿P".split(' ');
    pairs.filter_map(|pair| pair.strip_prefix(character)).find_map(|rest| rest.chars().next()).unwrap_or(character)
}

/// Whether it takes two columns of a terminal. This covers only ROM characters and built-in glyphs.
fn is_wide(character: char) -> bool {
    matches!(character, '⌛' | '千' | '万' | '円' | '\u{1f000}'..)
}

/// A wide character spreads over a blank after it. Without one it would push the box's edge out.
fn fit_wide_characters(cells: &[String]) -> String {
    let mut text = String::new();
    let mut cells = cells.iter().peekable();
    while let Some(cell) = cells.next() {
        let fits = !cell.contains(is_wide) || cells.next_if(|next| *next == " ").is_some();
        text += &if fits { cell.clone() } else { cell.replace(is_wide, "▒") };
    }
    text
}

pub fn boxed(rows: impl Iterator<Item = String>, columns: usize, note: &str) -> Vec<String> {
    let edge = "─".repeat(columns);
    [format!("┌{edge}┐")]
        .into_iter()
        .chain(rows.map(|row| format!("│{row}│")))
        .chain([format!("└{edge}┘{note}")])
        .collect()
}

/// Half blocks put two rows of dots in one line.
fn legend(customs: &[(String, Dots)]) -> impl Iterator<Item = String> {
    let lines = if customs.is_empty() { 0 } else { LEGEND_HEIGHT };
    (0..lines).map(move |line| {
        let mut text = String::new();
        for (name, Dots(rows)) in customs {
            text.extend([" ", if line == 0 { name } else { " " }, " "]);
            text.extend((0..Dots::COLUMNS).rev().map(|bit| {
                let dot = |row: usize| usize::from((rows[row] >> bit) & 1);
                ['·', '▄', '▀', '█'][dot(2 * line) * 2 + dot(2 * line + 1)]
            }));
        }
        text
    })
}
