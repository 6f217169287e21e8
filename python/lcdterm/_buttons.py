"""Which of a program's connections get the buttons, and the presses that the program has not read yet."""

from __future__ import annotations

import time
from collections import deque

from ._errors import warn

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

_MAX_EVENTS = 1000
_SHORTEST_PRESS = 0.3

MODES = ("off", "peek", "on", "all", "state")
"""How much a connection hears of the buttons, as in `keys;on`. `all` adds holds, and `state` adds releases."""
OFF, PEEK, ON, ALL, STATE = range(len(MODES))


class Buttons:
    """A program has one of these for each daemon, so it can read a press from any of its Displays and layers."""

    def __init__(self) -> None:
        self._askers: dict[object, set[int]] = {}
        """The modes that each connection has asked for."""
        self._events: deque[tuple[str, str]] = deque(maxlen=_MAX_EVENTS)
        """The button's name and the event, which is empty for a plain press."""
        self._down: dict[str, object] = {}
        """The buttons that are down, each with the connection that will hear of its release."""
        self._last_presses: dict[str, float] = {}

    def has_asked(self, connection: object, mode: int) -> bool:
        return mode in self._askers.get(connection, ())

    def add_asker(self, connection: object, mode: int) -> None:
        self._askers.setdefault(connection, set()).add(mode)

    def remove_asker(self, connection: object) -> None:
        self._askers.pop(connection, None)
        if not self._askers:
            self._events.clear()

    def mode_for(self, connection: object, *, has_text: bool) -> int:
        """The daemon gives a press to the topmost connection that wants it, so each one with text must want it."""
        modes = {OFF}.union(*self._askers.values())
        if max(modes) == PEEK:
            # Every connection that peeks gets a copy.
            return PEEK if connection is list(self._askers)[-1] else OFF
        if not has_text and connection not in self._askers:
            return OFF
        # A program that peeks expects all of the events.
        return max(*modes, ALL if PEEK in modes else OFF)

    def receive(self, connection: object, content: str) -> None:
        name, _, event = content.partition(";")
        if event in ("click", "release"):
            self._down.pop(name, None)
        elif self.mode_for(connection, has_text=True) == STATE:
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


def warn_without_buttons(status: dict[str, Any], key: str | None = None) -> None:
    if has_no_buttons(status):
        warn("the daemon has no buttons. Wire some and set `keys`, or set `allow-press`")
    elif key and status["buttons"] and key not in status["buttons"] and not status["allow_press"]:
        warn(f"the display has no button named {key}. Its buttons are {', '.join(status['buttons'])}")


def _begins_press(event: str) -> bool:
    return event in ("", "wake")
