"""What the scripts share: the project's facts, running commands, and talking to the user."""

from __future__ import annotations

import os
import re
import subprocess
from pathlib import Path

PROJECT = Path(__file__).resolve().parents[2]
TARGET = Path(os.environ.get("CARGO_TARGET_DIR") or PROJECT / "target").resolve()
MANIFEST = dict(re.findall(r'^([a-z-]+) = "(.*)"', (PROJECT / "Cargo.toml").read_text("utf-8"), re.MULTILINE))
VERSION = MANIFEST["version"] + "-1"
FINISHED_PACKAGE = "A finished package needs no build. See docs/installing.md."


class Failure(Exception):
    """Its text is for the user, and names the cause and the remedy."""


def output(*command: str | Path) -> str:
    """What a command prints, or nothing if it fails or does not exist."""
    try:
        return subprocess.check_output(command, stdin=subprocess.DEVNULL, stderr=subprocess.DEVNULL, text=True).strip()
    except (OSError, subprocess.CalledProcessError):
        return ""


def succeeds(*command: str | Path) -> bool:
    return subprocess.call(command, stdin=subprocess.DEVNULL) == 0


def version(text: str) -> list[int]:
    """The first version number in a text, in a form that can be compared."""
    found = re.search(r"\d+(\.\d+)+", text)
    return [int(part) for part in found[0].split(".")] if found else []


def step(title: str) -> None:
    print(f"\n== {title}", flush=True)


def confirm(question: str, default: str) -> bool:
    """The end of the input is not consent."""
    # A buffer would swallow the answers that are meant for setup.
    with open(0, "rb", buffering=0, closefd=False) as answers:
        while True:
            print(f"{question} (yes or no) [{default}] ", end="", flush=True)
            line = answers.readline()
            answer = line.decode(errors="replace").strip().lower() or default
            if not line or answer in ("y", "yes", "n", "no"):
                return bool(line) and answer.startswith("y")
            print("  Answer yes or no.")
