"""Reads a custom character as `lcdterm glyph` does: as people draw it, and as online generators print it."""

from __future__ import annotations

import re
from collections.abc import Sequence

from ._errors import RangeError, warn
from ._values import check

_LIT = "#*Xx1█oO@"
# o, O and @ are lit only if nothing else in the row is, because o is the dark dot in xoxox.
_PICTURE = "[#*Xx1█. _0·-]{5}|[o. _·-]{5}|[O. _·-]{5}|[@. _·-]{5}"
_SEVERAL = "the text has more than one custom character. Give one list of rows at a time"


def parse(rows: str | Sequence[int | str]) -> bytes:
    """Returns one byte for each row, from the top."""
    if not isinstance(rows, str):
        rows = "\n".join(row if isinstance(row, str) else _in_hex(row) for row in rows)
    words, is_list = _find_words(_yaml_list(rows) or rows)

    # A bare number does not say what its radix is, so that is worked out from all of them.
    short = [word for word in words if len(word) <= 2]
    all_digits = all(word.isascii() and word.isdigit() for word in short)
    is_decimal = all_digits and (is_list or any(int(word) >= 20 for word in short))
    # One or two such words are hex rows that were run together.
    is_binary = len(words) > 2 and all(len(word) == 8 for word in words)

    def bare_radix(word: str) -> int:
        if word in short:
            return 10 if is_decimal else 16
        # Nobody runs hex rows together inside a list.
        return 2 if is_binary or (is_list and word.isdigit()) else 16

    dots = b"".join(_rows(word, bare_radix(word)) for word in words)
    check("the number of rows", len(dots), 1, 8)
    tens = {word[0] for word in short if len(word) == 2}
    if all_digits and not is_decimal and tens == {"1"}:
        warn("these numbers were read as hex. For decimal, give a list: [14, 17, 17, 14]")
    return dots


def _find_words(text: str) -> tuple[list[str], bool]:
    """Picks the rows out of what may be source code. Also returns whether they were in brackets."""
    without_blocks = re.sub(r"/\*.*?(\*/|$)", " ", text, flags=re.DOTALL)
    code = "\n".join(map(_without_comment, without_blocks.splitlines()))
    # The brackets around an array's length are not a list.
    value = re.split(r"] ?=", code, maxsplit=1)[-1]
    lists = [_words(inside) for inside in re.findall(r"[{[(]([^][{}()]*)[]})]", value)]
    if not lists:
        return _words(code.rpartition("=")[2]), False
    if sum(len(words) == 8 for words in lists) > 1:
        raise RangeError(_SEVERAL)
    # The other brackets hold an array's length or a call's arguments.
    return max(reversed(lists), key=len), True


def _yaml_list(text: str) -> str | None:
    """If `text` is a YAML list with a line for each row, returns the same list in brackets."""
    items: list[str] = []
    has_ended = False
    for indented in text.splitlines():
        # A picture's row can also start with a hyphen and a space.
        if "-" in indented and _is_picture(indented):
            return None
        line = indented.strip()
        if not line or line.startswith("#") or line == "---":
            continue
        if re.search(":( |$)", line.partition(" #")[0]):
            has_ended = bool(items)
            continue
        if not line.startswith("- "):
            return None
        if has_ended:
            raise RangeError(_SEVERAL)
        item = line[2:].lstrip()
        quoted = re.match(r"""(["'])(.*?)\1""", item)
        items.append(quoted[2] if quoted else item)
    return "\n".join(["[", *items, "]"]) if items else None


def _in_hex(row: int) -> str:
    check("a row of dots", row, 0, 31)
    return hex(row)


def _is_picture(text: str) -> bool:
    """Spaces may be a picture's dark dots, but "1 0 1" is three rows."""
    return bool(re.fullmatch(_PICTURE, text)) and not (" " in text and re.search("[01]", text))


def _without_comment(line: str) -> str:
    if _is_picture(line):
        return line
    for word in re.finditer(r"(?<![^ \t,])#[^] \t,/)}]*", line):
        # A word of nothing but dots is a row, even if it has too few.
        if not re.fullmatch("[#._-]{2,}", word[0]) and not _is_picture(word[0]):
            line = line[: word.start()]
            break
    return line.partition("//")[0]


def _words(text: str) -> list[str]:
    lines = ([line] if _is_picture(line) else re.findall("[^ \t,;/\"']+", line) for line in text.splitlines())
    return [word for line in lines for word in line]


def _rows(word: str, bare_radix: int) -> bytes:
    """A picture, one number, or hex rows run together."""
    rows = None
    if re.fullmatch(_PICTURE, word.removeprefix("0b")):
        rows = [sum(16 >> index for index, dot in enumerate(word[-5:]) if dot in _LIT)]
    elif binary := re.fullmatch("(?:0?[bB]|%)0{0,3}([01]{1,5})", word):
        rows = [int(binary[1], 2)]
    elif bare_radix != 16 and word.isdigit():
        rows = [int(word, bare_radix)] if re.fullmatch("[01]+" if bare_radix == 2 else "[0-9]+", word) else None
    elif digits := re.fullmatch(r"(?:0x|\$)?([0-9a-f]|(?:[0-9a-f]{2})+)", word.lower()):
        rows = list(bytes.fromhex(digits[1].zfill(2)))
    if rows is None or max(rows) > 31:
        raise RangeError(
            f"{word[:24]!r} is not a row of dots. Give five, such as '.#.#.', hex from 00 to 1f, or a list of 0 to 31"
        )
    return bytes(rows)
