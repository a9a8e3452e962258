"""The rules. Each is a function named ``check_…`` over the assessment, in a module under this folder.

They are found by name, so that none can be written and then left out of a list.
"""

from collections.abc import Iterator

from sphinx_safety.case.assessment import Assessment
from sphinx_safety.case.model.discovery import modules_in
from sphinx_safety.diagnostics import Problem


def check_rules(case: Assessment) -> Iterator[Problem]:
    for module in modules_in(__name__):
        for name, rule in vars(module).items():
            if name.startswith("check_") and rule.__module__ == module.__name__:
                yield from rule(case)
