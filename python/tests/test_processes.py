"""Scripts that fork, daemonize, start other processes, or draw while they end."""

import gc
import pickle
from unittest import mock

import lcdterm
from lcdterm.rplcd import CharLCD
from support import DisplayCase, wait_until

DRIVERS = [
    ("lcdterm.Display()", "lcd.write(text, row=row + 1)"),
    ("CharLCD(cols=16, rows=2)", "lcd.cursor_pos = (row, 0); lcd.write_string(text)"),
    ("Lcd()", "lcd.lcd_display_string(text, row + 1)"),
    ("Adafruit_CharLCD(*range(6), 16, 2)", "lcd.set_cursor(0, row); lcd.message(text)"),
]
"""How to make each kind of object, and how to put `text` in `row` with it."""
IMPORTS = """
import multiprocessing, os, sys, warnings, lcdterm
from lcdterm.adafruit_charlcd import Adafruit_CharLCD
from lcdterm.i2c_lcd_driver import Lcd
from lcdterm.rplcd import CharLCD
warnings.simplefilter("ignore", DeprecationWarning)
lcdterm._connection.CLEAR_GRACE = 30
"""


class ChildrenTest(DisplayCase):
    def test_each_child_leaves_the_newer_text_of_others_alone(self):
        for make, put in DRIVERS:
            for method in ("fork", "spawn", "forkserver"):
                with self.subTest(make, method=method):
                    self.lcd.write("old\ntext", row=1)
                    self.run_script(f"""{IMPORTS}
def put(lcd, row, text):
    {put}
if __name__ == "__main__":
    lcd = {make}
    put(lcd, 0, "Starting")
    for row, text in enumerate(["first child", "second child"]):
        child = multiprocessing.get_context("{method}").Process(target=put, args=(lcd, row, text))
        child.start()
        child.join()
        assert child.exitcode == 0
""")
                    self.assertEqual(self.rows(), ["first child", "second child"])

    def test_children_do_not_repaint_what_the_parent_drew_before_a_restart(self):
        lcd = CharLCD(cols=16, rows=2)
        self.addCleanup(lcd.close)
        lcd.write_string("Starting")
        self.restart_daemon()
        wait_until(lambda: not lcdterm._connection.client_for(str(self.socket)).worker.readers)
        for row, text in enumerate(["first child", "second child"]):
            copy = pickle.loads(pickle.dumps(lcd))
            copy.cursor_pos = (row, 0)
            copy.write_string(text)
            copy.close()
        self.assertEqual(self.rows(), ["first child", "second child"])

    def test_a_copy_goes_on_with_the_cursor_and_modes_but_leaves_a_newer_custom_character_alone(self):
        self.lcd.wrap(True)
        self.lcd.write(self.lcd.glyph(0, [31] * 4) + "123456789abcde")
        with self.lcd.frame():
            copy = self.enter(pickle.loads(pickle.dumps(self.lcd)))
        self.lcd.glyph(0, "..... .#.#. ##### ##### .###. ..#..")
        copy.write("fg")
        self.assertEqual(self.glass(), ["♥123456789abcdef", "g"])

    def test_a_copy_of_a_layer_is_a_layer_of_its_own(self):
        with self.lcd.layer(row=2) as layer:
            layer.write("one")
            pickled = pickle.dumps(layer)
        copy = pickle.loads(pickled)
        copy.write(" two")
        self.assertEqual(self.glass(), ["", "one two"])
        del copy
        wait_until(lambda: self.glass() == ["", ""])


class DaemonizeTest(DisplayCase):
    def test_the_files_that_get_the_numbers_of_closed_descriptors_are_left_alone(self):
        for forks in (True, False):
            with self.subTest(forks=forks):
                self.run_script(f"""{IMPORTS}
import gc
old = lcdterm.Display("socket")
old.write("before", row=1)
layer = old.layer(column=12)
layer.write("layer")
dropped = lcdterm.Display()
if {forks} and (child := os.fork()):
    sys.exit(os.waitpid(child, 0)[1])
folder = os.getcwd()
os.chdir("/")
os.closerange(3, 1024)
files = [open(f"{{folder}}/file{{number}}", "w+") for number in range(12)]
for file in files:
    file.write("mine")
    file.flush()
    file.seek(0)
del dropped
gc.collect()
with lcdterm.Display() as new:
    new.write("new", row=2)
old.write("old", row=1)
layer.write("?", row=2)
assert old.read() == ["old        layer", "new        ?    "], old.read()
layer.close()
old.close()
assert [file.read() for file in files] == ["mine"] * 12
for file in files:
    file.write(" too")
    file.close()
""")
                self.assertEqual([path.read_text() for path in self.folder.glob("file*")], ["mine too"] * 12)


class ProcessTest(DisplayCase):
    def test_parent_and_child_can_both_draw_after_a_fork(self):
        printed = self.run_script("""
import os, sys, warnings, lcdterm
warnings.simplefilter("ignore", DeprecationWarning)
lcd = lcdterm.Display()
layer = lcd.layer(column=12, rows=1)
layer.write("layer")
child = os.fork()
for number in range(100):
    lcd.write(number, row=1 if child else 2)
if not child:
    layer.close()
    sys.exit()
print(os.waitpid(child, 0)[1], lcd.read())
""")
        self.assertEqual(printed, "0 ['99         layer', '99              ']\n")

    def test_a_script_can_draw_while_it_ends(self):
        self.run_script("""
import atexit, threading, lcdterm
class Farewell:
    def __del__(self):
        self.lcd.write("del", row=2)
atexit.register(lambda: lcd.write("atexit", row=1))
lcd = lcdterm.Display()
farewell = Farewell()
farewell.lcd = lcd
assert threading.active_count() == 1
""")
        self.assertEqual(self.glass(), ["atexit", "del"])

    def test_a_script_ends_while_a_daemon_thread_waits_for_a_key(self):
        self.run_script("""
import threading, lcdterm
lcd = lcdterm.Display()
threading.Thread(target=lcd.key, daemon=True).start()
lcd.write("end")
""")
        self.assertEqual(self.glass()[0], "end")

    def test_it_works_where_no_thread_can_be_started(self):
        self.lcd.close()
        wait_until(lambda: not lcdterm._connection.client_for(str(self.socket)).worker._running.locked())
        with mock.patch("_thread.start_new_thread", side_effect=RuntimeError), lcdterm.Display() as lcd:
            lcd.write("inline")
            lcd.key(timeout=0)
            self.press("enter")
            self.assertEqual((self.glass()[0], lcd.key(30)), ("inline", "enter"))

    def test_a_script_that_closes_its_displays_keeps_no_thread_or_file(self):
        self.run_script("""
import os, time, lcdterm
def in_use():
    return os.listdir("/proc/self/task"), len(os.listdir("/proc/self/fd"))
before = in_use()
for _ in range(20):
    with lcdterm.Display() as lcd:
        lcd.write("x", column=2, seconds=1)
del lcd
while in_use() != before:
    time.sleep(0.01)
""")

    def test_an_object_in_a_reference_cycle_can_draw_as_it_is_collected(self):
        class Farewell:
            def __init__(self, draw):
                self.draw = draw
                self.cycle = self

            def __del__(self):
                self.draw("Goodbye")

        self.addCleanup(gc.enable)
        gc.disable()
        for make in (lambda: lcdterm.Display().write, lambda: CharLCD(cols=16, rows=2).write_string):
            self.lcd.write("", row=1)
            Farewell(make())
            gc.collect()
            self.assertEqual(self.glass()[0], "Goodbye")
            wait_until(lambda: self.lcd.status()["clients"] == 1)

    def test_an_object_in_a_reference_cycle_can_draw_as_the_script_ends(self):
        self.run_script("""
import lcdterm
class Farewell:
    def __del__(self):
        self.lcd.write("del", row=2)
farewell = Farewell()
farewell.lcd, farewell.cycle = lcdterm.Display(), farewell
""")
        self.assertEqual(self.glass(), ["", "del"])
