"""Decides how long the clear of a Display waits for its text."""

from __future__ import annotations

import time
from collections.abc import Sequence

from . import _connection
from ._connection import Connection
from ._journal import Kind, Step


class Redraw:
    """A loop makes the same calls in each round, so a clear waits for as many calls as followed the last clear.

    The last of those calls then returns with the new text on the display. The first clear has no round before it, and
    is shown at once.
    """

    def __init__(self, connection: Connection) -> None:
        self._connection = connection
        self._expected_calls = 0
        self._calls = 0
        self._round_ends = 0.0
        """A pause until this time ends the round."""

    def send(self, steps: Sequence[Step]) -> None:
        """Sends the steps of one call. This runs in the worker."""
        kinds = [step.kind for step in steps]
        in_round = time.monotonic() < self._round_ends
        if kinds == [Kind.CLEAR] and not (in_round and self._connection.is_cleared):
            self._expected_calls = self._calls
            self._calls = 0
            in_round = True
        elif in_round:
            self._calls += 1
        # A frame with its own clear is complete, and a reset ends the daemon's hold.
        is_complete = Kind.RESET in kinds or (Kind.CLEAR in kinds and len(kinds) > 1)
        self._connection.send(steps, hold=in_round and not is_complete and self._calls < self._expected_calls)
        if in_round:
            self._round_ends = time.monotonic() + _connection.CLEAR_GRACE
        self._connection.require_display()
