//! The times between edges on the bus, with their symbols in the HD44780U's datasheet.

use std::time::Duration;

use crate::hd44780::{ADDRESS_SETTLING, Timing, Work};

/// How much longer a line may take to rise, for each step of `delay-scale` above 1. It is what about two meters of cable
/// add behind a BSS138 level shifter.
const RISE_PER_STEP: Duration = Duration::from_micros(1);

/// How many periods of its oscillator a controller needs, rounded down: 37 us and 1.52 ms at 270 kHz.
const INSTRUCTION_PERIODS: u32 = 10;
const CLEAR_OR_HOME_PERIODS: u32 = 410;
const SLOWEST_PERIOD: Duration = Duration::from_nanos(1_000_000_u64.div_ceil(Timing::SLOWEST_KHZ as u64));

#[derive(Clone, Copy, Debug)]
pub struct Edges {
    /// tcycE, from one rise of E to the next.
    pub enable_cycle: Duration,
    /// PWEH, for which E is high.
    pub enable_high: Duration,
    /// tAS, from a change of RS or R/W to the rise of E.
    pub address_setup: Duration,
    /// tAH and tH, from the fall of E to a change of RS, R/W or the data.
    pub hold: Duration,
    /// tDDR, from the rise of E until the controller's data is valid.
    pub data_delay: Duration,
}

impl Edges {
    /// The strictest figure among the named models, at 3.3 V or 5 V. A slow edge takes the same time out of every
    /// interval, so `delay_scale` adds to them and does not multiply them.
    pub fn new(delay_scale: f64) -> Self {
        let rise = RISE_PER_STEP.mul_f64((delay_scale - 1.0).max(0.0));
        Self {
            enable_cycle: Duration::from_nanos(1200) + 2 * rise,
            enable_high: Duration::from_nanos(450) + rise,
            address_setup: Duration::from_nanos(60) + rise,
            hold: Duration::from_nanos(20) + rise,
            data_delay: Duration::from_nanos(360) + rise,
        }
    }
}

/// What follows once the busy flag has dropped.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Next {
    /// Ampire's datasheets ask for half a period of the oscillator first.
    Write,
    /// The address counter moves, and the next byte is fetched, only after tADD, which is one and a half periods.
    Read,
}

impl Next {
    /// The oscillator is judged by how long `work` took, but is never assumed to be faster than the slowest allowed.
    pub fn gap(self, work: Work, took: Duration) -> Duration {
        let periods = if work == Work::ClearOrHome { CLEAR_OR_HOME_PERIODS } else { INSTRUCTION_PERIODS };
        let period = (took / periods).clamp(SLOWEST_PERIOD, ADDRESS_SETTLING);
        if self == Self::Write { period / 2 } else { period * 3 / 2 }
    }
}
