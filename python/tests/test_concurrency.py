"""One Display among threads, asyncio tasks, green threads and signal handlers."""

import asyncio
import functools
import importlib.util
import itertools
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

    def test_callers_wait_for_their_turn_as_long_as_the_daemon_answers(self):
        worker = lcdterm._connection.client_for(str(self.socket)).worker

        def waits(answering):
            """The job ends in the hundredth wait. The daemon answers others during every so many."""
            count = itertools.count(1)

            def wait(timeout):
                number = next(count)
                worker.answers += number % answering == 0
                return number == 100

            return worker.wait_for_job(mock.Mock(wait=wait), 10)

        self.assertEqual([waits(6), waits(12)], [True, False])

    def test_a_script_that_is_stopped_for_longer_than_its_timeout_goes_on(self):
        self.run_script("""
import os, signal, subprocess, threading, lcdterm
lcd = lcdterm.Display(timeout=2)
failures, resumed = [], threading.Event()
def draw():
    try:
        while not resumed.is_set():
            lcd.write("x", row=1)
    except lcdterm.Error as error:
        failures.append(error)
threads = [threading.Thread(target=draw) for _ in range(8)]
for thread in threads:
    thread.start()
subprocess.run(["sh", "-c", "kill -STOP $PPID; sleep 2.5; kill -CONT $PPID"])
resumed.set()
for thread in threads:
    thread.join()
assert not failures, failures
""")

    def test_an_exception_in_the_worker_reaches_a_caller_and_a_waiting_thread(self):
        self.lcd.key(timeout=0)
        with mock.patch("lcdterm._worker.Worker._drain", side_effect=ZeroDivisionError):
            self.assertRaises(ZeroDivisionError, lambda: [self.lcd.write("x", row=1) for _ in range(1000)])
        self.lcd.key(timeout=0)
        key = in_thread(self.lcd.key)
        wait_until(lambda: lcdterm._connection.client_for(str(self.socket)).worker._waiters)
        with mock.patch("lcdterm._buttons.Buttons.receive", side_effect=KeyError):
            self.press("up")
            self.assertIsInstance(key.exception(30), KeyError)
        self.lcd.write("fine", row=1)
        self.assertEqual(self.glass()[0], "fine")


class GreenThreadsTest(DisplayCase):
    """These are skipped without their libraries, except in CI."""

    SCRIPT = """
import atexit, logging, os, sys, warnings
# These hide what the libraries say about themselves.
logging.disable()
warnings.simplefilter("ignore")
if sys.argv[1] == "late":
    import lcdterm
    lcd = lcdterm.Display()
{patch}
import threading, time, lcdterm
from lcdterm.rplcd import CharLCD
if sys.argv[1] == "early":
    lcd = lcdterm.Display()
lcd.key(timeout=0)
keys = []
waiter = threading.Thread(target=lambda: keys.append(lcd.key()))
waiter.start()
def count(row):
    for number in range(50):
        lcd.write(number, row=row)
threads = [threading.Thread(target=count, args=[row]) for row in (1, 2)]
for thread in threads:
    thread.start()
for thread in threads:
    thread.join()
print([row.rstrip() for row in lcd.read()], keys)
lcd.press("enter")
waiter.join()
print(keys, lcd.menu(["a"], timeout=0.01))
driver = CharLCD(cols=16, rows=2)
driver.write_string("parent")
if not (child := os.fork()):
    lcd.write("child", row=1, column=8)
    os._exit(0)
print(os.waitpid(child, 0)[1])
atexit.register(lcd.write, "end", row=2)
"""

    def run_with(self, library, patch):
        if not importlib.util.find_spec(library) and "CI" not in os.environ:
            self.skipTest(f"{library} is not installed")
        for order in ("early", "late"):
            with self.subTest(order):
                printed = self.run_script(self.SCRIPT.format(patch=patch), order)
                self.assertEqual(printed, "['49', '49'] []\n['enter'] None\n0\n")
                self.assertEqual(self.glass(), ["parent child", "end"])

    def test_eventlet(self):
        self.run_with("eventlet", "import eventlet; eventlet.monkey_patch()")

    def test_gevent(self):
        self.run_with("gevent", "import gevent.monkey; gevent.monkey.patch_all()")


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
