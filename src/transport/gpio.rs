//! The HD44780's 4-bit bus on GPIO lines, edge by edge. `polling.rs` decides when the controller is ready for a byte.
//!
//! This is one write of data, and then one poll of the busy flag (BF) and the address counter (AC). Each takes two pulses on E,
//! with the high nibble first. The controller takes data when E falls, and drives the lines while E and R/W are high.
//!
//! ```text
//!                  write a byte                                  poll
//! RS     __/‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾\___________________________________________
//! R/W    ________________________________________/‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾
//! E      _______/‾‾‾‾‾‾‾\_______/‾‾‾‾‾‾‾\_____________/‾‾‾‾‾‾‾‾‾‾‾‾‾‾\____/‾‾‾‾‾‾‾‾‾‾‾‾\_____
//! D4-D7  ====X== bits 7-4 ===X== bits 3-0 ==>--------------<BF, AC6-4>--------<AC3-0  >-----
//!          |tAS |PWEH   |tH  |          |tAH     |tAS |tDDR|
//!               |tcycE          |
//!            the host drives                 inputs        the controller drives
//! ```
//!
//! It follows "Bus Timing Characteristics" in Hitachi's HD44780U datasheet, with the figures in `edges.rs`. It departs
//! from the datasheet in one way: the rise and fall times of E (25 ns) depend on the wiring, and nothing here meets them.
//!
//! An edge is timed from the moment its call has returned, which is never before the edge itself. So every interval on
//! the wires is at least as long as the one that the clock shows.

use std::io;
use std::time::Duration;

use super::edges::Edges;
use super::{Direction, Pins};
use crate::hd44780::{Access, Fault, Register};

pub struct FourBitBus<P: Pins> {
    pins: P,
    edges: Edges,
    access: Access,
    /// Which E is pulsed. A 40x4 has two.
    pub controller: usize,
    control: (Register, Direction),
    /// `None` while the data lines are inputs.
    driven: Option<u8>,
    /// The latest reading of the clock, which saves another for a wait that is already over.
    clock: Duration,
    next_rise: Duration,
    pub last_pulse: Pulse,
    /// A shorter wait keeps the processor busy, because a sleep overruns by 50 us or more.
    pub shortest_sleep: Duration,
}

/// When a pulse on E happened.
#[derive(Clone, Copy, Debug)]
pub struct Pulse {
    pub rose_at: Duration,
    /// E fell between this time and `fell_at`. They are far apart if the process was interrupted.
    pub fell_after: Duration,
    pub fell_at: Duration,
}

impl<P: Pins> FourBitBus<P> {
    /// The data is in place before E rises, so PWEH covers tDSW.
    pub fn write_nibble(&mut self, register: Register, nibble: u8) -> io::Result<()> {
        self.present(register, nibble)?;
        self.raise_enable()?;
        self.lower_enable()
    }

    /// The only place that raises R/W. The host lets go of the data lines first.
    pub fn read_nibble(&mut self, register: Register) -> Result<u8, Fault> {
        self.release_data()?;
        self.set_control(register, Direction::Read)?;
        self.sample_pulse()
    }

    /// The second pulse of a poll. The controller needs it, but the host has no use for its nibble.
    pub fn skip_nibble(&mut self) -> io::Result<()> {
        self.raise_enable()?;
        self.lower_enable()
    }

    /// Drives `nibble` without a pulse.
    pub fn present(&mut self, register: Register, nibble: u8) -> io::Result<()> {
        // R/W falls first: a level shifter may take its direction from it.
        self.set_control(register, Direction::Write)?;
        if self.driven != Some(nibble) {
            self.wait_until(self.last_pulse.fell_at + self.edges.hold);
            self.driven = None;
            self.pins.drive_data(nibble)?;
            self.driven = Some(nibble);
        }
        Ok(())
    }

    /// The data lines while R/W is low and nobody should drive them: at rest, or during a pulse.
    pub fn sense(&mut self, pulse: bool) -> Result<u8, Fault> {
        self.set_control(Register::Instruction, Direction::Write)?;
        self.release_data()?;
        if pulse { self.sample_pulse() } else { Ok(self.pins.read_data()?) }
    }

    /// Every read passes through here, so write-only mode is enforced in one place.
    fn release_data(&mut self) -> Result<(), Fault> {
        if self.access == Access::WriteOnly {
            return Err(Fault::CannotRead);
        }
        if self.driven.is_some() {
            self.wait_until(self.last_pulse.fell_at + self.edges.hold);
            self.driven = None;
            self.pins.release_data()?;
        }
        Ok(())
    }

    fn sample_pulse(&mut self) -> Result<u8, Fault> {
        self.raise_enable()?;
        self.wait_until(self.last_pulse.rose_at + self.edges.data_delay);
        let nibble = self.pins.read_data()?;
        self.tick();
        self.lower_enable()?;
        Ok(nibble)
    }

    fn set_control(&mut self, register: Register, direction: Direction) -> io::Result<()> {
        if self.control != (register, direction) {
            self.wait_until(self.last_pulse.fell_at + self.edges.hold);
            self.pins.set_control(register, direction)?;
            self.control = (register, direction);
            let now = self.tick();
            self.hold_off_until(now + self.edges.address_setup);
        }
        Ok(())
    }

    fn raise_enable(&mut self) -> io::Result<()> {
        self.wait_until(self.next_rise);
        self.pins.set_enable(self.controller, true)?;
        self.last_pulse.rose_at = self.tick();
        self.next_rise = self.last_pulse.rose_at + self.edges.enable_cycle;
        Ok(())
    }

    fn lower_enable(&mut self) -> io::Result<()> {
        self.wait_until(self.last_pulse.rose_at + self.edges.enable_high);
        self.last_pulse.fell_after = self.clock;
        self.pins.set_enable(self.controller, false)?;
        self.last_pulse.fell_at = self.tick();
        Ok(())
    }

    /// The pins must be low outputs.
    pub fn new(pins: P, edges: Edges, access: Access, shortest_sleep: Duration) -> Self {
        let now = pins.now();
        Self {
            pins,
            edges,
            access,
            controller: 0,
            control: (Register::Instruction, Direction::Write),
            driven: Some(0),
            clock: now,
            next_rise: now + edges.enable_cycle,
            last_pulse: Pulse { rose_at: now, fell_after: now, fell_at: now },
            shortest_sleep,
        }
    }

    /// E does not rise again before `time`. The other lines are set up during that wait.
    pub fn hold_off_until(&mut self, time: Duration) {
        self.next_rise = self.next_rise.max(time);
    }

    pub fn pause(&mut self, time: Duration) {
        let end = self.tick() + time;
        self.wait_until(end);
    }

    fn tick(&mut self) -> Duration {
        self.clock = self.pins.now();
        self.clock
    }

    fn wait_until(&mut self, time: Duration) {
        if time <= self.clock {
            return;
        }
        if time - self.clock < self.shortest_sleep {
            self.pins.spin_until(time);
        } else {
            self.pins.sleep_until(time);
        }
        self.clock = time;
    }
}

impl<P: Pins> Drop for FourBitBus<P> {
    /// A Pi keeps its outputs as they were left, and a failed call may have left E high.
    fn drop(&mut self) {
        self.pause(self.edges.enable_high);
        if self.lower_enable().is_ok() {
            // Nothing more can be done for lines that are gone.
            let _ = self.present(Register::Instruction, 0);
        }
    }
}
