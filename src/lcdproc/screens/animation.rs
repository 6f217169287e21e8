//! The position of an animation at a tick, and when it next moves.

/// A screen's clock. It records when the first of the animations that have used it moves again.
pub struct AnimationClock {
    pub tick: i64,
    /// In ticks. `None` if nothing moves.
    pub still_for: Option<i64>,
}

impl AnimationClock {
    /// Counts from 0 to `count - 1`, and starts again.
    /// A speed of n means n ticks per step, and -n means n steps per tick.
    pub fn cycle(&mut self, speed: i64, count: i64) -> i64 {
        if speed == 0 || count <= 1 {
            return 0;
        }
        let wait = if speed > 0 { speed - self.tick % speed } else { 1 };
        self.still_for = Some(self.still_for.map_or(wait, |other| other.min(wait)));
        if speed > 0 { self.tick / speed % count } else { self.tick % count * -speed % count }
    }

    /// Counts from 0 to `far` and back, and pauses for `rest` steps at each end.
    pub fn bounce(&mut self, speed: i64, far: i64, rest: i64) -> i64 {
        if far <= 0 {
            return 0;
        }
        let one_way = rest + far - 1;
        let step = self.cycle(speed, 2 * one_way);
        let moved = (step % one_way - (rest - 1)).max(0);
        if step < one_way { moved } else { far - moved }
    }
}
