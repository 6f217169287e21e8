"""A model of the HD44780, for scripts that were written to drive one themselves."""

from __future__ import annotations

import weakref
from collections.abc import Callable, Hashable, Sequence

from . import _cells, _i2c
from ._connection import TIMEOUT, Connection
from ._journal import Kind, Step
from ._memory import Memory, Place, Shape
from ._values import CLEAR, WRAP_OFF, goto

_GLYPH_ROWS = 8
_CGRAM_SIZE = 8 * _GLYPH_ROWS


def connect(owner: object, device: _i2c.Device | None, *, keep_going: bool) -> Connection:
    """Connects to the shared screen of the display at `device`, for as long as `owner` exists."""
    path = _i2c.find_socket(device, TIMEOUT)
    connection = Connection(path, timeout=TIMEOUT, keep_going=keep_going, keeps_text=True)
    # This also runs at the end of the script, which must wait for its last text.
    weakref.finalize(owner, connection.disconnect)
    connection.open()
    if device:
        weakref.finalize(owner, _i2c.release, connection)
        _i2c.claim(connection, path, device)
    return connection


class Controller:
    """Only the cells that the script writes are sent to the daemon, so other programs can use the rest.

    Make every change inside `update`. Rows and columns count from 0.
    """

    def __init__(self, connection: Connection, shape: Shape) -> None:
        self.shape = shape
        self.cursor: Place = (0, 0)
        self.direction = 1
        """The cursor moves by this many columns for each character."""
        self.shifts_on_write = False
        self.underline = False
        self.blink = False
        self.display_on = True
        self.backlight_on = True
        self.cgram_address: int | None = None
        """While this is set, data defines custom characters and is not shown as text."""
        self._connection = connection
        self._memory = Memory(shape, connection.rows, connection.columns)
        self._cgram = bytearray(_CGRAM_SIZE)
        self._unsent: dict[Hashable, Step] = {}
        rows = connection.status["rows"]
        self._filled = {(y, x) for y, row in enumerate(rows) for x, cell in enumerate(row) if cell != " "}
        self._cleared: set[Place] = set()
        """The cells whose old text is still seen, while the daemon holds back a clear."""
        self._set("wrap", WRAP_OFF)
        self._set("font", "\x1b[LF" if (shape.rows, shape.dotsize) == (1, 10) else "\x1b[Lf")
        self.set_display(True)

    def update(self, change: Callable[..., object], *arguments: object) -> None:
        """Calls `change` and shows the result. No other thread or signal handler can come between the two."""
        is_changed = False

        def change_and_send() -> None:
            nonlocal is_changed
            # After a restart of the daemon, only the sending is repeated.
            if not is_changed:
                is_changed = True
                change(*arguments)
            self._send()

        self._connection.run(change_and_send)

    def clear(self) -> None:
        self._memory.clear()
        self._cleared = self._filled or (self._cleared if self._connection.is_holding else set())
        self._filled = set()
        self._unsent = {key: step for key, step in self._unsent.items() if not step.draws}
        self._unsent["clear"] = Step(Kind.CLEAR, CLEAR)
        self.move_to((0, 0))

    def home(self) -> None:
        self.move_to((0, 0))
        self.shift_right(self._memory.shift)

    def move_to(self, place: Place) -> None:
        self.cursor = place
        self.cgram_address = None

    def move_by(self, columns: int) -> None:
        row, column = self.cursor
        self.cursor = (row, column + columns)

    def shift_right(self, cells: int) -> None:
        self._memory.shift_left(-cells)

    def set_display(self, on: bool) -> None:
        self.display_on = on
        self._set("display", "\x1b[LD" if on else "\x1b[Ld")

    def set_backlight(self, on: bool) -> None:
        self.backlight_on = on
        self._set("backlight", "\x1b[L+" if on else "\x1b[L-")

    def set_cursor_style(self, underline: bool, blink: bool) -> None:
        self.underline = underline
        self.blink = blink

    def define(self, first_slot: int, rows: Sequence[int]) -> None:
        """Defines one custom character for each eight rows."""
        self.cgram_address = None
        for address, dots in enumerate(rows, first_slot * _GLYPH_ROWS):
            self._set_glyph_row(address, dots)

    def put(self, cell: str) -> None:
        """Shows one character at the cursor, and moves on."""
        is_new = self._memory.put(self.cursor, cell)
        if self._shifts_after(is_new):
            self._memory.shift_left(self.direction)
        self.move_by(self.direction)

    def write_data(self, code: int) -> None:
        if self.cgram_address is None:
            return self.put(_cells.from_code(code))
        self._set_glyph_row(self.cgram_address, code)
        self.cgram_address = (self.cgram_address + self.direction) % _CGRAM_SIZE

    def write_instruction(self, code: int) -> None:
        """Function Set is ignored, since the bus width and the number of lines are the daemon's to choose."""
        if code & 0x80:
            line, offset = divmod(code & 0x7F, 0x40)
            is_lower_row = self.shape.rows > 2 and offset >= self.shape.cols
            self.move_to((line + 2, offset - self.shape.cols) if is_lower_row else (line, offset))
        elif code & 0x40:
            self.cgram_address = code & 0x3F
        elif code & 0x20:
            pass
        elif code & 0x10:
            move = self.shift_right if code & 0x08 else self.move_by
            move(1 if code & 0x04 else -1)
        elif code & 0x08:
            self.set_display(bool(code & 0x04))
            self.set_cursor_style(underline=bool(code & 0x02), blink=bool(code & 0x01))
        elif code & 0x04:
            self.direction = 1 if code & 0x02 else -1
            self.shifts_on_write = bool(code & 0x01)
        elif code & 0x02:
            self.home()
        elif code & 0x01:
            self.clear()

    def _shifts_after(self, is_new: bool) -> bool:
        """Whether the display shifts after a character. `is_new` says that its cell held another one."""
        return self.shifts_on_write

    def _set_glyph_row(self, address: int, dots: int) -> None:
        self._cgram[address] = dots & 0x1F
        slot = address // _GLYPH_ROWS
        rows = self._cgram[slot * _GLYPH_ROWS : (slot + 1) * _GLYPH_ROWS]
        self._set(("glyph", slot), f"\x1b[LG{slot:d}{rows.hex()};")

    def _set(self, key: Hashable, sequence: str) -> None:
        self._unsent[key] = Step(Kind.SETTING, sequence, key)

    def _send(self) -> None:
        for place, cell in self._memory.take_changes().items():
            # Each cell has its own goto, so that neighbours cannot join into one character.
            self._unsent[place] = Step(Kind.DRAWING, _goto(place) + cell, place)
            self._cleared.discard(place)
            if cell == " ":
                self._filled.discard(place)
            else:
                self._filled.add(place)
        cursor = Step(Kind.SETTING, self._spell_cursor(), "cursor")
        self._connection.send([*self._unsent.values(), cursor], hold=bool(self._cleared))
        self._unsent.clear()
        self._connection.require_display()

    def _spell_cursor(self) -> str:
        place = self._memory.in_view_at(self.cursor)
        if place is None:
            return "\x1b[Lc\x1b[Lb"
        return _goto(place) + ("\x1b[LC" if self.underline else "\x1b[Lc") + ("\x1b[LB" if self.blink else "\x1b[Lb")


def _goto(place: Place) -> str:
    return goto(place[0] + 1, place[1] + 1)
