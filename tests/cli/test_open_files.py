"""Files that are open in Excel or a PDF viewer, which Windows then neither replaces nor removes."""

import errno
import json
import os
from contextlib import ExitStack, contextmanager
from pathlib import Path

import openpyxl
import pytest

from sphinx_safety.case.model import files
from sphinx_safety.exports.delivery import atomic
from tests.support.projects import cli

BOOK = "safety-case.xlsx"
OUTPUTS = ("html/index.html", "safety-case.pdf", BOOK, "safety.json", "junit.xml")


@contextmanager
def held_open(path):
    """Real on Windows. Elsewhere its refusals are imitated."""

    def refusing(action):
        def attempt(*paths, **options):
            if Path(paths[-1]) == path:
                raise PermissionError(errno.EACCES, "Access is denied", str(paths[0]))
            return action(*paths, **options)

        return attempt

    with path.open("rb"), pytest.MonkeyPatch.context() as patch:
        patch.setattr(atomic, "_PAUSES", (0,))
        for name in () if os.name == "nt" else ("unlink", "replace"):
            patch.setattr(os, name, refusing(getattr(os, name)))
        yield


def contents(folder):
    return {
        path.relative_to(folder).as_posix(): (path.read_bytes(), path.stat().st_mtime_ns)
        for path in folder.rglob("*")
        if path.is_file() and ".doctrees" not in path.parts
    }


@pytest.mark.parametrize("name", [BOOK, "safety.json"])
def test_the_other_outputs_are_written_and_the_open_one_is_marked(project, name):
    built, command = project.root / "_build", ("build", project.root, "--format", "xlsx,reqif")
    assert cli(*command).status == 0
    before = contents(built)
    project.replace("= 30 FIT", "= 31 FIT")
    with held_open(built / name):
        run = cli(*command)
    after = contents(built)
    assert run.status == 2
    assert f"error: {name} is out of date" in run.err
    assert "Close it" in run.err
    assert name not in run.out
    assert after.keys() == {*before, f"{name} is OUT OF DATE.txt"}
    assert [key for key in before if before[key] == after[key]] == [name]
    assert cli(*command).status == 0
    assert contents(built).keys() == before.keys()


def test_an_open_pdf_does_not_hold_up_the_other(project):
    built = project.write("_build/safety-case.pdf", "old").root / "_build"
    with held_open(built / "safety-case.pdf"):
        run = cli("build", project.root, "--format", "pdf")
    assert (run.status, project.read("_build/safety-case.pdf")) == (2, "old")
    assert "Wrote technical-safety-report.pdf" in run.out, run.err
    assert (built / "technical-safety-report.pdf").read_bytes().startswith(b"%PDF")
    assert json.loads(project.read("_build/safety.json"))["passed"]


@pytest.mark.parametrize(
    ("name", "formats"), [(BOOK, "html"), (BOOK, "xlsx"), ("junit.xml", "pdf")]
)
def test_nothing_goes_that_this_build_would_not_bring_back(project, name, formats):
    for output in (*OUTPUTS, "html/.buildinfo"):
        project.write(f"_build/{output}", f"old {output}")
    before = contents(project.root / "_build")
    with held_open(project.root / "_build" / name):
        run = cli("build", project.root, "--format", formats)
    assert (run.status, f"{name} is open" in run.err, "Close it" in run.err) == (2, True, True)
    assert contents(project.root / "_build") == before


def test_a_file_that_is_closed_during_the_build_is_replaced(project, monkeypatch):
    from sphinx_safety.extension import runner

    book, check = project.write(f"_build/{BOOK}", "old").root / "_build" / BOOK, runner.check
    with ExitStack() as excel:
        excel.enter_context(held_open(book))
        monkeypatch.setattr(runner, "check", lambda *given: excel.close() or check(*given))
        run = cli("build", project.root, "--format", "xlsx")
    assert (run.status, "Close it" in run.err) == (0, True)
    assert contents(book.parent).keys() == {BOOK, "safety.json", "junit.xml"}
    assert "Summary" in openpyxl.load_workbook(book)


@pytest.mark.parametrize("name", [BOOK, "junit.xml"])
def test_under_plain_sphinx_build(project, name):
    folder = project.sphinx(builder="safety-xlsx").folder
    before = contents(folder)
    with held_open(folder / name):
        run = project.sphinx(builder="safety-xlsx")
    assert (run.status, f"{name} is open" in run.err) == (2, True)
    assert contents(folder).keys() == {*before, f"{name} is OUT OF DATE.txt"}


def test_open_reviews_stay_whole(project):
    review = ("review", "--by", "Engineer C", "-C", project.root)
    cli(*review, "THR_BRAKE")
    before = contents(project.root)
    with held_open(project.root / "safety-reviews.txt"):
        run = cli(*review, "HAZ_SPAD")
    assert (run.status, "safety-reviews.txt is open" in run.err) == (2, True)
    assert contents(project.root) == before


def test_a_moment_of_use_is_waited_out(tmp_path, monkeypatch):
    path = tmp_path / "file"
    path.write_bytes(b"old")
    with ExitStack() as scanner:
        scanner.enter_context(held_open(path))
        pauses = iter([lambda: None, scanner.close])
        monkeypatch.setattr(atomic.time, "sleep", lambda _: next(pauses)())
        atomic.write_atomically(path, b"new")
    assert path.read_bytes() == b"new"


@pytest.mark.parametrize("sign", ["~$modules.csv", ".~lock.modules.csv#"])
def test_an_open_input_is_read_as_saved_and_that_is_said(project, sign):
    before = project.check()
    with held_open(project.write(sign, "Engineer A").root / "modules.csv"):
        run = project.check()
    assert (run.status, run.out) == (0, before.out)
    assert ("as last saved" in before.err, "as last saved" in run.err) == (False, True)


def test_an_input_that_cannot_be_read_fails_although_it_passed_before(project, monkeypatch):
    def refuse(path):
        raise PermissionError(errno.EACCES, "Permission denied")

    assert project.sphinx(builder="dummy").status == 0
    monkeypatch.setattr(files, "digest_of", refuse)
    run = project.sphinx(builder="dummy")
    assert (run.status, "open in Excel" in run.messages()) == (1, True)
