"""The type of the manual's walk-through, dropped into a copy of the package, is in every output."""

import json
import os
import shutil

import openpyxl
import pytest

from tests.support.environment import ROOT
from tests.support.projects import Project, process

PLACES = {
    "declaration": "case/model/types/process/spare.py",
    "standing": "case/standing/spare.py",
    "rule": "case/rules/spare.py",
}
SPARES = """
.. spare:: Relays
   :id: SPARE_RELAY
   :held: 5
   :needed: 2

There are :safety:`SPARE_RELAY.surplus` to spare.

.. safety-import:: stock.csv
   :type: spare
"""
pytestmark = pytest.mark.xdist_group("new type")


@pytest.fixture(scope="module")
def run(tmp_path_factory):
    folder = tmp_path_factory.mktemp("package")
    package = shutil.copytree(ROOT / "sphinx_safety", folder / "sphinx_safety")
    for name, place in PLACES.items():
        shutil.copy(ROOT / f"docs/manual/about/new_type/{name}.txt", package / place)
    environment = os.environ | {"PYTHONPATH": str(folder)}
    return lambda *arguments: process(*arguments, env=environment, cwd=folder)


@pytest.fixture
def root(tmp_path):
    project = Project(tmp_path / "case").append("calculations.rst", SPARES)
    return project.write("stock.csv", "ID,Title,In stock,Needed\nSPARE_LAMP,Lamps,9,9\n").root


def test_it_has_a_card_a_sheet_import_columns_and_reqif(run, root):
    assert run("build", root, "--format", "html,xlsx,reqif").status == 0
    built = root / "_build"
    items = json.loads((built / "safety.json").read_bytes())["items"]
    assert [items[key]["values"] for key in ("SPARE_RELAY", "SPARE_LAMP")] == [
        {"surplus": 3},
        {"surplus": 0},
    ]
    page = (built / "html/calculations.html").read_text(encoding="utf-8")
    assert all(word in page for word in ("Spare part", "Held", "Surplus"))
    assert list(openpyxl.load_workbook(built / "safety-case.xlsx")["Spare parts"].values) == [
        ("ID", "Title", "Held", "Needed", "Surplus", "State"),
        ("SPARE_LAMP", "Lamps", "9", "9", 0, "met"),
        ("SPARE_RELAY", "Relays", "5", "2", 3, "met"),
    ]
    for name in ("safety-case.reqif", "safety-case.xlsx"):
        back = root.parent / f"{name}.rst"
        assert run("import", built / name, "-o", back).status == 0
        assert ".. spare:: Relays\n   :id: SPARE_RELAY\n   :held: 5" in back.read_text(
            encoding="utf-8"
        )


def test_a_change_reaches_the_diff_a_review_and_the_gate(run, root):
    assert run("review", "SPARE_RELAY", "--by", "Engineer A", "-C", root).status == 0
    baseline = root.parent / "old.json"
    baseline.write_text(run("check", root, "--json").out, encoding="utf-8")
    Project(root, {}).replace(":held: 5", ":held: 1")
    assert "surplus lowered" in run("diff", baseline, "-C", root).out
    checked = run("check", root)
    assert (
        checked.status,
        "[invalid-option]" in checked.err,
        "[review-suspect]" in checked.err,
    ) == (1, True, True)
