//! Lays out an alert so that its text can be read while it lasts.

use std::time::{Duration, Instant};

use super::surface::Surface;
use crate::protocol::{Alert, DEFAULT_SPEED, SPEED};
use crate::text::{Cell, Marquee, Shaper};

/// The rest of an alert's time is for reading the beginning and the end.
const SCROLLING_SHARE: f64 = 0.7;

/// Wraps the text at spaces, and adds any overflow to the last row. The user's own rows are kept if possible.
/// A row that is still too wide scrolls, fast enough to reach its end before the alert ends.
pub fn draw(alert: &Alert, shaper: Shaper, surface: &mut Surface, now: Instant) {
    let size = surface.size;
    let mut rows: Vec<_> = alert.rows.iter().map(|row| shaper.shape(row)).collect();
    let wrapped: Vec<_> = rows.iter().flat_map(|row| wrap(row, size.columns)).collect();
    if wrapped.len() <= size.rows || rows.len() == 1 {
        rows = wrapped;
    }
    if rows.len() > size.rows {
        let last = rows.split_off(size.rows - 1).join(&Cell::BLANK);
        rows.push(last);
    }
    for (row, cells) in rows.into_iter().enumerate() {
        let hidden = cells.len().saturating_sub(size.columns) as f64;
        let needed = alert.lifetime.map_or(0.0, |time| hidden / (SCROLLING_SHARE * time.as_secs_f64()));
        let speed = needed.clamp(DEFAULT_SPEED, *SPEED.end());
        surface.set_marquee(row, cells, Marquee::new(speed, Duration::ZERO, now));
    }
    surface.switches.display = Some(true);
    surface.switches.backlight = Some(true);
}

/// A word that is wider than a row gets one to itself, where it will scroll.
fn wrap(cells: &[Cell], columns: usize) -> Vec<Vec<Cell>> {
    let mut rows: Vec<Vec<Cell>> = Vec::new();
    for word in cells.split(Cell::is_blank) {
        match rows.last_mut() {
            Some(row) if row.len() + 1 + word.len() <= columns => row.extend([Cell::BLANK].iter().chain(word).cloned()),
            Some(_) if word.is_empty() => {}
            _ => rows.push(word.to_vec()),
        }
    }
    rows
}
