"""Findings as workflow commands, which GitHub shows beside the lines of a pull request."""

import os
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

from sphinx_safety.case.assessment import Assessment
from sphinx_safety.views.terminal import hint

_MESSAGE = str.maketrans({"%": "%25", "\r": "%0D", "\n": "%0A"})
_PROPERTY = _MESSAGE | str.maketrans({":": "%3A", ",": "%2C"})


def annotations_of(case: Assessment, workspace: Path) -> Iterator[str]:
    for finding in case.findings:
        path = os.path.normpath(case.project.root / finding.location.path)
        with suppress(ValueError):  # On another drive
            path = os.path.relpath(path, workspace.resolve())
        properties = {
            "file": Path(path).as_posix(),
            "line": str(finding.location.line or 1),
            "title": finding.rule.label,
        }
        listed = ",".join(
            f"{name}={text.translate(_PROPERTY)}" for name, text in properties.items()
        )
        message = finding.message + hint(case, finding)
        yield f"::{finding.severity} {listed}::{message.translate(_MESSAGE)}"
