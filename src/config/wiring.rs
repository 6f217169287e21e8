//! The settings that say how the module is connected.

use super::error::{ConfigError, Remedy};
use super::i2c::{BACKPACK, I2C, I2cSettings};
use super::light::{BACKLIGHT_COLOR, BACKLIGHT_CURRENT, BACKLIGHT_I2C};
use super::module::{CONTROLLER, ModuleSettings, SIZE};
use super::raw::RawSettings;
use super::setting::{Heading, Key, Setting, settings};
use super::{lines, values};
use crate::hd44780::{Access, ControllerKind, Geometry};
use crate::linux::gpio::{ChipChoice, Line, Uapi};
use crate::linux::pwm::PwmChannel;
use crate::protocol::BacklightControl;
use crate::transport::{Backpack, LedCurrent, LedDriver, Pin, Wiring};
use crate::types::Color;

const RW_NEEDS_LOGIC: &str = "`rw` needs `logic`: a display that runs on 5 V puts 5 V on the data lines when it is read, which can destroy the Pi's GPIO.\n\
    Set `logic` to 3.3v (the display runs on 3.3 V), shifted (it is behind a level shifter) or 5v (lcdterm never reads from it)";

/// The lines in the README, which are those of the Pi's hd44780-lcd overlay. Setup offers them, but they are no default,
/// because relay and audio boards use the same pins.
pub const USUAL_LINES: [(Key, &str); 3] = [(RS.key, "20"), (ENABLE.key, "21"), (DATA.key, "6,13,19,26")];

settings! {
    CHIP: ChipChoice = Setting::new("chip", "CHIP", lines::chip).default("auto").under(Heading::Gpio)
        .help("The GPIO chip: a device path, a label such as pinctrl-rp1, or auto");
    WAIT_FOR_CHIP: bool = Setting::switch("wait-for-chip")
        .help("Start even if the GPIO chip is missing or busy, and keep trying");
    UAPI: Option<Uapi> = Setting::new("uapi", "VERSION", uapi).default("auto")
        .help("The kernel's GPIO interface: v1 or v2. auto uses v1 if the kernel has it");
    RS: Line = Setting::new("rs", "LINE", lines::line).under(Heading::Gpio).common()
        .help("The GPIO line connected to RS: a GPIO number, a header pin such as pin38, a line name, or CHIP:OFFSET");
    ENABLE: Line = Setting::new("enable", "LINE", lines::line).under(Heading::Gpio).common()
        .help("The GPIO line connected to E");
    ENABLE2: Option<Line> = Setting::new("enable2", "LINE", lines::optional_line).default("none").under(Heading::Gpio)
        .help("The GPIO line connected to the second E of a 40x4 display, which controls its lower half");
    DATA: Vec<Line> = Setting::new("data", "D4,D5,D6,D7", lines::data_lines).under(Heading::Gpio).common()
        .help("The four GPIO lines connected to D4 to D7, or eight lines for D0 to D7");
    RW: Option<Line> = Setting::new("rw", "LINE", lines::optional_line).default("none").under(Heading::Gpio)
        .help("The GPIO line connected to R/W. If this is not set, R/W must be connected to ground");
    LOGIC: Logic = Setting::new("logic", "LEVEL", logic).under(Heading::Gpio)
        .help("The display's logic voltage, required with rw on GPIO. With 3.3v or shifted (a level shifter), lcdterm reads from the display. With 5v, it never does");
    BACKLIGHT: Vec<Line> = Setting::new("backlight", "LINE", lines::backlight_lines).default("none").under(Heading::Backlight).common()
        .help("The GPIO line that switches the backlight, or three lines for the red, green and blue of an RGB backlight");
    BACKLIGHT_PWM: Option<PwmChannel> = Setting::new("backlight-pwm", "CHIP:CHANNEL", lines::pwm_channel).default("none").under(Heading::Backlight)
        .help("The PWM channel that dims the backlight, such as pwmchip0:0");
    BUTTONS: Vec<(String, Line)> = Setting::new("keys", "NAME=LINE,...", lines::buttons).under(Heading::Controls).common()
        .help("Buttons wired between GPIO lines and ground, such as up=5,down=24,enter=22. They replace an Adafruit plate's own buttons");
    ENCODER: Vec<Line> = Setting::new("encoder", "CLK,DT", lines::encoder_lines).default("none").under(Heading::Controls).common()
        .help("The two GPIO lines of a rotary encoder, such as 17,27. Swap them if it turns the wrong way");
    ENCODER_STEPS: i8 = Setting::new("encoder-steps", "STEPS", |text| values::choice(text, &[("4", 4), ("2", 2), ("1", 1)]))
        .default("4").under(Heading::Controls)
        .help("The encoder's transitions per click: 4, 2 or 1. Try 2 if only every second click counts");
    BACKLIGHT_ACTIVE_LOW: bool = Setting::switch("backlight-active-low").under(Heading::Backlight)
        .help("The backlight is on while its line is low");
    SIMULATE: bool = Setting::switch("simulate").under(Heading::Display).common()
        .help("Use a simulated display, and draw it in the terminal");
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Logic {
    ThreeVolts,
    Shifted,
    FiveVolts,
}

/// The settings that say which line goes where, and so mean something else on another kind of wiring.
pub const LINE_KEYS: [Key; 8] =
    [RS.key, ENABLE.key, ENABLE2.key, DATA.key, RW.key, LOGIC.key, BACKLIGHT.key, BACKLIGHT_ACTIVE_LOW.key];

/// How the display is connected.
#[derive(Clone, Debug, PartialEq)]
pub enum Interface {
    Gpio,
    Backpack(BackpackSettings),
    /// The controller speaks I2C itself.
    BuiltIn {
        device: I2cSettings,
        led_driver: Option<&'static LedDriver>,
    },
}

#[derive(Clone, Debug, PartialEq)]
pub struct BackpackSettings {
    pub device: I2cSettings,
    pub board: &'static Backpack,
    pub bits: Wiring<u8>,
    /// Set if the address is this controller's, and no setting says that the device is a backpack.
    /// It is then never read, because that could hang the bus.
    pub may_be: Option<&'static ControllerKind>,
}

impl Interface {
    fn new(raw: &RawSettings, module: &ModuleSettings) -> Result<Self, ConfigError> {
        let own_address = module.controller.i2c_address;
        let led_driver = raw.get(&BACKLIGHT_I2C)?;
        if led_driver.is_some() && own_address.is_none() {
            let message =
                "`backlight-i2c` is for displays with built-in I2C. Set `controller` to aip31068, or remove it";
            return Err(raw.error(&BACKLIGHT_I2C.key, message));
        }
        let Some(device) = I2cSettings::new(raw, own_address)? else { return Ok(Self::Gpio) };
        if own_address.is_none() {
            let board = raw.get(&BACKPACK)?;
            let is_described = [BACKPACK.key, RS.key, ENABLE.key, DATA.key, RW.key].iter().any(|key| raw.is_given(key));
            let may_be = if is_described { None } else { ControllerKind::at_address(device.address) };
            let bits = bits(raw, board, module.geometry)?;
            return Ok(Self::Backpack(BackpackSettings { device, board, bits, may_be }));
        }
        let name = module.controller.setting();
        let unused = [&RS.key, &ENABLE.key, &ENABLE2.key, &DATA.key, &RW.key, &BACKLIGHT.key, &BACKPACK.key];
        if let Some(key) = unused.into_iter().find(|key| raw.is_given(key) && !lines::is_absent(&raw.text(key))) {
            let message = format!("an {name} is connected only by I2C, so `{}` does not apply. Remove it", key.name);
            return Err(raw.error(key, message));
        }
        if module.geometry.controllers() > 1 {
            let size = module.geometry.size;
            let message =
                format!("an {name} has room for only 80 characters, so the size cannot be {size}. Check `size`");
            return Err(raw.error(&SIZE.key, message));
        }
        Ok(Self::BuiltIn { device, led_driver })
    }

    pub fn i2c(&self) -> Option<&I2cSettings> {
        match self {
            Self::Gpio => None,
            Self::Backpack(BackpackSettings { device, .. }) | Self::BuiltIn { device, .. } => Some(device),
        }
    }

    pub fn backpack(&self) -> Option<&BackpackSettings> {
        if let Self::Backpack(backpack) = self { Some(backpack) } else { None }
    }

    pub fn led_driver(&self) -> Option<&'static LedDriver> {
        if let Self::BuiltIn { led_driver, .. } = self { *led_driver } else { None }
    }

    pub fn is_gpio(&self) -> bool {
        matches!(self, Self::Gpio)
    }

    /// Whether the device can be read to find out if it is there.
    pub fn can_probe(&self) -> bool {
        self.backpack().is_some_and(|backpack| backpack.may_be.is_none())
    }
}

/// Everything that is connected: the display, its backlight, the buttons and the knob. The lines are as the user
/// wrote them. `hardware::locate` finds them on the chips.
#[derive(Clone, Debug)]
pub struct WiringSettings {
    pub chip: ChipChoice,
    pub wait_for_chip: bool,
    pub uapi: Option<Uapi>,
    /// With an I2C display, only the buttons and the knob. The simulator may have none.
    pub gpio: Wiring<Line>,
    pub interface: Interface,
    pub pwm: Option<PwmChannel>,
    /// What lcdterm can do with the backlight's brightness.
    pub backlight: BacklightControl,
    /// The backlight's color at startup, or `None` for a single-color backlight.
    pub color: Option<Color>,
    pub led_current: LedCurrent,
    pub encoder_steps: i8,
    pub access: Access,
    pub logic: Option<Logic>,
    pub simulate: bool,
    controller: &'static ControllerKind,
}

impl WiringSettings {
    pub(super) fn new(raw: &RawSettings, module: &ModuleSettings) -> Result<Self, ConfigError> {
        let interface = Interface::new(raw, module)?;
        let simulate = raw.get(&SIMULATE)?;
        let mut wiring = Self {
            logic: raw.given(&LOGIC)?,
            pwm: raw.get(&BACKLIGHT_PWM)?.filter(|_| !simulate),
            simulate,
            gpio: gpio_wiring(raw, &interface)?,
            interface,
            backlight: BacklightControl::None,
            color: None,
            led_current: raw.get(&BACKLIGHT_CURRENT)?,
            encoder_steps: raw.get(&ENCODER_STEPS)?,
            access: Access::WriteOnly,
            chip: raw.get(&CHIP)?,
            wait_for_chip: raw.get(&WAIT_FOR_CHIP)?,
            uapi: raw.get(&UAPI)?,
            controller: module.controller,
        };
        (wiring.backlight, wiring.color) = wiring.find_backlight(raw.given(&BACKLIGHT_COLOR)?);
        wiring.check_second_enable(raw, module.geometry)?;
        wiring.access = wiring.find_access(raw, module)?;
        Ok(wiring)
    }

    /// No pin may move unless the owner has chosen it.
    pub(super) fn require_lines(&self, raw: &RawSettings) -> Result<(), ConfigError> {
        let missing = USUAL_LINES.iter().filter(|(key, _)| !raw.is_given(key));
        let missing: Vec<_> = missing.map(|(key, _)| format!("`{}`", key.name)).collect();
        if missing.is_empty() || self.simulate || !self.interface.is_gpio() {
            return Ok(());
        }
        let problem = if is_configured(raw) {
            format!("the wiring is not complete (it lacks {})", missing.join(", "))
        } else {
            "no wiring is configured".into()
        };
        let message = format!(
            "{problem}. Run `sudo lcdterm setup`, which asks how the display is connected. Without a display, add --simulate.\n\
             For the README's GPIO wirings, you can instead put `rs = 20`, `enable = 21` and `data = [6, 13, 19, 26]` in the configuration. \
             Unless R/W goes to ground, you must also add `rw = 16` and `logic`"
        );
        Err(ConfigError { origin: None, message })
    }

    /// The I2C device that must be opened, which the simulator does not have.
    pub fn i2c_device(&self) -> Option<&I2cSettings> {
        self.interface.i2c().filter(|_| !self.simulate)
    }

    /// Describes the wiring in one line.
    pub fn summary(&self) -> String {
        let on_bus =
            |what: &str, device: &I2cSettings| format!("{what} at {:#04x} on {}", device.address, device.bus.display());
        match &self.interface {
            _ if self.simulate => "simulated".into(),
            Interface::Backpack(backpack) => on_bus(&format!("{} backpack", backpack.board.name), &backpack.device),
            Interface::BuiltIn { device, .. } => on_bus(self.controller.name, device),
            Interface::Gpio => {
                let mut summary = String::from("GPIO");
                for (pin, line) in self.gpio.wires.iter().filter(|(pin, _)| !pin.is_control()) {
                    summary += &format!(" {pin}={}", line.to_string().trim_start_matches("line "));
                }
                summary
            }
        }
    }

    /// The names of the buttons, on GPIO or on the backpack.
    pub fn buttons(&self) -> Vec<String> {
        let on_backpack = self.interface.backpack().map(|backpack| backpack.bits.buttons());
        [self.gpio.buttons(), on_backpack.unwrap_or_default()].concat()
    }

    /// The buttons and the knob, as a message lists them.
    pub fn controls(&self) -> Vec<String> {
        let mut controls = self.buttons();
        if self.has_knob() {
            controls.push("a knob".into());
        }
        controls
    }

    pub fn has_knob(&self) -> bool {
        self.gpio.line(&Pin::Encoder(0)).is_some()
    }

    /// Whether the backlight is on while its lines are low. `None` if no line switches it.
    pub fn backlight_active_low(&self) -> Option<bool> {
        let on_backpack = self.interface.backpack().map(|backpack| backpack.bits.backlight_active_low);
        (self.count(Pin::is_backlight) > 0).then(|| on_backpack.unwrap_or(self.gpio.backlight_active_low))
    }

    /// How many of those pins have a wire, to GPIO or to the backpack.
    fn count(&self, wanted: fn(&Pin) -> bool) -> usize {
        let on_backpack = self.interface.backpack().map_or(0, |backpack| backpack.bits.lines(wanted).len());
        self.gpio.lines(wanted).len() + on_backpack
    }

    /// The one place that works out what the backlight can do. `given` is the `backlight-color` setting.
    fn find_backlight(&self, given: Option<Option<Color>>) -> (BacklightControl, Option<Color>) {
        // On GPIO, the simulator has an RGB backlight, whatever the wiring is.
        let lines = if self.simulate && self.interface.is_gpio() { 3 } else { self.count(Pin::is_backlight) };
        let led_driver = self.interface.led_driver();
        let control = if led_driver.is_some() || self.pwm.is_some() {
            BacklightControl::Pwm
        } else if lines > 0 {
            BacklightControl::Switch
        } else {
            BacklightControl::None
        };
        let usually_has_color = match led_driver {
            Some(driver) => driver.usually_has_color,
            None if lines == 3 => true,
            None => return (control, None),
        };
        (control, given.unwrap_or(usually_has_color.then_some(Color::WHITE)))
    }

    fn check_second_enable(&self, raw: &RawSettings, geometry: Geometry) -> Result<(), ConfigError> {
        let size = geometry.size;
        match (geometry.controllers(), self.count(|pin| *pin == Pin::Enable(1))) {
            (2, 0) if !self.simulate || !self.interface.is_gpio() => Err(raw.error(
                &SIZE.key,
                format!(
                    "a {size} display has two controllers. Set `enable2` to the line connected to its second E pin"
                ),
            )),
            (1, 1) => Err(raw.error(
                &ENABLE2.key,
                format!("a {size} display has only one E pin. Remove `enable2`, or set `size` to 40x4"),
            )),
            _ => Ok(()),
        }
    }

    fn find_access(&self, raw: &RawSettings, module: &ModuleSettings) -> Result<Access, ConfigError> {
        if self.simulate && !is_configured(raw) {
            return Ok(Access::ReadWrite);
        }
        if self.count(|pin| *pin == Pin::Rw) == 0 || self.logic == Some(Logic::FiveVolts) {
            return Ok(Access::WriteOnly);
        }
        match &self.interface {
            Interface::Gpio if self.logic.is_none() => Err(raw.error(&RW.key, RW_NEEDS_LOGIC)),
            Interface::Gpio => match module.model {
                Some(model) if model.five_volt_only && self.logic == Some(Logic::ThreeVolts) => {
                    let message = format!(
                        "`logic` is 3.3v, but the {} runs only on 5 V, and reading from it could destroy the Pi's GPIO. \
                         Set `logic` to shifted if it is behind a level shifter, and otherwise to 5v",
                        model.name
                    );
                    Err(raw.error(&LOGIC.key, message))
                }
                _ => Ok(Access::ReadWrite),
            },
            // A backpack needs no `logic`, because its expander is between the display and the Pi.
            other => Ok(if other.can_probe() { Access::ReadWrite } else { Access::WriteOnly }),
        }
    }
}

/// The display's lines if it is on GPIO, and those of the buttons and the knob.
fn gpio_wiring(raw: &RawSettings, interface: &Interface) -> Result<Wiring<Line>, ConfigError> {
    let mut gpio = Wiring { wires: Vec::new(), backlight_active_low: raw.get(&BACKLIGHT_ACTIVE_LOW)? };
    if interface.is_gpio() {
        gpio.wires = wires(raw)?;
    }
    if raw.get(&BACKLIGHT_PWM)?.is_some() {
        if gpio.lines(Pin::is_backlight).len() > 1 {
            let message = "`backlight-pwm` is for a backlight with one color, but `backlight` has three lines. Remove one of the two settings";
            return Err(raw.error(&BACKLIGHT_PWM.key, message));
        }
        // Requesting the pin as a GPIO would disconnect it from the PWM.
        gpio.wires.retain(|(pin, _)| !pin.is_backlight());
    }
    for (name, line) in raw.given(&BUTTONS)?.unwrap_or_default() {
        gpio.wires.push((Pin::Button(name), line));
    }
    gpio.wires.extend((0..).map(Pin::Encoder).zip(raw.get(&ENCODER)?));
    check_clash(&gpio, raw)?;
    Ok(gpio)
}

/// The setting that names a pin's line.
pub fn key_of(pin: &Pin) -> &'static Key {
    KEYS.iter().find(|key| key.name == pin.setting()).unwrap_or(&CHIP.key)
}

/// Whether the user has chosen any line or address. Naming the GPIO chip chooses none.
pub fn is_configured(raw: &RawSettings) -> bool {
    has_built_in_i2c(raw) || LINE_KEYS.iter().chain([&I2C.key]).any(|key| raw.is_given(key))
}

pub fn has_built_in_i2c(raw: &RawSettings) -> bool {
    raw.get(&CONTROLLER).is_ok_and(|controller| controller.i2c_address.is_some())
}

pub fn forbid_reads(raw: &mut RawSettings) {
    raw.set(&LOGIC.key, "5v");
}

/// Returns `raw` with the usual line for each pin that has none. The user must confirm those before they are driven.
pub fn with_usual_lines(mut raw: RawSettings) -> RawSettings {
    for (key, lines) in USUAL_LINES {
        if !raw.is_given(&key) {
            raw.set(&key, lines);
        }
    }
    raw
}

/// The display's lines that are given.
pub fn wires(raw: &RawSettings) -> Result<Vec<(Pin, Line)>, ConfigError> {
    let mut wires = Vec::new();
    wires.extend(raw.given(&RS)?.map(|line| (Pin::Rs, line)));
    wires.extend(raw.get(&RW)?.map(|line| (Pin::Rw, line)));
    wires.extend(raw.given(&ENABLE)?.map(|line| (Pin::Enable(0), line)));
    wires.extend(raw.get(&ENABLE2)?.map(|line| (Pin::Enable(1), line)));
    let data = raw.given(&DATA)?.unwrap_or_default();
    wires.extend((8 - data.len() as u8..8).map(Pin::Data).zip(data));
    let backlight = raw.get(&BACKLIGHT)?;
    wires.extend(Pin::of_backlight(backlight.len()).zip(backlight));
    Ok(wires)
}

/// The backpack's usual bits, overridden by those in the settings.
fn bits(raw: &RawSettings, board: &Backpack, geometry: Geometry) -> Result<Wiring<u8>, ConfigError> {
    let mut wiring = board.wiring();
    let width = 8 * board.chip.ports();
    let own_rw = wiring.line(&Pin::Rw).copied();
    wiring.wires.retain(|(pin, _)| !raw.is_given(key_of(pin)));
    wiring.backlight_active_low = raw.given(&BACKLIGHT_ACTIVE_LOW)?.unwrap_or(wiring.backlight_active_low);
    let wires = wires(raw).map_err(|error| ConfigError {
        message: format!(
            "{}. With `i2c`, give a bit number instead, or remove the setting to use the usual bits of the `backpack`",
            error.message
        ),
        ..error
    })?;
    for (pin, line) in wires {
        match line {
            Line::Offset(bit) if bit < width.into() => wiring.wires.push((pin, bit as u8)),
            _ => {
                let setting = pin.setting();
                let chip = board.chip.name();
                return Err(raw.error(key_of(&pin), format!(
                    "with `i2c`, `{setting}` must be a bit of the {chip} from 0 to {}, but this looks like a GPIO number or a name. Remove it to use the usual bits of the `backpack`",
                    width - 1
                )));
            }
        }
    }
    // On a 40x4 the second E takes the bit of R/W, which is grounded.
    if geometry.controllers() == 2 && !raw.is_given(&RW.key) {
        if !raw.is_given(&ENABLE2.key) {
            wiring.wires.extend(own_rw.map(|bit| (Pin::Enable(1), bit)));
        }
        if wiring.line(&Pin::Enable(1)).copied() == own_rw {
            wiring.wires.retain(|(pin, _)| *pin != Pin::Rw);
        }
    }
    // As inputs, D0 to D3 are safe behind an expander.
    wiring.wires.retain(|(pin, _)| !matches!(pin, Pin::Data(..4)));
    check_clash(&wiring, raw).map_err(|error| ConfigError {
        message: format!("with `i2c`, lines are the backpack's bits, and {}", error.message),
        ..error
    })?;
    Ok(wiring)
}

fn check_clash<L: PartialEq + std::fmt::Display>(wiring: &Wiring<L>, raw: &RawSettings) -> Result<(), ConfigError> {
    let Some(([first, second], message)) = wiring.clash() else { return Ok(()) };
    Err(raw.error(key_of(if raw.is_given(key_of(second)) { second } else { first }), message))
}

fn uapi(text: &str) -> Result<Option<Uapi>, Remedy> {
    values::choice(text, &[("auto", None), ("v1", Some(Uapi::V1)), ("v2", Some(Uapi::V2))])
}

/// Accepts only these spellings, because a wrong guess could destroy the Pi.
fn logic(text: &str) -> Result<Logic, Remedy> {
    match text.to_lowercase().replace(' ', "").as_str() {
        "3.3v" | "3.3" | "3,3v" | "3v3" => Ok(Logic::ThreeVolts),
        "shifted" => Ok(Logic::Shifted),
        "5v" | "5" | "5.0v" | "5.0" => Ok(Logic::FiveVolts),
        _ => Err("Choose 3.3v, shifted or 5v. If you are not sure, 5v is the safe choice".into()),
    }
}
