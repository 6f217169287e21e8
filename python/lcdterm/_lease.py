"""Ties a connection to the life of the object that draws through it."""

from __future__ import annotations

import weakref

from ._connection import Connection


class Lease:
    """The owner of a connection keeps one of these. The connection ends when the script drops that owner."""

    def __init__(self, connection: Connection, ends_at_exit: bool) -> None:
        self._arguments = (connection, ends_at_exit)
        weakref.finalize(self, connection.abandon).atexit = ends_at_exit

    def __reduce__(self) -> tuple[type[Lease], tuple[Connection, bool]]:
        return Lease, self._arguments
