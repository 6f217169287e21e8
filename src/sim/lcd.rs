//! The module as its pins show it: nibbles into bytes, the busy flag, reads, and faulty wiring.

use std::time::Duration;

use super::checker::Checker;
use super::{Controller, Speed, Violation};

/// What is left for the module after a slow edge. A module behind a level shifter runs on 5 V.
const PULSE_AT_5V: Duration = Duration::from_nanos(230);
const DATA_DELAY_AT_5V: Duration = Duration::from_nanos(160);

/// The wires between host and module. In a nibble or a mask, D4 is bit 0.
#[derive(Clone, Copy, Debug)]
pub struct Cable {
    pub plugged: bool,
    pub rw_grounded: bool,
    pub rs_grounded: bool,
    /// The module pulls an open pin high.
    pub rw_open: bool,
    pub rs_open: bool,
    /// What data lines read while nobody drives them.
    pub floating: u8,
    pub stuck_low: u8,
    pub stuck_high: u8,
    /// How long a line takes to rise, as behind a BSS138 level shifter. A shorter pulse on E never arrives.
    pub rise: Duration,
    /// A TXB0108 keeps each data line as the host left it, and the module is too weak to change that.
    pub keeps_data: bool,
}

/// The ways in which some controllers are reported, or allowed, to depart from an HD44780.
#[derive(Clone, Copy, Debug, Default)]
pub struct Quirks {
    /// The busy flag reads low for this long after each access.
    pub flag_delay: Duration,
    /// After a data read, the next byte is there only this long after the flag has dropped.
    pub fetch_delay: Duration,
    /// After a data write, the status has its nibbles swapped, as on a Noritake VFD.
    pub swaps_status: bool,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Counters {
    pub instructions: u64,
    pub data_writes: u64,
    pub status_reads: u64,
    pub clears: u64,
    /// Display-off instructions that found the display on.
    pub blankings: u64,
    /// Data writes that altered a cell or a glyph row.
    pub changes: u64,
    /// Times that the host raised R/W or let go of the data lines. Either is unsafe with 5 V logic.
    pub exposures: u64,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Access {
    Instruction,
    DataWrite,
    /// With the byte that was read.
    DataRead(u8),
}

/// An access whose first nibble has begun.
#[derive(Clone, Copy, Debug, Default)]
struct Transfer {
    high_nibble: Option<u8>,
    ignored: bool,
    outgoing: u8,
}

/// Plain data without pointers, so that it can live in memory that two processes share.
#[derive(Clone, Copy, Debug)]
pub struct SimulatedLcd {
    pub controller: Controller,
    pub speed: Speed,
    pub cable: Cable,
    pub quirks: Quirks,
    pub counters: Counters,
    /// When the last data write was, or will be, complete.
    pub stored_at: Duration,
    pub backlight: bool,
    /// Red, green and blue, if the backlight has them.
    pub backlight_levels: Option<[u8; 3]>,
    pub enable: bool,
    pub rw: bool,
    rs: bool,
    host_data: Option<u8>,
    last_driven: u8,
    rose_at: Duration,
    transfer: Transfer,
    last_access: Access,
    accessed_at: Duration,
    busy_until: Duration,
    /// What the address counter reads until it has settled.
    earlier_address: u8,
    last_was_poll: bool,
    /// Instruction nibbles of zero in a row.
    zeros: u8,
    checker: Checker,
}

impl SimulatedLcd {
    /// A module whose power comes on at time zero.
    pub fn new(speed: Speed) -> Self {
        Self {
            controller: Controller::powered_on(),
            speed,
            cable: Cable {
                plugged: true,
                rw_grounded: false,
                rs_grounded: false,
                rw_open: false,
                rs_open: false,
                floating: 0xf,
                stuck_low: 0,
                stuck_high: 0,
                rise: Duration::ZERO,
                keeps_data: false,
            },
            quirks: Quirks::default(),
            counters: Counters::default(),
            stored_at: Duration::ZERO,
            backlight: false,
            backlight_levels: None,
            enable: false,
            rw: false,
            rs: false,
            host_data: Some(0),
            last_driven: 0,
            rose_at: Duration::ZERO,
            transfer: Transfer::default(),
            last_access: Access::Instruction,
            accessed_at: Duration::ZERO,
            busy_until: speed.power_on,
            earlier_address: 0,
            last_was_poll: false,
            zeros: 0,
            checker: Checker::default(),
        }
    }

    /// The module with the controller of that name. `speed` applies unless the controller has its own.
    pub fn of(controller: &str, speed: Speed) -> Self {
        match controller {
            "WS0010" => Self::ws0010(),
            _ => Self::new(speed),
        }
    }

    /// An OLED's controller. No source gives its state machine, so this one is inferred from the way that it is started.
    pub fn ws0010() -> Self {
        let speed =
            Speed { clear: Duration::from_micros(6200), power_on: Duration::from_millis(500), ..Speed::of(None) };
        let mut oled = Self::new(speed);
        oled.controller.is_ws0010 = true;
        oled
    }

    /// Runs `event`, which is not the host's fault, without counting its violations.
    pub(super) fn without_checking(&mut self, event: impl FnOnce(&mut Self)) {
        let checker = self.checker;
        event(self);
        self.checker = checker;
    }

    /// The rules that have been broken since [`SimulatedLcd::mark`].
    pub fn violations(&self) -> Vec<Violation> {
        self.checker.violations()
    }

    /// Zeroes the counters and the violations.
    pub fn mark(&mut self) {
        self.counters = Counters::default();
        self.checker.clear();
    }

    pub fn is_mid_byte(&self) -> bool {
        self.transfer.high_nibble.is_some()
    }

    pub fn set_control(&mut self, now: Duration, rs: bool, rw: bool) {
        if (rs, rw) != (self.rs, self.rw) {
            self.checker.control_moves(now, self.enable);
        }
        self.counters.exposures += u64::from(rw && !self.rw);
        self.rs = rs;
        self.rw = rw;
        self.check_contention();
    }

    /// `None` makes the host's data lines inputs.
    pub fn set_data(&mut self, now: Duration, nibble: Option<u8>) {
        if nibble != self.host_data {
            self.checker.data_moves(now);
            self.counters.exposures += u64::from(nibble.is_none());
        }
        self.host_data = nibble;
        self.last_driven = nibble.unwrap_or(self.last_driven);
        self.check_contention();
    }

    pub fn set_enable(&mut self, now: Duration, high: bool) {
        let was_high = self.enable;
        self.enable = high;
        if was_high == high || !self.cable.plugged {
            return;
        }
        let rs = (self.rs || self.cable.rs_open) && !self.cable.rs_grounded;
        let reading = self.is_reading();
        if high {
            self.rose_at = now;
            self.checker.enable_rises(now);
            self.check_contention();
            self.begin_nibble(now, rs, reading);
        } else {
            self.checker.enable_falls(now, !reading);
            self.checker.flag_if(!reading && self.host_data.is_none(), Violation::FloatingWrite);
            self.checker.flag_if(now < self.rose_at + self.cable.rise + PULSE_AT_5V, Violation::EnablePulse);
            if now >= self.rose_at + self.cable.rise {
                self.end_nibble(now, rs, reading, self.data_lines());
            }
        }
    }

    /// A whole byte, as a controller with built-in I2C gets it.
    pub(super) fn write_byte(&mut self, now: Duration, is_data: bool, byte: u8) {
        self.checker.flag_if(now < self.busy_until, Violation::AccessWhileBusy);
        if now >= self.busy_until {
            self.access(now, is_data, false, byte);
        }
    }

    /// The host reads the data lines.
    pub fn sample(&mut self, now: Duration) -> u8 {
        if self.module_drives() {
            self.checker.host_samples(now);
            if now < self.rose_at + self.cable.rise + DATA_DELAY_AT_5V {
                self.checker.flag_if(true, Violation::EarlySample);
                return self.cable.floating;
            }
        }
        self.data_lines()
    }

    /// The host reads the data lines that these controllers share.
    pub fn sample_shared(lcds: &mut [Self], now: Duration) -> u8 {
        let drivers = lcds.iter().filter(|lcd| lcd.module_drives()).count();
        let lcd = &mut lcds[lcds.iter().position(Self::module_drives).unwrap_or(0)];
        lcd.checker.flag_if(drivers > 1, Violation::Contention);
        lcd.sample(now)
    }

    /// A brown-out, or the module being plugged in.
    pub fn power_on(&mut self, now: Duration) {
        self.controller = Controller { is_ws0010: self.controller.is_ws0010, ..Controller::powered_on() };
        self.cable.plugged = true;
        self.transfer = Transfer::default();
        self.busy_until = now + self.speed.power_on;
    }

    pub fn unplug(&mut self, floating: u8) {
        self.controller.display_on = false;
        self.cable = Cable { plugged: false, floating, ..self.cable };
    }

    /// Noise on E that the controller takes for a write, busy or not.
    pub fn stray_pulse(&mut self, now: Duration, rs: bool, nibble: u8) {
        self.transfer.ignored = false;
        self.end_nibble(now, rs, false, nibble);
    }

    pub fn stray_instruction(&mut self, now: Duration, instruction: u8) {
        self.earlier_address = self.controller.address;
        self.execute(now, instruction);
    }

    fn is_reading(&self) -> bool {
        (self.rw || self.cable.rw_open) && !self.cable.rw_grounded
    }

    fn module_drives(&self) -> bool {
        self.cable.plugged && self.enable && self.is_reading()
    }

    fn check_contention(&mut self) {
        self.checker.flag_if(self.module_drives() && self.host_data.is_some(), Violation::Contention);
    }

    fn data_lines(&self) -> u8 {
        let from_module = self.transfer.outgoing >> if self.is_mid_byte() { 0 } else { 4 };
        let kept = self.cable.keeps_data.then_some(self.last_driven);
        let level =
            self.host_data.or(kept).or(self.module_drives().then_some(from_module)).unwrap_or(self.cable.floating);
        (level | self.cable.stuck_high) & !self.cable.stuck_low & 0xf
    }

    fn begin_nibble(&mut self, now: Duration, rs: bool, reading: bool) {
        let busy = now < self.busy_until;
        let polling = reading && !rs;
        if polling {
            let settled = now >= self.busy_until + self.speed.period() * 11 / 10;
            let address = if settled { self.controller.address } else { self.earlier_address };
            let status = (u8::from(busy && now >= self.accessed_at + self.quirks.flag_delay) << 7) | address;
            let is_swapped = self.quirks.swaps_status && self.last_access == Access::DataWrite;
            self.transfer.outgoing = if is_swapped { status.rotate_left(4) } else { status };
        } else if reading {
            self.checker.flag_if(self.controller.prefetched.is_none(), Violation::StaleRead);
            self.transfer.outgoing = match self.last_access {
                Access::DataRead(last) if now < self.busy_until + self.quirks.fetch_delay => last,
                _ => self.controller.prefetched.unwrap_or(0xff),
            };
        }
        if !self.is_mid_byte() {
            self.transfer.ignored = busy && !polling;
            self.checker.flag_if(self.transfer.ignored, Violation::AccessWhileBusy);
            let hasty = self.last_was_poll && !busy && now < self.busy_until + self.speed.period() / 2;
            self.checker.flag_if(hasty && !polling, Violation::ReadyGap);
        }
    }

    fn end_nibble(&mut self, now: Duration, rs: bool, reading: bool, nibble: u8) {
        self.zeros = if !rs && !reading && nibble == 0 { self.zeros.saturating_add(1) } else { 0 };
        if self.controller.is_ws0010 && (self.zeros >= 5 || (self.zeros > 0 && self.controller.eight_bit)) {
            self.controller.eight_bit = true;
            self.transfer.high_nibble = None;
            return;
        }
        let byte = match self.transfer.high_nibble.take() {
            Some(high) => (high << 4) | nibble,
            // DB0 to DB3 are not wired, and the controller pulls them up.
            None if self.controller.eight_bit => (nibble << 4) | 0xf,
            None => {
                self.transfer.high_nibble = Some(nibble);
                return;
            }
        };
        self.last_was_poll = reading && !rs;
        self.counters.status_reads += u64::from(self.last_was_poll);
        if self.last_was_poll || self.transfer.ignored {
            return;
        }
        self.access(now, rs, reading, byte);
    }

    fn access(&mut self, now: Duration, rs: bool, reading: bool, byte: u8) {
        self.earlier_address = self.controller.address;
        self.accessed_at = now;
        self.last_access = match (rs, reading) {
            (false, _) => Access::Instruction,
            (true, false) => Access::DataWrite,
            (true, true) => Access::DataRead(self.controller.prefetched.unwrap_or(0xff)),
        };
        if !rs {
            return self.execute(now, byte);
        }
        self.busy_until = now + self.speed.data;
        if reading {
            self.controller.finish_read();
        } else {
            self.stored_at = self.busy_until;
            self.counters.data_writes += 1;
            self.counters.changes += u64::from(self.controller.write(byte));
        }
    }

    fn execute(&mut self, now: Duration, instruction: u8) {
        let was_on = self.controller.display_on;
        self.controller.execute(instruction);
        self.busy_until = now + if matches!(instruction, 1..=3) { self.speed.clear } else { self.speed.instruction };
        self.counters.instructions += 1;
        self.counters.clears += u64::from(instruction == 1);
        self.counters.blankings += u64::from(was_on && !self.controller.display_on);
    }
}
