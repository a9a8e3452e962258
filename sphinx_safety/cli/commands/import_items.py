"""``sphinx-safety import``"""

import sys
from pathlib import Path

import click

from sphinx_safety.case.importing import OPTIONS, import_items
from sphinx_safety.cli.project import PATH
from sphinx_safety.diagnostics import InputError
from sphinx_safety.exports.delivery.atomic import write_atomically
from sphinx_safety.exports.sources.documents import as_myst, as_rst

_SUFFIXES = {"rst": ".rst", "myst": ".md", "md": ".md"}


@click.command(
    params=[
        click.Option([f"--{name.replace('_', '-')}"], help=text) for name, text in OPTIONS.items()
    ]
)
@click.argument("file", type=PATH)
@click.option("--output", "-o", type=PATH, help="The document to write; beside FILE if left out.")
@click.option("--format", "language", help="rst or myst; by the output's suffix if left out.")
@click.option("--force", is_flag=True, help="Overwrite the document.")
def command(
    file: Path, output: Path | None, language: str | None, force: bool, **options: str | None
) -> None:
    """Convert a table of items, once, to a document.

    FILE is a CSV or TSV file, a workbook (xlsx, xls, ods) or a ReqIF file.
    """
    language = language or ("myst" if output and output.suffix == ".md" else "rst")
    if language not in _SUFFIXES:
        raise InputError("Give --format as rst or myst.")
    target = output or file.with_suffix(_SUFFIXES[language])
    if target.exists() and (not force or target.samefile(file)):
        raise InputError(
            f"{target} exists. Name another with -o, or overwrite a document with --force."
        )
    given = {name: value for name, value in options.items() if value is not None}
    imported = import_items(file, str(file), given)
    title = file.stem.replace("_", " ").replace("-", " ").strip().capitalize() or "Items"
    write_atomically(
        target, (as_rst if language == "rst" else as_myst)(title, imported.items).encode()
    )
    for warning in imported.warnings:
        print(f"warning: {warning}", file=sys.stderr)
    print(" ".join(imported.notes))
    count = len(imported.items)
    print(f"Wrote {count:,} item{'s' * (count != 1)} to {target}. Add it to a toctree.")
