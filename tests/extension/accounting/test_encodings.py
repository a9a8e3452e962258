"""Documents as Notepad and PowerShell may save them."""

import re

import pytest
import sphinx

DOOR = ".. calculation:: Tür\n   :id: DOOR\n   :demonstrates: THR_BRAKE\n\n   pfh = 500 FIT\n"


@pytest.mark.parametrize(
    ("name", "encoding"),
    [
        *(("more.rst", encoding) for encoding in ("utf-16", "utf-16-le", "utf-32")),
        *(("part.txt", encoding) for encoding in ("utf-16-be", "utf-32-le")),
    ],
)
def test_a_contributor_in_a_wide_encoding_is_a_lost_item(project, name, encoding):
    project.write("more.rst", ".. include:: part.txt")
    run = project.write(name, DOOR.replace("ü", "ue").encode(encoding)).check()
    assert run.status == 1
    assert re.search(f"{name}:1: .*UTF-8", run.messages("lost-item"))


@pytest.mark.parametrize("encoding", ["utf-16", "cp1252"])
def test_an_included_file_that_cannot_be_decoded_is_a_lost_item(project, encoding):
    project.write("more.rst", ".. include:: part.txt").write("part.txt", DOOR.encode(encoding))
    run = project.check()
    assert run.status == 1
    assert re.match("more.rst:1: .*Save it as UTF-8", run.messages("lost-item"))


def test_a_file_with_a_wrong_suffix_is_searched_in_its_own_encoding(project):
    run = project.write("door.txt", DOOR.encode("utf-16")).check()
    assert "door.txt:1: DOOR was not read" in run.messages("lost-item")


def test_a_document_in_a_code_page_is_named_with_its_line_on_every_build(project):
    project.write("more.rst", "More\n====\n\nTür\n".encode("cp1252"))
    if sphinx.version_info < (9,):  # It reads on, and loses only the letter.
        assert "more.rst:4" in project.check().err
        return
    for _ in range(2):
        run = project.sphinx(builder="dummy")
        assert run.status == 1
        assert "more.rst:4: This is not UTF-8" in run.messages("lost-item")
