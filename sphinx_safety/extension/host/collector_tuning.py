"""Fewer runs of Python's cycle collector, where the process is our own command's.

Needs and their assessment are millions of objects that live to the end of a build. The collector
would walk them again and again. Nearly all the cycles that it can free are doctrees, which arise
while documents are read and written.
"""

from __future__ import annotations

import gc
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from sphinx.application import Sphinx

#: Allocations between runs over the youngest objects, and such runs between runs over older ones.
_WITH_DOCTREES = (100_000, 50)
_WITHOUT_DOCTREES = (2_000_000, 50)


@contextmanager
def tuned_collector() -> Iterator[Callable[[Sphinx], None]]:
    """Gives a function that makes the tuning follow the phases of an application."""
    before = gc.get_threshold()

    def switch_to(thresholds: tuple[int, ...]) -> Callable[..., None]:
        def switch(*_: object) -> None:
            _age_all()
            gc.set_threshold(*map(max, before, thresholds))

        return switch

    def follow(app: Sphinx) -> None:
        app.connect("env-before-read-docs", switch_to(_WITH_DOCTREES))
        app.connect("needs-before-post-processing", switch_to(_WITHOUT_DOCTREES))
        app.connect("write-started", switch_to(_WITH_DOCTREES), priority=999)
        app.connect("build-finished", switch_to(_WITHOUT_DOCTREES), priority=0)

    switch_to(_WITHOUT_DOCTREES)()
    try:
        yield follow
    finally:
        _age_all()
        gc.set_threshold(*before)


def _age_all() -> None:
    """Move every object to the oldest generation without a walk, unless conf.py has frozen some."""
    if not gc.get_freeze_count():
        gc.freeze()
        gc.unfreeze()
