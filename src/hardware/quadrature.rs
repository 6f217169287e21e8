//! Counts a rotary encoder's detents from the edges of its two signals. No I/O.

pub struct Quadrature {
    steps_per_detent: i8,
    levels: [bool; 2],
    /// Clockwise transitions since the last detent. A bounce adds one and takes it away again.
    steps: i8,
    /// The signal that may still be bouncing.
    unsettled: Option<usize>,
}

impl Quadrature {
    pub fn new(levels: [bool; 2], steps_per_detent: i8) -> Self {
        // At a detent both signals are equal, unless every transition is one.
        let steps = if levels[0] == levels[1] || steps_per_detent == 1 {
            0
        } else if levels[1] {
            1
        } else {
            -1
        };
        Self { steps_per_detent, levels, steps, unsettled: None }
    }

    /// Returns the detent that is now certain: 1 for clockwise, -1 for counterclockwise, or 0.
    pub fn edge(&mut self, signal: usize, is_high: bool) -> i8 {
        if self.levels[signal] == is_high {
            return 0;
        }
        // Once one signal moves, the other has finished bouncing.
        let detent = if self.unsettled == Some(signal) { 0 } else { self.settle() };
        self.unsettled = Some(signal);
        self.levels[signal] = is_high;
        let signals_differ = self.levels[0] != self.levels[1];
        self.steps += if signals_differ == (signal == 0) { 1 } else { -1 };
        // A bounce is a single transition, so it can pass for a detent only if one transition is a detent.
        if self.steps_per_detent > 1 { self.settle() } else { detent }
    }

    pub fn is_settled(&self) -> bool {
        self.unsettled.is_none()
    }

    /// Call this when no edge has come for longer than a bounce lasts. It returns a detent, as `edge` does.
    pub fn settle(&mut self) -> i8 {
        let detent = self.steps / self.steps_per_detent;
        self.steps %= self.steps_per_detent;
        self.unsettled = None;
        detent
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// `a` and `b` toggle a signal, and a space is a pause. The detents come out as `+` and `-`.
    fn detents(moves: &str, levels: [bool; 2], steps: i8) -> String {
        let mut decoder = Quadrature::new(levels, steps);
        let mut act = |step| match "ab".find(step) {
            Some(signal) => decoder.edge(signal, !decoder.levels[signal]),
            None => decoder.settle(),
        };
        moves.chars().chain([' ']).map(|step| ["-", "", "+"][(act(step) + 1) as usize]).collect()
    }

    #[test]
    fn each_kind_of_encoder_counts_in_both_directions_however_it_bounces() {
        for bounces in [1, 3, 7] {
            let moves: String = "abababab baba".chars().map(|step| step.to_string().repeat(bounces)).collect();
            assert_eq!(detents(&moves.replace(' ', ""), [true; 2], 4), "++-");
            for (steps, expected) in [(4, "++-"), (2, "++++--"), (1, "++++++++----")] {
                for level in [true, false] {
                    assert_eq!(detents(&moves, [level; 2], steps), expected, "{moves} {steps}");
                }
            }
        }
    }

    #[test]
    fn a_glitch_and_a_turn_that_comes_back_count_nothing() {
        for (moves, steps) in [("aa bb", 1), ("a a", 2), ("ab ba", 4), ("aba aba", 4)] {
            assert_eq!(detents(moves, [true; 2], steps), "", "{moves}");
        }
    }

    #[test]
    fn a_start_between_two_detents_loses_none() {
        assert_eq!(detents("bab baba", [false, true], 4), "+-");
    }
}
