"""``sphinx-safety selftest``"""

from pathlib import Path

import click

from sphinx_safety.cli.project import PATH

_NAMES = ("validation-report.html", "validation-report.xml")


@click.command()
@click.option("--output", "-o", type=PATH, default=".", help="The folder for the report.")
def command(output: Path) -> None:
    """Validate this installation, and write a report that a case can cite."""
    from sphinx_safety.exports.delivery.atomic import write_atomically
    from sphinx_safety.selftest import checks, report

    for name in _NAMES:
        (output / name).unlink(missing_ok=True)
    suites = {}
    for title, run in (
        ("Reference values", checks.value_checks),
        ("Seeded faults", checks.fault_checks),
    ):
        print(f"{title} …", flush=True)
        suites[title] = list(run())
    failed = [check for found in suites.values() for check in found if not check.passed]
    for check in failed:
        print(
            f"FAILED {check.subject}, {check.name}: expected {check.expected}, obtained {check.obtained}"
        )
    for name, write in zip(_NAMES, (report.as_html, report.as_junit), strict=True):
        write_atomically(output / name, write(suites))
    print(f"{report.tally(suites)}. Wrote {' and '.join(str(output / name) for name in _NAMES)}")
    raise SystemExit(1 if failed else 0)
