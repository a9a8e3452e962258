"""A file past a limit is refused, in a process whose memory and CPU time are capped."""

import subprocess
import sys

import pytest

from sphinx_safety.readers.tables import limits
from tests.support.sheets import ods, ods_row
from tests.support.tables import repacked, save, workbook

pytest.importorskip("resource")

HEADER = "Part,Rate (FIT)\n"
READ = """
import pathlib, resource, sys
from sphinx_safety.diagnostics import InputError
from sphinx_safety.readers.tables import Column, Layout, read_table
resource.setrlimit(resource.RLIMIT_CPU, (20, 20))
resource.setrlimit(resource.RLIMIT_DATA, (500 * 2**20, 500 * 2**20))
try:
    read_table(pathlib.Path(sys.argv[1]), Layout("a table", (Column("part"),), (("part",),)))
except InputError as error:
    print(error)
"""


def sheet_with(old, new):
    book = workbook(HEADER + "Relay,1\n")
    return repacked(book, "sheet1.xml", lambda xml: xml.replace(old, new + old, 1))


def many_sheets():
    sheets = b"".join(b'<sheet name="S%d" r:id="rId1"/>' % n for n in range(limits.MAX_SHEETS))
    space = b'<sheets xmlns:r="urn:relationships">'
    return repacked(
        workbook(HEADER), "xl/workbook.xml", lambda xml: xml.replace(b"<sheets>", space + sheets)
    )


CASES = {
    "larger than 50 MB": lambda: bytes(limits.MAX_FILE_BYTES + 1),
    "200,000 rows": lambda: HEADER + "R,1\n" * limits.MAX_ROWS,
    "1,000 columns": lambda: HEADER.rstrip() + ",x" * limits.MAX_COLUMNS + "\nR,1\n",
    "1,100,000 lines": lambda: HEADER + "\n" * 40_000_000,
    "characters in one line": lambda: HEADER + "," * 40_000_000,
    "unpacks to more than 200 MB": lambda: sheet_with(b"<row", b" " * limits.MAX_UNPACKED_BYTES),
    "in one row": lambda: sheet_with(b"</row>", b"<c/>" * 10_000_000),
    "more than 200,000 rows": lambda: ods(ods_row("Part") + ods_row("R", rows=10**12)),
    "more than 1,000 columns": lambda: ods(ods_row("Part") + ods_row("R", columns=10**12)),
    "5,000,000 cells": lambda: ods(ods_row("Part") + ods_row("R", rows=150_000, columns=900)),
    "more than 1,100,000 lines": lambda: ods(ods_row("Part") + ods_row("", 10**12) + ods_row("R")),
    "500 sheets": many_sheets,
    "XML entities": lambda: sheet_with(b"<worksheet", b'<!DOCTYPE w [<!ENTITY a "aaaa">]>'),
}


@pytest.mark.parametrize("message", CASES)
def test_a_file_past_a_limit_is_refused(tmp_path, message):
    path = save(tmp_path / "table", CASES[message]())
    done = subprocess.run([sys.executable, "-c", READ, path], capture_output=True, text=True)
    path.unlink()
    assert (done.returncode, done.stderr) == (0, "")
    assert message in done.stdout
