//! The past values that a graph draws.

use std::collections::VecDeque;
use std::time::{Duration, Instant};

use crate::dashboard::sources::Timer;
use crate::dashboard::template::Gauge;
use crate::text::blocks::VERTICAL;
use crate::types::Dots;

/// More than any display is wide.
const MAX_HISTORY: usize = 80;

/// Each column is the mean of the values in its time. The newest is last.
pub struct History {
    timer: Timer,
    columns: VecDeque<Option<f64>>,
    sum: f64,
    count: u32,
}

impl History {
    pub fn new(every: Duration) -> Self {
        Self { timer: Timer::new(every), columns: VecDeque::new(), sum: 0.0, count: 0 }
    }

    pub fn record(&mut self, number: Option<f64>, now: Instant) {
        if let Some(number) = number {
            self.sum += number;
            self.count += 1;
        }
        if self.timer.is_due(now) {
            if self.columns.len() == MAX_HISTORY {
                self.columns.pop_front();
            }
            let mean = if self.count > 0 { Some(self.sum / f64::from(self.count)) } else { None };
            self.columns.push_back(mean);
            self.sum = 0.0;
            self.count = 0;
        }
    }

    /// `None` if none of the visible columns has a value.
    pub fn draw(&self, gauge: &Gauge, width: usize) -> Option<String> {
        let shown = self.columns.range(self.columns.len().saturating_sub(width)..);
        let largest = shown.clone().flatten().copied().reduce(f64::max)?;
        // The lowest level is one dot high, so that zero looks different from a missing value.
        let level = |number| VERTICAL[1 + (gauge.fraction(number, largest) * (Dots::ROWS - 1) as f64).round() as usize];
        let blocks: String = shown.map(|column| column.map_or(' ', level)).collect();
        Some(format!("{blocks:>width$}"))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::dashboard::template::Segment;

    fn drawn(field: &str, seconds_a_column: u64, numbers: &[Option<f64>]) -> Option<String> {
        let start = Instant::now();
        let mut history = History::new(Duration::from_secs(seconds_a_column));
        for (second, &number) in (0..).zip(numbers) {
            history.record(number, start + Duration::from_secs(second));
        }
        let Ok(Segment::Graph(graph)) = Segment::parse(&format!("graph:{field}")) else { panic!("{field}") };
        history.draw(&graph.gauge, 5)
    }

    #[test]
    fn the_newest_values_stand_at_the_right() {
        assert_eq!(drawn("cpu", 1, &[Some(0.0), None, Some(57.0), Some(250.0)]).unwrap(), " ▁ ▅█");
        assert_eq!(drawn("cpu", 1, &[Some(100.0); 200]).unwrap(), "█████");
        assert_eq!(drawn("cpu", 1, &[None]), None);
    }

    #[test]
    fn a_column_is_the_mean_of_its_time() {
        assert_eq!(drawn("cpu", 2, &[Some(0.0), Some(100.0), Some(14.0)]).unwrap(), "   ▁▅");
    }

    #[test]
    fn traffic_is_drawn_against_its_peak() {
        assert_eq!(drawn("rx", 1, &[Some(7e6), Some(1e6)]).unwrap(), "   █▂");
        assert_eq!(drawn("rx", 1, &[Some(0.0)]).unwrap(), "    ▁");
    }
}
