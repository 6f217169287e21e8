//! Opens the real hardware, and opens it again whenever it has been lost.

use super::buttons::Debounced;
use super::encoder::RotaryEncoder;
use super::{Error, Hardware, chip_names, gpio_error, i2c_error, locate, simulator};
use crate::config::Settings;
use crate::config::i2c::I2cSettings;
use crate::config::wiring::Interface;
use crate::linux::gpio::{self, BacklightLine, ButtonInputs, ChipChoice, ChipLine, HeldLines, Line};
use crate::linux::i2c::{self, I2cDevice};
use crate::linux::pwm::PwmLight;
use crate::transport::{
    Aip31068, Expander, ExpanderChip, GpioBus, I2c, LedBacklight, LedDriver, Pin, PortHandle, Wiring,
};
use crate::types::Light;

/// Assumed for a bus whose clock speed is unknown.
const FASTEST_USUAL_KHZ: u32 = 400;

pub struct Connector {
    settings: Settings,
    /// The bus is scanned only once, because even a read may disturb another device.
    scan: Option<i2c::Scan>,
}

impl Connector {
    pub fn new(settings: &Settings) -> Self {
        Self { settings: settings.clone(), scan: None }
    }

    /// The backlight starts as `light` says, so that it does not blink.
    pub fn connect(&mut self, light: Light) -> Result<Hardware, Error> {
        if self.settings.wiring.simulate {
            return Ok(simulator::connect(&self.settings, light));
        }
        let lines = locate(&self.settings)?;
        gpio::ensure_free(&lines).map_err(|error| gpio_error(error, &self.settings))?;
        let mut hardware = match self.settings.wiring.interface.clone() {
            Interface::Gpio => self.on_gpio(&lines, light).map_err(|error| gpio_error(error, &self.settings))?,
            Interface::Backpack { device, board, bits } => {
                let bus = Box::new(self.open_backpack(&device).map_err(|error| i2c_error(error, &self.settings))?);
                let name = name(&device, board.chip.name());
                behind_expander(&self.settings, name, bus, board.chip, &bits, khz(&device), light)
            }
            Interface::Aip31068 { device, led_driver } => {
                let open =
                    |address| I2cDevice::open(&device.bus, address).map_err(|error| i2c_error(error, &self.settings));
                let mut hardware = Hardware::new(
                    name(&device, "AiP31068"),
                    Aip31068::new(Box::new(open(device.address)?), self.settings.module(), khz(&device)),
                );
                if let Some(driver) = led_driver {
                    add_led_driver(&mut hardware, &self.settings, driver, open(driver.address)?);
                }
                hardware
            }
        };
        if let Some(channel) = self.settings.wiring.pwm.clone() {
            hardware.backlights.push(Box::new(PwmLight::new(channel, lines.backlight_active_low)));
        }
        self.add_controls(&mut hardware, &lines)?;
        self.remember_chip(&lines);
        Ok(hardware)
    }

    fn on_gpio(&self, lines: &Wiring<ChipLine>, light: Light) -> Result<Hardware, gpio::Error> {
        let module = self.settings.module();
        let mut hardware =
            Hardware::new(chip_names(lines), GpioBus::new(HeldLines::claim(lines, module.access)?, module));
        if let Some(line) = lines.line(&Pin::Backlight) {
            hardware.backlights.push(Box::new(BacklightLine::claim(line, lines.backlight_active_low, light)?));
        }
        Ok(hardware)
    }

    /// The buttons and the knob that are on GPIO lines.
    fn add_controls(&self, hardware: &mut Hardware, lines: &Wiring<ChipLine>) -> Result<(), Error> {
        let buttons = lines.lines(|pin| matches!(pin, Pin::Button(_)));
        if !buttons.is_empty() {
            let inputs = ButtonInputs::claim(&buttons).map_err(|error| gpio_error(error, &self.settings))?;
            hardware.buttons.push(Box::new(Debounced::new(inputs, lines.buttons())));
        }
        if let [first, second] = lines.lines(|pin| matches!(pin, Pin::Encoder(_)))[..] {
            let failed = |error: &dyn std::fmt::Display| {
                Error::Unavailable(format!("the lines of `encoder` must be on a GPIO chip with interrupts: {error}"))
            };
            let watch = |line: &ChipLine| line.chip.watch(line.offset).map_err(|error| failed(&error));
            let encoder = RotaryEncoder::start([watch(first)?, watch(second)?], self.settings.wiring.encoder_steps);
            hardware.buttons.push(Box::new(encoder.map_err(|error| failed(&error))?));
        }
        Ok(())
    }

    fn open_backpack(&mut self, I2cSettings { bus, address, .. }: &I2cSettings) -> Result<I2cDevice, i2c::Error> {
        let mut device = I2cDevice::open(bus, *address)?;
        if device.answers(bus)? {
            return Ok(device);
        }
        let found = self.scan.get_or_insert_with(|| I2cDevice::scan(bus).unwrap_or_default()).clone();
        Err(i2c::Error::NoAnswer { address: *address, bus: bus.clone(), found })
    }

    /// If this chip disappears, `auto` could otherwise choose a chip that is wired to something else.
    fn remember_chip(&mut self, lines: &Wiring<ChipLine>) {
        let wiring = &mut self.settings.wiring;
        let numbered = wiring.gpio.wires.iter().position(|(_, line)| matches!(line, Line::Offset(_)));
        if let Some(index) = numbered.filter(|_| wiring.chip == ChipChoice::Auto) {
            wiring.chip = ChipChoice::Label(lines.wires[index].1.chip.label.clone());
        }
    }
}

fn name(device: &I2cSettings, chip: &str) -> String {
    format!("{} ({chip} at {:#04x})", device.bus.display(), device.address)
}

fn khz(device: &I2cSettings) -> u32 {
    device.khz.or_else(|| i2c::khz(&device.bus)).unwrap_or(FASTEST_USUAL_KHZ)
}

pub(super) fn behind_expander(
    settings: &Settings,
    name: String,
    bus: Box<dyn I2c>,
    chip: ExpanderChip,
    bits: &Wiring<u8>,
    khz: u32,
    light: Light,
) -> Hardware {
    let port = PortHandle::new(bus, chip, bits.clone(), light, settings.wiring.color);
    let mut hardware = Hardware::new(name, Expander::new(port.clone(), settings.module(), khz));
    if bits.line(&Pin::Backlight).is_some() {
        hardware.backlights.push(Box::new(port.clone()));
    }
    if !bits.buttons().is_empty() {
        hardware.buttons.push(Box::new(Debounced::new(port, bits.buttons())));
    }
    hardware
}

pub(super) fn add_led_driver(
    hardware: &mut Hardware,
    settings: &Settings,
    driver: &'static LedDriver,
    bus: impl I2c + 'static,
) {
    hardware.backlights.push(Box::new(LedBacklight {
        bus: Box::new(bus),
        driver,
        default_color: settings.wiring.color,
    }));
}
