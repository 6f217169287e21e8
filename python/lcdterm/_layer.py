"""Where a layer lies, and for how long."""

from __future__ import annotations

import time

from ._values import Size, own, with_color


class Layer:
    def __init__(self, place: dict[str, int], seconds: float | None, color: str | None) -> None:
        """`place` has the numbers of the `layer` sequence. Without `rows` or `columns`, it reaches to the edge."""
        self._place = place
        self._ends = None if seconds is None else time.monotonic() + seconds
        self._color = color

    def has_run_out(self) -> bool:
        return self._ends is not None and time.monotonic() >= self._ends

    def room_on(self, display: Size) -> Size:
        """The columns and rows from its corner to the edges. Either is less than 1 if it lies outside."""
        return Size(display.columns - self._place.get("column", 1) + 1, display.rows - self._place.get("row", 1) + 1)

    def opening(self, room: Size | None = None) -> str:
        """With `room`, the layer is cut to that."""
        numbers: dict[str, float] = dict(self._place)
        for name, most in zip(Size._fields, room or ()):
            if name in numbers:
                numbers[name] = min(numbers[name], most)
        if self._ends is not None:
            numbers["for"] = max(self._ends - time.monotonic(), 0.01)
        return own(with_color("layer", self._color), None, **numbers)
