"""`lcdterm.rplcd` against the real daemon on the simulated chip. `cargo test` runs this with LCDTERM_BINARY set."""

import inspect
import subprocess
import sys
from pathlib import Path
from unittest import mock

import lcdterm
from lcdterm.rplcd import CharLCD, cleared, cursor
from support import DriverCase, in_threads, wait_until


class CharLCDTest(DriverCase):
    def open(self, **arguments):
        lcd = CharLCD("PCF8574", 0x27, **{"cols": 16, "rows": 2, **arguments})
        self.addCleanup(lcd.close)
        return lcd

    def test_every_recorded_program_does_what_it_did_with_rplcd(self):
        self.replay("rplcd-cases.jsonl", 60)

    def test_it_takes_the_arguments_of_both_classes(self):
        for lcd in [
            CharLCD("MCP23017", 0x27, {"gpio_bank": "A"}, 1, 8, 2),
            CharLCD(i2c_expander="PCF8574", address=0x27, cols=8, rows=2),
            CharLCD(11, 20, None, 21, [6, 13, 19, 26], 12, "active_high", True, 8, 2),
            CharLCD(pin_rs=20, pin_e=21, pins_data=[6, 13, 19, 26], numbering_mode=11, cols=8, rows=2),
        ]:
            lcd.write_string("0123456789")
            self.assertEqual((lcd.cursor_pos, lcd.lcd.cols, self.rows()), ((1, 2), 8, ["01234567", "89"]))
            lcd.close(clear=True)
            self.assertEqual(self.rows(), ["", ""])

    def test_text_is_unicode_and_stays_text(self):
        lcd = self.open()
        lcd.write_string("z\u0307ółw ガ\r\n\x1b[2J\f\udcff!")
        self.assertEqual((self.rows(), lcd.cursor_pos), (["żółw カﾞ", " [2J  !"], (1, 7)))

    def test_codes_that_scripts_use_for_the_degree_sign_and_the_block_still_show_them(self):
        lcd = self.open()
        lcd.write_string(f"Maß 21{chr(223)}C\xff")
        lcd.write(0x5C)
        lcd.write_string("\\")
        self.assertEqual(self.rows()[0], "Maß 21°C█¥\\")

    def test_text_past_the_edge_can_be_shifted_in(self):
        lcd = self.open(auto_linebreaks=False)
        lcd.write_string("0123456789abcdefghij")
        lcd.shift_display(-4)
        self.assertEqual((self.rows(), lcd.cursor_pos), (["456789abcdefghij", ""], (0, 20)))
        lcd.home()
        self.assertEqual(self.rows()[0], "0123456789abcdef")

    def test_text_can_go_leftwards_and_push_the_display(self):
        lcd = self.open()
        lcd.text_align_mode = "right"
        lcd.cursor_pos = (0, 1)
        lcd.write_string("abc")
        self.assertEqual(self.rows(), ["ba", "c".rjust(16)])
        lcd.write_shift_mode = "display"
        lcd.write_string("d")
        self.assertEqual(self.rows(), [" ba", "d".rjust(16)])

    def test_a_16x1_may_be_given_as_two_rows_of_eight(self):
        self.start_daemon("16x1")
        self.open(cols=8, rows=2).write_string("0123456789")
        self.assertEqual(self.rows(), ["0123456789"])

    def test_instructions_act_as_on_the_controller(self):
        lcd = self.open()
        lcd.command(0xC3)
        lcd.command(0x14)
        lcd.write_string("x")
        lcd.command(0x18)
        lcd.command(0x0A)
        self.assertEqual((self.rows(), self.status()["display"], lcd.cursor_mode), (["", "   x"], False, "line"))

    def test_a_cgram_address_makes_the_next_bytes_rows_of_dots(self):
        lcd = self.open()
        lcd.write_string("\x01")
        lcd.command(0x48)
        for row in (0, 10, 31, 31):
            lcd.write(row)
        lcd.write_string("\x0e\x04\x00\x00")
        lcd.cursor_pos = (0, 1)
        lcd.write_string("!")
        self.assertEqual(self.glass(), ["♥!", ""])

    def test_mistakes_raise_what_rplcd_raises(self):
        lcd = self.open()
        mistakes = {"cursor_pos": (2, 0), "cursor_mode": "bar", "text_align_mode": "top", "write_shift_mode": "none"}
        for name, value in mistakes.items():
            self.assertRaisesRegex(ValueError, "Give", setattr, lcd, name, value)
        self.assertRaises(AssertionError, lcd.create_char, 8, [0] * 8)
        self.assertRaises(AssertionError, lcd.create_char, 0, [0] * 7)
        self.assertRaisesRegex(ValueError, "A00", self.open, charmap="B00")
        self.assertRaisesRegex(TypeError, "colums", self.open, colums=16)

    def test_a_custom_character_has_its_dots(self):
        lcd = self.open()
        lcd.create_char(7, [0xFF, 17, 17, 17, 17, 17, 17, 31])
        lcd.write_string("\x07")
        self.assertIn("█▀▀▀█", self.frames.read_text(encoding="utf-8"))

    def test_clearing_and_writing_the_same_again_paints_nothing(self):
        with mock.patch("lcdterm._connection.CLEAR_GRACE", 30):
            painted = set()
            for lcd in (self.open() for _ in range(3)):
                for _ in range(2):
                    lcd.write_string("first")
                    lcd.crlf()
                    lcd.write_string("second")
                    painted.add(self.frames.read_bytes())
                    lcd.clear()
                lcd.write_string("first\r\nsecond")
        self.assertEqual((len(painted), self.rows()), (1, ["first", "second"]))

    def test_a_clear_that_no_text_follows_is_shown(self):
        lcd = self.open()
        lcd.write_string("text")
        lcd.clear()
        wait_until(lambda: self.rows() == ["", ""])

    def test_a_script_that_ends_without_close_loses_nothing(self):
        script = "lcd = CharLCD(); lcd.write_string('a long text'); lcd.clear(); lcd.write_string('last')"
        command = [sys.executable, "-B", "-W", "error", "-c", f"from lcdterm.rplcd import CharLCD; {script}"]
        run = subprocess.run(command, cwd=Path(__file__).parents[1], capture_output=True, check=True)
        self.assertEqual((run.stderr, self.rows()), (b"", ["last", ""]))

    def test_cells_that_it_does_not_write_are_left_to_others(self):
        lcd = self.open()
        with lcdterm.Display() as other:
            other.write("theirs", row=2)
        lcd.write_string("ours")
        self.assertEqual(self.rows(), ["ours", "theirs"])

    def test_a_new_daemon_is_told_everything(self):
        lcd = self.open(backlight_enabled=False)
        lcd.write_string("before")
        self.start_daemon("16x2")
        lcd.write_string(" after")
        self.assertEqual((self.rows(), self.status()["backlight"]), (["before after", ""], False))

    def test_numbering_mode_is_passed_to_rpi_gpio(self):
        gpio = mock.Mock()
        with mock.patch.dict(sys.modules, {"RPi": mock.Mock(GPIO=gpio), "RPi.GPIO": gpio}):
            self.open()
            CharLCD(numbering_mode=10).close()
            CharLCD(11, 20).close()
        self.assertEqual(gpio.mock_calls, [mock.call.setmode(10), mock.call.setmode(11)])

    def test_the_context_managers_clear_and_move(self):
        lcd = self.open()
        lcd.write_string("old")
        with cleared(lcd), cursor(lcd, 1, 2):
            lcd.write_string("new")
        wait_until(lambda: self.rows() == ["", "  new"])

    def test_write_string_takes_any_iterable_of_characters(self):
        lcd = self.open()
        for characters in (["a", "b"], reversed("dc"), (letter for letter in "e\r\nf")):
            lcd.write_string(characters)
        for wrong in (5, b"bytes", ["x", 5], None):
            self.assertRaisesRegex(TypeError, r"Use str\(\)", lcd.write_string, wrong)
        self.assertEqual(self.rows(), ["abcde", "f"])

    def test_a_subclass_can_build_methods_from_others_and_use_any_private_name(self):
        class Mine(CharLCD):
            def home(self):
                self.clear()

            def clear(self):
                self.command(0x01)

            def shift_display(self, amount):
                self.command(0x1C)

            def _show(self, text):
                self._cursor = self._memory = self._screen = self._put = None
                self.write_string(text)

        lcd = Mine(cols=16, rows=2)
        lcd._show("old")
        lcd.home()
        lcd._show("new")
        lcd.shift_display(1)
        self.assertEqual(self.rows(), [" new", ""])

    def test_each_string_of_two_threads_stays_in_one_piece(self):
        self.start_daemon("40x4")
        lcd = self.open(cols=40, rows=4)
        in_threads(*(lambda word=word: [lcd.write_string(word) for _ in range(20)] for word in ("abcd", "1234")))
        self.assertRegex("".join(self.rows()), "^(abcd|1234){40}$")

    def test_it_can_be_used_after_close(self):
        lcd = self.open()
        lcd.write_string("a")
        lcd.close()
        lcd.write_string("b")
        self.assertEqual(self.rows()[0], "ab")

    def test_using_it_after_close_leaves_what_others_have_done_since(self):
        lcd = self.open(backlight_enabled=False)
        lcd.write_string("old text\r\n")
        lcd.close()
        with lcdterm.Display() as other:
            other.write("newer", row=1)
            other.backlight(True)
        lcd.write_string("again")
        self.assertEqual((self.rows(), self.status()["backlight"]), (["newer", "again"], True))

    def test_the_methods_behind_rplcds_properties_can_be_called(self):
        lcd = self.open()
        lcd._set_backlight_enabled(False)
        lcd._set_cursor_pos((1, 2))
        lcd.write_string("x")
        self.assertEqual((self.rows(), self.status()["backlight"]), (["", "  x"], False))
        self.assertEqual((lcd._get_backlight_enabled(), lcd._get_cursor_pos()), (False, (1, 3)))

    def test_its_signature_names_the_arguments(self):
        parameters = inspect.signature(CharLCD).parameters
        self.assertEqual(list(parameters)[:6], ["i2c_expander", "address", "expander_params", "port", "cols", "rows"])
        self.assertEqual((parameters["cols"].default, parameters["pins_data"].default), (20, None))
