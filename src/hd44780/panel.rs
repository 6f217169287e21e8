//! A module as a whole: its one or two controllers, their transport, and its backlight.

use std::io;

use super::driver::Driver;
use super::{Backlight, Fault, Image, Module, Operation, Transport};
use crate::types::Light;

/// How new images reach the panel.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Paint {
    Update,
    /// An update and then a check, which restores all that initialising would, without blanking the display.
    Restore,
    Initialise,
}

/// Methods that take `images` expect one for each controller, from top to bottom.
pub struct Panel {
    transport: Box<dyn Transport>,
    backlights: Vec<Box<dyn Backlight>>,
    light: Option<Light>,
    backlight_error: Option<io::Error>,
    drivers: Vec<Driver>,
}

impl Panel {
    /// Initialises the controllers, whatever state they are in, and shows `images`.
    pub fn start(
        mut transport: Box<dyn Transport>,
        backlights: Vec<Box<dyn Backlight>>,
        module: Module,
        images: &[Image],
    ) -> Result<Self, Fault> {
        transport.send(&[Operation::Pause(module.power_on())])?;
        let drivers =
            images.iter().map(|_| Driver::new(Module { geometry: module.geometry.part(), ..module })).collect();
        let mut panel = Self { transport, backlights, light: None, backlight_error: None, drivers };
        panel.initialise(images)?;
        Ok(panel)
    }

    pub fn paint(&mut self, images: &[Image], paint: Paint) -> Result<(), Fault> {
        match paint {
            Paint::Update => self.update(images),
            Paint::Restore => self.update(images).and_then(|()| self.check()),
            Paint::Initialise => self.initialise(images),
        }
    }

    pub fn initialise(&mut self, images: &[Image]) -> Result<(), Fault> {
        self.for_each(|driver, bus, index| driver.initialise(bus, &images[index]))?;
        self.update_backlight(images)
    }

    /// Sends only what differs from the last images.
    pub fn update(&mut self, images: &[Image]) -> Result<(), Fault> {
        self.for_each(|driver, bus, index| driver.update(bus, &images[index]))?;
        self.update_backlight(images)
    }

    /// Undoes whatever noise has done to the panel. On a healthy one nothing changes.
    /// It may do only a part of that: see [`Panel::is_mid_check`].
    pub fn check(&mut self) -> Result<(), Fault> {
        let is_resuming = self.is_mid_check();
        self.for_each(|driver, bus, _| if is_resuming && !driver.is_mid_check() { Ok(()) } else { driver.check(bus) })?;
        if !self.is_mid_check() {
            self.restore_backlight()?;
        }
        Ok(())
    }

    /// Sets the backlight again if it is a separate device, which may have lost its state.
    /// Its errors concern only the backlight, except for a timeout, which means that the whole bus is stuck.
    pub fn restore_backlight(&mut self) -> Result<(), Fault> {
        let Some(light) = self.light else { return Ok(()) };
        self.backlight_error = None;
        for backlight in self.backlights.iter_mut().filter(|backlight| backlight.is_separate_device()) {
            match backlight.set(light) {
                Ok(()) => {}
                Err(error) if error.kind() == io::ErrorKind::TimedOut => return Err(error.into()),
                Err(error) => self.backlight_error = Some(error),
            }
        }
        Ok(())
    }

    /// Whether the backlight is as the last image asked. If not, call [`Panel::restore_backlight`] later.
    pub fn is_backlight_set(&self) -> bool {
        self.backlight_error.is_none()
    }

    /// Why the backlight cannot be set, unless that will pass by itself.
    pub fn backlight_problem(&self) -> Option<String> {
        let error = self.backlight_error.as_ref()?;
        (error.kind() != io::ErrorKind::WouldBlock).then(|| error.to_string())
    }

    /// A check moves the cursor. While the cursor is visible, a check runs in parts that are too short to notice.
    pub fn is_mid_check(&self) -> bool {
        self.drivers.iter().any(Driver::is_mid_check)
    }

    pub fn is_reading(&self) -> bool {
        self.drivers.iter().all(Driver::is_reading)
    }

    /// How often damage has been found.
    pub fn repairs(&self) -> u64 {
        self.drivers.iter().map(|driver| driver.repairs).sum()
    }

    /// Why nothing is read although the settings allow it.
    pub fn read_fault(&self) -> Option<&Fault> {
        self.drivers.iter().find_map(|driver| driver.read_fault.as_ref())
    }

    fn for_each(
        &mut self,
        work: impl Fn(&mut Driver, &mut dyn Transport, usize) -> Result<(), Fault>,
    ) -> Result<(), Fault> {
        for (index, driver) in self.drivers.iter_mut().enumerate() {
            self.transport.select(index);
            work(driver, &mut *self.transport, index)?;
        }
        Ok(())
    }

    fn update_backlight(&mut self, images: &[Image]) -> Result<(), Fault> {
        let light = images[0].modes.light();
        if self.light != Some(light) {
            self.light = Some(light);
            for backlight in self.backlights.iter_mut().filter(|backlight| !backlight.is_separate_device()) {
                backlight.set(light)?;
            }
            self.restore_backlight()?;
        }
        Ok(())
    }
}
