//! The settings of `serve` and `doctor`: their defaults, and the checks that take more than one value.

use std::path::PathBuf;
use std::time::Duration;

use super::{Given, values};
use crate::failure::Failure;
use crate::font::Rom;
use crate::gpio::{ChipChoice, Uapi, Wiring};
use crate::hd44780::{Access, Geometry, Layout, Model, Module, Timing};
use crate::paths;
use crate::protocol::Encoding;
use crate::screen::Flow;
use crate::units::Size;

const DANGER: &str = "`rw` needs `logic`: a module that runs on 5 V puts 5 V on the data lines when it is read, which can destroy the Pi's GPIO.\n\
    Set `logic` to 3.3v (the module runs on 3.3 V), shifted (a level shifter is in between) or 5v (it is never read)";

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Logic {
    ThreeVolts,
    Shifted,
    FiveVolts,
}

#[derive(Clone, Debug)]
pub struct Settings {
    pub model: Option<&'static Model>,
    pub module: Module,
    pub chip: ChipChoice,
    pub wait_for_chip: bool,
    pub uapi: Option<Uapi>,
    pub wiring: Wiring,
    pub fifo: PathBuf,
    pub socket: PathBuf,
    pub simulate: bool,
    pub greeting: String,
    pub farewell: String,
    pub rom: Rom,
    pub encoding: Encoding,
    pub flow: Flow,
    pub state: Option<PathBuf>,
    pub refresh: Option<Duration>,
    /// Allowed, but worth a second look.
    pub warning: Option<String>,
}

impl Settings {
    pub fn check(given: &Given) -> Result<Self, Failure> {
        let switch = |key| Ok::<_, Failure>(given.get(key, values::switch)?.unwrap_or(false));
        let path =
            |key| Ok::<_, Failure>(given.get(key, values::path)?.unwrap_or_else(|| paths::own_folder().join(key)));
        let text = |key| given.get(key, |text| Ok(text.to_owned()));
        let rom = |text: &str| values::choice(text, &Rom::NAMES);

        let (model, geometry) = model_and_geometry(given)?;
        let wiring = wiring(given)?;
        let logic = given.get("logic", logic)?;
        let access = match (wiring.rw, logic) {
            (Some(_), None) => return Err(given.conflict("rw", DANGER)),
            (Some(_), Some(Logic::ThreeVolts | Logic::Shifted)) => Access::ReadWrite,
            (None, _) | (_, Some(Logic::FiveVolts)) => Access::WriteOnly,
        };
        let doubtful = model
            .filter(|model| model.five_volt_only && access == Access::ReadWrite && logic == Some(Logic::ThreeVolts));
        let uapis = [("auto", None), ("v1", Some(Uapi::V1)), ("v2", Some(Uapi::V2))];
        let settings = Self {
            model,
            module: Module {
                geometry,
                timing: model.map_or(Timing::GENERIC, |model| model.timing),
                access,
                delay_scale: given.get("delay-scale", |text| values::number(text, 1.0..=20.0))?.unwrap_or(1.0),
            },
            chip: given.get("chip", values::chip)?.unwrap_or(ChipChoice::Auto),
            wait_for_chip: switch("wait-for-chip")?,
            uapi: given.get("uapi", |text| values::choice(text, &uapis))?.flatten(),
            wiring,
            fifo: path("fifo")?,
            socket: path("socket")?,
            simulate: switch("simulate")?,
            greeting: text("greeting")?.unwrap_or_else(|| greeting(geometry.size)),
            farewell: text("farewell")?.unwrap_or_else(|| farewell(geometry.size)),
            rom: given.get("rom", rom)?.or_else(|| rom(model?.rom).ok()).unwrap_or(Rom::Any),
            encoding: given.get("encoding", encoding)?.unwrap_or(Encoding::Utf8),
            flow: Flow { wrap: switch("wrap")?, scroll: switch("scroll")? },
            state: given.get("state", values::or_none(values::path))?.flatten(),
            refresh: given.get("refresh", refresh)?.unwrap_or(Some(Duration::from_secs(2))),
            warning: doubtful.map(|model| format!(
                "`logic` is 3.3v, but the {} is specified for 5 V. If it runs on 5 V, stop now and set `logic` to 5v, or add a level shifter",
                model.name
            )),
        };
        if settings.fifo == settings.socket {
            return Err(given.conflict("socket", "`fifo` and `socket` are the same path. Give each its own"));
        }
        Ok(settings)
    }
}

fn model_and_geometry(given: &Given) -> Result<(Option<&'static Model>, Geometry), Failure> {
    let (model, size) =
        match (given.get("model", values::or_none(values::model))?.flatten(), given.get("size", values::size)?) {
            (Some(model), Some(size)) if size != model.size => {
                if given.is_flag("model") || !given.is_flag("size") {
                    return Err(given.conflict(
                        "size",
                        &format!(
                            "`size` is {size}, but the {} is {}. Remove `size` or `model`",
                            model.name, model.size
                        ),
                    ));
                }
                (None, size)
            }
            (model, size) => (model, size.or(model.map(|model| model.size)).unwrap_or(Size::new(16, 2))),
        };
    let layout =
        given.get("layout", |text| values::choice(text, &[("split", Layout::Split), ("linear", Layout::Linear)]))?;
    if layout == Some(Layout::Split) && (size.rows > 1 || size.columns % 2 == 1) {
        return Err(
            given.conflict("layout", &format!("only one row of even length can be split, not {size}. Remove `layout`"))
        );
    }
    let layout = layout.unwrap_or(if size == Size::new(16, 1) { Layout::Split } else { Layout::Linear });
    Ok((model, Geometry { size, layout }))
}

/// The defaults are those of the Pi's hd44780-lcd overlay.
fn wiring(given: &Given) -> Result<Wiring, Failure> {
    let wiring = Wiring {
        rs: given.get("rs", values::line)?.unwrap_or(20),
        rw: given.get("rw", values::or_none(values::line))?.flatten(),
        enable: given.get("enable", values::line)?.unwrap_or(21),
        data: given.get("data", values::data_lines)?.unwrap_or([6, 13, 19, 26]),
        backlight: given.get("backlight", values::or_none(values::line))?.flatten(),
        backlight_active_low: given.get("backlight-active-low", values::switch)?.unwrap_or(false),
    };
    for (index, second) in wiring.wires().enumerate() {
        if let Some(first) = wiring.wires().take(index).find(|first| first.offset == second.offset) {
            let complaint = format!(
                "line {} is given twice: for {} (`{}`) and for {} (`{}`). Give each pin a line of its own",
                first.offset, first.pin, first.setting, second.pin, second.setting
            );
            return Err(given.conflict(
                if given.0.contains_key(second.setting) { second.setting } else { first.setting },
                &complaint,
            ));
        }
    }
    Ok(wiring)
}

/// Spelt out, not matched loosely: a wrong guess here costs a Pi.
fn logic(text: &str) -> Result<Logic, String> {
    match text.to_lowercase().replace(' ', "").as_str() {
        "3.3v" | "3.3" | "3,3v" | "3v3" => Ok(Logic::ThreeVolts),
        "shifted" => Ok(Logic::Shifted),
        "5v" | "5" | "5.0v" | "5.0" => Ok(Logic::FiveVolts),
        _ => Err("Choose 3.3v, shifted or 5v. If in doubt, 5v is the safe one".into()),
    }
}

fn encoding(text: &str) -> Result<Encoding, String> {
    values::choice(text, &[("iso-8859-1", Encoding::Latin1)]).or_else(|_| values::choice(text, &Encoding::NAMES))
}

fn refresh(text: &str) -> Result<Option<Duration>, String> {
    let seconds = values::number(text, 0.0..=0.0).or_else(|_| values::number(text, 0.01..=86_400.0));
    let seconds = seconds.map_err(|remedy| remedy + ", or 0 for no checks")?;
    Ok((seconds > 0.0).then(|| Duration::from_secs_f64(seconds)))
}

fn greeting(size: Size) -> String {
    let host = nix::unistd::gethostname().unwrap_or_default();
    format!("lcdterm{}{}", if size.rows > 1 { '\n' } else { ' ' }, host.to_string_lossy())
}

fn farewell(size: Size) -> String {
    if size.columns >= 15 { "lcdterm stopped" } else { "stopped" }.into()
}
