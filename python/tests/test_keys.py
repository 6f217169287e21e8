"""Button presses."""

import asyncio
import itertools
import socket

import lcdterm
from support import DisplayCase, in_thread, wait_until


class KeysTest(DisplayCase):
    def wait_in_thread(self, function):
        """Returns once the thread is waiting for a press."""
        self.lcd.key(timeout=0)
        future = in_thread(function)
        wait_until(lambda: lcdterm._connection.client_for(str(self.socket)).worker._waiters)
        return future

    def other_program(self, priority):
        """Shows a layer and asks for the presses. Returns a function that says whether the next one was `up`."""
        other = self.enter(socket.socket(socket.AF_UNIX))
        other.settimeout(30)
        other.connect(str(self.socket))
        other.sendall(b"\x1b]44780;layer;priority=%d\x07\x1b]44780;keys;on\x07other\x1b[5n" % priority)
        self.assertEqual(other.recv(100), b"\x1b[0n")
        return lambda: other.recv(100) == b"\x1b]44780;key;up\x07"

    def test_a_wait_does_not_hold_up_drawing(self):
        key = self.wait_in_thread(self.lcd.key)
        for number in range(20):
            self.lcd.write(number, row=1)
        self.assertEqual((self.glass()[0], key.done()), ("19", False))
        self.press("up")
        self.assertEqual(key.result(30), "up")

    def test_press_acts_as_a_button_and_events_follow_only_for_those_who_ask(self):
        self.lcd.key(timeout=0)
        layer = self.enter(self.lcd.layer())
        layer.write("on top")
        layer.press("Enter")
        self.assertEqual([self.lcd.key(30), self.lcd.key(0)], ["enter", None])
        self.lcd.key(timeout=0, events=True)
        for name in ("enter", "cw", "up", "down"):
            self.lcd.press(name)
        self.assertEqual(list(itertools.islice(self.lcd.keys(events=True), 3)), ["enter", "enter click", "cw"])
        self.assertEqual([self.lcd.key(30), self.lcd.key(30), self.lcd.key(0)], ["up", "down", None])

    def test_the_name_of_a_press_is_only_a_name(self):
        for name in ("", "a b", "enter\x07\f", "enter;hold", "a" * 17, 5):
            self.assertRaisesRegex(lcdterm.RangeError, "key cannot be", self.lcd.press, name)

    def test_asyncio_can_wait_in_a_thread(self):
        async def main():
            self.lcd.key(timeout=0)
            key = asyncio.create_task(asyncio.to_thread(self.lcd.key, 30))
            for number in range(20):
                await asyncio.sleep(0)
                self.lcd.write(number, row=1)
            self.press("down")
            return await key

        self.assertEqual(asyncio.run(main()), "down")

    def test_any_object_gets_the_presses_while_any_of_the_programs_text_is_on_top(self):
        earlier = self.enter(self.lcd.layer())
        earlier.write("earlier")
        self.lcd.key(timeout=0)
        self.press("up")
        self.assertEqual(self.lcd.key(30), "up")
        unrelated = self.enter(lcdterm.Display())
        later = self.enter(unrelated.layer())
        later.write("later")
        for asker in (self.lcd, earlier, unrelated, later):
            self.press("down")
            self.assertEqual(asker.key(30), "down")

    def test_a_layer_gets_the_presses_for_text_on_the_shared_screen(self):
        layer = self.enter(self.lcd.layer())
        layer.key(timeout=0)
        self.lcd.write("shared")
        self.press("up")
        self.assertEqual(layer.key(30), "up")

    def test_another_program_on_top_keeps_its_presses(self):
        self.enter(self.lcd.layer()).write("mine")
        self.lcd.key(timeout=0)
        gets_up = self.other_program(priority=2)
        self.press("up")
        self.assertTrue(gets_up())
        self.assertIsNone(self.lcd.key(timeout=0))

    def test_a_program_that_peeks_leaves_the_press_to_the_other(self):
        gets_up = self.other_program(priority=-50)
        self.lcd.key(timeout=0, peek=True)
        keys = self.enter(lcdterm.Display()).keys(peek=True)
        self.press("up")
        self.assertEqual((next(keys), self.lcd.key(0, peek=True), gets_up()), ("up", None, True))

    def test_a_press_can_be_held(self):
        self.lcd.key(timeout=0, events=True)
        self.lcd.press("enter", hold=1.2)
        self.assertEqual([self.lcd.key(0, events=True) for _ in range(3)], ["enter", "enter hold", None])
        self.assertRaises(lcdterm.RangeError, self.lcd.press, "cw", hold=1)

    def test_the_hotkey_comes_through_another_program_and_between_two_calls_and_after_a_restart(self):
        self.assertIsNone(self.lcd.hotkey("enter", timeout=0))
        self.restart_daemon()
        self.assertIsNone(self.lcd.hotkey("enter", timeout=0))
        self.other_program(priority=50)
        self.press("enter")
        self.assertIsNone(self.lcd.hotkey("enter", timeout=0))
        self.simulator.press("enter", hold=3.2)
        self.assertEqual([self.lcd.hotkey("enter", 30), self.lcd.hotkey("enter", 0)], ["enter", None])
        self.assertRaises(lcdterm.RangeError, self.lcd.hotkey, "cw")
        waiting = self.wait_in_thread(lambda: self.lcd.hotkey("enter"))
        self.lcd.close()
        self.assertIsNone(waiting.result(30))

    def test_the_presses_go_back_to_a_dashboard_when_the_asker_closes(self):
        gets_up = self.other_program(priority=-50)
        self.lcd.write(" ")
        with self.lcd.layer() as menu:
            menu.write("menu")
            menu.key(timeout=0)
        wait_until(lambda: self.lcd.status()["layers"] == 1)
        self.press("up")
        self.assertTrue(gets_up())

    def test_close_ends_the_waits_of_other_threads(self):
        key = self.wait_in_thread(self.lcd.key)
        keys = self.lcd.keys()
        self.press("up")
        self.assertEqual(key.result(30), "up")
        rest = self.wait_in_thread(lambda: list(keys))
        self.lcd.close()
        self.assertEqual(rest.result(30), [])
        self.assertRaisesRegex(lcdterm.DaemonError, "closed", self.lcd.key)

    def test_a_waiting_thread_brings_the_layers_back_after_a_restart(self):
        self.enter(self.lcd.layer(priority=5)).write("dismissed")
        self.lcd.dismiss(all=True)
        for text in ("below", "menu"):
            self.enter(self.lcd.layer()).write(text)
        key = self.wait_in_thread(self.lcd.key)
        self.restart_daemon()
        wait_until(lambda: self.glass()[0] == "menu")
        self.press("up")
        self.assertEqual((key.result(30), self.lcd.status()["layers"]), ("up", 2))

    def test_a_layer_comes_back_after_a_shutdown_is_called_off(self):
        self.enter(self.lcd.layer()).write("menu")
        key = self.wait_in_thread(self.lcd.key)
        for state, is_shown in [("poweroff", False), ("running", True)]:
            (self.folder / "fifo").write_text(f"\x1b]44780;system;{state}\x07")
            wait_until(lambda is_shown=is_shown: (self.glass()[0] == "menu") == is_shown)
        self.press("up")
        self.assertEqual(key.result(30), "up")

    def test_a_waiting_thread_hears_of_a_daemon_that_stays_away(self):
        impatient = self.enter(lcdterm.Display(timeout=1))
        key = in_thread(impatient.key)
        self.kill_daemon()
        self.assertRegex(str(key.exception(30)), "lost the daemon")
