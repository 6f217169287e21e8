"""Finds a Rust that can build for the Pi, and Zig, which links for it. Offers to install what is missing."""

from __future__ import annotations

import os
import shlex
import shutil
import sys
from importlib.util import find_spec
from pathlib import Path
from typing import NamedTuple

from common import FINISHED_PACKAGE, MANIFEST, Failure, confirm, output, step, succeeds, version

OLDEST_RUST = MANIFEST["rust-version"]
ZIG, ZIGBUILD = "0.15.2", "0.24.1"
# Outside the project, so that all copies share it, and so that under WSL it is not on a Windows disk.
CACHE = Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache").absolute() / "lcdterm"
TOOLS = CACHE / "tools/bin"
SUDO = ["sudo"] if os.getuid() else []


class Rust(NamedTuple):
    cargo: Path
    rustc: Path
    must_build_std: bool


class Tool(NamedTuple):
    """Something that is missing. Its sizes are in MB."""

    name: str
    download: int
    disk: int
    commands: list[list[str]]
    removal: str


def is_new_enough(text: str) -> bool:
    return version(text) >= version(OLDEST_RUST)


def programs(name: str) -> list[Path]:
    """Every cargo or rustc that is new enough. An old one may come first in PATH, and Ubuntu's are rustc-1.85."""
    folders = map(Path, dict.fromkeys(os.get_exec_path()))
    found = [path for folder in folders for pattern in (name, f"{name}-1.*") for path in sorted(folder.glob(pattern))]
    return [path for path in found if is_new_enough(output(path, "--version"))]


def find_rust(targets: list[str]) -> Rust | None:
    cargos, choices = programs("cargo"), []
    for rustc in programs("rustc") if cargos else []:
        own_cargo = rustc.with_name(rustc.name.replace("rustc", "cargo"))
        library = Path(output(rustc, "--print", "sysroot"), "lib/rustlib")
        must_build_std = not all((library / target / "lib").is_dir() for target in targets)
        # Distributions have no standard library for the Pi, but they do have its source.
        if not must_build_std or (library / "src/rust/library/Cargo.lock").exists():
            choices.append(Rust(own_cargo if own_cargo in cargos else cargos[0], rustc, must_build_std))
    return min(choices, key=lambda rust: rust.must_build_std, default=None)


def from_apt(name: str, download: int, disk: int, *packages: str) -> Tool:
    install = ["apt-get", "-o", "DPkg::Lock::Timeout=600", "install", "--yes", "--no-install-recommends", *packages]
    commands = [[*SUDO, "apt-get", "update"], [*SUDO, *install]]
    return Tool(name, download, disk, commands, shlex.join([*SUDO, "apt", "autoremove", *packages]))


def rust_sources(targets: list[str]) -> list[Tool]:
    """The ways to get a Rust for these targets, with the best one first."""
    ways = []
    if is_new_enough(output("rustup", "run", output("rustup", "default").split(" ")[0], "rustc", "--version")):
        add, remove = (["rustup", "target", verb, *targets] for verb in ("add", "remove"))
        ways.append(Tool("Rust's library for the Pi", 30 * len(targets), 150 * len(targets), [add], " ".join(remove)))
    if shutil.which("apt-get"):
        # Debian 12 has a newer Rust with -web in its names, and Ubuntu with the version.
        for suffix in ("", "-web", f"-{OLDEST_RUST}"):
            offer = output("apt-cache", "show", "--no-all-versions", f"rustc{suffix}")
            if is_new_enough(offer.partition("\nVersion:")[2]):
                name = "Rust, in place of the package rustc" if suffix == "-web" else "Rust"
                return [*ways, from_apt(name, 210, 1000, f"rustc{suffix}", f"cargo{suffix}", f"rust{suffix}-src")]
        ways.append(Tool("apt's lists, to look for Rust", 30, 100, [[*SUDO, "apt-get", "update"]], "apt keeps them"))
    return ways


def missing_tools(targets: list[str], tried: list[Tool]) -> list[Tool]:
    missing = []
    if not find_rust(targets):
        missing = [tool for tool in rust_sources(targets) if tool not in tried][:1]
        if not missing:
            raise Failure(
                f"this needs Rust {OLDEST_RUST} or later, with its library for {' and '.join(targets)}.\n"
                "Install Rust from https://rustup.rs, or run `rustup update` if you have it. Then run this again."
            )
    zig, zigbuild = output(TOOLS / "python", "-m", "ziglang", "version"), output(TOOLS / "cargo-zigbuild", "-V")
    if zig != ZIG or ZIGBUILD not in zigbuild:
        if not find_spec("ensurepip"):
            if not shutil.which("apt-get"):
                raise Failure("this Python lacks the module ensurepip. Install your system's package for pip or venv.")
            missing.append(from_apt("Python's venv", 3, 4, "python3-venv"))
        venv = [sys.executable, "-m", "venv", "--clear", str(TOOLS.parent)]
        pip = [str(TOOLS / "pip"), "install", "--no-cache-dir", "--only-binary=:all:"]
        pip += [f"ziglang=={ZIG}", f"cargo-zigbuild=={ZIGBUILD}"]
        missing.append(Tool("Zig, which links for the Pi", 100, 500, [venv, pip], shlex.join(["rm", "-r", str(CACHE)])))
    return missing


def check_disk(folder: Path, needed: int) -> None:
    free = shutil.disk_usage(next(path for path in (folder, *folder.parents) if path.exists())).free >> 20
    if free < needed:
        raise Failure(f"this needs about {needed} MB in {folder}, and only {free} MB are free. {FINISHED_PACKAGE}")


def get_tools(targets: list[str], is_agreed: bool, disk_for_build: int) -> Rust:
    # This finds a Rust that rustup has installed since the user logged in.
    os.environ["PATH"] += os.pathsep + str(Path(os.environ.get("CARGO_HOME") or Path.home() / ".cargo", "bin"))
    tried: list[Tool] = []
    while missing := missing_tools(targets, tried):
        if any(tool in tried for tool in missing):
            raise Failure(f"installing failed. If the reason above is the network, run this again. {FINISHED_PACKAGE}")
        print("\nThese tools are missing:")
        for tool in missing:
            print(f"  {tool.name}: about {tool.download} MB to download, and {tool.disk} MB on the disk")
            print(f"    To install: {' && '.join(map(shlex.join, tool.commands))}\n    To remove:  {tool.removal}")
        check_disk(CACHE, disk_for_build + sum(tool.disk for tool in missing))
        if not is_agreed and not confirm("Install them now?", "yes"):
            raise Failure("the tools were not installed. Install them yourself, or run this again and answer yes.")
        for tool in missing:
            step(f"Installing {tool.name}")
            tried.append(tool)
            # One broken source makes `apt-get update` fail, although the others will do. So only the last one counts.
            if not [succeeds(*command) for command in tool.commands][-1]:
                break
    rust = find_rust(targets)
    assert rust
    return rust
