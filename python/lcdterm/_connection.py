"""A connection that outlasts restarts of the daemon. Display and the drop-ins all draw through it."""

from __future__ import annotations

import _thread
import json
import os
import time
import weakref
from collections.abc import Callable, Sequence
from contextlib import suppress

from ._buttons import MODES, OFF, Buttons
from ._channel import Channel, not_answering, refusal
from ._errors import DaemonError, DismissedError, Error, Lost, RangeError
from ._journal import Journal
from ._layer import Layer
from ._redraw import Redraw
from ._steps import CLEAR, Step, spell
from ._values import ASK_CURSOR, HOLD, RELEASE, UTF_8, Size, own
from ._worker import Callback, Worker

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any, TypeVar

    _Event = TypeVar("_Event")

TIMEOUT = 10.0
CLEAR_GRACE = 0.15
"""The longest time, in seconds, that a clear waits for its text."""
_RETRY_INTERVAL = 0.05
_CLOSE_TIMEOUT = 1.0

_ASK_SIZE = "\x1b[18t"
_ASK_SHOWN = "\x1b[5;1n"


class Connection:
    """One place to draw: the shared screen or a layer. It opens a socket whenever it needs one and has none.

    Any thread may call the methods of the first group. The others run in the worker, inside `run`.
    """

    def __init__(
        self,
        path: str,
        journal: Journal,
        timeout: float,
        keep_going: bool,
        layer: Layer | None = None,
        wakes: bool = True,
        is_drop_in: bool = False,
    ) -> None:
        self.path = path
        self.timeout = timeout
        self.keep_going = keep_going
        self.layer = layer
        self.wakes = wakes
        self.modes = UTF_8 if wakes else UTF_8 + own("wake;off")
        """What a new socket must be told, and again after a reset."""
        self.is_closed = False
        self.is_dismissed = False
        self.status: dict[str, Any] = {}
        """The daemon's last report. After a reload of its settings, the next call gets a new one."""
        self.size = Size(0, 0)
        """That of the layer, if this is one."""
        self.display_problem: str | None = None
        self.redraw = Redraw(waits_without_count=is_drop_in)
        self._journal = journal
        self._has_lost_daemon = False
        self._is_status_stale = False
        self._has_text = layer is not None
        self.join_process()

    def join_process(self) -> None:
        """Sets all that a child process cannot take over from its parent."""
        self.dialogs: set[Connection] = set()
        """These close when this connection disconnects."""
        self._client = client_for(self.path)
        self._channel: Channel | None = None
        self._held: list[Step] = []
        """What the daemon is holding back, from a clear onwards."""
        self._key_mode = OFF
        self._needs_reopening = False
        self._is_abandoned = False

    def __getstate__(self) -> dict[str, Any]:
        self.prepare_for_child()
        return {**vars(self), "dialogs": None, "_client": None, "_channel": None}

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(state)
        self.join_process()

    # For any thread.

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
            # The clock is read before the attempt, in case the script is stopped and resumed after it.
            is_last = deadline is not None and time.monotonic() >= deadline
            try:
                return self._run_once(job)
            except Lost as error:
                if not waits:
                    raise DaemonError(str(error)) from None
                if is_last:
                    raise DaemonError(f"lost the daemon, and it has not come back: {error}") from None
            deadline = deadline or time.monotonic() + self.timeout
            time.sleep(_RETRY_INTERVAL)

    def ask_for_keys(self, mode: int) -> bool:
        """From now on, the program gets the presses whenever it can be seen. Returns whether that is new."""

        def ask() -> None:
            self.refresh_status()
            self.buttons.add_asker(self, mode)
            self.listen()

        self.require_open()
        if self.buttons.has_asked(self, mode):
            return False
        self.run(ask)
        return True

    def wait_for(self, take: Callable[[], _Event | None], timeout: float) -> _Event | None:
        """Calls `take` after each event until it returns something. Returns None after `timeout` or a close."""
        deadline = time.monotonic() + timeout
        with self._client.worker.waiter() as sleep:
            while not self.is_closed:
                if (event := take()) is not None:
                    return event
                try:
                    self.run(self.listen)
                except DaemonError:
                    if not self.is_closed:
                        raise
                self.require_not_dismissed()
                left = deadline - time.monotonic()
                if left <= 0:
                    return take()
                sleep(left)
        return None

    def disconnect(self) -> None:
        """Shows what is held back, and hangs up. The next job connects again."""
        self._run_briefly(self._leave)
        for dialog in self.dialogs.copy():
            dialog.close()

    def abandon(self) -> None:
        """Its owner has gone. A `__del__` method may still draw, so this also disconnects after each later job."""
        self._is_abandoned = True
        if not self.is_closed:
            self.disconnect()

    def close(self) -> None:
        """Disconnects for good, and ends the waits of other threads."""
        self.is_closed = True
        self._client.worker.wake_waiters()
        self.disconnect()

    def has_ended(self) -> bool:
        return self.layer is not None and (self.is_dismissed or self.layer.has_run_out())

    def require_open(self) -> None:
        if self.is_closed:
            raise DaemonError("this Display is closed. Make a new one")

    def require_not_dismissed(self) -> None:
        if self.is_dismissed and not self.keep_going:
            raise DismissedError("this layer has been dismissed. To show something again, open a new one")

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
        if not self._client.worker.wait_for_job(job, self.timeout):
            if job.claim():
                raise not_answering(self.path, self.timeout)
            job.wait()
        job.raise_if_failed()

    def _run_briefly(self, function: Callback) -> None:
        """The job stays queued if the daemon is stuck, but a script that is ending does not wait for it."""
        job = self._client.worker.submit(function)
        if job and self._client.worker.wait_for_job(job, _CLOSE_TIMEOUT):
            job.raise_if_failed()

    # For the worker.

    def connect(self) -> None:
        """Opens the socket if it is not open, and brings the daemon to where this connection was."""
        if self._has_lost_daemon:
            # The program's other layers were lost too, and it may never draw on them again.
            self._connect_all()
        else:
            self._connect_alone()

    def ask(self, question: str) -> dict[str, str]:
        """Returns the answers by their kind. Call `connect` first."""
        # The cursor's position comes last, and shows that there are no more.
        answers = self._exchange(question + ASK_CURSOR, "R")
        if "error" in answers:
            raise refusal(answers["error"])
        return answers

    def show(self, sequence: str) -> None:
        """Sends what must not be repeated after a restart, and waits until the effect is on the display."""
        self.connect()
        self._show(sequence)

    def send(self, steps: Sequence[Step]) -> None:
        """Shows the steps of one call all at once. Call `connect` first.

        It returns when they are on the display, or the display is known to be missing. But a clear and the calls that
        follow it are kept off the display as long as `redraw` says, for up to CLEAR_GRACE, so that nothing flickers.
        """
        if not self._has_text and any(step.draws for step in steps):
            self._has_text = True
            self._update_keys()
        timers = self._client.worker.timers
        if timers:
            self._release_others()
        holds = self.redraw.begin_call(steps)
        clears = holds and any(step.kind == CLEAR for step in steps)
        if clears and not self.redraw.is_blank:
            # The text of the last round is still held back, and would never be seen.
            self._release()

        # A caller that must hear of a missing display has to wait for the answer.
        if holds and (clears or self._held) and not self.must_report_display:
            self.ask(HOLD + spell(steps))
            self._held += steps
            timers.setdefault(self._try_to_release, time.monotonic() + CLEAR_GRACE)
        else:
            self._show(steps[0].sequence if len(steps) == 1 else HOLD + spell(steps), steps)
        self.redraw.end_call(steps, CLEAR_GRACE)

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
        for connection in self._client.connections.copy():
            if connection is self:
                self._connect_alone()
            else:
                connection._try_to_connect()
        self._connect_alone()

    def _connect_alone(self) -> None:
        self.require_open()
        if self._needs_reopening:
            self._hang_up()
        if not self._channel:
            self._open_channel()
        if self._is_status_stale:
            self._read_status()

    def _read_status(self, before: str = "") -> None:
        self._is_status_stale = False
        self.status = json.loads(self.ask(before + own("show"))["show"])

    def _try_to_connect(self) -> None:
        try:
            self._connect_alone()
        except Lost:
            raise
        except Error:
            # Only a call of its own tries again, and gets the error.
            self._client.connections.remove(self)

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
        self._read_status(self.modes + own("notify;all"))
        size = Size(self.status["columns"], len(self.status["rows"]))
        if self.has_ended() and self.size != Size(0, 0):
            self._has_text = False
            self._forget_hold()
        elif self.layer:
            self._replay(self._open_layer(self.layer, size), is_lost=True)
        else:
            # Only a new daemon can have another size.
            is_lost = self._has_lost_daemon or size != self.size
            self.size = size
            self._replay(size, is_lost=is_lost)
        self.display_problem = (self.status["problem"] or "") if self.status["mode"] == "waiting" else None
        self._update_keys()

    def _open_layer(self, layer: Layer, display: Size) -> Size:
        """A new layer must fit. One that is opened again is cut to the display, which may have shrunk."""
        room = layer.room_on(display)
        is_new = self.size == Size(0, 0)
        if is_new or min(room) > 0:
            _, rows, columns = self.ask(layer.opening(None if is_new else room) + _ASK_SIZE)["t"].split(";")
            self.size = Size(int(columns), int(rows))
            return self.size
        # After it has refused a layer, the daemon takes the client's drawing and shows none of it.
        with suppress(RangeError):
            self.ask(layer.opening())
        self.size = Size(*map(min, self.size, display))
        return Size(0, 0)

    def _replay(self, size: Size, *, is_lost: bool) -> None:
        if sequence := self._journal.replay(size, is_lost=is_lost) + spell(self._held):
            # If the display has shrunk, the daemon refuses the parts that no longer fit, and draws the rest.
            with suppress(RangeError):
                self._show(HOLD + sequence)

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
            self._client.worker.wake_waiters()
        self._channel = None
        self._key_mode = OFF
        self._needs_reopening = False

    def _show(self, sequence: str, steps: Sequence[Step] = ()) -> None:
        """Ends the hold, and tells the journal what the daemon has taken."""
        answers = self._exchange(sequence + RELEASE + self._journal.question(steps) + _ASK_SHOWN, "n")
        self.display_problem = answers.get("no-display")
        self._journal.record(self._held if "error" in answers else [*self._held, *steps], answers)
        if self._held:
            self._forget_hold()
        if "error" in answers:
            raise refusal(answers["error"])

    def _exchange(self, question: str, last: str) -> dict[str, str]:
        assert self._channel
        try:
            answers = self._channel.ask(question, last)
        except BaseException:
            self._hang_up()
            raise
        self._client.worker.answers += 1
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
        self._held = []
        self._client.worker.timers.pop(self._try_to_release, None)

    def _update_keys(self) -> None:
        mode = self.buttons.mode_for(self, has_text=self._has_text)
        if self._channel and mode != self._key_mode:
            self.ask(own(f"keys;{MODES[mode]}"))
            self._key_mode = mode

    def _update_all_keys(self) -> None:
        for connection in self._client.connections:
            with suppress(Error):
                connection._update_keys()

    def _read_events(self) -> None:
        assert self._channel
        if not self._channel.read_events():
            self._hang_up()
            self._bring_layer_back(time.monotonic() + self.timeout)

    def _bring_layer_back(self, deadline: float) -> None:
        """The script may be busy with something else for hours, so this does not wait for its next call."""

        def reconnect() -> None:
            if self in self._client.connections and not self._channel:
                with suppress(Error):
                    self.connect()
                self._bring_layer_back(deadline)

        if self.layer and not self.has_ended() and (now := time.monotonic()) < deadline:
            self._client.worker.timers[reconnect] = now + 4 * _RETRY_INTERVAL

    def _handle_event(self, kind: str, content: str) -> None:
        if kind == "key":
            self.buttons.receive(self, content)
        elif kind == "reloaded":
            self._is_status_stale = True
        elif (kind, content) == ("ended", "closed"):
            self.is_dismissed = self.layer is not None and not self.layer.has_run_out()
        elif (kind, content) == ("ended", "shutdown"):
            self._needs_reopening = True
        self._client.worker.wake_waiters()


class Client:
    """What all of a program's connections to one daemon share."""

    def __init__(self) -> None:
        self.worker = Worker()
        self.buttons = Buttons()
        self.connections: list[Connection] = []
        """Oldest first. Only the worker may change this."""


_clients: weakref.WeakValueDictionary[str, Client] = weakref.WeakValueDictionary()
_clients_lock = _thread.RLock()


def client_for(path: str) -> Client:
    real_path = os.path.realpath(path)
    with _clients_lock:
        return _clients.get(real_path) or _clients.setdefault(real_path, Client())


def _prepare_for_fork() -> None:
    with _clients_lock:
        clients = list(_clients.values())
    for client in clients:
        for connection in client.connections.copy():
            connection.prepare_for_child()


def _reset_after_fork() -> None:
    """Leaves the sockets and the buttons to the parent. The child connects by itself if it draws."""
    global _clients_lock
    _clients_lock = _thread.RLock()
    for client in list(_clients.values()):
        client.worker.stop_after_fork()
        connections = client.connections
        vars(client).update(vars(Client()))
        for connection in connections:
            connection.join_process()


os.register_at_fork(before=_prepare_for_fork, after_in_child=_reset_after_fork)
