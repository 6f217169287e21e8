"""A connection that outlasts restarts of the daemon. Display, CharLCD and the tutorial driver all draw through it."""

from __future__ import annotations

import json
import time
from collections.abc import Callable, Sequence
from contextlib import suppress
from typing import Any, NamedTuple, TypeVar

from ._channel import Channel, not_answering, refusal
from ._client import client_for
from ._errors import DaemonError, Error, Lost, RangeError
from ._journal import Journal, Kind, Step, spell
from ._values import HOLD, RELEASE, UTF_8, WRAP_OFF, WRAP_ON, own, with_color
from ._worker import Callback

TIMEOUT = 10.0
CLEAR_GRACE = 0.15
"""The longest time, in seconds, that a clear waits for its text."""
_RETRY_INTERVAL = 0.05
_CLOSE_TIMEOUT = 1.0
_LONGEST_WAIT = 3600.0

ASK_CURSOR = "\x1b[6n"
_ASK_SIZE = "\x1b[18t"
_ASK_SHOWN = "\x1b[5;1n"

_Event = TypeVar("_Event")


class Layer(NamedTuple):
    priority: int
    row: int
    column: int
    rows: int | None
    columns: int | None
    ends: float | None
    """A time of `time.monotonic`."""
    color: str | None

    def has_run_out(self) -> bool:
        return self.ends is not None and time.monotonic() >= self.ends

    def opening(self) -> str:
        arguments = self._asdict()
        del arguments["ends"], arguments["color"]
        arguments["for"] = None if self.ends is None else max(self.ends - time.monotonic(), 0.01)
        return own(with_color("layer", self.color), **arguments)


class Connection:
    """Any thread may call the methods of the first group. The others run in the worker, inside `run`."""

    def __init__(
        self, path: str, *, timeout: float, keep_going: bool, keeps_text: bool, layer: Layer | None = None
    ) -> None:
        self.path = path
        self.timeout = timeout
        self.keep_going = keep_going
        self.layer = layer
        self.is_closed = False
        self.has_asked_for_keys = False
        self.columns = 0
        self.rows = 0
        self._status_json = "{}"
        self._default_wrap = WRAP_OFF
        self._display_problem: str | None = None
        self._client = client_for(path)
        self._channel: Channel | None = None
        self._journal = Journal(keeps_text=keeps_text)
        self._held = ""
        """What the daemon is holding back, from a clear onwards."""
        self._has_text = layer is not None
        self._gets_keys = False
        self._has_ended = False
        """It was dismissed or refused, so only a call of its own brings it back after a restart."""
        self._needs_reopening = False

    # For any thread.

    @property
    def status(self) -> dict[str, Any]:
        """The daemon's report from when this connected, or from the last `refresh_status`."""
        report: dict[str, Any] = json.loads(self._status_json)
        return report

    def open(self, *, waits: bool = False) -> None:
        """Connects for the first time. With `waits`, it waits for a daemon that is restarting."""
        try:
            if waits:
                self.run(self._connect)
            else:
                self._run_once(self._connect)
        except BaseException:
            self.close()
            raise

    def run(self, job: Callback) -> None:
        """Runs `job` in the worker, and again if the daemon restarts."""
        # The worker does not sleep here itself, so that Ctrl-C and close() can end the wait.
        deadline = None
        while True:
            try:
                return self._run_once(job)
            except Lost as error:
                deadline = deadline or time.monotonic() + self.timeout
                if time.monotonic() >= deadline:
                    raise DaemonError(f"lost the daemon, and it has not come back: {error}") from error
            time.sleep(_RETRY_INTERVAL)

    def next_key(self, timeout: float | None) -> str | None:
        return self.wait_for(self._client.take_press, timeout)

    def wait_for(self, take: Callable[[], _Event | None], timeout: float | None) -> _Event | None:
        """Calls `take` after each event until it returns something. Returns None after `timeout` or a close."""
        deadline = time.monotonic() + (float("inf") if timeout is None else timeout)
        with self._client.waiter() as wakeup:
            while not self.is_closed:
                if (event := take()) is not None:
                    return event
                try:
                    self.run(self._listen)
                except DaemonError:
                    if not self.is_closed:
                        raise
                left = deadline - time.monotonic()
                if left <= 0:
                    return take()
                # If Python could not start the worker's thread, the sockets are read only during a job.
                longest = _LONGEST_WAIT if self._client.worker.is_running else _RETRY_INTERVAL
                wakeup.acquire(timeout=min(left, longest))
        return None

    def disconnect(self) -> None:
        """Shows what is held back, and hangs up. The next job connects again."""
        if job := self._client.worker.submit(self._leave):
            # The job stays queued if the daemon is stuck, but a script that is ending does not wait for it.
            job.wait(_CLOSE_TIMEOUT)

    def close(self) -> None:
        """Disconnects for good, and ends the waits of other threads."""
        self.is_closed = True
        self._client.wake()
        self.disconnect()

    def require_open(self) -> None:
        if self.is_closed:
            raise DaemonError("this Display is closed. Make a new one")

    def reset_after_fork(self) -> None:
        """Leaves the socket and the buttons to the parent. The child connects by itself if it draws."""
        if self._channel:
            self._channel.close()
        self._channel = None
        self._held = ""
        self._gets_keys = False
        self.has_asked_for_keys = False

    def _run_once(self, function: Callback) -> None:
        self.require_open()
        job = self._client.worker.submit(function)
        if job is None:
            return
        if not job.wait(self.timeout):
            if job.cancel():
                raise not_answering(self.path, self.timeout)
            job.wait()
        job.raise_if_failed()

    # For the worker.

    @property
    def is_holding(self) -> bool:
        return bool(self._held)

    @property
    def is_cleared(self) -> bool:
        return self._journal.is_cleared

    def ask(self, question: str) -> list[int]:
        """Sends what must not be repeated after a restart. Returns the cursor's row and column."""
        self._connect()
        answers = self._ask(question + ASK_CURSOR, "R")
        return [int(number) for number in answers["R"].split(";")]

    def send(self, steps: Sequence[Step], *, hold: bool = False) -> None:
        """Shows the steps all at once, and returns when they are on the display or the display is known to be missing.

        With `hold`, a clear and the steps that follow it are kept off the display until a call without `hold`, or for
        CLEAR_GRACE. Text that is cleared and written again then does not flicker.
        """
        self._connect()
        steps = list(self._journal.clip(steps, self._default_wrap))
        sequence = spell(steps)
        clears = any(step.kind is Kind.CLEAR for step in steps)
        self._has_text = self._has_text or any(step.draws for step in steps)
        self._update_keys()
        self._release_others()
        if hold and clears and not self.is_cleared:
            self._release()

        # A caller that must hear of a missing display has to wait for the answer.
        must_report = self._display_problem is not None and not self.keep_going
        if hold and (clears or self._held) and not must_report:
            answers = self._ask(HOLD + sequence + ASK_CURSOR, "R")
            self._held += sequence
            self._client.worker.timers.setdefault(self._try_to_release, time.monotonic() + CLEAR_GRACE)
        else:
            answers = self._show(HOLD + sequence if len(steps) > 1 else sequence)
        self._journal.record(steps, answers["R"])

    def require_display(self) -> None:
        """Raises if the last `send` found the display missing."""
        if self._display_problem is not None and not self.keep_going:
            raise DaemonError(f"the display is not answering, so the text will appear later: {self._display_problem}")

    def refresh_status(self) -> None:
        self._connect()
        self._release()
        self._status_json = self._ask(own("show"), "show")["show"]

    def ask_for_keys(self) -> None:
        self.refresh_status()
        self.has_asked_for_keys = True
        self._listen()

    def _listen(self) -> None:
        """Makes sure that events arrive. A press may be meant for any of the program's connections."""
        # Oldest first, so that after a restart the layers lie in the same order.
        for connection in self._client.connections:
            if connection is self:
                self._connect()
            elif not connection._has_ended:
                connection._try_to_connect()
        self._connect()
        self._update_all_keys()

    def _try_to_connect(self) -> None:
        try:
            self._connect()
        except Lost:
            raise
        except Error:
            self._has_ended = True

    def _connect(self) -> None:
        """Opens the socket if it is not open, and brings the daemon to where this connection was."""
        self.require_open()
        if self._needs_reopening:
            self._hang_up()
        if self._channel:
            return
        self._channel = Channel(self.path, self.timeout, self._handle_event)
        self._client.worker.readers[self._channel.fileno()] = self._read_events
        if self not in self._client.connections:
            self._client.connections.append(self)
        try:
            self._restore()
        except BaseException:
            self._hang_up()
            raise

    def _restore(self) -> None:
        self._has_ended = False
        opening = self.layer.opening() if self.layer else ""
        answers = self._ask(UTF_8 + opening + own("show") + _ASK_SIZE, "t")
        _, self.rows, self.columns = map(int, answers["t"].split(";"))
        self._status_json = answers["show"]
        status = self.status
        self._default_wrap = WRAP_ON if status["wrap"] else WRAP_OFF
        self._display_problem = (status["problem"] or "") if status["mode"] == "waiting" else None
        if self.layer:
            # An older daemon does not know this verb.
            with suppress(RangeError):
                self._ask(own("notify;on") + ASK_CURSOR, "R")
        self._update_keys()
        if not (self.layer and self.layer.has_run_out()):
            self._ask(self._journal.replay() + self._held + ASK_CURSOR, "R")
        self._forget_hold()

    def _leave(self) -> None:
        self._try_to_release()
        self._hang_up()
        if self in self._client.connections:
            self._client.connections.remove(self)
        self._update_all_keys()
        if not self._client.wants_keys:
            self._client.presses.clear()

    def _hang_up(self) -> None:
        if self._channel:
            self._client.worker.readers.pop(self._channel.fileno(), None)
            self._channel.close()
            self._client.wake()
        self._channel = None
        self._gets_keys = False
        self._needs_reopening = False

    def _ask(self, question: str, last: str) -> dict[str, str]:
        assert self._channel
        try:
            answers = self._channel.ask(question, last)
        except BaseException:
            self._hang_up()
            raise
        if "error" in answers:
            raise refusal(answers["error"])
        return answers

    def _show(self, sequence: str) -> dict[str, str]:
        try:
            # In this order, both answers arrive together.
            answers = self._ask(sequence + RELEASE + _ASK_SHOWN + ASK_CURSOR, "R")
        finally:
            if self._channel:
                self._forget_hold()
        self._display_problem = answers.get("no-display")
        return answers

    def _release(self) -> None:
        if self._held and self._channel:
            self._show("")

    def _try_to_release(self) -> None:
        # A lost daemon is for the next call to report.
        with suppress(Error):
            self._release()

    def _release_others(self) -> None:
        """A clear that another connection is holding back would otherwise wipe out the newer text of this one."""
        for other in self._client.connections:
            if other is not self and not other.layer and not self.layer:
                other._try_to_release()

    def _forget_hold(self) -> None:
        self._held = ""
        self._client.worker.timers.pop(self._try_to_release, None)

    def _update_keys(self) -> None:
        """The daemon gives a press to the topmost connection that wants it, so each one with text must want it."""
        wanted = self.has_asked_for_keys or (self._has_text and self._client.wants_keys)
        if self._channel and wanted != self._gets_keys:
            self._ask(own("keys;on" if wanted else "keys;off") + ASK_CURSOR, "R")
            self._gets_keys = wanted

    def _update_all_keys(self) -> None:
        for connection in self._client.connections:
            with suppress(Error):
                connection._update_keys()

    def _read_events(self) -> None:
        assert self._channel
        try:
            self._channel.read_events()
        except OSError:
            self._hang_up()

    def _handle_event(self, kind: str, content: str) -> None:
        if kind == "key":
            self._client.presses.append(content)
        elif (kind, content) == ("ended", "closed"):
            self._has_ended = True
        elif (kind, content) == ("ended", "shutdown"):
            self._needs_reopening = True
        self._client.wake()
