"""Pipes, as Windows has them: in a legacy code page, and closed early."""

import io
import os
import re
import subprocess
import sys
from contextlib import redirect_stderr, redirect_stdout, suppress

import pytest
from hypothesis import given
from hypothesis import strategies as st
from sphinx.cmd.build import build_main

from sphinx_safety.cli import main
from sphinx_safety.exports.console.legacy_numbers import plain_numbers
from sphinx_safety.exports.console.text import as_text
from sphinx_safety.language.formatting import format_number
from sphinx_safety.views.model import Fields
from tests.support.calculations import close
from tests.support.projects import process

POWERS = re.compile(r"[×⁰¹²³⁴-⁹⁻]|\\u20|10\?")


class Console(io.BytesIO):
    def isatty(self):
        return True


def through(encoding, run, *arguments, kind=io.BytesIO):
    stream = io.TextIOWrapper(kind(), encoding=encoding, errors="backslashreplace", newline="")
    with redirect_stdout(stream), redirect_stderr(stream), suppress(SystemExit):
        run(list(map(str, arguments)))
    stream.flush()
    return stream.buffer.getvalue()


@pytest.mark.parametrize(
    ("text", "plain"),
    [
        ("6.64 × 10⁻⁸ /h", "6.64e-8 /h"),
        ("−1 × 10⁻¹² and 2,5·10⁷", "-1e-12 and 2,5e7"),
        ("λ ≤ 10⁻⁹ h⁻¹", "λ <= 10^-9 h^-1"),
        ("1/2 × 10⁻⁶, t1 × 10³, 2 × 10⁻¹˙⁵", "1/2 x 10^-6, t1 x 10^3, 2 x 10^-1.5"),
        ("Süd – m²/index.rst", "Süd – m²/index.rst"),
        ("  A  1 × 10⁻⁷ /h  met\n  B  1 /h         met", "  A  1e-7 /h      met\n  B  1 /h         met"),
    ],
)  # fmt: skip
def test_plain_numbers(text, plain):
    assert plain_numbers(text) == plain


@given(st.floats(1e-300, 1e300), st.sampled_from([1, -1]))
def test_a_plain_number_reads_back_as_its_value(size, sign):
    assert float(plain_numbers(format_number(sign * size, 15))) == close(sign * size, 1e-13)


def test_a_rate_is_never_wrapped():
    for words in range(40, 56):
        assert "6.64 × 10⁻⁸ /h" in as_text([Fields([("a", f"{'x' * words} 6.64 × 10⁻⁸ /h")])])


@pytest.mark.parametrize(
    ("encoding", "command"),
    [
        ("cp1252", ["check", "ROOT"]),
        ("cp437", ["explain", "THR_BRAKE", "ROOT"]),
        ("cp932", ["diff", "ROOT/old.json", "-C", "ROOT"]),
        ("ascii", ["diff", "ROOT/old.json", "-C", "ROOT", "--format", "markdown"]),
    ],
)
def test_a_legacy_pipe_gets_plain_rates_in_utf_8(project, encoding, command):
    project.write("old.json", project.check().out).replace("1e-7 /h", "2.5e-12 /h")
    project.replace("Undetected failure", "Отказ")
    text = through(
        encoding, main, *(a.replace("ROOT", str(project.root)) for a in command)
    ).decode()
    assert "2.5e-12 /h" in text
    assert not POWERS.search(text)
    assert "Отказ" in text or command[0] == "check"


def test_a_legacy_console_keeps_its_encoding(project):
    project.replace("Undetected failure", "Störung")
    text = through("latin-1", main, "explain", "THR_BRAKE", project.root, kind=Console)
    assert ("Störung".encode("latin-1") in text, b"1e-7 /h" in text) == (True, True)


def test_json_is_the_same_on_any_pipe(project):
    project.replace("1e-7 /h", "1e-9 /h")
    run = process("check", project.root, "--json", env=os.environ | {"PYTHONIOENCODING": "cp1252"})
    assert (run.status, run.out) == (1, project.check().out)
    assert "1e-9 /h" in run.err


def test_plain_sphinx_build_on_a_legacy_pipe(project, tmp_path):
    project.replace("1e-7 /h", "2.5e-12 /h")
    options = ("-b", "dummy", "-w", tmp_path / "log", project.root, tmp_path / "out")
    text = through("cp1252", build_main, *options).decode("cp1252")
    assert re.search(r"THR_BRAKE +2.5e-12 /h", text)
    assert re.search(r"is not met.*2.5e-12 /h", text)
    assert not POWERS.search(text)


def run_into(output, *arguments):
    command = [sys.executable, "-m", "sphinx_safety.cli", *map(str, arguments)]
    return subprocess.run(command, stdout=output, stderr=output, check=False).returncode


@pytest.mark.parametrize(
    ("value", "options", "status"),
    [("1e-7", ["--json"], 0), ("1e-9", [], 1), ("1e-7", ["--nonesuch"], 2)],
)
def test_a_closed_pipe_leaves_the_status_as_it_is(project, value, options, status):
    reader, writer = os.pipe()
    os.close(reader)
    with os.fdopen(writer, "wb") as pipe:
        assert run_into(pipe, "check", project.replace("1e-7", value).root, *options) == status


@pytest.mark.skipif(sys.platform != "linux", reason="needs Linux's device that is always full")
def test_output_that_cannot_be_stored_is_no_success():
    with open("/dev/full", "wb") as full:  # noqa: PTH123
        assert run_into(full, "check", "--help") == 2
