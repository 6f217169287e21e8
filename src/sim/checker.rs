//! Counts every breach of the datasheets' bus rules.

use std::time::Duration;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Violation {
    /// E rose within 1200 ns of its last rise.
    EnableCycle,
    /// E was high for under 450 ns.
    EnablePulse,
    /// RS or R/W moved within 60 ns before E rose.
    ControlSetup,
    /// RS or R/W moved while E was high, or within 20 ns after.
    ControlHold,
    /// Written data moved within 195 ns before E fell.
    DataSetup,
    /// Written data moved within 20 ns after E fell.
    DataHold,
    /// Read data was sampled within 360 ns after E rose.
    EarlySample,
    /// Host and module drove the data lines together.
    Contention,
    /// The module latched data lines that nobody drove.
    FloatingWrite,
    /// Anything but a status read began while the controller was busy, or within 40 ms of power-on.
    AccessWhileBusy,
    /// An access began within half an oscillator period after a poll saw the flag drop.
    ReadyGap,
    /// Data was read although no address had been set since the last write.
    StaleRead,
}

use Violation::*;

impl Violation {
    pub const ALL: [Self; 12] = [
        EnableCycle,
        EnablePulse,
        ControlSetup,
        ControlHold,
        DataSetup,
        DataHold,
        EarlySample,
        Contention,
        FloatingWrite,
        AccessWhileBusy,
        ReadyGap,
        StaleRead,
    ];
}

/// When each line last moved, and the breaches so far.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Checker {
    counts: [u32; Violation::ALL.len()],
    rose: Option<Duration>,
    fell: Option<Duration>,
    control_moved: Option<Duration>,
    data_moved: Option<Duration>,
    latched: Option<Duration>,
}

impl Checker {
    pub fn violations(&self) -> Vec<Violation> {
        Violation::ALL.into_iter().filter(|&violation| self.counts[violation as usize] > 0).collect()
    }

    pub fn clear(&mut self) {
        self.counts = Default::default();
    }

    pub fn flag_if(&mut self, breached: bool, violation: Violation) {
        let count = &mut self.counts[violation as usize];
        *count = count.saturating_add(breached.into());
    }

    pub fn enable_rises(&mut self, now: Duration) {
        self.require(now, self.rose, 1200, EnableCycle);
        self.require(now, self.control_moved, 60, ControlSetup);
        self.rose = Some(now);
    }

    pub fn enable_falls(&mut self, now: Duration, writing: bool) {
        self.require(now, self.rose, 450, EnablePulse);
        self.fell = Some(now);
        if writing {
            self.require(now, self.data_moved, 195, DataSetup);
            self.latched = Some(now);
        }
    }

    pub fn control_moves(&mut self, now: Duration, enable_high: bool) {
        self.flag_if(enable_high, ControlHold);
        self.require(now, self.fell, 20, ControlHold);
        self.control_moved = Some(now);
    }

    pub fn data_moves(&mut self, now: Duration) {
        self.require(now, self.latched, 20, DataHold);
        self.data_moved = Some(now);
    }

    pub fn host_samples(&mut self, now: Duration) {
        self.require(now, self.rose, 360, EarlySample);
    }

    fn require(&mut self, now: Duration, since: Option<Duration>, nanoseconds: u64, violation: Violation) {
        self.flag_if(since.is_some_and(|then| now < then + Duration::from_nanos(nanoseconds)), violation);
    }
}
