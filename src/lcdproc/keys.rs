//! Who has reserved which key, and so who gets a press.

use super::ids::ProgramId;
use super::wire::{Mistake, Name, Sharing};

const MOST_KEYS: usize = 64;
const LONGEST_NAME: usize = 24;

pub struct Reservation {
    pub holder: ProgramId,
    pub key: Name,
    sharing: Sharing,
}

#[derive(Default)]
pub struct Keys {
    reservations: Vec<Reservation>,
}

impl Keys {
    /// Reserves all of `keys`, or none.
    pub fn reserve(&mut self, holder: ProgramId, sharing: Sharing, keys: &[&[u8]]) -> Result<(), Mistake> {
        let clashes = |held: &Reservation| {
            keys.contains(&&*held.key) && (held.sharing, sharing) != (Sharing::Shared, Sharing::Shared)
        };
        if self.reservations.iter().any(clashes) {
            return Err(Mistake::KeyHeld);
        }
        if keys.iter().any(|key| key.len() > LONGEST_NAME) {
            return Err(Mistake::TooMany("bytes in a key's name", LONGEST_NAME));
        }
        let others = self.reservations.iter().filter(|held| held.holder == holder && !keys.contains(&&*held.key));
        if others.count() + keys.len() > MOST_KEYS {
            return Err(Mistake::TooMany("keys", MOST_KEYS));
        }
        self.release(holder, keys);
        self.reservations.extend(keys.iter().map(|&key| Reservation { holder, key: key.into(), sharing }));
        Ok(())
    }

    pub fn release(&mut self, holder: ProgramId, keys: &[&[u8]]) {
        self.reservations.retain(|held| held.holder != holder || !keys.contains(&&*held.key));
    }

    pub fn release_all(&mut self, holder: ProgramId) {
        self.reservations.retain(|held| held.holder != holder);
    }

    /// Those that would get a press while `visible` owns the visible screen.
    pub fn in_force(&self, visible: Option<ProgramId>) -> impl Iterator<Item = &Reservation> {
        self.reservations.iter().filter(move |held| held.sharing == Sharing::Exclusive || Some(held.holder) == visible)
    }

    /// The daemon's button `up` is LCDproc's key `Up`.
    pub fn recipient(&self, button: &str, visible: Option<ProgramId>) -> Option<&Reservation> {
        let holders = self.in_force(visible).filter(|held| held.key.eq_ignore_ascii_case(button.as_bytes()));
        holders.min_by_key(|held| held.sharing)
    }
}
