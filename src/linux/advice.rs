//! Makes the commands that a message advises apply to the display that this process is about.
//!
//! Messages are written for the default display. Only the code that prints or sends one adapts it.

use std::sync::{Mutex, PoisonError};

use super::DisplayName;

/// The commands that a message can advise for its own display. Any other is only mentioned, as `lcdterm lcdproc` is when
/// its port is busy, or is about all displays.
const COMMANDS: [&str; 10] =
    ["setup", "doctor", "check", "serve", "show", "clear", "reset", "dismiss", "backlight", "press"];

static DISPLAY: Mutex<Option<DisplayName>> = Mutex::new(None);

/// Call this when the command line, or an answer in setup, has chosen the display.
pub fn set_display(display: &DisplayName) {
    *DISPLAY.lock().unwrap_or_else(PoisonError::into_inner) = Some(display.clone());
}

pub fn adapt(message: &str) -> String {
    let display = DISPLAY.lock().unwrap_or_else(PoisonError::into_inner).clone();
    adapt_for(&display.unwrap_or_default(), message)
}

/// A command is recognized by its backquotes.
pub fn adapt_for(display: &DisplayName, message: &str) -> String {
    let Some(name) = display.name() else { return message.into() };
    let mut parts: Vec<String> = message.split('`').map(String::from).collect();
    for quoted in parts.iter_mut().skip(1).step_by(2) {
        let words: Vec<_> = quoted.split(' ').collect();
        let is_about_units = words.contains(&"systemctl") || words.contains(&"journalctl");
        *quoted = match words[..] {
            _ if words.contains(&"--display") => continue,
            ["lcdterm", command, ..] | ["sudo", "lcdterm", command, ..] if COMMANDS.contains(&command) => {
                format!("{quoted} --display {name}")
            }
            [ref command @ .., unit @ ("lcdterm" | "lcdterm-dashboard")] if is_about_units => {
                format!("{} {}", command.join(" "), display.unit(unit))
            }
            _ => continue,
        };
    }
    parts.join("`")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn advice_names_the_display_once() {
        let shed: DisplayName = "shed".parse().unwrap();
        let advice = "Set `rw`, run `sudo lcdterm doctor` or `sudo systemctl restart lcdterm`, not `man lcdterm.toml`";
        let adapted = "Set `rw`, run `sudo lcdterm doctor --display shed` or `sudo systemctl restart lcdterm@shed`, not `man lcdterm.toml`";
        assert_eq!([adapt_for(&shed, advice), adapt_for(&shed, adapted)], [adapted; 2]);
        assert_eq!(adapt_for(&DisplayName::default(), advice), advice);
        let mentions = "the port is in use by another `lcdterm lcdproc`, and `lcdterm list` shows all displays";
        assert_eq!(adapt_for(&shed, mentions), mentions);
    }
}
