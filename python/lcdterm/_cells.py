"""Turns the characters and codes that driver scripts write into the text of one cell each."""

from __future__ import annotations

import operator
import re
import unicodedata
from collections.abc import Iterable

from ._values import UTF_8, check, own

_VOICING_MARKS = {0x3099: "\uff9e", 0x309A: "\uff9f"}


def join(characters: Iterable[str], method: str) -> str:
    """Takes a str or any other iterable of characters."""
    if isinstance(characters, (bytes, bytearray)) or not hasattr(characters, "__iter__"):
        raise TypeError(f"{method} takes a str, not {type(characters).__name__}. Use str() or decode()")
    pieces = list(characters)
    for piece in pieces:
        if not isinstance(piece, str):
            raise TypeError(f"{method} takes characters, not {type(piece).__name__}. Use str() or chr()")
    return "".join(pieces)


def byte(name: str, value: int) -> int:
    check(name, value, 0, 255)
    return operator.index(value)


def from_text(text: str) -> str:
    """Returns one character for each cell. Controls become blanks, except for line breaks and custom characters.

    An accent joins its letter, but the voicing mark of a kana has a cell of its own.
    """
    parts = re.sub("[\u3040-\u30ff]", lambda kana: unicodedata.normalize("NFD", kana[0]), text)
    letters = re.sub("[\x08\t\x0b\x0c\x0e-\x1f\x7f-\x9f\ud800-\udfff]", " ", parts.translate(_VOICING_MARKS))
    composed = unicodedata.normalize("NFC", letters)
    return "".join(letter for letter in composed if unicodedata.category(letter) not in ("Mn", "Me", "Cf"))


def from_codes(text: str) -> list[str]:
    """Characters below 256 are codes of the character ROM, and the rest is Unicode text.

    A letter with a combining accent is text too, even if the two together have a number below 256.
    """
    clusters: list[str] = []
    for character in text:
        if clusters and unicodedata.combining(character):
            clusters[-1] += character
        else:
            clusters.append(character)
    cells: list[str] = []
    for cluster in clusters:
        if len(cluster) == 1 and ord(cluster) < 256:
            cells.append(from_code(ord(cluster)))
        else:
            cells += from_text(re.sub("[\r\n]", " ", cluster))
    return cells


def from_code(code: int) -> str:
    """Returns what shows that code of the character ROM, or that custom character."""
    if code < 0x10:
        return chr(code & 7)
    if code == 0x1B:
        # It cannot be sent, and most ROMs leave it blank.
        return " "
    if 0x20 <= code < 0x7E and chr(code) != "\\":
        return chr(code)
    return own("encoding;raw") + bytes([code]).decode("ascii", "surrogateescape") + UTF_8
