"""A menu, which the daemon runs on a connection of its own."""

from __future__ import annotations

import itertools
import math
import operator
from collections.abc import Iterable, Sequence
from typing import TypeVar

from ._buttons import has_no_buttons
from ._connection import Connection
from ._errors import DaemonError, RangeError, warn
from ._journal import Journal
from ._values import literal, own

_MAX_ITEMS = 50_000
_LONGEST_LABEL = 256

_Item = TypeVar("_Item")


def collect(items: Iterable[_Item]) -> list[_Item]:
    """Stops at the limit, since an iterator may be endless."""
    if isinstance(items, str) and len(items) > 1:
        warn(f"the menu has an item for each letter of {items[:24]!r}. For whole words, give a list of them")
    collected = list(itertools.islice(items, _MAX_ITEMS + 1))
    if not collected:
        raise RangeError("the menu has no items. Give it at least one")
    if len(collected) > _MAX_ITEMS:
        error = RangeError(f"the menu is too long. The limit is {_MAX_ITEMS} items, so split it into several menus")
        error.code = "too-long"
        raise error
    return collected


class Menu(Connection):
    """It is on the display from `choose` until it is answered or closed, and is opened again after a restart."""

    def __init__(
        self,
        parent: Connection,
        items: Sequence[object],
        title: object,
        timeout: float | None,
        selected: object,
        *,
        reports_timeout: bool,
    ) -> None:
        super().__init__(parent.path, Journal(keeps_text=False), timeout=parent.timeout, keep_going=parent.keep_going)
        verb = "menu;reason=on" if reports_timeout else "menu"
        heading = None if title is None else _label(title)
        self._opening = "".join(own("item", _label(item)) for item in items)
        self._opening += own(verb, heading, timeout=timeout, selected=_number_of(selected, items))
        self._answer: str | None = None

    @property
    def has_timed_out(self) -> bool:
        return self._answer == "timeout"

    def choose(self) -> int | None:
        """Waits for the user, and returns the index of the chosen item."""
        try:
            self.run(self._open)
            self.wait_for(lambda: self._answer, math.inf)
        except DaemonError:
            if not self.is_closed:
                raise
        return int(self._answer) - 1 if self._answer and self._answer.isdigit() else None

    def _open(self) -> None:
        self.show("")
        if self.must_report_display:
            raise DaemonError(f"cannot show the menu, because the display is missing: {self.display_problem}")

    def _restore(self) -> None:
        super()._restore()
        if self._answer is None:
            self._check_daemon()
            self._ask(self._opening)

    def _check_daemon(self) -> None:
        status = self.status
        if has_no_buttons(status):
            raise DaemonError(
                "the display has no buttons. Wire some, and add them to the configuration with `keys` or `encoder`. "
                "To work the menu with `press`, set `allow-press`"
            )
        if status["buttons"] and "enter" not in status["buttons"] and not status["allow_press"]:
            raise DaemonError(
                'a menu needs a button named enter. Add it to the `keys` setting, such as keys = ["enter=22"]'
            )

    def _handle_event(self, kind: str, content: str) -> None:
        if kind == "menu":
            self._answer = content
        super()._handle_event(kind, content)


def _number_of(selected: object, items: Sequence[object]) -> int | None:
    """Counts from 1. The object itself comes before an equal one, so a menu can open again where it was left."""
    if selected is None:
        return None
    for matches in (operator.is_, operator.eq):
        for number, item in enumerate(items, 1):
            if matches(item, selected):
                return number
    return None


def _label(item: object) -> str:
    """Lines that were read from a file still have their line breaks."""
    return literal(item).rstrip("\n")[:_LONGEST_LABEL]
