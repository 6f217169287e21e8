//! Finds the lines that the settings name: by number, by header pin, by name, or on another chip.

use std::fmt;
use std::rc::Rc;

use super::find::all_chips;
use super::{Chip, ChipChoice, Error, Uapi, header};
use crate::transport::{Pin, Wiring};

/// A line as it was written.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Line {
    /// On the chip that `chip` names.
    Offset(u32),
    /// A pin of a Pi's header. The text is kept because other boards use it as a line name.
    HeaderPin(u32, String),
    Name(String),
    OnChip(ChipChoice, u32),
}

impl Line {
    /// The text that names this line in a setting.
    pub fn setting(&self) -> String {
        match self {
            Self::Offset(offset) => offset.to_string(),
            Self::HeaderPin(_, name) | Self::Name(name) => name.clone(),
            Self::OnChip(ChipChoice::Auto, offset) => format!("auto:{offset}"),
            Self::OnChip(ChipChoice::Label(label), offset) => format!("{label}:{offset}"),
            Self::OnChip(ChipChoice::Path(path), offset) => format!("{}:{offset}", path.display()),
        }
    }
}

impl fmt::Display for Line {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Offset(offset) | Self::OnChip(_, offset) => write!(f, "line {offset}"),
            Self::HeaderPin(_, name) | Self::Name(name) => f.write_str(name),
        }
    }
}

/// A line as it was found.
#[derive(Clone)]
pub struct ChipLine {
    pub chip: Rc<Chip>,
    pub offset: u32,
}

impl ChipLine {
    /// In the form `CHIP:OFFSET`.
    fn on_chip(&self) -> String {
        format!("{}:{}", self.chip.path.file_name().unwrap_or_default().to_string_lossy(), self.offset)
    }

    pub fn header_pin(&self) -> Option<u32> {
        header::pin_of(self.gpio()?)
    }

    /// Its GPIO number, if it is on the chip behind a Pi's header.
    pub fn gpio(&self) -> Option<u32> {
        self.chip.is_header().then_some(self.offset)
    }
}

impl PartialEq for ChipLine {
    fn eq(&self, other: &Self) -> bool {
        Rc::ptr_eq(&self.chip, &other.chip) && self.offset == other.offset
    }
}

impl fmt::Display for ChipLine {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&if self.chip.is_header() { format!("GPIO{}", self.offset) } else { self.on_chip() })
    }
}

/// Finds the lines without requesting them.
pub fn locate(wiring: &Wiring<Line>, chip: &ChipChoice, uapi: Option<Uapi>) -> Result<Wiring<ChipLine>, Error> {
    let mut finder = Finder { default: chip, uapi, chosen: Vec::new(), opened: Vec::new() };
    let places = wiring.try_map(|pin, line| finder.find(pin, line))?;
    for (pin, place) in &places.wires {
        let is_off_header = place.chip.is_header() && place.header_pin().is_none() && !header::is_compute_module();
        let is_internal = is_off_header || header::is_internal_chip(&place.chip.label);
        if !is_internal || header::is_reachable_line(&place.chip.line_name(place.offset)) {
            continue;
        }
        let remedy = match place.gpio().and_then(header::gpio_at) {
            Some(_) => format!(
                "If you gave header pin numbers, use these GPIO numbers instead: {}",
                header_pins_as_gpio_numbers(wiring)
            ),
            None => "Give a GPIO number from 0 to 27, or a header pin such as pin38".into(),
        };
        return Err(setting_error(
            pin,
            format!("{place} (`{}`) is not on the Pi's header. The board uses it internally. {remedy}", pin.setting()),
        ));
    }
    match places.clash() {
        Some(([_, pin], message)) => Err(setting_error(pin, message)),
        None => Ok(places),
    }
}

fn setting_error(pin: &Pin, message: String) -> Error {
    Error::Setting { pin: Some(pin.clone()), message }
}

/// Rewrites the settings as GPIO numbers, assuming that each plain number is a header pin.
fn header_pins_as_gpio_numbers(wiring: &Wiring<Line>) -> String {
    let mut settings = Vec::new();
    for wires in wiring.wires.chunk_by(|(one, _), (other, _)| one.setting() == other.setting()) {
        let mut values = Vec::new();
        for (pin, line) in wires {
            let (Line::Offset(number) | Line::HeaderPin(number, _)) = *line else { continue };
            let gpio =
                header::gpio_at(number).map_or(format!("? (pin {number} is not a GPIO)"), |gpio| gpio.to_string());
            values.push(if let Pin::Button(name) = pin { format!("\"{name}={gpio}\"") } else { gpio });
        }
        let setting = wires[0].0.setting();
        match &values[..] {
            [] => {}
            [value] => settings.push(format!("{setting} = {value}")),
            _ => settings.push(format!("{setting} = [{}]", values.join(", "))),
        }
    }
    settings.join(", ")
}

struct Finder<'a> {
    default: &'a ChipChoice,
    uapi: Option<Uapi>,
    chosen: Vec<(ChipChoice, Rc<Chip>)>,
    /// Each chip once, however it was named.
    opened: Vec<Rc<Chip>>,
}

impl Finder<'_> {
    fn find(&mut self, pin: &Pin, line: &Line) -> Result<ChipLine, Error> {
        let (chip, offset) = match line {
            Line::Offset(offset) => (self.chip(self.default)?, *offset),
            Line::OnChip(chip, offset) => (self.chip(chip)?, *offset),
            Line::Name(name) => return self.named(pin, name),
            Line::HeaderPin(number, name) => {
                let Some(chip) = self.chip(self.default).ok().filter(|chip| chip.is_header()) else {
                    return self.named(pin, name);
                };
                let message = || {
                    format!(
                        "pin {number} of the header is not a GPIO. Count again from pin 1, which has the square pad"
                    )
                };
                (chip, header::gpio_at(*number).ok_or_else(|| setting_error(pin, message()))?)
            }
        };
        if offset >= chip.line_count {
            let setting = pin.setting();
            let last = chip.line_count.saturating_sub(1);
            return Err(setting_error(
                pin,
                format!(
                    "`{setting}` names line {offset}, but {chip} has only lines 0 to {last}. Give the line's offset on its chip, or its name"
                ),
            ));
        }
        Ok(ChipLine { chip, offset })
    }

    fn named(&mut self, pin: &Pin, name: &str) -> Result<ChipLine, Error> {
        let preferred = if *self.default == ChipChoice::Auto { None } else { Some(self.chip(self.default)?) };
        let (chips, permission_error) = all_chips(self.uapi);
        for chip in chips {
            self.adopt(chip);
        }
        let places = self
            .opened
            .iter()
            .flat_map(|chip| (0..chip.line_count).map(|offset| ChipLine { chip: chip.clone(), offset }));
        let all: Vec<_> = places.map(|place| (place.chip.line_name(place.offset), place)).collect();
        // Without a suffix such as [gpmc].
        let stem = |name: &str| name.split(['[', '(']).next().unwrap_or_default().trim().to_lowercase();
        let mut found: Vec<_> =
            all.iter().filter(|(known, _)| !known.is_empty() && stem(known) == stem(name)).collect();
        if found.iter().any(|(known, _)| known == name) {
            found.retain(|(known, _)| known == name);
        }
        let is_preferred = |place: &ChipLine| preferred.as_ref().is_some_and(|chip| Rc::ptr_eq(chip, &place.chip));
        if found.iter().any(|(_, place)| is_preferred(place)) {
            found.retain(|(_, place)| is_preferred(place));
        }
        match (&found[..], permission_error) {
            // A chip that could not be opened may have it too.
            (_, Some(permission_error)) if preferred.is_none() || found.is_empty() => Err(permission_error),
            ([(_, place)], _) => Ok(place.clone()),
            ([], _) if all.is_empty() => {
                Err(Error::NoSuchChip { wanted: format!("no line named {name}"), found: Vec::new() })
            }
            ([], _) => Err(Error::NoSuchLine {
                pin: pin.clone(),
                message: format!("no line is named {name}. {}", how_to_name(name)),
            }),
            _ => {
                let places = found.iter().take(8).map(|(_, found)| found.on_chip()).collect::<Vec<_>>().join(", ");
                Err(setting_error(pin, format!("{} lines are named {name}. Give one of them: {places}", found.len())))
            }
        }
    }

    fn chip(&mut self, choice: &ChipChoice) -> Result<Rc<Chip>, Error> {
        if let Some((_, chip)) = self.chosen.iter().find(|(known, _)| known == choice) {
            return Ok(chip.clone());
        }
        let chip = self.adopt(choice.open(self.uapi)?);
        self.chosen.push((choice.clone(), chip.clone()));
        Ok(chip)
    }

    fn adopt(&mut self, chip: Chip) -> Rc<Chip> {
        let is_same = |known: &&Rc<Chip>| known.path.canonicalize().ok() == chip.path.canonicalize().ok();
        if let Some(known) = self.opened.iter().find(is_same) {
            return known.clone();
        }
        let chip = Rc::new(chip);
        self.opened.push(chip.clone());
        chip
    }
}

/// Allwinner's PC7 and Rockchip's GPIO3_C5 are rarely line names, but the offset can be calculated from them.
fn how_to_name(name: &str) -> String {
    let number = |digits: &[u8]| std::str::from_utf8(digits).ok()?.parse::<u32>().ok().filter(|&number| number < 32);
    let advice = match name.to_ascii_uppercase().as_bytes() {
        [b'P', port @ b'A'..=b'K', digits @ ..] => number(digits).map(|line| {
            (u32::from(port - b'A') * 32 + line, "On an Allwinner board", "the main pinctrl chip".to_owned())
        }),
        [b'P', port @ b'L'..=b'N', digits @ ..] => number(digits).map(|line| {
            (u32::from(port - b'L') * 32 + line, "On an Allwinner board", "the second pinctrl chip".into())
        }),
        [b'G', b'P', b'I', b'O', bank @ b'0'..=b'9', b'_' | b'-', group @ b'A'..=b'D', line @ b'0'..=b'7'] => Some((
            u32::from((group - b'A') * 8 + (line - b'0')),
            "On a Rockchip board",
            format!("the chip gpio{}", char::from(*bank)),
        )),
        _ => None,
    };
    match advice {
        Some((offset, board, chip)) => format!("{board}, that is offset {offset} of {chip}. Give it as CHIP:{offset}"),
        None => "Give a GPIO number, a name that `gpioinfo` lists, or CHIP:OFFSET".into(),
    }
}
