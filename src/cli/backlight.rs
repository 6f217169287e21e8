//! `lcdterm backlight`.

use super::options::{Socket, percent};
use crate::config::{Remedy, values};
use crate::diagnostics::Failure;
use crate::protocol::{Action, BacklightControl, Encoder, Switch};

pub const SINGLE_COLOR: &str =
    "the color is ignored, because this backlight has only one color, or lcdterm cannot control it";

#[derive(clap::Args)]
pub struct Args {
    #[command(flatten)]
    socket: Socket,
    /// on, off, flash (on for four seconds), a brightness such as 30%, a color such as red or '#ff8000', or default for
    /// the configured color
    #[arg(value_parser = state)]
    state: Action,
}

fn state(text: &str) -> Result<Action, Remedy> {
    // Every number is a brightness, although 1 and 0 can also mean on and off.
    if let Ok(percent) = percent(text) {
        return Ok(Action::Brightness(percent.ceil() as u8));
    }
    if let Ok(on) = values::switch(text) {
        return Ok(Action::Set(Switch::Backlight, on));
    }
    match text.to_lowercase().as_str() {
        "flash" => Ok(Action::FlashBacklight),
        "default" => Ok(Action::Color(None)),
        color => color.parse().map(|color| Action::Color(Some(color))).map_err(|colors| {
            Remedy(format!("Give on, off, flash, a brightness from 0% to 100%, default, or a color: {colors}"))
        }),
    }
}

impl Args {
    pub fn run(self) -> Result<(), Failure> {
        let report = self.socket.connect()?.finish(&Encoder::of(self.state.clone()))?;
        match (report.backlight_control, self.state) {
            (BacklightControl::None, _) => {
                log::warn!(
                    "the backlight has not changed, because lcdterm cannot control it. Wire it to a GPIO line and set `backlight`, or set `backlight-i2c` for a display with built-in I2C"
                );
            }
            (_, Action::Color(_)) if report.color.is_none() => log::warn!("{SINGLE_COLOR}"),
            (_, Action::Color(_)) if !report.backlight && !report.backlight_timed_out => {
                log::warn!("the backlight is off. Run `lcdterm backlight on` to see the color");
            }
            (BacklightControl::Switch, Action::Brightness(1..100)) if report.color.is_some() => {
                log::warn!("the backlight is fully on, because each of its colors can only be switched on or off");
            }
            (BacklightControl::Switch, Action::Brightness(1..100)) => {
                log::warn!(
                    "the backlight is fully on, because it can only be switched on or off. To dim it, set `backlight-pwm`"
                );
            }
            _ => {}
        }
        if let Some(problem) = report.problem.filter(|problem| report.mistake.as_ref() != Some(problem)) {
            log::warn!("{problem}");
        }
        Ok(())
    }
}
