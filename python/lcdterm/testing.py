"""Tests a script without a display or buttons.

    with Simulator(size="16x2") as simulator:
        script = subprocess.Popen(["./thermostat.py"], env=simulator.env)
        simulator.wait_for("Heat to")
        simulator.press("enter")

It runs the `lcdterm` on PATH in a folder of its own, so it never touches this machine's displays.
"""

from __future__ import annotations

import json
import os
import subprocess
import tempfile
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

from . import _values
from ._channel import ask_status
from ._display import Display
from ._errors import DaemonError, Lost, RangeError, public, warn

__all__ = ["Simulator"]

_TIMEOUT = 30.0
_POLL_INTERVAL = 0.01


@public
class Simulator:
    """A daemon with a simulated display, for the length of a `with` block."""

    def __init__(self, **settings: object) -> None:
        """Takes the settings of the configuration file, with _ for -, such as `backlight_timeout="1s"`."""
        self._settings = settings
        self._process: subprocess.Popen[bytes] | None = None
        self._display: Display | None = None
        self._temporary = tempfile.TemporaryDirectory(prefix="lcdterm-")
        self._folder = Path(self._temporary.name)
        self.socket = str(self._folder / "socket")
        self.fifo = str(self._folder / "fifo")
        self.env = {**os.environ, "LCDTERM_SOCKET": self.socket, "LCDTERM_ETC": str(self._folder)}
        """The whole environment for a child process that should use this display."""
        self.env.pop("LCDTERM_DISPLAY", None)

    def __enter__(self) -> Simulator:
        try:
            self.restart(**self._settings)
        except BaseException:
            self.__exit__()
            raise
        return self

    def __exit__(self, *error: object) -> None:
        if self._display:
            self._display.close()
        self._stop()
        self._temporary.cleanup()

    @property
    def display(self) -> Display:
        """A Display on the simulator, to read from or to pass to the code under test."""
        self._display = self._display or Display(self.socket)
        return self._display

    def restart(self, **settings: object) -> None:
        """Starts the daemon again, as an upgrade does. If any settings are given, they replace all the old ones."""
        self._stop()
        self._settings = settings or self._settings
        self._configure(self._settings)
        command = ["serve", f"--config={self._folder}/lcdterm.toml", f"--socket={self.socket}", f"--fifo={self.fifo}"]
        with open(self._folder / "frames", "w") as frames, open(self._folder / "log", "w") as log:
            self._process = self._run(command, stdout=frames, stderr=log)
        self._wait(lambda status: True, _TIMEOUT)

    def wait_for(self, text: str, timeout: float | str = 10, *, gone: bool = False) -> None:
        """Waits until the display shows `text`, or with `gone` until it does not. A newline is the end of a row.

        After `timeout` seconds, it raises AssertionError with what the display shows instead.
        """

        def is_reached(status: dict[str, Any]) -> bool:
            rows = status["rows"]
            return gone != (text in "\n".join(rows) or text in "\n".join(row.rstrip() for row in rows))

        status = self._wait(is_reached, _values.key_timeout(timeout))
        if not is_reached(status):
            # Custom characters are control codes, which a terminal would not show.
            picture = "".join(f"\n  |{row}|" for row in status["rows"]).translate(dict.fromkeys(range(8), "¤"))
            raise AssertionError(f"{text!r} did not {'go' if gone else 'appear'}. The display shows:{picture}")

    def press(self, key: str, *, hold: float | str | None = None, timeout: float | str = 5) -> None:
        """Presses a button, or turns the knob by a click for "cw" and "ccw". With `hold`, it stays down that long.

        A script may show its text just before it asks for the buttons. So this first waits, for up to `timeout`
        seconds, until something would get the press.
        """
        command = ["press", "--", _values.button(key)]
        takers = {"keys", "peek", "alert"}
        if hold is not None:
            command.insert(1, f"--hold={(seconds := _values.seconds(hold, 'hold'))}")
            takers |= {"hotkey"} if seconds >= 3 else set()
        self._wait(lambda status: not takers.isdisjoint(status["listeners"]), _values.key_timeout(timeout))
        with self._run(command, stderr=subprocess.PIPE) as process:
            complaint = process.communicate()[1].decode(errors="replace").strip()
        if process.returncode != 0:
            raise RangeError(complaint)
        if complaint:
            warn(complaint)

    def _configure(self, settings: dict[str, object]) -> None:
        lines = []
        for name, value in {"simulate": True, "greeting": "", "state": self._folder / "state", **settings}.items():
            # JSON spells strings, numbers and lists as TOML does.
            spelled = json.dumps("none" if value is None else value, ensure_ascii=False, default=str)
            lines.append(f"{name.replace('_', '-')} = {spelled}\n")
        (self._folder / "lcdterm.toml").write_text("".join(lines), encoding="utf-8")

    def _run(self, arguments: list[str], **streams: Any) -> subprocess.Popen[bytes]:
        try:
            return subprocess.Popen(["lcdterm", *arguments], env=self.env, stdin=subprocess.DEVNULL, **streams)
        except FileNotFoundError:
            raise DaemonError(
                "the simulator needs the command lcdterm. Install it, or add its folder to PATH"
            ) from None

    def _stop(self) -> None:
        if self._process:
            self._process.kill()
            self._process.wait()

    def _wait(self, condition: Callable[[dict[str, Any]], bool], timeout: float) -> dict[str, Any]:
        """Returns the status that meets the condition, or else the last one."""
        deadline = time.monotonic() + timeout
        while True:
            is_last = time.monotonic() >= deadline
            try:
                # A Display would share its connections with a script in this process, and so disturb it.
                status = ask_status(self.socket, _TIMEOUT)
                if is_last or condition(status):
                    return status
            except Lost:
                if not self._process or not self._folder.exists():
                    raise DaemonError("the simulator is not running. Use it inside its `with` block") from None
                if is_last or self._process.poll() is not None:
                    log = (self._folder / "log").read_text(errors="replace").strip()
                    raise DaemonError(f"the simulator is not running. Its log says: {log}") from None
            time.sleep(_POLL_INTERVAL)
