//! An expander's pins: gathers their changes into transfers, and sets the chip up again after a reset.
//!
//! The module, the backlight and the buttons share one output latch, so they share one `Port`.

use std::cell::{RefCell, RefMut};
use std::io;
use std::rc::Rc;
use std::time::{Duration, Instant};

use super::buttons::Samples;
use super::wiring::Masks;
use super::{ButtonLines, ExpanderChip, I2c, Pin, Wiring};
use crate::hd44780::Backlight;
use crate::types::{Color, Light};

/// Every adapter supports this length, and other devices on the bus do not have to wait long.
const LONGEST_TRANSFER: usize = 32;

// An MCP23008's registers. With BANK set, an MCP23017 has the same for port A, and for port B 0x10 higher.
const IODIR: u8 = 0x00;
const IPOL: u8 = 0x01;
const IOCON: u8 = 0x05;
const GPPU: u8 = 0x06;
const GPIO: u8 = 0x09;
const OLAT: u8 = 0x0a;
const PORT_B: u8 = 0x10;
/// IOCON while BANK is not set, and nothing while it is.
const UNBANKED_IOCON: u8 = 0x0b;
const BANK: u8 = 0x80;
/// Keeps the register pointer still, so that one transfer can change the pins many times.
const SEQOP: u8 = 0x20;

/// Where an MCP's registers are.
#[derive(Clone, Copy, PartialEq, Eq)]
enum RegisterMap {
    /// As after power-on: each of an MCP23017's registers for port A is followed by the one for port B.
    Paired,
    Banked,
}

#[derive(Clone)]
pub struct PortHandle(Rc<RefCell<Port>>);

pub(super) struct Port {
    bus: Box<dyn I2c>,
    chip: ExpanderChip,
    wiring: Wiring<u8>,
    pub masks: Masks,
    /// `None` unless the backlight has a bit each for red, green and blue.
    default_color: Option<Color>,
    /// The bits of the ports that the display uses. An MCP23017's other port may have relays on it.
    own_ports: u16,
    map: RegisterMap,
    pub latch: u16,
    inputs: u16,
    /// False until the chip is known to be as `latch` and `inputs` say.
    pub is_set_up: bool,
    /// On an MCP, it begins with its register.
    transfer: Vec<u8>,
    /// Whether anything has asked for the buttons.
    has_listener: bool,
    samples: Samples,
}

impl PortHandle {
    /// Nothing is written yet.
    pub fn new(
        bus: Box<dyn I2c>,
        chip: ExpanderChip,
        wiring: Wiring<u8>,
        light: Light,
        default_color: Option<Color>,
    ) -> Self {
        let own_ports = wiring.ports();
        let mut port = Port {
            bus,
            chip,
            masks: wiring.masks(),
            wiring,
            default_color,
            own_ports,
            map: RegisterMap::Banked,
            latch: 0,
            inputs: 0,
            is_set_up: false,
            transfer: Vec::new(),
            has_listener: false,
            samples: Samples::default(),
        };
        port.latch = port.latch_with_backlight(light);
        Self(Rc::new(RefCell::new(port)))
    }

    pub(super) fn get(&self) -> RefMut<'_, Port> {
        self.0.borrow_mut()
    }
}

impl Port {
    /// The chip may be fresh from power-on, or as a crash has left it in the middle of a pulse.
    /// So E falls alone, and then the rest. The backlight is correct from the first byte.
    pub fn set_up(&mut self) -> io::Result<()> {
        self.transfer.clear();
        let Masks { rw, backlight: light, buttons, wired, .. } = self.masks;
        let enables = self.masks.enables[0] | self.masks.enables[1];
        let lit = self.latch & light;
        if self.chip == ExpanderChip::Pcf8574 {
            let pins = self.read(0xff)?;
            // Where the module is being read, its zeros are not the latch's.
            let data = if pins & rw == 0 { 0 } else { self.masks.data() };
            self.inputs = buttons;
            self.latch = (pins | data) & !enables & !light | lit;
            self.repeat(0xff)?;
        } else {
            if self.is_shared() {
                self.map = self.find_map()?;
            } else {
                self.configure(self.iocon())?;
            }
            self.latch = self.read_register(OLAT, 0xffff)? & !enables & !light | lit;
            let inputs = self.read_register(IODIR, 0xffff)? & !enables;
            self.inputs = buttons | !wired;
            let pull_ups = buttons | self.masks.data();
            for (register, bits) in
                [(OLAT, self.latch), (IODIR, inputs), (OLAT, lit), (IODIR, self.inputs), (GPPU, pull_ups), (IPOL, 0)]
            {
                self.put(register, bits, 0xffff)?;
            }
        }
        self.set(lit)?;
        if !self.is_intact()? {
            self.bus.check_sda()?;
            return Err(io::Error::other(format!(
                "the device does not respond like the {} that `backpack` specifies",
                self.chip.name()
            )));
        }
        self.is_set_up = true;
        Ok(())
    }

    /// Whether the chip is still as it was left at rest. After a reset an MCP would take a stream
    /// of pin changes for the contents of all its registers.
    pub fn is_intact(&mut self) -> io::Result<bool> {
        let enable = self.masks.enables[0];
        if self.chip == ExpanderChip::Pcf8574 {
            return Ok(self.read(enable)? & enable == 0);
        }
        let port = if enable > 0xff { 0xff00 } else { 0x00ff };
        let has_same_map = if self.is_shared() {
            self.flush()?;
            self.find_map()? == self.map
        } else {
            self.read_register(IOCON, 0xff)? == u16::from(self.iocon())
        };
        Ok(has_same_map && self.read_register(IODIR, port)? == self.inputs & port)
    }

    pub fn set(&mut self, latch: u16) -> io::Result<()> {
        let changed = std::mem::replace(&mut self.latch, latch) ^ latch;
        self.repeat(changed)
    }

    /// Sends the latch again to the ports that hold any of `bits`, which takes time and changes nothing.
    pub fn repeat(&mut self, bits: u16) -> io::Result<()> {
        // A PCF8574's input is an output of one, which is only a weak pull-up.
        self.put(OLAT, if self.chip == ExpanderChip::Pcf8574 { self.latch | self.inputs } else { self.latch }, bits)
    }

    pub fn release_data(&mut self, released: bool) -> io::Result<()> {
        let inputs = if released { self.inputs | self.masks.data() } else { self.inputs & !self.masks.data() };
        let changed = std::mem::replace(&mut self.inputs, inputs) ^ inputs;
        if self.chip == ExpanderChip::Pcf8574 { self.repeat(changed) } else { self.put(IODIR, inputs, changed) }
    }

    /// The pins of the ports that hold any of `bits`.
    pub fn read(&mut self, bits: u16) -> io::Result<u16> {
        self.read_register(GPIO, bits)
    }

    pub fn flush(&mut self) -> io::Result<()> {
        let outcome = if self.transfer.is_empty() { Ok(()) } else { self.bus.write(&self.transfer) };
        self.transfer.clear();
        // A refused byte does not say how many went out before it.
        self.is_set_up &= outcome.is_ok();
        outcome
    }

    /// Fails if SDA is held low. Every byte then reads as zero, so a single one from the chip shows that it is not.
    pub fn check_sda(&mut self) -> io::Result<()> {
        self.flush()?;
        if self.bus.may_be_read() && self.reads_a_one()? { Ok(()) } else { self.bus.check_sda() }
    }

    fn reads_a_one(&mut self) -> io::Result<bool> {
        if self.chip != ExpanderChip::Pcf8574 {
            return Ok(self.bus.read_register(IODIR)? != 0);
        }
        if self.read(0xff)? != 0 {
            return Ok(true);
        }
        // E is low, so the module ignores its data lines.
        let latch = self.latch;
        self.set(latch | self.masks.data())?;
        let pins = self.read(0xff)?;
        self.set(latch)?;
        self.flush()?;
        Ok(pins != 0)
    }

    pub fn sleep(&mut self, time: Duration) -> io::Result<()> {
        self.flush()?;
        self.bus.sleep(time);
        Ok(())
    }

    fn put(&mut self, register: u8, value: u16, bits: u16) -> io::Result<()> {
        for (register, shift) in self.ports(register, bits) {
            // Without SEQOP the pointer moves on, so each change needs a transfer of its own.
            if self.transfer.len() == LONGEST_TRANSFER
                || self.is_shared()
                || register.is_some_and(|register| self.transfer.first() != Some(&register))
            {
                self.flush()?;
                self.transfer.extend(register);
            }
            self.transfer.push((value >> shift) as u8);
        }
        Ok(())
    }

    fn read_register(&mut self, register: u8, bits: u16) -> io::Result<u16> {
        self.flush()?;
        self.ports(register, bits).try_fold(0, |value, (register, shift)| {
            let byte = match register {
                Some(register) => self.bus.read_register(register)?,
                None => self.bus.read()?,
            };
            Ok(value | (u16::from(byte) << shift))
        })
    }

    /// For each port that holds any of `bits`: its `register`, if the chip has registers, and its lowest bit.
    fn ports(&self, register: u8, bits: u16) -> impl Iterator<Item = (Option<u8>, u8)> + use<> {
        let has_registers = self.chip != ExpanderChip::Pcf8574;
        let bits = bits & self.own_ports;
        let is_paired = self.map == RegisterMap::Paired;
        let address = move |port| if is_paired { 2 * register + port } else { register + port * PORT_B };
        let ports = (0..self.chip.ports()).filter(move |port| (bits >> (8 * port)) as u8 != 0);
        ports.map(move |port| (has_registers.then_some(address(port)), 8 * port))
    }

    /// Whether another program may be using the other port, and so the chip's configuration must stay as it is.
    fn is_shared(&self) -> bool {
        self.chip == ExpanderChip::Mcp23017 && self.own_ports != 0xffff
    }

    /// With BANK set, IOCON reads the same in both banks.
    fn find_map(&mut self) -> io::Result<RegisterMap> {
        let iocon = self.bus.read_register(IOCON)?;
        if iocon & BANK == 0 || self.bus.read_register(IOCON + PORT_B)? != iocon {
            return Ok(RegisterMap::Paired);
        }
        if iocon != self.iocon() {
            return Ok(RegisterMap::Banked);
        }
        // An lcdterm that had the whole chip was killed, and left it in banked mode.
        self.bus.write(&[IOCON, 0]).map(|()| RegisterMap::Paired)
    }

    fn iocon(&self) -> u8 {
        if self.chip == ExpanderChip::Mcp23017 { BANK | SEQOP } else { SEQOP }
    }

    /// Sets IOCON, whichever register map an MCP23017 is using.
    fn configure(&mut self, iocon: u8) -> io::Result<()> {
        if self.chip == ExpanderChip::Mcp23017 {
            self.bus.write(&[UNBANKED_IOCON, BANK])?;
        }
        self.bus.write(&[IOCON, iocon])
    }

    fn latch_with_backlight(&self, light: Light) -> u16 {
        let bits = self.wiring.lines(Pin::is_backlight);
        let mut latch = self.latch;
        for (bit, is_lit) in bits.into_iter().zip(light.switched(self.default_color)) {
            let is_high = is_lit != self.wiring.backlight_active_low;
            latch = latch & !(1 << bit) | (u16::from(is_high) << bit);
        }
        latch
    }

    /// A reset in the middle of a transfer scatters its bytes over the registers, which can fool `is_intact`.
    fn has_pull_ups(&mut self) -> io::Result<bool> {
        let buttons = self.masks.buttons;
        Ok(self.read_register(GPPU, buttons)? & buttons == buttons)
    }

    /// Reads the buttons if that is due.
    pub fn sample_buttons(&mut self) -> io::Result<()> {
        if !self.has_listener || !self.samples.is_due() || !self.is_set_up {
            return Ok(());
        }
        let pins = self.read(self.masks.buttons)?;
        let bits = self.wiring.lines(|pin| matches!(pin, Pin::Button(_)));
        let down: Vec<_> = bits.into_iter().map(|bit| (pins >> bit) & 1 == 0).collect();
        // After a reset the pins say nothing of the buttons, which are taken to stay as they were.
        if self.samples.is_news(&down) && self.is_intact()? && self.has_pull_ups()? {
            self.samples.add(down);
        }
        Ok(())
    }
}

impl Drop for Port {
    /// Other programs expect an MCP's registers as they are at power-on.
    fn drop(&mut self) {
        if self.is_set_up && self.chip != ExpanderChip::Pcf8574 && !self.is_shared() {
            let _ = self.configure(0);
        }
    }
}

impl Backlight for PortHandle {
    fn set(&mut self, light: Light) -> io::Result<()> {
        let mut port = self.get();
        let latch = port.latch_with_backlight(light);
        if port.is_set_up {
            port.set(latch)?;
        }
        port.latch = latch;
        port.flush()
    }
}

impl ButtonLines for PortHandle {
    /// A reset or a refused transfer is left to the next check. A stuck bus is not, because each poll would block.
    fn states(&mut self) -> io::Result<Vec<Vec<bool>>> {
        let mut port = self.get();
        port.has_listener = true;
        match port.sample_buttons() {
            Err(error) if error.kind() == io::ErrorKind::TimedOut => {
                port.is_set_up = false;
                Err(error)
            }
            _ => Ok(port.samples.take()),
        }
    }

    fn deadline(&self) -> Option<Instant> {
        Some(self.get().samples.next_poll())
    }
}
