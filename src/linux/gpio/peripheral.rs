//! The Pi's own peripherals that share pins with GPIO, and the lines of config.txt that turn them on.
//!
//! Since July 2026, the Pi's kernels refuse a pin that a peripheral has, and report it as used by nobody. Older kernels
//! report it as free, and a request takes it away from the peripheral until the next boot.

use std::fs;
use std::path::Path;

pub const PWM_PINS: &[u32] = &[12, 13, 18, 19];

pub struct Peripheral {
    pub name: &'static str,
    pins: &'static [u32],
    /// What to remove from config.txt.
    setting: &'static str,
    /// Whether it has this one of its pins. Where that cannot be told, it is assumed.
    has_pin: fn(u32) -> bool,
}

#[rustfmt::skip]
static PERIPHERALS: [Peripheral; 7] = [
    Peripheral { name: "a HAT's EEPROM", pins: &[0, 1], setting: "dtparam=i2c_vc=on", has_pin: |_| true },
    Peripheral { name: "the I2C bus", pins: &[2, 3], setting: "dtparam=i2c_arm=on", has_pin: |_| true },
    Peripheral { name: "the serial console", pins: &[14, 15], setting: "enable_uart=1 (on a Pi 5, dtparam=uart0=on)", has_pin: |_| true },
    Peripheral { name: "the SPI bus", pins: &[7, 8, 9, 10, 11], setting: "dtparam=spi=on", has_pin: |_| has_spi(0) },
    Peripheral { name: "an audio board (I2S)", pins: &[18, 19, 20, 21], setting: "dtparam=i2s=on and the audio board's dtoverlay line", has_pin: |_| has_i2s() },
    Peripheral { name: "the second SPI bus", pins: &[18, 19, 20, 21], setting: "the dtoverlay=spi1 line", has_pin: |_| has_spi(1) },
    Peripheral { name: "PWM", pins: PWM_PINS, setting: "the dtoverlay=pwm line", has_pin: has_pwm },
];

impl Peripheral {
    /// The peripheral that this pin of the header is known, or likely, to belong to.
    pub fn on(gpio: u32) -> Option<&'static Self> {
        PERIPHERALS.iter().find(|peripheral| peripheral.pins.contains(&gpio) && (peripheral.has_pin)(gpio))
    }

    pub fn remedy(&self) -> String {
        format!("remove {} from config.txt", self.setting)
    }
}

/// Who has a line that the kernel refuses without naming its user, and what to do. `gpio` is `None` off a Pi's header.
pub fn explain_refusal(gpio: Option<u32>) -> String {
    let suspects: Vec<_> = match gpio.and_then(Peripheral::on) {
        Some(known) => vec![known],
        None => {
            PERIPHERALS.iter().filter(|peripheral| gpio.is_some_and(|gpio| peripheral.pins.contains(&gpio))).collect()
        }
    };
    match suspects[..] {
        [] => {
            "a peripheral, such as a UART. Choose another line, or turn off the overlay that uses this one and reboot"
                .into()
        }
        [only] => format!("{}. Choose another line, or {} and reboot", only.name, only.remedy()),
        _ => {
            let names: Vec<_> = suspects.iter().map(|suspect| suspect.name).collect();
            let settings: Vec<_> = suspects.iter().map(|suspect| suspect.setting).collect();
            format!(
                "{}. Choose another line, or remove from config.txt {}, and reboot",
                names.join(" or "),
                settings.join(", or ")
            )
        }
    }
}

/// The bus has no file in /dev if a kernel driver has its devices.
fn has_spi(bus: u32) -> bool {
    let prefix = format!("spidev{bus}.");
    Path::new(&format!("/sys/class/spi_master/spi{bus}")).exists()
        || has_entry("/dev", |name| name.starts_with(&prefix))
}

/// The kernel makes a device, such as fe203000.i2s, only for a node of the device tree that is turned on.
fn has_i2s() -> bool {
    has_entry("/sys/bus/platform/devices", |name| name.ends_with(".i2s"))
}

/// The pwm and pwm-2chan overlays list their pins in this node.
fn has_pwm(gpio: u32) -> bool {
    let node = fs::read_to_string("/sys/firmware/devicetree/base/__symbols__/gpio").unwrap_or_default();
    let pins = fs::read(format!("/sys/firmware/devicetree/base{}/pwm_pins/brcm,pins", node.trim_end_matches('\0')));
    pins.is_ok_and(|pins| pins.chunks(4).any(|pin| pin == gpio.to_be_bytes()))
}

fn has_entry(folder: &str, is_wanted: impl Fn(&str) -> bool) -> bool {
    fs::read_dir(folder).into_iter().flatten().flatten().any(|entry| is_wanted(&entry.file_name().to_string_lossy()))
}
