"""The class that scripts draw with."""

from __future__ import annotations

import os
from collections.abc import Iterable, Iterator, Sequence
from contextlib import AbstractContextManager, suppress

from . import _dialog, _glyph, _values
from ._address import find_socket
from ._buttons import ALL, ON, PEEK, warn_without_buttons
from ._connection import TIMEOUT, Connection
from ._errors import DaemonError, RangeError, public, warn
from ._frame import Frame, Frames
from ._journal import LayerJournal, SharedJournal
from ._layer import Layer
from ._lease import Lease
from ._steps import CLEAR, DRAWING, GLYPH, ONCE, RESET, SETTING, TEXT, TIMED, Step, spell
from ._values import HOLD, RELEASE, ROW_BREAK, Size, check, goto, literal, own, switch, with_color

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any, Literal, TypeVar

    _Self = TypeVar("_Self", bound="Display")
    _Item = TypeVar("_Item")
    _Default = TypeVar("_Default")
    _Number = TypeVar("_Number", bound=float)

_MAX_LINE = 1000
"""The characters of a line that are sent. The rest is far past the edge of any display."""


@public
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
        wake: bool = True,
    ) -> None:
        """Connects to the first that is given of `socket`, the display `name`, $LCDTERM_SOCKET and $LCDTERM_DISPLAY.

        Without any of them, it connects to the default display. This user's own daemon comes before the system's.

        If the daemon restarts, the next call waits up to `timeout` seconds for it and goes on where it was.
        If the display is unplugged, drawing raises DaemonError. With `keep_going` it does not, and the text appears
        when the display is back. A dismissed layer then ignores drawing too, instead of raising DismissedError.
        With `wake=False`, drawing does not wake a backlight that has timed out.
        """
        timeout = _values.timeout(timeout)
        path = find_socket(socket, name)
        self.__attach(Connection(path, SharedJournal(), timeout, keep_going, wakes=switch(wake)))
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

    @property
    def dismissed(self) -> bool:
        """Whether this is a layer that has been taken off the display, and so shows nothing any more."""
        self.status()
        return self.__connection.is_dismissed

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
            return self.__draw(Step(TEXT, _values.at_cursor(literal(text))))
        lines = literal(text).removesuffix("\n").split("\n")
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

        verb = f"line;ellipsis=on;align={side}" if column is None else f"line;ellipsis=on;column={column:d}"
        if seconds is not None:
            verb += f";row={top:d};for={_values.seconds(seconds)}"
            return self.__draw(Step(TIMED, own(verb, ROW_BREAK.join([line[:_MAX_LINE] for line in lines]))))
        steps = []
        for number, line in enumerate(lines, top):
            steps.append(Step(DRAWING, own(f"{verb};row={number}", line[:_MAX_LINE]), (number, column or 1)))
        self.__draw(*steps)

    def clear(self) -> None:
        """Blanks the text and goes to the top left.

        In a loop that clears and writes, it waits up to 0.15 seconds for the new text, so that nothing flickers.
        """
        self.__draw(Step(CLEAR, "\f"))

    def reset(self) -> None:
        """Clears the shared screen, and puts every mode of the display and the FIFO back to the settings."""
        # A reset drops what the daemon is holding back, and forgets this connection's modes.
        self.__draw(Step(RESET, RELEASE + own("reset") + self.__connection.modes + HOLD))

    def goto(self, row: int, column: int = 1) -> None:
        columns, rows = self.__current_size()
        check("row", row, 1, rows)
        check("column", column, 1, columns)
        self.__draw(Step(TEXT, goto(row, column), start=(row, column)))

    def glyph(self, slot: int, rows: str | Sequence[int | str]) -> str:
        """Defines custom character 0 to 7 and returns the text that shows it.

        Give up to eight rows, from the top: numbers from 0 to 31, hex such as "0a", pictures such as ".#.#.",
        or the text that an online generator gives.
        """
        check("slot", slot, 0, 7)
        self.__draw(Step(GLYPH, _values.define_glyph(slot, _glyph.parse(rows))))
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
            self.__set_backlight(own(with_color("backlight", color)))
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
        self.__set_backlight(sequence)

    def brightness(self, percent: float | str) -> None:
        """Dims the backlight. 0 is off."""
        level = _values.percent(percent)
        self.__set_backlight(own("backlight", percent=level))
        if 0 < level < 100 and self.__connection.status["backlight_control"] == "switch":
            warn("the backlight can only be switched. To dim it, set `backlight-pwm`")

    def flash(self) -> None:
        """Turns the backlight on for four seconds."""
        self.__set_backlight("\x1b[L*", ONCE)

    def wrap(self, on: bool | str) -> None:
        """Sets whether this Display's text continues in the next row at the right edge. "words" wraps at spaces."""
        wraps_words = isinstance(on, str) and on.strip().lower() == "words"
        self.__draw(Step(SETTING, own("wrap;words" if wraps_words else "wrap;on" if switch(on) else "wrap;off")))

    def scroll(self, on: bool | str) -> None:
        """Sets whether this Display's text scrolls up at the bottom."""
        self.__draw(Step(SETTING, own("scroll;on" if switch(on) else "scroll;off")))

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
        self.__draw_widget("marquee", text, seconds, row=row, speed=speed, pause=rest)

    def bar(self, row: int, percent: float | str, *, label: object = "", seconds: float | str | None = None) -> None:
        """Shows a progress bar after the label. With `seconds`, it lies over whatever is there for that long."""
        check("row", row, 1, self.__current_size().rows)
        self.__draw_widget("bar", label, seconds, row=row, percent=_values.percent(percent))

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
        self.__draw_widget("big", text, seconds, row=row, column=column, height=height)

    def alert(
        self,
        text: object,
        *,
        seconds: float | str | None = 5,
        color: str | None = None,
        colour: str | None = None,
        wait: bool = False,
    ) -> bool | None:
        """Covers everything with the lines of `text`, with the backlight on and in `color`.

        With `seconds=None`, it stays until it is dismissed. With `wait`, the call returns only when the alert has
        ended: True if a button dismissed it, and otherwise False.
        """
        verb = with_color("alert", _values.color(color, colour))
        lines = literal(text).replace("\n", ROW_BREAK)
        opening = _dialog.alert(verb + (";wait=on" if wait else ""), lines, seconds)
        if wait:
            return _dialog.Dialog(self.__connection, opening, "alert").wait() == ("alert", "button")
        self.__draw(Step(ONCE, opening()))
        return None

    def dismiss(self, *, all: bool = False) -> None:
        """Ends all alerts. With `all`, it also ends every layer that is not behind the shared screen."""
        self.__draw(Step(ONCE, own("dismiss;all" if all else "dismiss")))

    def frame(self) -> AbstractContextManager[None]:
        """Shows all that the block draws at once, or none of it if the block raises or any of it is refused.

        The frame belongs to the thread or task that opened it. Others go on drawing as usual.
        """
        return Frame(self.__frames, lambda steps: self.__draw(*steps, rehearses=True))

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
        wake: bool | None = None,
    ) -> Display:
        """Opens a layer: the whole display or a rectangle, until it is closed or for `seconds`.

        The backlight has `color` while the layer is in view. `wake` is the same as this Display's, unless given.
        """
        parent = self.__connection
        parent.require_open()
        given = {"priority": priority, "row": row, "column": column, "rows": rows, "columns": columns}
        numbers = {name: _values.whole(name, value) for name, value in given.items() if value is not None}
        place = Layer(numbers, None if seconds is None else _values.seconds(seconds), _values.color(color, colour))
        wakes = parent.wakes if wake is None else switch(wake)
        connection = Connection(parent.path, LayerJournal(), parent.timeout, parent.keep_going, place, wakes)
        layer = Display.__new__(Display)
        layer.__attach(connection)
        connection.open(waits=True)
        return layer

    def key(self, timeout: float | str | None = None, *, events: bool = False, peek: bool = False) -> str | None:
        """Waits for a button and returns its name, or None after `timeout` seconds.

        From the first call until this Display is closed, the program gets the presses whenever any of its text is
        on top. Other threads can draw while this one waits.

        With `events`, it also returns what follows a press: "enter click", "enter hold" or "up repeat". A press that
        turns on a dark backlight is then "enter wake". With `peek`, the program that would otherwise get a press
        still gets it.
        """
        seconds = _values.key_timeout(timeout)
        self.__ask_for_keys(events, peek)
        return self.__connection.wait_for(lambda: self.__connection.buttons.take(events=events), seconds)

    def keys(self, *, events: bool = False, peek: bool = False) -> Iterator[str]:
        """Yields what `key` returns, until this Display is closed."""
        self.__ask_for_keys(events, peek)

        def next_key() -> str | None:
            return None if self.__connection.is_closed else self.key(events=events, peek=peek)

        return iter(next_key, None)

    def hotkey(self, key: str, timeout: float | str | None = None) -> str | None:
        """Waits until that button has been held for three seconds, whatever is on the display, and returns its name.

        It returns None after `timeout` seconds. A hold that comes between two calls is kept for the next.
        """
        seconds = _values.key_timeout(timeout)
        return _dialog.Hotkey.of(self.__connection, _values.button(key)).wait(seconds)

    def press(self, key: str, *, hold: float | str | None = None) -> None:
        """Acts as a press of that button, or as a click of the knob for "cw" and "ccw".

        With `hold`, the button stays down for that long, and the call returns when it has come up.
        Only root and the daemon's own user can do this, unless the daemon has `allow-press` set.
        """
        sequence = own(f"press;{_values.button(key)}", hold=None if hold is None else _values.seconds(hold, "hold"))
        if hold is None:
            self.__connection.run(lambda: self.__connection.show(sequence))
        elif _dialog.Dialog(self.__connection, lambda: sequence, "released").wait()[0]:
            self.__connection.run(lambda: self.__connection.show(""))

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
        choices = _dialog.collect(items)
        parts = "".join([own("item", _dialog.label(item)) for item in choices])
        verb = f"menu;reason=on;selected={_dialog.number_of(selected, choices)}"
        return _dialog.ask(self.__connection, parts, verb, title, timeout, default, lambda n: choices[int(n) - 1])

    def number(
        self,
        value: _Number | None = None,
        *,
        min: _Number,
        max: _Number,
        step: _Number | int = 1,
        unit: object = "",
        title: object = None,
        timeout: float | str | None = None,
        default: _Default | None = None,
    ) -> _Number | _Default | None:
        """Lets the user change a number between `min` and `max`, and returns it, or else what `menu` would.

        It is an int if all the numbers that were given are, and otherwise a float.
        """
        given = {"min": min, "max": max, "step": step, "value": min if value is None else value}
        verb = "number" + "".join(f";{name}={_values.decimal(name, number)}" for name, number in given.items())
        kind: Any = int if all(hasattr(number, "__index__") for number in given.values()) else float
        return _dialog.ask(self.__connection, own("unit", _dialog.label(unit)), verb, title, timeout, default, kind)

    def input(
        self,
        text: str = "",
        *,
        chars: str | None = None,
        secret: bool = False,
        title: object = None,
        timeout: float | str | None = None,
        default: _Default | None = None,
    ) -> str | _Default | None:
        """Lets the user enter or change text, and returns it, or else what `menu` would.

        The user picks from `chars`, or from printable ASCII. With `secret`, the finished characters are never shown.
        """
        parts = own("value", _values.typed("text", text))
        if chars == "":
            raise RangeError("chars is empty. Give the characters to choose from, or leave it out")
        if chars is not None:
            parts += own("chars", _values.typed("chars", chars))
        verb = "input;secret=on" if secret else "input"
        return _dialog.ask(self.__connection, parts, verb, title, timeout, default, str)

    def read(self) -> list[str]:
        """Returns the rows that the display shows now, all layers together, padded to the width."""
        rows: list[str] = self.status()["rows"]
        return rows

    def status(self) -> dict[str, Any]:
        """Returns what `lcdterm show --json` prints."""
        self.__connection.run(self.__connection.refresh_status)
        return dict(self.__connection.status)

    # The double underscores keep these names apart from those of a subclass.

    def __attach(self, connection: Connection) -> None:
        self.__connection = connection
        # The script's own atexit handlers may still draw on a layer.
        self.__lease = Lease(self.__connection, ends_at_exit=False)
        self.__frames = Frames()

    def __current_size(self, *, waits: bool = True) -> Size:
        """A daemon that has restarted may have another size."""
        if self.__connection.may_have_new_size:
            self.__connection.run(self.__connection.connect, waits=waits)
        return self.__connection.size

    def __draw(self, *steps: Step, rehearses: bool = False) -> None:
        if self.__frames and (frame := self.__frames.current()):
            frame.steps += steps
        else:
            self.__connection.run(lambda: self.__send(steps, rehearses))

    def __draw_widget(self, verb: str, text: object, seconds: float | str | None, **numbers: float | None) -> None:
        numbers["for"] = None if seconds is None else _values.seconds(seconds)
        self.__draw(Step(DRAWING if seconds is None else TIMED, own(verb, literal(text), **numbers)))

    def __send(self, steps: Sequence[Step], rehearses: bool) -> None:
        """This runs in the worker."""
        connection = self.__connection
        connection.connect()
        taken = [step for step in steps if step.kind == ONCE] if connection.layer and connection.has_ended() else steps
        if rehearses:
            connection.ask(own("rehearse") + spell(taken) + own("discard"))
        connection.send(taken)
        if connection.is_dismissed and any(step.kind != ONCE for step in steps):
            connection.require_not_dismissed()
        connection.require_display()

    def __set_backlight(self, sequence: str, kind: str = SETTING) -> None:
        self.__draw(Step(kind, sequence))
        if self.__connection.status["backlight_control"] == "none":
            warn("the daemon has no line for the backlight. Wire one, and set `backlight`")

    def __ask_for_keys(self, events: bool, peek: bool) -> None:
        if self.__connection.ask_for_keys(PEEK if peek else ALL if events else ON):
            warn_without_buttons(self.__connection.status)
