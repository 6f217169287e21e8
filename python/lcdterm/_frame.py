"""The open `frame()` blocks of a Display, and which of them a call belongs to."""

from __future__ import annotations

import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from types import FrameType

from ._steps import Step

_CO_VARARGS = 0x04
"""The same as inspect.CO_VARARGS. That module is slow to import."""


class Frame:
    """Collects what one thread or asyncio task draws."""

    def __init__(self) -> None:
        self.steps: list[Step] = []
        self.timed_writes: list[Callable[[], None]] = []
        self._owner = _thread_and_task()
        self.opening_stack = set(_call_stack())

    def belongs_to_caller(self) -> bool:
        if self._owner != _thread_and_task():
            return False
        # A handler's "Goodbye" must not be dropped with the frame that its sys.exit() ends.
        for call in _call_stack():
            if call in self.opening_stack:
                break
            if _is_signal_handler(call):
                return False
        return True


class Frames:
    """The frames that are open on one Display."""

    def __init__(self) -> None:
        self._open: list[Frame] = []

    def __reduce__(self) -> tuple[type[Frames], tuple[()]]:
        # They stay with the process that opened them.
        return Frames, ()

    @contextmanager
    def open(self) -> Iterator[Frame]:
        frame = Frame()
        self._open.append(frame)
        try:
            yield frame
        finally:
            self._open.remove(frame)
            # The call stack would keep the caller's variables alive.
            frame.opening_stack.clear()

    def current(self) -> Frame | None:
        """Returns the innermost frame that the caller has opened."""
        # The slice is a copy, which other threads cannot change.
        for frame in self._open[::-1]:
            if frame.belongs_to_caller():
                return frame
        return None


def _thread_and_task() -> tuple[int, object]:
    # asyncio takes long to import, and a program that has not imported it has no tasks.
    current_task = getattr(sys.modules.get("asyncio"), "current_task", None)
    try:
        return threading.get_ident(), current_task and current_task()
    except RuntimeError:
        return threading.get_ident(), None


def _call_stack() -> Iterator[FrameType]:
    """From the innermost call outwards."""
    call: FrameType | None = sys._getframe(2)
    while call is not None:
        yield call
        call = call.f_back


def _is_signal_handler(call: FrameType) -> bool:
    """Python gives a handler the call that it has interrupted as an argument."""
    code = call.f_code
    has_star_arguments = bool(code.co_flags & _CO_VARARGS)
    if call.f_back is None or (code.co_argcount < 2 and not has_star_arguments):
        return False
    variables = call.f_locals
    arguments = [variables.get(name) for name in code.co_varnames[: code.co_argcount]]
    if has_star_arguments:
        rest = variables.get(code.co_varnames[code.co_argcount + code.co_kwonlyargcount])
        arguments += rest if isinstance(rest, tuple) else ()
    return any(argument is call.f_back for argument in arguments)
