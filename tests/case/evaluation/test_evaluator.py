"""The order of evaluation, the files that it reads and the results that it keeps."""

import struct

import pytest

import sphinx_safety
from sphinx_safety.case.evaluation import cache
from sphinx_safety.case.model.files import ProjectFiles
from tests.support.calculations import close
from tests.support.cases import errors, item, judge, thread

PART = "environment = GB\nfan = part(rate = 20 FIT)  # Maker"


def test_a_calculation_waits_for_one_that_it_names_by_a_word():
    rack = item("calculation", "D", "a = assembly(Z, quantity = 2)", method="prediction")
    board = item("calculation", "Z", PART, method="prediction")
    case = judge([*thread(body="pfh = D.failure_rate"), rack, board])
    assert case.thrs["T"].achieved == close(4e-8)


def test_an_unusable_require_breaks_all_that_rests_on_its_calculation():
    case = judge([*thread(body="pfh = D.x"), item("calculation", "D", "x = 1 FIT\nrequire x < 3")])
    assert errors(case) == {"calculation-error", "thr-not-demonstrated"}


@pytest.mark.parametrize(("name", "label"), [("/t.csv", "t.csv"), ("t.csv", "deep/t.csv")])
def test_a_path_starts_at_the_document_or_at_the_root(tmp_path, name, label):
    assert ProjectFiles(tmp_path).locate(name, "deep/page.rst").label == label


def test_a_kept_result_with_one_changed_number_is_not_used(tmp_path):
    cache.Cache(tmp_path).put("key", 5e-7)
    (path,) = tmp_path.iterdir()
    assert cache.Cache(tmp_path).get("key") == 5e-7
    path.write_bytes(path.read_bytes().replace(struct.pack(">d", 5e-7), struct.pack(">d", 5e-9)))
    assert cache.Cache(tmp_path).get("key") is None


@pytest.mark.parametrize("name", ["method.py", "handbook.toml"])
def test_changed_code_of_the_same_version_is_another_tool(tmp_path, monkeypatch, name):
    def tool(text):
        (tmp_path / name).write_text(text)
        return cache._tool.__wrapped__()

    monkeypatch.setattr(sphinx_safety, "__file__", str(tmp_path / "__init__.py"))
    assert tool("x = 1") != tool("x = 2")
