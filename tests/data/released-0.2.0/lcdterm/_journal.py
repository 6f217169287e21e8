"""What a restarted daemon must be told, so that a Display goes on where it was."""

from __future__ import annotations

from typing import NamedTuple

_MOST_DRAWINGS = 1000


class Step(NamedTuple):
    sequence: str
    topic: str | None
    """A later step on the same topic replaces it, and "once" is never repeated. Plain text has none."""


class Journal:
    def __init__(self) -> None:
        self.keeps_text = False
        """The daemon saves the shared screen, but not a layer."""
        self._modes: dict[str, str] = {}
        self._drawings: list[Step] = []
        self._cursor = ""

    def record(self, steps: list[Step], cursor: str) -> None:
        """`cursor` is where the steps have left it, as row;column."""
        for step in steps:
            if step.topic == "reset":
                self._modes.pop("wrap", None)
                self._modes.pop("scroll", None)
            elif step.topic is None or step.topic.startswith("rows"):
                self._record_drawing(step)
            elif step.topic != "once":
                self._modes[step.topic] = step.sequence
        self._cursor = f"\x1b[{cursor}H"

    def replay(self) -> str:
        """A layer's drawings leave the cursor in its place by themselves."""
        drawings = [step.sequence for step in self._drawings]
        return "".join([*self._modes.values(), *(drawings if self.keeps_text else [self._cursor])])

    def _record_drawing(self, step: Step) -> None:
        if step.sequence == "\f":
            self._drawings.clear()
        elif step.topic is not None:
            self._drawings = [earlier for earlier in self._drawings if earlier.topic != step.topic]
        if self.keeps_text:
            self._drawings.append(step)
        # What was drawn first is most likely a label, and what was drawn last is in view.
        if len(self._drawings) > _MOST_DRAWINGS:
            del self._drawings[_MOST_DRAWINGS // 4 : _MOST_DRAWINGS // 2]
