"""The module as people see it in `dir`, `help` and tracebacks."""

import os
import subprocess
import sys
import traceback
import typing
from unittest import mock

import lcdterm
from lcdterm.rplcd import CharLCD
from support import DisplayCase


class PackageTest(DisplayCase):
    def test_its_version_is_the_daemons(self):
        printed = subprocess.run([os.environ["LCDTERM_BINARY"], "--version"], capture_output=True, text=True).stdout
        self.assertEqual(printed.split(), ["lcdterm", lcdterm.__version__])

    def test_dir_lists_only_public_names(self):
        printed = self.run_script("import lcdterm.rplcd; print(*(n for n in dir(lcdterm) if not n.startswith('__')))")
        self.assertEqual(printed, "DaemonError DismissedError Display Error RangeError Size rplcd\n")

    def test_it_imports_none_of_the_slow_modules(self):
        script = """import sys
before = set(sys.modules)
import lcdterm.adafruit_charlcd, lcdterm.i2c_lcd_driver, lcdterm.rplcd
lcdterm.Display().write("x", row=1)
print(*{"typing", "socket", "signal", "threading", "inspect", "subprocess"} & (set(sys.modules) - before))"""
        self.assertEqual(self.run_script(script), "\n")

    def test_a_user_outside_the_group_is_told_how_to_join_it(self):
        with mock.patch("lcdterm._own_socket.OwnSocket.connect", side_effect=PermissionError):
            self.assertRaisesRegex(lcdterm.DaemonError, "usermod -aG lcd .* log in again$", lcdterm.Display)

    def test_the_type_of_align_lists_its_values(self):
        annotation = lcdterm.Display.write.__annotations__["align"].removesuffix(" | None")
        for align in typing.get_args(eval(annotation, vars(typing))):
            self.lcd.write(align, align=align)
        self.assertEqual(self.glass()[0], "right".rjust(16))

    def test_a_traceback_names_one_public_class_and_ends_in_the_script(self):
        def assert_ends_with(name, call, *arguments):
            try:
                call(*arguments)
            except lcdterm.Error:
                report = traceback.format_exc()
            self.assertEqual((report.count("Traceback"), report.splitlines()[-1].split(":")[0]), (1, name), report)
            self.assertEqual(report.count("File "), 1 if sys.version_info >= (3, 11) else 2, report)

        def frame():
            block = self.lcd.frame()
            block.__enter__()
            self.lcd.big("abc")
            return block

        impatient = self.enter(lcdterm.Display(timeout=1))
        assert_ends_with("lcdterm.RangeError", self.lcd.big, "abc")
        assert_ends_with("lcdterm.RangeError", frame().__exit__, None, None, None)
        assert_ends_with("lcdterm.RangeError", self.lcd.menu, [])
        assert_ends_with("lcdterm.rplcd.RangeError", CharLCD().create_char, 8, [0] * 8)
        self.kill_daemon()
        for call in (lcdterm.Display, CharLCD, impatient.clear):
            assert_ends_with("lcdterm.DaemonError", call)
        os.environ.update(LCDTERM_SOCKET="", LCDTERM_ETC=str(self.folder), XDG_RUNTIME_DIR=str(self.folder))
        with mock.patch("lcdterm._address.SYSTEM_FOLDER", str(self.folder / "system")):
            assert_ends_with("lcdterm.DaemonError", lcdterm.Display)
