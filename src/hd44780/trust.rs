//! How far a controller's answers have earned trust.
//!
//! Some controllers pass a simple probe and then answer wrongly, as a Noritake VFD does after a data write. Each time
//! that happens, twice as many checks pass before reads get another try.

/// At the usual `refresh`, the longest pause is then about half an hour.
const MOST_SETBACKS: u32 = 10;
const CLEAN_CHECKS_TO_FORGIVE: u32 = 100;

#[derive(Debug, Default)]
pub struct Trust {
    setbacks: u32,
    probes_to_ignore: u32,
    /// Since the last setback.
    clean_checks: u32,
}

impl Trust {
    /// The probe has passed. Returns whether to try relying on reads now.
    pub fn accepts_probe(&mut self) -> bool {
        let accepts = self.probes_to_ignore == 0;
        self.probes_to_ignore = self.probes_to_ignore.saturating_sub(1);
        accepts
    }

    /// Reads have failed straight after the probe passed.
    pub fn back_off(&mut self) {
        let setbacks = (self.setbacks + 1).min(MOST_SETBACKS);
        *self = Self { setbacks, probes_to_ignore: (1 << self.setbacks) - 1, clean_checks: 0 };
    }

    pub fn note_clean_check(&mut self) {
        self.clean_checks += 1;
        if self.clean_checks >= CLEAN_CHECKS_TO_FORGIVE {
            *self = Self::default();
        }
    }
}
