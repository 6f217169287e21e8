//! Reads the values that name chips, lines, buttons and PWM channels.

use super::error::Remedy;
use crate::linux::gpio::{ChipChoice, Line};
use crate::linux::pwm::PwmChannel;
use crate::protocol::is_key_name;

pub fn chip(text: &str) -> Result<ChipChoice, Remedy> {
    match text.trim() {
        "" => Err("Give the GPIO chip's path or label, or auto".into()),
        auto if auto.eq_ignore_ascii_case("auto") => Ok(ChipChoice::Auto),
        path if path.contains('/') => Ok(ChipChoice::Path(path.into())),
        label => Ok(ChipChoice::Label(label.into())),
    }
}

pub fn line(text: &str) -> Result<Line, Remedy> {
    let text = text.trim();
    let lower = text.to_lowercase();
    let after = |prefix| lower.strip_prefix(prefix)?.trim_start_matches([' ', '_', '-', '#']).parse().ok();
    let on_chip = text.rsplit_once(':').and_then(|(name, offset)| Some((name.trim(), offset.trim().parse().ok()?)));
    // No line's name is longer than 31 bytes.
    let is_name =
        text.len() < 32 && text.contains(char::is_alphabetic) && !text.contains(['\n', ',']) && !is_absent(text);
    if let Some(offset) = lower.parse().ok().or(after("gpio")).or(after("bcm")) {
        Ok(Line::Offset(offset))
    } else if let Some(pin) = after("pin") {
        Ok(Line::HeaderPin(pin, text.into()))
    } else if let Some((name, offset)) = on_chip {
        let by_number = name.parse::<u32>().map(|number| format!("gpiochip{number}"));
        Ok(Line::OnChip(chip(by_number.as_deref().unwrap_or(name))?, offset))
    } else if is_name && !["true", "yes", "on"].contains(&&*lower) {
        Ok(Line::Name(text.into()))
    } else {
        Err("Give a GPIO number such as 20, a header pin such as pin38, a line name, or CHIP:OFFSET".into())
    }
}

pub fn is_absent(text: &str) -> bool {
    ["none", "false", "no", "off", "gnd", "ground", "grounded"].contains(&&*text.trim().to_lowercase())
}

pub fn optional_line(text: &str) -> Result<Option<Line>, Remedy> {
    if is_absent(text) { Ok(None) } else { line(text).map(Some) }
}

/// No line, one, or three for red, green and blue.
pub fn backlight_lines(text: &str) -> Result<Vec<Line>, Remedy> {
    if is_absent(text) {
        return Ok(Vec::new());
    }
    match (line(text), line_list(text, &[3])) {
        // One name can have three words.
        (Ok(one), Some(three)) if three.iter().any(|line| matches!(line, Line::Name(_))) => Ok(vec![one]),
        (_, Some(three)) => Ok(three),
        (Ok(one), None) => Ok(vec![one]),
        (Err(remedy), None) => Err(Remedy(format!("{remedy}. An RGB backlight needs three lines, such as 12,23,25"))),
    }
}

/// D4 to D7, or D0 to D7.
pub fn data_lines(text: &str) -> Result<Vec<Line>, Remedy> {
    line_list(text, &[4, 8])
        .ok_or("Give four lines, for D4, D5, D6 and D7, such as 6,13,19,26, or eight lines for D0 to D7".into())
}

pub fn encoder_lines(text: &str) -> Result<Vec<Line>, Remedy> {
    let lines = if is_absent(text) { Some(Vec::new()) } else { line_list(text, &[2]) };
    lines.ok_or("Give the two lines that go to CLK and DT, such as 17,27. The push switch is set up separately, as a button in `keys`".into())
}

fn line_list(text: &str, lengths: &[usize]) -> Option<Vec<Line>> {
    let text = text.trim();
    let text = [('[', ']'), ('(', ')')]
        .iter()
        .find_map(|&(open, close)| text.strip_prefix(open)?.strip_suffix(close))
        .unwrap_or(text);
    let split = |text: &str, separators: &[char]| {
        let items = text.split(separators).filter(|item| !item.trim().is_empty());
        items.map(line).collect::<Result<Vec<_>, _>>().ok().filter(|lines| lengths.contains(&lines.len()))
    };
    // A space can separate two lines, or be part of a name.
    let glued = || text.to_lowercase().replace("gpio ", "gpio").replace("bcm ", "bcm").replace("pin ", "pin");
    split(text, &[',', ';', '\n']).or_else(|| split(&glued(), &[',', ';', '\n', ' ', '\t']))
}

pub fn buttons(text: &str) -> Result<Vec<(String, Line)>, Remedy> {
    let button = |item: &str| {
        let (name, wire) = item.split_once('=')?;
        let name = name.trim().to_lowercase();
        let name = if name == "select" { "enter".into() } else { name };
        if is_key_name(&name) { Some((name, line(wire).ok()?)) } else { None }
    };
    let text = text.replace(['{', '}', '"'], "");
    let items = text.split([',', '\n']).filter(|item| !item.trim().is_empty() && !is_absent(item));
    items
        .map(button)
        .collect::<Option<_>>()
        .ok_or("Give a name and a line for each button, such as up=5,down=24,enter=22".into())
}

pub fn pwm_channel(text: &str) -> Result<Option<PwmChannel>, Remedy> {
    if is_absent(text) {
        return Ok(None);
    }
    let channel = text.rsplit_once(':').and_then(|(chip, number)| {
        let chip = Some(chip.trim()).filter(|chip| (1..200).contains(&chip.len()))?;
        let chip = if chip.parse::<u32>().is_ok() { format!("pwmchip{chip}") } else { chip.into() };
        Some(PwmChannel { chip, number: number.trim().trim_start_matches("pwm").parse().ok()? })
    });
    channel.map(Some).ok_or("Give a PWM chip and a channel, such as pwmchip0:0".into())
}
