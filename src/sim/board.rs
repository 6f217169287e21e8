//! A simulated module on [`Pins`] or behind an expander, with a clock of its own on which waits take no time.

use std::cell::{RefCell, RefMut};
use std::io;
use std::rc::Rc;
use std::time::Duration;

use super::{SimulatedAip31068, SimulatedExpander, SimulatedLcd, Traces};
use crate::hd44780::{Backlight, Register};
use crate::transport::{Direction, ExpanderChip, I2c, Pins};
use crate::types::{Color, Light};

/// Sees the first controller, and the time, before every call. An error from it fails the call.
pub type Watcher = Box<dyn FnMut(&mut SimulatedLcd, Duration) -> io::Result<()>>;

/// Clones are the same board, so that one can be driven while another is looked at.
#[derive(Clone)]
pub struct Board(Rc<RefCell<BoardState>>);

pub struct BoardState {
    /// A 40x4 has two, which share every line but E.
    pub lcds: Vec<SimulatedLcd>,
    pub expander: Option<SimulatedExpander>,
    pub aip31068: Option<SimulatedAip31068>,
    /// The color of a backlight on its own pins, or `None` for a single-color backlight.
    pub default_color: Option<Color>,
    /// What one call costs. Turning the data lines around costs three times as much.
    pub call_time: Duration,
    /// How much longer than asked a sleep takes.
    pub oversleep: Duration,
    /// The process is preempted for this long after about one edge of E in seven.
    pub preemption: Duration,
    pub calls: u64,
    pub watcher: Option<Watcher>,
    pub clock: Duration,
    data_is_input: bool,
}

impl Board {
    /// Calls cost a single nanosecond, so that only the driver's own waits can meet the timing.
    pub fn new(lcd: SimulatedLcd, controllers: usize) -> Self {
        Self(Rc::new(RefCell::new(BoardState {
            lcds: vec![lcd; controllers],
            expander: None,
            aip31068: None,
            default_color: None,
            call_time: Duration::from_nanos(1),
            oversleep: Duration::ZERO,
            preemption: Duration::ZERO,
            calls: 0,
            watcher: None,
            clock: Duration::ZERO,
            data_is_input: false,
        })))
    }

    /// Moves the module behind an expander.
    pub fn mount(&self, chip: ExpanderChip, traces: Traces, khz: u32) {
        let state = &mut *self.state();
        state.expander = Some(SimulatedExpander::new(chip, traces, khz, &mut state.lcds));
    }

    /// Makes the module one with built-in I2C, with an LED driver at that address.
    pub fn use_built_in_i2c(&self, led_driver: Option<u8>, khz: u32) {
        let state = &mut *self.state();
        state.aip31068 = Some(SimulatedAip31068::new(led_driver, khz, &mut state.lcds[0]));
    }

    pub fn state(&self) -> RefMut<'_, BoardState> {
        self.0.borrow_mut()
    }

    /// The first controller.
    pub fn lcd(&self) -> RefMut<'_, SimulatedLcd> {
        RefMut::map(self.state(), |state| &mut state.lcds[0])
    }

    /// Accounts for a call, which takes effect at its end.
    fn call(&self, weight: u32) -> io::Result<RefMut<'_, BoardState>> {
        let mut guard = self.state();
        let state = &mut *guard;
        state.calls += 1;
        state.clock += state.call_time * weight;
        if let Some(watcher) = &mut state.watcher {
            watcher(&mut state.lcds[0], state.clock)?;
        }
        Ok(guard)
    }

    fn for_each(&self, weight: u32, effect: impl Fn(&mut SimulatedLcd, Duration)) -> io::Result<()> {
        let state = &mut *self.call(weight)?;
        for lcd in &mut state.lcds {
            effect(lcd, state.clock);
        }
        Ok(())
    }

    fn set_data(&self, nibble: Option<u8>) -> io::Result<()> {
        let was_input = std::mem::replace(&mut self.state().data_is_input, nibble.is_none());
        self.for_each(if was_input == nibble.is_none() { 1 } else { 3 }, |lcd, now| lcd.set_data(now, nibble))
    }
}

impl Pins for Board {
    fn set_enable(&mut self, controller: usize, high: bool) -> io::Result<()> {
        let state = &mut *self.call(1)?;
        state.lcds[controller].set_enable(state.clock, high);
        if state.calls % 7 == 0 {
            state.clock += state.preemption;
        }
        Ok(())
    }

    fn set_control(&mut self, register: Register, direction: Direction) -> io::Result<()> {
        self.for_each(1, |lcd, now| lcd.set_control(now, register == Register::Data, direction == Direction::Read))
    }

    fn drive_data(&mut self, nibble: u8) -> io::Result<()> {
        self.set_data(Some(nibble))
    }

    fn release_data(&mut self) -> io::Result<()> {
        self.set_data(None)
    }

    fn read_data(&mut self) -> io::Result<u8> {
        let state = &mut *self.call(1)?;
        Ok(SimulatedLcd::sample_shared(&mut state.lcds, state.clock))
    }

    fn now(&self) -> Duration {
        self.state().clock
    }

    fn spin_until(&mut self, time: Duration) {
        let mut state = self.state();
        state.clock = state.clock.max(time);
    }

    fn sleep_until(&mut self, time: Duration) {
        let oversleep = self.state().oversleep;
        self.spin_until(time + oversleep);
    }
}

impl I2c for Board {
    fn write(&mut self, bytes: &[u8]) -> io::Result<()> {
        let BoardState { expander, clock, lcds, .. } = &mut *self.call(1)?;
        expander
            .as_mut()
            .is_some_and(|expander| expander.write(clock, bytes, lcds))
            .then_some(())
            .ok_or_else(no_acknowledge)
    }

    fn read(&mut self) -> io::Result<u8> {
        let BoardState { expander, clock, lcds, .. } = &mut *self.call(1)?;
        expander.as_mut().and_then(|expander| expander.read(clock, lcds)).ok_or_else(no_acknowledge)
    }

    fn sleep(&mut self, time: Duration) {
        self.sleep_until(self.now() + time);
    }
}

/// One address of a module with built-in I2C.
pub struct BoardDevice(pub Board, pub u8);

impl I2c for BoardDevice {
    fn write(&mut self, bytes: &[u8]) -> io::Result<()> {
        let BoardState { aip31068, clock, lcds, .. } = &mut *self.0.call(1)?;
        let is_acknowledged =
            aip31068.as_mut().is_some_and(|display| display.write(clock, self.1, bytes, &mut lcds[0]));
        is_acknowledged.then_some(()).ok_or_else(no_acknowledge)
    }

    fn read(&mut self) -> io::Result<u8> {
        if let Some(display) = &mut self.0.state().aip31068 {
            display.reads += 1;
        }
        Err(no_acknowledge())
    }

    fn sleep(&mut self, time: Duration) {
        self.0.sleep(time);
    }
}

fn no_acknowledge() -> io::Error {
    io::Error::other("no acknowledge")
}

impl Backlight for Board {
    fn set(&mut self, light: Light) -> io::Result<()> {
        // For white it looks like the usual single-color display.
        let color = Some(light.color_or(self.state().default_color)).filter(|&color| color != Color::WHITE);
        self.for_each(1, |lcd, _| {
            lcd.backlight = light.is_on();
            lcd.backlight_levels = color.map(|color| color.0);
        })
    }
}
