//! `lcdterm backlight`.

use super::options::Socket;
use crate::config::{Remedy, values};
use crate::diagnostics::Failure;
use crate::protocol::{Action, BacklightControl, Encoder, PERCENT, Switch};

#[derive(clap::Args)]
pub struct Args {
    #[command(flatten)]
    socket: Socket,
    /// on, off, flash for four seconds, or a brightness such as 30%
    #[arg(value_parser = state)]
    state: Action,
}

fn state(text: &str) -> Result<Action, Remedy> {
    if let Ok(on) = values::switch(text) {
        return Ok(Action::Set(Switch::Backlight, on));
    }
    match values::number(text.trim().trim_end_matches('%'), PERCENT) {
        Ok(percent) => Ok(Action::Brightness(percent.ceil() as u8)),
        Err(_) if text.eq_ignore_ascii_case("flash") => Ok(Action::FlashBacklight),
        Err(_) => Err("Give on, off, flash, or a brightness from 0% to 100%".into()),
    }
}

impl Args {
    pub fn run(self) -> Result<(), Failure> {
        let report = self.socket.connect()?.finish(&Encoder::of(self.state.clone()))?;
        match (report.backlight_control, self.state) {
            (BacklightControl::None, _) => {
                log::warn!(
                    "the light has not changed, since the daemon has no line for it. Wire one, and set `backlight`"
                );
            }
            (BacklightControl::Switch, Action::Brightness(1..100)) => {
                log::warn!("the light is fully on, since it can only be switched. To dim it, set `backlight-pwm`");
            }
            _ => {}
        }
        Ok(())
    }
}
