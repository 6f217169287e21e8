"""Finds the display that a driver script means, from the I2C address in the script."""

from __future__ import annotations

import os
import re
from collections import namedtuple
from contextlib import suppress

from . import _address
from ._channel import ask_status
from ._errors import DaemonError, Lost, warn

_PROBE_TIMEOUT = 1.0
"""How long, in seconds, a display that may be the wrong one can hold up the search."""
_DEFAULT_BUS = "1"
_AIP31068_ADDRESS = 0x3E


class Device(namedtuple("Device", "address bus")):
    """The bus is a path, with its links resolved."""

    def __str__(self) -> str:
        return f"{self.address:#04x} on {self.bus}"


_devices_in_use: dict[object, tuple[str, Device]] = {}
"""For each driver object: the socket that it draws on, and the device that it asked for."""


def device(address: object, bus: object = _DEFAULT_BUS) -> Device | None:
    """Returns None if the script has not given an address."""
    return Device(address.__index__(), _bus_path(bus)) if hasattr(address, "__index__") else None


def find_socket(wanted: Device | None) -> str:
    """The environment overrides the address. If no display has the address, this gives the default display's socket."""
    found = None if wanted is None or _address.is_set_in_environment() else _search(wanted)
    return found or _address.find_socket(None, None)


def claim(user: object, path: str, wanted: Device) -> None:
    """Warns if another driver object draws on the same display, but was meant for a different one."""
    real_path = os.path.realpath(path)
    others = [other for socket, other in _devices_in_use.copy().values() if socket == real_path and other != wanted]
    _devices_in_use[user] = (real_path, wanted)
    if not others:
        return
    if _address.is_set_in_environment():
        remedy = "To choose displays by their addresses, unset LCDTERM_SOCKET and LCDTERM_DISPLAY"
    else:
        remedy = "Check the addresses with `lcdterm list`, or add a display with `sudo lcdterm setup --display NAME`"
    warn(f"the objects for {others[0]} and {wanted} both draw on the same display. {remedy}")


def release(user: object) -> None:
    _devices_in_use.pop(user, None)


def _search(wanted: Device) -> str | None:
    """The bus only chooses between displays with the same address, since most scripts leave it at its default."""
    named = _address.named_displays()
    if not named:
        return None
    configured = {name: _configured_device(name, wanted.address) for name in [_address.DEFAULT, *named]}
    # The likeliest come first, so that usually no other daemon is asked.
    names = sorted(configured, key=lambda name: (configured[name] != wanted, configured[name] is None))
    on_another_bus = None
    stopped = None
    for name in names:
        path, actual = _probe(name, configured[name], may_start=on_another_bus is None)
        if actual == wanted:
            return path
        if actual and actual.address == wanted.address:
            on_another_bus = on_another_bus or path
        if path is None and configured[name] == wanted:
            stopped = stopped or name
    # The text for a display whose daemon is stopped must not go to another one, so this raises DaemonError.
    return _address.find_socket(None, stopped) if stopped else on_another_bus


def _probe(name: str, configured: Device | None, *, may_start: bool) -> tuple[str | None, Device | None]:
    """Returns a display's socket and device. A stopped service is started only if it is `configured` to match."""
    for path in filter(os.path.exists, _address.sockets(name)):
        if not (configured and may_start) and path == _address.system_socket(name) and _is_service_stopped(name):
            continue
        try:
            report = ask_status(path, _PROBE_TIMEOUT)
        except Lost:
            continue
        except DaemonError:
            # It may be slow to start. Its text must not go to another display because of that.
            return path, configured
        return path, device(report["i2c_address"], report["i2c_bus"])
    return None, None


def _is_service_stopped(name: str) -> bool:
    """Whether systemd holds the socket, and would start the service for a connection."""
    # This is slow to import, and most scripts never get here.
    import subprocess

    unit = "lcdterm" if name == _address.DEFAULT else f"lcdterm@{name}"
    command = ["systemctl", "is-active", f"{unit}.socket", f"{unit}.service"]
    try:
        answer = subprocess.run(command, stdin=subprocess.DEVNULL, capture_output=True, timeout=_PROBE_TIMEOUT)
    except subprocess.TimeoutExpired:
        return True
    except OSError:
        return False
    states = answer.stdout.split()
    return states[:1] == [b"active"] and states[1:] not in ([b"active"], [b"activating"], [b"reloading"])


def _configured_device(name: str, address: int) -> Device | None:
    """Returns the device in a display's configuration, if that seems to have `address`.

    This is only a hint. The daemon accepts more spellings, and its report decides.
    """
    try:
        with open(_address.config_file(name), encoding="utf-8-sig", errors="replace") as file:
            lines = re.findall(r"""(?m)^[ \t"'-]*([\w-]+)[ \t"']*[=:][ \t"']*([^\s"'#;,]+)""", file.read())
    except OSError:
        return None
    settings = {key.lower().replace("_", "-"): value for key, value in lines}
    spellings = [f"{address:#04x}", f"{address:02x}", f"{address:02x}h"]
    if address == _AIP31068_ADDRESS and settings.get("controller", "").lower().startswith("aip31068"):
        spellings.append("none")
    # Digits alone are decimal if they are not a usual address in hex.
    if not re.fullmatch("2[0-7]|3[89]", str(address)):
        spellings.append(str(address))
    if settings.get("i2c", "none").lower() not in spellings:
        return None
    return Device(address, _bus_path(settings.get("i2c-bus", _DEFAULT_BUS)))


def _bus_path(bus: object) -> str:
    """Takes a number or a path."""
    path = str(bus)
    with suppress(ValueError):
        path = f"/dev/i2c-{int(path.removeprefix('i2c-'))}"
    return os.path.realpath(path)
