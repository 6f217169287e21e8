"""Which of a program's connections get the buttons, and the presses that the program has not read yet."""

from __future__ import annotations

import time
from collections import deque
from enum import IntEnum
from typing import Any

from ._errors import warn

_MAX_EVENTS = 1000
_SHORTEST_PRESS = 0.3


class Detail(IntEnum):
    """How much a connection hears of the buttons. Each includes the one before, and is named as in `keys;on`."""

    OFF = 0
    ON = 1
    """Presses."""
    ALL = 2
    """Clicks, holds and repeats."""
    STATE = 3
    """Releases."""


class Buttons:
    """A program has one of these for each daemon, so it can read a press from any of its Displays and layers."""

    def __init__(self) -> None:
        self._askers: dict[object, Detail] = {}
        self._events: deque[tuple[str, str]] = deque(maxlen=_MAX_EVENTS)
        """The button's name and the event, which is empty for a plain press."""
        self._down: dict[str, object] = {}
        """The buttons that are down, each with the connection that will hear of its release."""
        self._last_presses: dict[str, float] = {}

    def asked_by(self, connection: object) -> Detail:
        return self._askers.get(connection, Detail.OFF)

    def add_asker(self, connection: object, detail: Detail) -> None:
        self._askers[connection] = max(detail, self.asked_by(connection))

    def remove_asker(self, connection: object) -> None:
        self._askers.pop(connection, None)
        if not self._askers:
            self._events.clear()

    def detail_for(self, connection: object, *, has_text: bool) -> Detail:
        """The daemon gives a press to the topmost connection that wants it, so each one with text must want it."""
        if has_text or connection in self._askers:
            return max(self._askers.values(), default=Detail.OFF)
        return Detail.OFF

    def receive(self, connection: object, content: str) -> None:
        name, _, event = content.partition(";")
        if event in ("click", "release"):
            self._down.pop(name, None)
        elif self.detail_for(connection, has_text=True) is Detail.STATE:
            self._down[name] = connection
        if _begins_press(event):
            self._last_presses[name] = time.monotonic()
        if event not in ("down", "release"):
            self._events.append((name, event))

    def hang_up(self, connection: object) -> None:
        """No release will come through that connection, so its buttons would stay down forever."""
        self._down = {name: listener for name, listener in self._down.items() if listener is not connection}

    def take(self, *, events: bool) -> str | None:
        """Returns the oldest press, such as "enter". With `events`, it can also be an event, such as "enter hold"."""
        while True:
            try:
                name, event = self._events.popleft()
            except IndexError:
                return None
            if events and event:
                return f"{name} {event}"
            if _begins_press(event):
                return name

    def is_down(self, name: str) -> bool:
        """It is also true once for a press that has only just ended, because a simulated press has no length."""
        pressed = self._last_presses.pop(name, None)
        return name in self._down or (pressed is not None and time.monotonic() - pressed < _SHORTEST_PRESS)


def has_no_buttons(status: dict[str, Any]) -> bool:
    # A daemon knows its buttons only once it has the hardware.
    return not status["buttons"] and status["mode"] != "waiting" and not status["allow_press"]


def warn_without_buttons(status: dict[str, Any]) -> None:
    if has_no_buttons(status):
        warn("the daemon has no buttons. Wire some and set `keys`, or set `allow-press`")


def _begins_press(event: str) -> bool:
    return event in ("", "wake")
