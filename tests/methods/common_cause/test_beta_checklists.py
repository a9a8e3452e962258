import re

import pytest

from sphinx_safety.methods.common_cause.beta_annex_d.checklist import LOGIC
from tests.support.calculations import close, reference_rows, refusal, run, table
from tests.support.environment import shared

TOTALS = {"subsystem": "logic", "architecture": "1oo2", "x": 27.2, "y": 21.7, "z": 1}
CHECKLIST = {
    "subsystem": "logic",
    "architecture": "1oo2",
    "dc": "99 %",
    "diagnostic_interval": "5 min",
} | dict.fromkeys(LOGIC, "no")
FIELD = {"subsystem": "field", "architecture": "1oo2", "z": 0}
DEFENCES = "separation similarity complexity analysis procedures training control tests"


def rows_of(name):
    return [row for row in reference_rows("annex-d-bands.csv") if row["table"] == name]


def thesis_table(first, last):
    text = shared("papers/dogruguven-2018.txt").read_text(encoding="utf-8")
    rows = text[text.index(f"\n{first}") :].partition(last)[0].splitlines()
    return [row.split("\t") for row in rows]


def test_the_totals_of_dogruguven():
    result = run("beta-annex-d", TOTALS)
    assert (result["score"], result["score_d"]) == close((48.9, 76.1))
    assert (result["beta"], result["beta_d"]) == (0.02, 0.01)


def test_the_checklist_has_the_points_and_gives_the_totals_of_the_thesis():
    rows = [row[1:] for row in thesis_table("Table 9.9 ", "\nSUM") if len(row) == 5]
    points = [[float(c or 0) for c in row] for row in rows if re.search(r"\d", "".join(row))]
    assert [row[:2] for row in points] == [[item.x, item.y] for item in LOGIC.values()]
    answers = {name: f"{row[2:]}  # stated" for name, row in zip(LOGIC, points, strict=True)}
    result = run("beta-annex-d", CHECKLIST, **answers)
    assert (result["score"], result["score_d"]) == close((48.9, 76.1))
    assert not result.cautions


def test_every_band_at_both_ends():
    ends = {">=120": (120, 200), "70-<120": (70, 119.9), "45-<70": (45, 69.9), "<45": (0, 44.9)}
    rows = rows_of("D.4 beta")
    assert len(rows) == 8
    for row in rows:
        for score in ends[row["key"]]:
            result = run(
                "beta-annex-d", TOTALS, subsystem=row["subsystem"], x=score / 2, y=score / 2
            )
            assert result["beta"] == float(row["value"]), row


def test_every_value_of_z_at_both_ends():
    intervals = {
        "<1min": ("1 ms", "59 s"),
        "1-5min": ("1 min", "300 s"),
        ">5min": ("301 s", "1 year"),
        "<2h": ("1 s", "119 min"),
        "2h-2d": ("2 h", "47 h"),
        "2d-1wk": ("2 days", "1 week"),
        ">1wk": ("169 h", "1 year"),
    }
    coverages = {"99": (99, 100), "90": (90, 98.9), "60": (60, 89.9)}
    rows = rows_of("Z")
    assert len(rows) == 21
    for row in rows:
        coverage, band = re.fullmatch(r"DC>=(\d+)%; interval (.*)", row["key"]).groups()
        for dc, interval in zip(coverages[coverage], intervals[band], strict=True):
            changes = {"z": None, "dc": f"{dc} %", "diagnostic_interval": interval}
            result = run("beta-annex-d", TOTALS, subsystem=row["subsystem"], **changes)
            assert result["score_d"] == close(48.9 + 27.2 * float(row["value"])), row
    weak = run("beta-annex-d", TOTALS, z=None, dc="59 %", diagnostic_interval="1 s")
    assert weak["score_d"] == weak["score"]


def test_every_multiplier():
    rows = rows_of("D.5 multiplier")
    assert len(rows) == 10
    for row in rows:
        result = run("beta-annex-d", TOTALS, architecture=row["key"])
        factor = float(row["value"])
        assert (result["beta"], result["beta_d"]) == close((0.02 * factor, 0.01 * factor))


def test_answers_show_their_justification_and_are_asked_for_one():
    result = run(
        "beta-annex-d", CHECKLIST, separate_boards="yes  # Drawing 7", environmental_tests="40 %"
    )
    assert result["score"] == close(4 + 8)
    assert table(result, "Checklist").rows[1][2:] == (3, 1, "Drawing 7")
    (caution,) = result.cautions
    assert "without a justification: environmental_tests." in caution.message


def test_field_equipment_is_scored_with_items_of_ones_own():
    result = run("beta-annex-d", FIELD, cables="[1, 2]  # Ducts", principle="[9, 0]  # Radar")
    assert (result["score"], result["beta"]) == (12, 0.1)


@pytest.mark.parametrize(
    ("inputs", "changes", "words"),
    [
        (CHECKLIST, {"derating": None}, "not complete. Answer, if only with no: derating"),
        (CHECKLIST, {"deratng": "yes"}, "Did you mean 'derating'"),
        (CHECKLIST, {"derating": "maybe"}, "Answer 'derating' with yes"),
        (CHECKLIST, {"derating": "1"}, "Answer 'derating' with yes"),
        (CHECKLIST, {"derating": "150 %"}, "Answer 'derating' with yes"),
        (CHECKLIST, {"derating": "[2, 1]"}, "at most [2, 0]"),
        (CHECKLIST, {"low_coverage": "yes", "high_coverage": "yes"}, "exclude each other"),
        (CHECKLIST, {"dc": "95 %", "high_coverage": "yes"}, "'dc' is under 99 %"),
        (CHECKLIST, {"x": 30}, "either the answers or their totals"),
        (CHECKLIST, {"z": 2}, "could disagree"),
        (CHECKLIST, {"dc": None}, "'dc' is missing"),
        (TOTALS, {"x": None}, "nothing to score"),
        (TOTALS, {"y": None}, "'y' is missing"),
        (TOTALS, {"x": 272}, "at most 100"),
        (TOTALS, {"architecture": "2oo2"}, "no multiplier"),
        (TOTALS, {"architecture": "1oo6"}, "no multiplier"),
        (CHECKLIST, {"derating": "[3, 0]"}, "at most [2, 0]"),
        (FIELD, {"cables": "yes"}, "no, or its points"),
        (FIELD, {"cables": "50 %"}, "no, or its points"),
        (FIELD, {f"item{n}": "[10, 0]" for n in range(11)}, "more than 100"),
    ],
)
def test_slips_are_refused(inputs, changes, words):
    assert words in refusal("beta-annex-d", inputs, **changes)


def test_the_range_of_humphreys():
    weakest, strongest = (dict.fromkeys(DEFENCES.split(), grade) for grade in "ae")
    assert run("beta-humphreys", weakest)["beta"] == close(0.302)
    assert run("beta-humphreys", strongest)["beta"] == close(0.00102)
    assert "'tests' is missing" in refusal("beta-humphreys", weakest, tests=None)
    assert "cannot be 'f'" in refusal("beta-humphreys", weakest, tests="f")


def test_every_score_of_humphreys():
    rows = [row for row in thesis_table("Table 4.1 ", "In some") if row[-1:] and row[-1].isdigit()]
    assert [row[1].lower() for row in rows] == DEFENCES.split()
    for column, grade in enumerate("abcde", 2):
        result = run("beta-humphreys", dict.fromkeys(DEFENCES.split(), grade))
        scores = [int(row[column].replace(" ", "")) for row in rows]
        assert [share.value * 50_000 for share in result.shares] == close(scores)
        assert result["score"] == sum(scores)
