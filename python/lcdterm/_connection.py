"""A connection that outlasts restarts of the daemon. Display and the drop-ins all draw through it."""

from __future__ import annotations

import json
import time
from collections.abc import Callable, Sequence
from contextlib import suppress
from typing import Any, Protocol, TypeVar

from ._buttons import Buttons, Detail
from ._channel import Channel, not_answering, refusal
from ._client import client_for
from ._errors import DaemonError, Error, Lost, RangeError
from ._layer import Layer
from ._redraw import Redraw
from ._steps import Kind, Step, spell
from ._values import HOLD, RELEASE, UTF_8, WRAP_OFF, WRAP_ON, Size, own
from ._worker import Callback

TIMEOUT = 10.0
CLEAR_GRACE = 0.15
"""The longest time, in seconds, that a clear waits for its text."""
_RETRY_INTERVAL = 0.05
_CLOSE_TIMEOUT = 1.0

_ASK_CURSOR = "\x1b[6n"
_ASK_SIZE = "\x1b[18t"
_ASK_SHOWN = "\x1b[5;1n"

_Event = TypeVar("_Event")


class Record(Protocol):
    """What the owner of a connection remembers of its drawing."""

    def replay(self, size: Size, *, is_lost: bool) -> str:
        """Returns what a new socket must send to go on where the last one was.

        Unless `is_lost`, the daemon still has what was drawn, and others may have drawn over it since.
        """


class Connection:
    """One place to draw: the shared screen or a layer. It opens a socket whenever it needs one and has none.

    Any thread may call the methods of the first group. The others run in the worker, inside `run`.
    """

    def __init__(
        self,
        path: str,
        record: Record,
        *,
        timeout: float,
        keep_going: bool,
        layer: Layer | None = None,
        is_drop_in: bool = False,
    ) -> None:
        self.path = path
        self.timeout = timeout
        self.keep_going = keep_going
        self.layer = layer
        self.is_closed = False
        self.display_size = Size(0, 0)
        self.size = Size(0, 0)
        """The same as `display_size`, unless this is a layer."""
        self.default_wrap = WRAP_OFF
        """The setting when the socket was opened. A reload does not change it for an open socket."""
        self.display_problem: str | None = None
        self.redraw = Redraw(waits_without_count=is_drop_in)
        self._record = record
        self._has_lost_daemon = False
        self._status_json = "{}"
        self._is_status_stale = False
        self._has_text = layer is not None
        self._has_ended = False
        """It was dismissed or refused, so only a call of its own brings it back after a restart."""
        self.join_process()

    def join_process(self) -> None:
        """Sets all that a child process cannot take over from its parent."""
        self.menus: set[Connection] = set()
        """These close when this connection does."""
        self._client = client_for(self.path)
        self._channel: Channel | None = None
        self._held = ""
        """What the daemon is holding back, from a clear onwards."""
        self._key_detail = Detail.OFF
        self._needs_reopening = False
        self._is_abandoned = False

    def __getstate__(self) -> dict[str, Any]:
        self.prepare_for_child()
        return {**vars(self), "menus": None, "_client": None, "_channel": None}

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(state)
        self.join_process()

    # For any thread.

    @property
    def status(self) -> dict[str, Any]:
        """The daemon's last report. After a reload of its settings, the next call gets a new one."""
        report: dict[str, Any] = json.loads(self._status_json)
        return report

    @property
    def may_have_new_size(self) -> bool:
        """A layer does not count as long as it is only inherited, because connecting would show a copy of it."""
        return self._has_lost_daemon or not (self._channel or self.layer)

    @property
    def buttons(self) -> Buttons:
        return self._client.buttons

    def open(self, *, waits: bool) -> None:
        """Connects for the first time."""
        try:
            self.run(self.connect, waits=waits)
        except BaseException:
            self.close()
            raise

    def run(self, job: Callback, *, waits: bool = True) -> None:
        """Runs `job` in the worker. If the daemon is lost and `waits` is true, it runs it again when that is back."""
        # The worker does not sleep here itself, so that Ctrl-C and close() can end the wait.
        deadline = None
        while True:
            try:
                return self._run_once(job)
            except Lost as error:
                if not waits:
                    raise DaemonError(str(error)) from None
                deadline = deadline or time.monotonic() + self.timeout
                if time.monotonic() >= deadline:
                    raise DaemonError(f"lost the daemon, and it has not come back: {error}") from None
            time.sleep(_RETRY_INTERVAL)

    def ask_for_keys(self, detail: Detail) -> bool:
        """From now on, the program gets the presses whenever it can be seen. Returns whether that is new."""

        def ask() -> None:
            self.refresh_status()
            self.buttons.add_asker(self, detail)
            self.listen()

        self.require_open()
        if self.buttons.asked_by(self) >= detail:
            return False
        self.run(ask)
        return True

    def wait_for(self, take: Callable[[], _Event | None], timeout: float) -> _Event | None:
        """Calls `take` after each event until it returns something. Returns None after `timeout` or a close."""
        deadline = time.monotonic() + timeout
        with self._client.waiter() as sleep:
            while not self.is_closed:
                if (event := take()) is not None:
                    return event
                try:
                    self.run(self.listen)
                except DaemonError:
                    if not self.is_closed:
                        raise
                left = deadline - time.monotonic()
                if left <= 0:
                    return take()
                sleep(left)
        return None

    def disconnect(self) -> None:
        """Shows what is held back, and hangs up. The next job connects again."""
        self._run_briefly(self._leave)

    def abandon(self) -> None:
        """Its owner has gone. A `__del__` method may still draw, so this also disconnects after each later job."""
        self._is_abandoned = True
        if not self.is_closed:
            self.disconnect()

    def close(self) -> None:
        """Disconnects for good, and ends the waits of other threads."""
        self.is_closed = True
        self._client.wake()
        self.disconnect()
        for menu in self.menus.copy():
            menu.close()

    def require_open(self) -> None:
        if self.is_closed:
            raise DaemonError("this Display is closed. Make a new one")

    def prepare_for_child(self) -> None:
        """Sends a clear that is held back, or text that a new daemon lacks, before a child can write newer text."""

        def catch_up() -> None:
            with suppress(Error):
                self.connect()
                self._release()

        if not self.layer and (self._held or self._has_lost_daemon):
            self._run_briefly(catch_up)

    def _run_once(self, function: Callback) -> None:
        self.require_open()
        job = self._client.worker.submit(function)
        if self._is_abandoned:
            self.disconnect()
        if job is None:
            return
        if not self._client.wait_for_job(job, self.timeout):
            if job.claim():
                raise not_answering(self.path, self.timeout)
            job.wait()
        job.raise_if_failed()

    def _run_briefly(self, function: Callback) -> None:
        """The job stays queued if the daemon is stuck, but a script that is ending does not wait for it."""
        job = self._client.worker.submit(function)
        if job and self._client.wait_for_job(job, _CLOSE_TIMEOUT):
            job.raise_if_failed()

    # For the worker.

    def connect(self) -> None:
        """Opens the socket if it is not open, and brings the daemon to where this connection was."""
        if self._has_lost_daemon:
            # The program's other layers were lost too, and it may never draw on them again.
            self._connect_all()
        else:
            self._connect_alone()

    def ask(self, question: str) -> tuple[int, int]:
        """Sends what must not be repeated after a restart. Returns the cursor's row and column."""
        self.connect()
        return _cursor(self._ask(question))

    def show(self, sequence: str) -> None:
        """The same as `ask`, but it returns only when the effect is on the display, or that is known to be missing."""
        self.connect()
        self._show(sequence)

    def send(self, steps: Sequence[Step]) -> tuple[int, int]:
        """Shows the steps of one call all at once, and returns the cursor's row and column.

        It returns when they are on the display, or the display is known to be missing. But a clear and the calls that
        follow it are kept off the display as long as `redraw` says, for up to CLEAR_GRACE, so that nothing flickers.
        """
        self.connect()
        sequence = spell(steps)
        clears = any(step.kind is Kind.CLEAR for step in steps)
        self._has_text = self._has_text or any(step.draws for step in steps)
        self._update_keys()
        self._release_others()
        holds = self.redraw.begin_call(steps)
        if holds and clears and not self.redraw.is_blank:
            # The text of the last round is still held back, and would never be seen.
            self._release()

        # A caller that must hear of a missing display has to wait for the answer.
        if holds and (clears or self._held) and not self.must_report_display:
            answers = self._ask(HOLD + sequence)
            self._held += sequence
            self._client.worker.timers.setdefault(self._try_to_release, time.monotonic() + CLEAR_GRACE)
        else:
            answers = self._show(HOLD + sequence if len(steps) > 1 else sequence)
        self.redraw.end_call(steps, CLEAR_GRACE)
        return _cursor(answers)

    @property
    def must_report_display(self) -> bool:
        """Whether the display was missing at the last answer, and the script wants to know."""
        return self.display_problem is not None and not self.keep_going

    def require_display(self) -> None:
        if self.must_report_display:
            raise DaemonError(f"the display is not answering, so the text will appear later: {self.display_problem}")

    def refresh_status(self) -> None:
        self.connect()
        self._release()
        self._read_status()

    def listen(self) -> None:
        """Makes sure that events arrive. A press may be meant for any of the program's connections."""
        self._connect_all()
        self._update_all_keys()

    def _connect_all(self) -> None:
        # Oldest first, so that after a restart the layers lie in the same order.
        for connection in self._client.connections:
            if connection is self:
                self._connect_alone()
            elif not connection._has_ended:
                connection._try_to_connect()
        self._connect_alone()

    def _connect_alone(self) -> None:
        self.require_open()
        if self._channel and (self._needs_reopening or not self._channel.socket.is_ours()):
            self._hang_up()
        if not self._channel:
            self._open_channel()
        if self._is_status_stale:
            self._read_status()

    def _read_status(self) -> None:
        self._is_status_stale = False
        self._status_json = self._ask(own("show"))["show"]

    def _try_to_connect(self) -> None:
        try:
            self._connect_alone()
        except Lost:
            raise
        except Error:
            self._has_ended = True

    def _open_channel(self) -> None:
        self._channel = Channel(self.path, self.timeout, self._handle_event)
        self._client.worker.readers[self._channel.socket] = self._read_events
        if self not in self._client.connections:
            self._client.connections.append(self)
        try:
            self._restore()
        except BaseException:
            self._hang_up()
            raise
        self._has_lost_daemon = False

    def _restore(self) -> None:
        self._has_ended = False
        answers = self._ask(UTF_8 + own("show") + _ASK_SIZE)
        self._status_json = answers["show"]
        status = self.status
        self.default_wrap = WRAP_ON if status["wrap"] else WRAP_OFF
        self.display_problem = (status["problem"] or "") if status["mode"] == "waiting" else None
        # Only a new daemon can have another size, and a layer never outlives its socket.
        is_lost = self._has_lost_daemon or _size(answers) != self.display_size or self.layer is not None
        self.display_size = _size(answers)
        self.size = self._open_layer(self.layer) if self.layer else self.display_size
        self._ask(own("notify;all"))
        self._update_keys()
        if not (self.layer and self.layer.has_run_out()):
            # If the display has shrunk, the daemon refuses the parts that no longer fit, and draws the rest.
            with suppress(RangeError):
                self._ask(self._record.replay(self.size, is_lost=is_lost) + self._held)
        self._forget_hold()

    def _open_layer(self, layer: Layer) -> Size:
        """A new layer must fit. One that is opened again is cut to the display, which may have shrunk."""
        display = self.display_size
        if self.size == Size(0, 0):
            return _size(self._ask(layer.opening() + _ASK_SIZE))
        if layer.starts_on(display):
            return _size(self._ask(layer.cut_to(display).opening() + _ASK_SIZE))
        # After it has refused a layer, the daemon takes the client's drawing and shows none of it.
        with suppress(RangeError):
            self._ask(layer.opening())
        return Size(min(self.size.columns, display.columns), min(self.size.rows, display.rows))

    def _leave(self) -> None:
        self._try_to_release()
        self._hang_up()
        if self in self._client.connections:
            self._client.connections.remove(self)
        self.buttons.remove_asker(self)
        self._update_all_keys()

    def _hang_up(self) -> None:
        if self._channel:
            self._has_lost_daemon = self._has_lost_daemon or self._channel.is_broken
            self._client.worker.readers.pop(self._channel.socket, None)
            self._channel.close()
            self.buttons.hang_up(self)
            self._client.wake()
        self._channel = None
        self._key_detail = Detail.OFF
        self._needs_reopening = False

    def _ask(self, question: str) -> dict[str, str]:
        """Returns the answers by their kind. The cursor's comes last, and shows that there are no more."""
        assert self._channel
        try:
            answers = self._channel.ask(question + _ASK_CURSOR, "R")
        except BaseException:
            self._hang_up()
            raise
        self._client.last_answer = time.monotonic()
        if "error" in answers:
            raise refusal(answers["error"])
        return answers

    def _show(self, sequence: str) -> dict[str, str]:
        try:
            answers = self._ask(sequence + RELEASE + _ASK_SHOWN)
        finally:
            if self._channel:
                self._forget_hold()
        self.display_problem = answers.get("no-display")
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
        detail = self.buttons.detail_for(self, has_text=self._has_text)
        if self._channel and detail != self._key_detail:
            self._ask(own(f"keys;{detail.name.lower()}"))
            self._key_detail = detail

    def _update_all_keys(self) -> None:
        for connection in self._client.connections:
            with suppress(Error):
                connection._update_keys()

    def _read_events(self) -> None:
        assert self._channel
        if not self._channel.read_events():
            self._hang_up()

    def _handle_event(self, kind: str, content: str) -> None:
        if kind == "key":
            self.buttons.receive(self, content)
        elif kind == "reloaded":
            self._is_status_stale = True
        elif (kind, content) == ("ended", "closed"):
            self._has_ended = True
        elif (kind, content) == ("ended", "shutdown"):
            self._needs_reopening = True
        self._client.wake()


def _cursor(answers: dict[str, str]) -> tuple[int, int]:
    row, column = answers["R"].split(";")
    return int(row), int(column)


def _size(answers: dict[str, str]) -> Size:
    _, rows, columns = answers["t"].split(";")
    return Size(int(columns), int(rows))
