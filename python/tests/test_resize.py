"""A script outlives a restart of the daemon with another size."""

import lcdterm
from lcdterm.adafruit_charlcd import Adafruit_CharLCD
from lcdterm.i2c_lcd_driver import Lcd
from lcdterm.rplcd import CharLCD
from support import DriverCase, wait_until


class ResizeTest(DriverCase):
    def restart(self, size):
        """Returns once the module has seen the old daemon go."""
        client = lcdterm._connection.client_for(str(self.socket))
        self.kill_daemon()
        wait_until(lambda: not client.worker.readers)
        self.start_daemon(size)

    def test_a_layer_keeps_what_fits_and_gets_the_rest_back_when_there_is_room(self):
        for place in ({}, {"rows": 4, "columns": 20}):
            self.start_daemon("20x4")
            with lcdterm.Display() as lcd, lcd.layer(**place) as layer:
                layer.write("one\ntwo\nthree", row=1)
                layer.bar(4, 0, label="four")
                layer.write("far", row=1, column=18)
                layer.goto(3, 7)
                layer.write("cursor")
                self.restart("16x2")
                layer.write("2", row=2, column=5)
                self.assertEqual((self.rows(), layer.size, lcd.size), (["one", "two 2"], (16, 2), (16, 2)))
                self.assertRaisesRegex(lcdterm.RangeError, "1 to 2", layer.write, "x", row=4)
                self.restart("20x4")
                layer.write("4", row=4, column=20)
                self.assertEqual(self.rows(), ["one              far", "two 2", "three cursor", f"{'four':19}4"])
                self.restart("16x2")
                layer.clear()
                self.assertEqual(self.rows(), ["", ""])

    def test_a_layer_that_is_left_outside_is_not_shown_until_the_display_grows(self):
        self.start_daemon("20x4")
        with lcdterm.Display() as lcd, lcd.layer(row=4, rows=1) as status:
            self.restart("16x2")
            status.clear()
            status.write("hidden", row=1)
            status.write("timed", seconds=3600)
            self.assertEqual(self.rows(), ["", ""])
            self.restart("20x4")
            status.write("!", row=1, column=20)
            self.assertEqual(self.rows(), ["", "", "", f"{'hidden':19}!"])

    def test_the_first_call_can_use_the_new_rows(self):
        calls = [
            lambda lcd: lcd.write("x", row=4),
            lambda lcd: lcd.bar(4, 0, label="x"),
            lambda lcd: lcd.marquee(4, "x"),
            lambda lcd: (lcd.goto(4), lcd.write("x")),
            lambda lcd: lcd.write("x", row=lcd.size.rows),
        ]
        for call in calls:
            self.start_daemon("16x2")
            with lcdterm.Display() as lcd:
                self.restart("20x4")
                call(lcd)
            self.assertEqual(self.rows(), ["", "", "", "x"])

    def test_charlcd_shows_what_lay_beyond_the_edge(self):
        lcd = CharLCD("PCF8574", 0x27)
        self.addCleanup(lcd.close)
        lcd.write_string("0123456789abcdefghi\r\ntwo\r\nthree\r\n")
        self.restart("20x4")
        lcd.write_string("four")
        self.assertEqual(self.rows(), ["0123456789abcdefghi", "two", "three", "four"])
        self.restart("16x2")
        lcd.write_string("!")
        self.assertEqual(self.rows(), ["0123456789abcdef", "two"])

    def test_the_other_drop_ins_keep_their_text_in_its_rows(self):
        def adafruit():
            lcd = Adafruit_CharLCD(*range(6), 20, 4)
            return lambda text, line: (lcd.set_cursor(0, line - 1), lcd.message(text))

        for make in (lambda: Lcd().lcd_display_string, adafruit):
            self.start_daemon("16x2")
            write = make()
            write("three", 3)
            for size in ("20x4", "16x4", "40x4"):
                self.restart(size)
                write(size, 4)
                self.assertEqual(self.rows(), ["", "", "three", size])
