"""What the test files share: the real daemon on the simulated chip. `cargo test` sets LCDTERM_BINARY."""

import contextlib
import io
import json
import os
import subprocess
import sys
import tempfile
import threading
import time
import unittest
from concurrent.futures import Future
from pathlib import Path
from unittest import mock

import lcdterm

PROJECT = Path(__file__).parents[2]

UP = b"\x1b[A"
DOWN = b"\x1b[B"
LEFT = b"\x1b[D"
ENTER = b"\n"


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
        self.folder = Path(self.enter(tempfile.TemporaryDirectory()))
        self.socket = self.folder / "lcdterm/socket"
        self.frames = self.folder / "frames"
        self.enter(mock.patch.dict(os.environ, LCDTERM_SOCKET=str(self.socket), LCDTERM_DISPLAY=""))
        self.daemon = None
        self.addCleanup(self.kill_daemon)

    def enter(self, manager):
        value = manager.__enter__()
        self.addCleanup(manager.__exit__, None, None, None)
        return value

    def serve(self, *flags, config=os.devnull, launcher=()):
        self.kill_daemon()
        paths = ["--config", config, "--socket", self.socket, "--fifo", self.folder / "fifo"]
        with self.frames.open("w") as frames:
            command = [*launcher, os.environ["LCDTERM_BINARY"], "serve", "--greeting", "", *flags, *paths]
            self.daemon = subprocess.Popen(command, stdin=subprocess.PIPE, stdout=frames, stderr=subprocess.DEVNULL)

    def simulate(self, *flags, **options):
        self.serve("--simulate", *flags, **options)
        wait_until(lambda: b"\n" in self.frames.read_bytes())

    def start_daemon_without_display(self):
        wiring = ["--rs", "20", "--enable", "21", "--data", "6,13,19,26"]
        self.serve("--wait-for-chip", "--chip", "/no/such", "--size", "16x2", *wiring)
        show = [os.environ["LCDTERM_BINARY"], "show", "--json"]
        wait_until(lambda: b"waiting" in subprocess.run(show, capture_output=True).stdout)

    def kill_daemon(self):
        if self.daemon:
            self.daemon.kill()
            self.daemon.wait()
            self.daemon.stdin.close()

    def press(self, typed):
        """The simulator takes its buttons from its standard input."""
        os.write(self.daemon.stdin.fileno(), typed)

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
        self.simulate("--encoding", "raw", "--state", self.folder / "state")

    restart_daemon = start_daemon


class DriverCase(DaemonCase):
    """For the modules that stand in for other drivers."""

    def setUp(self):
        super().setUp()
        self.start_daemon("16x2")

    def start_daemon(self, size):
        self.simulate("--size", size, "--rom", "a00")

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
