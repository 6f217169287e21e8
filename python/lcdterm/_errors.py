"""What the module raises, and how it warns. Both point at the script's own line."""

from __future__ import annotations

import functools
import sys
from types import FrameType, FunctionType

# Importing `typing` takes about as long as all of this module, so only type checkers do that.
TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable
    from typing import TypeVar

    _Class = TypeVar("_Class", bound=type)


class Error(Exception):
    """The base of this module's errors."""


class DaemonError(Error, ConnectionError):
    """The daemon cannot be reached, or cannot reach the display."""


class DismissedError(DaemonError):
    """The layer has been taken off the display, for example by `lcdterm dismiss --all`."""


class Lost(DaemonError):
    """The daemon has gone, but it may be restarting. Scripts never see this, only a plain DaemonError."""


class RangeError(Error, ValueError):
    """A value was refused. The display is as it was."""

    code = "invalid"
    """The kind of refusal: invalid, too-long, no-room, forbidden, or busy if the same may work later."""


def warn(message: str) -> None:
    # Most scripts never get a warning, and should not wait for this import.
    import warnings

    level = 1
    call = sys._getframe()
    while call.f_back and _is_internal(call):
        call = call.f_back
        level += 1
    warnings.warn(message, stacklevel=level)


def public(kind: _Class) -> _Class:
    """Keeps this module's calls out of the tracebacks of a class's public methods."""
    for name, member in vars(kind).copy().items():
        if isinstance(member, property):
            setattr(kind, name, property(member.fget and _quiet(member.fget), member.fset and _quiet(member.fset)))
        elif isinstance(member, FunctionType) and (name.endswith("__") or not name.startswith("_")):
            setattr(kind, name, _quiet(member))
    return kind


def _quiet(method: Callable[..., object]) -> Callable[..., None]:
    @functools.wraps(method)
    def call(*positional: object, **named: object) -> object:
        try:
            return method(*positional, **named)
        except (Error, TypeError, KeyboardInterrupt) as error:
            while error.__traceback__ and _is_internal(error.__traceback__.tb_frame):
                error.__traceback__ = error.__traceback__.tb_next
            if sys.version_info < (3, 11):
                # There, a bare `raise` would bring the old traceback back.
                raise error
            raise

    return call  # type: ignore[return-value]


def _is_internal(call: FrameType) -> bool:
    return bool(call.f_globals.get("__name__", "").startswith("lcdterm."))
