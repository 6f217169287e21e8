"""A step is one piece of what a call sends, with what the module has to know about its effect."""

from __future__ import annotations

from collections.abc import Hashable, Iterable
from enum import Enum, auto
from typing import NamedTuple


class Kind(Enum):
    TEXT = auto()
    """Prints at the cursor, or moves it."""
    DRAWING = auto()
    """Draws in a place of its own, and replaces the earlier drawing with the same key."""
    CLIPPED = auto()
    """A drawing that stops at the right edge even while text wraps."""
    SETTING = auto()
    """Belongs to the screen or the layer, and lasts until the next setting with the same key."""
    MODE = auto()
    """A setting that belongs to the connection."""
    CLEAR = auto()
    RESET = auto()
    ONCE = auto()
    """Is not repeated after a restart."""


class Step(NamedTuple):
    kind: Kind
    sequence: str
    key: Hashable = None
    start: tuple[int, int] | None = None
    """The row and the column that it goes to, if any."""

    @property
    def draws(self) -> bool:
        return self.kind in (Kind.TEXT, Kind.DRAWING, Kind.CLIPPED)


def spell(steps: Iterable[Step]) -> str:
    return "".join(step.sequence for step in steps)
