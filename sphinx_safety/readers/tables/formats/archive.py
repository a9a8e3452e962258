"""The XML parts of a zipped workbook, streamed within the limits."""

import io
import struct
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from xml.etree import ElementTree
from xml.etree.ElementTree import Element

from defusedxml import DefusedXmlException
from defusedxml.ElementTree import iterparse as guarded_iterparse

from sphinx_safety.diagnostics import InputError
from sphinx_safety.readers.tables.grid import Place, past_limit
from sphinx_safety.readers.tables.limits import (
    MAX_ELEMENTS,
    MAX_ELEMENTS_AT_ONCE,
    MAX_UNPACKED_BYTES,
    MEGABYTE,
)

_DAMAGE = (
    *(zipfile.BadZipFile, zlib.error, ElementTree.ParseError, EOFError, OverflowError),
    *(LookupError, ValueError, NotImplementedError, RuntimeError, StopIteration, OSError),
    struct.error,
)


@contextmanager
def reporting_damage(file: str, *others: type[Exception]) -> Iterator[None]:
    """Turn what a damaged workbook raises, and the ``others`` too, into a message."""
    damage: tuple[type[Exception], ...] = (*_DAMAGE, *others)
    try:
        yield
    except InputError:
        raise
    except DefusedXmlException:
        raise Place(file).error(
            "the workbook declares XML entities or a document type, which no "
            "spreadsheet program writes. Open it in one, and save it again as xlsx."
        ) from None
    except damage as error:
        raise Place(file).error(
            f"the workbook is damaged ({str(error)[:200] or type(error).__name__}). "
            "Open it in a spreadsheet program, and save it as xlsx or CSV."
        ) from None


class Archive:
    """The names of its parts are in lower case."""

    def __init__(self, data: bytes, file: str) -> None:
        self.file = file
        self._zip = zipfile.ZipFile(io.BytesIO(data))
        self.parts = {entry.filename.lower(): entry for entry in self._zip.infolist()}
        self._elements_read = 0
        self._opened: dict[str, int] = {}
        self._spend(*(name for name in self.parts if name.endswith((".xml", ".rels"))))

    def _spend(self, *parts: str) -> None:
        # zipfile never unpacks more than the size that an entry declares.
        self._opened |= {part: self.parts[part].file_size for part in parts}
        if sum(self._opened.values()) > MAX_UNPACKED_BYTES:
            raise Place(self.file).error(
                f"the workbook unpacks to more than {MAX_UNPACKED_BYTES // MEGABYTE} MB, "
                "which is the limit. Copy the table into a workbook of its own, or save it as CSV."
            )

    def beginning(self, part: str) -> bytes:
        """The first bytes of a part, or none if there is no such part."""
        if part not in self.parts:
            return b""
        with self._zip.open(self.parts[part]) as stream:
            return stream.read(100_000)

    def elements(self, part: str, *endings: str) -> Iterator[Element]:
        """The elements whose tags have these endings, each forgotten after use; or the root."""
        entry = self.parts[part.lower()]
        self._spend(part.lower())
        # A document type can stand only before the root, so the slower, guarded parser need
        # read no further than that.
        with self._zip.open(entry) as stream:
            next(guarded_iterparse(stream, events=("start",), forbid_dtd=True))
        with self._zip.open(entry) as stream:
            pending = 0
            for _, element in ElementTree.iterparse(stream):
                pending += 1
                if element.tag.endswith(endings):
                    self._count(pending)
                    pending = 0
                    yield element
                    element.clear()
                elif pending > MAX_ELEMENTS_AT_ONCE:
                    what = "XML elements outside the rows, or in one row"
                    raise past_limit(Place(self.file), MAX_ELEMENTS_AT_ONCE, what)
            self._count(pending)
            if not endings:
                yield element

    def tree(self, part: str) -> Element:
        return next(self.elements(part))

    def _count(self, elements: int) -> None:
        # An emptied element keeps its place in the tree, so it weighs more than a freed one.
        self._elements_read += elements + 2
        if self._elements_read > MAX_ELEMENTS:
            raise past_limit(Place(self.file), MAX_ELEMENTS, "XML elements")
