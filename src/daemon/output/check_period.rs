//! The time from one health check to the next.

use std::time::Duration;

use crate::config::ModuleSettings;

/// Unless the user has set `refresh`, checks take at most 1/`DUTY_DIVISOR` of the time.
const DUTY_DIVISOR: u32 = 20;
const LONGEST: Duration = Duration::from_secs(30);

pub struct CheckPeriod {
    refresh: Option<Duration>,
    adapts: bool,
    /// The duration of the current check so far, and of the two checks before it.
    cost: Duration,
    earlier_costs: [Option<Duration>; 2],
}

impl CheckPeriod {
    pub fn new(settings: &ModuleSettings) -> Self {
        Self {
            refresh: settings.refresh,
            adapts: settings.refresh_is_default,
            cost: Duration::ZERO,
            earlier_costs: [None; 2],
        }
    }

    /// `None` if checks are off. Uses the faster of the last two checks, because one may have included a repair.
    pub fn get(&self) -> Option<Duration> {
        if !self.adapts {
            return self.refresh;
        }
        let cost = self.earlier_costs.into_iter().flatten().min().unwrap_or_default();
        Some(self.refresh?.max((cost * DUTY_DIVISOR).min(LONGEST)))
    }

    /// A check can come in several parts.
    pub fn record(&mut self, cost: Duration, is_last_part: bool) {
        self.cost += cost;
        if is_last_part {
            self.earlier_costs = [Some(self.cost), self.earlier_costs[0]];
            self.cost = Duration::ZERO;
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn periods(file: &str, costs: &[(u64, bool)]) -> Vec<u128> {
        let raw = crate::config::Document::new("file", file).settings().unwrap();
        let mut period = CheckPeriod::new(&ModuleSettings::new(&raw).unwrap());
        let record = |&(cost, is_last_part)| {
            period.record(Duration::from_millis(cost), is_last_part);
            period.get().map_or(0, |period| period.as_millis())
        };
        costs.iter().map(record).collect()
    }

    #[test]
    fn costly_checks_are_spaced_out_unless_refresh_is_set() {
        let costs = [(250, false), (250, true), (500, true), (40, true), (900, true), (40, true)];
        assert_eq!(periods("", &costs), [2000, 10_000, 10_000, 2000, 2000, 2000]);
        assert_eq!(periods("refresh = 2", &costs), [2000; 6]);
        assert_eq!(periods("refresh = 0", &costs), [0; 6]);
    }
}
