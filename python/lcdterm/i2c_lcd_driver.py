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
from collections.abc import Iterable, Sequence

from . import _cells, _i2c
from ._controller import Controller
from ._errors import RangeError, public
from ._instructions import *  # noqa: F403
from ._instructions import LCD_CLEARDISPLAY
from ._memory import LINE
from ._values import check, switch

_USUAL_ADDRESS = 0x27

ADDRESS = _USUAL_ADDRESS
I2CBUS = 1
"""A script can set these two before it makes an `lcd()`, to choose between several displays."""

# The bits of the usual backpack.
Rs, Rw, En = 0x01, 0x02, 0x04
LCD_BACKLIGHT, LCD_NOBACKLIGHT = 0x08, 0x00

__all__ = ["ADDRESS", "I2CBUS", "CustomCharacters", "En", "Lcd", "Rs", "Rw", "lcd"]
__all__ += [name for name in dir() if name.startswith("LCD_")]


@public
class Lcd:
    """Draws on the shared screen. If the daemon restarts, the next call waits for it and draws everything again."""

    def __init__(self, addr: int | None = None, *, keep_going: bool = False) -> None:
        """Connects to the display that has the I2C address `addr`, or else as `lcdterm.Display` does.

        It clears the display and turns the backlight on.
        """
        if addr is None and (ADDRESS, I2CBUS) != (_USUAL_ADDRESS, 1):
            addr = ADDRESS
        # The double underscore keeps this name apart from those of a subclass.
        self.__controller = Controller(_i2c.device(addr, I2CBUS), None, keep_going=keep_going)
        self.__controller.set_backlight(True)
        self.__controller.update(self.__controller.clear)

    def lcd_display_string(self, string: Iterable[str], line: int = 1, pos: int = 0) -> None:
        """Writes from column `pos` of that line, and leaves the rest of the line as it is.

        Characters below 256 are codes of the character ROM. Text that is too long runs on through the controller's
        memory, so on four rows, line 1 goes on in line 3.
        """
        self.__write(_cells.join(string, "lcd_display_string"), line, pos)

    def lcd_display_string_pos(self, string: Iterable[str], line: int = 1, pos: int = 0) -> None:
        """The same as `lcd_display_string`."""
        self.__write(_cells.join(string, "lcd_display_string_pos"), line, pos)

    def lcd_display_extended_string(self, string: Iterable[str], line: int = 1) -> None:
        """Writes from the start of that line. A placeholder such as {0xDF} stands for that code."""
        text = _cells.join(string, "lcd_display_extended_string")
        self.__write(re.sub(r"\{0[xX]([0-9a-fA-F]{2})\}", lambda code: chr(int(code[1], 16)), text), line, 0)

    def lcd_clear(self) -> None:
        """Blanks the display and goes to the top left. Text that is written again at once does not flicker."""
        self.__controller.update(self.__controller.write_instruction, LCD_CLEARDISPLAY)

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

    def lcd_write_char(self, charvalue: int, mode: int = Rs) -> None:
        """Writes one code of the character ROM, or a custom character, at the cursor."""
        self.__write_byte(charvalue, mode)

    def lcd_write(self, cmd: int, mode: int = 0) -> None:
        """Does what that instruction of the HD44780 would. With mode 1, the byte is data."""
        self.__write_byte(cmd, mode)

    def __write_byte(self, byte: int, mode: int) -> None:
        # The copied drivers pass the mode to the backpack as it is, so some scripts add the backlight's bit.
        if mode not in (0, Rs, LCD_BACKLIGHT, Rs | LCD_BACKLIGHT):
            raise RangeError(f"mode cannot be {mode!r}. Give 0 for an instruction, or 1 for data")
        write = self.__controller.write_data if int(mode) & Rs else self.__controller.write_instruction
        self.__controller.update(write, _cells.byte("the byte", byte))

    def __write(self, text: str, line: int, pos: int) -> None:
        check("line", line, 1, 4)
        check("pos", pos, 0, LINE - 1)

        def write() -> None:
            self.__controller.move_to_line(operator.index(line) - 1, operator.index(pos))
            self.__controller.put(_cells.from_codes(text))

        self.__controller.update(write)


lcd = Lcd


@public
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


def _parse_rows(name: str, rows: Sequence[str]) -> list[int]:
    if len(rows) != 8 or not all(isinstance(row, str) and re.fullmatch("(0b)?[01]{1,8}", row) for row in rows):
        raise RangeError(f"{name} cannot be {rows!r}. Give a list of 8 rows such as '10001'")
    return [int(row, 2) for row in rows]
