//! Chooses how to show each cell: from the ROM if possible, then as a custom character, then as a stand-in.

use unicode_normalization::UnicodeNormalization;
use unicode_normalization::char::compose;

use super::RomTable;
use super::fallback::{Choices, Loss, REPLACEMENT};
use super::slots::{GlyphRequest, Slots};
use crate::hd44780::Image;
use crate::screen::{Frame, FrameCell};
use crate::text::Cell;
use crate::types::{Dots, Rom, Slot};

/// Where a cell gets its code.
enum Source {
    Rom(u8),
    /// An index into the frame's requests.
    GlyphRequest(usize),
}

/// The characters that one controller can show: its ROM, and whatever is in its eight slots.
pub struct Font {
    rom: RomTable,
    slots: Slots,
}

impl Font {
    pub fn new(rom: Rom) -> Self {
        Self { rom: RomTable::new(rom), slots: Slots::default() }
    }

    /// An image for each controller, from the top. Each has a font of its own.
    pub fn render_parts(fonts: &mut [Self], frame: &Frame) -> Vec<Image> {
        frame.parts(fonts.len()).zip(fonts).map(|(part, font)| font.render(&part)).collect()
    }

    /// Slots are kept between calls, so one `Font` must always render for the same controller.
    fn render(&mut self, frame: &Frame) -> Image {
        let (sources, requests) = self.requests(frame);
        let usable = usable_slots(frame);
        let mut glyphs = self.slots.assign(&requests, &usable);

        let slot_of = |&(dots, _): &(Dots, Loss)| usable.iter().find(|slot| glyphs[slot.index()] == Some(dots));
        let best = |choices: &Choices| choices.shapes.iter().find_map(slot_of).map_or(choices.code, |slot| slot.code());
        let codes: Vec<_> = sources
            .into_iter()
            .map(|source| match source {
                Source::Rom(code) => code,
                Source::GlyphRequest(index) => best(&requests[index].choices),
            })
            .collect();
        if is_tall(frame) {
            for pair in glyphs.chunks_exact_mut(2) {
                pair[1] = if pair[0].is_some() { Some(Dots::default()) } else { None };
            }
        }
        Image { codes, glyphs, modes: frame.modes, cursor: frame.cursor }
    }

    /// The characters that are shown as stand-ins only because there are not enough slots. Each is listed once.
    pub fn stand_ins(fonts: &[Self], frame: &Frame) -> Vec<String> {
        let mut characters = Vec::new();
        for (part, font) in frame.parts(fonts.len()).zip(fonts) {
            let (sources, requests) = font.requests(&part);
            let glyphs = font.slots.clone().assign(&requests, &usable_slots(&part));
            for (cell, source) in part.cells.chunks(1).zip(sources) {
                let Source::GlyphRequest(index) = source else { continue };
                let text = font.row_text(cell);
                if !requests[index].is_met_by(&glyphs) && !characters.contains(&text) {
                    characters.push(text);
                }
            }
        }
        characters
    }

    /// The characters that are shown as `?`, however many slots are free. Each is listed once.
    pub fn missing(&self, frame: &Frame) -> Vec<String> {
        let (sources, requests) = self.requests(frame);
        let mut characters = Vec::new();
        for (cell, source) in frame.cells.chunks(1).zip(sources) {
            let Source::GlyphRequest(index) = source else { continue };
            let text = self.row_text(cell);
            if requests[index].choices.is_unreadable() && !characters.contains(&text) {
                characters.push(text);
            }
        }
        characters
    }

    /// Where each cell gets its code, and a request for each different character that the ROM lacks.
    fn requests(&self, frame: &Frame) -> (Vec<Source>, Vec<GlyphRequest>) {
        let mut sources = Vec::new();
        let mut requests = Vec::new();
        // The cell that each request is for.
        let mut seen = Vec::new();
        for cell in &frame.cells {
            let code = match *cell {
                Cell::Rom(code) => Some(code),
                Cell::Char(character) => self.rom.code(character),
                Cell::Cluster(_) | Cell::Custom(_) => None,
            };
            if let Some(code) = code {
                sources.push(Source::Rom(code));
                continue;
            }
            let index = seen.iter().position(|&known| known == cell).unwrap_or(seen.len());
            if index == seen.len() {
                seen.push(cell);
                requests.push(self.request(cell));
            }
            requests[index].cells += 1;
            sources.push(Source::GlyphRequest(index));
        }
        (sources, requests)
    }

    /// Each row's text as it was written, unless it was romanized. A custom character is U+0000 to U+0007.
    pub fn text(&self, frame: &Frame) -> Vec<String> {
        frame.cells.chunks(frame.size.columns).map(|cells| self.row_text(cells)).collect()
    }

    fn row_text(&self, cells: &[FrameCell]) -> String {
        let mut row = String::new();
        let mut padding = String::new();
        for cell in cells {
            match *cell {
                // A voiced kana is put together again, and the row keeps its length.
                Cell::Char(mark @ ('\u{3099}' | '\u{309a}')) => {
                    let voiced = row.chars().next_back().and_then(|kana| compose(kana, mark));
                    if voiced.is_some() {
                        row.pop();
                        padding.push(' ');
                    }
                    row.push(voiced.unwrap_or(mark));
                }
                Cell::Char(character) => row.push(character),
                Cell::Cluster(ref text) => row.push_str(text),
                Cell::Rom(code) => row.push(self.rom.character(code).unwrap_or(char::REPLACEMENT_CHARACTER)),
                Cell::Custom((slot, _)) => row.push(slot.code().into()),
            }
        }
        row + &padding
    }

    fn request(&self, cell: &FrameCell) -> GlyphRequest {
        let of = |character| Choices::of(character, &self.rom);
        let (choices, home) = match *cell {
            Cell::Rom(code) => (Choices { code, loss: 0, shapes: Vec::new() }, None),
            Cell::Custom((slot, dots)) => {
                (Choices { code: REPLACEMENT, loss: Loss::MAX, shapes: vec![(dots, 0)] }, Some(slot))
            }
            Cell::Char(character) => (of(character), None),
            // Normalize, so that all spellings look the same. Anything that does not compose, such as an emoji
            // modifier, is dropped.
            Cell::Cluster(ref text) => (of(text.nfc().next().unwrap_or(char::REPLACEMENT_CHARACTER)), None),
        };
        GlyphRequest { choices, cells: 0, home }
    }
}

fn is_tall(frame: &Frame) -> bool {
    frame.modes.tall_font && !frame.modes.two_lines
}

/// In the tall font, a custom character takes two slots. The second holds its bottom rows.
fn usable_slots(frame: &Frame) -> Vec<Slot> {
    Slot::all().step_by(if is_tall(frame) { 2 } else { 1 }).collect()
}
