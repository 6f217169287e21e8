//! The keys that clients have reserved, which decide who gets a press.

use super::ids::ClientId;
use super::wire::{CommandError, Name, Sharing};

const MAX_KEYS: usize = 64;
const MAX_NAME_BYTES: usize = 24;

pub struct Reservation {
    pub holder: ClientId,
    pub key: Name,
    sharing: Sharing,
}

#[derive(Default)]
pub struct KeyTable {
    reservations: Vec<Reservation>,
}

impl KeyTable {
    /// Reserves all of `keys`, or none.
    pub fn reserve(&mut self, holder: ClientId, sharing: Sharing, keys: &[&[u8]]) -> Result<(), CommandError> {
        let clashes = |held: &Reservation| {
            keys.contains(&&*held.key) && (held.sharing, sharing) != (Sharing::Shared, Sharing::Shared)
        };
        if self.reservations.iter().any(clashes) {
            return Err(CommandError::KeyReserved);
        }
        if keys.iter().any(|key| key.len() > MAX_NAME_BYTES) {
            return Err(CommandError::TooMany("bytes in a key's name", MAX_NAME_BYTES));
        }
        let others = self.reservations.iter().filter(|held| held.holder == holder && !keys.contains(&&*held.key));
        if others.count() + keys.len() > MAX_KEYS {
            return Err(CommandError::TooMany("keys", MAX_KEYS));
        }
        self.release(holder, keys);
        self.reservations.extend(keys.iter().map(|&key| Reservation { holder, key: key.into(), sharing }));
        Ok(())
    }

    pub fn release(&mut self, holder: ClientId, keys: &[&[u8]]) {
        self.reservations.retain(|held| held.holder != holder || !keys.contains(&&*held.key));
    }

    pub fn release_all(&mut self, holder: ClientId) {
        self.reservations.retain(|held| held.holder != holder);
    }

    /// The reservations that get presses while `visible` owns the visible screen.
    pub fn active(&self, visible: Option<ClientId>) -> impl Iterator<Item = &Reservation> {
        self.reservations.iter().filter(move |held| held.sharing == Sharing::Exclusive || Some(held.holder) == visible)
    }

    /// The daemon's button `up` is LCDproc's key `Up`.
    pub fn recipient(&self, button: &str, visible: Option<ClientId>) -> Option<&Reservation> {
        let holders = self.active(visible).filter(|held| held.key.eq_ignore_ascii_case(button.as_bytes()));
        holders.min_by_key(|held| held.sharing)
    }
}
