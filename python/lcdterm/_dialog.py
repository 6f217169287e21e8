"""What the daemon shows while a call waits for the user: a menu, an editor or an alert. And the hotkey."""

from __future__ import annotations

import itertools
import math
import operator
import time
from collections.abc import Callable, Iterable, Sequence

from . import _values
from ._buttons import has_no_buttons, warn_without_buttons
from ._channel import refusal
from ._connection import Connection
from ._errors import DaemonError, RangeError, warn
from ._journal import Journal
from ._values import ROW_BREAK, literal, own

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import TypeVar

    _Item = TypeVar("_Item")
    _Default = TypeVar("_Default")

_MAX_ITEMS = 50_000
_LONGEST_LABEL = 256


class Dialog(Connection):
    """It has a connection of its own, and is opened again after a restart."""

    def __init__(self, parent: Connection, opening: Callable[[], str], ending: str) -> None:
        """`ending` is the kind of event that it waits for."""
        keep_going = parent.keep_going or ending == "released"
        super().__init__(parent.path, Journal(), timeout=parent.timeout, keep_going=keep_going)
        self._parent = parent
        self._opening = opening
        self._ending = ending
        self._answer: tuple[str, str] | None = None

    def wait(self) -> tuple[str, str]:
        """Shows it, and returns the kind and the content of the event that ends it. Both are empty after a close."""
        try:
            self._parent.dialogs.add(self)
            self._parent.require_open()
            self._wait_for_answer()
        finally:
            self.close()
            self._parent.dialogs.discard(self)
        kind, content = self._answer or ("", "")
        if kind == "error":
            raise DaemonError(str(refusal(content)))
        return kind, content

    def _wait_for_answer(self) -> None:
        try:
            self.run(lambda: self.show(""))
            if self.must_report_display:
                raise DaemonError(f"cannot ask the user, because the display is missing: {self.display_problem}")
            self.wait_for(lambda: self._answer, math.inf)
        except DaemonError:
            if not self.is_closed:
                raise

    def _restore(self) -> None:
        super()._restore()
        if self._answer is None:
            if self._ending == "menu":
                self._require_enter()
            self.ask(self._opening())

    def _require_enter(self) -> None:
        if has_no_buttons(self.status):
            raise DaemonError(
                "the display has no buttons. Wire some, and add them to the configuration with `keys` or `encoder`. "
                "To answer with `press`, set `allow-press`"
            )
        if self.status["buttons"] and "enter" not in self.status["buttons"] and not self.status["allow_press"]:
            raise DaemonError(
                'the display needs a button named enter. Add it to the `keys` setting, such as keys = ["enter=22"]'
            )

    def _handle_event(self, kind: str, content: str) -> None:
        if kind in (self._ending, "value", "error"):
            self._answer = self._answer or (kind, content)
        super()._handle_event(kind, content)


class Hotkey(Connection):
    """It listens from the first call of `hotkey` until its Display is closed, so a hold can span several calls."""

    def __init__(self, parent: Connection, key: str) -> None:
        super().__init__(parent.path, Journal(), timeout=parent.timeout, keep_going=True)
        self._key = key
        self._pending: list[str] = []

    @staticmethod
    def of(parent: Connection, key: str) -> Hotkey:
        parent.require_open()
        for other in parent.dialogs.copy():
            if isinstance(other, Hotkey) and other._key == key:
                return other
        hotkey = Hotkey(parent, key)
        hotkey.open(waits=True)
        parent.dialogs.add(hotkey)
        if parent.is_closed:
            hotkey.close()
        warn_without_buttons(hotkey.status, key)
        return hotkey

    def wait(self, timeout: float) -> str | None:
        return self.wait_for(self._take, timeout)

    def _take(self) -> str | None:
        try:
            return self._pending.pop()
        except IndexError:
            return None

    def _restore(self) -> None:
        super()._restore()
        self.ask(own(f"hotkey;{self._key}"))

    def _handle_event(self, kind: str, content: str) -> None:
        if kind == "hotkey":
            self._pending = [content]
        super()._handle_event(kind, content)


def ask(
    parent: Connection,
    parts: str,
    verb: str,
    title: object,
    timeout: float | str | None,
    default: _Default,
    convert: Callable[[str], _Item],
) -> _Item | _Default | None:
    """Opens a menu or an editor, after the sequences in `parts`. `convert` makes the result from the answer."""
    seconds = None if timeout is None else _values.seconds(timeout, "timeout")
    opening = parts + own(verb, "" if title is None else label(title).replace("\n", ROW_BREAK), timeout=seconds)
    kind, content = Dialog(parent, lambda: opening, "menu").wait()
    if kind == "value" or content.isdigit():
        return convert(content)
    return default if content == "timeout" else None


def alert(verb: str, text: str, seconds: float | str | None) -> Callable[[], str]:
    """Returns what spells the alert. After a restart, that gives it only the time that is left."""
    if seconds is None or seconds == "forever":
        return lambda: own(f"{verb};for=forever", text)
    ends = time.monotonic() + _values.seconds(seconds)
    return lambda: own(verb, text, **{"for": max(ends - time.monotonic(), 0.01)})


def collect(items: Iterable[_Item]) -> list[_Item]:
    """Stops at the limit, since an iterator may be endless."""
    if isinstance(items, str) and len(items) > 1:
        warn(f"the menu has an item for each letter of {items[:24]!r}. For whole words, give a list of them")
    collected = list(itertools.islice(items, _MAX_ITEMS + 1))
    if not collected:
        raise RangeError("the menu has no items. Give it at least one")
    if len(collected) > _MAX_ITEMS:
        raise refusal(f"the menu is too long. The limit is {_MAX_ITEMS} items, so split it into several [too-long]")
    return collected


def number_of(selected: object, items: Sequence[object]) -> int:
    """Counts from 1. The object itself comes before an equal one, so a menu can open again where it was left."""
    for matches in () if selected is None else (operator.is_, operator.eq):
        for number, item in enumerate(items, 1):
            if matches(item, selected):
                return number
    return 1


def label(item: object) -> str:
    """Lines that were read from a file still have their line breaks."""
    return literal(item).rstrip("\n")[:_LONGEST_LABEL]
