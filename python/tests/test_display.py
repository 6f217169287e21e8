"""The module against the real daemon on the simulated chip. `cargo test` runs this with LCDTERM_BINARY set."""

import os
import subprocess
import tempfile
import time
import unittest
from pathlib import Path
from unittest import mock

import lcdterm


def wait_until(condition):
    deadline = time.monotonic() + 30
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.002)


class DisplayTest(unittest.TestCase):
    def setUp(self):
        folder = tempfile.TemporaryDirectory()
        self.addCleanup(folder.cleanup)
        self.folder = Path(folder.name)
        self.socket = self.folder / "lcdterm/socket"
        self.frames = self.folder / "frames"
        flags = ["--simulate", "--config", os.devnull, "--encoding", "raw", "--greeting", ""]
        paths = ["--socket", self.socket, "--fifo", self.folder / "fifo"]
        with self.frames.open("w") as frames:
            command = [os.environ["LCDTERM_BINARY"], "serve", *flags, *paths]
            self.daemon = subprocess.Popen(command, stdout=frames, stderr=subprocess.DEVNULL)
        self.addCleanup(self.daemon.wait)
        self.addCleanup(self.daemon.kill)
        wait_until(lambda: b"\n" in self.frames.read_bytes())
        self.lcd = lcdterm.Display(self.socket)
        self.addCleanup(self.lcd.close)

    def last_frame(self):
        return self.frames.read_bytes().decode(errors="replace").rsplit("┌", 1)[1]

    def glass(self):
        """The rows that the simulator last drew from the chip's memory."""
        return [line.strip("│").rstrip() for line in self.last_frame().splitlines()[1:3]]

    def test_text_is_on_the_glass_when_the_call_returns(self):
        self.assertEqual(self.lcd.size, (16, 2))
        self.lcd.write("21.5°C\r\nżółw")
        self.lcd.goto(1, 16)
        self.lcd.write("!")
        self.assertEqual(self.glass(), ["21.5°C         !", "żółw"])
        self.assertEqual(self.lcd.read()[1], "żółw".ljust(16))
        self.lcd.clear()
        self.assertEqual(self.glass(), ["", ""])

    def test_text_stays_text(self):
        title, shown = "a\x1b[2J\f\r\udcff;b", "a?[2J???;b"
        self.lcd.write(title)
        self.lcd.marquee(2, title)
        self.assertEqual(self.glass(), [shown, shown])
        self.lcd.bar(2, 0, label=title)
        self.assertEqual(self.glass(), [shown, shown])
        self.lcd.alert(f"x\n{title}\x1f")
        self.assertEqual(self.glass(), ["x", shown + "?"])

    def test_custom_characters_from_pictures_and_numbers(self):
        heart = self.lcd.glyph(7, "..... .#.#. ##### ##### .###. ..#..")
        self.lcd.write(heart + self.lcd.glyph(0, [0x1F, "1f", "#####", 31]))
        self.lcd.marquee(2, f"I {heart} it")
        self.assertEqual(self.glass(), ["♥▀", "I ♥ it"])

    def test_backlight(self):
        self.lcd.backlight(False)
        self.assertIn("backlight off", self.last_frame())
        self.lcd.flash()
        self.assertNotIn("backlight off", self.last_frame())

    def test_wrap_and_scroll(self):
        self.lcd.wrap(True)
        self.lcd.scroll(True)
        self.lcd.write("gone\n0123456789abcdefg")
        self.assertEqual(self.glass(), ["0123456789abcdef", "g"])

    def test_a_frame_appears_whole_or_not_at_all(self):
        self.lcd.write("old")
        with self.assertRaises(lcdterm.RangeError), self.lcd.frame():
            self.lcd.clear()
            self.lcd.goto(3)
        with self.assertRaisesRegex(lcdterm.RangeError, "no room"), self.lcd.frame():
            self.lcd.clear()
            self.lcd.bar(1, 5, label="x" * 20)
        self.assertEqual(self.glass(), ["old", ""])
        with self.lcd.frame():
            self.lcd.clear()
            self.lcd.write("new")
            with self.assertRaises(KeyError), self.lcd.frame():
                self.lcd.write("dropped")
                raise KeyError
            self.assertEqual(self.lcd.read()[0].rstrip(), "old")
            self.lcd.bar(2, 50)
        self.assertEqual(self.glass(), ["new", "████████"])

    def test_a_layer_covers_its_rectangle_until_it_is_closed(self):
        self.lcd.write("................")
        with self.lcd.layer(column=3, rows=1, columns=4) as layer:
            self.assertEqual(layer.size, (4, 1))
            layer.write("abcdefg")
            self.assertEqual(self.glass()[0], "..abcd..........")
        wait_until(lambda: self.lcd.read()[0] == "................")

    def test_a_timed_layer_outlives_its_connection(self):
        with self.lcd.layer(seconds=3600) as layer:
            layer.big("1")
        wait_until(lambda: self.lcd.status()["clients"] == 1)
        self.assertEqual(self.glass()[1].strip(), "▂█▂")

    def test_a_marquee_moves_and_an_alert_ends(self):
        self.lcd.marquee(1, "a text that is too long END", speed=30)
        self.lcd.alert("brief", seconds=0.05)
        wait_until(lambda: "END" in self.lcd.read()[0])

    def test_values_out_of_range_are_named_and_change_nothing(self):
        self.lcd.write("before")
        for words, call in [
            ("1 to 2", lambda: self.lcd.goto(3, 1)),
            ("1 to 16", lambda: self.lcd.goto(1, 0)),
            ("whole number", lambda: self.lcd.goto(1.0)),
            ("0 to 7", lambda: self.lcd.glyph(8, [0])),
            ("0 to 31", lambda: self.lcd.glyph(0, [32])),
            ("five", lambda: self.lcd.glyph(0, ["##"])),
            ("0 to 100", lambda: self.lcd.bar(1, float("nan"))),
            ("0.1 to 30", lambda: self.lcd.marquee(1, "x", speed=0)),
            ("4096", lambda: self.lcd.marquee(1, "x" * 9000)),
            ("86400", lambda: self.lcd.alert("x", seconds=-1)),
            ("does not fit", lambda: self.lcd.layer(rows=3)),
            ("only digits", lambda: self.lcd.big("abc")),
        ]:
            with self.subTest(words), self.assertRaisesRegex(lcdterm.RangeError, words):
                call()
        self.lcd.write("!")
        self.assertEqual(self.glass(), ["before!", ""])

    def test_it_goes_on_after_an_interrupted_call(self):
        with (
            mock.patch.object(self.lcd, "_receive", side_effect=KeyboardInterrupt),
            self.assertRaises(KeyboardInterrupt),
        ):
            self.lcd.write("old")
        with lcdterm.Display(self.socket) as other:
            other.write("new")
        self.assertEqual(self.lcd.read()[0].rstrip(), "new")

    def test_the_socket_is_found_as_the_command_finds_it(self):
        for environment in [{"LCDTERM_SOCKET": str(self.socket)}, {"XDG_RUNTIME_DIR": str(self.folder)}]:
            with mock.patch.dict(os.environ, environment, clear=True), lcdterm.Display() as lcd:
                self.assertEqual(lcd.size.columns, 16)

    def test_a_missing_or_lost_daemon_is_named(self):
        self.daemon.kill()
        self.daemon.wait()
        with self.assertRaisesRegex(lcdterm.DaemonError, "lost the daemon"):
            self.lcd.write("x")
        with self.assertRaisesRegex(lcdterm.DaemonError, "no daemon.*lcdterm serve"):
            lcdterm.Display(self.socket)
