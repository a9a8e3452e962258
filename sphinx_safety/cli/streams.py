"""Standard output and error, whatever they lead to: a console, a file or a pipe that was closed."""

from __future__ import annotations

import errno
import io
import os
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

from sphinx_safety.exports.console.legacy_numbers import is_legacy, plain_numbers

#: Windows reports a closed pipe as an invalid argument.
_READER_GONE = (errno.EPIPE, errno.EINVAL, errno.ESHUTDOWN)


class _Outlet:
    """A stream that never stops the run. What went wrong, but for a closed pipe, is in ``faults``."""

    def __init__(self, stream: Any, faults: list[OSError], *, plain: bool = False) -> None:
        self._stream, self._faults, self._plain = stream, faults, plain

    def __getattr__(self, name: str) -> Any:
        return getattr(self._stream, name)

    @property
    def buffer(self) -> _Outlet:
        return _Outlet(self._stream.buffer, self._faults)

    def write(self, data: Any) -> int:
        plain = self._plain and isinstance(data, str)
        self._attempt(self._stream.write, plain_numbers(data) if plain else data)
        return len(data)

    def flush(self) -> None:
        self._attempt(self._stream.flush)

    def _attempt(self, action: Callable[..., object], *arguments: object) -> None:
        try:
            action(*arguments)
        except OSError as error:
            # Python flushes once more as it ends, and would replace the status if that failed.
            nowhere = os.open(os.devnull, os.O_WRONLY)
            os.dup2(nowhere, self._stream.fileno())
            os.close(nowhere)
            if not isinstance(error, ConnectionError) and error.errno not in _READER_GONE:
                self._faults.append(OSError(error.errno, error.strerror, "The output"))


def _prepared(stream: Any) -> Any:
    if stream is None:
        return io.TextIOWrapper(io.BytesIO(), encoding="utf-8", errors="replace")
    if isinstance(stream, io.TextIOWrapper):
        encoding = "utf-8" if is_legacy(stream) and not stream.isatty() else None
        stream.reconfigure(encoding=encoding, errors="backslashreplace")
    return stream


@contextmanager
def standard_streams() -> Iterator[list[OSError]]:
    """Files and pipes get UTF-8. Where they had a code page, their numbers are in ASCII too.

    Their reader may still expect that code page, as PowerShell does. The list holds any failure
    to write, once the streams are flushed.
    """
    before, faults = (sys.stdout, sys.stderr), list[OSError]()
    legacy = [is_legacy(stream) for stream in before]
    sys.stdout, sys.stderr = (
        _Outlet(_prepared(stream), faults, plain=plain)
        for stream, plain in zip(before, legacy, strict=True)
    )
    try:
        yield faults
    finally:
        sys.stdout, sys.stderr = before
