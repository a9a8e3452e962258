"""The files that a build hands over. None from an earlier build may pass for current."""

import os
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path

from sphinx_safety.exports.delivery.atomic import FileInUseError, remove_file, write_atomically


def withdraw(path: Path) -> bool:
    """Remove an earlier build's file. One that is open stays, with a notice beside it: False."""
    try:
        remove_file(path)
    except FileInUseError:
        text = (
            f"{path.name} is from an earlier build. It was open in another program, and could not "
            "be replaced. Close it, and build again.\n"
        )
        with suppress(OSError):
            write_atomically(_notice(path), text.encode())
        return False
    _drop_notice(path)
    return True


def deliver(path: Path, data: bytes) -> None:
    """Write a file that was withdrawn before. If it is still open, its notice stays."""
    write_atomically(path, data)
    _drop_notice(path)


def remove_all_or_none(paths: Iterable[Path]) -> None:
    """Only the attempt tells whether a file can be removed, so those before it are put back."""
    removed: list[tuple[Path, bytes, os.stat_result]] = []
    try:
        for path in filter(Path.is_file, paths):
            try:
                kept = path, path.read_bytes(), path.stat()
            except PermissionError:
                raise FileInUseError(path) from None
            remove_file(path)
            removed.append(kept)
    except OSError:
        for path, data, status in removed:
            write_atomically(path, data)
            os.utime(path, ns=(status.st_atime_ns, status.st_mtime_ns))
        raise


def _notice(path: Path) -> Path:
    return path.with_name(f"{path.name} is OUT OF DATE.txt")


def _drop_notice(path: Path) -> None:
    with suppress(OSError):
        _notice(path).unlink()
