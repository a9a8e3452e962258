"""Documents as Notepad and PowerShell may save them."""

import re

import pytest


@pytest.mark.parametrize(
    ("name", "encoding"),
    [("more.rst", "utf-16"), ("more.rst", "utf-16-le"), ("part.txt", "utf-16-be")],
)
def test_a_contributor_in_utf_16_is_not_lost_in_silence(project, name, encoding):
    text = ".. calculation:: Door\n   :id: DOOR\n   :demonstrates: THR_BRAKE\n\n   pfh = 500 FIT\n"
    project.write("more.rst", ".. include:: part.txt").write(name, text.encode(encoding))
    run = project.check()
    assert run.status != 0
    assert re.search(f"{name}:1: .*UTF-8", run.err)


def test_a_document_in_a_code_page_is_named_with_its_line(project):
    run = project.write("more.rst", "More\n====\n\nTür\n".encode("cp1252")).check()
    assert "more.rst:4" in run.err
