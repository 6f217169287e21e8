"""Which display is meant, and where its socket is. The rules are the same as for the commands."""

from __future__ import annotations

import os
from contextlib import suppress

from ._channel import connect, not_listening
from ._errors import DaemonError, Lost, RangeError

DEFAULT = "default"
"""What the display without a name is called where it needs one."""
SYSTEM_FOLDER = "/run/lcdterm"
_LONGEST_NAME = 20
_LONGEST_PATH = 107
"""The bytes that the address of a Unix socket can hold."""


def find_socket(given: str | os.PathLike[str] | None, name: str | None) -> str:
    """An argument overrides the environment, and in each of those a socket overrides a display's name."""
    if name is not None:
        _check_name("name", name)
    if given and not os.path.lexists(given) and given in named_displays():
        raise DaemonError(f"there is no socket at {given}. To choose the display of that name, give name={given!r}")
    if given:
        return _absolute(os.fspath(given))
    if name is None:
        if path := os.environ.get("LCDTERM_SOCKET"):
            return _absolute(path)
        name = os.environ.get("LCDTERM_DISPLAY") or DEFAULT
        _check_name("LCDTERM_DISPLAY", name)
    paths = sockets(name)
    for path in paths:
        with suppress(Lost):
            connect(path).close()
            return path
    raise _why_nobody_listens(name, paths)


def is_set_in_environment() -> bool:
    return bool(os.environ.get("LCDTERM_SOCKET") or os.environ.get("LCDTERM_DISPLAY"))


def sockets(name: str) -> list[str]:
    """The sockets that a display can have: that of this user's own daemon, and then the system's."""
    return [_socket_in(folder, name) for folder in _folders()]


def system_socket(name: str) -> str:
    return _socket_in(SYSTEM_FOLDER, name)


def config_file(name: str) -> str:
    return f"{_etc()}/lcdterm.toml" if name == DEFAULT else f"{_etc()}/lcdterm.d/{name}.toml"


def named_displays() -> list[str]:
    """The named displays that have a configuration file or a socket."""
    names = {file.removesuffix(".toml") for file in _entries(f"{_etc()}/lcdterm.d") if file.endswith(".toml")}
    for folder in _folders():
        names.update(name for name in _entries(f"{folder}/displays") if os.path.exists(_socket_in(folder, name)))
    return sorted(filter(_is_safe, names - {DEFAULT}))


def _why_nobody_listens(name: str, paths: list[str]) -> DaemonError:
    named = named_displays()
    if name != DEFAULT and name not in named:
        return DaemonError(
            f"there is no display named {name}. The displays are: {', '.join([DEFAULT, *named])}. "
            f"To add it, run `sudo lcdterm setup --display {name}`"
        )
    message = not_listening(paths)
    if name == DEFAULT and named:
        message += ". To use another display, give its name to Display(name=) or in LCDTERM_DISPLAY: "
        message += ", ".join(named)
    return DaemonError(message)


def _absolute(path: str) -> str:
    """A script that daemonizes changes its folder, and then connects again."""
    # The folder may have been deleted. An abstract socket, whose name starts with NUL, is in no folder.
    with suppress(OSError):
        absolute = os.path.join(os.getcwd(), os.fsdecode(path))
        if len(os.fsencode(absolute)) <= _LONGEST_PATH and "\0" not in absolute:
            return absolute
    return path


def _is_safe(name: object) -> bool:
    """Whether it can be part of a path and of a unit's name."""
    if not isinstance(name, str) or not name.isascii() or len(name) > _LONGEST_NAME:
        return False
    return name[:1].isalnum() and name.replace("-", "").replace("_", "").isalnum()


def _check_name(source: str, name: str) -> None:
    if not _is_safe(name):
        raise RangeError(
            f"{source} cannot be {name!r}. A display's name can have up to {_LONGEST_NAME} letters (A-Z, a-z), "
            "digits, - and _, and starts with a letter or a digit"
        )


def _socket_in(folder: str, name: str) -> str:
    return f"{folder}/socket" if name == DEFAULT else f"{folder}/displays/{name}/socket"


def _folders() -> list[str]:
    runtime = os.environ.get("XDG_RUNTIME_DIR", "")
    if os.path.isabs(runtime):
        return [f"{runtime}/lcdterm", SYSTEM_FOLDER]
    # Anyone could have made a folder of this name.
    folder = f"/tmp/lcdterm-{os.geteuid()}"
    is_own = os.path.lexists(folder) and os.lstat(folder).st_uid == os.geteuid()
    return [folder, SYSTEM_FOLDER] if is_own else [SYSTEM_FOLDER]


def _etc() -> str:
    return os.environ.get("LCDTERM_ETC") or "/etc"


def _entries(folder: str) -> list[str]:
    try:
        return os.listdir(folder)
    except OSError:
        return []
