//! A Raspberry Pi's 40-pin header.

use std::fs;

/// The labels of the header's GPIO chip on the Pi 1 to 3 and Zero, the Pi 4 and the Pi 5.
pub const LABELS: [&str; 3] = ["pinctrl-bcm2835", "pinctrl-bcm2711", "pinctrl-rp1"];

/// The header's pin for each of GPIO0 to GPIO27.
const PINS: [u32; 28] =
    [27, 28, 3, 5, 7, 29, 31, 26, 24, 21, 19, 23, 32, 33, 8, 10, 36, 11, 12, 35, 38, 40, 15, 16, 18, 22, 37, 13];

pub fn pin_of(gpio: u32) -> Option<u32> {
    PINS.get(gpio as usize).copied()
}

/// `None` for power, ground, and pins that do not exist.
pub fn gpio_at(pin: u32) -> Option<u32> {
    (0..).zip(PINS).find_map(|(gpio, known)| (known == pin).then_some(gpio))
}

/// A Compute Module brings out more lines than the header has.
pub fn is_compute_module() -> bool {
    fs::read_to_string("/sys/firmware/devicetree/base/model").is_ok_and(|model| model.contains("Compute Module"))
}
