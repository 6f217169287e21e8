//! The datasheets' times, and the waits that follow from them.

use std::time::Duration;

/// The minimum waits after the first and the later nibbles of "initialising by instruction".
pub const FIRST_RESET_NIBBLE: Duration = Duration::from_micros(4100);
pub const LATER_RESET_NIBBLE: Duration = Duration::from_micros(100);
/// The same where whole bytes are sent.
pub const BETWEEN_FUNCTION_SETS: Duration = Duration::from_millis(5);
/// tADD, from the busy flag dropping to a valid address counter and the next byte of a read. The datasheet has one and
/// a half periods of the oscillator, so this suits one as slow as 75 kHz.
pub const ADDRESS_SETTLING: Duration = Duration::from_micros(20);

/// What a controller can be busy with.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Work {
    Instruction,
    Data,
    ClearOrHome,
}

impl Work {
    pub const ALL: [Self; 3] = [Self::Instruction, Self::Data, Self::ClearOrHome];
}

/// How a transport learns that the controller is ready.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Pacing {
    /// It asks the busy flag before every access.
    Polled,
    /// It waits as long as the slowest controller within specification needs.
    Timed,
    /// It waits far longer, for when neither the flag nor the controller's speed can be trusted.
    Patient,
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
