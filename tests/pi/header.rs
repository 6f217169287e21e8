//! The Pi's GPIO pins, worked out from the kernel's writes to the BCM2837's registers.

use std::collections::BTreeSet;

/// Only GPIO0 to GPIO27 reach the header.
const PINS: usize = 28;

// Offsets of the registers. Each function select register has three bits for each of ten pins.
const GPFSEL0: u32 = 0x00;
const GPFSEL2: u32 = 0x08;
const GPSET0: u32 = 0x1c;
const GPCLR0: u32 = 0x28;
const GPPUD: u32 = 0x94;
const GPPUDCLK0: u32 = 0x98;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Pin {
    Input {
        is_pulled_up: bool,
    },
    Output {
        is_high: bool,
    },
    /// Given to the UART, I2C or another peripheral.
    Alternate(u32),
}

pub struct Header {
    functions: [u32; PINS],
    levels: u32,
    pull_ups: u32,
    /// The pull that the next write to GPPUDCLK0 applies.
    next_pull: u32,
    /// The pins whose function, level or pull-up has changed.
    pub moved: BTreeSet<usize>,
}

impl Header {
    /// At power-on every pin is an input, and GPIO0 to GPIO8 are pulled up.
    pub fn new() -> Self {
        Self { functions: [0; PINS], levels: 0, pull_ups: 0x1ff, next_pull: 0, moved: BTreeSet::new() }
    }

    pub fn pin(&self, number: usize) -> Pin {
        let bit = 1 << number;
        match self.functions[number] {
            0 => Pin::Input { is_pulled_up: self.pull_ups & bit != 0 },
            1 => Pin::Output { is_high: self.levels & bit != 0 },
            function => Pin::Alternate(function),
        }
    }

    pub fn write(&mut self, register: u32, value: u32) {
        let before: [Pin; PINS] = std::array::from_fn(|number| self.pin(number));
        match register {
            GPFSEL0..=GPFSEL2 => {
                let first = register as usize / 4 * 10;
                for (index, function) in self.functions[first..].iter_mut().take(10).enumerate() {
                    *function = (value >> (3 * index)) & 0b111;
                }
            }
            GPSET0 => self.levels |= value,
            GPCLR0 => self.levels &= !value,
            GPPUD => self.next_pull = value,
            GPPUDCLK0 if self.next_pull == 0b10 => self.pull_ups |= value,
            GPPUDCLK0 => self.pull_ups &= !value,
            _ => {}
        }
        for (number, was) in before.into_iter().enumerate() {
            if self.pin(number) != was {
                self.moved.insert(number);
            }
        }
    }
}
