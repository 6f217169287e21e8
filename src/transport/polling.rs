//! Sends bytes over the 4-bit bus, and waits for the controller before each: by its busy flag, or by the clock.
//!
//! A low flag does not always mean "ready". An ST7066U's datasheet allows 80 us before the flag is valid, and a VFD never
//! raises it. So a poll comes no sooner after a byte than the flag has been seen high, or ends when the byte must be done.

use std::time::Duration;

use super::Pins;
use super::edges::{Edges, Next};
use super::forecast::{CallTime, Forecast};
use super::gpio::FourBitBus;
use crate::hd44780::{
    ADDRESS_SETTLING, Access, BUSY_FLAG, Fault, Module, Operation, Pacing, Reader, Register, Transport, WaitPolicy,
    Work,
};

const SHORT_SLEEP: Duration = Duration::from_micros(20);
const LONG_SLEEP: Duration = Duration::from_micros(150);

pub struct GpioBus<P: Pins> {
    bus: FourBitBus<P>,
    module: Module,
    pacing: Pacing,
    /// How long to wait or, when polling, when to give up. Indexed by [`Work`].
    waits: [Duration; 3],
    /// What polling has shown of each controller.
    learned: [Learned; 2],
    call_time: CallTime,
    /// What the controller was last given, until it is known to have finished.
    working: Option<Work>,
}

#[derive(Clone, Copy)]
struct Learned {
    /// How soon after a byte the flag has been seen high. `None` if it was low when it had to be high.
    flag_valid_after: Option<Duration>,
    /// Indexed by [`Work`].
    forecasts: [Forecast; 3],
}

impl<P: Pins> GpioBus<P> {
    fn write(&mut self, register: Register, byte: u8, work: Work) -> Result<(), Fault> {
        self.skip_poll_if_slower();
        self.await_ready(Next::Write)?;
        for nibble in [byte >> 4, byte & 0xf] {
            self.bus.write_nibble(register, nibble)?;
            self.call_time.learn(self.bus.last_pulse.fell_at.saturating_sub(self.bus.last_pulse.fell_after));
        }
        self.working = Some(work);
        Ok(())
    }

    fn read(&mut self, register: Register) -> Result<u8, Fault> {
        self.await_ready(Next::Read)?;
        Ok((self.bus.read_nibble(register)? << 4) | self.bus.read_nibble(register)?)
    }

    /// Makes sure that the next pulse finds the controller ready.
    fn await_ready(&mut self, next: Next) -> Result<(), Fault> {
        let Some(work) = self.working.take() else { return Ok(()) };
        if self.pacing == Pacing::Polled {
            return self.poll_until_ready(work, next);
        }
        let settling = if next == Next::Read { ADDRESS_SETTLING } else { Duration::ZERO };
        self.bus.hold_off_until(self.bus.last_pulse.fell_at + self.waits[work as usize] + settling);
        Ok(())
    }

    fn poll_until_ready(&mut self, work: Work, next: Next) -> Result<(), Fault> {
        let began = self.bus.last_pulse;
        if work == Work::ClearOrHome {
            self.test_flag()?;
        }
        let valid_after = self.learned().flag_valid_after;
        let call_time = self.call_time;
        let first = self.forecast(work).first_poll(valid_after, call_time);
        self.bus.hold_off_until(began.fell_at + first);
        let mut is_first = true;
        loop {
            // Look at the time before the read, so that preemption is not mistaken for a slow controller.
            let is_last = self.bus.last_pulse.fell_at > began.fell_at + self.waits[work as usize];
            let (is_busy, seen_at) = self.read_flag()?;
            let took = seen_at - began.fell_after;
            // Later waits rely on this time, so it must never be too short. Two calls followed the rise of E.
            let elapsed = took.saturating_sub(self.call_time.fastest.saturating_mul(2));
            self.forecast(work).observe(!is_busy, elapsed, is_first);
            if !is_busy {
                self.bus.hold_off_until(seen_at + next.gap(work, took));
                return Ok(());
            }
            if is_last {
                return Err(Fault::StaysBusy);
            }
            // The later it is, the rarer the polls, so that a long wait is spent asleep.
            self.bus.hold_off_until(self.bus.last_pulse.fell_at + (took.saturating_sub(first) / 2).min(first));
            is_first = false;
        }
    }

    /// Clear and Home take over a millisecond, so straight after one the flag must be high, even on the slowest board.
    /// Every check sends Home.
    fn test_flag(&mut self) -> Result<(), Fault> {
        let began = self.bus.last_pulse.fell_after;
        let (is_busy, seen_at) = self.read_flag()?;
        let valid_after = &mut self.learned().flag_valid_after;
        *valid_after = is_busy.then_some(valid_after.unwrap_or(Duration::MAX).min(seen_at - began));
        Ok(())
    }

    /// One poll. Returns whether the flag was high, and a time just after it was read.
    fn read_flag(&mut self) -> Result<(bool, Duration), Fault> {
        let is_busy = (self.bus.read_nibble(Register::Instruction)? << 4) & BUSY_FLAG != 0;
        let seen_at = self.bus.last_pulse.fell_at;
        self.bus.skip_nibble()?;
        Ok((is_busy, seen_at))
    }

    /// On a slow board, turning the data lines around for a poll takes longer than the controller does.
    /// Reads still poll, which costs them little and keeps the forecast accurate.
    fn skip_poll_if_slower(&mut self) {
        let (Some(work), Pacing::Polled) = (self.working, self.pacing) else { return };
        let call_time = self.call_time;
        if let Some(wait) = self.forecast(work).wait_instead_of_poll(call_time) {
            self.working = None;
            self.bus.hold_off_until(self.bus.last_pulse.fell_at + wait);
        }
    }

    fn learned(&mut self) -> &mut Learned {
        &mut self.learned[self.bus.controller]
    }

    fn forecast(&mut self, work: Work) -> &mut Forecast {
        &mut self.learned().forecasts[work as usize]
    }

    pub fn new(pins: P, module: Module) -> Self {
        let learned = Learned { flag_valid_after: None, forecasts: Work::ALL.map(|work| Forecast::new(&module, work)) };
        Self {
            bus: FourBitBus::new(pins, Edges::new(module.delay_scale), module.access, LONG_SLEEP),
            module,
            pacing: Pacing::Timed,
            waits: Work::ALL.map(|work| module.wait(Pacing::Timed, work)),
            learned: [learned; 2],
            call_time: CallTime::UNKNOWN,
            working: None,
        }
    }
}

impl<P: Pins> Transport for GpioBus<P> {
    fn select(&mut self, controller: usize) {
        if self.bus.controller != controller {
            self.bus.controller = controller;
            // The new controller's busy flag says nothing about the previous controller's last operation.
            if let Some(work) = self.working.take() {
                self.bus.hold_off_until(self.bus.last_pulse.fell_at + self.module.wait(Pacing::Patient, work));
            }
        }
    }

    fn set_pacing(&mut self, pacing: Pacing) {
        if self.pacing != pacing {
            self.pacing = pacing;
            self.waits = Work::ALL.map(|work| self.module.wait(pacing, work));
            // Polling has only just begun to work, or has failed, so what it showed cannot be trusted.
            self.learned().flag_valid_after = None;
            self.learned().forecasts.iter_mut().for_each(Forecast::forget);
        }
    }

    fn send(&mut self, run: &[Operation]) -> Result<(), Fault> {
        for &operation in run {
            match operation {
                Operation::Write(register, byte, work) => self.write(register, byte, work)?,
                Operation::Nibble(nibble, wait) => {
                    self.await_ready(Next::Write)?;
                    self.bus.write_nibble(Register::Instruction, nibble)?;
                    self.bus.hold_off_until(self.bus.last_pulse.fell_at + wait);
                }
                Operation::Park(nibble) => self.bus.present(Register::Instruction, nibble)?,
                Operation::Pause(time) => self.bus.pause(time),
                Operation::WaitPolicy(policy) => {
                    self.bus.shortest_sleep = match policy {
                        WaitPolicy::Sleep if self.pacing == Pacing::Timed => SHORT_SLEEP,
                        WaitPolicy::Sleep | WaitPolicy::SleepIfLong => LONG_SLEEP,
                        WaitPolicy::Spin => Duration::MAX,
                    }
                }
            }
        }
        Ok(())
    }

    fn reader(&mut self) -> Result<&mut dyn Reader, Fault> {
        if self.module.access == Access::ReadWrite { Ok(self) } else { Err(Fault::CannotRead) }
    }
}

impl<P: Pins> Reader for GpioBus<P> {
    fn read_status(&mut self) -> Result<u8, Fault> {
        self.read(Register::Instruction)
    }

    fn read_data(&mut self) -> Result<u8, Fault> {
        let byte = self.read(Register::Data)?;
        self.working = Some(Work::Data);
        Ok(byte)
    }

    fn sense(&mut self, pulse: bool) -> Result<u8, Fault> {
        self.bus.sense(pulse)
    }

    fn is_fast(&self) -> bool {
        true
    }

    /// Both ends are the return of a call that moved E, so what the calls cost drops out.
    fn time_work(&mut self) -> Result<Option<Duration>, Fault> {
        let Some(work) = self.working else { return Ok(None) };
        let began = self.bus.last_pulse.fell_at;
        loop {
            let is_busy = (self.bus.read_nibble(Register::Instruction)? << 4) & BUSY_FLAG != 0;
            let took = self.bus.last_pulse.rose_at - began;
            self.bus.skip_nibble()?;
            // The work stays on record, because a flag that comes late is low while the controller is still busy.
            if !is_busy {
                return Ok(Some(took));
            } else if took > self.module.wait(Pacing::Polled, work) {
                return Err(Fault::StaysBusy);
            }
        }
    }
}
