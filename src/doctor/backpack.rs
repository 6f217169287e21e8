//! Finds out by reading which board a backpack is. Only the address that the settings name is written to.

use super::examine::answers;
use crate::config::i2c::BACKPACK;
use crate::config::wiring::{BackpackSettings, LINE_KEYS, LOGIC, Logic};
use crate::config::{ConfigError, Settings};
use crate::hardware::Connector;
use crate::hd44780::{Access, Operation};
use crate::transport::{Backpack, ExpanderChip};
use crate::types::Light;

/// Returns `settings` with `board` as the backpack, and with that board's usual bits.
pub fn with_board(settings: &Settings, board: &Backpack) -> Result<Settings, ConfigError> {
    let mut raw = settings.raw.clone();
    for key in LINE_KEYS.iter().filter(|key| key.name != LOGIC.key.name) {
        raw.remove(key);
    }
    raw.set(&BACKPACK.key, board.name);
    Settings::new(&raw)
}

/// The board that answers, if the one in the settings does not.
pub fn other_board(settings: &Settings) -> Option<&'static Backpack> {
    let BackpackSettings { board, bits, may_be, .. } = settings.wiring.interface.backpack()?;
    let may_read = may_be.is_none() && settings.wiring.logic != Some(Logic::FiveVolts);
    // Trying other boards would drive the spare port, which another program may be using.
    let has_spare_port = board.chip == ExpanderChip::Mcp23017 && bits.ports() != 0xffff;
    if has_spare_port || !may_read || responds(settings) {
        return None;
    }
    // An MCP23017 can pass for an MCP23008, and both can be told from a PCF8574 without the module's help.
    let chips = [ExpanderChip::Mcp23017, ExpanderChip::Mcp23008, ExpanderChip::Pcf8574];
    let mut boards = chips.into_iter().flat_map(|chip| Backpack::boards().filter(move |board| board.chip == chip));
    let can_tell = |board: &Backpack, trial: &Settings| {
        trial.wiring.access == Access::ReadWrite || board.chip == ExpanderChip::Mcp23008
    };
    boards.find(|board| with_board(settings, board).is_ok_and(|trial| can_tell(board, &trial) && responds(&trial)))
}

/// Whether the expander is of that kind and, if it can be read, the module answers through it.
fn responds(settings: &Settings) -> bool {
    let Ok(mut hardware) = Connector::new(settings).connect(Light::FULL) else { return false };
    let module = settings.module();
    match module.access {
        Access::ReadWrite => answers(&mut *hardware.transport, &module).unwrap_or(false),
        Access::WriteOnly => hardware.transport.send(&[Operation::Pause(module.power_on()), Operation::REST]).is_ok(),
    }
}
