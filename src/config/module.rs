//! The settings that describe the display module.

use std::time::Duration;

use super::error::{ConfigError, Remedy};
use super::raw::RawSettings;
use super::setting::{Heading, Setting, settings};
use super::values;
use crate::hd44780::{CONTROLLERS, ControllerKind, Geometry, Layout, MODELS, Model, Timing};
use crate::types::{Rom, Size};

settings! {
    MODEL: Option<ModelName> = Setting::new("model", "NAME", |text| values::or_none(text, model)).default("none").under(Heading::Display)
        .help("A known display model: ac-161a, ac-162a, ac-202a, ac-204b or acm2402c. This sets the size, layout, timing and ROM");
    SIZE: Size = Setting::new("size", "COLUMNSxROWS", size).default("16x2").under(Heading::Display).common()
        .help("The size of the display: 8x1 to 40x2, or 8x4 to 40x4");
    LAYOUT: Layout = Setting::new("layout", "LAYOUT", layout)
        .help("How a one-row display is wired inside: split or linear. The default for a 16x1 is split");
    CONTROLLER: &ControllerKind = Setting::new("controller", "NAME", controller).default("hd44780").under(Heading::Display).common()
        .help("The controller chip: hd44780 (also for its clones), ws0010 for a character OLED, or aip31068 for a Grove, DFRobot or Waveshare display");
    ROM: Rom = Setting::new("rom", "ROM", rom).default("any").under(Heading::Display)
        .help("The display's character ROM: a00, a02, 0b or 0t. any uses only the characters that all four share");
    DELAY_SCALE: f64 = Setting::new("delay-scale", "FACTOR", |text| values::number(text, 1.0..=20.0)).default("1")
        .help("Multiplies the delays, and slows the signals on GPIO. Increase it if a slow display or a long cable gives wrong characters");
    REFRESH: Option<Duration> = Setting::new("refresh", "SECONDS", refresh).default("2")
        .help("The time between the checks that repair the display after electrical noise. 0 turns them off");
}

/// Shops sell modules as "LCD1602", which is a size.
pub enum ModelName {
    Known(&'static Model),
    Size(Size),
}

#[derive(Clone, Copy, Debug)]
pub struct ModuleSettings {
    pub model: Option<&'static Model>,
    pub controller: &'static ControllerKind,
    pub font_table: u8,
    pub geometry: Geometry,
    pub timing: Timing,
    pub rom: Rom,
    pub delay_scale: f64,
    pub refresh: Option<Duration>,
    /// Whether checks may be spaced further apart on a slow bus.
    pub refresh_is_default: bool,
}

impl ModuleSettings {
    pub fn new(raw: &RawSettings) -> Result<Self, ConfigError> {
        let (model, size) = model_and_size(raw)?;
        let usual = if size == Size::new(16, 1) { Layout::Split } else { Layout::Linear };
        let layout = raw.given(&LAYOUT)?.unwrap_or(usual);
        if layout == Layout::Split && (size.rows > 1 || size.columns % 2 == 1) {
            let message = format!(
                "a {size} display cannot be split: that needs one row and an even number of columns. Remove `layout`"
            );
            return Err(raw.error(&LAYOUT.key, message));
        }
        let rom = raw.given(&ROM)?.or(model.map(|model| model.rom)).unwrap_or_default();
        let controller = raw.get(&CONTROLLER)?;
        let Some(font_table) = controller.font_table(rom) else {
            let known = Rom::NAMES.iter().filter(|(_, rom)| controller.font_table(*rom).is_some());
            let names: Vec<_> = known.map(|&(name, _)| name).collect();
            let message =
                format!("a {} has no ROM {}. Choose one of {}", controller.name, rom.name(), names.join(", "));
            return Err(raw.error(&ROM.key, message));
        };
        Ok(Self {
            model,
            controller,
            font_table,
            geometry: Geometry { size, layout },
            timing: controller.timing.or(model.map(|model| model.timing)).unwrap_or(Timing::GENERIC),
            rom,
            delay_scale: raw.get(&DELAY_SCALE)?,
            refresh: raw.get(&REFRESH)?,
            refresh_is_default: !raw.is_given(&REFRESH.key),
        })
    }
}

/// `--model` also overrides the size and the layout in the configuration file.
pub(super) fn remove_overridden(file: &mut RawSettings, flags: &RawSettings) {
    if flags.is_flag(&MODEL.key) {
        file.remove(&SIZE.key);
        file.remove(&LAYOUT.key);
    }
}

fn model_and_size(raw: &RawSettings) -> Result<(Option<&'static Model>, Size), ConfigError> {
    let (model, its_size) = match raw.get(&MODEL)? {
        None => return Ok((None, raw.get(&SIZE)?)),
        Some(ModelName::Known(model)) => (Some(model), model.size),
        Some(ModelName::Size(size)) => (None, size),
    };
    match raw.given(&SIZE)?.filter(|&size| size != its_size) {
        None => Ok((model, its_size)),
        Some(size) if raw.is_flag(&SIZE.key) && !raw.is_flag(&MODEL.key) => Ok((None, size)),
        Some(size) => {
            Err(raw.error(&SIZE.key, format!("`size` is {size}, but that `model` is {its_size}. Remove one of them")))
        }
    }
}

fn model(text: &str) -> Result<ModelName, Remedy> {
    let options: Vec<_> = MODELS.iter().map(|model| (model.name, model)).collect();
    values::choice(text, &options).map(ModelName::Known).or_else(|remedy| {
        size(text).map(ModelName::Size).map_err(|_| Remedy(format!("{remedy}, or give `size` for any other display")))
    })
}

/// `20x4`, `4x20`, or `2004` as in LCD2004A. No display has more rows than columns.
fn size(text: &str) -> Result<Size, Remedy> {
    let text = text.to_lowercase();
    let digits =
        text.trim().trim_start_matches("lcd").trim_start_matches([' ', '-', '_']).trim_end_matches(char::is_alphabetic);
    let as_sold = (3..=4).contains(&digits.len()).then(|| digits.split_at_checked(digits.len() - 2)).flatten();
    let as_sold = as_sold.filter(|(_, rows)| rows.starts_with('0'));
    let numbers = digits.split_once(['x', '×', '*', ',', '\n']).or(as_sold);
    let numbers = numbers.and_then(|(a, b)| Some((a.trim().parse::<usize>().ok()?, b.trim().parse().ok()?)));
    match numbers.map(|(a, b)| (a.max(b), a.min(b))) {
        Some((columns @ 8..=40, rows @ (1 | 2 | 4))) => Ok(Size { columns, rows }),
        _ => Err("Give the size as COLUMNSxROWS, from 8x1 to 40x2, or 8x4 to 40x4".into()),
    }
}

fn controller(text: &str) -> Result<&'static ControllerKind, Remedy> {
    let mut names = Vec::new();
    for controller in CONTROLLERS {
        names.push((controller.name, controller));
        names.extend(controller.aliases.iter().map(|&alias| (alias, controller)));
    }
    values::choice(text, &names).map_err(|_| {
        let choices = CONTROLLERS.map(|controller| format!("{} for {}", controller.setting(), controller.found_in));
        Remedy(format!("Choose {}", choices.join("; or ")))
    })
}

fn layout(text: &str) -> Result<Layout, Remedy> {
    values::choice(text, &[("split", Layout::Split), ("linear", Layout::Linear)])
}

fn rom(text: &str) -> Result<Rom, Remedy> {
    values::choice(text, &Rom::NAMES)
}

fn refresh(text: &str) -> Result<Option<Duration>, Remedy> {
    if values::is_never(text) {
        return Ok(None);
    }
    let time = values::duration(text, 0.0..=0.0).or_else(|_| values::duration(text, 0.01..=86_400.0));
    let time = time.map_err(|remedy| Remedy(format!("{remedy}, or 0 to turn the checks off")))?;
    Ok(Some(time).filter(|time| !time.is_zero()))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn checks_are_turned_off_by_zero_or_by_a_word() {
        for text in ["0", "0.0", "0s", "off", "Never"] {
            assert_eq!(refresh(text).ok(), Some(None), "{text}");
        }
    }
}
