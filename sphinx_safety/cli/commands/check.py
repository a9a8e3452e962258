"""``sphinx-safety check``"""

import gc
from pathlib import Path

import click

from sphinx_safety.cli.open_inputs import tell_open_inputs
from sphinx_safety.cli.project import load_case, source_root, tell_verdict


@click.command()
@source_root
@click.option("--json", is_flag=True, help="Print safety.json and nothing else.")
def command(directory: Path, json: bool) -> None:
    """Give the verdict alone.

    DIR is the project's folder; the one around the current folder if left out.
    """
    from sphinx_safety.exports.safety_json import as_json

    # No page is written, so little garbage arises.
    gc.set_threshold(1_000_000)
    case = load_case(directory)
    tell_open_inputs(case)
    tell_verdict(case, quiet_output=json)
    if json:
        click.echo(as_json(case), nl=False)
    raise SystemExit(0 if case.passed else 1)
