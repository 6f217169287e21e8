"""A Unix socket that stays safe when the script closes all of its descriptors, as a daemon does."""

from __future__ import annotations

import _socket
import errno
import os
import select
import threading
from collections.abc import Collection

this_thread = threading.local()
"""A thread can set `poll` here, to go on using Python's own after eventlet or gevent has replaced it."""


class OwnSocket(_socket.socket):
    """Never reads, writes or closes its descriptor once that number has been given to another file.

    It does not block, and it is built on `_socket`, which eventlet and gevent leave alone. All waiting is in `wait`.
    """

    _identity: tuple[int, int] | None = None
    # When Python shuts down, the name `os` can go before the last socket does.
    _fstat = staticmethod(os.fstat)

    def __init__(self, descriptor: int | None = None) -> None:
        super().__init__(_socket.AF_UNIX, _socket.SOCK_STREAM, 0, descriptor)
        self._identity = self._identify()
        self.setblocking(False)

    def __del__(self) -> None:
        self.close()

    @staticmethod
    def pair() -> tuple[OwnSocket, OwnSocket]:
        first, second = _socket.socketpair()
        return OwnSocket(first.detach()), OwnSocket(second.detach())

    def is_ours(self) -> bool:
        return self._identity is not None and self._identify() == self._identity

    def close(self) -> None:
        if self.is_ours():
            super().close()
        else:
            self.detach()

    def read(self, timeout: float) -> bytes:
        """Returns what has arrived, or nothing if the other end has hung up. Raises TimeoutError."""
        while True:
            self._require_ours()
            try:
                return self.recv(4096)
            except BlockingIOError:
                if not wait([self], timeout):
                    raise TimeoutError from None

    def write(self, data: bytes, timeout: float) -> None:
        """Sends all of `data`. Raises TimeoutError."""
        rest = memoryview(data)
        while rest:
            self._require_ours()
            try:
                rest = rest[self.send(rest, _socket.MSG_NOSIGNAL) :]
            except BlockingIOError:
                if not wait([self], timeout, to_write=True):
                    raise TimeoutError from None

    def _require_ours(self) -> None:
        if not self.is_ours():
            raise OSError(errno.EBADF, "the script has closed the socket")

    def _identify(self) -> tuple[int, int] | None:
        try:
            file = self._fstat(self.fileno())
        except OSError:
            return None
        return file.st_dev, file.st_ino


def wait(sockets: Collection[OwnSocket], timeout: float, *, to_write: bool = False) -> list[OwnSocket]:
    """Returns the sockets that are ready, as soon as any is."""
    numbered = {socket.fileno(): socket for socket in sockets}
    if new_poll := getattr(this_thread, "poll", None) or getattr(select, "poll", None):
        poll = new_poll()
        for number in numbered:
            poll.register(number, select.POLLOUT if to_write else select.POLLIN)
        ready = [number for number, _ in poll.poll(timeout * 1000)]
    elif to_write:
        # eventlet removes `poll`. Python's own `select` would not do otherwise, since it stops at descriptor 1023.
        ready = select.select([], list(numbered), [], timeout)[1]
    else:
        ready = select.select(list(numbered), [], [], timeout)[0]
    return [numbered[number] for number in ready]
