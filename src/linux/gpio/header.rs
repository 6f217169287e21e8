//! A Raspberry Pi's 40-pin header.

use std::fs;

/// The labels of the header's GPIO chip on the Pi 1 to 3 and Zero, the Pi 4 and the Pi 5.
pub const LABELS: [&str; 3] = ["pinctrl-bcm2835", "pinctrl-bcm2711", "pinctrl-rp1"];

/// How the labels of a Pi's other chips begin: the firmware's two on a Pi 3 or 4, and the processor's on a Pi 5.
const INTERNAL_LABELS: [&str; 3] = ["raspberrypi-exp-gpio", "brcmvirt-gpio", "gpio-brcmstb@107d5"];

/// How the names begin of the lines off the header that a user can reach: a Pi 5's power button, and the camera connector's.
const REACHABLE_LINES: [&str; 2] = ["PWR_GPIO", "CAM_GPIO"];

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

/// Whether a chip's lines control the Pi itself, such as the power to its Wi-Fi or its LAN chip.
pub fn is_internal_chip(label: &str) -> bool {
    INTERNAL_LABELS.iter().any(|start| label.starts_with(start))
}

pub fn is_reachable_line(name: &str) -> bool {
    REACHABLE_LINES.iter().any(|start| name.starts_with(start))
}

pub fn is_high_at_power_on(gpio: u32) -> bool {
    gpio <= 8
}

/// The board's name, if it has a device tree.
pub fn board_model() -> Option<String> {
    let model = fs::read_to_string("/sys/firmware/devicetree/base/model").ok()?;
    Some(model.trim_matches(['\0', '\n']).into())
}

/// A Compute Module brings out more lines than the header has.
pub fn is_compute_module() -> bool {
    board_model().is_some_and(|model| model.contains("Compute Module"))
}
