//! Settings that are valid, but probably not what the user meant.

use super::Settings;
use super::light::{BACKLIGHT_COLOR, BACKLIGHT_CURRENT};
use super::wiring::{Logic, RW};
use crate::protocol::MENU_BUTTONS;

impl Settings {
    /// The warnings for every command that uses the display.
    pub fn warnings(&self) -> Vec<String> {
        let Self { wiring, raw, .. } = self;
        let mut warnings = Vec::new();
        if wiring.interface.is_gpio() && wiring.logic == Some(Logic::Shifted) && !raw.is_given(&RW.key) {
            warnings.push(
                "`logic` is shifted, but `rw` is not set. If R/W goes to the Pi, the shifter holds it high and the display stays blank: \
                 add its line, such as rw = 16. If it goes to ground, add rw = \"none\""
                    .into(),
            );
        }
        if let Some(controller) = wiring.interface.backpack().and_then(|backpack| backpack.may_be) {
            warnings.push(format!(
                "{} has this I2C address too. If you have one of those, set controller = \"{}\". If you have a backpack, set backpack = \"pcf8574\". \
                 Until then lcdterm does not read from the display, because that could hang the bus",
                controller.found_in,
                controller.setting()
            ));
        }
        if wiring.color.is_none() && matches!(raw.given(&BACKLIGHT_COLOR), Ok(Some(Some(_)))) {
            warnings.push(
                "`backlight-color` is ignored, because this display has no color backlight that lcdterm can control"
                    .into(),
            );
        }
        let limits_current = wiring.interface.led_driver().is_some_and(|driver| driver.limits_current());
        if raw.is_given(&BACKLIGHT_CURRENT.key) && !limits_current {
            warnings.push("`backlight-current` is ignored, because it works only with backlight-i2c = 0x6b".into());
        }
        warnings.extend(self.idle_warning().map(String::from));
        warnings
    }

    /// What a menu cannot do with these buttons. The daemon does not log it, because not everyone uses menus.
    pub fn menu_warning(&self) -> Option<String> {
        let buttons = self.wiring.buttons();
        let has = |name: &str| buttons.iter().any(|button| button == name);
        let ignored: Vec<_> = buttons.iter().map(String::as_str).filter(|name| !MENU_BUTTONS.contains(name)).collect();
        let has_controls = !self.wiring.controls().is_empty();
        let has_back = has("escape") || has("left");
        let (problem, remedy) = match (has("enter"), has_back) {
            _ if !has_controls => return None,
            (false, false) => ("no button can choose or go back in a menu", "name one enter and another escape"),
            (false, true) => ("no button can choose in a menu", "name one enter"),
            (true, false) if !ignored.is_empty() => {
                ("you can go back in a menu only by holding enter", "name a button escape to go back with it")
            }
            (true, _) => return None,
        };
        let ignored =
            if ignored.is_empty() { String::new() } else { format!(" Menus ignore {}.", ignored.join(" and ")) };
        Some(format!("{problem}.{ignored} If you use menus, {remedy}, in `keys`"))
    }
}
