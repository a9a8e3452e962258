"""From the bytes of a file to its grids, one module a format."""

from pathlib import Path

from sphinx_safety.readers.tables.formats import delimited
from sphinx_safety.readers.tables.formats.decoding import Decoded, decode
from sphinx_safety.readers.tables.grid import Candidate, Place
from sphinx_safety.readers.tables.limits import MAX_FILE_BYTES, MEGABYTE

_OLD_EXCEL = b"\xd0\xcf\x11\xe0"


def candidates_in(
    path: Path, name: str, encoding: str | None
) -> tuple[list[Candidate], Decoded | None]:
    """The places where a table might be and, for a text file, how it was decoded."""
    try:
        if not path.is_file():
            raise Place(name).error("there is no such file. Check the path.")
        if path.stat().st_size > MAX_FILE_BYTES:
            raise Place(name).error(
                f"the file is larger than {MAX_FILE_BYTES // MEGABYTE} MB, which is the "
                "limit. Delete what is not needed, or split the table into several files."
            )
        data = path.read_bytes()
    except OSError as error:
        raise Place(name).error(f"the file cannot be read ({error.strerror}).") from None
    if data.startswith(_OLD_EXCEL):
        raise Place(name).error(
            "this is an old xls workbook, or one with a password. "
            "Save it as xlsx without a password, or as CSV."
        )
    if data.startswith(b"PK\x03\x04"):
        from sphinx_safety.readers.tables.formats import xlsx

        return xlsx.candidates(data, name), None
    decoded = decode(data, name, encoding)
    return delimited.candidates(decoded.text, name), decoded
