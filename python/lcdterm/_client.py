"""What all of a program's connections to one daemon share: the worker thread and the buttons."""

from __future__ import annotations

import os
import threading
import time
import weakref
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from typing import TYPE_CHECKING

from ._buttons import Buttons
from ._worker import Job, Worker

if TYPE_CHECKING:
    from ._connection import Connection

_POLL_INTERVAL = 0.05
_LONGEST_WAIT = 3600.0


class Client:
    def __init__(self) -> None:
        self.worker = Worker(on_failure=self.wake)
        self.buttons = Buttons()
        self.connections: list[Connection] = []
        """Oldest first. Only the worker may change this."""
        self.last_answer = 0.0
        """When the daemon last answered any of them, as a time of `time.monotonic`."""
        self._waiters: set[threading.Lock] = set()

    def wait_for_job(self, job: Job, timeout: float) -> bool:
        """Returns False if the daemon is silent for `timeout`. It may take longer to answer other threads first."""
        left = timeout
        while not job.wait(left):
            left = self.last_answer + timeout - time.monotonic()
            if left <= 0:
                return False
        return True

    @contextmanager
    def waiter(self) -> Iterator[Callable[[float], None]]:
        """Gives a function that sleeps for up to so many seconds. Each `wake` within the block ends one sleep.

        It uses a plain lock. A Condition is not safe in a signal handler, and before Python 3.13 a slow handler can
        make SimpleQueue miss its timeout.
        """
        wakeup = threading.Lock()
        wakeup.acquire()

        def sleep(seconds: float) -> None:
            if self.worker.can_wake_callers:
                wakeup.acquire(timeout=min(seconds, _LONGEST_WAIT))
            else:
                time.sleep(min(seconds, _POLL_INTERVAL))

        try:
            self._waiters.add(wakeup)
            yield sleep
        finally:
            self._waiters.discard(wakeup)

    def wake(self) -> None:
        """Makes each thread that waits for an event look again."""
        for wakeup in self._waiters.copy():
            # It may have been released already.
            with suppress(RuntimeError):
                wakeup.release()

    def reset_after_fork(self) -> None:
        """Leaves the sockets and the buttons to the parent. The child connects by itself if it draws."""
        self.worker.stop_after_fork()
        self.worker = Worker(on_failure=self.wake)
        self.buttons = Buttons()
        for connection in self.connections:
            connection.join_process()
        self.connections = []


_clients: weakref.WeakValueDictionary[str, Client] = weakref.WeakValueDictionary()
_clients_lock = threading.RLock()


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
    global _clients_lock
    _clients_lock = threading.RLock()
    for client in list(_clients.values()):
        client.reset_after_fork()


os.register_at_fork(before=_prepare_for_fork, after_in_child=_reset_after_fork)
