"""Writing a file whole or not at all. Windows refuses while another program has it open."""

import errno
import os
import time
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path

#: In seconds. A virus scanner or a sync client holds a new file for a moment.
_PAUSES = (0.02, 0.1, 0.3)


class FileInUseError(PermissionError):
    """A file that can be neither replaced nor removed. Its text is the whole message."""

    def __init__(self, path: Path) -> None:
        super().__init__(errno.EACCES, "It is open in another program", str(path))

    def __str__(self) -> str:
        return (
            f"{self.filename} is open in another program, such as Excel or a PDF viewer, or is "
            "write-protected. Close it, and run the command again."
        )


def write_atomically(path: Path, data: bytes) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    partial = path.with_name(f".{path.name}.{os.getpid()}.partial")
    try:
        partial.write_bytes(data)
        # Sphinx's paths have the replace of strings.
        _insist(path, lambda: os.replace(partial, path))  # noqa: PTH105
    except OSError as error:
        error.filename = str(path)
        raise
    finally:
        with suppress(OSError):
            partial.unlink()


def remove_file(path: Path) -> None:
    _insist(path, lambda: path.unlink(missing_ok=True))


def _insist(path: Path, action: Callable[[], None]) -> None:
    for pause in (0, *_PAUSES):
        time.sleep(pause)
        try:
            return action()
        except PermissionError:
            if not path.is_file():
                raise
    raise FileInUseError(path)
