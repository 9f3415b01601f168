#!/usr/bin/env python3
"""archive.py WHEEL TARGET OUT: repack a wheel's binary as OUT/xsdpack-TARGET.tar.gz.

So the archive holds the very binary of the wheel, which runs on old glibc too.
"""

import io
import sys
import tarfile
import zipfile
from pathlib import Path, PurePosixPath


def is_binary(member: PurePosixPath) -> bool:
    return member.parent.name == "scripts" and member.stem == "xsdpack"


def add(archive: tarfile.TarFile, name: str, content: bytes, mode: int) -> None:
    entry = tarfile.TarInfo(name)
    entry.size, entry.mode = len(content), mode
    archive.addfile(entry, io.BytesIO(content))


def repack(wheel_path: Path, archive_path: Path) -> None:
    with zipfile.ZipFile(wheel_path) as wheel:
        members = [PurePosixPath(name) for name in wheel.namelist()]
        if not any(map(is_binary, members)):
            sys.exit(f"error: {wheel_path} holds no xsdpack binary")

        with tarfile.open(archive_path, "w:gz") as archive:
            for member in members:
                if is_binary(member):
                    add(archive, member.name, wheel.read(str(member)), 0o755)
                elif member.name.startswith("LICENSE"):
                    add(archive, member.name, wheel.read(str(member)), 0o644)


if __name__ == "__main__":
    if len(sys.argv) != 4:
        sys.exit(__doc__)
    repack(Path(sys.argv[1]), Path(sys.argv[3], f"xsdpack-{sys.argv[2]}.tar.gz"))
