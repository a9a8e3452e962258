"""Sound input, damaged at random: each reader gives an answer or an InputError, and nothing else.

For a longer run with other seeds: FUZZ_ROUNDS=20000 pytest tests/test_fuzzing.py
"""

import contextlib
import os
import random
import re
import tomllib

import pytest

from sphinx_safety.case.evidence.review_file import read_reviews
from sphinx_safety.case.importing import import_items
from sphinx_safety.case.model.files import ProjectFiles
from sphinx_safety.case.queries.changes import compare
from sphinx_safety.diagnostics import InputError
from sphinx_safety.exports.open_psa import as_open_psa
from sphinx_safety.exports.reqif import as_reqif
from sphinx_safety.exports.workbook import as_workbook
from sphinx_safety.methods.framework import calculate
from sphinx_safety.methods.trees.open_psa.solving import Wanted, solve_model
from sphinx_safety.readers.baseline import read_baseline
from sphinx_safety.readers.junit import read_junit
from sphinx_safety.readers.open_psa import read_model
from sphinx_safety.selftest.checks import HERE
from sphinx_safety.views.cards import blocks_of
from tests.support.cases import judge, thread
from tests.support.environment import ROOT

ROUNDS = int(os.environ.get("FUZZ_ROUNDS", "300"))
PIECES = [
    *[
        "0",
        "1",
        "-1",
        "2",
        "0.5",
        "1e300",
        "1e-300",
        "99999999",
        "nan",
        "null",
        "true",
        "[]",
        "{}",
        "[",
        "]",
        "(",
        ")",
        ",",
        ";",
        "=",
        ".",
        "-",
        "%",
        "/h",
        "h",
        '"',
        "<",
        ">",
        "#",
        "and",
        "not",
        "->",
        "top",
    ],
    "",
    "\n",
    "é",
    "\0",
]
CALCULATIONS = tomllib.loads((HERE / "values.toml").read_text(encoding="utf-8"))["value"]


def damaged(text, chance):
    words = re.findall(r"[\d.]+(?:e-?\d+)?|\w+|\W", text)
    for _ in range(chance.choice([1, 1, 2, 3])):
        numbers = [index for index, word in enumerate(words) if word[:1].isdigit()]
        index = (
            chance.choice(numbers)
            if numbers and chance.random() < 0.5
            else chance.randrange(len(words))
        )
        words[index] = chance.choice(PIECES if chance.random() < 0.7 else words)
    return "".join(words)


@pytest.mark.parametrize("entry", CALCULATIONS, ids=lambda entry: entry["method"])
def test_calculations(entry, tmp_path):
    chance, answered = random.Random(f"{entry['body']}{ROUNDS}"), 0
    for number in range(ROUNDS // 5):
        texts = {"body": entry["body"], **entry.get("files", {})}
        victim = chance.choice(list(texts))
        texts[victim] = damaged(texts[victim], chance) if number else texts[victim]
        for name, text in texts.items():
            (tmp_path / name).write_text(text, encoding="utf-8")
        with contextlib.suppress(InputError):
            result = calculate(entry["method"], texts["body"], tmp_path)
            assert all(abs(output.value) < float("inf") for output in result.outputs.values()), (
                texts
            )
            answered += 1
            if answered % 10 == 0:
                case = judge(thread("1e-3 /h", texts["body"], entry["method"]), tmp_path)
                assert blocks_of(case, case.items["C"]), texts
    assert answered


def model():
    body = "mission_time = 1 year\ntop = atleast(2, a, b, c) and not d\nd = fixed(0.1)\na = exponential(1e-6 /h)\nb = repairable(rate = 1e-6 /h, mttr = 8 h)\nc = tested(rate = 1e-6 /h, interval = 1 month)"
    return as_open_psa({"C": calculate("fault-tree", body).model})


def stored(name):
    return lambda: (ROOT / name).read_bytes()


BASELINE = ROOT / "tests/cli/format_1/baseline.json"
READERS = {
    "model.xml": (model, lambda path: solve_model(read_model([(path, "m")]), Wanted(cut_sets=True))),
    "results.xml": (stored("docs/evidence/illustrative-results.xml"), lambda path: read_junit(path, "r")),
    "safety.json": (BASELINE.read_bytes, lambda path: compare(read_baseline(BASELINE, "a"), read_baseline(path, "b"))),
    "safety-reviews.txt": (stored("tests/cli/format_1/safety-reviews.txt"), lambda path: read_reviews(ProjectFiles(path.parent))),
    "log.csv": (lambda: b"ID,Hazard,Severity,THR (1/h)\nH1,Fire,critical,1e-7\nH2,Smoke,marginal,2.5e-7\n", lambda path: import_items(path, "l", {})),
    "items.reqif": (lambda: as_reqif(judge(thread())), lambda path: import_items(path, "i", {})),
    "items.xlsx": (lambda: as_workbook(judge(thread())), lambda path: import_items(path, "i", {})),
}  # fmt: skip


@pytest.mark.parametrize("name", READERS)
def test_files(name, tmp_path):
    sound, read = READERS[name][0](), READERS[name][1]
    chance, path = random.Random(f"{name}{ROUNDS}"), tmp_path / name
    path.write_bytes(sound)
    assert read(path)
    for _ in range(ROUNDS):
        place = chance.randrange(len(sound))
        if name.endswith("xlsx") or chance.random() < 0.2:
            path.write_bytes(
                sound[:place]
                + chance.randbytes(1)
                + sound[place + chance.choice([1, 1, 50, 10**6]) :]
            )
        else:
            path.write_bytes(damaged(sound.decode(), chance).encode())
        with contextlib.suppress(InputError):
            read(path)
