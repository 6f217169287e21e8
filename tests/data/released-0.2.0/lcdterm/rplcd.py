"""RPLCD's `CharLCD` on the lcdterm daemon, for scripts that were written for its I2C or its GPIO class.

    from lcdterm.rplcd import CharLCD

    lcd = CharLCD("PCF8574", 0x27, cols=16, rows=2)
    lcd.write_string("21.5°C")

The wiring is the daemon's business, and is ignored here. Rows and columns count from 0, as in RPLCD.
"""

from __future__ import annotations

import operator
import re
import unicodedata
import weakref
from collections.abc import Sequence
from typing import Any, overload

from ._errors import RangeError
from ._rplcd_memory import LINE, Memory, Place, Shape
from ._rplcd_screen import CURSORS, UTF_8, SharedScreen
from ._values import check, own

__all__ = ["CharLCD"]

_COMMON = ["cols", "rows", "dotsize", "charmap", "auto_linebreaks"]
_I2C = ["i2c_expander", "address", "expander_params", "port", *_COMMON, "backlight_enabled"]
_PINS = ["numbering_mode", "pin_rs", "pin_rw", "pin_e", "pins_data", "pin_backlight", "backlight_mode"]
_GPIO = [*_PINS, "backlight_enabled", *_COMMON, "compat_mode"]
_VOICING_MARKS = {0x3099: "\uff9e", 0x309A: "\uff9f"}


class CharLCD:
    """Draws on the shared screen. If the daemon restarts, the next call waits for it and draws everything again."""

    @overload
    def __init__(
        self,
        i2c_expander: str,
        address: int,
        expander_params: object = None,
        port: int = 1,
        cols: int = 20,
        rows: int = 4,
        dotsize: int = 8,
        charmap: str = "A02",
        auto_linebreaks: bool = True,
        backlight_enabled: bool = True,
    ) -> None: ...

    @overload
    def __init__(
        self,
        numbering_mode: int | None = None,
        pin_rs: int | None = None,
        pin_rw: int | None = None,
        pin_e: int | None = None,
        pins_data: Sequence[int] | None = None,
        pin_backlight: int | None = None,
        backlight_mode: str = "active_low",
        backlight_enabled: bool = True,
        cols: int = 20,
        rows: int = 4,
        dotsize: int = 8,
        charmap: str = "A02",
        auto_linebreaks: bool = True,
        compat_mode: bool = False,
    ) -> None: ...

    def __init__(self, *positional: Any, **named: Any) -> None:
        """Connects as `lcdterm.Display` does, and clears the screen."""
        given = _by_name(positional, named)
        self.lcd = Shape(given.get("rows", 4), given.get("cols", 20), given.get("dotsize", 8))
        self.auto_linebreaks: bool = given.get("auto_linebreaks", True)
        check("rows", self.lcd.rows, 1, 4)
        check("cols", self.lcd.cols, 1, 2 * LINE)
        _choose("dotsize", self.lcd.dotsize, (8, 10))
        charmap = _choose("charmap", given.get("charmap", "A02"), ("A00", "A02", "ST0B"))

        self._screen = SharedScreen()
        # Also at the script's end, which must wait for its last text.
        weakref.finalize(self, self._screen.leave)
        self._memory = Memory(self.lcd, self._screen.rows, self._screen.columns)
        self._is_miscoded = charmap == "A02" and self._screen.rom != "a02"
        self._cursor: Place = (0, 0)
        self._cursor_mode = "hide"
        self._has_just_wrapped = False
        self._text_align_mode = "left"
        self._write_shift_mode = "cursor"
        self.clear()
        self._screen.set("font", "\x1b[LF" if (self.lcd.rows, self.lcd.dotsize) == (1, 10) else "\x1b[Lf")
        self.display_enabled = True
        self.backlight_enabled = given.get("backlight_enabled", True)

    def close(self, clear: bool = False) -> None:
        """Disconnects once all is on the display. The text stays, unless `clear` is given."""
        if clear:
            self.clear()
        self._screen.close()

    @property
    def cursor_pos(self) -> tuple[int, int]:
        """Row and column. Without `auto_linebreaks` it may lie beyond the edge."""
        return self._cursor

    @cursor_pos.setter
    def cursor_pos(self, place: Sequence[int]) -> None:
        if not hasattr(place, "__getitem__") or len(place) != 2:
            raise RangeError(f"cursor_pos cannot be {place!r}. Give a row and a column, such as (1, 0)")
        row, column = place
        check("the row", row, 0, self.lcd.rows - 1 if self.auto_linebreaks else 3)
        if self.auto_linebreaks:
            check("the column", column, 0, self.lcd.cols - 1)
        self._cursor = (operator.index(row), operator.index(column))
        self._show()

    @property
    def text_align_mode(self) -> str:
        """With "left" the cursor goes rightwards as it writes, and with "right" leftwards."""
        return self._text_align_mode

    @text_align_mode.setter
    def text_align_mode(self, mode: str) -> None:
        self._text_align_mode = _choose("text_align_mode", mode, ("left", "right"))

    @property
    def write_shift_mode(self) -> str:
        """What is seen to move as text is written: the "cursor" or the "display"."""
        return self._write_shift_mode

    @write_shift_mode.setter
    def write_shift_mode(self, mode: str) -> None:
        self._write_shift_mode = _choose("write_shift_mode", mode, ("cursor", "display"))

    @property
    def cursor_mode(self) -> str:
        """One of "hide", "line" and "blink"."""
        return self._cursor_mode

    @cursor_mode.setter
    def cursor_mode(self, mode: str) -> None:
        self._cursor_mode = _choose("cursor_mode", mode, tuple(CURSORS))
        self._show()

    @property
    def display_enabled(self) -> bool:
        return self._display_enabled

    @display_enabled.setter
    def display_enabled(self, on: bool) -> None:
        self._display_enabled = bool(on)
        self._screen.set("display", "\x1b[LD" if on else "\x1b[Ld")

    @property
    def backlight_enabled(self) -> bool:
        return self._backlight_enabled

    @backlight_enabled.setter
    def backlight_enabled(self, on: bool) -> None:
        self._backlight_enabled = bool(on)
        self._screen.set("backlight", "\x1b[L+" if on else "\x1b[L-")

    def write_string(self, value: str) -> None:
        r"""Writes any Unicode text. "\n" goes down a row, and "\r" to the row's start.

        The two together do nothing after a row that was filled, since the cursor has gone on already.
        """
        if not isinstance(value, str):
            raise TypeError(f"write_string takes a str, not {type(value).__name__}. Use str() or decode()")
        if self._is_miscoded:
            # RPLCD's default charmap passes these on as codes, which the usual ROM shows as a degree sign and a block.
            value = re.sub(r"(?<![^\W\d])\xdf", "°", value).replace("\xff", "█")
        for piece in re.findall(r"\r\n|\n\r|.", _one_for_each_cell(value), re.DOTALL):
            if piece[0] not in "\r\n":
                self._put(piece)
            elif len(piece) == 1 or not self._has_just_wrapped:
                self._break_line(piece)
        self._show()

    def write(self, value: int) -> None:
        """Writes one code of the character ROM, or a custom character."""
        check("the code", value, 0, 255)
        self._put(_rom_code(operator.index(value)))
        self._show()

    def cr(self) -> None:
        self.write_string("\r")

    def lf(self) -> None:
        self.write_string("\n")

    def crlf(self) -> None:
        self.write_string("\r\n")

    def clear(self) -> None:
        """Blanks the screen and goes home. What is written again at once does not flicker."""
        self._memory.clear()
        self._screen.clear()
        self.home()

    def home(self) -> None:
        """Goes to the top left, and undoes any shift."""
        self._cursor = (0, 0)
        self.shift_display(self._memory.shift)

    def shift_display(self, amount: int) -> None:
        """Moves all text to the right by so many cells, or to the left if it is negative."""
        self._memory.shift_left(-operator.index(amount))
        self._show()

    def create_char(self, location: int, bitmap: Sequence[int]) -> None:
        r"""Defines custom character 0 to 7, which "\x00" to "\x07" show, from eight rows of five bits."""
        if location not in range(8) or len(bitmap) != 8:
            raise _BadCharacter(
                f"cannot define character {location!r} from {len(bitmap)} rows. Give 0 to 7, and 8 rows"
            )
        self._screen.set(f"glyph {location}", f"\x1b[LG{location:d}{bytes(row & 0x1F for row in bitmap).hex()};")

    def command(self, value: int) -> None:
        """Does what that instruction of the HD44780 would. The bus's width and the number of lines stay."""
        check("the instruction", value, 0, 255)
        kind = operator.index(value).bit_length()
        if kind == 1:
            self.clear()
        elif kind == 2:
            self.home()
        elif kind == 3:
            self.text_align_mode = "left" if value & 2 else "right"
            self.write_shift_mode = "display" if value & 1 else "cursor"
        elif kind == 4:
            self.display_enabled = bool(value & 4)
            self.cursor_mode = "blink" if value & 1 else "line" if value & 2 else "hide"
        elif kind == 5 and value & 8:
            self.shift_display(1 if value & 4 else -1)
        elif kind == 5:
            self._step(1 if value & 4 else -1)
        elif kind == 7:
            raise NotImplementedError("the daemon keeps the controller's CGRAM to itself. Use create_char")
        elif kind == 8:
            line, offset = divmod(value & 0x7F, 0x40)
            goes_on = self.lcd.rows > 2 and offset >= self.lcd.cols
            self._cursor = (line + 2, offset - self.lcd.cols) if goes_on else (line, offset)
        self._show()

    def _put(self, cell: str) -> None:
        step = 1 if self._text_align_mode == "left" else -1
        # RPLCD does not send a character that is there already, so that one shifts nothing.
        if self._memory.put(self._cursor, cell) and self._write_shift_mode == "display":
            self._memory.shift_left(step)
        self._step(step)

    def _step(self, step: int) -> None:
        row, column = self._cursor
        self._cursor = (row, column + step)
        self._has_just_wrapped = bool(self.auto_linebreaks) and column + step not in range(self.lcd.cols)
        if self._has_just_wrapped:
            self._break_line("\r\n")

    def _break_line(self, controls: str) -> None:
        row, column = self._cursor
        if "\n" in controls:
            row = row + 1 if row + 1 < self.lcd.rows else 0
        if "\r" in controls:
            column = 0 if self._text_align_mode == "left" else self.lcd.cols - 1
        self._cursor = (row, column)

    def _show(self) -> None:
        self._screen.draw(self._memory.take_changes(), self._memory.in_view_at(self._cursor), self._cursor_mode)


class _BadCharacter(RangeError, AssertionError):
    """RPLCD raises AssertionError here."""


def _by_name(positional: Sequence[Any], named: dict[str, Any]) -> dict[str, Any]:
    """Of RPLCD's two classes, the one for I2C begins with a string."""
    names = _I2C if positional and isinstance(positional[0], str) else _GPIO
    if len(positional) > len(names):
        raise TypeError(f"CharLCD takes at most {len(names)} positional arguments. Give the rest by name")
    given = dict(zip(names, positional))
    for name in named:
        if name in given or name not in _I2C + _GPIO:
            raise TypeError(f"CharLCD cannot take {name!r} here. Give the arguments of RPLCD's I2C or GPIO class once")
    return given | named


def _choose(name: str, value: Any, choices: tuple[Any, ...]) -> str:
    if value not in choices:
        raise RangeError(f"{name} cannot be {value!r}. Give {' or '.join(map(repr, choices))}")
    return str(value)


def _one_for_each_cell(text: str) -> str:
    """Accents join their letters, but a kana's voicing mark has a cell of its own. Controls become blanks."""
    parts = re.sub("[\u3040-\u30ff]", lambda kana: unicodedata.normalize("NFD", kana[0]), text)
    letters = re.sub("[\x08\t\x0b\x0c\x0e-\x1f\x7f-\x9f\ud800-\udfff]", " ", parts.translate(_VOICING_MARKS))
    composed = unicodedata.normalize("NFC", letters)
    return "".join(letter for letter in composed if unicodedata.category(letter) not in ("Mn", "Me", "Cf"))


def _rom_code(code: int) -> str:
    if code < 0x10:
        return chr(code & 7)
    if code == 0x1B:
        # It cannot be sent, and most ROMs leave it blank.
        return " "
    if 0x20 <= code < 0x7E and chr(code) != "\\":
        return chr(code)
    return own("encoding;raw") + bytes([code]).decode("ascii", "surrogateescape") + UTF_8
