"""What the test files share: the real daemon on the simulated chip. `cargo test` sets LCDTERM_BINARY."""

import contextlib
import io
import json
import os
import subprocess
import sys
import threading
import time
import unittest
from concurrent.futures import Future
from pathlib import Path
from unittest import mock

import lcdterm
from lcdterm.testing import Simulator

PROJECT = Path(__file__).parents[2]
os.environ["PATH"] = f"{Path(os.environ['LCDTERM_BINARY']).parent}:{os.environ['PATH']}"


def wait_until(condition):
    deadline = time.monotonic() + 30
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.002)


def in_thread(function):
    """Returns a Future. A thread that hangs does not keep the tests from ending."""
    future = Future()

    def run():
        try:
            future.set_result(function())
        except BaseException as error:
            future.set_exception(error)

    threading.Thread(target=run, daemon=True).start()
    return future


def in_threads(*functions):
    return [future.result(60) for future in [in_thread(function) for function in functions]]


class DaemonCase(unittest.TestCase):
    def setUp(self):
        self.simulator = Simulator()
        self.addCleanup(self.simulator.__exit__)
        self.socket = Path(self.simulator.socket)
        self.folder = self.socket.parent
        self.frames = self.folder / "frames"
        self.enter(mock.patch.dict(os.environ, self.simulator.env, clear=True))

    @property
    def daemon(self):
        return self.simulator._process

    def enter(self, manager):
        value = manager.__enter__()
        self.addCleanup(manager.__exit__, None, None, None)
        return value

    def simulate(self, **settings):
        self.simulator.restart(**{"state": None, **settings})

    def start_daemon_without_display(self):
        self.simulate(simulate=False, wait_for_chip=True, chip="/no/such", rs=20, enable=21, data=[6, 13, 19, 26])

    def kill_daemon(self):
        self.simulator._stop()

    def press(self, *keys):
        for key in keys:
            self.simulator.press(key)

    def status(self):
        with lcdterm.Display() as display:
            return display.status()

    def rows(self):
        return [row.rstrip() for row in self.status()["rows"]]

    def last_frame(self):
        return self.frames.read_bytes().decode(errors="replace").rsplit("┌", 1)[1]

    def glass(self):
        """The rows that the simulator last drew from the chip's memory."""
        return [line.strip("│").rstrip() for line in self.last_frame().splitlines()[1:3]]

    def run_script(self, source, *arguments):
        """Returns what it printed. It is a file, so that `multiprocessing` can import it in a child."""
        script = self.folder / "script.py"
        script.write_text(source)
        environment = {**os.environ, "PYTHONPATH": str(PROJECT / "python")}
        command = [sys.executable, "-B", script, *arguments]
        run = subprocess.run(command, cwd=self.folder, env=environment, capture_output=True, text=True, timeout=60)
        self.assertEqual((run.returncode, run.stderr), (0, ""), run.stderr)
        return run.stdout


class DisplayCase(DaemonCase):
    def setUp(self):
        super().setUp()
        self.start_daemon()
        self.lcd = self.enter(lcdterm.Display(self.socket))

    def start_daemon(self):
        self.simulate(encoding="raw", state=self.folder / "state")

    restart_daemon = start_daemon


class DriverCase(DaemonCase):
    """For the modules that stand in for other drivers."""

    def setUp(self):
        super().setUp()
        self.start_daemon("16x2")

    def start_daemon(self, size):
        self.simulate(size=size, rom="a00")

    def replay(self, name, count):
        cases = [json.loads(line) for line in (PROJECT / "tests/data" / name).read_text().splitlines()]
        self.assertEqual(len(cases), count)
        rom = {"°": "\xdf", "ﾟ": "\xdf", "█": "\xff", "μ": "\xe4", "µ": "\xe4", "Ω": "\xf4", "→": "\x7e"}
        as_codes = str.maketrans({**rom, **dict.fromkeys(range(8), "\0")})
        for size in {case["size"] for case in cases}:
            self.start_daemon(size)
            for case in (case for case in cases if case["size"] == size):
                with self.subTest(case["program"]), contextlib.redirect_stdout(io.StringIO()) as printed:
                    names = {}
                    exec("\n".join([case.get("import", "from lcdterm.rplcd import CharLCD"), *case["program"]]), names)
                    # This is the end of the script.
                    names.clear()
                    status = self.status()
                    expected = case["expected"]
                    self.assertEqual(printed.getvalue(), case["prints"])
                    self.assertEqual([row.translate(as_codes) for row in status["rows"]], expected["rows"])
                    self.assertEqual(status["backlight"], expected["backlight"])
                    self.assertEqual(status["display"], expected["display"])
                    self.assertEqual("cursor" in status["modes"], expected["cursor"] or expected["blink"])
