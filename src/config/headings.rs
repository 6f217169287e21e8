//! How `--help` groups the settings.

use super::{Key, Settings, i2c, light, module, terminal, wiring};

/// The common settings come first.
const GROUPS: &[(&str, &[Key])] = &[
    ("Display", &[module::SIZE.key, module::MODEL.key, module::CONTROLLER.key, module::ROM.key, wiring::SIMULATE.key]),
    ("I2C wiring", &[i2c::I2C.key, i2c::BUS.key, i2c::BACKPACK.key]),
    (
        "GPIO wiring",
        &[
            wiring::RS.key,
            wiring::ENABLE.key,
            wiring::DATA.key,
            wiring::RW.key,
            wiring::LOGIC.key,
            wiring::ENABLE2.key,
            wiring::CHIP.key,
        ],
    ),
    (
        "Backlight",
        &[
            wiring::BACKLIGHT.key,
            terminal::BACKLIGHT_TIMEOUT.key,
            wiring::BACKLIGHT_ACTIVE_LOW.key,
            wiring::BACKLIGHT_PWM.key,
            light::BACKLIGHT_I2C.key,
            light::BACKLIGHT_COLOR.key,
            light::BACKLIGHT_CURRENT.key,
        ],
    ),
    (
        "Buttons and knob",
        &[wiring::BUTTONS.key, wiring::ENCODER.key, wiring::ENCODER_STEPS.key, terminal::ALLOW_PRESS.key],
    ),
    (
        "Text",
        &[
            terminal::WRAP.key,
            terminal::SCROLL.key,
            terminal::GREETING.key,
            terminal::FAREWELL.key,
            terminal::ENCODING.key,
            terminal::ROMANIZE.key,
        ],
    ),
];

/// The settings that most people need. `-h` lists only these, and `--help` lists all.
const COMMON: [Key; 10] = [
    module::SIZE.key,
    module::CONTROLLER.key,
    wiring::SIMULATE.key,
    i2c::I2C.key,
    wiring::RS.key,
    wiring::ENABLE.key,
    wiring::DATA.key,
    wiring::BACKLIGHT.key,
    wiring::BUTTONS.key,
    wiring::ENCODER.key,
];

impl Key {
    pub fn is_common(&self) -> bool {
        COMMON.iter().any(|key| key.name == self.name)
    }
}

/// Every setting with its heading, in the order of the help. Those in no group come last.
pub fn keys_with_headings() -> impl Iterator<Item = (&'static str, &'static Key)> {
    let grouped = || GROUPS.iter().flat_map(|&(heading, keys)| keys.iter().map(move |key| (heading, key)));
    let others = Settings::keys().filter(move |key| grouped().all(|(_, grouped)| grouped.name != key.name));
    grouped().chain(others.map(|key| ("Advanced", key)))
}
