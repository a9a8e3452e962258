"""Each command reads the documents that Sphinx would read for the project's conf.py."""

import subprocess
import textwrap

import pytest

from tests.support.environment import program
from tests.support.projects import CONF, PASSING, Project, cli

UNMET = """\
.. hazard:: The barrier stays up
   :id: HAZ_BARRIER
   :severity: critical
   :frequency: rare

.. thr:: Nothing demonstrates this
   :id: THR_BARRIER
   :limits: HAZ_BARRIER
   :value: 1e-9 /h
"""
UNMET_PAGE = f":orphan:\n\nBarrier\n=======\n\n{UNMET}"
README = "Notes for developers\n====================\n\nWrite::\n\n   .. thr:: Example\n      :id: THR_X\n"


def laid_out(root, sources="docs", conf=None, settings=""):
    files = {f"{sources}/{name}": text for name, text in PASSING.items() if name != "conf.py"}
    return Project(root, files | {f"{conf or sources}/conf.py": CONF + settings})


def place(run):
    """Where the THR stands, from the source root."""
    assert run.status == 0, run.err
    return run.data["items"]["THR_BRAKE"]["location"].partition(":")[0]


@pytest.mark.parametrize(
    ("sources", "conf", "settings", "path"),
    [
        ("docs", "docs", "", "hazards.rst"),
        ("doc", "doc", "", "hazards.rst"),
        ("source", "source", "", "hazards.rst"),
        ("docs/source", "docs/source", "", "hazards.rst"),
        ("source", "config", "", "hazards.rst"),
        ("docs/source", "docs", "", "hazards.rst"),
        ("source", ".", "", "hazards.rst"),
        (".", "docs", "", "hazards.rst"),
        ("docs", "docs", "root_doc = 'docs/index'", "docs/hazards.rst"),
        ("docs", "docs", "top = 'docs'\nmaster_doc = f'{top}/index'", "docs/hazards.rst"),
        ("docs", "docs", "# root_doc = 'docs/index'", "hazards.rst"),
        ("docs", "docs", "include_patterns = ['docs/**']", "docs/hazards.rst"),
        ("docs/source", "docs/source", "root_doc = 'docs/source/index'", "docs/source/hazards.rst"),
    ],
)
def test_the_root_is_the_same_from_every_folder(
    tmp_path, monkeypatch, sources, conf, settings, path
):
    laid_out(tmp_path, sources, conf, settings).write(f"{sources}/sub/plan.txt", "")
    assert place(cli("check", tmp_path, "--json")) == path
    monkeypatch.chdir(tmp_path / sources / "sub")
    assert place(cli("check", "--json")) == path


def test_the_sources_or_the_configuration_may_be_named(tmp_path):
    laid_out(tmp_path, "source", "config")
    assert {place(cli("check", tmp_path / n, "--json")) for n in ("source", "config")} == {
        "hazards.rst"
    }


def test_docs_builds_as_with_sphinx_build(tmp_path, monkeypatch):
    project = laid_out(tmp_path).write("README.rst", README).write("index.md", "# Home page")
    project.write("docs/needs_templates/plain.need", "From the template. {{content}}")
    project.write("docs/plan.svg", '<svg xmlns="http://www.w3.org/2000/svg" width="6" height="3"/>')
    project.append(
        "docs/index.rst", ".. image:: /plan.svg\n\n.. req:: R\n   :id: R_DOOR\n   :template: plain"
    )
    monkeypatch.chdir(tmp_path / "docs" / "needs_templates")
    run = cli("build", "--format", "html")
    assert (run.status, "WARNING" in run.err) == (0, False), run.err
    assert "From the template" in project.read("docs/_build/html/index.html")
    assert cli("build", tmp_path, "--format", "html").status == 0
    pages = {path.stem for path in (tmp_path / "_build/html").glob("*.html")}
    generated = {"genindex", "search", "permalink", "safety-lists", "safety-explorer"}
    assert pages == {"index", "hazards", "calculations", *generated}


@pytest.mark.parametrize("folder", [".", "docs"])
def test_items_that_come_by_a_path_from_the_root_are_judged(tmp_path, folder):
    index = "Barrier\n=======\n\n.. include:: /barrier.inc\n"
    Project(tmp_path, {"docs/conf.py": CONF, "docs/index.rst": index, "docs/barrier.inc": UNMET})
    assert cli("check", tmp_path / folder, "--json").rules() == {"thr-not-demonstrated"}


def test_a_case_that_is_wholly_lost_is_not_an_empty_one(tmp_path):
    project = Project(tmp_path, {"conf.py": CONF, "index.rst": "A\n=\n\n.. include:: /gone.inc\n"})
    assert project.check().rules() == {"lost-item"}


@pytest.mark.parametrize(
    "reference",
    [
        ".. toctree::\n\n   ../more/barrier",
        ".. toctree::\n   :maxdepth: 1\n\n   Barrier </more/barrier>",
        ".. toctree::\n   :glob:\n\n   ../more/*",
        ".. include:: /more/note.inc",
    ],
)
def test_paths_that_need_the_folder_above_docs_make_it_the_root(tmp_path, reference):
    project = (
        laid_out(tmp_path).write("more/barrier.rst", UNMET_PAGE).write("more/note.inc", "Note")
    )
    assert project.append("docs/index.rst", reference).check().rules() == {"thr-not-demonstrated"}


def test_a_front_page_above_docs_makes_that_folder_the_root(tmp_path):
    project = laid_out(tmp_path).write("index.rst", "Top\n===\n\n.. toctree::\n\n   docs/index\n")
    assert place(project.check()) == "docs/hazards.rst"


def test_data_may_lie_beside_docs(tmp_path):
    project = laid_out(tmp_path).write("data/modules.csv", PASSING["modules.csv"])
    project.write(
        "docs/calculations.rst", PASSING["calculations.rst"].replace('"mod', '"../data/mod')
    )
    assert project.check().status == 0


@pytest.mark.parametrize(
    ("name", "text", "named"),
    [
        ("more/barrier.rst", UNMET_PAGE, "barrier.rst:6: HAZ_BARRIER was not read"),
        ("more/barrier.md", "```{hazard} H\n:id: HAZ_MD\n```\n", "HAZ_MD was not read"),
        ("more/log.rst", ".. safety-import:: log.csv\n", "A safety-import was not read"),
        (
            "more/deep.rst",
            ".. container::\n\n" + textwrap.indent(UNMET, "   "),
            "deep.rst:3: HAZ_BARRIER",
        ),
        ("more/mixed.md", f"```{{eval-rst}}\n{UNMET}```\n", "HAZ_BARRIER was not read"),
        (
            "more/page.rst",
            ".. include:: items.inc\n.. include:: page.rst\n",
            "page.rst:1: HAZ_BARRIER",
        ),
        ("more/page.md", "```{include} items.inc\n```\n", "page.md:1: HAZ_BARRIER"),
        (
            "more/tighter.rst",
            ".. needextend:: THR_BRAKE\n   :value: 1e-9 /h\n",
            "A needextend was not read",
        ),
        ("more/theirs.rst", ".. needimport:: needs.json\n", "A needimport was not read"),
        ("docs/evidence/barrier.rst", UNMET_PAGE, "html_extra_path"),
        ("docs/.generated/barrier.rst", UNMET_PAGE, "Hidden and output folders"),
    ],
)
def test_items_that_would_be_left_out_stop_the_run(tmp_path, name, text, named):
    settings = "extensions += ['myst_parser']\nhtml_extra_path = ['evidence']"
    project = laid_out(tmp_path, settings=settings).write(name, text).write("more/items.inc", UNMET)
    project.write("more/needs.json", '{"needs": {"H": {"type": "hazard"}}}')
    run = project.check()
    assert (run.status, named in run.err) == (2, True), run.err


def test_the_output_folder_hides_no_items(project):
    run = cli(
        "build", project.write("more/barrier.rst", UNMET_PAGE).root, "-o", project.root / "more"
    )
    assert (run.status, "HAZ_BARRIER was not read" in run.err) == (2, True), run.err


def test_copies_examples_and_other_projects_are_no_cause_to_stop(tmp_path):
    project = laid_out(tmp_path, settings="exclude_patterns = ['drafts']").write(
        "README.rst", README
    )
    for name in ("other/index.rst", "drafts/a.rst", "env/a.rst", "_build/a.rst"):
        project.write(name, UNMET_PAGE)
    project.write("other/conf.py", CONF).write("env/pyvenv.cfg", "")
    project.write("docs/.history/hazards.rst", PASSING["hazards.rst"])
    project.write("common/shared.rst", ".. assumption:: A\n   :id: ASSUMED")
    assert project.append("docs/index.rst", ".. include:: ../common/shared.rst").check().status == 0


def test_reviews_recorded_above_docs_are_not_passed_over(tmp_path):
    project = laid_out(tmp_path, settings="root_doc = 'docs/index'")
    assert cli("review", "CALC_CHANNEL", "--by", "Engineer A", "-C", tmp_path).status == 0
    before = project.check().data["findings"]
    assert project.write("docs/conf.py", CONF).check().data["findings"] == before
    assert cli("check", tmp_path / "docs", "--json").data["reviews"]
    run = project.write("docs/a.inc", "A").append("docs/index.rst", ".. include:: /a.inc").check()
    assert (run.status, "safety-reviews.txt lies outside" in run.err) == (2, True)


def test_a_folder_that_is_no_project_gets_no_verdict_of_another(tmp_path):
    project = laid_out(tmp_path).write("other/barrier.rst", UNMET_PAGE)
    run = cli("check", tmp_path / "other")
    assert (run.status, f"such as {tmp_path.resolve()}" in run.err) == (2, True)
    (tmp_path / "docs/index.rst").unlink()
    assert project.write("docs/part/index.rst", "Part\n====\n").check().status == 2


def test_a_programs_own_conf_py_is_not_taken(tmp_path, monkeypatch):
    laid_out(tmp_path).write("tool/config/conf.py", "PORT = 8000")
    monkeypatch.chdir(tmp_path / "tool")
    assert place(cli("check", "--json")) == "hazards.rst"


def test_two_candidates_are_named(tmp_path):
    laid_out(tmp_path / "two", "doc"), laid_out(tmp_path / "two", "source")
    assert "several projects" in cli("check", tmp_path / "two").err
    laid_out(tmp_path / "one", "en", "config"), laid_out(tmp_path / "one", "de", "config")
    assert "could be the source root" in cli("check", tmp_path / "one").err
    assert cli("check", tmp_path / "one/de").status == 0


def test_explain_review_and_diff_work_in_a_subfolder(tmp_path, monkeypatch):
    local = (
        "import os, sys\nsys.path.insert(0, os.path.abspath('.'))\nfrom local_settings import *\n"
    )
    project = laid_out(tmp_path, settings=local).write("docs/sub/a.txt", "")
    project.write("docs/local_settings.py", "safety_rules = {}")
    git = [program("git"), "-C", tmp_path, "-c", "user.name=A", "-c", "user.email=a@example.org"]
    for arguments in (["init", "-q"], ["add", "."], ["commit", "-qm", "Start"]):
        subprocess.run([*git, *arguments], check=True)
    monkeypatch.chdir(tmp_path / "docs/sub")
    assert "hazards.rst" in cli("explain", "THR_BRAKE").out.replace("docs/hazards", "")
    assert cli("review", "CALC_CHANNEL", "--by", "Engineer A").status == 0
    assert (tmp_path / "docs/safety-reviews.txt").exists()
    project.write("docs/local_settings.py", "safety_rules = {'thr-not-demonstrated': 'warning'}")
    assert "thr-not-demonstrated" in cli("diff", "HEAD").out
