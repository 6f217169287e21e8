//! `lcdterm press`.

use super::options::Socket;
use crate::config::spelling;
use crate::diagnostics::Failure;
use crate::protocol::{
    CLOCKWISE, COUNTERCLOCKWISE, Command, Encoder, KEY_NAME_RULE, LayerRole, MENU_BUTTONS, Report, is_key_name,
};

#[derive(clap::Args)]
#[command(after_help = "A press can choose any item in any menu, so only root and the daemon's own user may do this, \
    unless `allow-press` is set.")]
pub struct Args {
    #[command(flatten)]
    socket: Socket,
    /// The buttons to press in turn. Menus know up, down, enter, escape and left, and cw and ccw for a click of the
    /// knob. A script that reads `lcdterm keys` can use other names too
    #[arg(value_name = "KEY", required = true, value_parser = key_name)]
    keys: Vec<String>,
}

fn key_name(text: &str) -> Result<String, String> {
    let name = text.to_lowercase();
    if is_key_name(&name) { Ok(name) } else { Err(format!("Give {KEY_NAME_RULE}")) }
}

impl Args {
    pub fn run(self) -> Result<(), Failure> {
        let mut client = self.socket.connect()?;
        for key in self.keys {
            // Each press waits for the display, so that it acts only on what the one before it has shown.
            let report = client.finish(&Encoder::of(Command::Press(key.clone())))?;
            warn_if_unknown(&key, &report);
        }
        Ok(())
    }
}

/// Any name is allowed, because a script may be waiting for it. It is suspicious only as a typo, or in a menu.
fn warn_if_unknown(key: &str, report: &Report) {
    let for_menus = || MENU_BUTTONS.into_iter().chain([CLOCKWISE, COUNTERCLOCKWISE]);
    if for_menus().any(|name| name == key) || report.buttons.iter().any(|name| name == key) {
        return;
    }
    let is_in_menu = report.layer_list.iter().any(|layer| layer.kind == LayerRole::Menu);
    if let Some(meant) = spelling::close(key, for_menus()) {
        log::warn!("`{key}` was pressed, but menus ignore that name. Did you mean `{meant}`?");
    } else if is_in_menu {
        log::warn!("`{key}` was pressed, but the open menu ignores that name. Press up, down, enter or escape");
    }
}
