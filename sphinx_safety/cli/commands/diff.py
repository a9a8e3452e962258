"""``sphinx-safety diff``"""

from dataclasses import asdict
from json import dumps
from pathlib import Path
from typing import Any

import click

from sphinx_safety.cli.project import enclosing_project, load_case, source_root_option
from sphinx_safety.cli.revisions import checked_out
from sphinx_safety.diagnostics import InputError


@click.command()
@click.argument("old")
@click.argument("new", required=False)
@click.option("--format", "form", default="text", help="text, markdown or json.")
@click.option("--json", is_flag=True, help="As --format json.")
@source_root_option
def command(old: str, new: str | None, form: str, json: bool, directory: Path | None) -> None:
    """List what has changed, with whatever was relaxed first.

    OLD and NEW are each a safety.json or a git revision. NEW is the work tree if left out.
    """
    from sphinx_safety.case.queries.changes import compare
    from sphinx_safety.exports.console.text import as_markdown, as_text
    from sphinx_safety.views.reports.overview.changes import change_blocks

    form = "json" if json else form
    if form not in ("text", "markdown", "md", "json"):
        raise InputError("Give --format as text, markdown or json.")
    root = directory or enclosing_project(Path.cwd())
    changes = compare(_state(old, root), _state(new, root))
    if form == "json":
        print(dumps({kind: list(map(asdict, found)) for kind, found in changes.items()}, indent=1))
    else:
        print((as_text if form == "text" else as_markdown)(change_blocks(changes)))


def _state(name: str | None, root: Path) -> dict[str, Any]:
    from sphinx_safety.exports.safety_json import as_json
    from sphinx_safety.readers.baseline import parse_baseline, read_baseline

    if name is None:
        return parse_baseline(as_json(load_case(root)), "the work tree")
    if Path(name).is_file() or name.endswith(".json"):
        return read_baseline(Path(name), name)
    with checked_out(root, name) as folder:
        try:
            return parse_baseline(as_json(load_case(folder)), name)
        except InputError as error:
            raise InputError(
                f"At the revision {name}: {str(error).replace(str(folder), '.')}"
            ) from None
