//! The numbers of `lcdterm number`. They are decimal, so that steps of 0.1 have no rounding errors.

use std::fmt;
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

impl fmt::Display for Decimal {
    /// It has at least the decimals that it was written with, and any more that it needs.
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let sign = if self.billionths < 0 { "-" } else { "" };
        let size = self.billionths.abs();
        let fraction = format!("{:01$}", size % Self::ONE.billionths, MOST_DECIMALS as usize);
        let fraction = &fraction[..fraction.trim_end_matches('0').len().max(self.decimals as usize)];
        let point = if fraction.is_empty() { "" } else { "." };
        write!(formatter, "{sign}{}{point}{fraction}", size / Self::ONE.billionths)
    }
}

/// A value and its limits, in billionths.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct NumberSpec {
    pub min: i128,
    pub max: i128,
    pub step: i128,
    pub value: i128,
    decimals: u32,
}

impl NumberSpec {
    /// The default value is `min`.
    pub fn new(min: Decimal, max: Decimal, step: Decimal, value: Option<Decimal>) -> Result<Self, Refusal> {
        let refuse = |name, given: Decimal, wanted| Err(Refusal::BadValue { name, value: given.to_string(), wanted });
        let value = value.unwrap_or(min);
        if step.billionths <= 0 {
            return refuse("step", step, "a number above 0".into());
        }
        if min.billionths > max.billionths {
            return refuse("min", min, format!("a number that is not above `max`, which is {max}"));
        }
        if !(min.billionths..=max.billionths).contains(&value.billionths) {
            return refuse("value", value, format!("a number from {min} to {max}"));
        }
        let decimals = step.decimals;
        let [min, max, step, value] = [min, max, step, value].map(|number| number.billionths);
        Ok(Self { min, max, step, value, decimals })
    }

    /// Writes one of its numbers with as many decimals as the step has, or with more if it would otherwise change.
    pub fn format(&self, billionths: i128) -> String {
        Decimal { billionths, decimals: self.decimals }.to_string()
    }
}
