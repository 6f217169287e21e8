"""The open `frame()` blocks of a Display, and which of them a call belongs to."""

from __future__ import annotations

import _thread
import sys
from collections.abc import Callable, Iterator
from types import FrameType

from ._errors import public
from ._steps import Step

_CO_VARARGS = 0x04
"""The same as inspect.CO_VARARGS. That module is slow to import."""


@public
class Frame:
    """Collects what one thread or asyncio task draws, and passes it to `show` unless the block raises."""

    def __init__(self, frames: Frames, show: Callable[[list[Step]], None]) -> None:
        self.steps: list[Step] = []
        self._frames = frames
        self._show = show

    def __enter__(self) -> None:
        self._owner = _thread_and_task()
        self._opening_stack = set(_call_stack())
        self._frames.append(self)

    def __exit__(self, error: object, *details: object) -> None:
        self._frames.remove(self)
        # The call stack would keep the caller's variables alive.
        self._opening_stack.clear()
        if error is None:
            self._show(self.steps)

    def _belongs_to_caller(self) -> bool:
        if self._owner != _thread_and_task():
            return False
        # A handler's "Goodbye" must not be dropped with the frame that its sys.exit() ends.
        for call in _call_stack():
            if call in self._opening_stack:
                break
            if _is_signal_handler(call):
                return False
        return True


class Frames(list[Frame]):
    """The frames that are open on one Display."""

    def __reduce_ex__(self, protocol: object) -> tuple[type[Frames], tuple[()]]:
        # They stay with the process that opened them.
        return Frames, ()

    def current(self) -> Frame | None:
        """Returns the innermost frame that the caller has opened."""
        # The slice is a copy, which other threads cannot change.
        for frame in self[::-1]:
            if frame._belongs_to_caller():
                return frame
        return None


def _thread_and_task() -> tuple[int, object]:
    # asyncio takes long to import, and a program that has not imported it has no tasks.
    current_task = getattr(sys.modules.get("asyncio"), "current_task", None)
    try:
        return _thread.get_ident(), current_task and current_task()
    except RuntimeError:
        return _thread.get_ident(), None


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
