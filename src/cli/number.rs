//! `lcdterm number`.

use std::ffi::OsString;
use std::os::unix::ffi::OsStrExt;

use super::prompt::{Prompt, label};
use crate::config::values;
use crate::diagnostics::Failure;
use crate::protocol::{Command, DECIMAL_RULE, Decimal, Encoder, MenuKind, MenuText, NumberSpec};

#[derive(clap::Args)]
#[command(
    after_help = "To raise the number, press up or turn the knob clockwise. It moves faster while you hold a button \
    or spin the knob. To finish, press enter. To go back, press escape or left, or hold enter for a second. \
    If the user goes back or it times out, nothing is printed and the exit status is 1."
)]
pub struct Args {
    /// The lowest value
    #[arg(long, value_name = "N", value_parser = decimal, allow_hyphen_values = true)]
    min: Decimal,
    /// The highest value
    #[arg(long, value_name = "N", value_parser = decimal, allow_hyphen_values = true)]
    max: Decimal,
    /// How much one press or click changes it. The result has at least as many decimals as this
    #[arg(long, value_name = "N", default_value = "1", value_parser = decimal, allow_hyphen_values = true)]
    step: Decimal,
    /// Text to show after the number, such as °C or min
    #[arg(long, value_name = "TEXT", allow_hyphen_values = true)]
    unit: Option<OsString>,
    #[command(flatten)]
    prompt: Prompt,
    /// The number to start at [default: the lowest value]
    #[arg(value_parser = decimal, allow_hyphen_values = true)]
    value: Option<Decimal>,
}

fn decimal(text: &str) -> Result<Decimal, String> {
    let with_point = text.trim().replace(',', ".");
    let number = with_point.parse().map_err(|()| format!("Give {DECIMAL_RULE}"))?;
    if values::may_be_thousands(text) {
        return Err(format!("The comma could mean two things. Write {} or {with_point}", text.trim().replace(',', "")));
    }
    Ok(number)
}

impl Args {
    pub fn run(self) -> Result<(), Failure> {
        let number = NumberSpec::new(self.min, self.max, self.step, self.value)
            .map_err(|refusal| Failure::Usage(refusal.to_string()))?;
        let unit = Encoder::of(Command::MenuText(MenuText::Unit, label(self.unit.unwrap_or_default().as_bytes())));
        self.prompt.ask(self.prompt.connect()?, &unit, MenuKind::Number(number), |_| None)
    }
}
