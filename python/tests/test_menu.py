"""`Display.menu`."""

import itertools
import signal
import threading

import lcdterm
from support import DisplayCase, in_thread, wait_until


class MenuTest(DisplayCase):
    def wait_for_row(self, start):
        wait_until(lambda: any(row.startswith(start) for row in self.lcd.read()))

    def assert_top_row_becomes(self, text):
        """The picture of a menu stays for a moment, in case another menu follows."""
        wait_until(lambda: self.lcd.read()[0].rstrip() == text)

    def open(self, items, **arguments):
        choice = in_thread(lambda: self.lcd.menu(items, **arguments))
        self.wait_for_row(">")
        return choice

    def assert_menu_is_gone(self):
        with lcdterm.Display() as other:
            wait_until(lambda: other.status()["layers"] == 0)

    def test_it_returns_the_object_itself_and_gives_the_screen_back(self):
        self.lcd.write("below")
        items = [[], [], 0]
        choice = self.open(iter(items), title="Björk;text=")
        self.assertEqual([row[:11].rstrip() for row in self.lcd.read()], ["Björk;text=", ">[]"])
        self.press("down", "enter")
        self.assertIs(choice.result(30), items[1])
        self.assert_top_row_becomes("below")

    def test_an_item_is_only_text(self):
        items = ["a\x1b[2J\x07\nb\n", "x" * 10_000]
        choice = self.open(items)
        self.assertRegex(self.lcd.read()[0], r">a. b")
        self.press("down", "enter")
        self.assertIs(choice.result(30), items[1])

    def test_a_string_in_place_of_a_list_gets_a_warning(self):
        with self.assertWarnsRegex(UserWarning, "each letter of 'Tea'"):
            self.assertIsNone(self.lcd.menu("Tea", timeout=0.01))

    def test_a_library_opens(self):
        choice = self.open(f"Song {number}" for number in range(49_998, -2, -1))
        self.press("down", "enter")
        self.assertEqual(choice.result(30), "Song 49997")

    def test_each_way_out_gives_none(self):
        self.assertIsNone(self.lcd.menu(["a"], timeout="10ms"))
        for end in [lambda: self.press("left"), lambda: self.lcd.dismiss(all=True), self.lcd.close]:
            choice = self.open(["a"])
            end()
            self.assertIsNone(choice.result(30))
            self.assert_menu_is_gone()
        self.assertRaisesRegex(lcdterm.DaemonError, "closed", self.lcd.menu, ["a"])

    def test_it_opens_at_the_selected_item_or_else_at_the_first(self):
        twins = [[], [], 21.0]
        for selected, index in [(twins[1], 1), ([], 0), (21, 2), ("21", 0), (None, 0)]:
            choice = in_thread(lambda selected=selected: self.lcd.menu(twins, selected=selected))
            wait_until(lambda: self.lcd.status()["layers"] == 1 and ">" in "".join(self.lcd.read()))
            self.lcd.press("enter")
            self.assertIs(choice.result(30), twins[index])
            self.assert_menu_is_gone()

    def test_only_a_timeout_gives_the_default(self):
        self.assertEqual(self.lcd.menu(["a"], timeout="10ms", default=0), 0)
        self.assert_menu_is_gone()
        for end in [lambda: self.press("left"), lambda: self.lcd.dismiss(all=True)]:
            choice = self.open(["a"], timeout="1h", default="a")
            end()
            self.assertIsNone(choice.result(30))
            self.assert_menu_is_gone()

    def test_what_cannot_work_is_refused(self):
        for items, arguments, words in [
            ([], {}, "no items"),
            (itertools.count(), {}, "50000 items"),
            (["x" * 255] * 20_000, {}, "3 MiB"),
            (["a"], {"timeout": -1}, "timeout cannot be"),
        ]:
            self.assertRaisesRegex(lcdterm.RangeError, words, self.lcd.menu, items, **arguments)
        self.assert_menu_is_gone()

    def test_other_threads_draw_and_read_keys(self):
        self.lcd.key(timeout=0)
        key = in_thread(self.lcd.key)
        choice = self.open(["a", "b"])
        self.lcd.write("meanwhile", row=1)
        self.assertEqual(self.glass(), [">a", " b"])
        self.press("down", "enter")
        self.assertEqual(choice.result(30), "b")
        self.assert_top_row_becomes("meanwhile")
        self.press("up")
        self.assertEqual(key.result(30), "up")

    def test_ctrl_c_removes_it(self):
        def interrupt():
            self.wait_for_row(">a")
            signal.pthread_kill(threading.main_thread().ident, signal.SIGINT)

        self.addCleanup(signal.signal, signal.SIGINT, signal.signal(signal.SIGINT, signal.default_int_handler))
        in_thread(interrupt)
        self.assertRaises(KeyboardInterrupt, self.lcd.menu, ["a"])
        self.assert_menu_is_gone()

    def test_it_comes_back_over_the_programs_layer_after_a_crash_or_a_stop(self):
        def stop_and_start():
            self.daemon.terminate()
            self.daemon.wait()
            self.start_daemon()

        self.enter(self.lcd.layer()).write("layer")
        choice = self.open(["a", "b"])
        for restart in [self.restart_daemon, stop_and_start]:
            self.press("down")
            self.wait_for_row(">b")
            restart()
            self.wait_for_row(">a")
        self.press("enter")
        self.assertEqual(choice.result(30), "a")
        self.assert_top_row_becomes("layer")

    def test_a_missing_display_is_an_error_unless_the_script_keeps_going(self):
        self.start_daemon_without_display()
        self.assertRaisesRegex(lcdterm.DaemonError, "display is missing", self.lcd.menu, ["a"])
        self.assertIsNone(self.enter(lcdterm.Display(keep_going=True)).menu(["a"], timeout=0.01))
