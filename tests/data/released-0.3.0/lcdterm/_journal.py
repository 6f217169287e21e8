"""What a restarted daemon must be told, so that a script goes on where it was."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Iterator
from enum import Enum, auto
from typing import NamedTuple

from ._values import WRAP_OFF

_MAX_DRAWINGS = 1000


class Kind(Enum):
    TEXT = auto()
    """Prints at the cursor, or moves it."""
    DRAWING = auto()
    """Draws in a place of its own, and replaces the earlier drawing with the same key."""
    CLIPPED = auto()
    """A drawing that stops at the right edge even while text wraps."""
    SETTING = auto()
    """Lasts until the next setting with the same key."""
    CLEAR = auto()
    RESET = auto()
    ONCE = auto()
    """Is not repeated after a restart."""


class Step(NamedTuple):
    kind: Kind
    sequence: str
    key: Hashable = None

    @property
    def draws(self) -> bool:
        return self.kind in (Kind.TEXT, Kind.DRAWING, Kind.CLIPPED)


def spell(steps: Iterable[Step]) -> str:
    return "".join(step.sequence for step in steps)


class Journal:
    def __init__(self, *, keeps_text: bool) -> None:
        """Without `keeps_text`, the text is left to the daemon, which saves the shared screen."""
        self.is_cleared = False
        """Nothing has been drawn since the last clear."""
        self._keeps_text = keeps_text
        self._settings: dict[Hashable, str] = {}
        self._drawings: dict[Hashable, str] = {}
        self._cursor = ""

    def clip(self, steps: Iterable[Step], default_wrap: str) -> Iterator[Step]:
        """Turns wrapping off for each clipped step, and puts it back to what it is at that point."""
        wrap = self._settings.get("wrap", default_wrap)
        for step in steps:
            if step.key == "wrap":
                wrap = step.sequence
            elif step.kind is Kind.RESET:
                wrap = default_wrap
            yield step._replace(sequence=WRAP_OFF + step.sequence + wrap) if step.kind is Kind.CLIPPED else step

    def record(self, steps: Iterable[Step], cursor: str) -> None:
        """`cursor` is where the steps have left it, as row;column."""
        for step in steps:
            if step.kind is Kind.SETTING:
                self._settings[step.key] = step.sequence
            elif step.kind is Kind.RESET:
                self._settings.pop("wrap", None)
                self._settings.pop("scroll", None)
            elif step.kind is Kind.CLEAR:
                self.is_cleared = True
                self._drawings.clear()
            elif step.draws:
                self.is_cleared = False
                self._record_drawing(step)
        self._cursor = f"\x1b[{cursor}H"

    def replay(self) -> str:
        """The settings come first because text depends on them, and again because drawing changes some."""
        settings = "".join(self._settings.values())
        if not self._keeps_text:
            return settings + self._cursor
        return settings + "".join(self._drawings.values()) + settings

    def _record_drawing(self, step: Step) -> None:
        if not self._keeps_text:
            return
        if step.kind is Kind.TEXT:
            if self._drawings:
                # The text starts where the last drawing left the cursor, so that one can no longer be replaced.
                _, last = self._drawings.popitem()
                self._drawings[object()] = last
            self._drawings[object()] = step.sequence
        else:
            self._drawings.pop(step.key, None)
            self._drawings[step.key] = step.sequence
        if len(self._drawings) > _MAX_DRAWINGS:
            # What was drawn first is most likely a label, and what was drawn last is in view.
            for key in list(self._drawings)[_MAX_DRAWINGS // 4 : _MAX_DRAWINGS // 2]:
                del self._drawings[key]
