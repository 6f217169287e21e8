//! An AiP31068 and the LED driver beside it. Both are inferred from what the vendors' drivers send.

use std::time::Duration;

use super::{SimulatedLcd, Traffic};

const DISPLAY_ADDRESS: u8 = 0x3e;

/// Plain data without pointers, so that it can live in memory that two processes share.
#[derive(Clone, Copy, Debug)]
pub struct SimulatedAip31068 {
    pub khz: u32,
    pub plugged: bool,
    /// After this many more bytes, one byte is not acknowledged.
    pub refuses_after: Option<u32>,
    pub traffic: Traffic,
    /// Any read can hang the real chip.
    pub reads: u32,
    /// The LED driver's address, which also identifies its type.
    led_driver: Option<u8>,
    registers: [u8; 32],
    /// The values that an SN3193 has been told to apply.
    applied: [u8; 3],
}

impl SimulatedAip31068 {
    pub fn new(led_driver: Option<u8>, khz: u32, lcd: &mut SimulatedLcd) -> Self {
        let mut display = Self {
            khz,
            plugged: true,
            refuses_after: None,
            traffic: Traffic::default(),
            reads: 0,
            led_driver,
            registers: [0; 32],
            applied: [0; 3],
        };
        display.power_on(Duration::ZERO, lcd);
        display
    }

    pub fn power_on(&mut self, now: Duration, lcd: &mut SimulatedLcd) {
        lcd.speed.power_on = Duration::from_millis(50);
        lcd.power_on(now);
        self.plugged = true;
        self.applied = [0; 3];
        self.registers = [0; 32];
        match self.led_driver {
            // A PCA963x is asleep, and an SN3193 shut down.
            Some(0x60 | 0x62) => self.registers[0] = 0x11,
            Some(0x6b) => self.registers[0] = 0x01,
            _ => {}
        }
        self.light(lcd);
    }

    /// The most that an SN3193 gives each output.
    pub fn milliamps(&self) -> f64 {
        match (self.registers[3] >> 2) & 7 {
            0 => 42.0,
            1 => 10.0,
            2 => 5.0,
            3 => 30.0,
            _ => 17.5,
        }
    }

    pub fn has_address(&self, address: u8) -> bool {
        address == DISPLAY_ADDRESS || Some(address) == self.led_driver
    }

    /// One transfer, which moves `now` to its end. Returns whether all of it was acknowledged.
    pub fn write(&mut self, now: &mut Duration, address: u8, bytes: &[u8], lcd: &mut SimulatedLcd) -> bool {
        self.traffic.longest_transfer = self.traffic.longest_transfer.max(bytes.len());
        // Start, address and acknowledge.
        self.traffic.clock(now, 10, self.khz);
        // For the display it is a control byte, and for an LED driver a register.
        let mut first = None;
        for &byte in bytes {
            self.traffic.clock(now, 9, self.khz);
            if !self.plugged || !self.has_address(address) || self.refuses_after.take_if(|left| *left == 0).is_some() {
                return false;
            }
            self.refuses_after = self.refuses_after.map(|left| left - 1);
            match first {
                None => first = Some(byte),
                Some(control) if address == DISPLAY_ADDRESS => {
                    lcd.write_byte(*now, control & 0x40 != 0, byte);
                    if control & 0x80 != 0 {
                        first = None;
                    }
                }
                Some(register) => self.store(register, byte, lcd),
            }
        }
        self.traffic.clock(now, 1, self.khz);
        true
    }

    fn store(&mut self, register: u8, value: u8, lcd: &mut SimulatedLcd) {
        self.registers[usize::from(register) % 32] = value;
        if register == 7 {
            self.applied = [6, 5, 4].map(|register| self.registers[register]);
        }
        let before = lcd.backlight_levels;
        self.light(lcd);
        self.traffic.light_changes += u32::from(lcd.backlight_levels != before);
    }

    fn light(&self, lcd: &mut SimulatedLcd) {
        let levels = [0, 1, 2].map(|color| self.level(color));
        lcd.backlight = levels != [0; 3];
        lcd.backlight_levels = self.led_driver.map(|_| levels);
    }

    /// Of red (0), green (1) or blue (2).
    fn level(&self, color: usize) -> u8 {
        let registers = &self.registers;
        let two_bits = |register: usize, index: usize| (registers[register] >> (2 * index)) & 3;
        match self.led_driver {
            // The backlight is wired to the supply.
            None => 0xff,
            // With group dimming, a PCA9632 ignores the two lowest bits.
            Some(0x62) if registers[0] & 0x10 == 0 && two_bits(8, 2 - color) == 3 => registers[4 - color] & 0xfc,
            Some(0x60 | 0x62) if registers[0] & 0x10 == 0 && two_bits(8, 2 - color) >= 2 => registers[4 - color],
            // An SGM31323's lowest current is not zero.
            Some(0x30) if two_bits(4, color) == 1 => registers[6 + color].max(1),
            Some(0x2d) => registers[1 + color],
            Some(0x6b) if registers[0] == 0x20 && (registers[0x1d] >> (2 - color)) & 1 == 1 => self.applied[color],
            Some(_) => 0,
        }
    }
}
