//! Shares the eight CGRAM slots among the custom characters that a frame needs.

use std::cmp::Reverse;

use super::fallback::{Choices, Loss};
use crate::types::{Dots, Slot};

/// One character that the ROM lacks, and how many cells of the frame show it.
#[derive(Clone, Debug)]
pub struct GlyphRequest {
    pub choices: Choices,
    pub cells: usize,
    /// The slot that the user defined it in.
    pub home: Option<Slot>,
}

impl GlyphRequest {
    /// Whether more slots could not make it look better.
    pub fn is_met_by(&self, glyphs: &[Option<Dots>]) -> bool {
        let Some(&(_, least_loss)) = self.choices.shapes.first() else { return true };
        glyphs.iter().flatten().any(|&dots| self.loss_with(dots) == Some(least_loss))
    }

    fn loss_with(&self, dots: Dots) -> Option<Loss> {
        self.choices.shapes.iter().find(|&&(shape, _)| shape == dots).map(|&(_, loss)| loss)
    }
}

/// Remembers the slots from frame to frame, so that a glyph keeps its slot and need not be loaded again.
#[derive(Clone, Debug, Default)]
pub struct Slots {
    /// What each slot was last given, which it still holds even if no cell shows it.
    loaded: [Option<Dots>; Slot::COUNT],
    on_screen: [Option<Dots>; Slot::COUNT],
}

impl Slots {
    /// Only slots in `usable` are given out.
    pub fn assign(&mut self, requests: &[GlyphRequest], usable: &[Slot]) -> [Option<Dots>; Slot::COUNT] {
        let mut assigned = [None; Slot::COUNT];
        let mut to_load = Vec::new();
        for dots in self.choose(requests, usable.len()) {
            match usable.iter().find(|slot| self.loaded[slot.index()] == Some(dots)) {
                Some(slot) => assigned[slot.index()] = Some(dots),
                None => to_load.push(dots),
            }
        }
        for dots in to_load {
            let mut served = requests.iter().filter(|request| request.loss_with(dots).is_some());
            let home = served.find_map(|request| request.home);
            // Prefer a slot that no cell shows, because loading it changes nothing on the display.
            let cost = |slot: &&Slot| {
                (self.on_screen[slot.index()].is_some(), Some(**slot) != home, self.loaded[slot.index()].is_some())
            };
            if let Some(slot) = usable.iter().filter(|slot| assigned[slot.index()].is_none()).min_by_key(cost) {
                assigned[slot.index()] = Some(dots);
            }
        }
        self.on_screen = assigned;
        self.loaded = std::array::from_fn(|index| assigned[index].or(self.loaded[index]));
        assigned
    }

    /// Chooses one glyph at a time, because a glyph can also stand in for similar characters: д can be shown for Д.
    fn choose(&self, requests: &[GlyphRequest], room: usize) -> Vec<Dots> {
        let mut losses: Vec<_> = requests.iter().map(|request| request.choices.loss).collect();
        let mut chosen = Vec::new();
        while chosen.len() < room {
            let wanted = requests.iter().filter_map(|request| Some(request.choices.shapes.first()?.0));
            let ranked = wanted.filter_map(|dots| Some((self.rank(dots, requests, &losses)?, dots)));
            let Some((_, best)) = ranked.min_by_key(|&(rank, _)| Reverse(rank)) else { break };
            for (request, loss) in requests.iter().zip(&mut losses) {
                if let Some(new) = request.loss_with(best) {
                    *loss = new.min(*loss);
                }
            }
            chosen.push(best);
        }
        chosen
    }

    /// Ranks a glyph by the worst loss that it reduces, then by how many characters it serves, then by whether it is
    /// already on the display, and then by the total loss that it saves.
    fn rank(&self, dots: Dots, requests: &[GlyphRequest], losses: &[Loss]) -> Option<(Loss, usize, bool, usize)> {
        let mut worst = None;
        let mut served = 0;
        let mut saved = 0;
        for (request, &loss) in requests.iter().zip(losses) {
            if let Some(new) = request.loss_with(dots).filter(|&new| new < loss) {
                worst = worst.max(Some(loss));
                served += 1;
                saved += request.cells * usize::from(loss - new);
            }
        }
        Some((worst?, served, self.on_screen.contains(&Some(dots)), saved))
    }
}
