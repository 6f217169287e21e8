//! Draws the simulated panel as text, from the chip's own memory.

use crate::font::{RomTable, shapes};
use crate::sim::{Glass, GlassCell, SimulatedLcd};
use crate::types::{Color, Dots, Position, Rom, Size};

/// Placeholders for custom characters that do not match a known character.
const MARKERS: [char; 8] = ['①', '②', '③', '④', '⑤', '⑥', '⑦', '⑧'];
/// The same on a terminal, in reverse video. Two controllers hold sixteen custom characters.
const TERMINAL_MARKERS: &[u8; 16] = b"123456789ABCDEFG";
const LEGEND_TITLE: &str = "Custom characters in use:";
/// A custom character's name and its dots, each after a space.
const LEGEND_WIDTH: usize = 3 + Dots::COLUMNS;
const LEGEND_HEIGHT: usize = Dots::ROWS / 2;

/// The custom characters on the panel, each with the text that represents it.
type CustomCharacters = Vec<(String, Dots)>;

/// Turns the simulated controllers' memory into lines of text. It never asks the daemon what it meant to show, so
/// the picture also shows the driver's mistakes.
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
        lines.extend(legend(&customs, Size::new(usize::MAX, usize::MAX)));
        lines
    }

    /// The same in color. To fit `window`, it drops the dots first, then the box, then cells.
    pub fn for_terminal(&self, lcds: &[SimulatedLcd], window: Size) -> Vec<String> {
        let (rows, customs) = self.cells(lcds, true);
        let full = self.glass.size.columns;
        let box_would_cost_cells = (full..full + 2).contains(&window.columns);
        let has_box = window.rows >= rows.len() + 2 && window.columns > 2 && !box_would_cost_cells;
        let columns = full.min(if has_box { window.columns - 2 } else { window.columns });

        let background = background(&lcds[0]);
        let rows =
            rows.iter().map(|row| format!("\x1b[30;{background}m{}\x1b[m", fit_wide_characters(&row[..columns])));
        let mut note = backlight_note(&lcds[0]);
        if columns + 2 + note.len() > window.columns {
            note.clear();
        }
        let mut lines = if has_box { boxed(rows, columns, &note) } else { rows.collect() };
        if columns < full {
            let warning = ["Widen the window", "Too narrow"].into_iter().find(|text| text.len() <= window.columns);
            lines.extend(warning.map(String::from));
        }
        lines.truncate(window.rows);
        lines.extend(legend(&customs, Size::new(window.columns, window.rows - lines.len())));
        lines
    }

    fn cells(&self, lcds: &[SimulatedLcd], on_terminal: bool) -> (Vec<Vec<String>>, CustomCharacters) {
        let mut rows = Vec::new();
        let mut customs = Vec::new();
        for SimulatedLcd { controller, .. } in lcds {
            let shows_cursor = on_terminal && (controller.cursor_on || controller.blink_on);
            let cursor = if shows_cursor { self.glass.cursor(controller) } else { None };
            for (row, glass_cells) in self.glass.rows(controller).into_iter().enumerate() {
                let mut cells = Vec::new();
                for (column, glass_cell) in glass_cells.into_iter().enumerate() {
                    if !controller.display_on {
                        cells.push(" ".into());
                        continue;
                    }
                    let cell = self.cell(glass_cell, on_terminal, &mut customs);
                    let has_cursor = cursor == Some(Position { row, column });
                    cells.push(if has_cursor { format!("\x1b[4m{cell}\x1b[24m") } else { cell });
                }
                rows.push(cells);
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

/// The parameters of the escape sequence that gives the cells the backlight's color.
fn background(lcd: &SimulatedLcd) -> String {
    if !lcd.backlight {
        return "100".into();
    }
    let Some(color) = hue(lcd) else { return "102".into() };
    // Paler than the LEDs, so that black text can be read on blue.
    let [red, green, blue] = color.0.map(|level| 80 + u32::from(level) * 175 / 255);
    format!("48;2;{red};{green};{blue}")
}

fn backlight_note(lcd: &SimulatedLcd) -> String {
    if !lcd.backlight {
        return " backlight off".into();
    }
    match hue(lcd) {
        Some(color) if color != Color::WHITE => format!(" backlight {color}"),
        _ => String::new(),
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
    let mut lines = vec![format!("┌{edge}┐")];
    lines.extend(rows.map(|row| format!("│{row}│")));
    lines.push(format!("└{edge}┘{note}"));
    lines
}

/// A title and as many custom characters as fit in `room`. If none fits, it is empty.
fn legend(customs: &[(String, Dots)], room: Size) -> Vec<String> {
    if customs.is_empty() || room.columns < LEGEND_TITLE.len() || room.rows <= LEGEND_HEIGHT {
        return Vec::new();
    }
    let mut lines = vec![LEGEND_TITLE.to_owned()];
    for band in customs.chunks(room.columns / LEGEND_WIDTH).take((room.rows - 1) / LEGEND_HEIGHT) {
        lines.extend((0..LEGEND_HEIGHT).map(|line| legend_line(band, line)));
    }
    lines
}

/// Half blocks put two rows of dots in one line.
fn legend_line(customs: &[(String, Dots)], line: usize) -> String {
    let mut text = String::new();
    for (name, Dots(rows)) in customs {
        text.extend([" ", if line == 0 { name } else { " " }, " "]);
        for bit in (0..Dots::COLUMNS).rev() {
            let dot = |row: usize| usize::from((rows[row] >> bit) & 1);
            text.push(['·', '▄', '▀', '█'][dot(2 * line) * 2 + dot(2 * line + 1)]);
        }
    }
    text
}
