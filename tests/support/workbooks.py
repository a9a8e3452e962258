"""The named cells of a workbook, as stored and as LibreOffice recalculates them."""

import io
import subprocess

import openpyxl

from tests.support.calculations import close
from tests.support.environment import program


def named(book):
    cells = ((name, *next(entry.destinations)) for name, entry in book.defined_names.items())
    return {name: book[sheet][address] for name, sheet, address in cells}


def cached(data):
    return {
        name: cell.value
        for name, cell in named(openpyxl.load_workbook(io.BytesIO(data), data_only=True)).items()
    }


def recalculator(folder):
    def run(data, change=lambda book: None, **inputs):
        """openpyxl drops the stored values, so LibreOffice has to compute every one."""
        book = openpyxl.load_workbook(io.BytesIO(data))
        for name, value in inputs.items():
            named(book)[name].value = value
        change(book)
        book.save(folder / "in.xlsx")
        options = [
            f"-env:UserInstallation={(folder / 'profile').as_uri()}",
            "--headless",
            "--convert-to",
            "xlsx",
        ]
        subprocess.run(
            [program("soffice"), *options, "--outdir", folder / "out", folder / "in.xlsx"],
            check=True,
            capture_output=True,
        )
        return cached(run.output.read_bytes())

    run.output = folder / "out/in.xlsx"
    return run


def assert_same(found, expected, but=()):
    assert found.keys() == expected.keys()
    for name, value in expected.items():
        if not name.endswith(("inputs_changed", *but)) and found[name] != "rebuild":
            assert found[name] == (close(value, 1e-9) if isinstance(value, float) else value), name
