"""Writes a Debian package without Debian's tools, as deb(5) describes it.

The contents are in Cargo.toml, where `cargo deb` also looks. Modes come from there, because a Windows disk has none.
"""

import glob
import gzip
import hashlib
import io
import json
import re
import tarfile
import textwrap
import time
from pathlib import Path, PurePosixPath

from common import TARGET, VERSION, Failure, output

Files = dict[str, tuple[bytes, int]]


def tar(files: Files) -> bytes:
    folders = {str(folder) for name in files for folder in PurePosixPath(name).parents}
    stream = io.BytesIO()
    with tarfile.open(fileobj=stream, mode="w:xz", format=tarfile.GNU_FORMAT) as archive:
        for name in sorted([*folders, *files]):
            entry = tarfile.TarInfo("." if name == "." else f"./{name}")
            content, entry.mode = files.get(name, (b"", 0o755))
            entry.type = tarfile.REGTYPE if name in files else tarfile.DIRTYPE
            entry.size, entry.mtime, entry.uname, entry.gname = len(content), int(time.time()), "root", "root"
            archive.addfile(entry, io.BytesIO(content))
    return stream.getvalue()


class Package:
    """Reads everything but the binary from the current folder, so that a missing file is found before the build."""

    def __init__(self, cargo: Path) -> None:
        metadata = output(cargo, "metadata", "--no-deps", "--format-version=1")
        if not metadata:
            raise Failure("cargo cannot read Cargo.toml. To see why, run: cargo check")
        self.crate = json.loads(metadata)["packages"][0]
        self.settings = self.crate["metadata"]["deb"]
        self.files: Files = {}
        self.add(self.settings["changelog"], "usr/share/doc/lcdterm/changelog.Debian", "644")
        self.add(self.settings["license-file"][0], "usr/share/doc/lcdterm/copyright", "644")
        for pattern, destination, mode in self.settings["assets"]:
            if not pattern.startswith("target/"):
                self.add(pattern, destination, mode)
        scripts = Path(self.settings["maintainer-scripts"]).glob("p*")
        self.scripts: Files = {script.name: (script.read_bytes(), 0o755) for script in scripts}

    def add(self, pattern: str, destination: str, mode: str) -> None:
        matches = glob.glob(pattern, recursive=True)
        if not matches:
            raise Failure(f"{pattern} is missing from this copy of lcdterm. Clone the repository anew.")
        top = pattern.partition("*")[0].rpartition("/")[0]
        for path in filter(Path.is_file, map(Path, matches)):
            name = destination + str(path.relative_to(top)) if destination.endswith("/") else destination
            content = path.read_bytes()
            if name.startswith("usr/share/man/") or name.endswith("changelog.Debian"):
                name, content = f"{name}.gz", gzip.compress(content, mtime=0)
            self.files[name] = (content, int(mode, 8))

    def write(self, binary: bytes, architecture: str) -> Path:
        files = {**self.files, "usr/bin/lcdterm": (binary, 0o755)}
        libc = max(map(int, re.findall(rb"GLIBC_2\.(\d+)", binary)))
        fields = {"Package": "lcdterm", "Version": VERSION, "Architecture": architecture, "Priority": "optional"}
        for key in ("section", "maintainer", "depends", "recommends", "suggests"):
            if key in self.settings:
                fields[key.title()] = self.settings[key].replace("$auto", f"libc6 (>= 2.{libc})")
        fields["Installed-Size"] = str(sum(len(content) // 1024 + 1 for content, _ in files.values()))
        description = [self.crate["description"], *textwrap.wrap(self.settings["extended-description"], 79)]
        fields["Description"] = "\n ".join(description)
        control = "".join(f"{key}: {value}\n" for key, value in fields.items())
        sums = "".join(f"{hashlib.md5(content).hexdigest()}  {name}\n" for name, (content, _) in sorted(files.items()))
        about = {**self.scripts, "control": (control.encode(), 0o644), "md5sums": (sums.encode(), 0o644)}

        archive = b"!<arch>\n"
        for name, part in ("debian-binary", b"2.0\n"), ("control.tar.xz", tar(about)), ("data.tar.xz", tar(files)):
            header = f"{name:16}{int(time.time()):<12}{0:<6}{0:<6}{100644:<8}{len(part):<10}`\n"
            archive += header.encode() + part + b"\n" * (len(part) % 2)
        path = TARGET / f"debian/lcdterm_{VERSION}_{architecture}.deb"
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(archive)
        return path
