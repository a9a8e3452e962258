import datetime

import pytest

from sphinx_safety.extension.builders.paper.settings import read_settings
from sphinx_safety.extension.builders.paper.typst.engine import PdfError


def read(setting, folder):
    return read_settings(setting, folder, revision="1.0", date="2026-01-01")


def test_defaults(tmp_path):
    settings = read({}, tmp_path)
    assert (settings.case.revision, settings.case.date, settings.paper) == (
        "1.0",
        "2026-01-01",
        "a4",
    )
    assert settings.report.number == ""


def test_whole_numbers_and_dates_are_text(tmp_path):
    case = read({"revision": 3, "date": datetime.date(2026, 2, 3)}, tmp_path).case
    assert (case.revision, case.date) == ("3", "2026-02-03")


@pytest.mark.parametrize(
    ("setting", "message"),
    [
        ("A4", "Give a dictionary"),
        ({"organization": "A"}, "Did you mean 'organisation'"),
        ({"paper": "a5"}, "Use 'a4' or 'letter'"),
        ({"revision": 1.10}, "Give text, in quotes"),
        ({"number": None}, "Give text, in quotes"),
        ({"logo": "absent.png"}, "names no file"),
        ({"fonts": "fonts"}, "Give a list"),
        ({"fonts": ["absent"]}, "names no folder"),
        ({"approvals": {"role": "Verifier"}}, "Give a list"),
        ({"approvals": [("Verifier", "Engineer A")]}, "role, name, date"),
        ({"history": [{"chnage": "x"}]}, "Did you mean 'change'"),
        ({"report": {"paper": "a4"}}, r"safety_pdf\['report'\] has the unknown key 'paper'"),
    ],
)
def test_a_slip_is_refused_with_its_remedy(tmp_path, setting, message):
    with pytest.raises(PdfError, match=message):
        read(setting, tmp_path)
