"""What the commands share: finding a case, and telling its verdict."""

from __future__ import annotations

import os
import sys
from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING

import click

if TYPE_CHECKING:
    from sphinx_safety.case.assessment import Assessment

PATH = click.Path(readable=False, path_type=Path)
_EACH = f"{__name__}.each"


def enclosing_project(start: Path) -> Path:
    """The folder of the project that a command run in ``start`` means."""
    from sphinx_safety.extension.host import source_root

    return source_root.enclosing_project(start)


def _project_folder(_: click.Context, __: click.Parameter, directory: Path) -> Path:
    if directory != Path():
        return directory
    return Path(os.path.relpath(enclosing_project(Path.cwd())))


def source_root(command: Callable[..., None]) -> Callable[..., None]:
    """What a command takes that judges a project and ends in ``tell_verdict``: DIR and --all."""
    folder = click.argument(
        "directory", metavar="[DIR]", type=PATH, default=".", callback=_project_folder
    )
    each = click.option(
        "--all",
        is_flag=True,
        expose_value=False,
        callback=lambda context, _, given: context.meta.update({_EACH: given}),
        help="Print each warning and each THR, however many there are.",
    )
    return folder(each(command))


source_root_option = click.option(
    "--dir",
    "-C",
    "directory",
    type=PATH,
    help="The project's folder, if the command is not run inside it.",
)


def load_case(directory: Path) -> Assessment:
    from sphinx_safety.extension.runner import check, find_project

    return check(find_project(directory))


def tell_verdict(case: Assessment, *, quiet_output: bool = False) -> None:
    """Findings go to standard error, and the table to standard output unless that is taken."""
    from sphinx_safety.exports.console.annotations import annotations_of
    from sphinx_safety.views.terminal import finding_lines, verdict_lines

    output = sys.stderr if quiet_output else sys.stdout
    each = click.get_current_context().meta[_EACH]
    for line in finding_lines(case, each=each):
        print(line, file=sys.stderr)
    if os.environ.get("GITHUB_ACTIONS") == "true":
        workspace = Path(os.environ.get("GITHUB_WORKSPACE", "."))
        for line in annotations_of(case, workspace):
            print(line, file=output)
    *table, verdict = verdict_lines(case, each=each)
    for line in table:
        print(line, file=output)
    click.secho(verdict, file=output, bold=True, fg="green" if case.passed else "red")
