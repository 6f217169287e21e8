//! What the open menu, slider or editor looks like.

use std::time::Duration;

use super::editor::Editor;
use super::field::{Field, Format};
use super::item::{Control, MenuItem, Slider, ring_string};
use super::state::{Feedback, Menus, OpenItem};
use super::tree::MenuTree;
use crate::lcdproc::picture::Picture;
use crate::lcdproc::text::TextDecoder;
use crate::lcdproc::wire::icons;
use crate::text::Cell;
use crate::text::blocks::horizontal_bar;
use crate::types::{Cursor, Dots, Position, Size};

const END_MARK: Cell = Cell::Char('↵');
const SUBMENU_MARK: Cell = Cell::Char('→');
const EMPTY_TRACK: Cell = Cell::Char('·');
const CHECKBOX_ICONS: [&[u8]; 3] = [b"CHECKBOX_OFF", b"CHECKBOX_ON", b"CHECKBOX_GRAY"];
/// A slider drops its labels before its bar gets shorter than this.
const MIN_BAR_CELLS: usize = 4;

impl Menus {
    /// Also returns how long the picture stays the same, if it scrolls.
    pub fn draw(&mut self, size: Size) -> Option<(Picture, Option<Duration>)> {
        let open = self.open.as_ref()?;
        let layout = MenuLayout { size, decoder: self.decoder };
        let item = &self.tree[open.serial];
        Some(match (&item.control, &open.editor) {
            (Control::Slider(slider), _) => (layout.slider(item, slider), None),
            (_, Some(editor)) => (layout.editor(item, editor, open.feedback), None),
            _ => layout.menu(&mut self.tree, open),
        })
    }
}

struct MenuLayout {
    size: Size,
    decoder: TextDecoder,
}

impl MenuLayout {
    fn menu(&self, tree: &mut MenuTree, open: &OpenItem) -> (Picture, Option<Duration>) {
        let mut title = self.decoder.cells(&tree[open.serial].text);
        let Some(mut cursor) = tree.cursor(open.serial) else {
            let rows = if self.size.rows == 1 { vec![plain("(empty)")] } else { vec![title, plain("(empty)")] };
            return (self.picture(rows), None);
        };
        let has_changed = open.feedback == Some(Feedback::ValueChanged);
        if has_changed && self.size.rows == 1 {
            title.clear();
        }
        let rows: Vec<_> = tree.rows(open.serial).collect();
        let row = |index: usize| self.row(&tree[rows[index]], has_changed && rows[index] == cursor.item);
        let list = cursor.view.draw(rows.len(), row, Some(&title), self.size, open.idle);
        tree.set_cursor(open.serial, cursor);
        (self.picture(list.rows), list.still_for)
    }

    fn row(&self, item: &MenuItem, has_changed: bool) -> Vec<Cell> {
        let mut label = self.decoder.cells(&item.text);
        let value = match &item.control {
            Control::Action => return label,
            Control::Menu(_) => return joined(&[&label, &[SUBMENU_MARK]]),
            Control::Checkbox { state, .. } => {
                let icon = self.decoder.shaper.shape(icons::icon(CHECKBOX_ICONS[*state]).as_slice());
                return joined(&[&icon, &label]);
            }
            Control::Ring { index, strings } => self.decoder.cells(ring_string(strings, *index)),
            Control::Slider(slider) => plain(&slider.value.to_string()),
            Control::Field(field) => self.field_value(field),
        };
        if !label.is_empty() {
            label.push(Cell::Char(':'));
        }
        let row = joined(&[&label, &value]);
        // The user should not have to wait for a new value to scroll into view. The list's markers take two cells.
        if has_changed && row.len() + 2 > self.size.columns { value } else { row }
    }

    fn field_value(&self, field: &Field) -> Vec<Cell> {
        match self.password_mask(&field.format) {
            Some(mask) => vec![mask; field.charset(self.decoder).decode(&field.value).len()],
            None => self.decoder.cells(&field.value),
        }
    }

    fn slider(&self, item: &MenuItem, slider: &Slider) -> Picture {
        let width = self.size.columns;
        let mut label = self.decoder.cells(&item.text);
        let value = plain(&slider.value.to_string());
        if self.size.rows > 1 {
            label.resize(width.saturating_sub(value.len() + 1), Cell::BLANK);
            return self.picture(vec![joined(&[&label, &value]), self.labelled_bar(slider)]);
        }
        // The value has a fixed width, so that the bar does not jump.
        let value_width = slider.min.to_string().len().max(slider.max.to_string().len());
        let value = plain(&format!("{:>value_width$}", slider.value));
        if label.len() + 1 + MIN_BAR_CELLS + 1 + value_width > width {
            label.clear();
        }
        let bar = bar(slider, width.saturating_sub(joined(&[&label, &value]).len() + 1));
        self.picture(vec![joined(&[&label, &bar, &value])])
    }

    fn labelled_bar(&self, slider: &Slider) -> Vec<Cell> {
        let left = self.decoder.cells(&slider.min_text);
        let right = self.decoder.cells(&slider.max_text);
        match self.size.columns.saturating_sub(left.len() + right.len()) {
            cells @ MIN_BAR_CELLS.. => [left, bar(slider, cells), right].concat(),
            _ => bar(slider, self.size.columns),
        }
    }

    fn editor(&self, item: &MenuItem, editor: &Editor, feedback: Option<Feedback>) -> Picture {
        let hint = plain(&hint(&editor.format));
        let is_rejected = feedback == Some(Feedback::ValueRejected);
        let caption = if is_rejected { hint.clone() } else { self.decoder.cells(&item.text) };
        let (mut value, mut column) = self.edited_value(editor);
        let scrolled = (column + 1).saturating_sub(self.size.columns);
        value.drain(..scrolled);
        column -= scrolled;

        let (rows, position) = if self.size.rows > 1 {
            (vec![caption, value, if is_rejected { Vec::new() } else { hint }], Position { row: 1, column })
        } else {
            let both = joined(&[&caption, &value]);
            let row = if both.len() <= self.size.columns { both } else { value.clone() };
            let column = column + row.len() - value.len();
            (vec![row], Position { row: 0, column })
        };
        Picture { cursor: Cursor { underline: true, blink: true, position: Some(position) }, ..self.picture(rows) }
    }

    /// Also returns the cell that the cursor is on. Of a password, only that cell is readable.
    fn edited_value(&self, editor: &Editor) -> (Vec<Cell>, usize) {
        let mask = self.password_mask(&editor.format);
        let cells_of = |(index, character)| match &mask {
            Some(mask) if index != editor.position => vec![mask.clone()],
            _ => {
                let cells = self.decoder.cells(&editor.charset.encode([character]));
                if cells.is_empty() { vec![Cell::BLANK] } else { cells }
            }
        };
        let mut characters: Vec<_> = editor.text().chars().enumerate().map(cells_of).collect();
        if !matches!(editor.format, Format::Address { .. }) {
            characters.push(vec![END_MARK]);
        }
        let column = characters.iter().take(editor.position).map(Vec::len).sum();
        (characters.concat(), column)
    }

    fn password_mask(&self, format: &Format) -> Option<Cell> {
        let Format::Text(rules) = format else { return None };
        if rules.password_character.is_empty() {
            return None;
        }
        Some(self.decoder.cells(&rules.password_character).into_iter().next().unwrap_or(Cell::BLANK))
    }

    /// Cuts or pads `rows` to the size of the display.
    fn picture(&self, mut rows: Vec<Vec<Cell>>) -> Picture {
        rows.resize(self.size.rows, Vec::new());
        for row in &mut rows {
            row.resize(self.size.columns, Cell::BLANK);
        }
        Picture::new(self.size, rows)
    }
}

fn bar(slider: &Slider, cells: usize) -> Vec<Cell> {
    let range = (i64::from(slider.max) - i64::from(slider.min)).max(1);
    let dots = (i64::from(slider.value) - i64::from(slider.min)) * (cells * Dots::COLUMNS) as i64 / range;
    horizontal_bar(dots, cells as i64).map(|cell| if cell.is_blank() { EMPTY_TRACK } else { cell }).collect()
}

/// Describes the values that the editor accepts.
fn hint(format: &Format) -> String {
    match format {
        Format::Number { min, max } => format!("{min} to {max}"),
        Format::Text(rules) => format!("{}-{} characters", rules.min_length, rules.max_length),
        Format::Address { is_v6 } => format!("IPv{} address", if *is_v6 { 6 } else { 4 }),
    }
}

fn plain(text: &str) -> Vec<Cell> {
    text.chars().map(Cell::Char).collect()
}

/// Puts a space between the parts that are not empty.
fn joined(parts: &[&[Cell]]) -> Vec<Cell> {
    parts.iter().copied().filter(|part| !part.is_empty()).collect::<Vec<_>>().join(&Cell::BLANK)
}
