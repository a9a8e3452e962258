import subprocess

import pytest

from sphinx_safety.extension.builders.paper.content.commit import source_commit
from tests.support.environment import program


@pytest.fixture
def repository(tmp_path):
    def git(*arguments):
        identity = ["-c", "user.name=A", "-c", "user.email=a@example.org", "-c", "commit.gpgsign=0"]
        command = [program("git"), "-C", tmp_path, *identity, *arguments]
        return subprocess.run(command, capture_output=True, check=True, text=True).stdout.strip()

    source = tmp_path / "case"
    source.mkdir()
    for name in ("şema.rst", "other.rst"):
        (source / name).write_text("committed")
    git("init")
    git("add", ".")
    git("commit", "-m", "First")
    return source, git("rev-parse", "HEAD")


def test_clean_inputs_give_the_commit_whatever_else_lies_about(repository):
    source, commit = repository
    (source / "safety-case.pdf").write_text("output")
    assert source_commit(source, ["şema.rst"]) == commit


@pytest.mark.parametrize("name", ["şema.rst", "new.csv"])
def test_an_edited_or_untracked_input_is_declared(repository, name):
    source, commit = repository
    (source / name).write_text("edited")
    assert source_commit(source, [name]) == f"{commit}, with changes that are not committed"


def test_a_deleted_file_is_declared(repository):
    source, _ = repository
    (source / "other.rst").unlink()
    assert "not committed" in source_commit(source, ["şema.rst"])


def test_no_repository_is_no_error(tmp_path, monkeypatch):
    monkeypatch.setenv("GIT_CEILING_DIRECTORIES", str(tmp_path.parent))
    assert source_commit(tmp_path, []).startswith("not known")
