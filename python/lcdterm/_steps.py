"""A step is one piece of what a call sends, with what the module has to know about its effect."""

from __future__ import annotations

from collections.abc import Iterable

TEXT = "text"
"""Prints at the cursor, or moves it."""
DRAWING = "drawing"
"""Draws in a place of its own."""
TIMED = "timed"
"""Draws in a timed layer, which the daemon opens for it."""
GLYPH = "glyph"
SETTING = "setting"
CLEAR = "clear"
RESET = "reset"
ONCE = "once"
"""Acts on the display as a whole, such as an alert."""


class Step:
    def __init__(self, kind: str, sequence: str, start: tuple[int, int] | None = None) -> None:
        """`start` is the row and the column that it moves the cursor to, if any."""
        self.kind = kind
        self.sequence = sequence
        self.start = start
        self.draws = kind in (TEXT, DRAWING)


def spell(steps: Iterable[Step]) -> str:
    return "".join([step.sequence for step in steps])
