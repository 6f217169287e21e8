//! Opens the real hardware, and opens it again whenever it has been lost.

use super::assembly::{add_led_driver, behind_expander, with_built_in_i2c};
use super::stuck_bus::StuckBus;
use super::{Error, Hardware, chip_names, controls, gpio_error, i2c_error, locate, simulator};
use crate::config::Settings;
use crate::config::i2c::I2cSettings;
use crate::config::wiring::Interface;
use crate::linux::gpio::{self, BacklightLines, ChipChoice, ChipLine, HeldLines, Line};
use crate::linux::i2c::{self, I2cDevice};
use crate::linux::pwm::PwmLight;
use crate::transport::{GpioBus, Pin, Wiring};
use crate::types::Light;

/// Assumed for a bus whose clock speed is unknown.
const FASTEST_USUAL_KHZ: u32 = 400;

/// Opens the hardware that the settings name. It remembers what it has learned from one try to the next.
pub struct Connector {
    settings: Settings,
    /// The bus is scanned only once, because even a read may disturb another device.
    scan: Option<i2c::Scan>,
    stuck_bus: Option<StuckBus>,
    /// Whether a simulator takes over the terminal, which the doctor and setup need for themselves.
    has_window: bool,
}

impl Connector {
    pub fn new(settings: &Settings) -> Self {
        Self { settings: settings.clone(), scan: None, stuck_bus: None, has_window: false }
    }

    pub fn with_window(settings: &Settings) -> Self {
        Self { has_window: true, ..Self::new(settings) }
    }

    /// The backlight starts as `light` says, so that it does not blink.
    pub fn connect(&mut self, light: Light) -> Result<Hardware, Error> {
        if self.settings.wiring.simulate {
            return Ok(simulator::connect(&self.settings, light, self.has_window));
        }
        let lines = locate(&self.settings)?;
        gpio::ensure_free(&lines).map_err(|error| gpio_error(error, &self.settings))?;
        let mut hardware = match self.settings.wiring.interface.clone() {
            Interface::Gpio => self.on_gpio(&lines, light).map_err(|error| gpio_error(error, &self.settings))?,
            Interface::Backpack(backpack) => {
                let bus = self.open_display(&backpack.device)?;
                let name = name(&backpack.device, backpack.board.chip.name());
                behind_expander(&self.settings, name, bus, &backpack, khz(&backpack.device), light)
            }
            Interface::BuiltIn { device, led_driver } => {
                let bus = self.open_display(&device)?;
                let name = name(&device, self.settings.module.controller.name);
                let mut hardware = with_built_in_i2c(&self.settings, name, bus, khz(&device));
                if let Some(driver) = led_driver {
                    let bus = I2cDevice::open(&device.bus, driver.address)
                        .map_err(|error| i2c_error(error, &self.settings))?;
                    add_led_driver(&mut hardware, &self.settings, driver, bus);
                }
                hardware
            }
        };
        if let Some(channel) = self.settings.wiring.pwm.clone() {
            hardware.backlights.push(Box::new(PwmLight::new(channel, lines.backlight_active_low)));
        }
        hardware.buttons.extend(controls::open_buttons(&self.settings, &lines)?);
        if let Some(knob) = controls::open_knob(&lines, self.settings.wiring.encoder_steps)? {
            hardware.buttons.push(Box::new(knob));
        }
        self.remember_chip(&lines);
        Ok(hardware)
    }

    /// Call this when a transfer has timed out. `connect` then fails without blocking, until the bus works again.
    pub fn note_timeout(&mut self) {
        if let (None, Some(device)) = (&self.stuck_bus, self.settings.wiring.interface.i2c()) {
            self.stuck_bus = Some(StuckBus::new(&device.bus));
        }
    }

    fn on_gpio(&self, lines: &Wiring<ChipLine>, light: Light) -> Result<Hardware, gpio::Error> {
        let module = self.settings.module();
        let mut hardware =
            Hardware::new(chip_names(lines), GpioBus::new(HeldLines::claim(lines, module.access)?, module));
        if !lines.lines(Pin::is_backlight).is_empty() {
            hardware.backlights.push(Box::new(BacklightLines::claim(lines, self.settings.wiring.color, light)?));
        }
        Ok(hardware)
    }

    fn open_display(&mut self, device: &I2cSettings) -> Result<I2cDevice, Error> {
        let outcome = self.find_display(device);
        if let Err(i2c::Error::TimedOut(_)) = outcome {
            self.note_timeout();
        }
        outcome.map_err(|error| i2c_error(error, &self.settings))
    }

    fn find_display(&mut self, I2cSettings { bus, address, .. }: &I2cSettings) -> Result<I2cDevice, i2c::Error> {
        if let Some(stuck_bus) = &mut self.stuck_bus {
            if !stuck_bus.has_recovered() {
                return Err(i2c::Error::TimedOut(stuck_bus.path.clone()));
            }
            self.stuck_bus = None;
        }
        let mut device = I2cDevice::open(bus, *address)?;
        device.check_bus(bus)?;
        if !self.settings.wiring.interface.can_probe() || device.answers(bus)? {
            return Ok(device);
        }
        if self.scan.is_none() {
            self.scan = Some(I2cDevice::scan(bus)?);
        }
        Err(i2c::Error::NoAnswer { address: *address, bus: bus.clone(), found: self.scan.clone().unwrap_or_default() })
    }

    /// If this chip disappears, `auto` could otherwise choose a chip that is wired to something else.
    fn remember_chip(&mut self, lines: &Wiring<ChipLine>) {
        let wiring = &mut self.settings.wiring;
        let numbered = wiring.gpio.wires.iter().position(|(_, line)| matches!(line, Line::Offset(_)));
        if let (Some(index), ChipChoice::Auto) = (numbered, &wiring.chip) {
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
