"""One socket to the daemon: how to connect, and how to read its replies."""

from __future__ import annotations

import json
import os
import re
import stat
from collections.abc import Callable

from ._errors import DaemonError, Lost, RangeError
from ._own_socket import OwnSocket, Watch
from ._values import own

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

_ANSWERS = ("n", "t", "R", "show", "snapshot", "error")
"""Every other kind of reply is an event, which can arrive at any time."""
_NO_DISPLAY = " [no-display]"
SLICES = 10
"""A timeout passes in this many waits, so the time in which the script was stopped counts as only one of them."""


class Channel:
    def __init__(self, path: str, timeout: float, on_event: Callable[[str, str], None]) -> None:
        self.socket = connect(path)
        self.is_broken = False
        """The daemon has hung up or stopped answering."""
        self._path = path
        self._timeout = timeout
        self._on_event = on_event
        self._received = b""
        self._replies = Watch([self.socket])

    def close(self) -> None:
        self.socket.close()

    def ask(self, question: str, last: str) -> dict[str, str]:
        """Returns the answers by their kind, up to the one of the kind `last`.

        U+DC80 to U+DCFF are sent as single bytes. The channel cannot be used again after an exception.
        """
        answers: dict[str, str] = {}
        try:
            self._send(question.encode(errors="surrogateescape"))
            while last not in answers:
                self._wait(self._replies)
                self._receive(answers)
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
        answers: dict[str, str] = {}
        try:
            self._receive(answers)
        except OSError:
            self.is_broken = self.socket.is_ours()
            return False
        if "error" in answers:
            self._on_event("error", answers["error"])
        return True

    def _send(self, data: bytes) -> None:
        while data:
            try:
                data = data[self.socket.write(data) :]
            except BlockingIOError:
                self._wait(Watch([self.socket], to_write=True))
            except BrokenPipeError:
                # A daemon that has hung up may have said why, so its replies are still read.
                return

    def _wait(self, watch: Watch) -> None:
        for _ in range(SLICES):
            if watch.wait(self._timeout / SLICES) or not self.socket.is_ours():
                return
        raise TimeoutError

    def _receive(self, answers: dict[str, str]) -> None:
        try:
            more = self.socket.read()
        except BlockingIOError:
            return
        if not more:
            raise ConnectionError("it closed the connection")
        # Each reply begins with the only ESC in it. An own sequence ends with BEL, and any other with a letter.
        replies = (self._received + more).split(b"\x1b")
        last = replies[-1]
        is_complete = last.endswith(b"\x07") or (last[:1] == b"[" and last[-1:].isalpha())
        self._received = b"" if is_complete else replies.pop()
        for reply in filter(None, replies):
            text = reply.decode(errors="replace")
            if text[0] == "[":
                kind, content = text[-1], text[1:-1]
            else:
                kind, _, content = text[7:-1].partition(";")
            if kind == "error" and content.endswith(_NO_DISPLAY):
                answers["no-display"] = content.removesuffix(_NO_DISPLAY)
            elif kind == "error" and content.endswith(" [resized]"):
                raise ConnectionError("the display's size has changed")
            elif kind in _ANSWERS:
                answers.setdefault(kind, content)
            else:
                self._on_event(kind, content)


def ask_status(path: str, timeout: float) -> dict[str, Any]:
    """Uses a socket of its own, which leaves the program's connections as they are."""
    channel = Channel(path, timeout, lambda kind, content: None)
    try:
        status: dict[str, Any] = json.loads(channel.ask(own("show"), "show")["show"])
        return status
    finally:
        channel.close()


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
        if _is_other_file(path):
            raise DaemonError(f"{path} is not a socket. Give the path that ends in socket, not the FIFO's") from None
        if isinstance(error, (FileNotFoundError, ConnectionRefusedError)):
            raise Lost(not_listening([path])) from None
        if isinstance(error, PermissionError):
            raise DaemonError(
                f"this user has no permission to use {path}. For the system's daemon, run "
                "`sudo usermod -aG lcd $USER` to join the group lcd, and then log in again"
            ) from None
        raise DaemonError(f"cannot connect to {path}: {error.strerror or error}. Check the path") from None
    return connection


def _is_other_file(path: str) -> bool:
    try:
        return not stat.S_ISSOCK(os.stat(path).st_mode)
    except OSError:
        return False


def not_listening(paths: list[str]) -> str:
    named = re.search(r"/displays/([^/]+)/socket$", paths[0])
    unit = f"lcdterm@{named[1]}" if named else "lcdterm"
    flag = f" --display {named[1]}" if named else ""
    return (
        f"no daemon is listening at {' or '.join(paths)}. "
        f"Start one with `sudo systemctl start {unit}` or `lcdterm serve --simulate{flag}`"
    )
