"""What a Display has drawn, so that it can go on where it was on a new connection."""

from __future__ import annotations

import copy
from collections.abc import Hashable, Iterable, Iterator
from typing import Any

from ._steps import Kind, Step, spell
from ._values import WRAP_OFF, Size, goto

_MAX_DRAWINGS = 1000


class Journal:
    """Keeps the steps that still matter. Only the daemon knows which cells they fill."""

    def __init__(self, *, keeps_text: bool) -> None:
        """Without `keeps_text`, the text is left to the daemon, which saves the shared screen."""
        self._keeps_text = keeps_text
        self._modes: dict[Hashable, str] = {}
        self._settings: dict[Hashable, str] = {}
        self._drawings: dict[Hashable, Step] = {}
        self._cursor = ""

    def __getstate__(self) -> dict[str, Any]:
        # Another thread may draw while these are being pickled.
        return {name: copy.copy(value) for name, value in vars(self).items()}

    def clip(self, steps: Iterable[Step], default_wrap: str) -> Iterator[Step]:
        """Turns wrapping off for each clipped step, and puts it back to what it is at that point."""
        wrap = self._modes.get("wrap", default_wrap)
        for step in steps:
            if step.key == "wrap":
                wrap = step.sequence
            elif step.kind is Kind.RESET:
                wrap = default_wrap
            elif step.kind is Kind.CLIPPED:
                step = step._replace(sequence=WRAP_OFF + step.sequence + wrap)
            yield step

    def record(self, steps: Iterable[Step], cursor: tuple[int, int]) -> None:
        """`cursor` is where the steps have left it."""
        for step in steps:
            if step.kind is Kind.MODE:
                self._modes[step.key] = step.sequence
            elif step.kind is Kind.SETTING:
                self._settings[step.key] = step.sequence
            elif step.kind is Kind.RESET:
                self._modes.clear()
            elif step.kind is Kind.CLEAR:
                self._drawings.clear()
            elif step.draws and self._keeps_text:
                self._record_drawing(step)
        self._cursor = goto(*cursor)

    def replay(self, size: Size, *, is_lost: bool) -> str:
        modes = "".join(self._modes.values())
        settings = "".join(self._settings.values()) if is_lost else ""
        if not self._keeps_text:
            return modes + settings + self._cursor
        # The modes come first because text depends on them, and again because clipped drawings change them.
        return modes + settings + spell(self._drawings_within(size)) + modes

    def _drawings_within(self, size: Size) -> Iterator[Step]:
        """The display may have shrunk. The daemon would then put what starts outside it into the last row or column."""
        cursor_is_inside = True
        for step in self._drawings.values():
            if step.start:
                cursor_is_inside = step.start[0] <= size.rows and step.start[1] <= size.columns
            if cursor_is_inside or (step.kind is Kind.DRAWING and not step.start):
                yield step

    def _record_drawing(self, step: Step) -> None:
        if step.kind is Kind.TEXT:
            if self._drawings:
                # The text starts where the last drawing left the cursor, so that one can no longer be replaced.
                _, last = self._drawings.popitem()
                self._drawings[object()] = last
            self._drawings[object()] = step
        else:
            self._drawings.pop(step.key, None)
            self._drawings[step.key] = step
        if len(self._drawings) > _MAX_DRAWINGS:
            # What was drawn first is most likely a label, and what was drawn last is in view.
            for key in list(self._drawings)[_MAX_DRAWINGS // 4 : _MAX_DRAWINGS // 2]:
                del self._drawings[key]
