//! Opens the real hardware, and opens it again whenever it has been lost.

use std::io::ErrorKind;
use std::time::{Duration, Instant};

use super::accessories::Missing;
use super::assembly::{add_led_driver, behind_expander, with_built_in_i2c};
use super::stuck_bus::StuckBus;
use super::{Error, Hardware, chip_names, controls, ensure_free, gpio_error, i2c_error, locate_wires, simulator};
use crate::config::Settings;
use crate::config::i2c::I2cSettings;
use crate::config::wiring::Interface;
use crate::hd44780::Fault;
use crate::linux::gpio::{self, BacklightLines, ChipChoice, ChipLine, HeldLines, Line};
use crate::linux::i2c::{self, I2cDevice};
use crate::linux::pwm::PwmLight;
use crate::linux::systemd;
use crate::transport::{GpioBus, Pin, Wiring};
use crate::types::Light;

/// Assumed for a bus whose clock speed is unknown.
const FASTEST_USUAL_KHZ: u32 = 400;
/// How long a service that starts with the system waits for its devices before it gives advice about them.
const UDEV_TIME: Duration = Duration::from_secs(10);

/// Opens the hardware that the settings name. It remembers what it has learned from one try to the next.
pub struct Connector {
    settings: Settings,
    /// The bus is scanned only once, because even a read may disturb another device.
    scan: Option<i2c::Scan>,
    stuck_bus: Option<StuckBus>,
    missing: Missing,
    started_at: Instant,
    /// Whether a simulator takes over the terminal, which the doctor and setup need for themselves.
    has_window: bool,
}

impl Connector {
    pub fn new(settings: &Settings) -> Self {
        Self {
            settings: settings.clone(),
            scan: None,
            stuck_bus: None,
            missing: Missing::default(),
            started_at: Instant::now(),
            has_window: false,
        }
    }

    pub fn with_window(settings: &Settings) -> Self {
        Self { has_window: true, ..Self::new(settings) }
    }

    /// The backlight starts as `light` says, so that it does not blink.
    pub fn connect(&mut self, light: Light) -> Result<Hardware, Error> {
        if self.settings.wiring.simulate {
            return Ok(simulator::connect(&self.settings, light, self.has_window));
        }
        self.missing = Missing::find(&self.settings, self.is_booting())?;
        let lines = locate_wires(&self.settings, self.missing.remaining(&self.settings.wiring.gpio))?;
        ensure_free(&self.settings, &lines)?;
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
                    match I2cDevice::open(&device.bus, driver.address) {
                        Ok(bus) => add_led_driver(&mut hardware, &self.settings, driver, bus),
                        Err(error) => hardware.problems.push(format!("cannot set the backlight: {error}")),
                    }
                }
                hardware
            }
        };
        if let Some(channel) = self.settings.wiring.pwm.clone() {
            hardware.backlights.push(Box::new(PwmLight::new(channel, lines.backlight_active_low)));
        }
        self.check_bus(&mut hardware)?;
        hardware.problems.extend(self.missing.problems());
        match controls::open_buttons(&self.settings, &lines) {
            Ok(buttons) => hardware.buttons.extend(buttons),
            Err(error) => hardware.problems.push(format!("cannot use the buttons: {error}")),
        }
        match controls::open_knob(&lines, self.settings.wiring.encoder_steps) {
            Ok(Some(knob)) => hardware.buttons.push(Box::new(knob)),
            Ok(None) => {}
            Err(error) => hardware.problems.push(format!("cannot use the knob: {error}")),
        }
        self.remember_chip(&lines);
        Ok(hardware)
    }

    /// Whether the last `connect` left out a line that was not to be had.
    pub fn lacks_lines(&self) -> bool {
        !self.missing.is_empty()
    }

    /// Whether `connect` would now get one of those lines.
    pub fn can_have_more(&self) -> bool {
        self.missing.is_any_back(&self.settings)
    }

    /// Whether a device that is absent will probably appear by itself.
    pub fn is_booting(&self) -> bool {
        systemd::is_early_in_boot() && self.started_at.elapsed() < UDEV_TIME
    }

    /// Call this when a transfer has timed out. `connect` then fails without blocking, until the bus works again.
    pub fn note_timeout(&mut self) {
        let interface = &self.settings.wiring.interface;
        if let (None, Some(device)) = (&self.stuck_bus, interface.i2c()) {
            self.stuck_bus = Some(StuckBus::new(&device.bus, interface.can_probe().then_some(device.address)));
        }
    }

    fn on_gpio(&self, lines: &Wiring<ChipLine>, light: Light) -> Result<Hardware, gpio::Error> {
        let module = self.settings.module();
        let mut hardware =
            Hardware::new(chip_names(lines), GpioBus::new(HeldLines::claim(lines, module.access)?, module));
        if !lines.lines(Pin::is_backlight).is_empty() {
            match BacklightLines::claim(lines, self.settings.wiring.color, light) {
                Ok(backlight) => hardware.backlights.push(Box::new(backlight)),
                Err(error) => hardware.problems.push(format!("cannot set the backlight: {error}")),
            }
        }
        Ok(hardware)
    }

    fn open_display(&mut self, device: &I2cSettings) -> Result<I2cDevice, Error> {
        self.find_display(device).map_err(|error| self.bus_error(error))
    }

    /// A device that does not answer is left to the first real transfer, which says more about it.
    fn check_bus(&mut self, hardware: &mut Hardware) -> Result<(), Error> {
        match (hardware.transport.check_bus(), self.settings.wiring.interface.i2c()) {
            (Err(Fault::Device(error) | Fault::Interrupted(error)), Some(device)) if i2c::is_bus_fault(&error) => {
                Err(self.bus_error(i2c::Error::Transfer(device.bus.clone(), error)))
            }
            _ => Ok(()),
        }
    }

    fn bus_error(&mut self, error: i2c::Error) -> Error {
        if matches!(&error, i2c::Error::Transfer(_, cause) if cause.kind() == ErrorKind::TimedOut) {
            self.note_timeout();
        }
        i2c_error(error, &self.settings)
    }

    fn find_display(&mut self, I2cSettings { bus, address, .. }: &I2cSettings) -> Result<I2cDevice, i2c::Error> {
        if let Some(stuck_bus) = &mut self.stuck_bus {
            if !stuck_bus.has_recovered() {
                return Err(i2c::Error::Transfer(bus.clone(), i2c::scl_low()));
            }
            self.stuck_bus = None;
        }
        let mut device = I2cDevice::open(bus, *address)?;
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
        let numbered = wiring.gpio.wires.iter().find(|(_, line)| matches!(line, Line::Offset(_)));
        if let (Some(line), ChipChoice::Auto) = (numbered.and_then(|(pin, _)| lines.line(pin)), &wiring.chip) {
            wiring.chip = ChipChoice::Label(line.chip.label.clone());
        }
    }
}

fn name(device: &I2cSettings, chip: &str) -> String {
    format!("{} ({chip} at {:#04x})", device.bus.display(), device.address)
}

fn khz(device: &I2cSettings) -> u32 {
    device.khz.or_else(|| i2c::khz(&device.bus)).unwrap_or(FASTEST_USUAL_KHZ)
}
