"""A build that shows what another builder has found."""

from __future__ import annotations

from collections.abc import Iterable
from pathlib import Path

from sphinx_safety.diagnostics import Problem
from sphinx_safety.extension.runner import Layout, Outcome, _application
from sphinx_safety.extension.state import assessment_of, state_of


def build_with(
    problems: Iterable[Problem], layout: Layout, builder: str, output: Path, doctrees: Path
) -> Outcome:
    with _application(layout, builder, output, doctrees) as app:
        state_of(app).problems.extend(problems)
        app.build()
        return Outcome(assessment_of(app.env), complete=app.statuscode < 2)
