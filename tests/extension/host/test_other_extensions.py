"""Fields, links, types, directives and roles that other extensions add under names of ours."""

import json

import pytest
from PIL import Image
from pypdf import PdfReader

from sphinx_safety.case.model.links import LINK_TYPES
from sphinx_safety.case.model.vocabulary import OPTION_NAMES
from sphinx_safety.extension.needs.computed_fields import COMPUTED
from tests.support.projects import PASSING, Project, cli

NAMES = sorted({*OPTION_NAMES, *LINK_TYPES, *COMPUTED} - {"status"})
MORE = """
.. evidence:: The table
   :id: EV_TABLE
   :file: modules.csv
   :date: 2030-01-31
   :author: Smith, J.
   :supports: REQ_STOP

.. tool:: A compiler
   :id: TOOL_CC
   :tool_class: T1
   :version: 1.10

.. technique:: Walk-through
   :id: TECH_WALK
   :recommendation: R, R, HR, HR
   :used: yes
"""


def judged(run):
    """All that the verdict rests on."""
    assert run.status == 0, run.err
    keys = ("type", "options", "links", "values", "verdict")
    items = {key: [item.get(k) for k in keys] for key, item in run.data["items"].items()}
    return items, [(f["rule"], f["message"]) for f in run.data["findings"]]


@pytest.fixture(scope="module")
def alone(tmp_path_factory):
    return judged(Project(tmp_path_factory.mktemp("alone")).append("hazards.rst", MORE).check())


def on_event(event, priority, body):
    return f"""
from sphinx_needs.api import add_field, add_need_type
def add(app, *_):
    {body}
def setup(app):
    app.connect({event!r}, add, priority={priority})
"""


@pytest.mark.parametrize(
    ("event", "priority"),
    [("config-inited", 11), ("config-inited", 500), ("config-inited", 999), ("builder-inited", 500), ("env-before-read-docs", 400)],
)  # fmt: skip
def test_names_are_free_whenever_an_extension_adds_them(project, alone, event, priority):
    body = f"[add_field(n, 'Theirs', nullable=True) for n in {NAMES}]"
    if priority > 12:
        body += "; [add_need_type(app, n, 'Theirs', 'T_') for n in ('argument', 'srac', 'claim')]"
    project.append("hazards.rst", MORE).append("conf.py", on_event(event, priority, body))
    assert judged(project.sphinx("-W", builder="dummy")) == alone


@pytest.mark.parametrize(
    "setting",
    [
        {"needs_extra_options": NAMES, "suppress_warnings": ["needs.deprecated"]},
        {"needs_fields": {n: {"schema": {"type": "integer"}} for n in NAMES}},
        {"needs_fields": {n: {"schema": {"type": "number"}, "default": 1} for n in NAMES if n != "author"}},
        {"needs_fields": {n: {"schema": {"type": "boolean"}} for n in NAMES}},
        {"needs_fields": {n: {"schema": {"type": "array", "items": {"type": "string"}}} for n in NAMES}},
        {"needs_fields": {n: {"schema": {"type": "string", "enum": ["x"]}} for n in (*NAMES, "status")}},
        {"needs_fields": {n: {"predicates": [("type != 'req'", "n/a")]} | {"nullable": True} for n in NAMES if n not in ("author", "owner")}},
        {"needs_links": {n: {"outgoing": n, "incoming": f"{n} of", "allow_dead_links": True} for n in NAMES}, "suppress_warnings": ["needs.link_outgoing"]},
        {"needs_types": [{"directive": "req", "title": "R", "prefix": "R_", "fields": {n: {"schema": {"type": "string"}} for n in NAMES}}]},
        {"needs_types": [{"directive": "req", "title": "R", "prefix": "R_", "links": {n: {} for n in LINK_TYPES}}]},
        {"needs_fields": {f"{n}_back": {"nullable": True} for n in LINK_TYPES}},
        {"needs_filter_data": {"version": "2", "value": "3"}, "suppress_warnings": ["needs.deprecated"]},
    ],
    ids=["old style", "integer", "number", "boolean", "array", "enum", "predicate", "link", "of one type", "links of one type", "backlinks", "filter data"],
)  # fmt: skip
def test_no_kind_of_field_changes_what_we_read(project, alone, setting):
    setting.get("needs_fields", {}).get("owner", {}).pop("default", None)
    run = project.append("hazards.rst", MORE).configure(**setting).sphinx("-W", builder="dummy")
    assert judged(run) == alone


def test_a_default_for_all_needs_does_not_stand_in_for_a_missing_value(project):
    project.configure(
        needs_fields={"severity": {"default": "marginal"}, "value": {"default": "1 /h"}}
    )
    project.replace("   :severity: critical\n", "").replace("   :value: 1e-7 /h\n", "")
    run = project.check()
    assert run.status == 1
    assert "severity" not in run.data["items"]["HAZ_SPAD"]["options"]
    assert "value" not in run.data["items"]["THR_BRAKE"]["options"]


def test_a_default_that_names_our_type_or_a_person_counts(project):
    aimed = {"predicates": [("type in ['req', 'hazard']", "Ice")], "default": "none"}
    run = project.configure(
        needs_fields={"cause": aimed, "author": {"default": "Engineer A"}}
    ).check()
    assert run.data["items"]["HAZ_SPAD"]["options"].items() >= {
        ("cause", "Ice"),
        ("author", "Engineer A"),
    }


def test_a_layout_or_template_for_all_needs_leaves_our_cards_alone(project, alone):
    layouts = [("type == 'tool'", "complete"), ("type not in ['req']", "clean")]
    project.configure(
        needs_fields={"layout": {"predicates": layouts}, "template": {"default": "framed"}}
    )
    project.write("needs_templates/framed.need", "See below.\n\n{{content}}")
    run = project.append("hazards.rst", MORE).sphinx("-W")
    assert judged(run) == alone
    assert run.page("hazards").select_one("#THR_BRAKE.safety-card")
    assert run.page("hazards").select_one("table.needs_layout_complete#TOOL_CC")


def test_a_field_of_one_type_does_not_swallow_a_sil_that_is_too_low(project):
    own = {
        "directive": "req",
        "title": "R",
        "prefix": "R_",
        "fields": {"sil": {"schema": {"type": "string"}}},
    }
    project.configure(needs_types=[own])
    assert "SIL_STOP" in project.replace(":sil: 3", ":sil: 1").check().messages()
    run = (
        project.replace(":sil: 1", ":sil: 3")
        .append("index.rst", ".. needextend:: SIL_STOP\n   :sil: 1")
        .check()
    )
    assert "own field sil cannot take this change of SIL_STOP" in run.messages("lost-item")


def test_a_contributor_of_the_projects_own_type_counts(project):
    own = {"directive": "calculation", "title": "Sum", "prefix": "C_"}
    project.configure(needs_types=[own], needs_links={"demonstrates": {}})
    project.replace("30 FIT  # Data sheet\n   require pfh < 50 FIT", "300 FIT")
    assert project.check().rules() == {"thr-unmet", "sil-rate"}
    run = project.replace(":id: CALC_RELAY", ":id: CALC_RELAY\n   :hide: perhaps").check()
    assert "CALC_RELAY was not read" in run.messages("lost-item")


def test_kept_values_can_be_extended_exported_and_imported(project, tmp_path):
    project.configure(needs_fields={"sil": {"schema": {"type": "integer"}}}, needs_build_json=True)
    project.replace(":sil: 3", ":sil: SIL 3").replace(
        ":refines: SF_STOP", ":refines: SF_STOP\n   :sil: SIL 3"
    )
    run = project.append("index.rst", ".. needextend:: REQ_STOP\n   :sil: 4").sphinx()
    files = {
        "conf.py": project.read("conf.py"),
        "index.rst": "A\n=\n\n.. needimport:: n.json\n",
        "n.json": run.read("needs.json"),
    }
    for data in (run.data, Project(tmp_path / "importer", files).check().data):
        levels = [data["items"][key]["options"]["sil"] for key in ("SIL_STOP", "REQ_STOP")]
        assert levels == ["SIL 3", "4"]


def test_an_imported_value_that_no_field_takes_is_a_loss(project, tmp_path):
    needs = project.configure(needs_build_json=True).sphinx().read("needs.json")
    files = {
        "conf.py": project.read("conf.py"),
        "index.rst": "A\n=\n\n.. needimport:: n.json\n",
        "n.json": needs,
    }
    own = {
        "directive": "req",
        "title": "R",
        "prefix": "R_",
        "fields": {"sil": {"schema": {"type": "string"}}},
    }
    run = Project(tmp_path / "importer", files).configure(needs_types=[own]).check()
    assert "The :sil: of SIL_STOP was not read" in run.messages("lost-item")


def test_a_spreadsheets_text_is_not_run_in_the_projects_field(project):
    project.configure(needs_fields={"cause": {"nullable": True, "parse_dynamic_functions": True}})
    project.write(
        "log.csv", "ID,Title,Severity,Frequency,Cause\nHAZ_ICE,Ice,marginal,rare,[[copy('id')]]\n"
    )
    run = project.append("index.rst", ".. safety-import:: log.csv\n   :type: hazard").check()
    assert run.data["items"]["HAZ_ICE"]["options"]["cause"] == "[[copy('id')]]"


def test_a_computed_value_whose_name_is_taken_gets_a_prefix(project):
    project.configure(needs_fields={"verdict": {"default": "untested"}}, needs_build_json=True)
    (version,) = json.loads(project.sphinx("-W").read("needs.json"))["versions"].values()
    need = version["needs"]["THR_BRAKE"]
    assert (need.get("verdict", "untested"), need["safety_verdict"]) == ("untested", "met")
    run = project.append("index.rst", ".. needextend:: THR_BRAKE\n   :safety_verdict: met").check()
    assert "forged-value" in run.rules()


def test_the_projects_configuration_may_refer_to_our_fields(project):
    link = {
        "regex": "(?P<v>.+)",
        "link_url": "x/{{v}}",
        "link_name": "{{v}}",
        "options": ["reference"],
    }
    assert project.configure(needs_string_links={"documents": link}).sphinx("-W").status == 0


def test_a_second_build_reads_nothing_again(project):
    assert project.sphinx().status == 0
    assert "0 added, 0 changed, 0 removed" in project.sphinx().out


@pytest.mark.parametrize("order", [1, -1])
def test_sphinx_test_reports(project, alone, order):
    project.configure(
        extensions=["sphinx_needs", *["sphinx_test_reports", "sphinx_safety"][::order]]
    )
    project.write(
        "tests.xml",
        '<testsuite name="s" tests="1"><testcase classname="c" name="brakes"/></testsuite>',
    )
    project.append("hazards.rst", MORE).append(
        "index.rst", ".. test-file:: Run\n   :id: TEST_RUN\n   :file: tests.xml"
    )
    run = project.sphinx("-W")
    assert judged(run) == alone
    assert "file : tests.xml" in run.text("index").replace("file: ", "file : ")


GROWN_TOML = """
[needs]
types = [{directive = "hazard", title = "Vehicle hazard", prefix = "H_"}, {directive = "person", title = "Person", prefix = "P_"}]
[needs.fields]
severity.nullable = true
layout.predicates = [["type == 'hazard'", "complete"], ["type != 'hazard'", "clean"]]
[needs.links]
author = {incoming = "wrote", outgoing = "author"}
mitigates = {incoming = "mitigated by", outgoing = "mitigates"}
"""
GROWN_CONF = """
extensions = ["sphinx_needs", "sphinx_test_reports", "sphinx_safety"]
needs_from_toml = "ubproject.toml"
html_logo = "logo.png"
html_static_path = ["_static"]
"""


def test_a_grown_project_in_docs_builds_to_every_format(tmp_path):
    project = Project(tmp_path, {f"docs/{name}": text for name, text in PASSING.items()})
    project.write("docs/ubproject.toml", GROWN_TOML).append("docs/conf.py", GROWN_CONF)
    project.write("docs/_static/pattern.rst", "A pattern to copy\n=================\n")
    for name in ("logo.png", "train.jpg"):
        Image.new("RGB", (40, 30), "teal").save(tmp_path / "docs" / name)
    own = ".. hazard:: Skid\n   :id: H_SKID\n   :severity: S3\n\n.. image:: /train.jpg\n\n.. hazard-log::"
    run = cli("build", project.append("docs/hazards.rst", f"{MORE}\n{own}").root)
    assert (run.status, "WARNING" in run.err) == (0, False), run.err
    page = project.read("_build/html/hazards.html")
    assert "train.jpg" in page and "Smith, J." in page and "safety-card safety-hazard" in page
    pages = PdfReader(tmp_path / "_build/safety-case.pdf").pages
    assert any(image.image.size == (40, 30) for page in pages for image in page.images)
    assert (tmp_path / "_build/safety-case.xlsx").is_file()


THEIRS = """
from docutils import nodes
from docutils.parsers.rst import Directive, directives
from sphinx_needs.directives.needextend import NeedextendDirective

class Statement(Directive):
    has_content = True
    option_spec = {"number": directives.positive_int, "severity": directives.unchanged}
    def run(self):
        return [nodes.paragraph("", f"Their {self.name} {self.options.get('number', 0) + 1}: {' '.join(self.content)}")]

class Extend(NeedextendDirective):
    def run(self):
        return [*super().run(), nodes.paragraph("", "Their needextend")]

def setup(app):
    for name in ("assumption", "hazard", "risk-matrix"):
        app.add_directive(name, Statement)
    app.add_object_type("tool", "tool")
    app.add_directive("needextend", Extend, override=True)
    app.add_role("safety", lambda name, raw, text, *_: ([nodes.Text(f"Their role {text}")], []))
"""
USES = """
.. assumption:: The rails are dry.
   :number: 6

.. hazard::
   :severity: high

   Hot surface.

.. risk-matrix:: In red.

.. tool:: Torque wrench

Use the :tool:`Torque wrench`, and see :safety:`first` and :safety-value:`CALC_LOGIC.pfh`.

.. safety-risk-matrix::

.. needextend:: REQ_STOP
   :tags: braking
"""


def test_directives_and_roles_of_the_same_name_both_work(project, alone):
    project.append("conf.py", THEIRS).append("hazards.rst", MORE).append("index.rst", USES)
    run = project.sphinx("-W")
    assert judged(run) == alone
    for words in (
        *("Their assumption 7: The rails are dry.", "Their hazard 1: Hot surface.", "Their risk-matrix 1: In red."),
        *("Their role first and 2.87", "Their needextend"),
    ):  # fmt: skip
        assert words in run.text("index")
    assert run.page("index").select_one('a[href="#tool-Torque-wrench"]')


@pytest.mark.parametrize(
    "slip",
    [
        ".. hazard:: No ID\n   :frequency: rare",
        ".. hazard:: A blank line\n\n   :id: HAZ_LATE\n   :frequency: rare",
        ".. needextend:: THR_BRAKE\n   :valeu: 1e-9 /h",
    ],
)
def test_a_slip_does_not_vanish_into_their_directive(project, slip):
    assert (
        "lost-item" in project.append("conf.py", THEIRS).append("index.rst", slip).check().rules()
    )


def test_their_directive_works_in_myst(project):
    project.append("conf.py", f"{THEIRS}\nextensions.append('myst_parser')")
    page = "---\norphan: true\n---\n# A\n\n```{assumption}\n:number: 1\nDry.\n```\n\n```{assumption} Wet\n:id: WET_RAILS\n```\n"
    run = project.write("page.md", page).sphinx()
    assert (run.status, run.data["items"]["WET_RAILS"]["type"]) == (0, "assumption")
    assert "Their assumption 2: Dry." in run.text("page")
