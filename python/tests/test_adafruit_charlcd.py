"""`lcdterm.adafruit_charlcd` against the real daemon on the simulated chip."""

import importlib
import sys
from unittest import mock

import lcdterm
from lcdterm import adafruit_charlcd as LCD
from support import DriverCase, wait_until

PINS = (25, 24, 23, 17, 18, 22)
HEART = [0, 10, 31, 31, 14, 4, 0, 0]


class AdafruitTest(DriverCase):
    def light(self):
        status = self.status()
        return (status["color"], status["brightness"]) if status["backlight"] else None

    def test_every_recorded_program_does_what_it_did_with_adafruits_library(self):
        self.replay("adafruit-cases.jsonl", 50)

    def test_characters_below_256_are_codes_and_higher_ones_are_text(self):
        lcd = LCD.Adafruit_CharLCD(*PINS, 16, 2)
        lcd.create_char(9, HEART)
        lcd.message("21\xdfC \x01\nż€\x1b[2J")
        self.assertEqual(self.glass(), ["21ﾟC ♥", "ż€ [2J"])

    def test_a_clear_turns_the_direction_back_until_the_entry_mode_is_set_again(self):
        lcd = LCD.Adafruit_CharLCD(*PINS, 16, 2)
        lcd.set_right_to_left()
        lcd.clear()
        lcd.message("ab")
        lcd.autoscroll(False)
        lcd.message("\ncd")
        wait_until(lambda: self.rows() == ["ab", "dc".rjust(16)])

    def test_a_16x1_may_be_given_as_two_rows_of_eight(self):
        self.start_daemon("16x1")
        LCD.Adafruit_CharLCD(*PINS, 8, 2).message("left\nright")
        self.assertEqual(self.rows(), ["left    right"])

    def test_clearing_and_writing_the_same_again_paints_nothing(self):
        self.enter(mock.patch("lcdterm._connection.CLEAR_GRACE", 30))
        lcd = LCD.Adafruit_CharLCD(*PINS, 16, 2)
        painted = set()
        for _ in range(3):
            lcd.clear()
            lcd.message("first\nsecond")
            painted.add(self.frames.read_bytes())
        self.assertEqual((len(painted), self.rows()), (1, ["first", "second"]))

    def test_the_backlight_is_switched_dimmed_or_left_on(self):
        for arguments, level, light in [
            ({"backlight": 4}, 0, None),
            ({}, 0, ("white", 100)),
            ({"backlight": 4}, 0.3, ("white", 100)),
            ({"backlight": 4, "enable_pwm": True}, 0.3, ("white", 30)),
            ({"backlight": 4, "enable_pwm": True}, 7, ("white", 100)),
        ]:
            LCD.Adafruit_CharLCD(*PINS, 16, 2, **arguments).set_backlight(level)
            self.assertEqual(self.light(), light, arguments)
        LCD.Adafruit_CharLCD(*PINS, 16, 2, 4, initial_backlight=0)
        self.assertIsNone(self.light())

    def test_colors_are_mixed_with_pwm_and_switched_without(self):
        mixed = LCD.Adafruit_RGBCharLCD(*PINS, 16, 2, 4, 5, 6, enable_pwm=True, initial_color=(0, 1, 1))
        self.assertEqual(self.light(), ("cyan", 100))
        mixed.set_color(0.5, 0.25, 0)
        self.assertEqual(self.light(), ("orange", 50))
        mixed.set_color(2, -1, 0)
        self.assertEqual(self.light(), ("red", 100))
        plate = LCD.Adafruit_CharLCDPlate()
        self.assertEqual(self.light(), ("white", 100))
        for color, light in [((1.0, 0.1, 0.0), ("yellow", 100)), ((0, 0, 0), None), ((0, 0, 1), ("blue", 100))]:
            plate.set_color(*color)
            self.assertEqual(self.light(), light)
        self.start_daemon("16x2")
        plate.message("restarted")
        self.assertEqual(self.light(), ("blue", 100))
        plate.set_backlight(1)
        self.assertEqual(self.light(), ("white", 100))

    def test_a_simulated_press_is_seen_once(self):
        self.enter(mock.patch("lcdterm._buttons._SHORTEST_PRESS", 30))
        plate = LCD.Adafruit_CharLCDPlate()
        self.press("up")
        wait_until(lambda: plate.is_pressed(LCD.UP))
        wait_until(lambda: not plate.is_pressed(LCD.UP))
        self.assertFalse(plate.is_pressed(LCD.SELECT))

    def test_a_short_press_that_wakes_the_backlight_ends_too(self):
        self.enter(mock.patch("lcdterm._buttons._SHORTEST_PRESS", 30))
        for press in (lambda: self.press("up"), lambda: self.enter(lcdterm.Display()).press("up")):
            self.start_daemon("16x2")
            plate = LCD.Adafruit_CharLCDPlate()
            plate.set_backlight(0)
            press()
            wait_until(lambda plate=plate: plate.is_pressed(LCD.UP))
            wait_until(lambda plate=plate: not plate.is_pressed(LCD.UP))

    def test_importing_it_numbers_the_pins_unless_the_script_has(self):
        for mode, calls in [(None, [mock.call(11)]), (10, [])]:
            gpio = mock.Mock(BCM=11, getmode=lambda mode=mode: mode)
            with mock.patch.dict(sys.modules, {"RPi": mock.Mock(GPIO=gpio), "RPi.GPIO": gpio}):
                importlib.reload(LCD)
            self.assertEqual(gpio.setmode.mock_calls, calls)

    def test_a_star_import_gives_the_classes_and_the_constants(self):
        names = {}
        exec("from lcdterm.adafruit_charlcd import *", names)
        wanted = {"SELECT": 0, "LEFT": 4, "LCD_SETCGRAMADDR": 0x40, "LCD_PLATE_D4": 12, "LCD_5x10DOTS": 4}
        self.assertEqual({name: names[name] for name in wanted}, wanted)
        self.assertTrue(issubclass(names["Adafruit_CharLCDPlate"], names["Adafruit_CharLCD"]))

    def test_bad_input_is_named_and_changes_nothing(self):
        lcd = LCD.Adafruit_CharLCDPlate()
        lcd.message("before")
        for words, call in [
            ("SELECT", lambda: lcd.is_pressed(5)),
            ("8 rows", lambda: lcd.create_char(0, [0] * 7)),
            ("0 to 255", lambda: lcd.write8(256)),
            ("row cannot be", lambda: lcd.set_cursor(0, "1")),
            ("green cannot be", lambda: lcd.set_color(0, float("nan"), 0)),
            ("lines cannot be", lambda: LCD.Adafruit_CharLCD(*PINS, 2, 16)),
        ]:
            self.assertRaisesRegex(lcdterm.RangeError, words, call)
        self.assertRaisesRegex(TypeError, r"Use str\(\)", lcd.message, 21.5)
        self.assertEqual((self.rows(), self.light()), (["before", ""], ("white", 100)))
