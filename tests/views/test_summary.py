"""The summary, the conclusion and the lists behind their counts, at the size of a real case."""

import re
from itertools import pairwise

import pytest

from sphinx_safety.diagnostics import Level, Rule
from sphinx_safety.views import model
from sphinx_safety.views.model import Folded, Heading, Link, ListLink, Paragraph, Table, plain
from sphinx_safety.views.reports import Request, reports
from sphinx_safety.views.reports.overview.lists import lists
from sphinx_safety.views.reports.overview.open_points import kinds_of
from sphinx_safety.views.reports.overview.summary import summary
from tests.support.cases import item, judge
from tests.support.wording import assert_fit_for_the_assessor

RATES = ["pfh = 5e-9 /h", "pfh = 2e-8 /h", "pfh = 3e-6 /h", "pfh = unknown"]
RELAXED = {rule.label: "warning" for rule in Rule if rule.label.startswith("role-")} | {
    rule.label: "error" for rule in Rule if rule.level is Level.WARNING
}


def large(size):
    """Every fourth thread has each of the rates, and one of several other faults."""
    items = []
    for n in range(size):
        state = ("open", "controlled", "closed", "cancelled", "controlled")[n % 5]
        items += [
            item("hazard", f"H{n}", severity="critical", frequency="rare", status=state),
            item("thr", f"T{n}", value="1e-7 /h", limits=f"H{n}"),
            item("safety-function", f"F{n}", mitigates=f"H{n}"),
            item("sil-allocation", f"S{n}", allocated_to=f"F{n}", derived_from=f"T{n}"),
            item("safety-requirement", f"R{n}", refines=f"F{n}" if n % 10 else "GONE"),
            item("calculation", f"C{n}", RATES[n % 4], demonstrates=f"T{n}"),
            item("claim", f"G{n}"),
            item("srac", f"A{n}", "Test it."),
        ]
    return judge(items, rules=RELAXED, stage="release")


@pytest.fixture(scope="module")
def case():
    return large(80)


def report(name, case, keep=None):
    return list(reports()[name].build(case, Request(keep=keep)))


def spans(blocks, paper=True):
    for block in blocks:
        if isinstance(block, Folded):
            yield from spans(
                block.on_paper if paper and block.on_paper is not None else block.blocks
            )
        for cell in [c for row in getattr(block, "rows", ()) for c in row] or [
            getattr(block, "text", "")
        ]:
            yield from model.spans(cell)


def under(blocks):
    """What stands under each heading, by its name."""
    found = {}
    for block in blocks:
        if isinstance(block, Heading):
            assert block.name not in found
            found[block.name] = current = [block]
        else:
            current.append(block)
    return found


def ids(blocks):
    return [span.item for span in spans(blocks) if isinstance(span, Link)]


@pytest.mark.parametrize("name", ["safety-summary", "safety-conclusion"])
def test_it_does_not_grow_with_the_case(case, name):
    larger = large(240)
    assert len(larger.errors) > 900
    assert len(list(spans(report(name, larger)))) == len(list(spans(report(name, case)))) < 300


@pytest.mark.parametrize("name", ["safety-summary", "safety-conclusion"])
def test_every_count_leads_to_a_list_of_as_many(case, name):
    listed = under(lists(case))
    counts = [span for span in spans(report(name, case)) if isinstance(span, ListLink)]
    assert {span.name for span in counts} <= listed.keys()
    exact = [
        s
        for s in counts
        if re.match(r"\d+\s(before|after|hazards|at SIL|controlled|open|appl)", s.text)
    ]
    assert len(exact) > 3
    for span in exact:
        # What is said of a hazard may name its functions too.
        own = [
            key
            for key in ids(listed[span.name])
            if key[0] in ("H" if "hazards" in span.text else "HFA")
        ]
        assert len(set(own)) == int(span.text.split()[0]), span


def test_the_open_points_add_up_to_the_verdict(case):
    (table,) = (b for b in summary(case) if isinstance(b, Table) and "Open point" in b.columns)
    errors = [plain(row[1]) for row in table.rows if plain(row[0]) == "error"]
    assert sum(int(re.search(r"\d+", said)[0]) for said in errors) == len(case.errors)
    assert errors[-1].endswith("kinds") and plain(table.rows[-1][0]) == "warning"
    shown = " ".join(plain(cell) for row in table.rows for cell in row)
    assert all(kind.heading in shown for kind in kinds_of(case, Request()))
    assert_fit_for_the_assessor(case)


def test_ids_stand_alone_only_where_the_heading_says_it_all(case):
    texts = [plain(b.text) for b in report("safety-findings", case) if hasattr(b, "text")]
    after = dict(pairwise(texts))
    assert after["80 requirements have no evidence yet"] == ", ".join(f"R{n}" for n in range(80))
    assert after["8 links lead to no item"].endswith(
        "R70: each has 'refines GONE', but no item has that ID."
    )
    assert after["20 THRs are not met"].startswith(
        "T2 is not met: achieved 3 × 10⁻⁶ /h, tolerable 1"
    )


def test_a_requirement_whose_evidence_is_wanting_is_not_said_to_have_none():
    items = [item("safety-requirement", key) for key in ("R1", "R2")]
    found = under(lists(judge([*items, item("evidence", "E1", supports="R2")])))
    texts = [[plain(block.text) for block in blocks] for blocks in found.values()]
    assert ["1 requirement has no evidence yet", "R1"] in texts
    assert [
        "1 requirement has evidence that is incomplete or fails",
        "R2 is not verified: it rests on E1, which is unsupported.",
    ] in texts


def test_the_thrs_that_fail_come_first(case):
    order = [int(key[1:]) % 4 for key in ids(under(lists(case))["list-thrs"])]
    assert order == [2] * 20 + [3] * 20 + [1] * 20 + [0] * 20
    (table,) = (b for b in summary(case) if isinstance(b, Table) and "Margin" in b.columns)
    assert [plain(row[-1]) for row in table.rows] == ["unmet"] * 5


def test_a_long_list_is_printed_once(case):
    blocks = [*summary(case), *report("safety-conclusion", case), *lists(case)]
    assert ids(blocks).count("R79") == 1


@pytest.mark.parametrize("name", ["safety-summary", "safety-conclusion", "safety-findings"])
def test_a_filtered_count_has_its_own_list(case, name):
    keep = frozenset(f"{kind}{n}" for kind in "HTR" for n in range(30))
    blocks = [b for b in report(name, case, keep) if not isinstance(b, model.Banner)]
    assert {s.name for s in spans(blocks) if isinstance(s, ListLink)} <= {"list-changed-rules"}
    assert "30 requirements have no evidence yet" in spans(blocks)
    assert "R29" in ids(blocks) and "R30" not in ids(blocks)
    inner = [b for block in blocks for b in getattr(block, "blocks", [block])]
    assert not any(block.name for block in inner if isinstance(block, Heading))


def test_a_crowded_cell_of_the_risk_matrix_holds_a_count(case):
    blocks = report("risk-matrix", case)
    assert "undesirable\n64 hazards" in [plain(cell) for row in blocks[0].rows for cell in row]
    assert isinstance(blocks[1], Paragraph) and len(ids(blocks[1:2])) == 64
    assert ids(report("risk-matrix", large(2))[:1]) == ["H0", "H1"]
