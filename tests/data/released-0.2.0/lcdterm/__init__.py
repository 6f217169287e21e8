"""Writes to a character LCD through the lcdterm daemon.

    with lcdterm.Display() as lcd:
        lcd.clear()
        lcd.write("21.5°C")

Rows and columns count from 1. Text stays text: no character of it starts an escape sequence.
Outside a frame, each call returns when its effect is on the display.
"""

from __future__ import annotations

import json
import os
import time
import warnings
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from typing import Any, NamedTuple, TypeVar

from . import _glyph, _values
from ._connection import Connection, Lost
from ._errors import DaemonError, Error, RangeError
from ._journal import Journal, Step
from ._values import check, literal, own, switch

__all__ = ["DaemonError", "Display", "Error", "RangeError", "Size"]

_Self = TypeVar("_Self", bound="Display")


class Size(NamedTuple):
    columns: int
    rows: int


class Display:
    """A connection to the daemon. It draws on the shared screen or, if it came from `layer`, on that.

    If the daemon restarts, the next call waits up to `timeout` seconds for it and goes on where it was.
    """

    def __init__(self, socket: str | os.PathLike[str] | None = None, *, timeout: float = 10.0) -> None:
        """Connects to `socket`, else $LCDTERM_SOCKET, else this user's daemon, else the system's."""
        self._connection = Connection(socket, timeout)
        self._timeout = timeout
        self._is_closed = False
        self._wants_keys = False
        self._journal = Journal()
        self._frame: list[Step | Callable[[], None]] | None = None
        self._layer: dict[str, float | None] | None = None
        self._layer_ends: float | None = None
        try:
            self._start()
        except RangeError as refusal:
            raise DaemonError(str(refusal)) from None

    def __enter__(self: _Self) -> _Self:
        return self

    def __exit__(self, *error: object) -> None:
        self.close()

    def close(self) -> None:
        """Disconnects, which ends a layer that has no set time."""
        self._is_closed = True
        self._connection.close()

    @property
    def size(self) -> Size:
        """Of the display, or of the layer."""
        return self._size

    def write(
        self, text: object, *, row: int | None = None, align: str | None = None, seconds: float | str | None = None
    ) -> None:
        """Prints at the cursor. A newline blanks the rest of the row and goes to the next.

        With any other argument, its lines replace whole rows, from `row` or else from the top. `align` is
        "left", "center" or "right". With `seconds`, those rows lie over whatever is there for that long.
        """
        if row is None and align is None and seconds is None:
            return self._draw(literal(text))
        lines, top = literal(text).removesuffix("\n").split("\n"), 1 if row is None else row
        check("row", top, 1, self.size.rows)
        if top + len(lines) - 1 > self.size.rows:
            raise RangeError(f"{len(lines)} lines from row {top} do not fit in {self.size.rows} rows. Start higher")
        if (side := str(align or "left").lower()) not in ("left", "center", "centre", "right"):
            raise RangeError(f"align cannot be {align!r}. Give 'left', 'center' or 'right'")
        if seconds is not None:
            return self._write_timed(lines, top, side, _values.seconds(seconds))
        rows = (own(f"line;align={side}", line[:1024], row=number) for number, line in enumerate(lines, top))
        self._draw("".join(rows), f"rows {top} {len(lines)}")

    def clear(self) -> None:
        self._draw("\f")

    def reset(self) -> None:
        """Clears the shared screen, and puts every mode of the display and the FIFO back to the settings."""
        self._draw(own("reset"), "reset")

    def goto(self, row: int, column: int = 1) -> None:
        check("row", row, 1, self.size.rows)
        check("column", column, 1, self.size.columns)
        self._draw(f"\x1b[{row:d};{column:d}H")

    def glyph(self, slot: int, rows: str | Sequence[int | str]) -> str:
        """Defines custom character 0 to 7 and returns the text that shows it.

        Up to eight rows, from the top: numbers from 0 to 31, hex such as "0a", pictures such as ".#.#.",
        or the text that an online generator gives.
        """
        check("slot", slot, 0, 7)
        self._draw(f"\x1b[LG{slot:d}{_glyph.parse(rows).hex():0<16};", f"glyph {slot}")
        return chr(slot)

    def backlight(self, on: bool | str) -> None:
        """True or "on", False or "off", "flash", or a brightness such as "30%"."""
        if isinstance(on, str) and on.lower() == "flash":
            return self.flash()
        if isinstance(on, str) and on.strip().endswith("%"):
            return self.brightness(on)
        self._light("\x1b[L+" if switch(on) else "\x1b[L-", "backlight" if self._layer else "once")

    def brightness(self, percent: float | str) -> None:
        """Dims the backlight. 0 is off."""
        level = _values.percent(percent)
        self._light(own("backlight", percent=level), "backlight" if self._layer else "once")
        if self._backlight_control == "switch" and 0 < level < 100:
            warnings.warn("the light can only be switched. To dim it, set `backlight-pwm`", stacklevel=2)

    def flash(self) -> None:
        """Turns the backlight on for four seconds."""
        self._light("\x1b[L*", "once")

    def wrap(self, on: bool | str) -> None:
        """Whether this connection's text goes on in the next row at the right edge."""
        self._draw("\x1b[?7h" if switch(on) else "\x1b[?7l", "wrap")

    def scroll(self, on: bool | str) -> None:
        """Whether this connection's text scrolls up at the bottom."""
        self._draw(own("scroll;on" if switch(on) else "scroll;off"), "scroll")

    def marquee(self, row: int, text: object, *, speed: float | None = None) -> None:
        """Scrolls text through a row, at `speed` cells a second, until something overwrites it."""
        check("row", row, 1, self.size.rows)
        self._draw(own("marquee", literal(text), row=row, speed=speed), f"rows {row} 1")

    def bar(self, row: int, percent: float | str, *, label: object = "") -> None:
        check("row", row, 1, self.size.rows)
        self._draw(own("bar", literal(label), row=row, percent=_values.percent(percent)), f"rows {row} 1")

    def big(self, text: object, *, row: int = 1, column: int | None = None, height: int | None = None) -> None:
        """Shows digits two or four rows high: centred, or from `column` with the rest of their rows left alone."""
        self._draw(own("big", literal(text), row=row, column=column, height=height), f"rows {row} {column} {height}")

    def alert(self, text: object, *, seconds: float | str = 5) -> None:
        """Covers everything with the lines of `text`, with the backlight on. Does not wait for its end."""
        self._draw(own("alert", literal(text).replace("\n", "\x1f"), **{"for": _values.seconds(seconds)}), "once")

    def dismiss(self, *, all: bool = False) -> None:
        """Ends all alerts. With `all`, also every layer that is not behind the shared screen."""
        self._draw(own("dismiss;all" if all else "dismiss"), "once")

    @contextmanager
    def frame(self) -> Iterator[None]:
        """Shows all that the block draws at once, or none of it if the block raises or any of it is refused."""
        outer = self._frame
        drawn = self._frame = []
        try:
            yield
        finally:
            self._frame = outer
        if outer is not None:
            outer.extend(drawn)
            return
        steps = [step for step in drawn if isinstance(step, Step)]
        body = "".join(step.sequence for step in steps)
        self._ask(own("rehearse") + body + own("discard") + "\x1b[6n", "R")
        self._send(steps, "\x1b[?2026h" + body + "\x1b[?2026l")
        for timed_write in drawn:
            if not isinstance(timed_write, Step):
                timed_write()

    def layer(
        self,
        *,
        priority: int = 1,
        row: int = 1,
        column: int = 1,
        rows: int | None = None,
        columns: int | None = None,
        seconds: float | str | None = None,
    ) -> Display:
        """Opens a layer: the whole display or a rectangle, until it is closed or for `seconds`."""
        lifetime = None if seconds is None else _values.seconds(seconds)
        layer = Display(self._connection.path, timeout=self._timeout)
        layer._layer = {"priority": priority, "row": row, "column": column, "rows": rows, "columns": columns}
        layer._layer_ends = None if lifetime is None else time.monotonic() + lifetime
        layer._journal.keeps_text = True
        layer._start()
        return layer

    def key(self, timeout: float | str | None = None) -> str | None:
        """Waits for a button and returns its name, or None after `timeout` seconds.

        From the first call on, presses come here for as long as this Display is on top.
        """
        if isinstance(timeout, str):
            timeout = _values.seconds(timeout)
        ends = None if timeout is None else time.monotonic() + timeout
        while True:
            if not self._wants_keys or not self._connection.is_open:
                self._ask(own("keys;on") + "\x1b[6n", "R")
                self._wants_keys = True
            with suppress(Lost):
                left = None if ends is None else max(ends - time.monotonic(), 0)
                if (name := self._connection.next_key(left)) is not None or left == 0:
                    return name

    def keys(self) -> Iterator[str]:
        """The name of each button, as it is pressed."""
        while (name := self.key()) is not None:
            yield name

    def read(self) -> list[str]:
        """The rows that the display shows now, all layers together, padded to the width."""
        rows: list[str] = self.status()["rows"]
        return rows

    def status(self) -> dict[str, Any]:
        """What `lcdterm show --json` prints."""
        report: dict[str, Any] = json.loads(self._ask(own("show"), "show")["show"])
        return report

    def _write_timed(self, lines: list[str], top: int, align: str, seconds: float) -> None:
        if self._frame is not None:
            return self._frame.append(lambda: self._write_timed(lines, top, align, seconds))
        self.status()  # Waits out a restart.
        origin = self._layer or {}
        row, column = int(origin.get("row") or 1) + top - 1, int(origin.get("column") or 1)
        extent = {"rows": len(lines), "columns": self.size.columns}
        with self.layer(priority=100, row=row, column=column, seconds=seconds, **extent) as layer:
            layer.write("\n".join(lines) + "\n", align=align)

    def _light(self, sequence: str, topic: str | None) -> None:
        self._draw(sequence, topic)
        if self._backlight_control == "none":
            warnings.warn("the daemon has no line for the backlight. Wire one, and set `backlight`", stacklevel=3)

    def _start(self) -> None:
        """Brings a new connection to where this Display was."""
        opening = own("encoding;utf-8") + (own("keys;on") if self._wants_keys else "")
        try:
            if self._layer is not None:
                left = self._layer_ends and max(self._layer_ends - time.monotonic(), 0.01)
                opening += own("layer", None, **self._layer, **{"for": left})
            answers = self._connection.ask(opening + own("show") + "\x1b[18t", "t")
            if not self._has_run_out():
                self._connection.ask(self._journal.replay() + "\x1b[6n", "R")
        except Error:
            self._connection.close()
            raise
        _, rows, columns = answers["t"].split(";")
        self._size = Size(int(columns), int(rows))
        self._backlight_control: str | None = json.loads(answers["show"]).get("backlight_control")

    def _has_run_out(self) -> bool:
        return self._layer_ends is not None and time.monotonic() >= self._layer_ends

    def _draw(self, sequence: str, topic: str | None = None) -> None:
        if self._frame is not None:
            self._frame.append(Step(sequence, topic))
        elif topic == "once" or not self._has_run_out():
            self._send([Step(sequence, topic)], sequence)

    def _send(self, steps: list[Step], sequence: str) -> None:
        answers = self._ask(sequence + "\x1b[6n" + own("show"), "show")
        self._journal.record(steps, answers["R"])
        status = json.loads(answers["show"])
        if status["mode"] == "waiting":
            raise DaemonError(f"the daemon has the text, but not the display: {status['problem']}")
        self._ask("\x1b[5n", "n")

    def _ask(self, question: str, last: str) -> dict[str, str]:
        if self._is_closed:
            raise DaemonError("this Display is closed. Make a new one")
        gives_up = time.monotonic() + self._timeout
        while True:
            try:
                if not self._connection.is_open:
                    self._connection = Connection(self._connection.path, self._timeout)
                    self._start()
                return self._connection.ask(question, last)
            except Lost as error:
                if time.monotonic() >= gives_up:
                    raise DaemonError(f"lost the daemon, and it has not come back: {error}") from error
                time.sleep(0.05)
