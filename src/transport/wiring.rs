//! Which line goes to which pin of the module, or to which button.

use std::fmt;

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Pin {
    Rs,
    Rw,
    /// Of the first controller or the second.
    Enable(usize),
    /// D0 to D7.
    Data(u8),
    Backlight(Led),
    Button(String),
    /// The first or the second signal of a rotary encoder.
    Encoder(usize),
}

/// Which of the backlight's LEDs a line switches.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Led {
    Only,
    Red,
    Green,
    Blue,
}

impl Pin {
    /// Those that carry a nibble, from its lowest bit.
    pub const NIBBLE: [Self; 4] = [Self::Data(4), Self::Data(5), Self::Data(6), Self::Data(7)];

    /// The pins of a backlight that has `lines` lines: one, or three for red, green and blue.
    pub fn of_backlight(lines: usize) -> impl Iterator<Item = Self> {
        let leds: &[Led] = if lines == 3 { &[Led::Red, Led::Green, Led::Blue] } else { &[Led::Only] };
        leds.iter().map(|&led| Self::Backlight(led))
    }

    pub fn is_backlight(&self) -> bool {
        matches!(self, Self::Backlight(_))
    }

    /// Whether it belongs to a button or to the knob.
    pub fn is_control(&self) -> bool {
        matches!(self, Self::Button(_) | Self::Encoder(_))
    }

    /// Whether the display can show text without it.
    pub fn is_accessory(&self) -> bool {
        self.is_control() || self.is_backlight()
    }

    /// The setting that names its line.
    pub fn setting(&self) -> &'static str {
        match self {
            Self::Rs => "rs",
            Self::Rw => "rw",
            Self::Enable(0) => "enable",
            Self::Enable(_) => "enable2",
            Self::Data(_) => "data",
            Self::Backlight(_) => "backlight",
            Self::Button(_) => "keys",
            Self::Encoder(_) => "encoder",
        }
    }
}

impl fmt::Display for Pin {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&match self {
            Self::Rs => "RS".into(),
            Self::Rw => "R/W".into(),
            Self::Enable(0) => "E".into(),
            Self::Enable(_) => "E2".into(),
            Self::Data(bit) => format!("D{bit}"),
            Self::Backlight(Led::Only) => "backlight".into(),
            Self::Backlight(Led::Red) => "red LED".into(),
            Self::Backlight(Led::Green) => "green LED".into(),
            Self::Backlight(Led::Blue) => "blue LED".into(),
            Self::Button(name) => name.clone(),
            Self::Encoder(0) => "knob CLK".into(),
            Self::Encoder(_) => "knob DT".into(),
        })
    }
}

/// `L` is a line: as it was written, as it was found, or as an expander's bit.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Wiring<L> {
    pub wires: Vec<(Pin, L)>,
    pub backlight_active_low: bool,
}

impl<L> Wiring<L> {
    pub fn line(&self, pin: &Pin) -> Option<&L> {
        self.wires.iter().find(|(known, _)| known == pin).map(|(_, line)| line)
    }

    pub fn lines(&self, wanted: impl Fn(&Pin) -> bool) -> Vec<&L> {
        self.wires.iter().filter(|(pin, _)| wanted(pin)).map(|(_, line)| line).collect()
    }

    /// The names of the buttons, in the order of their wires.
    pub fn buttons(&self) -> Vec<String> {
        self.wires.iter().filter(|(pin, _)| matches!(pin, Pin::Button(_))).map(|(pin, _)| pin.to_string()).collect()
    }

    pub fn try_map<M, E>(&self, mut map: impl FnMut(&Pin, &L) -> Result<M, E>) -> Result<Wiring<M>, E> {
        let wires = self.wires.iter().map(|(pin, line)| Ok((pin.clone(), map(pin, line)?)));
        Ok(Wiring { wires: wires.collect::<Result<_, _>>()?, backlight_active_low: self.backlight_active_low })
    }
}

impl<L: Clone> Wiring<L> {
    /// The same wiring with only those pins.
    pub fn filter(&self, wanted: impl Fn(&Pin) -> bool) -> Self {
        Self { wires: self.wires.iter().filter(|(pin, _)| wanted(pin)).cloned().collect(), ..*self }
    }
}

impl<L: PartialEq + fmt::Display> Wiring<L> {
    /// Two pins that share a line, and an error message about them.
    pub fn clash(&self) -> Option<([&Pin; 2], String)> {
        self.wires.iter().enumerate().find_map(|(index, (second, line))| {
            let (first, _) = self.wires[..index].iter().find(|(_, earlier)| earlier == line)?;
            let message = format!(
                "{line} is given twice: for {first} (`{}`) and for {second} (`{}`). Change one of them",
                first.setting(),
                second.setting()
            );
            Some(([first, second], message))
        })
    }
}

/// The expander's bits for each of the module's pins. A pin without a wire has none.
#[derive(Clone, Copy, Debug)]
pub struct Masks {
    pub rs: u16,
    pub rw: u16,
    pub enables: [u16; 2],
    /// D4 to D7.
    pub nibble: [u16; 4],
    pub backlight: u16,
    pub buttons: u16,
    pub wired: u16,
}

impl Masks {
    pub fn data(&self) -> u16 {
        self.nibble.iter().fold(0, |all, mask| all | mask)
    }
}

impl Wiring<u8> {
    pub fn masks(&self) -> Masks {
        let of = |wanted: Pin| self.mask(|pin| *pin == wanted);
        Masks {
            rs: of(Pin::Rs),
            rw: of(Pin::Rw),
            enables: [0, 1].map(Pin::Enable).map(of),
            nibble: Pin::NIBBLE.map(of),
            backlight: self.mask(Pin::is_backlight),
            buttons: self.mask(|pin| matches!(pin, Pin::Button(_))),
            wired: self.mask(|_| true),
        }
    }

    /// All bits of the ports that have any wire.
    pub fn ports(&self) -> u16 {
        [0x00ff, 0xff00].into_iter().filter(|port| self.mask(|_| true) & port != 0).sum()
    }

    /// The expander's bits that go to those pins.
    fn mask(&self, wanted: impl Fn(&Pin) -> bool) -> u16 {
        self.wires.iter().filter(|(pin, _)| wanted(pin)).fold(0, |mask, (_, bit)| mask | (1 << bit))
    }
}
