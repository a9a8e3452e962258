"""A THR needs the SIL of its band in every output, whatever is allocated to its function."""

import openpyxl
import pytest

from sphinx_safety.case.queries.life_cycle import recommendation_of
from sphinx_safety.views.cards import levels, thr
from sphinx_safety.views.model import plain
from tests.support.cases import changed, errors, item, judge, thread
from tests.support.projects import cli


def allocated(budget, sil=4, pfh="1e-10 /h"):
    allocation = item("sil-allocation", "A", allocated_to="F", derived_from="T", sil=sil)
    return [*thread(budget, f"pfh = {pfh}"), allocation]


def card(module, case, key):
    return {name: plain(text) for name, text in module.fields(case, case.items[key]) if text}


@pytest.mark.parametrize(
    ("budget", "shown", "needs"),
    [
        ("9.9996e-10 /h", "9.9996 × 10⁻¹⁰", "SIL 4"),
        ("1e-9 /h", "1 × 10⁻⁹", "SIL 4"),
        ("9.996e-9 /h", "9.996 × 10⁻⁹", "SIL 4"),
        ("1e-8 /h", "1 × 10⁻⁸", "SIL 3"),
        ("9.9996e-8 /h", "9.9996 × 10⁻⁸", "SIL 3"),
        ("1e-7 /h", "1 × 10⁻⁷", "SIL 2"),
        ("100 FIT", "1 × 10⁻⁷", "SIL 2"),
        ("0.3e-6 /h / 3", "1 × 10⁻⁷", "SIL 2"),
        ("9.996e-7 /h", "9.996 × 10⁻⁷", "SIL 2"),
        ("1e-6 /h", "1 × 10⁻⁶", "SIL 1"),
        ("9.996e-6 /h", "9.996 × 10⁻⁶", "SIL 1"),
        ("1e-5 /h", "1 × 10⁻⁵", "basic integrity"),
    ],
)
def test_the_card_and_the_allocation_agree_at_every_edge(budget, shown, needs):
    case = judge(allocated(budget))
    said = card(thr, case, "T")
    written = f" = {budget}" if budget in ("100 FIT", "0.3e-6 /h / 3") else ""
    assert said["Tolerable rate"] == f"{shown} /h{written}"
    assert said["Needs"] == needs
    assert card(levels, case, "A")["Required"] == f"{needs} by T"
    assert said.get("Allocated") == (None if needs == "SIL 4" else "SIL 4 to F")


def test_an_achieved_rate_does_not_round_into_the_band_that_it_beats():
    case = judge(allocated("1e-6 /h", 3, "9.997e-8 /h"))
    assert card(thr, case, "T")["Achieved"] == "9.997 × 10⁻⁸ /h"
    assert card(levels, case, "A")["Reached by rate"] == "SIL 3"


def test_the_page_the_workbook_and_the_json_agree(project):
    assert cli("build", project.root, "--format", "html,xlsx").status == 0
    run = project.check()
    assert (run.values("SIL_STOP")["required_sil"], run.values("SIL_STOP")["sil"]) == (2, 3)
    run.folder = project.root / "_build/html"
    assert "Needs SIL 2 Allocated SIL 3 to SF_STOP" in run.text("hazards")
    book = openpyxl.load_workbook(project.root / "_build/safety-case.xlsx")
    rows = [row for sheet in book for row in sheet.values]
    head = next(index for index, row in enumerate(rows) if "Needs" in row)
    assert rows[head + 1][rows[head].index("Needs")] == "SIL 2"


def test_roles_and_techniques_on_a_thr_are_judged_at_the_allocated_sil():
    items = [
        *allocated("1e-7 /h", 3),
        item("vv-role", "PM", role="project manager", person="Engineer A", covers="T"),
        item("vv-role", "VAL", role="validator", person="Engineer A", covers="T"),
        item("technique", "TECH", recommendation="R R HR HR", covers="T"),
    ]
    higher, as_needed = judge(items), judge(changed(items, "A", sil=2))
    assert errors(higher) > errors(as_needed)
    assert recommendation_of(higher, higher.items["TECH"]) == (3, "HR")
    assert recommendation_of(as_needed, as_needed.items["TECH"]) == (2, "R")
