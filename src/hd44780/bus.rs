//! The 4-bit bus: moves bytes with every set-up time met by the clock, and waits for the controller.
//!
//! An edge is timed from the moment its call has returned, which is never before the edge itself.
//! So every interval on the wires is at least as long as the one that the clock shows.

use std::io;
use std::time::Duration;

use super::timing::{self, Forecast};
use super::{Access, Direction, Instruction, Pins, Register, Timing, Work};

const BUSY_FLAG: u8 = 0x80;
/// Multiples of the datasheet's time: the wait of [`Pacing::Patient`], and the deadline of a poll.
const PATIENCE: u32 = 5;
const POLL_DEADLINE: u32 = 20;

#[derive(Debug, thiserror::Error)]
pub enum Fault {
    #[error(transparent)]
    Lines(#[from] io::Error),
    #[error("the busy flag does not drop")]
    StaysBusy,
    #[error("the address counter is not where it should be")]
    WrongAddress,
    #[error("memory does not read back as written")]
    WrongMemory,
}

/// How the bus learns that the controller is ready.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Pacing {
    /// It asks the busy flag before every access.
    Polled,
    /// It waits as long as the slowest controller within specification needs.
    Timed,
    /// It waits far longer, for when neither the flag nor the controller's speed can be trusted.
    Patient,
}

pub struct Bus<P: Pins> {
    pins: P,
    access: Access,
    timing: Timing,
    delay_scale: f64,
    pacing: Pacing,
    /// Both indexed by [`Work`].
    waits: [Duration; 3],
    forecasts: [Forecast; 3],
    /// What the controller was last given, until it is known to have finished.
    working: Option<Work>,

    control: (Register, Direction),
    driven: Option<u8>,
    /// The latest reading of the clock, which saves another for a wait that is already over.
    clock: Duration,
    next_rise: Duration,
    fell_at: Duration,
}

const ALL_WORK: [Work; 3] = [Work::Instruction, Work::Data, Work::ClearOrHome];

impl<P: Pins> Bus<P> {
    pub fn new(pins: P, access: Access, timing: Timing, delay_scale: f64) -> Self {
        let now = pins.now();
        let mut bus = Self {
            pins,
            access,
            timing,
            delay_scale,
            pacing: Pacing::Timed,
            waits: Default::default(),
            forecasts: ALL_WORK.map(|work| Forecast::new(timing.nominal(work))),
            working: None,
            control: (Register::Instruction, Direction::Write),
            driven: Some(0),
            clock: now,
            next_rise: now + timing::ENABLE_CYCLE,
            fell_at: now,
        };
        bus.set_pacing(Pacing::Timed);
        bus
    }

    pub fn pins(&mut self) -> &mut P {
        &mut self.pins
    }

    pub fn pacing(&self) -> Pacing {
        self.pacing
    }

    pub fn set_pacing(&mut self, pacing: Pacing) {
        self.pacing = pacing;
        self.waits = ALL_WORK.map(|work| {
            let wait = match pacing {
                Pacing::Timed => self.timing.worst_case(work),
                Pacing::Patient => self.timing.nominal(work) * PATIENCE,
                Pacing::Polled => self.timing.nominal(work) * POLL_DEADLINE,
            };
            wait.mul_f64(self.delay_scale)
        });
    }

    pub fn pause(&mut self, time: Duration) {
        let end = self.tick() + time;
        self.wait_until(end);
    }

    /// Sleeps through the last access, where time matters less than the processor does.
    pub fn doze(&mut self) {
        if let Some(work) = self.working.filter(|_| self.pacing == Pacing::Timed) {
            self.pins.sleep_until(self.fell_at + self.waits[work as usize]);
        }
    }

    /// Waits out the longest work, for when the controller may have been given anything.
    pub fn pause_for_any_work(&mut self) {
        self.pause(self.waits[Work::ClearOrHome as usize]);
    }

    /// Reaches 4-bit mode from any state, even half a byte, and sends `function_set`.
    /// The busy flag means nothing until then, so the pacing must not be `Polled`.
    pub fn resynchronise(&mut self, function_set: Instruction) -> Result<(), Fault> {
        debug_assert_ne!(self.pacing, Pacing::Polled);
        // The first nibble may complete any instruction, Home among them.
        let first = self.waits[Work::ClearOrHome as usize].max(timing::FIRST_RESET_NIBBLE);
        let later = self.waits[Work::Instruction as usize].max(timing::LATER_RESET_NIBBLE);
        self.await_ready()?;
        for (nibble, wait) in [(3, first), (3, later), (3, later), (2, later)] {
            self.write_nibble(Register::Instruction, nibble)?;
            self.next_rise = self.fell_at + wait;
        }
        self.instruct(function_set)
    }

    pub fn instruct(&mut self, instruction: Instruction) -> Result<(), Fault> {
        self.write(Register::Instruction, instruction.byte(), instruction.work())
    }

    pub fn write_data(&mut self, byte: u8) -> Result<(), Fault> {
        self.write(Register::Data, byte, Work::Data)
    }

    pub fn write(&mut self, register: Register, byte: u8, work: Work) -> Result<(), Fault> {
        self.await_ready()?;
        self.write_nibble(register, byte >> 4)?;
        self.write_nibble(register, byte & 0xf)?;
        self.working = Some(work);
        Ok(())
    }

    /// Valid after an address was set or after another read, but not after a write.
    pub fn read_data(&mut self) -> Result<u8, Fault> {
        self.await_ready()?;
        let byte = self.read(Register::Data)?;
        self.working = Some(Work::Data);
        Ok(byte)
    }

    /// The busy flag and the address counter, once the last access should be over.
    pub fn read_status(&mut self) -> Result<u8, Fault> {
        if self.working.is_some() {
            self.await_ready()?;
            self.next_rise += timing::ADDRESS_SETTLING;
        }
        self.read(Register::Instruction)
    }

    /// Polls without a break, and returns how long after the last access the flag was seen low.
    pub fn time_work(&mut self) -> Result<Duration, Fault> {
        let Some(work) = self.working.take() else { return Ok(Duration::ZERO) };
        let began = self.fell_at;
        loop {
            if let Some(seen_at) = self.poll(work, began)? {
                return Ok(seen_at - began);
            }
        }
    }

    /// Leaves every line driven low, where a stray pulse or a crash does least harm.
    pub fn rest(&mut self) -> io::Result<()> {
        self.present(Register::Instruction, 0)
    }

    /// Drives `nibble` without a pulse.
    pub fn present(&mut self, register: Register, nibble: u8) -> io::Result<()> {
        // R/W falls first: a level shifter may take its direction from it.
        self.select(register, Direction::Write)?;
        if self.driven != Some(nibble) {
            self.wait_until(self.fell_at + timing::HOLD);
            self.driven = None;
            self.pins.drive_data(nibble)?;
            self.driven = Some(nibble);
        }
        Ok(())
    }

    /// Makes sure that the next pulse finds the controller ready.
    fn await_ready(&mut self) -> Result<(), Fault> {
        let Some(work) = self.working.take() else { return Ok(()) };
        let (began, index) = (self.fell_at, work as usize);
        if self.pacing != Pacing::Polled {
            self.next_rise = began + self.waits[index];
            return Ok(());
        }
        let expected = self.forecasts[index].expected();
        self.next_rise = began + expected;
        let mut ready = self.poll(work, began)?.is_some();
        self.forecasts[index].learn(ready);
        while !ready {
            // The later it is, the rarer the polls, so that a long wait is spent asleep.
            self.next_rise += (self.clock.saturating_sub(began + expected) / 2).min(expected);
            ready = self.poll(work, began)?.is_some();
        }
        Ok(())
    }

    /// One status read. Returns when it saw the flag low, or `None` while there is hope.
    fn poll(&mut self, work: Work, began: Duration) -> Result<Option<Duration>, Fault> {
        // Judged before the read, so that being scheduled out is not blamed on the panel.
        let last_chance = self.clock > began + self.waits[work as usize];
        let high = self.read_nibble(Register::Instruction)?;
        let seen_at = self.fell_at;
        // The second pulse is always due, but its nibble is not worth a call.
        self.raise_enable()?;
        self.lower_enable()?;
        if (high << 4) & BUSY_FLAG != 0 {
            return if last_chance { Err(Fault::StaysBusy) } else { Ok(None) };
        }
        self.next_rise = self.next_rise.max(seen_at + timing::ready_gap(work, seen_at - began));
        Ok(Some(seen_at))
    }

    fn read(&mut self, register: Register) -> Result<u8, Fault> {
        Ok((self.read_nibble(register)? << 4) | self.read_nibble(register)?)
    }

    /// The only place that lets go of the data lines or raises R/W.
    fn read_nibble(&mut self, register: Register) -> io::Result<u8> {
        if self.access == Access::WriteOnly {
            return Err(io::Error::other("the settings forbid reading from the module"));
        }
        if self.driven.is_some() {
            self.wait_until(self.fell_at + timing::HOLD);
            self.driven = None;
            self.pins.release_data()?;
        }
        self.select(register, Direction::Read)?;
        self.raise_enable()?;
        self.wait_until(self.clock + timing::READ_DELAY);
        let nibble = self.pins.read_data()?;
        self.lower_enable()?;
        Ok(nibble)
    }

    /// The data is in place before E rises, so the pulse's width covers its set-up time.
    fn write_nibble(&mut self, register: Register, nibble: u8) -> io::Result<()> {
        self.present(register, nibble)?;
        self.raise_enable()?;
        self.lower_enable()
    }

    fn select(&mut self, register: Register, direction: Direction) -> io::Result<()> {
        if self.control != (register, direction) {
            self.wait_until(self.fell_at + timing::HOLD);
            self.pins.set_control(register, direction)?;
            self.control = (register, direction);
            self.next_rise = self.next_rise.max(self.tick() + timing::CONTROL_SETUP);
        }
        Ok(())
    }

    fn raise_enable(&mut self) -> io::Result<()> {
        self.wait_until(self.next_rise);
        self.pins.set_enable(true)?;
        self.next_rise = self.tick() + timing::ENABLE_CYCLE;
        Ok(())
    }

    fn lower_enable(&mut self) -> io::Result<()> {
        let rose_at = self.next_rise - timing::ENABLE_CYCLE;
        self.wait_until(rose_at + timing::ENABLE_HIGH);
        self.pins.set_enable(false)?;
        self.fell_at = self.tick();
        Ok(())
    }

    fn tick(&mut self) -> Duration {
        self.clock = self.pins.now();
        self.clock
    }

    fn wait_until(&mut self, time: Duration) {
        if time > self.clock {
            self.pins.wait_until(time);
            self.clock = time;
        }
    }
}

impl<P: Pins> Drop for Bus<P> {
    /// A Pi keeps its outputs as they were left, and a failed call may have left E high.
    fn drop(&mut self) {
        self.pause(timing::ENABLE_HIGH);
        if self.pins.set_enable(false).is_ok() {
            self.fell_at = self.tick();
            // Nothing more can be done for lines that are gone.
            let _ = self.rest();
        }
    }
}
