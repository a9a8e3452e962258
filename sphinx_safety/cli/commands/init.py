"""``sphinx-safety init``"""

import re
from pathlib import Path

import click

from sphinx_safety.case.model.settings import KINDS
from sphinx_safety.cli.project import PATH
from sphinx_safety.diagnostics import InputError, suggest
from sphinx_safety.exports.delivery.atomic import write_atomically
from sphinx_safety.exports.template import new_case


@click.command()
@click.argument("directory", metavar="DIR", type=PATH)
@click.option("--kind", default=KINDS[0], show_default=True, help=f"One of {', '.join(KINDS)}.")
def command(directory: Path, kind: str) -> None:
    """Start an EN 50129 case that builds at once."""
    chosen = "-".join(kind.lower().replace("_", " ").split())
    if chosen not in KINDS:
        raise InputError(f"There is no kind '{kind}'.{suggest(chosen, KINDS)}")
    files = new_case(
        directory.resolve().name.replace("-", " ").replace("_", " ").capitalize(), chosen
    )
    if (directory / ".gitignore").exists():
        del files[".gitignore"]
    if present := [name for name in ("conf.py", *files) if (directory / name).exists()]:
        raise InputError(
            f"{directory / present[0]} exists, and nothing was written. Choose another folder."
        )
    for name, text in files.items():
        write_atomically(directory / name, text.encode())
    # Double quotes are the only ones that every shell knows.
    typed = directory if re.fullmatch(r"[\w.:/\\-]+", str(directory)) else f'"{directory}"'
    print(f"Wrote a {chosen.replace('-', ' ')} case. Build it with: sphinx-safety build {typed}")
