"""A model of the HD44780, for scripts that were written to drive one themselves."""

from __future__ import annotations

import weakref
from collections.abc import Callable, Iterable, Sequence

from . import _cells, _i2c
from . import _instructions as hd44780
from ._connection import TIMEOUT, Connection
from ._lease import Lease
from ._memory import Place, Shape
from ._picture import Picture
from ._values import define_glyph, own, with_color

_GLYPH_ROWS = 8
_CGRAM_SIZE = 8 * _GLYPH_ROWS


class Controller:
    """Draws on the shared screen, for as long as it exists. Each drop-in is a thin layer on one of these.

    Make every change inside `update`. Rows and columns count from 0.
    """

    def __init__(self, device: _i2c.Device | None, shape: Shape | None, *, keep_going: bool) -> None:
        """Connects to the display at `device`. Without a shape, it follows the size of that display."""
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
        self._cgram = bytearray(_CGRAM_SIZE)
        self._picture = Picture(shape)

        path = _i2c.find_socket(device)
        self.connection = Connection(path, self._picture, timeout=TIMEOUT, keep_going=keep_going, is_drop_in=True)
        # The end of the script must wait for its last text.
        self._lease = Lease(self.connection, ends_at_exit=True)
        self.connection.open(waits=False)
        # A script that is run again and again then redraws its text without flicker.
        self.connection.redraw.is_blank = not self.connection.status["has_shared_text"]
        if device:
            weakref.finalize(self, _i2c.release, self.connection)
            _i2c.claim(self.connection, path, device)

        self._picture.set("font", "\x1b[LF" if (self.shape.rows, self.shape.dotsize) == (1, 10) else "\x1b[Lf")
        self.set_display(True)

    @property
    def shape(self) -> Shape:
        return self._picture.memory.shape

    def disconnect(self) -> None:
        """The next update connects again."""
        self.connection.disconnect()
        _i2c.release(self.connection)

    def update(self, change: Callable[..., object], *arguments: object) -> None:
        """Calls `change` and shows the result. No other thread or signal handler can come between the two."""
        is_changed = False

        def change_and_send() -> None:
            nonlocal is_changed
            # This comes first, because a new daemon may have another size.
            self.connection.connect()
            # If the daemon is lost after the change, only the sending is repeated.
            if not is_changed:
                is_changed = True
                change(*arguments)
            self._picture.set_cursor(self.cursor, underline=self.underline, blink=self.blink)
            self.connection.send([self._picture.changes()])
            self._picture.mark_sent()
            self.connection.require_display()

        self.connection.run(change_and_send)

    def clear(self) -> None:
        self._picture.clear()
        self.move_to((0, 0))

    def home(self) -> None:
        self.move_to((0, 0))
        self.shift_right(self._picture.memory.shift)

    def move_to(self, place: Place) -> None:
        self.cursor = place
        self.cgram_address = None

    def move_to_line(self, line: int, column: int) -> None:
        """The usual 16x1 is wired as two lines of 8, so its right half is line 1."""
        if self.connection.size == (16, 1) and line == 1:
            self.move_to((0, 8 + column))
        else:
            self.move_to((line, column))

    def move_by(self, columns: int) -> None:
        row, column = self.cursor
        self.cursor = (row, column + columns)

    def shift_right(self, cells: int) -> None:
        self._picture.memory.shift_left(-cells)

    def set_display(self, on: bool) -> None:
        self.display_on = on
        self._picture.set("display", "\x1b[LD" if on else "\x1b[Ld")

    def set_backlight(self, on: bool) -> None:
        self.backlight_on = on
        self._picture.set("backlight", "\x1b[L+" if on else "\x1b[L-")

    def set_brightness(self, percent: float) -> None:
        self.backlight_on = percent > 0
        self._picture.set("backlight", own("backlight", percent=percent))

    def set_color(self, color: str) -> None:
        self._picture.set("color", own(with_color("backlight", color)))

    def set_cursor_style(self, underline: bool, blink: bool) -> None:
        self.underline = underline
        self.blink = blink

    def define(self, first_slot: int, rows: Sequence[int]) -> None:
        """Defines one custom character for each eight rows."""
        self.cgram_address = None
        for address, dots in enumerate(rows, first_slot * _GLYPH_ROWS):
            self._set_glyph_row(address, dots)

    def put(self, cells: Iterable[str]) -> None:
        """Shows each cell at the cursor, and moves on."""
        for cell in cells:
            is_new = self._picture.memory.put(self.cursor, cell)
            if self._shifts_after(is_new):
                self._picture.memory.shift_left(self.direction)
            self.move_by(self.direction)

    def write_data(self, code: int) -> None:
        if self.cgram_address is None:
            self.put([_cells.from_code(code)])
        else:
            self._set_glyph_row(self.cgram_address, code)
            self.cgram_address = (self.cgram_address + self.direction) % _CGRAM_SIZE

    def write_instruction(self, code: int) -> None:
        """Function Set is ignored, since the bus width and the number of lines are the daemon's to choose."""
        if code & hd44780.LCD_SETDDRAMADDR:
            line, offset = divmod(code & 0x7F, 0x40)
            is_lower_row = self.shape.rows > 2 and offset >= self.shape.cols
            self.move_to((line + 2, offset - self.shape.cols) if is_lower_row else (line, offset))
        elif code & hd44780.LCD_SETCGRAMADDR:
            self.cgram_address = code % _CGRAM_SIZE
        elif code & hd44780.LCD_FUNCTIONSET:
            pass
        elif code & hd44780.LCD_CURSORSHIFT:
            move = self.shift_right if code & hd44780.LCD_DISPLAYMOVE else self.move_by
            move(1 if code & hd44780.LCD_MOVERIGHT else -1)
        elif code & hd44780.LCD_DISPLAYCONTROL:
            self.set_display(bool(code & hd44780.LCD_DISPLAYON))
            self.set_cursor_style(underline=bool(code & hd44780.LCD_CURSORON), blink=bool(code & hd44780.LCD_BLINKON))
        elif code & hd44780.LCD_ENTRYMODESET:
            self.direction = 1 if code & hd44780.LCD_ENTRYLEFT else -1
            self.shifts_on_write = bool(code & hd44780.LCD_ENTRYSHIFTINCREMENT)
        elif code & hd44780.LCD_RETURNHOME:
            self.home()
        elif code & hd44780.LCD_CLEARDISPLAY:
            self.clear()
            # The datasheet says that this instruction also sets I/D.
            self.direction = 1

    def _shifts_after(self, is_new: bool) -> bool:
        """Whether the display shifts after a character. `is_new` says that its cell held another one."""
        return self.shifts_on_write

    def _set_glyph_row(self, address: int, dots: int) -> None:
        self._cgram[address] = dots & 0x1F
        slot = address // _GLYPH_ROWS
        rows = self._cgram[slot * _GLYPH_ROWS : (slot + 1) * _GLYPH_ROWS]
        self._picture.set(("glyph", slot), define_glyph(slot, bytes(rows)))
