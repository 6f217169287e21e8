"""Where a layer lies, and for how long."""

from __future__ import annotations

import time
from typing import NamedTuple

from ._values import Size, own, with_color


class Layer(NamedTuple):
    priority: int
    row: int
    column: int
    rows: int | None
    columns: int | None
    """Without `rows` or `columns`, it reaches to the edge of the display."""
    ends: float | None
    """A time of `time.monotonic`."""
    color: str | None

    def has_run_out(self) -> bool:
        return self.ends is not None and time.monotonic() >= self.ends

    def starts_on(self, display: Size) -> bool:
        return self.row <= display.rows and self.column <= display.columns

    def cut_to(self, display: Size) -> Layer:
        """Returns the part that lies on a display on which it starts."""
        rows = None if self.rows is None else min(self.rows, display.rows - self.row + 1)
        columns = None if self.columns is None else min(self.columns, display.columns - self.column + 1)
        return self._replace(rows=rows, columns=columns)

    def opening(self) -> str:
        arguments = self._asdict()
        del arguments["ends"], arguments["color"]
        arguments["for"] = None if self.ends is None else max(self.ends - time.monotonic(), 0.01)
        return own(with_color("layer", self.color), **arguments)
