//! Opens what the settings name: GPIO lines, a backpack or the simulator, with the light and the buttons.

mod buttons;
mod encoder;
mod quadrature;

use crate::config::backpack::{BUS, I2cSettings};
use crate::config::wiring::{BACKLIGHT_PWM, CHIP, Interface, key_of};
use crate::config::{ConfigError, Settings};
use crate::diagnostics::Failure;
use crate::hd44780::{Backlight, Family, Transport};
use crate::linux::gpio::{self, BacklightLine, ButtonInputs, ChipChoice, ChipLine, HeldLines, Line};
use crate::linux::i2c::{self, I2cDevice};
use crate::linux::pwm::{self, PwmLight};
use crate::linux::systemd;
use crate::sim::{Board, SimulatedLcd, Speed};
use crate::transport::{Backpack, Expander, GpioBus, Pin, PortHandle, Wiring};
pub use buttons::Buttons;
use buttons::Debounced;
use encoder::RotaryEncoder;

/// For a bus whose clock cannot be found out.
const FASTEST_USUAL_KHZ: u32 = 400;

#[derive(Debug, thiserror::Error)]
pub enum Error {
    #[error(transparent)]
    Config(ConfigError),
    /// It may be there later.
    #[error("{0}")]
    Unavailable(String),
}

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        match error {
            Error::Config(error) => error.into(),
            other => Self::Other(other.to_string()),
        }
    }
}

pub struct Hardware {
    pub name: String,
    pub transport: Box<dyn Transport>,
    pub backlights: Vec<Box<dyn Backlight>>,
    pub buttons: Vec<Box<dyn Buttons>>,
    pub simulator: Option<Board>,
}

/// Finds what only the chips can tell is wrong with the settings. It touches no pin and no bus.
/// Returns what kept it from looking, such as a chip that is not there yet.
pub fn check(settings: &Settings) -> Result<Option<Error>, ConfigError> {
    if settings.wiring.simulate {
        return Ok(None);
    }
    let bus = settings.wiring.interface.i2c().map(|device| I2cDevice::open(&device.bus, device.address));
    let errors = [
        locate(settings).err(),
        bus.and_then(Result::err)
            .filter(|error| !matches!(error, i2c::Error::HeldByLcdterm { .. }))
            .map(|error| of_i2c(error, settings)),
        settings.wiring.pwm.as_ref().and_then(|channel| channel.find().err()).map(|error| of_pwm(error, settings)),
    ];
    match errors.into_iter().flatten().min_by_key(|error| !matches!(error, Error::Config(_))) {
        Some(Error::Config(error)) => Err(error),
        obstacle => Ok(obstacle),
    }
}

/// Whether an lcdterm holds any of the lines, or the address. It touches no pin and no bus.
pub fn is_held_by_lcdterm(settings: &Settings) -> bool {
    let holds_lines = || {
        locate(settings).is_ok_and(|places| gpio::ensure_free(&places).is_err_and(|error| error.is_held_by_lcdterm()))
    };
    let holds_address = |backpack: &I2cSettings| {
        matches!(I2cDevice::open(&backpack.bus, backpack.address), Err(i2c::Error::HeldByLcdterm { .. }))
    };
    !settings.wiring.simulate && (holds_lines() || settings.wiring.interface.i2c().is_some_and(holds_address))
}

pub fn locate(settings: &Settings) -> Result<Wiring<ChipLine>, Error> {
    let wiring = &settings.wiring;
    let lines = gpio::locate(&wiring.gpio, &wiring.chip, wiring.uapi, |pin| settings.raw.is_given(key_of(pin)))
        .map_err(|error| of_gpio(error, settings))?;
    // A Pi reports these two as free, and requesting one would take it away from the bus.
    let bus_lines = wiring.interface.i2c().and_then(|device| i2c::pi_lines(&device.bus));
    for (name, offset) in ["SDA", "SCL"].into_iter().zip(bus_lines.into_iter().flatten()) {
        if let Some((pin, line)) = lines.wires.iter().find(|(_, line)| line.chip.is_header() && line.offset == offset) {
            let message = format!(
                "{line} is {name} of the display's I2C bus, so it cannot also be used for {pin}. Choose another line"
            );
            return Err(Error::Config(settings.raw.error(key_of(pin), message)));
        }
    }
    Ok(lines)
}

/// Opens the same hardware as often as it is lost.
pub struct Connector {
    settings: Settings,
    /// The bus is searched once, since even a read may upset a neighbour.
    neighbours: Option<i2c::Scan>,
}

impl Connector {
    pub fn new(settings: &Settings) -> Self {
        Self { settings: settings.clone(), neighbours: None }
    }

    /// The light starts at `brightness`, so that it does not blink.
    pub fn connect(&mut self, brightness: u8) -> Result<Hardware, Error> {
        if self.settings.wiring.simulate {
            return Ok(self.simulator(brightness));
        }
        let places = locate(&self.settings)?;
        gpio::ensure_free(&places).map_err(|error| of_gpio(error, &self.settings))?;
        let dimmer = self
            .settings
            .wiring
            .pwm
            .as_ref()
            .map(|channel| PwmLight::open(channel, places.backlight_active_low, brightness));
        let dimmer = dimmer.transpose().map_err(|error| of_pwm(error, &self.settings))?;
        let mut hardware = match self.settings.wiring.interface.clone() {
            Interface::Backpack { device: backpack, board, bits } => {
                let device = self.reach(&backpack).map_err(|error| of_i2c(error, &self.settings))?;
                let khz = backpack.khz.or_else(|| i2c::khz(&backpack.bus)).unwrap_or(FASTEST_USUAL_KHZ);
                let name = format!("{} ({} at {:#04x})", backpack.bus.display(), board.chip.name(), backpack.address);
                self.behind_expander(
                    name,
                    PortHandle::new(Box::new(device), board.chip, bits.clone(), brightness),
                    &bits,
                    khz,
                )
            }
            Interface::Gpio => self.on_lines(&places, brightness).map_err(|error| of_gpio(error, &self.settings))?,
        };
        hardware.backlights.extend(dimmer.map(|dimmer| Box::new(dimmer) as Box<dyn Backlight>));
        let buttons = places.lines(|pin| matches!(pin, Pin::Button(_)));
        if !buttons.is_empty() {
            let inputs = ButtonInputs::claim(&buttons).map_err(|error| of_gpio(error, &self.settings))?;
            hardware.buttons.push(Box::new(Debounced::new(inputs, places.buttons())));
        }
        if let [first, second] = places.lines(|pin| matches!(pin, Pin::Encoder(_)))[..] {
            hardware.buttons.push(Box::new(self.encoder([first, second])?));
        }
        self.stay_with_chip(&places);
        Ok(hardware)
    }

    fn encoder(&self, lines: [&ChipLine; 2]) -> Result<RotaryEncoder, Error> {
        let failed = |error: &dyn std::fmt::Display| {
            Error::Unavailable(format!("the lines of `encoder` must be on a GPIO chip with interrupts: {error}"))
        };
        let [first, second] = lines.map(|line| line.chip.watch(line.offset).map_err(|error| failed(&error)));
        RotaryEncoder::start([first?, second?], self.settings.wiring.encoder_steps).map_err(|error| failed(&error))
    }

    fn on_lines(&self, places: &Wiring<ChipLine>, brightness: u8) -> Result<Hardware, gpio::Error> {
        let module = self.settings.module();
        let transport = Box::new(GpioBus::new(HeldLines::claim(places, module.access)?, module));
        let mut backlights: Vec<Box<dyn Backlight>> = Vec::new();
        if let Some(place) = places.line(&Pin::Backlight) {
            backlights.push(Box::new(BacklightLine::claim(place, places.backlight_active_low, brightness)?));
        }
        Ok(Hardware { name: chip_names(places), transport, backlights, buttons: Vec::new(), simulator: None })
    }

    fn behind_expander(&self, name: String, port: PortHandle, bits: &Wiring<u8>, khz: u32) -> Hardware {
        let transport = Box::new(Expander::new(port.clone(), self.settings.module(), khz));
        let mut hardware = Hardware { name, transport, backlights: Vec::new(), buttons: Vec::new(), simulator: None };
        if bits.line(&Pin::Backlight).is_some() {
            hardware.backlights.push(Box::new(port.clone()));
        }
        if !bits.buttons().is_empty() {
            hardware.buttons.push(Box::new(Debounced::new(port, bits.buttons())));
        }
        hardware
    }

    fn reach(&mut self, I2cSettings { bus, address, .. }: &I2cSettings) -> Result<I2cDevice, i2c::Error> {
        let mut device = I2cDevice::open(bus, *address)?;
        if device.answers(bus)? {
            return Ok(device);
        }
        let found = self.neighbours.get_or_insert_with(|| I2cDevice::scan(bus).unwrap_or_default()).clone();
        Err(i2c::Error::NoAnswer { address: *address, bus: bus.clone(), found })
    }

    /// If this chip goes away, "the only chip" may be one that is wired to something else.
    fn stay_with_chip(&mut self, places: &Wiring<ChipLine>) {
        let wiring = &mut self.settings.wiring;
        let numbered = wiring.gpio.wires.iter().position(|(_, line)| matches!(line, Line::Offset(_)));
        if let Some(index) = numbered.filter(|_| wiring.chip == ChipChoice::Auto) {
            wiring.chip = ChipChoice::Label(places.wires[index].1.chip.label.clone());
        }
    }

    fn simulator(&self, brightness: u8) -> Hardware {
        let module = self.settings.module();
        let lcd = match module.family {
            Family::Hd44780 => SimulatedLcd::new(Speed::of(self.settings.module.model.map(|model| model.name))),
            Family::Ws0010 { .. } => SimulatedLcd::ws0010(),
        };
        let board = Board::new(lcd, module.geometry.controllers());
        let Interface::Backpack { device: backpack, board: Backpack { chip, .. }, bits } =
            &self.settings.wiring.interface
        else {
            return Hardware {
                name: "the simulated chip".into(),
                transport: Box::new(GpioBus::new(board.clone(), module)),
                backlights: vec![Box::new(board.clone())],
                buttons: Vec::new(),
                simulator: Some(board),
            };
        };
        let khz = backpack.khz.unwrap_or(100);
        board.mount(*chip, bits.into(), khz);
        let port = PortHandle::new(Box::new(board.clone()), *chip, bits.clone(), brightness);
        Hardware {
            simulator: Some(board),
            ..self.behind_expander(format!("a simulated {}", chip.name()), port, bits, khz)
        }
    }
}

pub fn chip_names(places: &Wiring<ChipLine>) -> String {
    let mut names = Vec::from_iter(places.wires.iter().map(|(_, place)| place.chip.to_string()));
    names.sort();
    names.dedup();
    names.join(" and ")
}

fn of_gpio(error: gpio::Error, settings: &Settings) -> Error {
    match error {
        gpio::Error::Setting { pin, message } => {
            Error::Config(settings.raw.error(pin.as_ref().map_or(&CHIP.key, key_of), message))
        }
        // Early in the boot, the driver of the chip with that line may still be loading.
        gpio::Error::NoSuchLine { pin, message } if !(systemd::is_service() && systemd::is_early_in_boot()) => {
            Error::Config(settings.raw.error(key_of(&pin), message))
        }
        _ => Error::Unavailable(error.to_string()),
    }
}

fn of_i2c(error: i2c::Error, settings: &Settings) -> Error {
    match error {
        i2c::Error::NotABus(_) => Error::Config(settings.raw.error(&BUS.key, error.to_string())),
        _ => Error::Unavailable(error.to_string()),
    }
}

fn of_pwm(error: pwm::Error, settings: &Settings) -> Error {
    match error {
        pwm::Error::NoSuchChip(..) | pwm::Error::NoSuchChannel(..) => {
            Error::Config(settings.raw.error(&BACKLIGHT_PWM.key, error.to_string()))
        }
        _ => Error::Unavailable(error.to_string()),
    }
}
