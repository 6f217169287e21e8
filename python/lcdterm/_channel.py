"""One socket to the daemon: how to connect, and how to read its replies."""

from __future__ import annotations

import re
from collections.abc import Callable
from contextlib import suppress

from ._errors import DaemonError, Lost, RangeError
from ._own_socket import OwnSocket

_REPLY = re.compile(rb"\x1b\[([0-?]*)([@-~])|\x1b\]44780;([^;\x07]*);?([^\x07]*)\x07")
_ANSWERS = ("n", "t", "R", "show", "error")
"""Every other kind of reply is an event, which can arrive at any time."""
_NO_DISPLAY = " [no-display]"


class Channel:
    def __init__(self, path: str, timeout: float, on_event: Callable[[str, str], None]) -> None:
        self.socket = connect(path)
        self.is_broken = False
        """The daemon has hung up or stopped answering."""
        self._path = path
        self._timeout = timeout
        self._on_event = on_event
        self._received = b""

    def close(self) -> None:
        self.socket.close()

    def ask(self, question: str, last: str) -> dict[str, str]:
        """Returns the answers by their kind, up to the one of the kind `last`.

        U+DC80 to U+DCFF are sent as single bytes. The channel cannot be used again after an exception.
        """
        answers: dict[str, str] = {}
        try:
            # A daemon that has hung up may have said why, so its replies are still read.
            with suppress(BrokenPipeError):
                self.socket.write(question.encode(errors="surrogateescape"), self._timeout)
            while last not in answers:
                self._receive(answers, self._timeout)
        except OSError as error:
            self.is_broken = self.socket.is_ours()
            if isinstance(error, TimeoutError):
                raise not_answering(self._path, self._timeout) from None
            if "error" in answers:
                raise DaemonError(str(refusal(answers["error"]))) from None
            raise Lost(f"lost the daemon at {self._path}: {error}. See its log") from None
        return answers

    def read_events(self) -> bool:
        """Reads what has arrived between two questions. Returns whether the channel can still be used."""
        try:
            self._receive({}, 0)
        except TimeoutError:
            pass
        except OSError:
            self.is_broken = self.socket.is_ours()
            return False
        return True

    def _receive(self, answers: dict[str, str], timeout: float) -> None:
        more = self.socket.read(timeout)
        if not more:
            raise ConnectionError("it closed the connection")
        self._received += more
        while reply := _REPLY.search(self._received):
            self._received = self._received[reply.end() :]
            kind = (reply[2] or reply[3]).decode(errors="replace")
            content = (reply[1] or reply[4] or b"").decode(errors="replace")
            if kind == "error" and content.endswith(_NO_DISPLAY):
                answers["no-display"] = content.removesuffix(_NO_DISPLAY)
            elif kind in _ANSWERS:
                answers.setdefault(kind, content)
            else:
                self._on_event(kind, content)


def refusal(text: str) -> RangeError:
    coded = re.fullmatch(r"(.*) \[([a-z-]+)\]", text)
    error = RangeError(coded[1] if coded else text)
    if coded:
        error.code = coded[2]
    return error


def not_answering(path: str, timeout: float) -> DaemonError:
    return DaemonError(f"the daemon at {path} has not answered for {timeout:g} seconds. See its log")


def connect(path: str) -> OwnSocket:
    connection = OwnSocket()
    try:
        connection.connect(path)
    except OSError as error:
        connection.close()
        if isinstance(error, (FileNotFoundError, ConnectionRefusedError)):
            raise Lost(not_listening([path])) from None
        remedy = "Join its group: lcd, for the system's" if isinstance(error, PermissionError) else "Check the path"
        raise DaemonError(f"cannot connect to {path}: {error}. {remedy}") from error
    return connection


def not_listening(paths: list[str]) -> str:
    named = re.search(r"/displays/([^/]+)/socket$", paths[0])
    unit = f"lcdterm@{named[1]}" if named else "lcdterm"
    flag = f" --display {named[1]}" if named else ""
    return (
        f"no daemon is listening at {' or '.join(paths)}. "
        f"Start one with `sudo systemctl start {unit}` or `lcdterm serve --simulate{flag}`"
    )
