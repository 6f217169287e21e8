"""One Display among threads, asyncio tasks, signal handlers and forked processes, and at the end of a script."""

import asyncio
import functools
import os
import signal
import threading
from unittest import mock

import lcdterm
from lcdterm.rplcd import CharLCD
from support import DisplayCase, in_thread, in_threads, wait_until


class ThreadsTest(DisplayCase):
    def test_two_threads_each_update_a_row(self):
        def count(row):
            for number in range(200):
                self.lcd.write(f"row {row}: {number}", row=row)
                self.assertEqual(self.lcd.read()[row - 1].rstrip(), f"row {row}: {number}")

        in_threads(lambda: count(1), lambda: count(2))

    def test_a_refusal_goes_to_the_thread_that_caused_it(self):
        def refused():
            for _ in range(200):
                self.assertRaises(lcdterm.RangeError, self.lcd.big, "abc")

        in_threads(refused, lambda: [self.lcd.write(number, row=1) for number in range(200)])

    def test_a_frame_does_not_capture_another_thread(self):
        with self.assertRaises(KeyError), self.lcd.frame():
            self.lcd.write("dropped", row=1)
            in_threads(lambda: self.lcd.write("other", row=2))
            self.assertEqual(self.glass(), ["", "other"])
            raise KeyError
        self.assertEqual(self.glass(), ["", "other"])

    def test_overlapping_frames_of_two_tasks_both_appear(self):
        async def draw(row, may_end):
            with self.lcd.frame():
                self.lcd.write(f"task {row}", row=row)
                await may_end.wait()

        async def main():
            events = [asyncio.Event(), asyncio.Event()]
            tasks = [asyncio.create_task(draw(row, event)) for row, event in enumerate(events, 1)]
            await asyncio.sleep(0)
            for task, event, shown in zip(tasks, events, [["task 1", ""], ["task 1", "task 2"]]):
                event.set()
                await task
                self.assertEqual(self.glass(), shown)

        asyncio.run(main())
        self.lcd.write("later", row=1)
        self.assertEqual(self.glass()[0], "later")

    def test_a_task_that_starts_inside_a_frame_is_not_part_of_it(self):
        async def draw():
            self.lcd.write("task", row=2)

        async def main():
            with self.lcd.frame():
                task = asyncio.create_task(draw())
            await task

        asyncio.run(main())
        self.assertEqual(self.glass(), ["", "task"])

    def test_close_ends_the_wait_for_a_restart(self):
        patient = lcdterm.Display(timeout=3600)
        self.kill_daemon()
        with mock.patch("lcdterm._connection.time.sleep", side_effect=lambda _: patient.close()):
            self.assertRaisesRegex(lcdterm.DaemonError, "closed", patient.write, "x")

    def test_a_daemon_that_is_stuck_is_named_in_every_thread(self):
        impatient = self.enter(lcdterm.Display(timeout=1))
        self.daemon.send_signal(signal.SIGSTOP)
        os.waitpid(self.daemon.pid, os.WUNTRACED)
        for future in [in_thread(lambda: impatient.write("x")) for _ in range(3)]:
            self.assertRegex(str(future.exception(30)), "has not answered")
        self.daemon.send_signal(signal.SIGCONT)
        self.lcd.write("fine", row=2)
        self.assertEqual(self.glass()[1], "fine")


class SignalsTest(DisplayCase):
    def handle(self, handler):
        self.addCleanup(signal.signal, signal.SIGUSR1, signal.signal(signal.SIGUSR1, handler))

    def under_signals(self, handler, work):
        """Calls `work` again and again, until `handler` has interrupted it 200 times."""
        handled = threading.Semaphore(0)

        def interrupt():
            for _ in range(200):
                signal.pthread_kill(threading.main_thread().ident, signal.SIGUSR1)
                # A signal that arrives just before a wait is handled only after it.
                self.assertTrue(handled.acquire(timeout=30))

        self.handle(lambda *_: (handler(), handled.release()))
        sender = in_thread(interrupt)
        while not sender.done():
            work()
        sender.result()

    def test_a_handler_can_draw_and_read_in_the_middle_of_any_call(self):
        layer = self.enter(self.lcd.layer())
        numbers = iter(range(200))

        def handler():
            number = str(next(numbers))
            layer.write(number, row=2)
            self.assertEqual(layer.read()[1].rstrip(), number)

        def work():
            layer.write("main", row=1)
            with layer.frame():
                layer.write("frame", row=1)
            layer.key(timeout=0.001)

        self.under_signals(handler, work)
        self.assertEqual((self.glass(), self.lcd.status()["layers"]), (["frame", "199"], 1))

    def test_a_handler_does_not_split_a_string_of_charlcd(self):
        lcd = CharLCD(cols=16, rows=2)
        self.addCleanup(lcd.close)

        def write(word):
            lcd.write_string(word)
            self.assertRegex("".join(self.lcd.read()), "^(abcd|1234|    ){8}$")

        self.under_signals(lambda: write("1234"), lambda: write("abcd"))

    def test_the_text_of_a_handler_outlives_the_frame_that_it_ends(self):
        def plain(number, frame):
            self.lcd.write("plain", row=2)
            raise SystemExit

        def framed(text, *_):
            with self.lcd.frame():
                self.lcd.write(text, row=2)
            raise SystemExit

        for handler, shown in [(plain, "plain"), (functools.partial(framed, "framed"), "framed")]:
            self.handle(handler)
            with self.assertRaises(SystemExit), self.lcd.frame():
                self.lcd.write("dropped", row=1)
                signal.raise_signal(signal.SIGUSR1)
            self.assertEqual(self.glass(), ["", shown])

    def test_a_frame_that_a_handler_opens_is_whole(self):
        def handler(*_):
            with self.lcd.frame():
                self.lcd.write("handler")
                self.assertEqual(self.glass(), ["", ""])

        self.handle(handler)
        signal.raise_signal(signal.SIGUSR1)
        self.assertEqual(self.glass(), ["handler", ""])

    def test_ctrl_c_in_the_middle_of_a_call_keeps_the_layer_and_the_order_of_answers(self):
        layer = self.enter(self.lcd.layer())
        self.handle(signal.default_int_handler)
        ask = lcdterm._channel.Channel.ask

        def interrupt_and_ask(*arguments):
            signal.pthread_kill(threading.main_thread().ident, signal.SIGUSR1)
            return ask(*arguments)

        with self.assertRaises(KeyboardInterrupt), mock.patch("lcdterm._channel.Channel.ask", interrupt_and_ask):
            layer.write("whole")
        layer.write("!")
        self.assertEqual(layer.read()[0].rstrip(), "whole!")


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
        wait_until(lambda: not lcdterm._client.client_for(str(self.socket)).worker.is_running)
        with mock.patch("_thread.start_new_thread", side_effect=RuntimeError), lcdterm.Display() as lcd:
            lcd.write("inline")
            lcd.key(timeout=0)
            os.write(self.daemon.stdin.fileno(), b"\n")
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
