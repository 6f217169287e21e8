"""The backlight's color."""

import os
import re
import subprocess

import lcdterm
from support import DisplayCase, wait_until


class ColorTest(DisplayCase):
    def color(self):
        return self.lcd.status()["color"]

    def test_the_backlight_takes_names_and_hex_and_keeps_its_brightness(self):
        self.lcd.brightness(100)
        for given, shown in [(" Cyan", "cyan"), ("default", "white"), ("#12AB34", "#12ab34")]:
            self.lcd.backlight(given)
            self.assertEqual(self.color(), shown)
        self.lcd.backlight(False)
        self.lcd.backlight("red")
        self.assertEqual((self.color(), self.lcd.status()["backlight"]), ("red", False))

    def test_the_names_are_those_of_the_command(self):
        refusal = subprocess.run([os.environ["LCDTERM_BINARY"], "backlight", "x"], capture_output=True, text=True)
        self.assertEqual(re.search("a color: (.*), or", refusal.stderr)[1], ", ".join(lcdterm._values.COLORS))

    def test_an_alert_and_a_layer_have_a_color_while_they_are_in_view(self):
        self.lcd.backlight("green")
        for spelling in ["color", "colour"]:
            with self.lcd.layer(**{spelling: "blue"}) as layer:
                layer.write("layer")
                self.lcd.alert("alert", seconds="1h", **{spelling: "#ff0000"})
                self.assertEqual(self.color(), "red")
                self.lcd.dismiss()
                self.assertEqual(self.color(), "blue")
            wait_until(lambda: self.color() == "green")

    def test_a_layer_keeps_its_color_after_a_restart(self):
        layer = self.enter(self.lcd.layer(color="blue"))
        for color in ["blue", "pink"]:
            self.restart_daemon()
            layer.write("layer")
            self.assertEqual(self.color(), color)
            layer.backlight("pink")
            layer.backlight(True)

    def test_what_is_not_a_color_is_refused(self):
        for value in ["reddish", "#fff", "red;for=9", ""]:
            self.assertRaisesRegex(lcdterm.RangeError, "red, green", self.lcd.alert, "a", color=value)
            self.assertRaisesRegex(lcdterm.RangeError, "red, green", self.lcd.layer, colour=value)
        self.assertRaisesRegex(lcdterm.RangeError, "red, green", self.lcd.backlight, "reddish")
        self.assertRaisesRegex(lcdterm.RangeError, "only one", self.lcd.alert, "a", color="red", colour="red")
        self.assertEqual(self.lcd.status()["layers"], 0)

    def test_a_single_color_backlight_ignores_it(self):
        self.simulate(backlight_color="none")
        with self.assertWarnsRegex(UserWarning, "only one color") as caught:
            self.lcd.backlight("red")
        self.assertEqual(caught.filename, __file__)
        self.enter(self.lcd.layer(color="red")).write("layer")
        self.lcd.alert("Door", seconds="1h", color="red")
        self.assertEqual((self.glass()[0].strip(), self.color(), self.lcd.status()["backlight"]), ("Door", None, True))
