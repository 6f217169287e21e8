//! What setup offers beside the display itself: membership of the group `lcd`, and the power menu.

use std::env;
use std::process::{Command, Stdio};

use nix::unistd::{Group, User};

use super::dialogue::{confirm_optional, say};
use crate::config::Settings;
use crate::linux::DisplayName;
use crate::linux::systemd::{self, systemctl};
use crate::protocol::CLOCKWISE;

pub const POWER_MENU: &str = "lcdterm-power-menu.service";
const GROUP: &str = "lcd";

/// The offers that the user has accepted. They are asked for first, so that Ctrl-C still changes nothing.
#[derive(Default)]
pub struct Extras {
    new_member: Option<String>,
    power_menu: bool,
}

impl Extras {
    pub fn offer(settings: &Settings) -> Self {
        let has_power_menu = systemd::is_enabled(&settings.raw.display.unit(POWER_MENU));
        let question = "\nHolding enter for three seconds can open a menu that shuts down or restarts the system. Do you want that?";
        let power_menu = !has_power_menu
            && can_work_a_menu(&settings.key_names())
            && confirm_optional(question, false) == Some(true);
        let new_member = user_outside_group().filter(|user| {
            let question = format!(
                "\nMembers of the group {GROUP} can use the display without sudo. Do you want to add {user} to it?"
            );
            confirm_optional(&question, true) == Some(true)
        });
        Self { new_member, power_menu }
    }

    /// Call this before the service starts, which then starts the power menu too.
    pub fn apply(self, display: &DisplayName) {
        let unit = display.unit(POWER_MENU);
        if self.power_menu && !systemctl(&["--quiet", "enable", &unit]) {
            say(&format!("The power menu could not be enabled. Try `sudo systemctl enable --now {unit}`."));
        }
        // If this fails, the last advice of setup gives the command.
        if let Some(user) = self.new_member {
            let _ = Command::new("usermod").args(["-aG", GROUP, "--", &user]).stdin(Stdio::null()).status();
        }
    }
}

fn can_work_a_menu(keys: &[String]) -> bool {
    let has = |name: &str| keys.iter().any(|key| key == name);
    has("enter") && (has("up") || has("down") || has(CLOCKWISE))
}

/// The user who ran sudo, if they still need it to use the display.
fn user_outside_group() -> Option<String> {
    let user = User::from_name(&env::var("SUDO_USER").ok()?).ok()??;
    let group = Group::from_name(GROUP).ok()??;
    (!user.uid.is_root() && user.gid != group.gid && !group.mem.contains(&user.name)).then_some(user.name)
}

/// A login from before the user joined the group does not know that yet.
pub fn how_to_write_without_sudo() -> &'static str {
    if env::var_os("SUDO_USER").is_some() && user_outside_group().is_none() {
        "To write to the display without sudo, you may have to log out and in again."
    } else {
        "To write to the display without sudo, run `sudo usermod -aG lcd $USER` and log in again."
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_power_menu_needs_a_way_to_move_and_to_choose() {
        for (keys, works) in [("enter cw ccw", true), ("down enter", true), ("enter left", false), ("up down", false)] {
            assert_eq!(can_work_a_menu(&keys.split(' ').map(String::from).collect::<Vec<_>>()), works, "{keys}");
        }
    }
}
