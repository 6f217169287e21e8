"""What a connection remembers, so that it can go on where it was after the daemon has restarted.

Only the daemon knows what the steps have left on a surface, so a journal asks it for a snapshot: the bytes that draw
the same again.
"""

from __future__ import annotations

from collections.abc import Sequence

from ._steps import CLEAR, DRAWING, GLYPH, ONCE, RESET, TEXT, TIMED, Step
from ._values import ASK_CURSOR, Size, own

_ASK_SNAPSHOT = own("snapshot")
_STEP_SIZE = 200
_LONGEST = 20_000
"""The bytes that a layer's steps may add up to before a snapshot takes their place."""
_LONGEST_WHILE_CUT = 5_000_000
"""A snapshot lacks what a smaller display has cut off, so it is put off as long as memory allows."""


class Journal:
    """This one remembers nothing."""

    def question(self, steps: Sequence[Step]) -> str:
        """Returns what to ask the daemon after these steps."""
        return ""

    def record(self, steps: Sequence[Step], answers: dict[str, str]) -> None:
        """Notes the steps that the daemon has taken, and its answers to `question`."""

    def replay(self, size: Size, *, is_lost: bool) -> str:
        """Returns what a new socket must send to go on where the last one was.

        Unless `is_lost`, the daemon still has what was drawn, and others may have drawn over it since.
        """
        return ""


class SharedJournal(Journal):
    """The daemon saves the shared screen itself. A snapshot there has only this connection's cursor and modes."""

    def __init__(self) -> None:
        self._snapshot = ""
        self._glyphs: dict[str, str] = {}
        """A daemon without a state file loses them, and the script's later text may show them."""

    def question(self, steps: Sequence[Step]) -> str:
        return _ASK_SNAPSHOT

    def record(self, steps: Sequence[Step], answers: dict[str, str]) -> None:
        self._snapshot = answers["snapshot"]
        for step in steps:
            if step.kind == GLYPH:
                # The sequence begins with the slot. The copy is for another thread that may be pickling this.
                self._glyphs = {**self._glyphs, step.sequence[:5]: step.sequence}

    def replay(self, size: Size, *, is_lost: bool) -> str:
        return ("".join(self._glyphs.values()) if is_lost else "") + _decode(self._snapshot)


class LayerJournal(Journal):
    """Keeps the last snapshot, and every step since then."""

    def __init__(self) -> None:
        self._steps: list[Step] = []
        self._length = 0
        self._largest = Size(0, 0)
        self._limit = _LONGEST

    def question(self, steps: Sequence[Step]) -> str:
        # A reset changes the layer's cursor and modes, but it cannot be repeated, since it clears the shared screen.
        is_due = self._length > self._limit or RESET in [step.kind for step in steps]
        return _ASK_SNAPSHOT + ASK_CURSOR if is_due else ""

    def record(self, steps: Sequence[Step], answers: dict[str, str]) -> None:
        # The snapshot is empty while the layer is out of sight, because of a shutdown or a smaller display.
        if answers.get("snapshot") or ("snapshot" in answers and self._length > _LONGEST_WHILE_CUT):
            row, column = map(int, answers["R"].split(";"))
            self._steps = [Step(DRAWING, _decode(answers["snapshot"])), Step(TEXT, "", (row, column))]
            self._length = 0
            return
        for step in steps:
            if step.kind not in (ONCE, TIMED, RESET):
                self._steps.append(step)
                self._length += len(step.sequence) + _STEP_SIZE

    def replay(self, size: Size, *, is_lost: bool) -> str:
        self._largest = Size(*map(max, self._largest, size))
        self._limit = _LONGEST if size == self._largest else _LONGEST_WHILE_CUT
        # If the display has shrunk, the daemon would put the text of a row that is gone into the last one.
        sequences = []
        cursor_is_inside = True
        for step in self._steps:
            if step.kind == CLEAR:
                cursor_is_inside = True
            elif step.start:
                cursor_is_inside = step.start[0] <= size.rows and step.start[1] <= size.columns
            if cursor_is_inside or step.kind != TEXT:
                sequences.append(step.sequence)
        return "".join(sequences)


def _decode(snapshot: str) -> str:
    return bytes.fromhex(snapshot).decode(errors="surrogateescape")
