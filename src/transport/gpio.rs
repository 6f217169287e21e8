//! The 4-bit bus: moves bytes with every set-up time met by the clock, and waits for the controller.
//!
//! An edge is timed from the moment its call has returned, which is never before the edge itself.
//! So every interval on the wires is at least as long as the one that the clock shows.

use std::io;
use std::time::Duration;

use super::forecast::{CallTime, Forecast};
use super::{Direction, Pins, edges};
use crate::hd44780::{
    ADDRESS_SETTLING, Access, Fault, Module, Operation, Pacing, Reader, Register, Transport, WaitPolicy, Work,
};

const BUSY_FLAG: u8 = 0x80;

pub struct GpioBus<P: Pins> {
    pins: P,
    module: Module,
    pacing: Pacing,
    wait_policy: WaitPolicy,
    controller: usize,
    /// Indexed by [`Work`].
    waits: [Duration; 3],
    /// The same, for each controller.
    forecasts: [[Forecast; 3]; 2],
    call_time: CallTime,
    /// What the controller was last given, until it is known to have finished.
    working: Option<Work>,

    control: (Register, Direction),
    driven: Option<u8>,
    /// The latest reading of the clock, which saves another for a wait that is already over.
    clock: Duration,
    next_rise: Duration,
    fell_at: Duration,
    /// E last fell between this time and `fell_at`. They are far apart if the process was interrupted.
    fell_after: Duration,
    fastest_call: Duration,
}

impl<P: Pins> Transport for GpioBus<P> {
    fn select(&mut self, controller: usize) {
        if self.controller != controller {
            self.controller = controller;
            // The new controller's busy flag says nothing about the previous controller's last operation.
            if let Some(work) = self.working.take() {
                self.next_rise = self.fell_at + self.module.wait(Pacing::Patient, work);
            }
        }
    }

    fn set_pacing(&mut self, pacing: Pacing) {
        if self.pacing != pacing {
            self.pacing = pacing;
            // Polling has only just begun to work, or has failed, so what it showed cannot be trusted.
            self.forecasts[self.controller].iter_mut().for_each(Forecast::forget);
            self.waits = Work::ALL.map(|work| self.module.wait(pacing, work));
        }
    }

    fn send(&mut self, run: &[Operation]) -> Result<(), Fault> {
        for &operation in run {
            match operation {
                Operation::Write(register, byte, work) => {
                    self.await_ready_to_write()?;
                    self.write_nibble(register, byte >> 4)?;
                    self.write_nibble(register, byte & 0xf)?;
                    self.working = Some(work);
                }
                Operation::Nibble(nibble, wait) => {
                    self.await_ready()?;
                    self.write_nibble(Register::Instruction, nibble)?;
                    self.next_rise = self.fell_at + wait;
                }
                Operation::Park(nibble) => self.present(Register::Instruction, nibble)?,
                Operation::Pause(time) => self.pause(time),
                Operation::WaitPolicy(wait_policy) => self.wait_policy = wait_policy,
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
        if self.working.is_some() {
            self.await_ready()?;
            self.next_rise += ADDRESS_SETTLING;
        }
        self.read(Register::Instruction)
    }

    fn read_data(&mut self) -> Result<u8, Fault> {
        self.await_ready()?;
        let byte = self.read(Register::Data)?;
        self.working = Some(Work::Data);
        Ok(byte)
    }

    fn sense(&mut self, pulse: bool) -> Result<u8, Fault> {
        self.set_control(Register::Instruction, Direction::Write)?;
        self.release_data()?;
        if pulse { self.sample_pulse() } else { Ok(self.pins.read_data()?) }
    }

    fn is_fast(&self) -> bool {
        true
    }

    /// Both ends are the return of a call that moved E, so what the calls cost drops out.
    fn time_work(&mut self) -> Result<Option<Duration>, Fault> {
        let Some(work) = self.working.take() else { return Ok(None) };
        let began = self.fell_at;
        loop {
            let is_busy = (self.read_nibble(Register::Instruction)? << 4) & BUSY_FLAG != 0;
            let took = self.next_rise - edges::ENABLE_CYCLE - began;
            self.read_nibble(Register::Instruction)?;
            if !is_busy {
                self.next_rise += ADDRESS_SETTLING;
                return Ok(Some(took));
            } else if took > self.module.wait(Pacing::Polled, work) {
                return Err(Fault::StaysBusy);
            }
        }
    }
}

impl<P: Pins> GpioBus<P> {
    pub fn new(pins: P, module: Module) -> Self {
        let now = pins.now();
        Self {
            pins,
            module,
            pacing: Pacing::Timed,
            wait_policy: WaitPolicy::SleepIfLong,
            controller: 0,
            waits: Work::ALL.map(|work| module.wait(Pacing::Timed, work)),
            forecasts: [Work::ALL.map(|work| Forecast::new(&module, work)); 2],
            call_time: CallTime::default(),
            working: None,
            control: (Register::Instruction, Direction::Write),
            driven: Some(0),
            clock: now,
            next_rise: now + edges::ENABLE_CYCLE,
            fell_at: now,
            fell_after: now,
            fastest_call: Duration::MAX,
        }
    }

    fn pause(&mut self, time: Duration) {
        let end = self.tick() + time;
        self.wait_until(end);
    }

    /// Drives `nibble` without a pulse.
    fn present(&mut self, register: Register, nibble: u8) -> io::Result<()> {
        // R/W falls first: a level shifter may take its direction from it.
        self.set_control(register, Direction::Write)?;
        if self.driven != Some(nibble) {
            self.wait_until(self.fell_at + edges::HOLD);
            self.driven = None;
            self.pins.drive_data(nibble)?;
            self.driven = Some(nibble);
        }
        Ok(())
    }

    fn forecast(&mut self, work: Work) -> &mut Forecast {
        &mut self.forecasts[self.controller][work as usize]
    }

    /// On a slow board, turning the data lines around for a poll takes longer than the controller does.
    /// Reads still poll, which costs them little and keeps the forecast accurate.
    fn await_ready_to_write(&mut self) -> Result<(), Fault> {
        let call_time = self.call_time;
        let wait = match self.working {
            Some(work) if self.pacing == Pacing::Polled => self.forecast(work).wait_instead_of_poll(call_time),
            _ => None,
        };
        let Some(wait) = wait else { return self.await_ready() };
        self.working = None;
        self.next_rise = self.fell_at + wait;
        Ok(())
    }

    /// Makes sure that the next pulse finds the controller ready.
    fn await_ready(&mut self) -> Result<(), Fault> {
        let Some(work) = self.working.take() else { return Ok(()) };
        let began = self.fell_at;
        if self.pacing != Pacing::Polled {
            self.next_rise = began + self.waits[work as usize];
            return Ok(());
        }
        let earliest = self.fell_after;
        let expected = self.forecast(work).expected;
        self.next_rise = began + expected;
        let mut ready = self.poll(work, earliest, began)?;
        self.forecast(work).learn(ready);
        while !ready {
            // The later it is, the rarer the polls, so that a long wait is spent asleep.
            self.next_rise += (self.clock.saturating_sub(began + expected) / 2).min(expected);
            ready = self.poll(work, earliest, began)?;
        }
        Ok(())
    }

    /// One status read. Returns whether the flag was low, and fails after the timeout.
    fn poll(&mut self, work: Work, earliest: Duration, began: Duration) -> Result<bool, Fault> {
        // Check the time before the read, so that preemption is not mistaken for a slow panel.
        let last_chance = self.clock > began + self.waits[work as usize];
        let high = self.read_nibble(Register::Instruction)?;
        let seen_at = self.fell_at;
        // The second pulse is required, but its nibble is not needed.
        self.raise_enable()?;
        self.lower_enable()?;
        let is_ready = (high << 4) & BUSY_FLAG == 0;
        // Later waits rely on this time, so it must never be too short. Two calls followed the rise of E.
        let elapsed = (seen_at - earliest).saturating_sub(self.fastest_call.saturating_mul(2));
        self.forecast(work).observe(is_ready, elapsed);
        if !is_ready {
            return if last_chance { Err(Fault::StaysBusy) } else { Ok(false) };
        }
        self.next_rise = self.next_rise.max(seen_at + edges::ready_gap(work, seen_at - began));
        Ok(true)
    }

    fn read(&mut self, register: Register) -> Result<u8, Fault> {
        Ok((self.read_nibble(register)? << 4) | self.read_nibble(register)?)
    }

    /// The only place that raises R/W.
    fn read_nibble(&mut self, register: Register) -> Result<u8, Fault> {
        self.release_data()?;
        self.set_control(register, Direction::Read)?;
        self.sample_pulse()
    }

    /// Every read passes through here, so write-only mode is enforced in one place.
    fn release_data(&mut self) -> Result<(), Fault> {
        if self.module.access == Access::WriteOnly {
            return Err(Fault::CannotRead);
        }
        if self.driven.is_some() {
            self.wait_until(self.fell_at + edges::HOLD);
            self.driven = None;
            self.pins.release_data()?;
        }
        Ok(())
    }

    fn sample_pulse(&mut self) -> Result<u8, Fault> {
        self.raise_enable()?;
        self.wait_until(self.clock + edges::READ_DELAY);
        let nibble = self.pins.read_data()?;
        self.tick();
        self.lower_enable()?;
        Ok(nibble)
    }

    /// The data is in place before E rises, so the pulse's width covers its set-up time.
    fn write_nibble(&mut self, register: Register, nibble: u8) -> io::Result<()> {
        self.present(register, nibble)?;
        self.raise_enable()?;
        self.lower_enable()?;
        let call = self.fell_at.saturating_sub(self.fell_after);
        self.call_time.learn(call);
        self.fastest_call = self.fastest_call.min(call);
        Ok(())
    }

    fn set_control(&mut self, register: Register, direction: Direction) -> io::Result<()> {
        if self.control != (register, direction) {
            self.wait_until(self.fell_at + edges::HOLD);
            self.pins.set_control(register, direction)?;
            self.control = (register, direction);
            self.next_rise = self.next_rise.max(self.tick() + edges::CONTROL_SETUP);
        }
        Ok(())
    }

    fn raise_enable(&mut self) -> io::Result<()> {
        self.wait_until(self.next_rise);
        self.pins.set_enable(self.controller, true)?;
        self.next_rise = self.tick() + edges::ENABLE_CYCLE;
        Ok(())
    }

    fn lower_enable(&mut self) -> io::Result<()> {
        let rose_at = self.next_rise - edges::ENABLE_CYCLE;
        self.wait_until(rose_at + edges::ENABLE_HIGH);
        self.fell_after = self.clock.max(rose_at + edges::ENABLE_HIGH);
        self.pins.set_enable(self.controller, false)?;
        self.fell_at = self.tick();
        Ok(())
    }

    fn tick(&mut self) -> Duration {
        self.clock = self.pins.now();
        self.clock
    }

    fn wait_until(&mut self, time: Duration) {
        if time <= self.clock {
            return;
        }
        // A sleep overruns by 50 us or more.
        let shortest_sleep = match self.wait_policy {
            WaitPolicy::Sleep if self.pacing == Pacing::Timed => Duration::from_micros(20),
            WaitPolicy::Spin => Duration::MAX,
            _ => Duration::from_micros(150),
        };
        if time - self.clock < shortest_sleep {
            self.pins.spin_until(time);
        } else {
            self.pins.sleep_until(time);
        }
        self.clock = time;
    }
}

impl<P: Pins> Drop for GpioBus<P> {
    /// A Pi keeps its outputs as they were left, and a failed call may have left E high.
    fn drop(&mut self) {
        self.pause(edges::ENABLE_HIGH);
        if self.pins.set_enable(self.controller, false).is_ok() {
            self.fell_at = self.tick();
            // Nothing more can be done for lines that are gone.
            let _ = self.present(Register::Instruction, 0);
        }
    }
}
