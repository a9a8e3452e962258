"""The documents of a case of real size: 80 hazards, 480 requirements and 88 calculations."""

import subprocess
import sys

import pytest

from tests.support.environment import shared
from tests.support.printing import Pdf, squeezed
from tests.support.projects import process
from tests.support.reading_back import fullness, letters, lost, phrases_in, text_of

pytestmark = pytest.mark.xdist_group("large case")
CASE, REPORT = "_build/safety-case.pdf", "_build/technical-safety-report.pdf"


@pytest.fixture(scope="module")
def built(tmp_path_factory):
    root = tmp_path_factory.mktemp("large")
    subprocess.run([sys.executable, shared("tools/large_case.py"), root], check=True)
    run = process("build", root, "--format", "pdf,docx")
    assert run.status == 0, run.err
    return root, run


def test_the_terminal_is_short_and_ends_with_the_verdict(built):
    _, run = built
    assert len((run.err + run.out).splitlines()) <= 50
    assert run.out.splitlines()[-1].startswith("PASSED: 80 of 80 THRs met, 0 errors, 89 warnings")


def test_it_has_at_most_180_pages_and_none_is_nearly_empty(built):
    case, report = (fullness(built[0] / name) for name in (CASE, REPORT))
    assert len(report) < len(case) <= 180
    assert min(case + report) > 0.25


def test_the_summary_and_the_contents_come_by_page_5(built):
    reader = Pdf(built[0] / CASE).reader
    pages = {
        m.title: reader.get_destination_page_number(m) + 1
        for m in reader.outline
        if not isinstance(m, list)
    }
    assert pages["Document control"] == 2
    assert pages["Summary"] <= pages["Contents"] <= min(5, pages["Summary"] + 2)
    assert squeezed("81 requirements have no evidence yet") in squeezed(
        reader.pages[1].extract_text()
    )


@pytest.mark.parametrize("name", [CASE, "_build/safety-case.docx"])
def test_every_phrase_is_printed_as_often_as_it_was_written(built, name):
    root, _ = built
    phrases = phrases_in(path for pattern in ("*.rst", "*.csv") for path in root.rglob(pattern))
    assert phrases.total() > 4500
    assert lost(phrases, root / name) == []


def test_the_report_has_the_hazards_as_a_table_and_no_advice_is_printed(built):
    case, report = (text_of(built[0] / name) for name in (CASE, REPORT))
    hazard = letters("A train may then be given a movement")
    assert (case.count(hazard), report.count(hazard)) == (80, 0)
    annex = report[report.rindex(letters("The safety case holds these in full")) :]
    assert annex.count(letters("Wrong-side route lock, for HAZ")) == 8
    assert letters("Give evidence") not in case
