//! Shares the eight CGRAM slots among the shapes that a frame wants.

use std::cmp::Reverse;

use super::fallback::Loss;
use crate::units::{Dots, Slot};

/// How badly a shape needs a slot.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Need {
    BuiltIn(Loss),
    UserDefined,
}

#[derive(Clone, Copy, Debug)]
pub struct Wish {
    pub dots: Dots,
    pub need: Need,
    /// The slot that the user defined it in.
    pub home: Option<Slot>,
}

#[derive(Clone, Debug, Default)]
pub struct Slots {
    /// What each slot was last given, which it still holds even if no cell shows it.
    loaded: [Option<Dots>; Slot::COUNT],
    on_screen: [Option<Dots>; Slot::COUNT],
}

impl Slots {
    /// `wishes` has an entry for each cell that wants a shape. Only slots in `usable` are given out.
    pub fn assign(&mut self, wishes: &[Wish], usable: &[Slot]) -> [Option<Dots>; Slot::COUNT] {
        let mut winners = self.rank(wishes);
        winners.truncate(usable.len());

        let mut assigned = [None; Slot::COUNT];
        winners.retain(|wish| {
            let held = usable.iter().find(|slot| self.loaded[slot.index()] == Some(wish.dots));
            held.inspect(|slot| assigned[slot.index()] = Some(wish.dots)).is_none()
        });
        for wish in winners {
            // A slot that no cell shows can be loaded without touching the glass.
            let cost = |slot: &&Slot| {
                (self.on_screen[slot.index()].is_some(), Some(**slot) != wish.home, self.loaded[slot.index()].is_some())
            };
            if let Some(slot) = usable.iter().filter(|slot| assigned[slot.index()].is_none()).min_by_key(cost) {
                assigned[slot.index()] = Some(wish.dots);
            }
        }
        self.on_screen = assigned;
        self.loaded = std::array::from_fn(|index| assigned[index].or(self.loaded[index]));
        assigned
    }

    /// Each shape once: the neediest first, then those that have a slot, then the most used.
    fn rank(&self, wishes: &[Wish]) -> Vec<Wish> {
        let mut shapes: Vec<(Wish, usize)> = Vec::new();
        for &wish in wishes {
            match shapes.iter_mut().find(|(known, _)| known.dots == wish.dots) {
                Some((known, cells)) => {
                    (*known, *cells) = (if wish.need > known.need { wish } else { *known }, *cells + 1)
                }
                None => shapes.push((wish, 1)),
            }
        }
        shapes.sort_by_key(|(wish, cells)| Reverse((wish.need, self.on_screen.contains(&Some(wish.dots)), *cells)));
        shapes.into_iter().map(|(wish, _)| wish).collect()
    }
}
