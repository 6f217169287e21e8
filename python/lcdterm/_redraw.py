"""Decides how long a clear waits for its text, for a Display and for the drop-ins alike."""

from __future__ import annotations

import math
import time
from collections.abc import Sequence

from ._steps import CLEAR, RESET, Step


class Redraw:
    """A loop makes the same calls in each round. If three calls followed the last clear, the next waits for three.

    The last of those calls then returns with the new text on the display.
    """

    def __init__(self, *, waits_without_count: bool) -> None:
        """A clear that has no count to go by is shown at once or, with `waits_without_count`, as late as it may be."""
        self.is_blank = False
        """Nothing has been drawn since the last clear."""
        self._waits_without_count = waits_without_count
        self._expected_calls = 0.0
        self._calls = 0
        self._round_ends = 0.0
        self._is_in_round = False

    def begin_call(self, steps: Sequence[Step]) -> bool:
        """Returns whether the steps of this call should be kept off the display for now."""
        self._is_in_round = time.monotonic() < self._round_ends
        if not self._is_in_round and not (steps and steps[0].kind == CLEAR):
            return False
        kinds = [step.kind for step in steps]
        if kinds == [CLEAR] and not (self._is_in_round and self.is_blank):
            self._begin_round()
        elif self._is_in_round:
            self._calls += 1
        # A frame with its own clear is complete, and a reset ends the daemon's hold.
        is_complete = RESET in kinds or (CLEAR in kinds and len(kinds) > 1)
        return self._is_in_round and not is_complete and self._calls < self._expected_calls

    def end_call(self, steps: Sequence[Step], longest_pause: float) -> None:
        """The round is over unless the next call comes within `longest_pause`."""
        for step in steps:
            if step.kind == CLEAR:
                self.is_blank = True
            elif step.draws:
                self.is_blank = False
        if self._is_in_round:
            self._round_ends = time.monotonic() + longest_pause

    def _begin_round(self) -> None:
        self._expected_calls = self._calls
        if self._calls == 0 and self._waits_without_count and not self.is_blank:
            self._expected_calls = math.inf
        self._calls = 0
        self._is_in_round = True
