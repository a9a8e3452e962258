"""From the bytes of a file to its grids. The content tells the format, whatever the file's name."""

import re
from pathlib import Path

from sphinx_safety.readers.tables.formats.text import delimited
from sphinx_safety.readers.tables.formats.text.decoding import Decoded, decode
from sphinx_safety.readers.tables.grid import Candidate, Place
from sphinx_safety.readers.tables.limits import MAX_FILE_BYTES, MEGABYTE

#: The endings by which a file is taken for a table, where nothing else says that it is one.
SUFFIXES = (".csv", ".tsv", ".xlsx", ".xlsm", ".xltx", ".xls", ".ods")

# The container of Office up to 2003, and the bare records of Excel 2 to 8.
_OLD_EXCEL = re.compile(rb"\xd0\xcf\x11\xe0|\x09[\x00\x02\x04\x08][\x04\x06\x08\x10]\x00\x00")
_MARKUP = r"\s*(?=<).{0,4000}?"
#: Text that is often saved under the name of a workbook, by the way in which it begins.
_OTHER_TEXT = {
    _MARKUP + r"<(?:\w+:)?Workbook\b": "an XML spreadsheet of Excel 2003",
    _MARKUP + r"<office:document\b": "a flat OpenDocument file",
    r"\s*(?:<[?!][^>]*>\s*)*<(?:html|head|meta|body|table|style|div)\b|MIME-Version:": "a web page",
    r"\s*<\?xml\b": "an XML file",
}


def candidates_in(
    path: Path, name: str, encoding: str | None
) -> tuple[list[Candidate], Decoded | None]:
    """The places where a table might be and, for a text file, how it was decoded."""
    data = _bytes_of(path, name)
    if _OLD_EXCEL.match(data):
        from sphinx_safety.readers.tables.formats import xls

        return xls.candidates(data, name), None
    if data.startswith(b"PK\x03\x04"):
        return _zipped(data, name), None
    if data.startswith(b"%PDF-"):
        raise Place(name).error("this is a PDF file. Use the spreadsheet that it was printed from.")
    if data.startswith(b"version https://git-lfs"):
        raise Place(name).error('this is only a pointer of Git LFS. Run "git lfs pull".')
    if path.name.startswith(("~$", ".~lock.")):
        raise Place(name).error("this is the lock file of an open workbook. Use the workbook.")
    decoded = decode(data, name, encoding)
    for beginning, what in _OTHER_TEXT.items():
        if re.match(beginning, decoded.text[:5000], re.IGNORECASE | re.DOTALL):
            raise Place(name).error(
                f"this is {what}, which is not read. Open it in a spreadsheet program, and save "
                "it as xlsx or ods."
            )
    return delimited.candidates(decoded.text, name), decoded


def _bytes_of(path: Path, name: str) -> bytes:
    try:
        if not path.is_file():
            raise Place(name).error("there is no such file. Check the path.")
        if path.stat().st_size > MAX_FILE_BYTES:
            raise Place(name).error(
                f"the file is larger than {MAX_FILE_BYTES // MEGABYTE} MB, which is the "
                "limit. Delete what is not needed, or split the table into several files."
            )
        return path.read_bytes()
    except OSError as error:
        raise Place(name).error(f"the file cannot be read ({error.strerror}).") from None


def _zipped(data: bytes, name: str) -> list[Candidate]:
    from sphinx_safety.readers.tables.formats import ods, xlsx
    from sphinx_safety.readers.tables.formats.archive import Archive, reporting_damage

    with reporting_damage(name):
        archive = Archive(data, name)
        kind = archive.beginning("mimetype")
        if b"opendocument.spreadsheet" in kind or (not kind and "content.xml" in archive.parts):
            return ods.candidates(archive)
        if "xl/workbook.bin" in archive.parts:
            raise Place(name).error("this is a binary workbook (xlsb). Save it as xlsx.")
        if kind or any(part.startswith(("word/", "ppt/")) for part in archive.parts):
            raise Place(name).error(
                "this is a document, but no workbook. Copy the table into a spreadsheet."
            )
        if "_rels/.rels" not in archive.parts:
            raise Place(name).error(
                "this is a zip archive, but no xlsx or ods workbook. Unpack it, or export the "
                "table from its program as xlsx or CSV."
            )
        return xlsx.candidates(archive)
