"""`number`, `input` and `alert(wait=True)`."""

import lcdterm
from support import DisplayCase, in_thread, wait_until


class DialogsTest(DisplayCase):
    def answer(self, call, *keys, **arguments):
        result = in_thread(lambda: call(**arguments))
        self.press(*keys)
        return result.result(30)

    def test_a_number_is_an_int_only_if_all_that_was_given_are(self):
        for arguments, expected in [
            ({"value": 5, "min": 0, "max": 10}, 6),
            ({"min": -10, "max": 10, "step": 5}, -5),
            ({"value": 10, "min": 0, "max": 10}, 10),
            ({"value": 5.0, "min": 0, "max": 10}, 6.0),
            ({"value": 0.1 + 0.2, "min": 0, "max": 1, "step": 0.1}, 0.4),
            ({"min": 0, "max": 1, "step": 1e-5}, 0.00001),
        ]:
            self.assertEqual(repr(self.answer(self.lcd.number, "cw", "enter", **arguments)), repr(expected))

    def test_a_number_shows_its_title_and_unit_and_comes_back_after_a_restart(self):
        result = in_thread(lambda: self.lcd.number(21.5, min=5, max=30, step=0.5, unit="°C", title="Heat;to"))
        for restart in (self.restart_daemon, lambda: None):
            self.simulator.wait_for("Heat;to")
            self.assertRegex(self.rows()[1], "21.5 ?°C")
            restart()
        self.press("down", "enter")
        self.assertEqual(result.result(30), 21.0)

    def test_text_comes_back_as_the_user_has_changed_it(self):
        # With text, the editor opens at OK. Before that is Del, and after it the first character.
        for text, keys, expected in [
            (" żółw;text=", ["cw", "enter", "ccw", "enter"], " żółw;text=x"),
            ("1", ["ccw", "enter", "cw", "enter"], ""),
            ("timeout", ["enter"], "timeout"),
        ]:
            self.assertEqual(self.answer(self.lcd.input, *keys, text=text, chars="xy", default="same"), expected)

    def test_secret_text_is_not_shown(self):
        result = in_thread(lambda: self.lcd.input("hunter2", secret=True))
        self.simulator.wait_for("*******")
        self.press("enter")
        self.assertEqual(result.result(30), "hunter2")
        self.assertNotIn("hunter", self.frames.read_text())

    def test_only_a_timeout_gives_the_default(self):
        for call, arguments in [(self.lcd.number, {"min": 0, "max": 9}), (self.lcd.input, {})]:
            self.assertEqual(call(timeout=0.01, default="same", **arguments), "same")
            self.assertIsNone(self.answer(call, "escape", default="same", **arguments))

    def test_what_cannot_work_is_refused(self):
        for call in [
            lambda: self.lcd.number(11, min=0, max=10),
            lambda: self.lcd.number(min=10, max=0),
            lambda: self.lcd.number(min=0, max=10, step=0),
            lambda: self.lcd.number(min=0, max=float("inf")),
            lambda: self.lcd.number(min="low", max=10),
            lambda: self.lcd.input("two\nlines"),
            lambda: self.lcd.input(b"bytes"),
            lambda: self.lcd.input(chars="a\x07"),
            lambda: self.lcd.input(chars=""),
        ]:
            self.assertRaises(lcdterm.RangeError, call)
        wait_until(lambda: self.status()["layers"] == 0)

    def test_an_alert_is_true_only_if_a_button_has_dismissed_it(self):
        self.assertIs(self.lcd.alert("Tea", seconds=0.01, wait=True), False)
        for end, expected in [(lambda: self.press("enter"), True), (self.lcd.dismiss, False)]:
            result = in_thread(lambda: self.lcd.alert("Tea", seconds="1h", wait=True))
            self.simulator.wait_for("Tea")
            self.restart_daemon()
            self.simulator.wait_for("Tea")
            end()
            self.assertIs(result.result(30), expected)

    def test_an_alert_without_a_time_stays_until_it_is_dismissed(self):
        self.lcd.alert("Leak", seconds=None)
        self.assertEqual(
            [(layer["kind"], layer["seconds_left"]) for layer in self.status()["layer_list"]], [("alert", None)]
        )
        self.lcd.dismiss()
        self.assertIs(self.answer(self.lcd.alert, "enter", text="Leak", seconds=None, wait=True), True)

    def test_a_hotkey_that_is_no_button_gets_a_warning(self):
        self.assertWarnsRegex(UserWarning, "no button named entr.*enter", self.lcd.hotkey, "entr", timeout=0)
