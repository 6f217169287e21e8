//! `lcdterm press`.

use std::time::Duration;

use super::options::{Socket, seconds};
use crate::config::spelling;
use crate::diagnostics::Failure;
use crate::protocol::{
    CLOCKWISE, COUNTERCLOCKWISE, Command, Encoder, Event, KEY_NAME_RULE, LayerRole, MENU_BUTTONS, Press, Refusal,
    Report, is_key_name, is_knob,
};

#[derive(clap::Args)]
#[command(after_help = "A press can choose any item in any menu, so only root and the daemon's own user may do this, \
    unless `allow-press` is set.")]
pub struct Args {
    /// Keep each button down for this long, such as 1.5 (seconds) to go back in a menu with enter
    #[arg(long, value_name = "TIME", value_parser = seconds)]
    hold: Option<Duration>,
    #[command(flatten)]
    socket: Socket,
    /// The buttons to press in turn. Menus know up, down, enter, escape and left, and cw and ccw for a click of the
    /// knob. A script that reads `lcdterm keys` can use other names too
    #[arg(value_name = "KEY", required = true, value_parser = key_name)]
    keys: Vec<String>,
}

pub fn key_name(text: &str) -> Result<String, String> {
    let name = text.to_lowercase();
    if is_key_name(&name) { Ok(name) } else { Err(format!("Give {KEY_NAME_RULE}")) }
}

impl Args {
    pub fn run(self) -> Result<(), Failure> {
        if self.hold.is_some() && self.keys.iter().any(|key| is_knob(key)) {
            return Err(Failure::Usage(Refusal::HeldKnob.to_string()));
        }
        // This does not reconnect, because a press that is sent again might act twice.
        let mut client = self.socket.connect()?;
        for key in self.keys {
            client.send(&Encoder::of(Command::Press(Box::new(Press { name: key.clone(), hold: self.hold }))))?;
            if self.hold.is_some() {
                client.wait_for(|event| matches!(event, Event::Released(_)).then_some(()))?;
            }
            // Each press waits for the display, so that it acts only on what the one before it has shown.
            let report = client.finish(&Encoder::default())?;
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
