//! A PCF8574, MCP23008 or MCP23017 with a module on its pins, byte by byte.

use std::time::Duration;

use super::SimulatedLcd;
use crate::transport::{ExpanderChip, Pin, Wiring};

/// An MCP's registers, in the order of the datasheet's map.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Register {
    Iodir = 0,
    Ipol = 1,
    Iocon = 5,
    Gppu = 6,
    Gpio = 9,
    Olat = 10,
}
const REGISTERS: usize = 11;

/// Which of the expander's pins goes to each of the module's. `None` is tied to ground.
#[derive(Clone, Copy, Debug)]
pub struct Traces {
    pub rs: Option<u8>,
    pub rw: Option<u8>,
    pub enables: [Option<u8>; 2],
    pub data: [Option<u8>; 4],
    /// The backlight's only pin, or its red one.
    pub light: Option<u8>,
    pub green_and_blue: Option<[u8; 2]>,
    pub light_active_low: bool,
}

impl From<&Wiring<u8>> for Traces {
    fn from(wiring: &Wiring<u8>) -> Self {
        let bit = |pin| wiring.line(&pin).copied();
        Self {
            rs: bit(Pin::Rs),
            rw: bit(Pin::Rw),
            enables: [0, 1].map(Pin::Enable).map(bit),
            data: Pin::NIBBLE.map(bit),
            light: wiring.lines(Pin::is_backlight).first().map(|&&bit| bit),
            green_and_blue: match wiring.lines(Pin::is_backlight)[..] {
                [_, &green, &blue] => Some([green, blue]),
                _ => None,
            },
            light_active_low: wiring.backlight_active_low,
        }
    }
}

#[derive(Clone, Copy, Debug, Default)]
pub struct Traffic {
    pub bus_time: Duration,
    pub longest_transfer: usize,
    pub light_changes: u32,
}

impl Traffic {
    pub(super) fn clock(&mut self, now: &mut Duration, clocks: u32, khz: u32) {
        let time = Duration::from_millis(1) * clocks / khz;
        self.bus_time += time;
        *now += time;
    }
}

/// Plain data without pointers, so that it can live in memory that two processes share.
#[derive(Clone, Copy, Debug)]
pub struct SimulatedExpander {
    pub khz: u32,
    pub plugged: bool,
    /// Pins that a button holds low.
    pub pressed: u16,
    /// After this many more bytes, one byte is not acknowledged.
    pub refuses_after: Option<u32>,
    pub traffic: Traffic,
    chip: ExpanderChip,
    traces: Traces,
    /// Port B is the high byte. A PCF8574 has only the latch.
    registers: [u16; REGISTERS],
    pointer: u8,
}

impl SimulatedExpander {
    /// Fresh from power-on.
    pub fn new(chip: ExpanderChip, traces: Traces, khz: u32, lcds: &mut [SimulatedLcd]) -> Self {
        let traffic = Traffic::default();
        let registers = [0; REGISTERS];
        let mut expander =
            Self { khz, plugged: true, pressed: 0, refuses_after: None, traffic, chip, traces, registers, pointer: 0 };
        expander.reset(Duration::ZERO, lcds);
        expander.traffic = traffic;
        expander
    }

    /// A PCF8574 comes up with all ones, and an MCP with all inputs.
    pub fn reset(&mut self, now: Duration, lcds: &mut [SimulatedLcd]) {
        let all_ones = if self.chip == ExpanderChip::Pcf8574 { Register::Olat } else { Register::Iodir };
        self.registers = [0; REGISTERS];
        self.registers[all_ones as usize] = 0xffff;
        self.pointer = 0;
        self.plugged = true;
        for (index, lcd) in lcds.iter_mut().enumerate() {
            lcd.without_checking(|lcd| self.drive(now, index, lcd));
        }
    }

    /// The pins that are outputs, and those of them that are high.
    pub fn outputs(&self) -> [u16; 2] {
        [!self.undriven(), self.get(Register::Olat) & !self.undriven()]
    }

    /// Whether an MCP23017's registers are laid out as at power-on.
    pub fn is_unbanked(&self) -> bool {
        self.get(Register::Iocon) & 0x80 == 0
    }

    /// One transfer, which moves `now` to its end. Returns whether all of it was acknowledged.
    pub fn write(&mut self, now: &mut Duration, bytes: &[u8], lcds: &mut [SimulatedLcd]) -> bool {
        self.traffic.longest_transfer = self.traffic.longest_transfer.max(bytes.len());
        // Start, address, acknowledge and stop.
        self.traffic.clock(now, 11, self.khz);
        for (index, &byte) in bytes.iter().enumerate() {
            self.traffic.clock(now, 9, self.khz);
            if !self.plugged || self.refuses_after.take_if(|left| *left == 0).is_some() {
                return false;
            }
            self.refuses_after = self.refuses_after.map(|left| left - 1);
            if self.chip == ExpanderChip::Pcf8574 {
                self.registers[Register::Olat as usize] = byte.into();
            } else if index == 0 {
                self.pointer = byte;
            } else if let Some((register, shift)) = self.next_register() {
                let register = &mut self.registers
                    [if register == Register::Gpio as usize { Register::Olat as usize } else { register }];
                *register = *register & !(0xff << shift) | (u16::from(byte) << shift);
            }
            for (index, lcd) in lcds.iter_mut().enumerate() {
                self.drive(*now, index, lcd);
            }
        }
        self.plugged
    }

    /// A transfer of one byte.
    pub fn read(&mut self, now: &mut Duration, lcds: &mut [SimulatedLcd]) -> Option<u8> {
        self.traffic.clock(now, 10, self.khz);
        let byte = match (self.chip, self.next_register()) {
            (ExpanderChip::Pcf8574, _) => self.pins(*now, lcds),
            (_, Some((register, shift))) if register == Register::Gpio as usize => {
                (self.pins(*now, lcds) ^ self.get(Register::Ipol)) >> shift
            }
            (_, Some((register, shift))) => self.registers[register] >> shift,
            (_, None) => 0,
        };
        self.traffic.clock(now, 10, self.khz);
        self.plugged.then_some(byte as u8)
    }

    fn get(&self, register: Register) -> u16 {
        self.registers[register as usize]
    }

    /// The register at the pointer and its port's lowest bit. Moves the pointer on.
    fn next_register(&mut self) -> Option<(usize, u8)> {
        let at = self.pointer;
        let is_still = self.get(Register::Iocon) & 0x20 != 0;
        let (register, port, next) = match self.chip {
            ExpanderChip::Mcp23017 if self.is_unbanked() => {
                (at / 2, at % 2, if is_still { at ^ 1 } else { at.wrapping_add(1) % 22 })
            }
            _ if is_still => (at % 16, at / 16, at),
            ExpanderChip::Mcp23017 if at == 0x0a => (at, 0, 0x10),
            _ => (at % 16, at / 16, if at % 16 >= 0x0a { 0 } else { at + 1 }),
        };
        self.pointer = next;
        let register = usize::from(register);
        (register < REGISTERS && port < self.chip.ports())
            .then_some((register, if register == Register::Iocon as usize { 0 } else { 8 * port }))
    }

    /// The pins that nothing but a weak pull-up holds.
    fn undriven(&self) -> u16 {
        self.get(if self.chip == ExpanderChip::Pcf8574 { Register::Olat } else { Register::Iodir })
    }

    fn drive(&mut self, now: Duration, index: usize, lcd: &mut SimulatedLcd) {
        let is_in = |bits: u16, pin: Option<u8>| pin.is_some_and(|pin| (bits >> pin) & 1 == 1);
        // The module pulls up all its inputs but E.
        let pulled_up = self.get(Register::Olat) | self.undriven();
        let driven_high = self.get(Register::Olat) & !self.get(Register::Iodir);
        let rw = is_in(pulled_up, self.traces.rw);
        let data = self.traces.data;
        let is_released = data.iter().all(|&pin| is_in(self.undriven(), pin))
            && (rw || lcd.cable.rw_open || self.chip != ExpanderChip::Pcf8574);
        let nibble = data.iter().rev().fold(0, |nibble, &pin| (nibble << 1) | u8::from(is_in(pulled_up, pin)));
        lcd.set_control(now, is_in(pulled_up, self.traces.rs), rw);
        lcd.set_data(now, (!is_released).then_some(nibble));
        lcd.set_enable(now, is_in(driven_high, self.traces.enables[index]));
        let is_on = |pin| if self.traces.light_active_low { !is_in(pulled_up, pin) } else { is_in(driven_high, pin) };
        let colors =
            self.traces.green_and_blue.map(|[green, blue]| [self.traces.light, Some(green), Some(blue)].map(is_on));
        let is_lit = colors.map_or(is_on(self.traces.light), |colors| colors.contains(&true));
        lcd.backlight_levels = colors.map(|colors| colors.map(|is_on| if is_on { 0xff } else { 0 }));
        self.traffic.light_changes += u32::from(lcd.backlight != is_lit && index == 0);
        lcd.backlight = is_lit;
    }

    fn pins(&self, now: Duration, lcds: &mut [SimulatedLcd]) -> u16 {
        let mut inputs = if self.chip == ExpanderChip::Pcf8574 { 0xffff } else { self.get(Register::Gppu) };
        let nibble = SimulatedLcd::sample_shared(lcds, now);
        for (bit, pin) in self.traces.data.into_iter().enumerate() {
            inputs = pin.map_or(inputs, |pin| inputs & !(1 << pin) | (u16::from((nibble >> bit) & 1) << pin));
        }
        // The base of an NPN transistor drags a weak one down.
        let loaded = if self.traces.light_active_low { 0 } else { self.traces.light.map_or(0, |pin| 1 << pin) };
        self.get(Register::Olat) & !self.undriven() | inputs & self.undriven() & !self.pressed & !loaded
    }
}
