"""Incremental, parallel and clean builds show the same."""

import json
import os
import random
import re

import pytest
import sphinx

from tests.support.projects import CALCULATIONS, HAZARDS, MODULES, Project

PAGES = ("index", "hazards", "calculations", "prose", "tables", "plain")


@pytest.fixture
def project(project):
    project.write("prose.rst", "Prose\n=====\n\nAt :safety:`THR_BRAKE.achieved`.\n")
    table = ".. needtable::\n   :columns: id, achieved, verdict\n   :style: table\n"
    project.write("tables.rst", f"Tables\n======\n\n{table}\n.. thr-summary::\n")
    project.write("plain.rst", "Plain\n=====\n\nNo value stands here.\n")
    return project.replace("   hazards\n", "   hazards\n   prose\n   tables\n   plain\n")


def shown(run):
    """sphinx-needs gives its containers random IDs."""
    return (
        run.status,
        run.data,
        {name: re.sub(r"SNCB-\w+", "", str(run.page(name).select_one(".body"))) for name in PAGES},
    )


def assert_as_clean(project, name="clean"):
    assert shown(project.sphinx()) == shown(project.sphinx("-E", "-a", output=name))


def test_a_data_file_changes_every_page_that_shows_its_values_and_no_other(project):
    before = project.sphinx()
    written = (before.folder / "plain.html").stat().st_mtime_ns
    old = before.text("prose")
    run = project.replace("9000,600", "9000,900").sphinx()
    assert run.text("prose") != old
    assert (run.folder / "plain.html").stat().st_mtime_ns == written
    assert_as_clean(project)


def test_an_unchanged_case_writes_no_page(project):
    folder = project.sphinx().folder
    # Sphinx 8 is always given the front page to write, or it would skip the stale ones too.
    pages = [name for name in PAGES if name != "index" or sphinx.version_info >= (9,)]
    times = [(folder / f"{name}.html").stat().st_mtime_ns for name in pages]
    project.sphinx()
    assert [(folder / f"{name}.html").stat().st_mtime_ns for name in pages] == times


def test_builders_that_share_doctrees_each_catch_up(project):
    project.sphinx()
    project.replace("beta = 2 %", "beta = 3 %").sphinx(builder="text")
    assert_as_clean(project)


def test_a_file_restored_with_an_old_time_is_read_again(project):
    assert project.sphinx().status == 0
    project.replace("beta = 2 %", "beta = 20 %")
    os.utime(project.root / "calculations.rst", (1e9, 1e9))
    assert project.sphinx().status == 1


def test_an_included_file_is_an_input(project):
    project.write("calculations.rst", ".. include:: sums.txt\n").write("sums.txt", CALCULATIONS)
    assert project.sphinx().status == 0
    project.write("sums.txt", CALCULATIONS.replace("t1 = 1 year", "t1 = 1"))
    os.utime(project.root / "sums.txt", (1e9, 1e9))
    assert "sums.txt:20" in project.sphinx().messages()


def test_an_item_can_move_to_a_document_that_is_read_earlier(project):
    project.sphinx()
    head, mark, tail = HAZARDS.partition(".. safety-requirement::")
    project.write("hazards.rst", head).append("calculations.rst", mark + tail)
    assert project.sphinx().status == 0
    assert_as_clean(project)


def needs_file(rate):
    need = {"id": "CALC_FAR", "type": "calculation", "title": "Far", "content": f"pfh = {rate} FIT"}
    need |= {"demonstrates": ["THR_BRAKE"], "pfh": 1e-12, "docname": "far"}
    return json.dumps({"current_version": "1", "versions": {"1": {"needs": {"CALC_FAR": need}}}})


@pytest.mark.parametrize("external", [False, True])
def test_imported_and_external_needs_are_inputs_and_are_computed_here(project, external):
    if external:
        source = {"json_path": "far.json", "base_url": "../far", "version": "1"}
        project.configure(needs_external_needs=[source])
    else:
        project.append("calculations.rst", ".. needimport:: far.json")
    assert project.write("far.json", needs_file(1)).sphinx().status == 0
    assert "thr-unmet" in project.write("far.json", needs_file(90)).sphinx().rules()
    assert_as_clean(project)


def test_an_interrupted_build_leaves_the_next_one_correct(project):
    project.append(
        "conf.py",
        """
        import os

        def setup(app):
            def stop(app, page, *_):
                if page == "tables" and os.path.exists(app.srcdir / "stop"):
                    raise KeyboardInterrupt
            app.connect("html-page-context", stop)
        """,
    )
    project.sphinx()
    stopped = project.write("stop", "").replace("9000,600", "9000,900").sphinx()
    assert stopped.status != 0
    assert not (stopped.folder / "safety.json").exists()
    (project.root / "stop").unlink()
    assert_as_clean(project.write("modules.csv", MODULES))


def test_parallel_reading_changes_nothing(project):
    assert shown(project.sphinx("-j", "2")) == shown(project.sphinx(output="serial"))


def test_a_duplicate_between_parallel_readers_fails_until_one_goes(project):
    twin = (
        ".. calculation:: Twin\n   :id: CALC_RELAY\n   :demonstrates: THR_BRAKE\n\n   pfh = 1 FIT"
    )
    project.append("tables.rst", twin)
    assert [project.sphinx("-j", "3").rules() >= {"lost-item"} for _ in range(2)] == [True, True]
    project.write("calculations.rst", CALCULATIONS.partition(".. calculation:: Brake")[0])
    run = project.sphinx("-j", "3")
    assert (run.status, run.data["items"]["CALC_RELAY"]["title"]) == (0, "Twin")


EDITS = (
    ("beta = 2 %", "beta = 20 %"),
    ("9000,600", "9000,tbd"),
    ("3000,400", "3000,450"),
    (":value: 1e-7 /h", ":value: 9e-8 /h"),
    (":: Brake relay", ":: Relay of the brake"),
    (":id: CALC_CHANNEL", ":id: CALC_GONE"),
    (".. safety-function::", ".. safety-function:"),
    (":severity: critical", ":severity: catastrophic"),
    ("No value stands here.", ".. needextend:: THR_BRAKE\n   :scope: each"),
    ('project = "Train stop"', 'project = "Train stop"; safety_stage = "release"'),
)


@pytest.mark.parametrize("seed", range(3))
def test_any_sequence_of_edits_equals_a_clean_build(project, seed):
    chance, made = random.Random(seed), set()
    project.sphinx()
    for step in range(6):
        edit = chance.choice(EDITS)
        project.replace(*(edit[::-1] if edit in made else edit))
        made ^= {edit}
        assert_as_clean(project, f"clean{step}")


def test_the_order_of_documents_changes_no_value(tmp_path):
    first, second = Project(tmp_path / "first"), Project(tmp_path / "second")
    second.write("hazards.rst", CALCULATIONS).write("calculations.rst", HAZARDS)
    one, other = first.check(), second.check()
    assert all(one.values(key) == other.values(key) for key in one.data["items"])


def test_what_a_release_with_another_layout_left_behind_is_rebuilt(project):
    stored = [path for path in project.sphinx().folder.parent.rglob("*") if path.is_file()]
    pickled = [path for path in stored if path.read_bytes().startswith(b"\x80")]
    assert {".pickle", ".doctree"} <= {path.suffix for path in pickled}
    for path in pickled:
        path.write_bytes(path.read_bytes().replace(b"sphinx_safety.", b"sphinx_before."))
    run = project.sphinx()
    assert (run.status, run.data["items"]["THR_BRAKE"]["verdict"]) == (0, "met")
