"""`lcdterm.testing`."""

import os
import subprocess
import sys
import unittest
from unittest import mock

import lcdterm
from lcdterm.testing import Simulator
from support import PROJECT


class SimulatorTest(unittest.TestCase):
    def test_a_press_waits_for_a_script_that_is_about_to_ask(self):
        for asking, status in [("lcd.key() == 'enter'", 1), ("lcd.menu([7])", 7), ("lcd.number(min=3, max=9)", 3)]:
            source = (
                f"import lcdterm, time; lcd = lcdterm.Display(); lcd.write('Ready'); time.sleep(0.3); exit({asking})"
            )
            with Simulator() as simulator:
                script = subprocess.Popen([sys.executable, "-Bc", source], env=simulator.env, cwd=PROJECT / "python")
                self.addCleanup(script.kill)
                simulator.wait_for("Ready")
                simulator.press("enter", timeout=30)
                self.assertEqual(script.wait(30), status)

    def test_wait_for_shows_the_display_when_it_fails(self):
        with Simulator(size="8x2", greeting=["Grüße", '"x"']) as simulator:
            simulator.wait_for('Grüße\n"x"')
            with self.assertRaises(AssertionError) as failure:
                simulator.wait_for("Hello", timeout=0)
        self.assertEqual(str(failure.exception).splitlines()[1:], ["  |Grüße   |", '  |"x"     |'])

    def test_it_waits_for_text_to_go_and_warns_of_a_misspelled_button(self):
        with Simulator() as simulator:
            simulator.display.alert("Tea", seconds=None)
            self.assertRaisesRegex(AssertionError, "did not go", simulator.wait_for, "Tea", timeout=0, gone=True)
            self.assertWarnsRegex(UserWarning, "Did you mean `enter`", simulator.press, "entr")
            simulator.press("enter")
            simulator.wait_for("Tea", gone=True)

    def test_it_is_apart_from_other_displays_and_leaves_nothing_behind(self):
        with mock.patch.dict(os.environ, LCDTERM_DISPLAY="shed"), Simulator() as first, Simulator() as second:
            subprocess.run(["lcdterm", "write", "first"], env=first.env, check=True)
            self.assertEqual([one.display.read()[0].rstrip() for one in (first, second)], ["first", ""])
        self.assertFalse(os.path.exists(os.path.dirname(first.socket)))
        self.assertRaisesRegex(lcdterm.DaemonError, "with", first.wait_for, "first")

    def test_the_fifo_is_not_taken_for_a_stopped_daemon(self):
        with Simulator() as simulator:
            self.assertRaisesRegex(lcdterm.DaemonError, "not a socket", lcdterm.Display, simulator.fifo)

    def test_a_bad_setting_and_a_missing_command_are_named(self):
        self.assertRaisesRegex(lcdterm.DaemonError, "sise", Simulator(sise="16x2").__enter__)
        with mock.patch.dict(os.environ, PATH="/no/such"):
            self.assertRaisesRegex(lcdterm.DaemonError, "PATH", Simulator().__enter__)
