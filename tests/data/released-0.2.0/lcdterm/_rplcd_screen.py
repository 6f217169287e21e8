"""Sends an RPLCD script's cells to the daemon, and again after a restart."""

from __future__ import annotations

import json
import threading
import time
from collections.abc import Iterable
from contextlib import suppress

from ._connection import Connection, Lost
from ._errors import DaemonError, Error
from ._rplcd_memory import Place
from ._values import own

_TIMEOUT = 10.0
_CLEAR_GRACE = 0.15
"""How many seconds a clear waits for its text."""
CURSORS = {"hide": "\x1b[Lc\x1b[Lb", "line": "\x1b[LC\x1b[Lb", "blink": "\x1b[Lc\x1b[LB"}
UTF_8 = own("encoding;utf-8")
_OPENING = UTF_8 + "\x1b[?7l"


class SharedScreen:
    """The daemon's shared screen. Only cells that the script writes are touched, so others may use the rest."""

    def __init__(self) -> None:
        self._lock = threading.RLock()
        self._connection: _ByteConnection | None = _ByteConnection(None, _TIMEOUT)
        self._path = self._connection.path
        status = json.loads(self._connection.ask(_OPENING + own("show"), "show")["show"])
        self.rows: int = len(status["rows"])
        self.columns: int = status["columns"]
        self.rom: str = status["rom"]
        self._modes: dict[str, str] = {}
        self._cells = {(y, x): cell for y, row in enumerate(status["rows"]) for x, cell in enumerate(row)}
        self._grace: threading.Timer | None = None
        self._cleared: set[Place] = set()
        """The cells whose old text is still seen, while the daemon holds back a clear."""

    def set(self, topic: str, sequence: str) -> None:
        with self._lock:
            self._modes[topic] = sequence
            self._send(sequence)

    def clear(self) -> None:
        with self._lock:
            if not self._cells and self._grace:
                return
            self._release()
            self._cleared = {place for place, cell in self._cells.items() if cell != " "}
            self._cells = {}
            self._grace = threading.Timer(_CLEAR_GRACE, self._give_up_waiting)
            self._grace.daemon = True
            # An interpreter that is shutting down starts no thread, and then leaving shows the clear.
            with suppress(RuntimeError):
                self._grace.start()
            self._send("\x1b[?2026h\f")

    def draw(self, cells: dict[Place, str], cursor: Place | None, cursor_mode: str) -> None:
        with self._lock:
            self._cells.update(cells)
            self._cleared -= cells.keys()
            self._modes["cursor"] = _spell([(cursor, CURSORS[cursor_mode])]) if cursor else CURSORS["hide"]
            self._send(_spell(cells.items()) + self._modes["cursor"])
            if not self._cleared:
                self._release()

    def close(self) -> None:
        with self._lock:
            try:
                self._release()
            finally:
                if self._connection:
                    self._connection.close()
                self._connection = None

    def leave(self) -> None:
        with suppress(Error):
            self.close()

    def _give_up_waiting(self) -> None:
        # A lost daemon is the next call's to report.
        with self._lock, suppress(Error):
            if self._grace is threading.current_thread():
                self._release()

    def _release(self) -> None:
        if self._grace:
            self._grace.cancel()
            self._grace = None
            self._send("\x1b[?2026l")

    def _send(self, sequence: str) -> None:
        gives_up = time.monotonic() + _TIMEOUT
        while True:
            try:
                return self._try_to_send(sequence)
            except Lost as error:
                if time.monotonic() >= gives_up:
                    raise DaemonError(f"lost the daemon, and it has not come back: {error}") from error
                time.sleep(0.05)

    def _try_to_send(self, sequence: str) -> None:
        """Returns when it is on the display, unless it is held back or the daemon has no display at present."""
        # Taken while in use, so that neither Ctrl-C nor a signal handler that writes finds it halfway through.
        connection, self._connection = self._connection, None
        if connection is None:
            connection = _ByteConnection(self._path, _TIMEOUT)
            sequence = _OPENING + _spell(self._cells.items()) + "".join(self._modes.values()) + sequence
        try:
            connection.send(sequence)
            if json.loads(connection.ask(own("show"), "show")["show"])["mode"] != "waiting" and not self._grace:
                connection.ask("\x1b[5n", "n")
        except BaseException:
            connection.close()
            raise
        if self._connection:
            self._connection.close()
        self._connection = connection


class _ByteConnection(Connection):
    def send(self, sequence: str) -> None:
        """U+DC80 to U+DCFF go as single bytes. If the daemon has gone, the next question finds that out."""
        with suppress(OSError):
            self._socket.sendall(sequence.encode(errors="surrogateescape"))


def _spell(cells: Iterable[tuple[Place, str]]) -> str:
    """Each cell has its own goto, so that neighbours cannot join."""
    return "".join(f"\x1b[{row + 1};{column + 1}H{cell}" for (row, column), cell in cells)
