"""One case in different checkouts: with LF or CRLF, and in any folder."""

import hashlib
import json
import os
import random
import shutil
import subprocess

import pytest

from sphinx_safety.case.model import digests
from tests.support.environment import ROOT, program
from tests.support.projects import PASSING, Project, cli, process

MORE = """\
More
====

.. evidence:: Bench test
   :id: EV
   :file: data\\record.pdf
   :junit: data\\results.xml
   :supports: REQ_STOP

.. safety-import:: data\\conditions.csv
   :type: srac
"""
CASE = PASSING | {
    "conf.py": f"{PASSING['conf.py']}release = '1'\n",
    "more.rst": MORE,
    "data/record.pdf": "A record\nof two lines\n",
    "data/results.xml": '<testsuite>\n<testcase name="a"/>\n</testsuite>\n',
    "data/conditions.csv": 'ID,Title,Description,Site\nSRAC_1,"Keep\ncool","One\nand two","North\nSouth"\n',
}
ENDS = ("\n", "\r\n")
#: No NUL gives it away.
BINARY = b"\x89\x01\x02\r\n\x03\xff\n"


def checkout(root, end):
    return Project(root, {name: text.replace("\n", end) for name, text in CASE.items()})


def sha(data):
    return hashlib.sha256(data).hexdigest()


def changes(old, project, *new):
    return [c["what"] for c in cli("diff", old, *new, "-C", project.root, "--json").data["changed"]]


def git(folder, *arguments):
    settings = ("user.name=A", "user.email=a@example.invalid", "core.safecrlf=false")
    command = [program("git"), *(part for one in settings for part in ("-c", one)), *arguments]
    return subprocess.run(command, cwd=folder, capture_output=True, check=True).stdout


def test_both_checkouts_give_the_same_safety_json_and_reviews(tmp_path):
    stored = set()
    for number, end in enumerate(ENDS):
        project = checkout(tmp_path / str(number), end)
        cli("review", "THR_BRAKE", "EV", "SRAC_1", "--by", "Engineer C", "-C", project.root)
        reviews = project.read("safety-reviews.txt")
        run = project.write("safety-reviews.txt", reviews.replace("\n", end)).check()
        assert (run.status, len(run.data["reviews"])) == (0, 3)
        stored.add((run.out, reviews))
    assert len(stored) == 1


@pytest.mark.parametrize(("then", "now"), [ENDS, ENDS[::-1], ENDS[1:] * 2])
def test_a_baseline_that_hashed_the_bytes_still_matches(tmp_path, then, now):
    data = checkout(tmp_path, then).write("data/record.pdf", "Mixed\r\nends\n").check().data
    data["files"] = {name: sha((tmp_path / name).read_bytes()) for name in data["files"]}
    del data["other_line_ends"]
    project = checkout(tmp_path, now).write("data/record.pdf", "Mixed\r\nends\n")
    project.write("old.json", json.dumps(data)).write("new.json", project.check().out)
    assert changes(tmp_path / "old.json", project, tmp_path / "new.json") == []
    project.write("modules.csv", CASE["modules.csv"].replace("600", "601").replace("\n", now))
    assert changes(tmp_path / "old.json", project) == ["file modules.csv"]


def test_what_the_first_release_stored_matches_with_crlf(tmp_path):
    files = (ROOT / "tests/cli/format_1").iterdir()
    texts = {p.name: p.read_text("utf-8").replace("\n", "\r\n") for p in files if p.is_file()}
    project = Project(tmp_path, texts)
    assert [review["changed"] for review in project.check().data["reviews"]] == [[], [], []]
    assert changes(tmp_path / "baseline.json", project) == []


def test_line_ends_count_in_a_binary_file(tmp_path):
    project = checkout(tmp_path, "\n").write("data/record.pdf", BINARY)
    cli("review", "EV", "--by", "Engineer C", "-C", tmp_path)
    run = project.check()
    assert (run.status, run.data["files"]["data/record.pdf"]) == (0, sha(BINARY))
    project.write("old.json", run.out).write("data/record.pdf", BINARY.replace(b"\r\n", b"\n"))
    assert changes(tmp_path / "old.json", project) == ["file data/record.pdf"]
    assert project.check().rules() == {"review-suspect"}


def test_a_review_that_took_a_binary_file_for_text_still_matches(tmp_path):
    project = checkout(tmp_path, "\n").write("data/record.pdf", BINARY)
    cli("review", "EV", "--by", "Engineer C", "-C", tmp_path)
    short = sha(BINARY.replace(b"\r\n", b"\n"))[:16]
    reviews = project.read("safety-reviews.txt").replace(sha(BINARY), short)
    assert short in reviews
    assert project.write("safety-reviews.txt", reviews).check().status == 0
    assert project.write("data/record.pdf", BINARY * 2).check().rules() == {"review-suspect"}


def test_reviews_keep_their_line_ends(project):
    project.write("safety-reviews.txt", "# sphinx-safety reviews, format 1\r\n")
    assert cli("review", "THR_BRAKE", "--by", "Engineer C", "-C", project.root).status == 0
    assert (project.root / "safety-reviews.txt").read_bytes().count(b"\r\n") == 2


def test_a_pin_taken_with_crlf_holds_with_lf(tmp_path):
    below = checkout(tmp_path / "below", "\n").check().out
    pin = sha(below.replace("\n", "\r\n").encode())
    related = f".. related-case:: B\n   :id: B\n   :file: b.json\n   :version: 1\n   :sha256: {pin}"
    above = Project(tmp_path / "above").append("index.rst", related)
    assert above.write("b.json", below).check().messages("related-case") == ""
    assert "has changed" in above.write("b.json", f"{below} ").check().messages("related-case")


def test_text_is_what_git_converts(tmp_path, monkeypatch):
    monkeypatch.setattr(digests, "_CHUNK", 7)
    draw, pieces = random.Random(1), [b"word " * 9, b"\r\n", b"\n", b"\xfc\x1b", b"\x01", b"\x1a", b"\r", b"\0"]  # fmt: skip
    samples = [b"".join(draw.choices(pieces, (30, 9, 5, 3, 4, 2, 1, 1), k=12)) for _ in range(150)]
    Project(tmp_path, {str(number): data for number, data in enumerate(samples)})
    git(tmp_path, "init")
    listed = [line.split() for line in git(tmp_path, "ls-files", "-o", "--eol").splitlines()]
    binary = {int(line[-1]) for line in listed if b"w/-text" in line}
    assert 30 < len(binary) < 120
    for number, data in enumerate(samples):
        found, unix = digests.digests_of(tmp_path / str(number)), data.replace(b"\r\n", b"\n")
        forms = (data, data) if number in binary else (unix, unix.replace(b"\n", b"\r\n"))
        assert (found.exact, found.lf, found.crlf) == tuple(map(sha, (data, *forms)))


def test_a_file_that_changed_after_it_was_read_keeps_the_hash_of_what_was_read(tmp_path):
    (tmp_path / "a").write_bytes(b"new\r\n")
    assert digests.digests_as_read(tmp_path / "a", sha(b"old\r\n")).lf == sha(b"old\r\n")


def test_a_clean_tree_under_autocrlf_in_a_folder_that_is_not_ascii(tmp_path):
    top = tmp_path / "Bahnübergang Süd"
    project = checkout(top / "道口 (neu)", "\n")
    git(top, "init")
    for step in (("config", "core.autocrlf", "true"), ("add", "."), ("commit", "-m", "A state")):
        git(top, *step)
    legacy = os.environ | {"LC_ALL": "C", "PYTHONUTF8": "0", "PYTHONCOERCECLOCALE": "0"}
    run = process("diff", "HEAD", "-C", project.root, env=legacy)
    assert (run.status, run.out) == (0, "Nothing has changed.\n"), run.err
    project.replace("9000,600", "9000,601")
    assert changes("HEAD", project) == ["file modules.csv"]


def test_without_git_diff_says_so(project, monkeypatch):
    monkeypatch.setenv("PATH", str(project.root))
    run = cli("diff", "HEAD", "-C", project.root)
    assert (run.status, "Install git" in run.err) == (2, True)


def test_a_new_case_in_a_folder_that_is_not_ascii_builds(tmp_path):
    root = tmp_path / "Bahnübergang Şişli [道口]"
    assert f'build "{root}"' in cli("init", root).out
    assert cli("build", root, "--format", "html,xlsx").status == 0
    assert "[道口]" in (root / "_build/html/docs/index.html").read_text(encoding="utf-8")


def test_backslashes_part_folders_on_every_system(project, tmp_path):
    folder = tmp_path / "geteilte Daten" / "neu"
    folder.mkdir(parents=True)
    shutil.move(project.root / "modules.csv", folder / "Größen.csv")
    project.replace('"modules.csv"', r'"..\geteilte Daten\neu\Größen.csv"')
    run = project.configure(safety_data_paths=[r"..\geteilte Daten"]).check()
    assert (run.status, "../geteilte Daten/neu/Größen.csv" in run.data["files"]) == (0, True)


def test_a_table_that_git_lfs_has_not_fetched_says_so(project):
    project.write("modules.csv", "version https://git-lfs.github.com/spec/v1\noid sha256:0\n")
    assert "git lfs pull" in project.check().messages()
