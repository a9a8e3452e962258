"""The two files that every build leaves for machines."""

from collections.abc import Callable
from pathlib import Path

from sphinx_safety.case.assessment import Assessment
from sphinx_safety.exports import junit, safety_json
from sphinx_safety.exports.delivery.deliverables import withdraw

RECORDS: dict[str, Callable[[Assessment], bytes]] = {
    safety_json.FILE_NAME: safety_json.as_json,
    junit.FILE_NAME: junit.as_junit,
}


def remove_records(folder: Path) -> None:
    """Before a build, so that one which stops leaves no old verdict that looks current."""
    for name in RECORDS:
        withdraw(folder / name)
