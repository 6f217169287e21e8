//! Where moving things stand at a tick, and when they next move.

/// A screen's time. It notes how soon anything that has read it would come out differently.
pub struct AnimationClock {
    pub tick: i64,
    /// In ticks. `None` if nothing moves.
    pub still_for: Option<i64>,
}

impl AnimationClock {
    /// From 0 up to `count` less one, and then from 0 again.
    /// A speed of n is n ticks a step, and one of -n is n steps a tick.
    pub fn cycle(&mut self, speed: i64, count: i64) -> i64 {
        if speed == 0 || count <= 1 {
            return 0;
        }
        let wait = if speed > 0 { speed - self.tick % speed } else { 1 };
        self.still_for = Some(self.still_for.map_or(wait, |other| other.min(wait)));
        if speed > 0 { self.tick / speed % count } else { self.tick % count * -speed % count }
    }

    /// From 0 to `far` and back, staying `rest` steps at each end.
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
