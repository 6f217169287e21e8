"""RPLCD's `CharLCD` on the lcdterm daemon, for scripts that were written for its I2C or its GPIO class.

    from lcdterm.rplcd import CharLCD

    lcd = CharLCD("PCF8574", 0x27, cols=16, rows=2)
    lcd.write_string("21.5°C")

The I2C address and port choose between several displays. The rest of the wiring is ignored, since the daemon has its
own settings. Rows and columns count from 0, as in RPLCD.
"""

from __future__ import annotations

import functools
import operator
import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager

from . import _cells, _errors, _i2c, _rpi_gpio
from ._controller import Controller
from ._memory import LINE, Shape
from ._values import check

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

__all__ = ["CharLCD", "cleared", "cursor"]

_GPIO_ORDER = [
    *("numbering_mode", "pin_rs", "pin_rw", "pin_e", "pins_data", "pin_backlight", "backlight_mode"),
    *("backlight_enabled", "cols", "rows", "dotsize", "charmap", "auto_linebreaks", "compat_mode"),
]


class RangeError(_errors.RangeError, AssertionError):
    """For a bad custom character, since RPLCD raises AssertionError for that."""


def _or_in_gpio_order(initialize: Callable[..., None]) -> Callable[..., None]:
    """RPLCD's two classes take their arguments in different orders. The one for I2C begins with a string."""

    @functools.wraps(initialize)
    def call(self: CharLCD, *positional: Any, **named: Any) -> None:
        if positional and isinstance(positional[0], str):
            initialize(self, *positional, **named)
        elif len(positional) <= len(_GPIO_ORDER):
            initialize(self, **dict(zip(_GPIO_ORDER, positional)), **named)
        else:
            raise TypeError(f"CharLCD takes at most {len(_GPIO_ORDER)} positional arguments. Give the rest by name")

    return call


@_errors.public
class CharLCD:
    """Draws on the shared screen. If the daemon restarts, the next call waits for it and draws everything again."""

    @_or_in_gpio_order
    def __init__(
        self,
        i2c_expander: str | None = None,
        address: int | None = None,
        expander_params: object = None,
        port: int = 1,
        cols: int = 20,
        rows: int = 4,
        dotsize: int = 8,
        charmap: str = "A02",
        auto_linebreaks: bool = True,
        backlight_enabled: bool = True,
        *,
        numbering_mode: int | None = None,
        pin_rs: int | None = None,
        pin_rw: int | None = None,
        pin_e: int | None = None,
        pins_data: Sequence[int] | None = None,
        pin_backlight: int | None = None,
        backlight_mode: str = "active_low",
        compat_mode: bool = False,
        keep_going: bool = True,
    ) -> None:
        """Connects to the display that has this I2C address, or else as `lcdterm.Display` does, and clears the screen.

        The arguments can also be in the order of RPLCD's GPIO class, which begins with `numbering_mode`.
        With `keep_going=False`, drawing raises `lcdterm.DaemonError` while the display is unplugged.
        """
        check("rows", rows, 1, 4)
        check("cols", cols, 1, 2 * LINE)
        _choose("dotsize", dotsize, (8, 10))
        _choose("charmap", charmap, ("A00", "A02", "ST0B"))
        if numbering_mode is not None and (gpio := _rpi_gpio.find()):
            gpio.setmode(numbering_mode)

        self.lcd = Shape(rows, cols, dotsize)
        self.auto_linebreaks = auto_linebreaks
        # The double underscores keep these names apart from those of a subclass.
        self.__controller = _WrappingController(_i2c.device(address, port), self.lcd, keep_going=keep_going)
        self.__is_miscoded = charmap == "A02" and self.__controller.connection.status["rom"] != "a02"
        self.__controller.set_backlight(bool(backlight_enabled))
        self.clear()

    def close(self, clear: bool = False) -> None:
        """Disconnects once all is on the display. The text stays, unless `clear` is given."""
        if clear:
            self.clear()
        self.__controller.disconnect()

    @property
    def cursor_pos(self) -> tuple[int, int]:
        """The row and the column. Without `auto_linebreaks` it may lie beyond the edge."""
        return self.__controller.cursor

    @cursor_pos.setter
    def cursor_pos(self, place: Sequence[int]) -> None:
        if not hasattr(place, "__getitem__") or len(place) != 2:
            raise _errors.RangeError(f"cursor_pos cannot be {place!r}. Give a row and a column, such as (1, 0)")
        row, column = place
        check("the row", row, 0, self.__controller.shape.rows - 1 if self.auto_linebreaks else 3)
        if self.auto_linebreaks:
            check("the column", column, 0, self.__controller.shape.cols - 1)
        self.__update(self.__controller.move_to, (operator.index(row), operator.index(column)))

    @property
    def text_align_mode(self) -> str:
        """With "left" the cursor goes rightwards as it writes, and with "right" leftwards."""
        return "left" if self.__controller.direction == 1 else "right"

    @text_align_mode.setter
    def text_align_mode(self, mode: str) -> None:
        _choose("text_align_mode", mode, ("left", "right"))
        self.__update(setattr, self.__controller, "direction", 1 if mode == "left" else -1)

    @property
    def write_shift_mode(self) -> str:
        """What is seen to move as text is written: the "cursor" or the "display"."""
        return "display" if self.__controller.shifts_on_write else "cursor"

    @write_shift_mode.setter
    def write_shift_mode(self, mode: str) -> None:
        _choose("write_shift_mode", mode, ("cursor", "display"))
        self.__update(setattr, self.__controller, "shifts_on_write", mode == "display")

    @property
    def cursor_mode(self) -> str:
        """One of "hide", "line" and "blink"."""
        return "blink" if self.__controller.blink else "line" if self.__controller.underline else "hide"

    @cursor_mode.setter
    def cursor_mode(self, mode: str) -> None:
        _choose("cursor_mode", mode, ("hide", "line", "blink"))
        self.__update(self.__controller.set_cursor_style, mode == "line", mode == "blink")

    @property
    def display_enabled(self) -> bool:
        return self.__controller.display_on

    @display_enabled.setter
    def display_enabled(self, on: bool) -> None:
        self.__update(self.__controller.set_display, bool(on))

    @property
    def backlight_enabled(self) -> bool:
        return self.__controller.backlight_on

    @backlight_enabled.setter
    def backlight_enabled(self, on: bool) -> None:
        self.__update(self.__controller.set_backlight, bool(on))

    def write_string(self, value: Iterable[str]) -> None:
        r"""Writes any Unicode text. "\n" goes down a row, and "\r" to the row's start.

        The two together do nothing after a row that was filled, since the cursor has gone on already.
        """
        text = _cells.join(value, "write_string")
        if self.__is_miscoded:
            # RPLCD's default charmap passes these on as codes, which the usual ROM shows as a degree sign and a block.
            text = re.sub(r"(?<![^\W\d])\xdf", "°", text).replace("\xff", "█")
        self.__update(self.__controller.write_text, text)

    def write(self, value: int) -> None:
        """Writes one code of the character ROM, or a custom character. After a CGRAM address, it is a row of dots."""
        self.__update(self.__controller.write_data, _cells.byte("the code", value))

    def cr(self) -> None:
        self.write_string("\r")

    def lf(self) -> None:
        self.write_string("\n")

    def crlf(self) -> None:
        self.write_string("\r\n")

    def clear(self) -> None:
        """Blanks the screen and goes home. Text that is written again at once does not flicker."""
        self.__update(self.__controller.clear)

    def home(self) -> None:
        """Goes to the top left, and undoes any shift."""
        self.__update(self.__controller.home)

    def shift_display(self, amount: int) -> None:
        """Moves all text to the right by so many cells, or to the left if it is negative."""
        self.__update(self.__controller.shift_right, operator.index(amount))

    def create_char(self, location: int, bitmap: Sequence[int]) -> None:
        r"""Defines custom character 0 to 7, which "\x00" to "\x07" show, from eight rows of five bits."""
        if location not in range(8) or len(bitmap) != 8:
            raise RangeError(f"cannot define character {location!r} from {len(bitmap)} rows. Give 0 to 7, and 8 rows")
        self.__update(self.__controller.define, operator.index(location), [operator.index(row) for row in bitmap])

    def command(self, value: int) -> None:
        """Does what that instruction of the HD44780 would. The bus's width and the number of lines stay."""
        self.__update(self.__controller.write_instruction, _cells.byte("the instruction", value))

    def __update(self, change: Callable[..., object], *arguments: object) -> None:
        self.__controller.wraps = bool(self.auto_linebreaks)
        self.__controller.update(change, *arguments)


# RPLCD builds each property from methods such as `_set_backlight_enabled`, and some scripts call those.
for _name, _member in vars(CharLCD).copy().items():
    if isinstance(_member, property):
        setattr(CharLCD, f"_get_{_name}", _member.fget)
        setattr(CharLCD, f"_set_{_name}", _member.fset)


@contextmanager
def cursor(lcd: CharLCD, row: int, col: int) -> Iterator[None]:
    """Moves the cursor before the block. As in RPLCD, it does not move it back."""
    lcd.cursor_pos = (row, col)
    yield


@contextmanager
def cleared(lcd: CharLCD) -> Iterator[None]:
    """Clears the screen before the block."""
    lcd.clear()
    yield


class _WrappingController(Controller):
    """Adds the line breaks that RPLCD makes in software."""

    wraps = True
    _has_just_wrapped = False

    def write_text(self, text: str) -> None:
        if self.cgram_address is not None:
            for character in text:
                self.write_data(ord(character))
            return
        for piece in re.findall(r"\r\n|\n\r|.", _cells.from_text(text), re.DOTALL):
            if piece[0] not in "\r\n":
                self.put([piece])
            elif len(piece) == 1 or not self._has_just_wrapped:
                self._break_line(piece)

    def move_by(self, columns: int) -> None:
        super().move_by(columns)
        self._has_just_wrapped = self.wraps and self.cursor[1] not in range(self.shape.cols)
        if self._has_just_wrapped:
            self._break_line("\r\n")

    def _shifts_after(self, is_new: bool) -> bool:
        # RPLCD does not send a character that is there already, so that one shifts nothing.
        return self.shifts_on_write and is_new

    def _break_line(self, controls: str) -> None:
        row, column = self.cursor
        if "\n" in controls:
            row = row + 1 if row + 1 < self.shape.rows else 0
        if "\r" in controls:
            column = 0 if self.direction == 1 else self.shape.cols - 1
        self.cursor = (row, column)


def _choose(name: str, value: object, choices: tuple[object, ...]) -> None:
    if value not in choices:
        raise _errors.RangeError(f"{name} cannot be {value!r}. Give {' or '.join(map(repr, choices))}")
