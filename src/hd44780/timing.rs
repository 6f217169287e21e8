//! The datasheets' times, and the waits that follow from them.

use std::time::Duration;

// Bus timing: the strictest figure among the supported modules, at 3.3 V or 5 V.
pub const ENABLE_CYCLE: Duration = Duration::from_nanos(1200);
pub const ENABLE_HIGH: Duration = Duration::from_nanos(450);
pub const CONTROL_SETUP: Duration = Duration::from_nanos(60);
pub const HOLD: Duration = Duration::from_nanos(20);
pub const READ_DELAY: Duration = Duration::from_nanos(360);

/// From power-on to the first instruction.
pub const POWER_ON: Duration = Duration::from_millis(40);
/// The least waits after the first and the later nibbles of "initialising by instruction".
pub const FIRST_RESET_NIBBLE: Duration = Duration::from_micros(4100);
pub const LATER_RESET_NIBBLE: Duration = Duration::from_micros(100);
/// From the busy flag dropping to a valid address counter: 4 us nominally, here for a panel
/// five times as slow.
pub const ADDRESS_SETTLING: Duration = Duration::from_micros(20);

/// What a controller can be busy with.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Work {
    Instruction,
    Data,
    ClearOrHome,
}

/// From the busy flag dropping to the next access: half an oscillator period, judged by how long
/// `work` took, and never less than at 190 kHz.
pub fn ready_gap(work: Work, took: Duration) -> Duration {
    let half_period = if work == Work::ClearOrHome { took / 820 } else { took / 20 };
    half_period.clamp(Duration::from_nanos(2640), ADDRESS_SETTLING)
}

/// A controller's execution times at the oscillator frequency that its datasheet assumes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Timing {
    pub instruction_us: u32,
    pub data_us: u32,
    pub clear_us: u32,
    pub oscillator_khz: u32,
}

impl Timing {
    /// The slowest oscillator within specification.
    pub const SLOWEST_KHZ: u32 = 190;

    pub fn nominal(self, work: Work) -> Duration {
        Duration::from_micros(u64::from(match work {
            Work::Instruction => self.instruction_us,
            Work::Data => self.data_us,
            Work::ClearOrHome => self.clear_us,
        }))
    }

    /// How long to wait without the busy flag: the time at 190 kHz, and a tenth more for the
    /// address counter, which moves after the work is done.
    pub fn worst_case(self, work: Work) -> Duration {
        self.nominal(work) * self.oscillator_khz * 11 / (Self::SLOWEST_KHZ * 10)
    }
}

/// Learns when the busy flag drops, so that the first poll is nearly always the only one.
#[derive(Clone, Copy, Debug)]
pub struct Forecast {
    nominal: Duration,
    expected: Duration,
}

impl Forecast {
    pub fn new(nominal: Duration) -> Self {
        Self { nominal, expected: nominal }
    }

    pub fn expected(self) -> Duration {
        self.expected
    }

    /// The steps are 1 to 16, so about one first poll in seventeen comes too early.
    pub fn learn(&mut self, ready_at_first_poll: bool) {
        let step = self.nominal / 1024;
        self.expected = if ready_at_first_poll {
            (self.expected - step).max(self.nominal / 2)
        } else {
            (self.expected + step * 16).min(self.nominal * 5)
        };
    }
}
