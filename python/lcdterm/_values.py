"""Arguments, as people pass them, into the protocol's words."""

from __future__ import annotations

import math
import re
from collections import namedtuple

from ._errors import RangeError

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import NamedTuple

    class Size(NamedTuple):
        columns: int
        rows: int
else:
    Size = namedtuple("Size", "columns rows")

UTF_8 = "\x1b]44780;encoding;utf-8\x07"
HOLD = "\x1b[?2026h"
RELEASE = "\x1b[?2026l"
ASK_CURSOR = "\x1b[6n"
ROW_BREAK = "\x1f"
ESCAPE = "\ufdd0"
"""Stands for an ESC of the user's text. The daemon drops the terminal sequence that it begins, such as a color."""

# "\x00" to "\x07" are left, since they show the custom characters.
_CONTROLS = {
    **dict.fromkeys([0x08, *range(0x0B, 0x20), 0x7F, ord(ESCAPE)], "?"),
    **{ord("\t"): " ", 0x1B: ESCAPE},
}
_TIME = r"([\d.,]+)\s*([a-z]+)"
_UNITS = {
    **dict.fromkeys(["ms", "millisecond", "milliseconds"], 0.001),
    **dict.fromkeys(["s", "sec", "secs", "second", "seconds"], 1),
    **dict.fromkeys(["m", "min", "mins", "minute", "minutes"], 60),
    **dict.fromkeys(["h", "hr", "hrs", "hour", "hours"], 3600),
    **dict.fromkeys(["d", "day", "days"], 86400),
}
COLORS = (
    *("white", "red", "green", "blue", "yellow", "cyan", "magenta"),
    *("orange", "amber", "lime", "turquoise", "purple", "violet", "pink"),
)
COLOR_CHOICES = f"{', '.join(COLORS)}, '#rrggbb' or 'default'"


def literal(value: object) -> str:
    """What `print` would show, with no character that acts but the newline."""
    text = value.decode(errors="replace") if isinstance(value, (bytes, bytearray)) else str(value)
    if text.isprintable():
        return text
    # Encoding turns a lone surrogate into "?".
    return text.replace("\r\n", "\n").translate(_CONTROLS).encode(errors="replace").decode()


def own(verb: str, text: str | None = None, **numbers: float | None) -> str:
    """A sequence of lcdterm's own."""
    for name, value in numbers.items():
        if value is not None:
            verb += f";{name}={number(name, value):.10g}"
    if text is not None:
        # Either would end the sequence. "\x0f" shows the same custom character as "\x07".
        verb += ";text=" + text.replace("\n", " ").replace("\x07", "\x0f")
    return f"\x1b]44780;{verb}\x07"


def at_cursor(text: str) -> str:
    """What prints literal text. A line with terminal sequences goes in pieces that each fit in an own sequence."""
    if ESCAPE not in text:
        return text
    return re.sub(f".{{1,4000}}(?={ESCAPE}(?!\\\\)|\n|$)|.{{4000}}", lambda piece: own("print", piece[0]), text)


def with_color(verb: str, color: str | None) -> str:
    return verb if color is None else f"{verb};color={color}"


def goto(row: int, column: int) -> str:
    """Rows and columns count from 1."""
    return f"\x1b[{row:d};{column:d}H"


def define_glyph(slot: int, rows: bytes) -> str:
    return f"\x1b[LG{slot:d}{rows.hex():0<16};"


def check(name: str, value: int, lowest: int, highest: int) -> None:
    if not hasattr(value, "__index__") or not lowest <= value <= highest:
        raise RangeError(f"{name} cannot be {value!r}. Give a whole number from {lowest} to {highest}")


def number(name: str, value: float | str) -> float:
    try:
        return float(value.replace(",", ".") if isinstance(value, str) else value)
    except (TypeError, ValueError, OverflowError):
        raise RangeError(f"{name} cannot be {value!r}. Give a number") from None


def whole(name: str, value: float | str) -> int:
    """Also takes 2.0 and "2"."""
    result = number(name, value)
    if not result.is_integer():
        raise RangeError(f"{name} cannot be {value!r}. Give a whole number")
    return int(result)


def decimal(name: str, value: float | str) -> str:
    """Spells a number without an exponent, and without the rounding error that a sum such as 0.1 + 0.2 has."""
    if hasattr(value, "__index__"):
        return str(int(value))
    if not math.isfinite(result := number(name, value)):
        raise RangeError(f"{name} cannot be {value!r}. Give a finite number")
    decimals = min(9, 15 - len(str(int(abs(result)))))
    return f"{result:.{max(decimals, 1)}f}".rstrip("0").removesuffix(".")


def typed(name: str, text: str) -> str:
    """Text that the user edits must come back unchanged, so nothing in it can be replaced."""
    if not isinstance(text, str):
        raise RangeError(f"{name} cannot be of the type {type(text).__name__}. Give a str")
    if re.search(f"[\0-\x1f\x7f-\x9f\ud800-\udfff{ESCAPE}]", text):
        raise RangeError(f"{name} has a control character, such as a newline. Remove it first")
    return text


def percent(value: float | str) -> float:
    result = number("percent", value.strip().removesuffix("%") if isinstance(value, str) else value)
    if not 0 <= result <= 100:
        raise RangeError(f"percent cannot be {value}. Give a number from 0 to 100")
    return result


def seconds(value: float | str, name: str = "seconds", shortest: float = 0.01) -> float:
    try:
        result = _sum_of_times(value.lower()) if isinstance(value, str) else number(name, value)
    except (KeyError, RangeError):
        result = math.nan
    if not shortest <= result <= 86400:
        raise RangeError(f"{name} cannot be {value!r}. Give {shortest:g} to 86400, or a time such as '2m' or '1m30s'")
    return result


def timeout(value: float | str) -> float:
    result = seconds(value, "timeout") if isinstance(value, str) else number("timeout", value)
    if not result > 0:
        raise RangeError(f"timeout cannot be {value!r}. Give a number of seconds above 0")
    # Sockets and locks cannot take an infinite time.
    return min(result, 1e6)


def key_timeout(value: float | str | None) -> float:
    """0 or less is no wait at all, and None is an endless one."""
    if value is None:
        return math.inf
    result = seconds(value, "timeout") if isinstance(value, str) else number("timeout", value)
    if math.isnan(result):
        raise RangeError(f"timeout cannot be {value!r}. Give a number of seconds")
    return result


def _sum_of_times(text: str) -> float:
    # As for the command, 1,500 is neither 1.5 nor 1500.
    if re.fullmatch(r"\s*[1-9]\d?,\d{3}\s*(s[a-z]*)?\s*", text):
        return math.nan
    if re.sub(_TIME, "", text).strip() or not re.search(_TIME, text):
        return number("seconds", text)
    return sum(number("seconds", count) * _UNITS[unit] for count, unit in re.findall(_TIME, text))


def button(value: str) -> str:
    name = value.strip().lower() if isinstance(value, str) else ""
    if not re.fullmatch("[a-z0-9-]{1,16}", name):
        raise RangeError(f"key cannot be {value!r}. Give a name of up to 16 letters, digits and -, such as 'enter'")
    return name


def parse_color(value: object) -> str | None:
    """Returns None if the value is not a color."""
    word = value.strip().lower() if isinstance(value, str) else ""
    return word if word in (*COLORS, "default") or re.fullmatch("#[0-9a-f]{6}", word) else None


def color(color: str | None, colour: str | None) -> str | None:
    """Takes the argument in both of its spellings."""
    if color is not None and colour is not None:
        raise RangeError("color and colour are the same argument. Give only one of them")
    value = colour if color is None else color
    result = parse_color(value)
    if value is not None and result is None:
        raise RangeError(f"color cannot be {value!r}. Give {COLOR_CHOICES}")
    return result


def switch(value: object) -> bool:
    if not isinstance(value, str):
        return bool(value)
    word = value.strip().lower()
    if word not in ("on", "true", "yes", "1", "off", "false", "no", "0", ""):
        raise RangeError(f"{value!r} is neither on nor off. Give True or False")
    return word in ("on", "true", "yes", "1")
