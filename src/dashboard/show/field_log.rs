//! Explains in the log why a field shows `--`, without repeating it at every reading.

use std::collections::BTreeMap;
use std::time::{Duration, Instant};

use crate::dashboard::sandbox::Sandbox;
use crate::dashboard::sources::{NoValue, Sensors, mounts};
use crate::dashboard::template::Field;
use crate::linux::DisplayName;

/// A problem that returns after this long is logged again.
const FORGET_AFTER: Duration = Duration::from_secs(3600);

#[derive(Default)]
pub struct FieldLog {
    /// Each reason that has been logged, and when it last occurred.
    reasons: BTreeMap<String, Instant>,
}

impl FieldLog {
    pub fn no_value(&mut self, field: &Field, error: &NoValue, now: Instant) {
        if self.record(&error.reason, now) {
            let hint = field.misplaced_option().map(|remedy| remedy.0).or_else(|| sandbox_hint(field, error));
            match hint {
                Some(hint) => log::warn!("{field} shows --: {}. {hint}", error.to_string().trim_end_matches('.')),
                None => log::warn!("{field} shows --: {error}"),
            }
        }
    }

    pub fn remark(&mut self, field: &Field, remark: &str, now: Instant) {
        if self.record(remark, now) {
            log::warn!("{field} {remark}");
        }
    }

    /// Returns whether the reason is new.
    fn record(&mut self, reason: &str, now: Instant) -> bool {
        self.reasons.retain(|_, seen| now < *seen + FORGET_AFTER);
        self.reasons.insert(reason.into(), now).is_none()
    }
}

fn sandbox_hint(field: &Field, error: &NoValue) -> Option<String> {
    let Field::Command(command) = field else { return None };
    if !mounts::is_in_sandbox(&Sensors::new("/")) {
        return None;
    }
    let sandbox = Sandbox::installed(&DisplayName::from_environment().ok()?);
    let obstacle = sandbox.likely_obstacle(&command.line, &error.detail)?;
    Some(format!("The likely cause is the sandbox: the dashboard service {obstacle}"))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_reason_is_new_again_only_after_it_has_been_gone_for_an_hour() {
        let start = Instant::now();
        let mut log = FieldLog::default();
        let events = [("a", 0), ("b", 1), ("a", 50), ("a", 100), ("b", 100)];
        let are_new = events.map(|(reason, minute)| log.record(reason, start + Duration::from_secs(60 * minute)));
        assert_eq!(are_new, [true, true, false, false, true]);
    }
}
