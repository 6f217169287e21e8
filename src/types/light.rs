//! The backlight's brightness and color.

use std::fmt;
use std::str::FromStr;

/// Red, green and blue.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Color(pub [u8; 3]);

impl Color {
    pub const WHITE: Self = Self([0xff; 3]);
    /// Made for LEDs, so each is as bright as its hue can be.
    pub const NAMES: [(&str, Self); 14] = [
        ("white", Self::WHITE),
        ("red", Self([0xff, 0, 0])),
        ("green", Self([0, 0xff, 0])),
        ("blue", Self([0, 0, 0xff])),
        ("yellow", Self([0xff, 0xff, 0])),
        ("cyan", Self([0, 0xff, 0xff])),
        ("magenta", Self([0xff, 0, 0xff])),
        ("orange", Self([0xff, 0x80, 0])),
        ("amber", Self([0xff, 0xb0, 0])),
        ("lime", Self([0x70, 0xff, 0])),
        ("turquoise", Self([0, 0xff, 0xb0])),
        ("purple", Self([0x90, 0, 0xff])),
        ("violet", Self([0xc0, 0x40, 0xff])),
        ("pink", Self([0xff, 0x40, 0x90])),
    ];

    /// The nearest match with three LEDs that can only be on or off. At least one is on.
    pub fn switched(self) -> [bool; 3] {
        let brightest = self.0.into_iter().max().unwrap_or_default();
        self.0.map(|channel| channel >= brightest.div_ceil(2))
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct UnknownColor;

impl fmt::Display for UnknownColor {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}, or '#rrggbb' in quotes", Color::NAMES.map(|(name, _)| name).join(", "))
    }
}

impl FromStr for Color {
    type Err = UnknownColor;

    fn from_str(text: &str) -> Result<Self, UnknownColor> {
        let text = text.trim();
        let named = Self::NAMES.iter().find(|(name, _)| name.eq_ignore_ascii_case(text)).map(|&(_, color)| color);
        let digits =
            text.strip_prefix('#').filter(|hex| hex.len() == 6 && hex.bytes().all(|digit| digit.is_ascii_hexdigit()));
        let bytes = digits.and_then(|hex| u32::from_str_radix(hex, 16).ok()).map(u32::to_be_bytes);
        named.or(bytes.map(|[_, red, green, blue]| Self([red, green, blue]))).ok_or(UnknownColor)
    }
}

impl fmt::Display for Color {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let [red, green, blue] = self.0;
        match Self::NAMES.iter().find(|(_, color)| color == self) {
            Some((name, _)) => f.write_str(name),
            None => write!(f, "#{red:02x}{green:02x}{blue:02x}"),
        }
    }
}

/// What the backlight should do.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Light {
    /// 0 is off.
    pub percent: u8,
    /// `None` unless a client has chosen one.
    pub color: Option<Color>,
}

impl Light {
    pub const FULL: Self = Self { percent: 100, color: None };

    pub fn is_on(self) -> bool {
        self.percent > 0
    }

    /// From 0 to 1. This turns CIE 1976 lightness into luminance, so that equal steps look equal.
    pub fn duty_cycle(self) -> f64 {
        let lightness = f64::from(self.percent);
        if lightness <= 8.0 { lightness / 903.3 } else { ((lightness + 16.0) / 116.0).powi(3) }
    }

    /// Which of three LEDs are lit, if each can only be on or off. A single-color backlight follows the first.
    pub fn switched(self, default: Option<Color>) -> [bool; 3] {
        if self.is_on() { self.color_or(default).switched() } else { [false; 3] }
    }

    /// `default` is `None` for a single-color backlight. That gets all three outputs, whichever it is wired to.
    pub fn color_or(self, default: Option<Color>) -> Color {
        default.map_or(Color::WHITE, |default| self.color.unwrap_or(default))
    }
}
