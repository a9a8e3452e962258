"""An item that a rule passes over, or has dealt with, hides none that comes after it."""

import pytest

from tests.support.cases import changed, item, judge, thread

SINGLE = "mission_time = 1 year\ntop = exponential(1 FIT)"
TREE = thread("5e-8 /h", SINGLE, "fault-tree")
GONE = item("hazard", "A", status="cancelled")
BARE = item("hazard", "Z", severity="catastrophic", frequency="frequent", status="controlled")
PEOPLE = [("verifier", "A"), ("designer", "B"), ("designer", "A")]

CASES = {
    "a cancelled hazard": ([GONE, BARE], "hazard-not-controlled"),
    "a cancelled hazard's risk": ([GONE, BARE], "risk-intolerable"),
    "an uncontrolled hazard": ([item("hazard", "A", status="controlled"), BARE], "hazard-not-controlled"),
    "a THR without children": ([*thread(), item("thr", "Z", value="1 FIT"), item("thr", "Z1", value="2 FIT", apportions="Z")], "thr-over-budget"),
    "an unreadable technique": ([*thread(), item("technique", "A", used="no"), item("technique", "Z", used="no", recommendation="M, M, M, M")], "technique-mandatory"),
    "a link out of place": ([item("claim", "Z", limits="X", supports="X")], "dangling-link"),
    "a function without a SIL": ([item("safety-function", "A"), *thread("5e-8 /h")[:-1], item("calculation", "Z", SINGLE, method="fault-tree", demonstrates="T")], "single-fault"),
    "a justified tree": ([*changed(TREE, "C", single_faults="Inherent"), item("calculation", "Z", SINGLE, method="fault-tree", demonstrates="T")], "single-fault"),
    "an independent holder": ([*thread(), *(item("vv-role", key, role=r, person=p) for key, (r, p) in zip("ZPQ", PEOPLE, strict=True))], "role-independence"),
}  # fmt: skip


@pytest.mark.parametrize(("items", "rule"), CASES.values(), ids=CASES)
def test_the_last_item_is_judged(items, rule):
    assert ("Z", rule) in {(f.item, f.rule.label) for f in judge(items).findings}
