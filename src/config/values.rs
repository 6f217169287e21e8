//! Reads single values, in the spellings that people use. Each parser fails with the remedy.

use std::ops::RangeInclusive;
use std::path::PathBuf;

use crate::gpio::ChipChoice;
use crate::hd44780::{MODELS, Model};
use crate::units::Size;

/// Without case and separators: `AC-204B`, `ac204b` and `AC 204B` are one name.
fn bare(text: &str) -> String {
    text.chars().filter(|character| character.is_alphanumeric()).flat_map(char::to_lowercase).collect()
}

pub fn choice<T: Copy>(text: &str, options: &[(&str, T)]) -> Result<T, String> {
    let found = options.iter().find(|(name, _)| bare(name) == bare(text));
    let names = || options.iter().map(|&(name, _)| name).collect::<Vec<_>>().join(", ");
    found.map(|&(_, value)| value).ok_or_else(|| format!("Choose one of {}", names()))
}

pub fn switch(text: &str) -> Result<bool, String> {
    match text.trim().to_lowercase().as_str() {
        "true" | "yes" | "on" | "1" => Ok(true),
        "false" | "no" | "off" | "0" => Ok(false),
        _ => Err("Choose true or false".into()),
    }
}

pub fn model(text: &str) -> Result<&'static Model, String> {
    let options: Vec<_> = MODELS.iter().map(|model| (model.name, model)).collect();
    choice(text, &options).map_err(|remedy| remedy + ", or give `size` for any other module")
}

pub fn size(text: &str) -> Result<Size, String> {
    let numbers = text
        .split_once(['x', 'X', '×', '*'])
        .and_then(|(columns, rows)| Some((columns.trim().parse().ok()?, rows.trim().parse().ok()?)));
    match numbers {
        Some((columns @ 8..=40, rows @ 1..=2) | (columns @ 8..=20, rows @ 4)) => Ok(Size { columns, rows }),
        Some((21..=40, 4)) => {
            Err("Such a module has two controllers, and lcdterm drives one: 80 cells at most, as in 20x4".into())
        }
        _ => Err("Give COLUMNSxROWS, columns first: 8x1 to 40x2, or 8x4 to 20x4".into()),
    }
}

pub fn chip(text: &str) -> Result<ChipChoice, String> {
    match text.trim() {
        "" => Err("Give a path, a label or auto".into()),
        auto if auto.eq_ignore_ascii_case("auto") => Ok(ChipChoice::Auto),
        path if path.contains('/') => Ok(ChipChoice::Path(path.into())),
        label => Ok(ChipChoice::Label(label.into())),
    }
}

pub fn line(text: &str) -> Result<u32, String> {
    let text = text.trim().to_lowercase();
    let number = ["gpio", "bcm"]
        .iter()
        .find_map(|prefix| text.strip_prefix(prefix))
        .map_or(&*text, |rest| rest.trim_start_matches([' ', '_', '-']));
    number.parse().map_err(|_| "Give a GPIO number, such as 20 or GPIO20".into())
}

pub fn data_lines(text: &str) -> Result<[u32; 4], String> {
    let text = text.to_lowercase().replace("gpio ", "gpio").replace("bcm ", "bcm");
    let items = text.split([',', ';', ' ', '\t', '\n', '[', ']']).filter(|item| !item.is_empty());
    let lines = items.map(line).collect::<Result<Vec<_>, _>>().ok().and_then(|lines| lines.try_into().ok());
    lines.ok_or("Give four GPIO numbers, for D4, D5, D6 and D7, such as 6,13,19,26".into())
}

pub fn number(text: &str, range: RangeInclusive<f64>) -> Result<f64, String> {
    let number = text.trim().parse().ok().filter(|number| range.contains(number));
    number.ok_or_else(|| format!("Give a number from {} to {}", range.start(), range.end()))
}

pub fn path(text: &str) -> Result<PathBuf, String> {
    if text.trim().is_empty() || text.contains(['\0', '\n']) { Err("Give a path".into()) } else { Ok(text.into()) }
}

/// `none` lets a flag take back what the file has set.
pub fn or_none<T>(parse: impl Fn(&str) -> Result<T, String>) -> impl Fn(&str) -> Result<Option<T>, String> {
    move |text| if text.trim().eq_ignore_ascii_case("none") { Ok(None) } else { parse(text).map(Some) }
}
