"""`lcdterm.i2c_lcd_driver` against the real daemon on the simulated chip."""

from unittest import mock

import lcdterm
from lcdterm import i2c_lcd_driver as driver
from support import DriverCase

HEART = [0, 10, 31, 31, 14, 4, 0, 0]


class TutorialDriverTest(DriverCase):
    def test_every_recorded_program_does_what_it_did_with_the_copied_drivers(self):
        self.replay("tutorial-driver-cases.jsonl", 50)

    def test_characters_below_256_are_codes_and_higher_ones_are_text(self):
        lcd = driver.lcd()
        lcd.lcd_display_string("21\xdfC \\ że\u0301\x1b[2J")
        lcd.lcd_display_string_pos("€{0xFF}", 2, 3)
        self.assertEqual(self.rows(), ["21ﾟC ¥ żé [2J", "   €{0xFF}"])
        lcd.lcd_display_extended_string("{0xff}{0x4}{0x7B}0x41}", 2)
        self.assertEqual(self.rows()[1], "█{0x4}{0x41}")

    def test_each_way_of_defining_a_custom_character_gives_its_dots(self):
        lcd = driver.Lcd(0x27)
        lcd.lcd_load_custom_chars([[0] * 8, HEART])
        lcd.lcd_display_string("\x01")
        self.assertEqual(self.glass()[0], "♥")
        shapes = driver.CustomCharacters(lcd)
        shapes.char_8_data = [f"{row:05b}" for row in HEART]
        shapes.load_custom_characters_data()
        lcd.lcd_display_extended_string("{0x07}", 1)
        lcd.lcd_write(0x40 + 2 * 8)
        for row in HEART:
            lcd.lcd_write(row, 1)
        lcd.lcd_write(0xC1)
        lcd.lcd_write_char(2)
        self.assertEqual(self.glass(), ["♥", " ♥"])

    def test_lines_are_the_rows_on_every_size(self):
        for size, expected in [("16x4", list("1234")), ("40x4", list("1234")), ("16x1", ["1       2"])]:
            self.start_daemon(size)
            lcd = driver.lcd()
            for line in (1, 2, 3, 4):
                lcd.lcd_display_string(str(line), line)
            self.assertEqual(self.rows(), expected)

    def test_clearing_and_writing_the_same_again_paints_nothing(self):
        self.enter(mock.patch("lcdterm._connection.CLEAR_GRACE", 30))
        lcd = driver.lcd()
        painted = set()
        for _ in range(3):
            lcd.lcd_clear()
            lcd.lcd_display_string("first", 1)
            lcd.lcd_display_string("second", 2)
            painted.add(self.frames.read_bytes())
        self.assertEqual((len(painted), self.rows()), (1, ["first", "second"]))

    def test_arguments_have_the_names_of_the_copied_drivers(self):
        lcd = driver.lcd()
        lcd.lcd_display_string(string="a", line=1)
        lcd.lcd_display_string_pos(string="c", line=1, pos=1)
        lcd.lcd_write_char(charvalue=ord("e"), mode=1)
        lcd.lcd_write(cmd=ord("g"), mode=1)
        lcd.lcd_display_extended_string(string="12", line=2)
        self.assertEqual(self.rows(), ["aceg", "12"])

    def test_the_constants_work_as_instructions_and_modes(self):
        script = """from lcdterm.i2c_lcd_driver import *
mylcd = lcd()
mylcd.lcd_write_char(LCD_SETDDRAMADDR | 0x42, 0)
mylcd.lcd_write(ord("x"), Rs | LCD_BACKLIGHT)
mylcd.lcd_write(LCD_CURSORSHIFT | LCD_DISPLAYMOVE | LCD_MOVERIGHT)
mylcd.lcd_write(LCD_DISPLAYCONTROL | LCD_DISPLAYOFF)
mylcd.backlight(LCD_NOBACKLIGHT)"""
        self.run_script(script)
        self.assertEqual(
            (self.rows(), self.status()["display"], self.status()["backlight"]), (["", "   x"], False, False)
        )

    def test_bad_input_is_named_and_changes_nothing(self):
        lcd = driver.lcd()
        lcd.lcd_display_string("before")
        shapes = driver.CustomCharacters(lcd)
        shapes.char_3_data = ["1000x"] * 8
        for words, call in [
            ("line.*1 to 4", lambda: lcd.lcd_display_string("x", 0)),
            ("pos.*0 to 39", lambda: lcd.lcd_display_string("x", 1, -1)),
            ("0 to 255", lambda: lcd.lcd_write_char(256)),
            ("mode", lambda: lcd.lcd_write(65, 2)),
            ("at most 8", lambda: lcd.lcd_load_custom_chars([HEART] * 9)),
            ("8 rows", lambda: lcd.lcd_load_custom_chars(HEART)),
            ("char_3_data", shapes.load_custom_characters_data),
        ]:
            self.assertRaisesRegex(lcdterm.RangeError, words, call)
        self.assertRaisesRegex(TypeError, r"Use str\(\)", lcd.lcd_display_string, 21.5)
        self.assertEqual(self.rows(), ["before", ""])
