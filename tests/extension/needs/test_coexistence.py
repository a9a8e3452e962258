"""A project that uses sphinx-needs already, with names of its own that are also ours."""

import json

import pytest

from tests.support.projects import PASSING, Project

TOML = """\
[needs]
id_regex = "^[A-Z]+_[A-Z0-9]+$"
build_json = true
types = [
  {directive = "req", title = "Requirement", prefix = "R_"},
  {directive = "hazard", title = "Vehicle hazard", prefix = "H_"},
]
[needs.fields.asil]
description = "ASIL"
nullable = true
[needs.fields.severity]
description = "S0 to S3"
nullable = true
[needs.fields.sil]
description = "A level"
schema = {type = "integer"}
nullable = true
[needs.links.mitigates]
outgoing = "reduces"
incoming = "reduced by"
"""
OWN = """\
Vehicle
=======

.. hazard:: Unintended braking
   :id: H_BRAKING
   :asil: D
   :severity: S3
   :status: analysed

.. req:: Limit the brake torque
   :id: R_TORQUE
   :sil: 2
   :mitigates: H_BRAKING

.. req: An old one, commented out
   :id: R_OLD

.. needtable::
   :style: table
"""


def existing(root, *extensions):
    conf = f"extensions = {['sphinx_needs', *extensions]}\nneeds_from_toml = 'needs.toml'\n"
    return Project(root, {"conf.py": conf, "needs.toml": TOML, "index.rst": OWN})


def needs_of(run):
    (needs,) = (v["needs"] for v in json.loads(run.read("needs.json"))["versions"].values())
    return {key: {name: v for name, v in need.items() if v} for key, need in needs.items()}


def test_adding_the_extension_changes_nothing_that_the_project_has(tmp_path):
    before = existing(tmp_path / "before").sphinx("-W")
    after = existing(tmp_path / "after", "sphinx_safety").sphinx("-W")
    assert (before.status, after.status) == (0, 0)
    assert needs_of(after) == needs_of(before)
    assert after.text("index") == before.text("index")


@pytest.fixture
def mixed(tmp_path):
    project = existing(tmp_path / "mixed", "sphinx_safety")
    for name in ("hazards.rst", "calculations.rst", "modules.csv"):
        project.write(name, PASSING[name])
    return project.append("index.rst", ".. toctree::\n\n   hazards\n   calculations")


def test_a_safety_case_stands_beside_the_projects_own_hazards(mixed):
    run = mixed.sphinx("-W")
    assert run.status == 0
    assert "H_BRAKING" not in run.data["items"]
    assert run.values("SIL_STOP")["sil"] == 3


def test_a_typed_link_brings_the_projects_hazard_under_the_rules(mixed):
    run = mixed.replace(":limits: HAZ_SPAD", ":limits: HAZ_SPAD, H_BRAKING").check()
    assert "H_BRAKING: The :severity: 'S3' is not known" in run.messages()


def test_an_option_of_ours_brings_the_projects_hazard_under_the_rules(mixed):
    run = mixed.replace(":asil: D", ":asil: D\n   :frequency: rare").check()
    assert "H_BRAKING: The :severity: 'S3' is not known" in run.messages()


def test_the_projects_requirements_are_traced_as_they_are(mixed):
    run = mixed.replace(":sil: 2", ":sil: 2\n   :refines: REQ_STOP").sphinx()
    assert run.status == 0
    assert "Refined by R_TORQUE" in run.text("hazards")


def test_names_can_be_remapped(mixed):
    mixed.configure(safety_names={"sil": "rail_sil", "hazard": "rail-hazard", "limits": "bounds"})
    mixed.replace(":sil: 3", ":rail_sil: SIL 3").replace(":limits:", ":bounds:")
    run = mixed.replace(".. hazard:: The train", ".. rail-hazard:: The train").check()
    assert (run.status, run.data["items"]["HAZ_SPAD"]["type"]) == (0, "hazard")


def test_the_projects_id_pattern_stays_in_force(mixed):
    assert "CALC-7" in mixed.replace(":id: CALC_RELAY", ":id: CALC-7").check().messages("lost-item")


def test_the_projects_statuses_stay_in_force_and_ours_can_be_remapped(mixed):
    mixed.append("needs.toml", '[needs.fields.status]\nschema = {enum = ["analysed"]}')
    mixed.configure(safety_names={"status": "hazard_status"})
    run = mixed.replace(":status: controlled", ":hazard_status: controlled").sphinx("-W")
    assert run.status == 0
    assert "hazard-open" not in run.rules("warning")


@pytest.mark.parametrize("theme", ["furo", "alabaster", "sphinx_rtd_theme"])
def test_themes(project, theme):
    run = project.configure(html_theme=theme).sphinx("-W")
    assert run.status == 0
    assert run.page("hazards").select_one("#THR_BRAKE.safety-card")


def test_a_layout_of_the_projects_choice_keeps_the_working(project):
    run = project.replace(":id: CALC_LOGIC", ":id: CALC_LOGIC\n   :layout: clean").sphinx("-W")
    assert run.page("calculations").select_one("table.need#CALC_LOGIC")
    assert "Checklist" in run.text("calculations")


def test_the_projects_thr_brings_its_hazard_along(mixed):
    mixed.write(
        "needs.toml",
        TOML.replace("types = [", 'types = [{directive = "thr", title = "T", prefix = "T_"},'),
    )
    mixed.append("needs.toml", '[needs.links.limits]\noutgoing = "limits"\nincoming = "limited"')
    mixed.append("index.rst", ".. thr:: Own\n   :id: T_OWN\n   :limits: H_BRAKING")
    run = mixed.replace(":derived_from: THR_BRAKE", ":derived_from: THR_BRAKE, T_OWN").check()
    assert "H_BRAKING: The :severity: 'S3' is not known" in run.messages()


def test_the_projects_fields_are_kept_with_an_item(mixed):
    run = mixed.replace(":id: HAZ_SPAD", ":id: HAZ_SPAD\n   :asil: B").check()
    assert run.data["items"]["HAZ_SPAD"]["extras"] == {"asil": "B"}


@pytest.mark.parametrize(
    ("old", "new", "rule"),
    [
        (":mitigates: HAZ_SPAD", ":mitigates: HAZ_NONE", "dangling-link"),
        ("Hazards\n=======\n", "Hazards\n=======\n\n.. include: more.txt\n", "lost-item"),
        ("Hazards\n=======\n", "Hazards\n=======\n\n.. thr:: Bare\n   :id: THR_BARE\n", "thr-unattached"),
    ],
)  # fmt: skip
def test_a_slip_fails_beside_the_projects_own_needs(mixed, old, new, rule):
    assert rule in mixed.replace(old, new).check().rules()


def test_a_hazard_from_a_spreadsheet_is_ours_whichever_columns_it_has(mixed):
    mixed.write("log.csv", "ID,Title,Severity,Status\nHAZ_ICE,Ice,critical,open\n")
    run = mixed.append("index.rst", ".. safety-import:: log.csv\n   :type: hazard").check()
    assert "HAZ_ICE is open" in run.messages("hazard-open")


def test_an_id_may_have_any_letters(project):
    run = project.replace(":id: CALC_RELAY", ":id: Relais_Überwachung").sphinx("-W")
    assert run.status == 0
    assert run.page("calculations").find(id="Relais_Überwachung")


@pytest.mark.parametrize("gap", ["   ", ""])
@pytest.mark.parametrize(("kind", "rules"), [("req", set()), ("hazard", {"lost-item"})])
def test_the_projects_need_may_be_shown_as_text(mixed, gap, kind, rules):
    text = f"' .. {kind}:: Your title\n{gap}:id: R_YOURS\n{gap}:status: draft"
    assert mixed.append("index.rst", text).check().rules() == rules
