"""What the terminal shows of a large case, and where each finding can still be read."""

import re

import pytest

from tests.support.projects import cli

THR = """
.. thr:: Budget {n}
   :id: THR_{n}
   :limits: HAZ_SPAD
   :value: 1e-7 /h

.. calculation:: Rate {n}
   :id: CALC_{n}
   :demonstrates: THR_{n}

   pfh = {fit} FIT  # Data sheet
"""
REQUIREMENT = """
.. safety-requirement:: Requirement {n}
   :id: REQ_{n}
   :refines: SF_STOP

   The unit shall brake.
"""


def grow(project, requirements=0, fits=()):
    text = [REQUIREMENT.format(n=n) for n in range(requirements)]
    text += [THR.format(n=n, fit=fit) for n, fit in enumerate(fits)]
    return project.append("hazards.rst", "".join(text))


def rows(run):
    return re.findall(r"^(THR_\w+)  ", run.out, re.M)


def test_a_few_warnings_of_a_rule_are_not_folded(project):
    grow(project, requirements=4)
    run = cli("check", project.root)
    assert run.err.count("[requirement-unverified]") == 5
    each = cli("check", project.root, "--all")
    assert (run.err, run.out) == (each.err, each.out)


@pytest.mark.parametrize("command", [["check"], ["build", "--format", "reqif"]])
def test_many_warnings_fold_and_the_table_keeps_the_tightest_margins(project, command):
    grow(project, requirements=80, fits=range(80, 40, -1))
    run, each = cli(*command, project.root), cli(*command, project.root, "--all")
    assert run.status == each.status == 0
    assert len((run.err + run.out).splitlines()) <= 50
    first, more = re.search(r"(.*\[requirement-unverified\])\n(.*)", run.err).groups()
    assert first in each.err.splitlines()
    assert re.match(r"hazards.rst:\d+: warning: REQ_STOP .* Give evidence", first)
    assert more == (
        "  80 more warnings of this rule, on REQ_0, REQ_1, REQ_2, REQ_3, REQ_4 and 75 more. "
        "--all prints each."
    )
    assert rows(run) == [f"THR_{n}" for n in range(9, -1, -1)]
    assert "31 more THRs, all met with at least these margins. --all lists each." in run.out
    assert each.err.count("[requirement-unverified]") == 81
    assert len(rows(each)) == 41
    assert "--all" not in each.err + each.out


def test_errors_are_never_folded_and_the_worst_thrs_come_last(project):
    grow(project, fits=[*range(230, 200, -1), 1, 2])
    run = cli("check", project.root)
    assert run.status == 1
    assert run.err.count("[thr-unmet]") == 30
    assert rows(run) == [f"THR_{n}" for n in range(24, -1, -1)]
    assert "8 more THRs, 5 of them not met." in run.out
    assert run.out.splitlines()[-1].startswith("FAILED")


def test_warnings_that_the_project_makes_errors_are_not_folded(project):
    grow(project, requirements=9).configure(safety_rules={"requirement-unverified": "error"})
    assert cli("check", project.root).err.count("error: REQ_") == 10


def test_annotations_json_and_sphinx_build_hold_each_warning(project, monkeypatch, tmp_path):
    grow(project, requirements=9)
    assert project.check().messages("requirement-unverified").count("not verified") == 10
    log = tmp_path / "warnings.txt"
    run = project.sphinx("-W", "-w", log, builder="dummy")
    assert run.status == 0
    assert log.read_text(encoding="utf-8").count("[requirement-unverified]") == 10
    monkeypatch.setenv("GITHUB_ACTIONS", "true")
    assert cli("check", project.root).out.count("title=requirement-unverified") == 10
