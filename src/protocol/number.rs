//! The numbers of `lcdterm number`. They are decimal, so that steps of 0.1 have no rounding errors.

use std::str::FromStr;

use super::Refusal;

pub const DECIMAL_RULE: &str = "a number such as 20 or -0.5, with at most 18 digits before the point";
/// Further decimals are rounded, so that a float such as 0.30000000000000004 is 0.3.
const MOST_DECIMALS: u32 = 9;

/// A number as it was written.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Decimal {
    billionths: i128,
    decimals: u32,
}

impl Decimal {
    pub const ONE: Self = Self { billionths: 10_i128.pow(MOST_DECIMALS), decimals: 0 };
}

impl FromStr for Decimal {
    type Err = ();

    fn from_str(text: &str) -> Result<Self, ()> {
        let unsigned = text.strip_prefix(['-', '+']).unwrap_or(text);
        let (whole, fraction) = unsigned.split_once('.').unwrap_or((unsigned, ""));
        let digits = [whole, fraction].concat();
        if digits.is_empty() || whole.len() > 18 || !digits.bytes().all(|digit| digit.is_ascii_digit()) {
            return Err(());
        }
        let places = MOST_DECIMALS as usize + 1;
        let finer: i128 = format!("{whole}{fraction:0<places$.places$}").parse().map_err(drop)?;
        let billionths = (finer + 5) / 10;
        Ok(Self {
            billionths: if text.starts_with('-') { -billionths } else { billionths },
            decimals: fraction.len().min(MOST_DECIMALS as usize) as u32,
        })
    }
}

/// A value and its limits. Each counts in units of the step's last decimal.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct NumberSpec {
    pub min: i128,
    pub max: i128,
    pub step: i128,
    pub value: i128,
    decimals: u32,
}

impl NumberSpec {
    /// A limit with more decimals than the step is rounded inwards. The default value is `min`.
    pub fn new(min: Decimal, max: Decimal, step: Decimal, value: Option<Decimal>) -> Result<Self, Refusal> {
        let refuse = |wanted| Err(Refusal::MissingArgument { verb: "number", wanted });
        let value = value.unwrap_or(min).billionths;
        if step.billionths <= 0 {
            return refuse("a `step` above 0");
        }
        if min.billionths > max.billionths {
            return refuse("a `min` that is not above its `max`");
        }
        if value < min.billionths || value > max.billionths {
            return refuse("a value from its `min` to its `max`");
        }
        let unit = 10_i128.pow(MOST_DECIMALS - step.decimals);
        let min = (min.billionths + unit - 1).div_euclid(unit);
        let max = max.billionths.div_euclid(unit);
        if min > max {
            return refuse("a `step` with as many decimals as its `min` and `max` need");
        }
        let value = (value + value.signum() * unit / 2) / unit;
        Ok(Self { min, max, step: step.billionths / unit, value: value.clamp(min, max), decimals: step.decimals })
    }

    /// Writes one of its numbers with as many decimals as the step has.
    pub fn format(&self, number: i128) -> String {
        let sign = if number < 0 { "-" } else { "" };
        let one = 10_i128.pow(self.decimals);
        let whole = number.abs() / one;
        match self.decimals as usize {
            0 => format!("{sign}{whole}"),
            decimals => format!("{sign}{whole}.{:0decimals$}", number.abs() % one),
        }
    }
}
