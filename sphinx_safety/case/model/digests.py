"""The hashes of a file. By some, a text file is the same with either line end, as git checks it out."""

import hashlib
from collections.abc import Iterator
from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path

_CHUNK = 1 << 20
#: As for git, a file is binary if it has a NUL, a CR on its own, or over one of these in 128.
_CONTROLS = bytes({*range(32), 127} - set(b"\b\t\n\f\r\x1b"))


@dataclass(frozen=True)
class Digests:
    """The SHA-256 of a file as it is, with LF and with CRLF. For a binary file they are one."""

    exact: str
    lf: str
    crlf: str
    binary: bool


def digest_of(path: Path) -> str:
    with path.open("rb") as stream:
        return hashlib.file_digest(stream, "sha256").hexdigest()


def starts_binary(path: Path) -> bool:
    with path.open("rb") as stream:
        return b"\0" in stream.read(8000)


def portable_digest(path: Path) -> str:
    """The SHA-256 in stored reviews and pins: with LF line ends, unless the file starts binary."""
    if starts_binary(path):
        return digest_of(path)
    return hashlib.sha256(path.read_bytes().replace(b"\r\n", b"\n")).hexdigest()


def digests_of(path: Path) -> Digests:
    exact, lf, crlf = hashlib.sha256(), hashlib.sha256(), hashlib.sha256()
    binary, controls, printable, last = False, 0, 0, b""
    for chunk in _chunks(path):
        exact.update(chunk)
        unix = chunk if binary else chunk.replace(b"\r\n", b"\n")
        binary = binary or b"\0" in unix or b"\r" in unix
        if not binary:
            lf.update(unix)
            crlf.update(unix.replace(b"\n", b"\r\n"))
            kept = unix.translate(None, _CONTROLS)
            controls += len(unix) - len(kept)
            printable += len(kept) - kept.count(b"\n")
            last = unix[-1:]
    # DOS ended a text file with Ctrl-Z.
    binary = binary or controls - (last == b"\x1a") > printable // 128
    if binary:
        lf = crlf = exact
    return Digests(exact.hexdigest(), lf.hexdigest(), crlf.hexdigest(), binary)


@lru_cache(maxsize=4096)
def digests_as_read(path: Path, exact: str) -> Digests:
    """Of the file that had the hash ``exact``. If it has changed since, only that is known."""
    try:
        found = None if starts_binary(path) else digests_of(path)
    except OSError:
        found = None
    return found if found and found.exact == exact else Digests(exact, exact, exact, True)


def _chunks(path: Path) -> Iterator[bytes]:
    """None ends between a CR and its LF."""
    with path.open("rb") as stream:
        while chunk := stream.read(_CHUNK):
            split = chunk.endswith(b"\r") and stream.peek(1)[:1] == b"\n"
            yield chunk + stream.read(1) if split else chunk
