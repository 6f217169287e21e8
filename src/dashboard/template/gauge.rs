//! Bars and graphs: the range that they span.

use std::time::Duration;

use super::field::Field;
use super::options::Options;
use crate::config::Remedy;
use crate::dashboard::sources::TempUnit;

/// A field, with the values at which it is drawn empty and full.
#[derive(Clone, Debug, PartialEq)]
pub struct Gauge {
    pub field: Field,
    min: f64,
    /// `None` scales to the largest value that is shown.
    max: Option<f64>,
    /// `None` fills the space that is left in the row.
    pub width: Option<usize>,
}

impl Gauge {
    pub fn new(field: Field, options: &mut Options<'_>) -> Result<Self, Remedy> {
        let (min, max) = match field {
            Field::Traffic(..) | Field::Load | Field::Free(_) => (0.0, None),
            Field::Temperature(TempUnit::Fahrenheit) => (32.0, Some(212.0)),
            Field::Temperature(_)
            | Field::Cpu
            | Field::Memory
            | Field::Disk(_)
            | Field::Wifi(_)
            | Field::File(_)
            | Field::Command(_) => (0.0, Some(100.0)),
            _ => return Err("A bar or a graph needs a field that is a number, as in {bar:cpu}".into()),
        };
        let min = options.number("min")?.unwrap_or(min);
        let max = options.number("max")?.or(max);
        match max {
            Some(max) if max <= min => Err(Remedy(format!("`min` is {min} and `max` is {max}. Give a larger `max`"))),
            _ => Ok(Self { field, min, max, width: options.width()? }),
        }
    }

    pub fn has_max(&self) -> bool {
        self.max.is_some()
    }

    /// From 0 to 1.
    pub fn fraction(&self, number: f64, largest: f64) -> f64 {
        let span = self.max.unwrap_or(largest) - self.min;
        if span > 0.0 { ((number - self.min) / span).clamp(0.0, 1.0) } else { 0.0 }
    }
}

#[derive(Clone, Debug, PartialEq)]
pub struct Graph {
    pub gauge: Gauge,
    /// The time for each column. `None` gives a column for each reading.
    pub every: Option<Duration>,
}

impl Graph {
    /// Whether both have the same columns, however they are drawn.
    pub fn has_values_of(&self, other: &Self) -> bool {
        self.gauge.field == other.gauge.field && self.every == other.every
    }
}
