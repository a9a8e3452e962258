"""``sphinx-safety build``"""

from __future__ import annotations

import shutil
from pathlib import Path
from typing import TYPE_CHECKING

import click

from sphinx_safety.cli import COULD_NOT_RUN
from sphinx_safety.cli.project import PATH, source_root, tell_verdict
from sphinx_safety.diagnostics import InputError, suggest

if TYPE_CHECKING:
    from sphinx_safety.case.assessment import Assessment

#: What each format leaves in the output folder.
FORMATS = {
    "html": ("html/index.html",),
    "pdf": ("safety-case.pdf", "technical-safety-report.pdf"),
    "xlsx": ("safety-case.xlsx",),
    "reqif": ("safety-case.reqif",),
    "open-psa": ("fault-trees.xml",),
}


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

    DIR is the source root, with conf.py in it or in docs/.
    """
    from sphinx_safety.exports.records import remove_records, write_records
    from sphinx_safety.extension.runner import build, check, find_project

    chosen, layout = _formats(formats), find_project(directory)
    shown = output or directory / "_build"
    folder = shown.resolve()
    if layout.root.is_relative_to(folder):
        raise InputError(f"The output folder {shown} holds the sources. Choose another.")
    # No file of an earlier build may stand beside the new ones and look as current.
    remove_records(folder)
    for name in (name for names in FORMATS.values() for name in names):
        (folder / name).unlink(missing_ok=True)
    if "html" not in chosen and (folder / "html" / ".buildinfo").exists():
        shutil.rmtree(folder / "html")
    printed = folder / ".doctrees" / "pdf"  # Other extensions leave files of their own there.
    builders = [("html", "html", folder / "html"), ("pdf", "safety-pdf", printed)]
    outcomes = [
        build(layout, builder, target, folder / ".doctrees")
        for name, builder, target in builders
        if name in chosen
    ]
    case = outcomes[-1].case if outcomes else check(layout)
    if any((o.case.files, o.case.findings) != (case.files, case.findings) for o in outcomes):
        raise InputError(
            "The HTML and the PDF were built from different cases. A file changed meanwhile, or "
            "conf.py depends on the builder. Build again."
        )
    for name in (name for name in FORMATS["pdf"] if "pdf" in chosen and (printed / name).exists()):
        (printed / name).replace(folder / name)
    write_records(case, folder)
    _export(case, chosen, folder)
    written = [name for key in chosen for name in FORMATS[key] if (folder / name).exists()]
    tell_verdict(case)
    print(f"Wrote {', '.join([*written, 'safety.json', 'junit.xml'])} in {shown}")
    complete = all(outcome.complete for outcome in outcomes)
    raise SystemExit(int(not case.passed) if complete else COULD_NOT_RUN)


def _formats(text: str) -> list[str]:
    chosen = [name.strip().lower() for name in text.split(",")]
    for name in chosen:
        if name not in FORMATS:
            raise InputError(f"There is no format '{name}'.{suggest(name, FORMATS)}")
    return [name for name in FORMATS if name in chosen]


def _export(case: Assessment, chosen: list[str], folder: Path) -> None:
    from sphinx_safety.exports.atomic import write_atomically

    if "xlsx" in chosen:
        from sphinx_safety.exports.workbook import as_workbook

        write_atomically(folder / FORMATS["xlsx"][0], as_workbook(case))
    if "reqif" in chosen:
        from sphinx_safety.exports.reqif import as_reqif

        write_atomically(folder / FORMATS["reqif"][0], as_reqif(case))
    if "open-psa" in chosen:
        from sphinx_safety.exports.open_psa import as_open_psa, trees_of

        write_atomically(folder / FORMATS["open-psa"][0], as_open_psa(trees_of(case)))
