"""``sphinx-safety explain``"""

from pathlib import Path

import click

from sphinx_safety.cli.project import PATH, enclosing_project, load_case, source_root_option
from sphinx_safety.diagnostics import InputError, suggest


@click.command()
@click.argument("key", metavar="ID")
@click.argument("source", metavar="[DIR]", type=PATH, required=False)
@source_root_option
def command(key: str, source: Path | None, directory: Path | None) -> None:
    """Show an item, what would meet it if it is an unmet THR, and the calculations behind it."""
    from sphinx_safety.exports.console.text import as_text
    from sphinx_safety.views.explanation import explanation

    case = load_case(source or directory or enclosing_project(Path.cwd()))
    if key not in case.items or not case.items[key].safety:
        raise InputError(f"There is no safety item '{key}'.{suggest(key, case.items)}")
    print(as_text(explanation(case, key)))
    raise SystemExit(0 if case.passed else 1)
