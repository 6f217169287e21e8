"""The interface of the driver that tutorials have people copy, on the lcdterm daemon.

    from lcdterm import i2c_lcd_driver as I2C_LCD_driver

    mylcd = I2C_LCD_driver.lcd()
    mylcd.lcd_display_string("Hello", 1)

It takes the place of I2C_LCD_driver.py, lcddriver.py, RPi_I2C_driver.py and the `drivers` package.
Lines count from 1 and columns from 0. The daemon has its own settings for the wiring.
"""

from __future__ import annotations

import operator
import re
import unicodedata
from collections.abc import Iterable, Sequence

from . import _cells, _i2c
from ._controller import Controller, connect
from ._errors import RangeError
from ._memory import LINE, Place, Shape
from ._values import check, switch

__all__ = ["CustomCharacters", "Lcd", "lcd"]

_LINE_3_OFFSET = 20
"""Where these drivers start lines 3 and 4 in the memory of lines 1 and 2."""


class Lcd:
    """Draws on the shared screen. If the daemon restarts, the next call waits for it and draws everything again."""

    def __init__(self, addr: int | None = None, *, keep_going: bool = False) -> None:
        """Connects to the display that has the I2C address `addr`, or else as `lcdterm.Display` does.

        It clears the display and turns the backlight on.
        """
        connection = connect(self, _i2c.device(addr), keep_going=keep_going)
        columns = connection.columns if connection.rows > 2 else max(connection.columns, _LINE_3_OFFSET)
        self.__is_16x1 = (connection.columns, connection.rows) == (16, 1)
        self.__controller = Controller(connection, Shape(connection.rows, columns, 8))
        self.__controller.update(_start, self.__controller)

    def lcd_display_string(self, text: Iterable[str], line: int = 1, pos: int = 0) -> None:
        """Writes from column `pos` of that line, and leaves the rest of the line as it is.

        Characters below 256 are codes of the character ROM. Text that is too long runs on through the controller's
        memory, so on four rows, line 1 goes on in line 3.
        """
        self.__write(_cells.join(text, "lcd_display_string"), line, pos)

    def lcd_display_string_pos(self, text: Iterable[str], line: int = 1, pos: int = 0) -> None:
        """The same as `lcd_display_string`."""
        self.__write(_cells.join(text, "lcd_display_string_pos"), line, pos)

    def lcd_display_extended_string(self, text: Iterable[str], line: int = 1) -> None:
        """Writes from the start of that line. A placeholder such as {0xDF} stands for that code."""
        written = _cells.join(text, "lcd_display_extended_string")
        self.__write(re.sub(r"\{0[xX]([0-9a-fA-F]{2})\}", lambda code: chr(int(code[1], 16)), written), line, 0)

    def lcd_clear(self) -> None:
        """Blanks the display and goes to the top left. Text that is written again at once does not flicker."""
        self.__controller.update(self.__controller.clear)

    def backlight(self, state: int | str) -> None:
        """Turns the backlight on for 1, and off for 0."""
        self.__controller.update(self.__controller.set_backlight, switch(state))

    def lcd_backlight(self, state: int | str) -> None:
        """The same as `backlight`."""
        self.__controller.update(self.__controller.set_backlight, switch(state))

    def lcd_load_custom_chars(self, fontdata: Iterable[Sequence[int]]) -> None:
        """Defines the custom characters from 0 upwards. Each is a list of eight rows of five bits."""
        characters = list(fontdata)
        if len(characters) > 8:
            raise RangeError(f"cannot define {len(characters)} custom characters. Give at most 8")
        for number, rows in enumerate(characters):
            if not hasattr(rows, "__len__") or len(rows) != 8:
                raise RangeError(f"custom character {number} cannot be {rows!r}. Give a list of 8 rows for each")
        dots = [_cells.byte("a row of dots", row) for rows in characters for row in rows]
        self.__controller.update(self.__controller.define, 0, dots)

    def lcd_write_char(self, code: int) -> None:
        """Writes one code of the character ROM, or a custom character, at the cursor."""
        self.__controller.update(self.__controller.write_data, _cells.byte("the code", code))

    def lcd_write(self, byte: int, mode: int = 0) -> None:
        """Does what that instruction of the HD44780 would. With mode 1, the byte is data."""
        check("mode", mode, 0, 1)
        write = self.__controller.write_data if mode else self.__controller.write_instruction
        self.__controller.update(write, _cells.byte("the byte", byte))

    def __write(self, text: str, line: int, pos: int) -> None:
        check("line", line, 1, 4)
        check("pos", pos, 0, LINE - 1)
        place = (operator.index(line) - 1, operator.index(pos))
        if self.__is_16x1 and line == 2:
            # The usual 16x1 is wired as two lines of 8, and scripts write its right half as line 2.
            place = (0, 8 + place[1])
        self.__controller.update(_put_cells, self.__controller, place, _to_cells(text))


lcd = Lcd


class CustomCharacters:
    """Set `char_1_data` to `char_8_data`, each to eight rows such as "10001", and then load them.

    They are the codes 0 to 7, so {0x00} shows `char_1_data`. One that is not set is an empty box.
    """

    def __init__(self, lcd: Lcd) -> None:
        self.lcd = lcd
        box = ["11111", *["10001"] * 6, "11111"]
        self.char_1_data = box.copy()
        self.char_2_data = box.copy()
        self.char_3_data = box.copy()
        self.char_4_data = box.copy()
        self.char_5_data = box.copy()
        self.char_6_data = box.copy()
        self.char_7_data = box.copy()
        self.char_8_data = box.copy()

    def load_custom_characters_data(self) -> None:
        names = [f"char_{number}_data" for number in range(1, 9)]
        self.lcd.lcd_load_custom_chars([_parse_rows(name, getattr(self, name)) for name in names])


def _start(controller: Controller) -> None:
    controller.clear()
    controller.set_backlight(True)


def _put_cells(controller: Controller, place: Place, cells: list[str]) -> None:
    controller.move_to(place)
    for cell in cells:
        controller.put(cell)


def _to_cells(text: str) -> list[str]:
    """A letter with a combining accent is Unicode text, even if the two together have a number below 256."""
    clusters: list[str] = []
    for character in text:
        if clusters and unicodedata.combining(character):
            clusters[-1] += character
        else:
            clusters.append(character)
    cells: list[str] = []
    for cluster in clusters:
        is_code = len(cluster) == 1 and ord(cluster) < 256
        cells += [_cells.from_code(ord(cluster))] if is_code else _cells.from_text(re.sub("[\r\n]", " ", cluster))
    return cells


def _parse_rows(name: str, rows: Sequence[str]) -> list[int]:
    if len(rows) != 8 or not all(isinstance(row, str) and re.fullmatch("(0b)?[01]{1,8}", row) for row in rows):
        raise RangeError(f"{name} cannot be {rows!r}. Give a list of 8 rows such as '10001'")
    return [int(row, 2) for row in rows]
