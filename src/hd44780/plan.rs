//! Works out the writes that turn what a panel holds into an image.
//!
//! Their order matters: a slot is loaded only while no cell shows it, so that no cell has a
//! wrong glyph even for a moment.

use super::{Address, Geometry, Image};
use crate::types::{Dots, Slot};

/// The driver's record of the controller's memory. `None` is unknown.
#[derive(Clone, Debug)]
pub struct Memory {
    ddram: [Option<u8>; 128],
    glyphs: [Option<Dots>; Slot::COUNT],
}

impl Memory {
    pub const UNKNOWN: Self = Self { ddram: [None; 128], glyphs: [None; Slot::COUNT] };

    /// Drops the record of slots that `image` does not need, since nothing checks those.
    pub fn forget_unused_glyphs(&mut self, image: &Image) {
        for (held, needed) in self.glyphs.iter_mut().zip(image.glyphs) {
            if needed.is_none() {
                *held = None;
            }
        }
    }

    /// The bytes to write, in order. The record is updated as if they had been written.
    pub fn plan(&mut self, image: &Image, geometry: Geometry) -> Vec<(Address, u8)> {
        let cells = image.cells(geometry);
        let mut writes = Vec::with_capacity(cells.len());
        let mut to_load: Vec<(Slot, Dots)> = Slot::all()
            .filter_map(|slot| Some((slot, image.glyphs[slot.index()]?)))
            .filter(|&(slot, dots)| self.glyphs[slot.index()] != Some(dots))
            .collect();

        while !to_load.is_empty() {
            let is_ready = |code| to_load.iter().all(|&(slot, _)| Slot::shown_by(code) != Some(slot));
            let showing =
                |slot| cells.iter().copied().filter(|&(address, _)| self.shows(address, slot)).collect::<Vec<_>>();
            // Prefer a slot whose cells can all go straight to their new codes. Failing that,
            // cells pass through a blank.
            let is_easy = |&(slot, _): &(Slot, Dots)| showing(slot).iter().all(|&(_, code)| is_ready(code));
            let next = to_load.iter().position(is_easy).unwrap_or(0);
            let (slot, dots) = to_load[next];
            for (address, code) in showing(slot) {
                self.store(address, if is_ready(code) { code } else { b' ' }, &mut writes);
            }
            writes.extend(glyph_bytes(slot, dots));
            self.glyphs[slot.index()] = Some(dots);
            to_load.remove(next);
        }
        for (address, code) in cells {
            self.store(address, code, &mut writes);
        }
        writes
    }

    fn shows(&self, address: u8, slot: Slot) -> bool {
        self.ddram[usize::from(address)].and_then(Slot::shown_by) == Some(slot)
    }

    fn store(&mut self, address: u8, code: u8, writes: &mut Vec<(Address, u8)>) {
        if self.ddram[usize::from(address)].replace(code) != Some(code) {
            writes.push((Address::Ddram(address), code));
        }
    }
}

fn glyph_bytes(slot: Slot, dots: Dots) -> impl Iterator<Item = (Address, u8)> {
    (Address::of_glyph(slot).counter()..).map(Address::Cgram).zip(dots.0)
}
