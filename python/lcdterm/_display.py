"""The class that scripts draw with."""

from __future__ import annotations

import os
import time
from collections.abc import Hashable, Iterable, Iterator, Sequence
from contextlib import contextmanager, suppress
from typing import Any, Literal, TypeVar

from . import _glyph, _menu, _values
from ._address import find_socket
from ._buttons import Detail, warn_without_buttons
from ._connection import TIMEOUT, Connection
from ._errors import DaemonError, RangeError, warn
from ._frame import Frames
from ._journal import Journal
from ._layer import Layer
from ._lease import Lease
from ._steps import Kind, Step, spell
from ._values import CLEAR, HOLD, RELEASE, UTF_8, WRAP_OFF, WRAP_ON, Size, check, goto, literal, own, switch, with_color

_Self = TypeVar("_Self", bound="Display")
_Item = TypeVar("_Item")
_Default = TypeVar("_Default")
_MAX_LINE = 1024
"""The characters of a line that are sent. The rest is far past the edge of any display."""


class Display:
    """A connection to the daemon. It draws on the shared screen or, if it came from `layer`, on that layer.

    Threads, asyncio tasks and signal handlers can all use the same Display. A child process can use it too, whether
    it was inherited or pickled, and then makes a connection of its own.
    """

    def __init__(
        self,
        socket: str | os.PathLike[str] | None = None,
        *,
        name: str | None = None,
        timeout: float = TIMEOUT,
        keep_going: bool = False,
    ) -> None:
        """Connects to the first that is given of `socket`, the display `name`, $LCDTERM_SOCKET and $LCDTERM_DISPLAY.

        Without any of them, it connects to the default display. This user's own daemon comes before the system's.

        If the daemon restarts, the next call waits up to `timeout` seconds for it and goes on where it was.
        If the display is unplugged, drawing raises DaemonError. With `keep_going` it does not, and the text appears
        when the display is back.
        """
        timeout = _values.timeout(timeout)
        self.__attach(find_socket(socket, name), timeout, keep_going, None)
        try:
            self.__connection.open(waits=False)
        except RangeError as refusal:
            raise DaemonError(str(refusal)) from None

    def __enter__(self: _Self) -> _Self:
        return self

    def __exit__(self, *error: object) -> None:
        self.close()

    def close(self) -> None:
        """Disconnects, which ends a layer that has no set time. A thread in `key` or `menu` gets None."""
        self.__connection.close()

    @property
    def size(self) -> Size:
        """The size of the display, or of the layer."""
        # While the daemon is away, the last size is the best answer.
        with suppress(DaemonError):
            return self.__current_size(waits=False)
        return self.__connection.size

    def write(
        self,
        text: object,
        *,
        row: int | None = None,
        column: int | None = None,
        align: Literal["left", "center", "centre", "right"] | None = None,
        seconds: float | str | None = None,
    ) -> None:
        """Prints at the cursor. A newline blanks the rest of the row and goes to the next.

        With any other argument, the lines of the text replace whole rows, from `row` or else from the top. With
        `column`, each line starts in that column and replaces only its own cells. `align` is "left", "center" or
        "right". With `seconds`, the lines lie over whatever is there for that long.
        """
        if row is None and column is None and align is None and seconds is None:
            return self.__draw(Step(Kind.TEXT, literal(text)))
        lines = [line[:_MAX_LINE] for line in literal(text).removesuffix("\n").split("\n")]
        top = 1 if row is None else row
        columns, rows = self.__current_size()
        check("row", top, 1, rows)
        if top + len(lines) - 1 > rows:
            raise RangeError(f"{len(lines)} lines from row {top} do not fit in {rows} rows. Start higher")
        if (side := str(align or "left").lower()) not in ("left", "center", "centre", "right"):
            raise RangeError(f"align cannot be {align!r}. Give 'left', 'center' or 'right'")
        if column is not None:
            check("column", column, 1, columns)
            if side != "left":
                raise RangeError("align and column both say where the text starts. Give only one of them")

        if seconds is not None:
            self.__write_timed(lines, top, column, side, _values.seconds(seconds))
        else:
            self.__draw(*(_line(line, number, column, side) for number, line in enumerate(lines, top)))

    def clear(self) -> None:
        """Blanks the text and goes to the top left.

        In a loop that clears and writes, it waits up to 0.15 seconds for the new text, so that nothing flickers.
        """
        self.__draw(Step(Kind.CLEAR, CLEAR))

    def reset(self) -> None:
        """Clears the shared screen, and puts every mode of the display and the FIFO back to the settings."""
        # A reset drops what the daemon is holding back, and forgets this connection's encoding.
        self.__draw(Step(Kind.RESET, RELEASE + own("reset") + UTF_8 + HOLD))

    def goto(self, row: int, column: int = 1) -> None:
        columns, rows = self.__current_size()
        check("row", row, 1, rows)
        check("column", column, 1, columns)
        self.__draw(Step(Kind.TEXT, goto(row, column), start=(row, column)))

    def glyph(self, slot: int, rows: str | Sequence[int | str]) -> str:
        """Defines custom character 0 to 7 and returns the text that shows it.

        Give up to eight rows, from the top: numbers from 0 to 31, hex such as "0a", pictures such as ".#.#.",
        or the text that an online generator gives.
        """
        check("slot", slot, 0, 7)
        self.__draw(Step(Kind.SETTING, _values.define_glyph(slot, _glyph.parse(rows)), ("glyph", slot)))
        return chr(slot)

    def backlight(self, on: bool | str) -> None:
        """Takes True or "on", False or "off", "flash", a brightness such as "30%", or a color.

        A color is a name such as "red", "#rrggbb", or "default" for the one in the settings. It leaves the brightness
        as it is, and does not turn the backlight on.
        """
        if isinstance(on, str) and on.lower() == "flash":
            return self.flash()
        if isinstance(on, str) and on.strip().endswith("%"):
            return self.brightness(on)
        if isinstance(on, (tuple, list)):
            raise RangeError(f"a color cannot be {on!r}. Give {_values.COLOR_CHOICES}")
        if color := _values.parse_color(on):
            self.__set_backlight(own(with_color("backlight", color)), "color")
            status = self.__connection.status
            if status["color"] is None and status["backlight_control"] != "none":
                warn("the color is ignored, because this backlight has only one color")
            return
        try:
            sequence = "\x1b[L+" if switch(on) else "\x1b[L-"
        except RangeError:
            raise RangeError(
                f"{on!r} is neither on nor off, nor a color. "
                f"Give True, False, 'flash', a brightness such as '30%', or a color: {_values.COLOR_CHOICES}"
            ) from None
        self.__set_backlight(sequence, "backlight")

    def brightness(self, percent: float | str) -> None:
        """Dims the backlight. 0 is off."""
        level = _values.percent(percent)
        self.__set_backlight(own("backlight", percent=level), "backlight")
        if 0 < level < 100 and self.__connection.status["backlight_control"] == "switch":
            warn("the backlight can only be switched. To dim it, set `backlight-pwm`")

    def flash(self) -> None:
        """Turns the backlight on for four seconds."""
        self.__set_backlight("\x1b[L*", None)

    def wrap(self, on: bool | str) -> None:
        """Sets whether this Display's text continues in the next row at the right edge. "words" wraps at spaces."""
        if isinstance(on, str) and on.strip().lower() == "words":
            sequence = own("wrap;words")
        else:
            sequence = WRAP_ON if switch(on) else WRAP_OFF
        self.__draw(Step(Kind.MODE, sequence, "wrap"))

    def scroll(self, on: bool | str) -> None:
        """Sets whether this Display's text scrolls up at the bottom."""
        self.__draw(Step(Kind.MODE, own("scroll;on" if switch(on) else "scroll;off"), "scroll"))

    def marquee(
        self,
        row: int,
        text: object,
        *,
        speed: float | None = None,
        pause: float | str | None = None,
        seconds: float | str | None = None,
    ) -> None:
        """Scrolls text through a row, at `speed` cells a second, until something overwrites it.

        It rests for `pause` at the start of every lap. With `seconds`, it lies over whatever is there for that long.
        """
        check("row", row, 1, self.__current_size().rows)
        rest = None if pause is None else _values.seconds(pause, "pause", shortest=0)
        self.__draw_widget("marquee", text, ("row", row), seconds, row=row, speed=speed, pause=rest)

    def bar(self, row: int, percent: float | str, *, label: object = "", seconds: float | str | None = None) -> None:
        """Shows a progress bar after the label. With `seconds`, it lies over whatever is there for that long."""
        check("row", row, 1, self.__current_size().rows)
        self.__draw_widget("bar", label, ("row", row), seconds, row=row, percent=_values.percent(percent))

    def big(
        self,
        text: object,
        *,
        row: int = 1,
        column: int | None = None,
        height: int | None = None,
        seconds: float | str | None = None,
    ) -> None:
        """Shows digits two or four rows high: centered, or from `column` with the rest of their rows left alone.

        With `seconds`, they lie over whatever is there for that long.
        """
        self.__draw_widget("big", text, ("big", row, column, height), seconds, row=row, column=column, height=height)

    def alert(
        self, text: object, *, seconds: float | str = 5, color: str | None = None, colour: str | None = None
    ) -> None:
        """Covers everything with the lines of `text`, with the backlight on. It does not wait for the alert to end.

        The backlight has `color` while the alert shows. A single-color backlight ignores it.
        """
        verb = with_color("alert", _values.color(color, colour))
        lines = literal(text).replace("\n", "\x1f")
        self.__draw(Step(Kind.ONCE, own(verb, lines, **{"for": _values.seconds(seconds)})))

    def dismiss(self, *, all: bool = False) -> None:
        """Ends all alerts. With `all`, it also ends every layer that is not behind the shared screen."""
        self.__draw(Step(Kind.ONCE, own("dismiss;all" if all else "dismiss")))

    @contextmanager
    def frame(self) -> Iterator[None]:
        """Shows all that the block draws at once, or none of it if the block raises or any of it is refused.

        The frame belongs to the thread or task that opened it. Others go on drawing as usual.
        """
        with self.__frames.open() as frame:
            yield
        if outer := self.__frames.current():
            outer.steps += frame.steps
            outer.timed_writes += frame.timed_writes
            return

        def rehearse_and_send() -> None:
            self.__connection.ask(own("rehearse") + spell(frame.steps) + own("discard"))
            self.__send(frame.steps)

        self.__connection.run(rehearse_and_send)
        for timed_write in frame.timed_writes:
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
        color: str | None = None,
        colour: str | None = None,
    ) -> Display:
        """Opens a layer: the whole display or a rectangle, until it is closed or for `seconds`.

        The backlight has `color` while the layer is in view. A single-color backlight ignores it.
        """
        parent = self.__connection
        parent.require_open()
        place = Layer(
            priority=_values.whole("priority", 1 if priority is None else priority),
            row=_values.whole("row", 1 if row is None else row),
            column=_values.whole("column", 1 if column is None else column),
            rows=None if rows is None else _values.whole("rows", rows),
            columns=None if columns is None else _values.whole("columns", columns),
            ends=None if seconds is None else time.monotonic() + _values.seconds(seconds),
            color=_values.color(color, colour),
        )
        layer = Display.__new__(Display)
        layer.__attach(parent.path, parent.timeout, parent.keep_going, place)
        layer.__connection.open(waits=True)
        return layer

    def key(self, timeout: float | str | None = None, *, events: bool = False) -> str | None:
        """Waits for a button and returns its name, or None after `timeout` seconds.

        From the first call until this Display is closed, the program gets the presses whenever any of its text is
        on top. Other threads can draw while this one waits.

        With `events`, it also returns what follows a press: "enter click", "enter hold" or "up repeat". A press that
        turns on a dark backlight is then "enter wake".
        """
        seconds = _values.key_timeout(timeout)
        self.__ask_for_keys(events)
        return self.__connection.wait_for(lambda: self.__connection.buttons.take(events=events), seconds)

    def keys(self, *, events: bool = False) -> Iterator[str]:
        """Yields what `key` returns, until this Display is closed."""
        self.__ask_for_keys(events)
        try:
            while (name := self.key(events=events)) is not None:
                yield name
        except DaemonError:
            if not self.__connection.is_closed:
                raise

    def press(self, key: str) -> None:
        """Acts as a short press of that button, or as a click of the knob for "cw" and "ccw".

        Only root and the daemon's own user can do this, unless the daemon has `allow-press` set.
        """
        sequence = own(f"press;{_values.button(key)}")
        self.__connection.run(lambda: self.__connection.show(sequence))

    def menu(
        self,
        items: Iterable[_Item],
        *,
        title: object = None,
        timeout: float | str | None = None,
        selected: object = None,
        default: _Default | None = None,
    ) -> _Item | _Default | None:
        """Lets the user pick one of the items with the buttons or the knob, and returns that object.

        Each item is shown as `print` would show it. The menu opens at `selected`, if that is one of them. The result is
        None if the user goes back, and `default` if they press nothing for `timeout` seconds. Other threads can draw
        while this one waits.
        """
        seconds = None if timeout is None else _values.seconds(timeout, "timeout")
        choices = _menu.collect(items)
        menu = _menu.Menu(self.__connection, choices, title, seconds, selected, reports_timeout=default is not None)
        try:
            self.__connection.menus.add(menu)
            self.__connection.require_open()
            index = menu.choose()
        finally:
            menu.close()
            self.__connection.menus.discard(menu)
        if index is not None:
            return choices[index]
        return default if menu.has_timed_out else None

    def read(self) -> list[str]:
        """Returns the rows that the display shows now, all layers together, padded to the width."""
        rows: list[str] = self.status()["rows"]
        return rows

    def status(self) -> dict[str, Any]:
        """Returns what `lcdterm show --json` prints."""
        self.__connection.run(self.__connection.refresh_status)
        return self.__connection.status

    # The double underscores keep these names apart from those of a subclass.

    def __attach(self, path: str, timeout: float, keep_going: bool, layer: Layer | None) -> None:
        self.__journal = Journal(keeps_text=layer is not None)
        self.__connection = Connection(path, self.__journal, timeout=timeout, keep_going=keep_going, layer=layer)
        # The script's own atexit handlers may still draw on a layer.
        self.__lease = Lease(self.__connection, ends_at_exit=False)
        self.__frames = Frames()

    def __current_size(self, *, waits: bool = True) -> Size:
        """A daemon that has restarted may have another size."""
        if self.__connection.may_have_new_size:
            self.__connection.run(self.__connection.connect, waits=waits)
        return self.__connection.size

    def __draw(self, *steps: Step) -> None:
        layer = self.__connection.layer
        if frame := self.__frames.current():
            frame.steps += steps
        elif steps[0].kind is Kind.ONCE or not (layer and layer.has_run_out()):
            self.__connection.run(lambda: self.__send(steps))

    def __draw_widget(
        self, verb: str, text: object, key: Hashable, seconds: float | str | None, **numbers: float | None
    ) -> None:
        if seconds is None:
            self.__draw(Step(Kind.DRAWING, own(verb, literal(text), **numbers), key))
        else:
            # The daemon puts it in a timed layer of its own.
            numbers["for"] = _values.seconds(seconds)
            self.__draw(Step(Kind.ONCE, own(verb, literal(text), **numbers)))

    def __send(self, steps: Sequence[Step]) -> None:
        """This runs in the worker."""
        self.__connection.connect()
        steps = list(self.__journal.clip(steps, self.__connection.default_wrap))
        cursor = self.__connection.send(steps)
        self.__journal.record(steps, cursor)
        self.__connection.require_display()

    def __set_backlight(self, sequence: str, key: str | None) -> None:
        # The daemon itself saves the backlight of the shared screen.
        self.__draw(Step(Kind.SETTING if key and self.__connection.layer else Kind.ONCE, sequence, key))
        if self.__connection.status["backlight_control"] == "none":
            warn("the daemon has no line for the backlight. Wire one, and set `backlight`")

    def __ask_for_keys(self, events: bool) -> None:
        if self.__connection.ask_for_keys(Detail.ALL if events else Detail.ON):
            warn_without_buttons(self.__connection.status)

    def __write_timed(self, lines: list[str], top: int, column: int | None, align: str, seconds: float) -> None:
        if frame := self.__frames.current():
            return frame.timed_writes.append(lambda: self.__write_timed(lines, top, column, align, seconds))
        self.__connection.require_open()
        left = column or 1
        width = self.size.columns - left + 1
        if column is not None:
            width = min(width, self.__measure(lines))
        if parent := self.__connection.layer:
            if not parent.starts_on(self.__connection.display_size):
                return
            top += parent.row - 1
            left += parent.column - 1
        if width == 0:
            return
        with self.layer(priority=100, row=top, column=left, rows=len(lines), columns=width, seconds=seconds) as layer:
            layer.__draw(*(_line(line, number, None, align) for number, line in enumerate(lines, 1)))

    def __measure(self, lines: list[str]) -> int:
        """Returns the cells in the widest line. Only the daemon knows them, so it tries each line out of sight."""
        widths = [0]

        def try_lines() -> None:
            for line in filter(None, lines):
                # The cursor's column is the line's width after one step to the left.
                _, width = scratch.__connection.ask(own("discard") + HOLD + WRAP_OFF + goto(1, 1) + line + "\x1b[Ll")
                widths.append(width)
            scratch.__connection.ask(own("discard"))

        with self.layer() as scratch:
            scratch.__connection.run(try_lines)
        return max(widths)


def _line(text: str, row: int, column: int | None, align: str) -> Step:
    """Replaces a row or, with `column`, only the cells of the text."""
    if column is None:
        return Step(Kind.DRAWING, own(f"line;align={align}", text, row=row), ("row", row), (row, 1))
    return Step(Kind.CLIPPED, goto(row, column) + text, ("cells", row, column, len(text)), (row, column))
