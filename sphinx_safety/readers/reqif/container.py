"""The XML documents in a ``.reqif`` file or a ``.reqifz`` archive."""

import zipfile
import zlib
from dataclasses import dataclass
from pathlib import Path, PurePosixPath
from typing import Any

from lxml import etree

from sphinx_safety.diagnostics import InputError
from sphinx_safety.readers.xml_text import as_declared

#: Of a file, and of all the ReqIF files in an archive once unpacked. Pictures are never unpacked.
MAX_BYTES = 100_000_000
MAX_TAGS = 5_000_000

_DAMAGE = (
    *(zipfile.BadZipFile, zlib.error, EOFError, OverflowError),
    *(ValueError, NotImplementedError, RuntimeError, OSError),
)


@dataclass(frozen=True)
class Part:
    """One XML document. ``member`` is its name in the archive, if it is in one."""

    label: str
    member: str
    root: Any = None

    def error(self, message: str, line: int | None = None) -> InputError:
        if not self.member:
            return InputError(message, file=self.label, line=line)
        place = f"{self.member}, line {line}" if line else self.member
        return InputError(f"{place}: {message}", file=self.label)


def read_parts(path: Path, label: str) -> list[Part]:
    with path.open("rb") as file:
        is_archive = file.read(2) == b"PK"
    if is_archive:
        contents = _unpacked(path, label)
    else:
        _within_limit(path.stat().st_size, label)
        contents = [("", path.read_bytes())]
    if sum(content.count(b"<") for _, content in contents) > MAX_TAGS:
        raise InputError(f"It has over {MAX_TAGS:,} XML tags, the limit. Split it.", file=label)
    return [Part(label, name, _parsed(content, Part(label, name))) for name, content in contents]


def _within_limit(size: int, label: str) -> None:
    if size > MAX_BYTES:
        raise InputError(
            f"It holds over {MAX_BYTES // 10**6} MB of ReqIF, the limit. Split it.", file=label
        )


def _unpacked(path: Path, label: str) -> list[tuple[str, bytes]]:
    try:
        with zipfile.ZipFile(path) as archive:
            entries = [entry for entry in archive.infolist() if _is_reqif(entry, archive, label)]
            _within_limit(sum(entry.file_size for entry in entries), label)
            contents = []
            for entry in entries:
                with archive.open(entry) as file:  # An entry may hold more than it declares.
                    contents.append((entry.filename, file.read(entry.file_size + 1)))
    except _DAMAGE as error:
        raise InputError(
            f"The archive is damaged or locked ({error}). Export it again.", file=label
        ) from None
    if not contents:
        raise InputError("The archive holds no .reqif file. Export it again.", file=label)
    return contents


def _is_reqif(entry: zipfile.ZipInfo, archive: zipfile.ZipFile, label: str) -> bool:
    name = PurePosixPath(entry.filename.replace("\\", "/").lower())
    if entry.is_dir() or name.name.startswith("._"):  # macOS keeps a file's metadata under ._
        return False
    if name.suffix == ".reqifz":
        raise InputError(
            f"It holds another archive, {entry.filename}. Unpack it, and import each.", file=label
        )
    if name.suffix not in (".reqif", ".xml"):
        return False
    if entry.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
        # zipfile unpacks the other kinds without a bound on memory.
        raise InputError(
            f"{entry.filename} is packed by another method than deflate. Unpack it, and import it.",
            file=label,
        )
    if name.suffix == ".reqif":
        return True
    with archive.open(entry) as file:
        return b"REQ-IF" in file.read(4096).replace(b"\0", b"")


def _parsed(content: bytes, part: Part) -> Any:
    refusal = part.error("It has a document type declaration, which is refused. Remove it.")
    if b"<!DOCTYPE" in content[:4096]:
        raise refusal
    parser = etree.XMLParser(
        resolve_entities=False, no_network=True, remove_comments=True, remove_pis=True
    )
    try:
        root = etree.fromstring(as_declared(content), parser)
    except etree.XMLSyntaxError as error:
        reason = error.msg.replace("\n", "")
        raise part.error(
            f"It is not well-formed XML ({reason}). Export it again.", error.lineno
        ) from None
    if root.getroottree().docinfo.doctype:
        raise refusal
    name = root.tag.rpartition("}")[2]
    if name == "RIF":
        raise part.error("It is RIF, the forerunner of ReqIF. Export it as ReqIF 1.0 or later.")
    if name != "REQ-IF":
        raise part.error(f"It is not whole ReqIF: it begins with <{name[:40]}>. Export it again.")
    return root
