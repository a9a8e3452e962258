"""Open-PSA models with published answers, through the solve command."""

import gc
import json
import subprocess
import sys
from functools import cache

import pytest

from sphinx_safety.methods.framework import calculate
from sphinx_safety.solvers.boolean.diagrams.diagram import Diagram
from tests.support.calculations import close, reference_rows
from tests.support.environment import shared
from tests.support.projects import cli

MEASURES = {"MIF": "birnbaum", "CIF": "criticality", "DIF": "diagnosis", "RAW": "raw", "RRW": "rrw"}
KEYS = {"products": "cut_set_count", "PFDavg": "pfd", "PFHavg": "pfh"}
#: The benchmark runs these, which take seconds each.
SLOW = {"cea9601", "das9701", "edf9203", "edf9204", "edfpa14o", "edfpa14q", "edfpa14b", "nus9601"}


@cache
def solved(*arguments):
    run = cli("solve", *arguments, "--json")
    assert run.status == 0, run.err
    return run.data


def obtained(row):
    kind, _, name = row["quantity"].partition(":")
    options = {"products": ["--cut-sets"], "mean": ["--samples=3000"], "sigma": ["--samples=3000"]}
    files = [shared(f"reference/mef/{file}") for file in row["files"].split()]
    extra = ["--importance"] if kind in MEASURES else options.get(kind, [])
    found = solved(*files, "--mission-time", row["mission_time_h"], *extra)
    if kind == "sequence":
        (sequences,) = found["sequences"].values()
        return sequences[name]
    return float(found["importance"][name][MEASURES[kind]]) if name else found[KEYS.get(kind, kind)]


def test_every_row_of_the_open_psa_references():
    rows = reference_rows("mef.csv")
    assert len(rows) > 80
    for row in rows:
        assert obtained(row) == close(float(row["expected"]), float(row["rel_tol"])), row


def test_the_quick_aralia_trees():
    rows = [row for row in reference_rows("aralia.csv") if row["model"] not in SLOW]
    assert len(rows) == 35
    for row in rows:
        coherent = not {"not", "xor"} & set(row["gate_kinds"].split())
        found = solved(shared(f"reference/aralia/{row['model']}.xml"), *["--cut-sets"] * coherent)
        assert found["probability"] == close(float(row["probability"]), 1e-5), row
        assert found["pfh"] is None
        if coherent:
            assert found["cut_set_count"] == int(float(row["minimal_cut_sets"])), row


def model(tmp_path, formula, probability='<float value="0.1"/>'):
    events = "".join(
        f'<define-basic-event name="{n}">{probability}</define-basic-event>' for n in "ab"
    )
    gate = f'<define-gate name="top">\n{formula}</define-gate>'
    path = tmp_path / "model.xml"
    path.write_text(
        f'<opsa-mef><define-fault-tree name="t">{gate}{events}</define-fault-tree></opsa-mef>'
    )
    return path


BOTH = '<basic-event name="a"/><basic-event name="b"/>'


@pytest.mark.parametrize(
    ("formula", "probability", "named"),
    [
        (f"<pand>{BOTH}</pand>", '<float value="0.1"/>', "<pand>"),
        ('<or><basic-event name="a"/><basic-event name="c"/></or>', '<float value="0.1"/>', "model.xml:2: The basic event 'c'"),
        ('<or><basic-event name="a"/><gate name="top"/></or>', '<float value="0.1"/>', "cycle"),
        (f'<atleast min="3">{BOTH}</atleast>', '<float value="0.1"/>', "3 of 2"),
        (f"<or>{BOTH}</or>", '<float value="1.5"/>', "1.5"),
        (f"<or>{BOTH}</or>", '<float value="nan"/>', "nan"),
        (f"<or>{BOTH}</or>", '<extern-function name="f"/>', "extern-function"),
        (f"<or>{BOTH}", '<float value="0.1"/>', "model.xml"),
    ],
)  # fmt: skip
def test_a_bad_model_is_refused_by_name(tmp_path, formula, probability, named):
    run = cli("solve", model(tmp_path, formula, probability))
    assert run.status == 2
    assert named in run.err


def test_a_tree_past_the_budget_is_refused():
    run = cli("solve", shared("reference/aralia/baobab1.xml"), "--node-budget", "200")
    assert (run.status, "past the budget" in run.err) == (2, True)


def test_solve_imports_neither_sphinx_nor_plotting(tmp_path):
    code = (
        "import sys; from sphinx_safety.cli import main\n"
        "try: main(sys.argv[1:])\n"
        "except SystemExit: assert not {'sphinx', 'matplotlib', 'scipy', 'lark'} & set(sys.modules)"
    )
    arguments = ["solve", str(model(tmp_path, f"<and>{BOTH}</and>")), "--json"]
    done = subprocess.run([sys.executable, "-c", code, *arguments], capture_output=True, check=True)
    assert json.loads(done.stdout)["probability"] == close(0.01)


def test_a_large_diagram_is_freed_without_the_cycle_collector():
    def diagrams():
        return sum(isinstance(thing, Diagram) for thing in gc.get_objects())

    gc.collect()
    before = diagrams()
    gc.disable()
    try:
        calculate("fault-tree", 'model = "edfpa14p.xml"', shared("reference/aralia"))
        assert diagrams() <= before
    finally:
        gc.enable()
