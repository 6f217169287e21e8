"""Builds lcdterm's packages into target/debian/. Each one works on Raspberry Pi OS Bookworm and later."""

import argparse
import os
import platform
import re
import shlex
import shutil
import sys

from common import FINISHED_PACKAGE, PROJECT, TARGET, Failure, confirm, output, step, succeeds
from deb import Package
from tools import CACHE, TOOLS, Rust, check_disk, get_tools

# 32-bit Pi OS also runs on the ARMv6 processor of a Pi Zero, unlike Debian's armhf.
TARGETS = {
    "arm64": "aarch64-unknown-linux-gnu",
    "armhf": "arm-unknown-linux-gnueabihf",
    "amd64": "x86_64-unknown-linux-gnu",
}
OLDEST_LIBC = "2.31"
# In MB, for one architecture. docs/reference/package.md says how they were measured.
MEMORY, MEMORY_WITHOUT_LTO, MEMORY_PER_JOB, DISK = 1800, 850, 600, 400


def fit_into_memory(count: int, is_agreed: bool) -> list[str]:
    """Returns flags for cargo."""
    figures = dict(re.findall(r"(\w+): +(\d+) kB", output("cat", "/proc/meminfo")))
    if "MemAvailable" not in figures:
        return []  # A Mac, which has enough.
    memory, swap = int(figures["MemAvailable"]) // 1024, int(figures["SwapFree"]) // 1024
    jobs = memory // (MEMORY_PER_JOB if count == 1 else MEMORY)
    os.environ.setdefault("CARGO_BUILD_JOBS", str(max(1, min(jobs, os.cpu_count() or 1))))
    if memory >= MEMORY:
        return []
    print(f"Only {memory} MB of memory are free, so the build works in small pieces, without link-time optimization.")
    other_ways = f"{FINISHED_PACKAGE}\nYou can also run this on a PC: packaging/install USER@HOST"
    if memory + swap < MEMORY_WITHOUT_LTO:
        raise Failure(f"there is not enough memory or swap. The build needs {MEMORY_WITHOUT_LTO} MB.\n{other_ways}")
    if memory < MEMORY_PER_JOB:
        print(f"It still needs {MEMORY_WITHOUT_LTO} MB, so it will swap a lot, and may take hours.\n{other_ways}")
        if not is_agreed and not confirm("Build it here anyway?", "no"):
            raise Failure("nothing was changed.")
    return [
        "--jobs=1",
        '--config=profile.release.lto="off"',
        "--config=profile.release.package.lcdterm.codegen-units=256",
    ]


def use_tools(rust: Rust) -> None:
    """Sets the environment for cargo-zigbuild. The user's flags, such as target-cpu=native, must not reach the Pi."""
    os.environ.update(CARGO=str(rust.cargo), RUSTC=str(rust.rustc), CARGO_ENCODED_RUSTFLAGS="")
    os.environ.update(CARGO_ZIGBUILD_PYTHON_PATH=str(TOOLS / "python"), CARGO_ZIGBUILD_CACHE_DIR=str(CACHE / "linkers"))
    os.environ.update(ZIG_GLOBAL_CACHE_DIR=str(CACHE / "zig"), ZIG_LOCAL_CACHE_DIR=str(CACHE / "zig"))
    os.environ["PATH"] += os.pathsep + str(TOOLS)
    if rust.must_build_std:
        os.environ["RUSTC_BOOTSTRAP"] = "1"
    # Build scripts run on this computer, and Rust links them with cc.
    if not shutil.which("cc"):
        (TOOLS / "cc").write_text('#!/bin/sh\nexec cargo-zigbuild zig cc -- "$@"\n')
        (TOOLS / "cc").chmod(0o755)


def build(architectures: list[str], is_agreed: bool) -> None:
    # This file never changes, so it still shows what Git did when it made the clone.
    if b"\r\n" in (PROJECT / "LICENSE-MIT").read_bytes():
        raise Failure("this copy has Windows line endings, which do not work on the Pi. Clone the repository anew.")
    os.chdir(PROJECT)
    targets = [TARGETS[architecture] for architecture in architectures]
    disk = 50 + sum(DISK for target in targets if not (TARGET / target).exists())
    if not os.access(TARGET if TARGET.exists() else TARGET.parent, os.W_OK):
        raise Failure(f"you cannot write to {TARGET}. Clone the repository into your home folder, and run this there.")
    check_disk(TARGET, disk)
    limits = fit_into_memory(len(targets), is_agreed)
    print(f"The build downloads about 20 MB of crates, and stores about {DISK * len(targets)} MB.")
    print(f"To remove it afterwards, run: rm -r {shlex.quote(str(TARGET))} ~/.cargo/registry")
    rust = get_tools(targets, is_agreed, disk)
    use_tools(rust)
    package = Package(rust.cargo)

    flags = ["--locked"] + ["-Zbuild-std=std,panic_abort"] * rust.must_build_std
    if not succeeds(rust.cargo, "fetch", *flags, *(f"--target={target}" for target in targets)):
        raise Failure("cargo could not get the crates, for the reason above. If that is the network, run this again.")
    is_pi = platform.system() == "Linux" and platform.machine().startswith(("arm", "aarch"))
    duration = "about 10 minutes on a Pi 5, 20 on a Pi 4, and an hour on a Pi 3" if is_pi else "about 5 minutes"
    step(f"Building for {' and '.join(architectures)}. The first time, this takes {duration}")
    flags += [*limits, f"--target-dir={TARGET}", *(f"--target={target}.{OLDEST_LIBC}" for target in targets)]
    if not succeeds(TOOLS / "cargo-zigbuild", "zigbuild", "--release", "--bin=lcdterm", *flags):
        raise Failure(f"the build failed, for the reason above. {FINISHED_PACKAGE}")
    for name in architectures:
        print(package.write((TARGET / TARGETS[name] / "release/lcdterm").read_bytes(), name))


if __name__ == "__main__":
    parser = argparse.ArgumentParser("packaging/build", description=__doc__)
    parser.add_argument("names", nargs="*", metavar="ARCHITECTURE", help="the default is arm64 and armhf")
    parser.add_argument("-y", "--yes", action="store_true", help="do not ask before installing missing tools")
    arguments = parser.parse_args()
    if not set(arguments.names) <= set(TARGETS):
        parser.error(f"the architectures are {', '.join(TARGETS)}")
    try:
        build(sorted(set(arguments.names)) or ["arm64", "armhf"], arguments.yes)
    except (Failure, OSError) as error:
        sys.exit(f"\npackaging/build: {error}")
    except KeyboardInterrupt:
        sys.exit(130)
