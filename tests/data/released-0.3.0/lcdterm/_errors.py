"""What the module raises."""


class Error(Exception):
    """The base of this module's errors."""


class DaemonError(Error, ConnectionError):
    """The daemon cannot be reached, or cannot reach the display."""


class Lost(DaemonError):
    """The daemon has gone, but it may be restarting."""


class RangeError(Error, ValueError):
    """A value was refused. The display is as it was."""

    code = "invalid"
    """The kind of refusal: invalid, too-long, no-room, or busy if the same may work later."""
