"""The file of reviews, and what a review covers."""

import json
from contextlib import suppress

import pytest

from sphinx_safety.case.evidence.review_file import FILE_NAME, HEADER
from sphinx_safety.case.model.digests import portable_digest
from sphinx_safety.case.queries.review_states import Fingerprints, made_by
from tests.support.cases import errors, item, judge, thread

RECORD = {"item": "H", "by": "Engineer A", "date": "2030-01-01", "parts": {"its text": "0"}}


def reviewed(folder, *changes):
    lines = (json.dumps(RECORD | change) for change in changes)
    (folder / FILE_NAME).write_text("\n".join([HEADER, *lines]))
    return judge(thread(), folder)


@pytest.mark.parametrize("change", [{"parts": {}}, {"by": ""}, {"date": 5}])
def test_a_record_that_lacks_something_is_unreadable(tmp_path, change):
    assert errors(reviewed(tmp_path, change)) == {"reviews-unreadable"}


def test_a_link_to_a_file_that_is_gone_is_not_the_absence_of_reviews(tmp_path):
    with suppress(OSError):
        (tmp_path / FILE_NAME).symlink_to(tmp_path / "gone")
    if not (tmp_path / FILE_NAME).is_symlink():
        pytest.skip("needs symbolic links, which Windows grants to few users and Wine to none")
    assert errors(judge(thread(), tmp_path)) == {"reviews-unreadable"}


def test_the_review_of_an_item_that_is_gone_hides_no_other(tmp_path):
    assert {f.item for f in reviewed(tmp_path, {"item": "GONE"}, {}).errors} == {"GONE", "H"}


def test_line_ends_count_in_a_binary_file(tmp_path):
    def digest(content):
        (tmp_path / "file").write_bytes(content)
        return portable_digest(tmp_path / "file")

    assert digest(b"a\r\n") == digest(b"a\n")
    assert digest(b"\0\r\n") != digest(b"\0\n")


def test_a_function_without_an_allocation_rests_on_its_thrs():
    assert {"item T", "item C"} <= Fingerprints(judge(thread())).of("F").keys()


def test_a_designer_made_what_the_role_covers():
    case = judge([*thread(), item("vv-role", "P", role="designer", person="A", covers="F")])
    assert made_by(case, case.items["R"], "A")
    assert not made_by(case, case.items["C"], "A")
