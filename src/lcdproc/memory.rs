//! How much memory the clients' screens, widgets and menu items may use, in bytes.

const MAX_TOTAL: usize = 1024 * 1024;
/// This is lower, so that one client cannot shut out the others.
const MAX_PER_CLIENT: usize = 384 * 1024;
/// What a screen, a widget or a menu item costs in addition to its id and its text.
pub const OVERHEAD: usize = 256;

/// How many more bytes a client may use.
pub fn room(used_by_client: usize, used_by_all: usize) -> usize {
    MAX_TOTAL.saturating_sub(used_by_all).min(MAX_PER_CLIENT.saturating_sub(used_by_client))
}
