"""What all of a program's connections to one daemon share: the worker thread and the button presses."""

from __future__ import annotations

import os
import threading
import weakref
from collections import deque
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import TYPE_CHECKING

from ._worker import Worker

if TYPE_CHECKING:
    from ._connection import Connection

_MAX_PRESSES = 1000


class Client:
    def __init__(self) -> None:
        self.worker = Worker()
        self.connections: list[Connection] = []
        """Oldest first. Only the worker may change this."""
        self.presses: deque[str] = deque(maxlen=_MAX_PRESSES)
        self._waiters: set[threading.Lock] = set()

    @property
    def wants_keys(self) -> bool:
        return any(connection.has_asked_for_keys for connection in self.connections)

    def take_press(self) -> str | None:
        try:
            return self.presses.popleft()
        except IndexError:
            return None

    @contextmanager
    def waiter(self) -> Iterator[threading.Lock]:
        """Gives a lock that each `wake` releases.

        A Condition is not safe in a signal handler, and before Python 3.13 a slow handler can make SimpleQueue miss
        its timeout.
        """
        wakeup = threading.Lock()
        wakeup.acquire()
        try:
            self._waiters.add(wakeup)
            yield wakeup
        finally:
            self._waiters.discard(wakeup)

    def wake(self) -> None:
        """Makes each thread that waits for an event look again."""
        for wakeup in self._waiters.copy():
            # It may have been released already.
            with suppress(RuntimeError):
                wakeup.release()

    def reset_after_fork(self) -> None:
        self.worker = Worker()
        self.presses.clear()
        for connection in self.connections:
            connection.reset_after_fork()
        self.connections = []


_clients: weakref.WeakValueDictionary[str, Client] = weakref.WeakValueDictionary()
_clients_lock = threading.RLock()


def client_for(path: str) -> Client:
    real_path = os.path.realpath(path)
    with _clients_lock:
        return _clients.get(real_path) or _clients.setdefault(real_path, Client())


def _reset_after_fork() -> None:
    global _clients_lock
    _clients_lock = threading.RLock()
    for client in _clients.values():
        client.reset_after_fork()


os.register_at_fork(after_in_child=_reset_after_fork)
