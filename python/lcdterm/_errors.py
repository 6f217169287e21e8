"""What the module raises, and how it warns."""

import sys
import warnings


class Error(Exception):
    """The base of this module's errors."""


class DaemonError(Error, ConnectionError):
    """The daemon cannot be reached, or cannot reach the display."""


class Lost(DaemonError):
    """The daemon has gone, but it may be restarting. Scripts never see this, only a plain DaemonError."""


class RangeError(Error, ValueError):
    """A value was refused. The display is as it was."""

    code = "invalid"
    """The kind of refusal: invalid, too-long, no-room, forbidden, or busy if the same may work later."""


def warn(message: str) -> None:
    """Gives a warning for the line of the script that called the module."""
    level = 1
    call = sys._getframe()
    while call.f_back and call.f_globals.get("__package__") == __package__:
        call = call.f_back
        level += 1
    warnings.warn(message, stacklevel=level)
