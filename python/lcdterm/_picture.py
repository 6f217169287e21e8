"""What a drop-in wants on the display, and how much of that the daemon has been told."""

from __future__ import annotations

from collections.abc import Hashable

from ._journal import Journal
from ._memory import Memory, Place, Shape
from ._steps import CLEAR, DRAWING, SETTING, Step
from ._values import HOLD, Size, goto

_WRAP_OFF = "\x1b[?7l"


class Picture(Journal):
    """Only the cells that the script has written are sent, so other programs can use the rest."""

    def __init__(self, shape: Shape | None) -> None:
        self.memory = Memory(shape)
        self._settings: dict[Hashable, str] = {}
        self._unsent_settings: dict[Hashable, str] = {}
        self._has_unsent_clear = False
        self._cursor = ""

    def clear(self) -> None:
        self.memory.clear()
        self._has_unsent_clear = True

    def set(self, key: Hashable, sequence: str) -> None:
        """The sequence replaces the earlier one with the same key."""
        self._settings[key] = self._unsent_settings[key] = sequence

    def set_cursor(self, cursor: Place, *, underline: bool, blink: bool) -> None:
        place = self.memory.in_view_at(cursor)
        if place is None:
            self._cursor = "\x1b[Lc\x1b[Lb"
        else:
            self._cursor = _goto(place) + ("\x1b[LC" if underline else "\x1b[Lc") + ("\x1b[LB" if blink else "\x1b[Lb")

    def changes(self) -> Step:
        """Returns all that has changed since `mark_sent`."""
        settings = "".join(self._unsent_settings.values())
        cells = _spell_cells(self.memory.changed_cells())
        if self._has_unsent_clear:
            return Step(CLEAR, HOLD + settings + "\f" + cells + self._cursor)
        return Step(DRAWING if cells else SETTING, HOLD + settings + cells + self._cursor)

    def mark_sent(self) -> None:
        self.memory.forget_changes()
        self._unsent_settings.clear()
        self._has_unsent_clear = False

    def replay(self, size: Size, *, is_lost: bool) -> str:
        self.memory.fit(size)
        if not is_lost:
            return _WRAP_OFF
        return _WRAP_OFF + "".join(self._settings.values()) + _spell_cells(self.memory.written_cells()) + self._cursor


def _spell_cells(cells: dict[Place, str]) -> str:
    # Each cell has its own goto, so that neighbours cannot join into one character.
    return "".join(_goto(place) + cell for place, cell in cells.items())


def _goto(place: Place) -> str:
    return goto(place[0] + 1, place[1] + 1)
