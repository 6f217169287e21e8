"""One connection to the daemon: questions out, answers in."""

from __future__ import annotations

import os
import re
import select
import socket
from collections import deque

from ._errors import DaemonError, RangeError
from ._values import own

_REPLY = re.compile(rb"\x1b\[([0-9;]*)([ntR])|\x1b\]44780;([a-z]+);([^\x07]*)\x07")


class Lost(DaemonError):
    """The daemon has gone, and another may come."""


class Connection:
    def __init__(self, path: str | os.PathLike[str] | None, timeout: float) -> None:
        self._socket, self.path = _connect(path, timeout)
        self._received = b""
        self._in_step = True
        self._keys: deque[str] = deque(maxlen=1000)

    def close(self) -> None:
        self._socket.close()

    @property
    def is_open(self) -> bool:
        return self._socket.fileno() >= 0

    def ask(self, question: str, last: str) -> dict[str, str]:
        """Returns the answers by their kind, up to one of the kind `last`. A refusal among them is raised."""
        if not self._in_step:
            # Something like Ctrl-C broke off the last call. No later call asks for the size, so
            # its answer comes after all that is left over.
            self._exchange("\x1b\\" + own("discard") + "\x1b[18t", "t")
        self._in_step = False
        answers = self._exchange(question, last)
        self._in_step = True
        if "error" in answers:
            raise _refusal(answers["error"])
        return answers

    def next_key(self, timeout: float | None) -> str | None:
        if not self._keys and (self._received or select.select([self._socket], [], [], timeout)[0]):
            # Whatever has come is read up to an answer, which also finds a daemon that has gone.
            self.ask("\x1b[6n", "R")
        return self._keys.popleft() if self._keys else None

    def _exchange(self, question: str, last: str) -> dict[str, str]:
        answers: dict[str, str] = {}
        try:
            try:
                self._socket.sendall(question.encode())
            except BrokenPipeError:
                last = ""  # A daemon that hangs up may have said why.
            while last not in answers:
                kind, content = self._receive()
                if kind == "key":
                    self._keys.append(content)
                answers.setdefault(kind, content)
        except OSError as error:
            self.close()
            if "error" in answers:
                raise DaemonError(str(_refusal(answers["error"]))) from error
            failure = DaemonError if isinstance(error, socket.timeout) else Lost
            raise failure(f"lost the daemon at {self.path}: {error}. See its log") from error
        return answers

    def _receive(self) -> tuple[str, str]:
        while not (reply := _REPLY.match(self._received)):
            more = self._socket.recv(4096)
            if not more:
                raise ConnectionError("it closed the connection")
            self._received += more
        self._received = self._received[reply.end() :]
        kind, content = (reply[2], reply[1]) if reply[2] else (reply[3], reply[4])
        return kind.decode(), content.decode()


def _refusal(text: str) -> RangeError:
    coded = re.fullmatch(r"(.*) \[([a-z-]+)\]", text)
    error = RangeError(coded[1] if coded else text)
    if coded:
        error.code = coded[2]
    return error


def _connect(given: str | os.PathLike[str] | None, timeout: float) -> tuple[socket.socket, str]:
    named = given or os.environ.get("LCDTERM_SOCKET")
    paths = [os.fspath(named)] if named else [*_own_sockets(), "/run/lcdterm/socket"]
    for path in paths:
        connection = socket.socket(socket.AF_UNIX)
        connection.settimeout(timeout)
        try:
            connection.connect(path)
        except (FileNotFoundError, ConnectionRefusedError):
            connection.close()
        except OSError as error:
            connection.close()
            remedy = "Join its group: lcd, for the system's" if isinstance(error, PermissionError) else "Check the path"
            raise DaemonError(f"cannot connect to {path}: {error}. {remedy}") from error
        else:
            return connection, path
    raise Lost(
        f"no daemon is listening at {' or '.join(paths)}. "
        "Start one with `sudo systemctl start lcdterm` or `lcdterm serve --simulate`"
    )


def _own_sockets() -> list[str]:
    runtime = os.environ.get("XDG_RUNTIME_DIR", "")
    if os.path.isabs(runtime):
        return [f"{runtime}/lcdterm/socket"]
    # Anyone could have made a folder of this name.
    folder = f"/tmp/lcdterm-{os.geteuid()}"
    return [f"{folder}/socket"] if os.path.lexists(folder) and os.lstat(folder).st_uid == os.geteuid() else []
