"""Writes to a character LCD through the lcdterm daemon.

    with lcdterm.Display() as lcd:
        lcd.clear()
        lcd.write("21.5°C")

Rows and columns count from 1. Text stays text: no character of it starts an escape sequence.
A call returns when its effect is on the display, unless it is in a frame or a clear is waiting for its text.
"""

from ._display import Display
from ._errors import DaemonError, DismissedError, Error, RangeError
from ._values import Size

__all__ = ["DaemonError", "DismissedError", "Display", "Error", "RangeError", "Size"]
__version__ = "0.5.0"

# Tracebacks, help() and pickles name a class by its module.
for _name in __all__:
    globals()[_name].__module__ = __name__


def __dir__() -> list[str]:
    """Leaves out the internal modules, which Python adds to the package as it imports them."""
    return [name for name in globals() if name.startswith("__") or not name.startswith("_")]
