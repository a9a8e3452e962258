"""Which builds have an explorer, and that its files are never stale."""

import hashlib
import json
import re

import pytest

from sphinx_safety.extension.writing.explorer.page import STATIC
from tests.support.environment import ROOT
from tests.support.projects import CONF, HAZARDS, Project

FOLDER = "_static/safety-explorer"
PLAIN = "Plain\n=====\n\nNo value stands here.\n"


def items(run):
    text = re.search(r"parse\('(.*)'\)", run.read(f"{FOLDER}/data.js"))[1]
    return {item["id"]: item for item in json.loads(re.sub(r"\\(.)", r"\1", text))["items"]}


def test_a_changed_value_reaches_the_data_and_no_page_that_does_not_show_it(project):
    project.write("plain.rst", PLAIN).replace("   hazards\n", "   hazards\n   plain\n")
    first = project.sphinx()
    old, written = first.read(f"{FOLDER}/version.js"), (first.folder / "plain.html").stat()
    run = project.replace("9000,600", "9000,9000").sphinx()
    assert items(run)["THR_BRAKE"]["state"] == "unmet"
    assert "THR_BRAKE Undetected failure to brake unmet" in run.text("safety-explorer")
    assert run.read(f"{FOLDER}/version.js") != old
    assert (run.folder / "plain.html").stat().st_mtime_ns == written.st_mtime_ns
    clean = project.sphinx(output="clean")
    assert run.read(f"{FOLDER}/data.js") == clean.read(f"{FOLDER}/data.js")


def test_it_comes_with_the_first_safety_item_and_goes_with_the_last(tmp_path):
    files = {"conf.py": CONF, "index.rst": PLAIN, "other.rst": f":orphan:\n\n{PLAIN}"}
    project = Project(tmp_path / "case", files)
    for text, has_it in ((PLAIN, False), (HAZARDS, True), (PLAIN, False)):
        run = project.write("index.rst", text).sphinx()
        assert (run.folder / "safety-explorer.html").exists() == has_it
        assert (run.folder / FOLDER).exists() == has_it
        assert ("previews.js" in run.read("other.html")) == has_it


@pytest.mark.parametrize("source", ["safety-explorer.rst", "extra/safety-explorer.html"])
def test_it_gives_way_to_a_page_of_the_project(project, source):
    project.write("extra/robots.txt", "").configure(html_extra_path=["extra"]).sphinx()
    run = project.write(source, f":orphan:\n\n{PLAIN}").sphinx()
    assert "No value stands here" in run.text("safety-explorer")
    assert "HAZ_SPAD" in run.text("safety-explorer-2")
    assert run.page("hazards").select_one('script[data-explorer="safety-explorer-2.html"]')


def test_hidden_external_and_related_items(project, tmp_path):
    other = Project(tmp_path / "other").configure(release="1").check().out
    far = {"id": "FAR_1", "type": "req", "title": "Far", "docname": "far", "status": "agreed"}
    needs = {"current_version": "1", "versions": {"1": {"needs": {"FAR_1": far}}}}
    project.write("other.json", other).write("far.json", json.dumps(needs))
    project.configure(needs_external_needs=[{"json_path": "far.json", "base_url": "../far"}])
    project.append(
        "hazards.rst",
        f"""
        .. related-case:: Other
           :id: OTHER
           :file: other.json
           :version: 1
           :sha256: {hashlib.sha256(other.encode()).hexdigest()}

        .. req:: Hidden
           :id: HIDDEN
           :hide:

           Not to be published.
        """,
    )
    found = items(project.sphinx())
    assert not found["HIDDEN"].keys() & {"card", "text"}
    assert (found["FAR_1"]["card"], found["FAR_1"]["state"]) == ("../far/far.html#FAR_1", "agreed")
    theirs = found["OTHER.THR_BRAKE"]
    assert (theirs["card"], theirs["state"]) == ("hazards.html#OTHER", "met")


def test_the_library_is_published_with_its_licence_and_the_manual_names_its_version(project):
    run = project.sphinx()
    assert "Permission is hereby granted" in run.read(f"{FOLDER}/dagre/dagre.min.js.LEGAL.txt")
    manual = (ROOT / "docs/manual/guides/explorer.rst").read_text(encoding="utf-8")
    version = re.search(r"dagre (\d[\d.]*\d)", manual)[1]
    assert f'"{version}"' in (STATIC / "dagre/dagre.min.js").read_text(encoding="utf-8")
