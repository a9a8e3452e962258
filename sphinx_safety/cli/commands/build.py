"""``sphinx-safety build``"""

from __future__ import annotations

import shutil
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING

import click

from sphinx_safety.cli import COULD_NOT_RUN
from sphinx_safety.cli.open_inputs import tell_open_inputs
from sphinx_safety.cli.project import PATH, source_root, tell_verdict
from sphinx_safety.diagnostics import InputError, Rule, suggest
from sphinx_safety.exports.delivery.atomic import FileInUseError, remove_file
from sphinx_safety.exports.delivery.deliverables import deliver, remove_all_or_none, withdraw

if TYPE_CHECKING:
    from sphinx_safety.case.assessment import Assessment
    from sphinx_safety.diagnostics import Finding
    from sphinx_safety.extension.runner import Layout, Outcome

#: What each format leaves in the output folder.
FORMATS = {
    "html": ("html/index.html",),
    "pdf": ("safety-case.pdf", "technical-safety-report.pdf"),
    "docx": ("safety-case.docx", "technical-safety-report.docx"),
    "xlsx": ("safety-case.xlsx",),
    "reqif": ("safety-case.reqif",),
    "open-psa": ("fault-trees.xml",),
}
#: The formats that a Sphinx builder named ``safety-FORMAT`` sets as pages.
_PAPER = ("pdf", "docx")


@click.command()
@source_root
@click.option("--output", "-o", type=PATH, help="The output folder; DIR/_build if left out.")
@click.option(
    "--format",
    "formats",
    default="html,pdf,xlsx",
    show_default=True,
    help=f"Any of {', '.join(FORMATS)}, between commas.",
)
def command(directory: Path, output: Path | None, formats: str) -> None:
    """Write the safety case, whether it passes or not.

    DIR is the project's folder; the one around the current folder if left out.
    """
    from sphinx_safety.exports.records import RECORDS
    from sphinx_safety.extension.runner import check, find_project

    chosen, layout = _formats(formats), find_project(directory)
    shown = output or directory / "_build"
    folder = shown.resolve()
    if layout.root.is_relative_to(folder):
        raise InputError(f"The output folder {shown} holds the sources. Choose another.")
    wanted = [*(name for key in chosen for name in FORMATS[key]), *RECORDS]
    for name in _clear(folder, wanted):
        print(f"warning: {shown / name} is open in another program. Close it.", file=sys.stderr)
    outcomes = _run_builders(layout, chosen, folder)
    case = outcomes[-1].case if outcomes else check(layout)
    if any((o.case.files, o.case.findings) != (case.files, case.findings) for o in outcomes):
        raise InputError(
            "The outputs were built from different cases. A file changed meanwhile, or "
            "conf.py depends on the builder. Build again."
        )
    stale = []
    for name, data in _contents(case, chosen, folder):
        try:
            deliver(folder / name, data)
        except FileInUseError:
            stale.append(name)
    tell_open_inputs(case)
    written = [name for name in wanted if name not in stale and (folder / name).exists()]
    print(f"Wrote {', '.join(written) or 'nothing'} in {shown}")
    for name in stale:
        print(f"error: {name} is out of date. {FileInUseError(shown / name)}", file=sys.stderr)
    tell_verdict(case)
    complete = not stale and all(outcome.complete for outcome in outcomes)
    raise SystemExit(int(not case.passed) if complete else COULD_NOT_RUN)


def _target(folder: Path, name: str) -> Path:
    """The documents are set out of sight, since other extensions leave files beside them."""
    return folder / ".doctrees" / name if name in _PAPER else folder / name


def _run_builders(layout: Layout, chosen: list[str], folder: Path) -> list[Outcome]:
    """Only setting a document finds the pictures that it lacks, and all must give one verdict."""
    from sphinx_safety.extension.runner import build

    unprinted: dict[Finding, None] = {}

    def run(name: str) -> Outcome:
        builder = f"safety-{name}" if name in _PAPER else name
        outcome = build(layout, builder, _target(folder, name), folder / ".doctrees", [*unprinted])
        unprinted.update(_unprinted(outcome))
        return outcome

    first = {name: run(name) for name in chosen if name in ("html", *_PAPER)}
    return [
        outcome if _unprinted(outcome) == unprinted else run(name)
        for name, outcome in first.items()
    ]


def _unprinted(outcome: Outcome) -> dict[Finding, None]:
    return {found: None for found in outcome.case.findings if found.rule is Rule.PICTURE_MISSING}


def _formats(text: str) -> list[str]:
    chosen = [name.strip().lower() for name in text.split(",")]
    for name in chosen:
        if name not in FORMATS:
            raise InputError(f"There is no format '{name}'.{suggest(name, FORMATS)}")
    return [name for name in FORMATS if name in chosen]


def _clear(folder: Path, wanted: list[str]) -> list[str]:
    """Remove the files of earlier builds, and name those that stay because they are open."""
    names = dict.fromkeys([*(name for names in FORMATS.values() for name in names), *wanted])
    if any((folder / name).is_file() for name in names if name not in wanted):
        # This build would not bring that file back, so it goes only if all can.
        try:
            remove_all_or_none(folder / name for name in names)
        except FileInUseError as error:
            raise InputError(f"Nothing was built or removed. {error}") from None
    held = [name for name in names if not withdraw(folder / name)]
    if (front := FORMATS["html"][0]) in held:
        raise FileInUseError(folder / front)  # Sphinx writes it, and would stop there.
    if front not in wanted and (folder / "html" / ".buildinfo").exists():
        shutil.rmtree(folder / "html")
    return held


def _contents(case: Assessment, chosen: list[str], folder: Path) -> Iterator[tuple[str, bytes]]:
    """Each file besides the HTML, made only once those before it are written."""
    from sphinx_safety.exports.records import RECORDS

    for paper in (name for name in chosen if name in _PAPER):
        for path in filter(Path.exists, map(_target(folder, paper).joinpath, FORMATS[paper])):
            yield path.name, path.read_bytes()
            remove_file(path)
    yield from ((name, render(case)) for name, render in RECORDS.items())
    if "xlsx" in chosen:
        from sphinx_safety.exports.workbook import as_workbook

        yield FORMATS["xlsx"][0], as_workbook(case)
    if "reqif" in chosen:
        from sphinx_safety.exports.reqif import as_reqif

        yield FORMATS["reqif"][0], as_reqif(case)
    if "open-psa" in chosen:
        from sphinx_safety.exports.open_psa import as_open_psa, trees_of

        yield FORMATS["open-psa"][0], as_open_psa(trees_of(case))
