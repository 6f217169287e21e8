"""A Unix socket that stays safe when the script closes all of its descriptors, as a daemon does."""

from __future__ import annotations

import _socket
import _thread
import os
import select

this_thread = _thread._local()
"""A thread can set `poll` here, to go on using Python's own after eventlet or gevent has replaced it."""
_CLOSED = "the script has closed the socket"


class OwnSocket(_socket.socket):
    """Never reads, writes or closes its descriptor once that number has been given to another file.

    It does not block, and it is built on `_socket`, which eventlet and gevent leave alone. All waiting is in a `Watch`.
    """

    _identity: tuple[object, ...] = ()
    """Its inode and device."""
    # When Python shuts down, the name `os` can go before the last socket does.
    _fstat = staticmethod(os.fstat)

    def __init__(self, descriptor: int | None = None) -> None:
        super().__init__(_socket.AF_UNIX, _socket.SOCK_STREAM, 0, descriptor)
        self._identity = self._fstat(self.fileno())[1:3]
        self.setblocking(False)

    def __del__(self) -> None:
        self.close()

    @staticmethod
    def pair() -> tuple[OwnSocket, OwnSocket]:
        first, second = _socket.socketpair()
        return OwnSocket(first.detach()), OwnSocket(second.detach())

    def is_ours(self) -> bool:
        try:
            return self._fstat(self.fileno())[1:3] == self._identity
        except OSError:
            return False

    def close(self) -> None:
        if self.is_ours():
            super().close()
        else:
            self.detach()

    def read(self) -> bytes:
        """Returns what has arrived, or nothing if the other end has hung up. Raises BlockingIOError."""
        if not self.is_ours():
            raise OSError(_CLOSED)
        return self.recv(65536)

    def write(self, data: bytes) -> int:
        """Returns how much of `data` it has sent. Raises BlockingIOError."""
        if not self.is_ours():
            raise OSError(_CLOSED)
        return self.send(data, _socket.MSG_NOSIGNAL)


class Watch:
    """Waits for some sockets to become readable, or writable."""

    def __init__(self, sockets: list[OwnSocket], *, to_write: bool = False) -> None:
        self.sockets = sockets
        self._numbered = {socket.fileno(): socket for socket in sockets}
        self._to_write = to_write
        new_poll = getattr(this_thread, "poll", None) or getattr(select, "poll", None)
        self._poll = new_poll and new_poll()
        if self._poll:
            for number in self._numbered:
                self._poll.register(number, select.POLLOUT if to_write else select.POLLIN)

    def wait(self, timeout: float) -> list[OwnSocket]:
        """Returns the sockets that are ready, as soon as any is."""
        if self._poll:
            return [self._numbered[number] for number, _ in self._poll.poll(timeout * 1000)]
        # eventlet removes `poll`. Python's own `select` would not do otherwise, since it stops at descriptor 1023.
        if self._to_write:
            return select.select([], self.sockets, [], timeout)[1]
        return select.select(self.sockets, [], [], timeout)[0]
