"""Scripts rely on their LCD library to choose how RPi.GPIO numbers the pins, before they use other pins."""

from __future__ import annotations

import importlib

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any


def find() -> Any:
    """Returns the module RPi.GPIO, or None. The display itself does not need it."""
    try:
        return importlib.import_module("RPi.GPIO")
    except (ImportError, RuntimeError):
        # It is not installed, or this is not a Raspberry Pi.
        return None
