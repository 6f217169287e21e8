"""The classes of Adafruit_CharLCD on the lcdterm daemon.

    from lcdterm import adafruit_charlcd as LCD

    lcd = LCD.Adafruit_CharLCD(25, 24, 23, 17, 18, 22, 16, 2)
    lcd.message("Hello\\nworld")

The pins are ignored, since the daemon has its own settings. Rows and columns count from 0.
"""

from __future__ import annotations

import math
import operator
import time
from collections.abc import Iterable, Sequence

from . import _cells, _i2c, _rpi_gpio
from . import _instructions as hd44780
from ._buttons import STATE, warn_without_buttons
from ._controller import Controller
from ._errors import RangeError, public
from ._instructions import *  # noqa: F403
from ._memory import LINE
from ._values import check, number

LCD_ROW_OFFSETS = (0x00, 0x40, 0x14, 0x54)

# The bits of the plate's expander.
SELECT, RIGHT, DOWN, UP, LEFT = 0, 1, 2, 3, 4
LCD_PLATE_RED, LCD_PLATE_GREEN, LCD_PLATE_BLUE = 6, 7, 8
LCD_PLATE_D7, LCD_PLATE_D6, LCD_PLATE_D5, LCD_PLATE_D4 = 9, 10, 11, 12
LCD_PLATE_EN, LCD_PLATE_RW, LCD_PLATE_RS = 13, 14, 15

__all__ = ["DOWN", "LEFT", "RIGHT", "SELECT", "UP", "Adafruit_CharLCD", "Adafruit_CharLCDPlate", "Adafruit_RGBCharLCD"]
__all__ += [name for name in dir() if name.startswith("LCD_")]

_BUTTON_NAMES = {SELECT: "enter", RIGHT: "right", DOWN: "down", UP: "up", LEFT: "left"}
_TIME_OF_A_READ = 0.001

# Adafruit's library does this when it is imported.
if (_gpio := _rpi_gpio.find()) and _gpio.getmode() is None:
    _gpio.setmode(_gpio.BCM)


@public
class Adafruit_CharLCD:
    """Draws on the shared screen. If the daemon restarts, the next call waits for it and draws everything again."""

    def __init__(
        self,
        rs: object,
        en: object,
        d4: object,
        d5: object,
        d6: object,
        d7: object,
        cols: int,
        lines: int,
        backlight: object = None,
        invert_polarity: bool = True,
        enable_pwm: bool = False,
        gpio: object = None,
        pwm: object = None,
        initial_backlight: float = 1.0,
        *,
        keep_going: bool = True,
    ) -> None:
        """Connects as `lcdterm.Display` does, and clears the screen.

        With `keep_going=False`, drawing raises `lcdterm.DaemonError` while the display is unplugged.
        """
        self._lcdterm = _Driver(None, cols, lines, keep_going)
        self._lcdterm.has_backlight_pin = backlight is not None
        self._lcdterm.dims = bool(enable_pwm)
        self._lcdterm.start(_level("initial_backlight", 1 if backlight is None else initial_backlight), None)

    @property
    def _cols(self) -> int:
        """Scripts read this and `_lines`, since the library has no public way to get the size."""
        return self._lcdterm.columns

    @property
    def _lines(self) -> int:
        return self._lcdterm.lines

    def message(self, text: Iterable[str]) -> None:
        """Writes at the cursor. The first newline of each message goes to row 1, the second to row 2, and so on.

        Characters below 256 are codes of the character ROM, and higher ones are shown as themselves.
        """
        self._lcdterm.update(self._lcdterm.write_message, _cells.join(text, "message"))

    def clear(self) -> None:
        """Blanks the screen and goes home. Text that is written again at once does not flicker."""
        self._lcdterm.update(self._lcdterm.write_instruction, hd44780.LCD_CLEARDISPLAY)

    def home(self) -> None:
        """Goes to the top left, and undoes any shift."""
        self._lcdterm.update(self._lcdterm.home)

    def set_cursor(self, col: int, row: int) -> None:
        check("col", col, -2 * LINE, 2 * LINE)
        check("row", row, 0, 255)
        self._lcdterm.update(self._lcdterm.go_to_row, operator.index(row), operator.index(col))

    def enable_display(self, enable: bool) -> None:
        self._lcdterm.update(self._lcdterm.set_display, bool(enable))

    def show_cursor(self, show: bool) -> None:
        self._lcdterm.update(setattr, self._lcdterm, "underline", bool(show))

    def blink(self, blink: bool) -> None:
        self._lcdterm.update(setattr, self._lcdterm, "blink", bool(blink))

    def move_left(self) -> None:
        """Moves all text by one cell."""
        self._lcdterm.update(self._lcdterm.shift_right, -1)

    def move_right(self) -> None:
        """Moves all text by one cell."""
        self._lcdterm.update(self._lcdterm.shift_right, 1)

    def set_left_to_right(self) -> None:
        self._lcdterm.update(self._lcdterm.choose_direction, 1)

    def set_right_to_left(self) -> None:
        self._lcdterm.update(self._lcdterm.choose_direction, -1)

    def autoscroll(self, autoscroll: bool) -> None:
        """Sets whether each new character pushes the text aside, so that the cursor seems to stand still."""
        self._lcdterm.update(self._lcdterm.choose_autoscroll, bool(autoscroll))

    def create_char(self, location: int, pattern: Sequence[int]) -> None:
        r"""Defines custom character 0 to 7, which "\x00" to "\x07" show, from eight rows of five bits."""
        if not hasattr(pattern, "__len__") or len(pattern) < 8:
            raise RangeError(f"pattern cannot be {pattern!r}. Give a list of 8 rows")
        rows = [_cells.byte("a row of dots", pattern[index]) for index in range(8)]
        self._lcdterm.update(self._lcdterm.define, _cells.byte("location", location) % 8, rows)

    def set_backlight(self, backlight: float) -> None:
        """0 is off, and anything else is on. With `enable_pwm`, it is a brightness from 0 to 1."""
        if self._lcdterm.has_backlight_pin:
            self._lcdterm.update(self._lcdterm.light, _level("backlight", backlight))

    def write8(self, value: int, char_mode: bool = False) -> None:
        """Does what that instruction of the HD44780 would. With `char_mode`, the value is data."""
        write = self._lcdterm.write_data if char_mode else self._lcdterm.write_instruction
        self._lcdterm.update(write, _cells.byte("value", value))


@public
class Adafruit_RGBCharLCD(Adafruit_CharLCD):
    """The same, for a display with an RGB backlight. A single-color backlight is on for any color but black."""

    def __init__(
        self,
        rs: object,
        en: object,
        d4: object,
        d5: object,
        d6: object,
        d7: object,
        cols: int,
        lines: int,
        red: object,
        green: object,
        blue: object,
        gpio: object = None,
        invert_polarity: bool = True,
        enable_pwm: bool = False,
        pwm: object = None,
        initial_color: Sequence[float] = (1.0, 1.0, 1.0),
        *,
        keep_going: bool = True,
    ) -> None:
        color = _color(*initial_color)
        self._lcdterm = _Driver(None, cols, lines, keep_going)
        self._lcdterm.dims = bool(enable_pwm)
        self._lcdterm.start(1, color)

    def set_color(self, red: float, green: float, blue: float) -> None:
        """Each LED is off for 0, and on for anything else. With `enable_pwm`, each is a brightness from 0 to 1."""
        self._lcdterm.update(self._lcdterm.light_in_color, _color(red, green, blue))

    def set_backlight(self, backlight: float) -> None:
        """Lights all three LEDs alike."""
        self._lcdterm.update(self._lcdterm.light_in_color, [_level("backlight", backlight)] * 3)


@public
class Adafruit_CharLCDPlate(Adafruit_RGBCharLCD):
    """The plate, or any display whose buttons are named enter, up, down, left and right."""

    def __init__(
        self, address: int = 0x20, busnum: int | None = 1, cols: int = 16, lines: int = 2, *, keep_going: bool = True
    ) -> None:
        """Connects to the display that has this I2C address, or else as `lcdterm.Display` does."""
        self._lcdterm = _Driver(_i2c.device(address, 1 if busnum is None else busnum), cols, lines, keep_going)
        self._lcdterm.connection.ask_for_keys(STATE)
        self._lcdterm.start(1, [1, 1, 1])

    def is_pressed(self, button: int) -> bool:
        """Whether SELECT, RIGHT, DOWN, UP or LEFT is down now."""
        if button not in _BUTTON_NAMES:
            raise RangeError(f"button cannot be {button!r}. Give SELECT, RIGHT, DOWN, UP or LEFT")
        return self._lcdterm.is_down(_BUTTON_NAMES[button])


class _Driver(Controller):
    """Adds what Adafruit's library keeps in software."""

    has_backlight_pin = True
    dims = False
    _chosen_direction = 1
    """A clear makes the controller write from left to right again, but the library does not know that."""
    _has_read_buttons = False

    def __init__(self, device: _i2c.Device | None, columns: int, lines: int, keep_going: bool) -> None:
        check("cols", columns, 1, 2 * LINE)
        check("lines", lines, 1, 4)
        self.columns = operator.index(columns)
        self.lines = operator.index(lines)
        super().__init__(device, None, keep_going=keep_going)

    def start(self, level: float, color: Sequence[float] | None) -> None:
        if color is None:
            self.light(level)
        else:
            self.light_in_color(color)
        self.update(self.clear)

    def write_message(self, text: str) -> None:
        for row, line in enumerate(text.split("\n")):
            if row > 0:
                self.go_to_row(row, 0 if self._chosen_direction == 1 else self.columns - 1)
            if self.cgram_address is None:
                self.put(_cells.from_codes(line))
            else:
                for character in line:
                    self.write_data(ord(character))

    def go_to_row(self, row: int, column: int) -> None:
        # The library lets the first row past the end through. On two rows, its text is then out of sight.
        if row > self.lines:
            row = self.lines - 1
        self.move_to_line(min(row, 3), column)

    def choose_direction(self, direction: int) -> None:
        self.direction = self._chosen_direction = direction

    def choose_autoscroll(self, on: bool) -> None:
        self.shifts_on_write = on
        self.direction = self._chosen_direction

    def light(self, level: float) -> None:
        if self.dims:
            self.set_brightness(100 * _clamp(level))
        else:
            self.set_backlight(level != 0)

    def light_in_color(self, color: Sequence[float]) -> None:
        levels = [_clamp(level) if self.dims else float(level != 0) for level in color]
        brightest = max(levels)
        # The daemon keeps the color apart from the brightness.
        if brightest > 0:
            self.set_color("#" + bytes(round(255 * level / brightest) for level in levels).hex())
        self.light(brightest)

    def is_down(self, name: str) -> bool:
        # A child process has to ask again.
        self.connection.ask_for_keys(STATE)
        if not self._has_read_buttons:
            self._has_read_buttons = True
            warn_without_buttons(self.connection.status)
        # Many scripts poll without a pause, and only the I2C bus kept them from taking the whole processor.
        time.sleep(_TIME_OF_A_READ)
        self.connection.run(self.connection.listen)
        return self.connection.buttons.is_down(name)


def _level(name: str, value: float) -> float:
    level = number(name, value or 0)
    if math.isnan(level):
        raise RangeError(f"{name} cannot be {value!r}. Give a number from 0 to 1")
    return level


def _color(red: float, green: float, blue: float) -> list[float]:
    return [_level("red", red), _level("green", green), _level("blue", blue)]


def _clamp(level: float) -> float:
    return min(max(level, 0), 1)
