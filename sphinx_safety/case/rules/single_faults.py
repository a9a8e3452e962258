"""The single-fault rule of EN 50129 for SIL 3 and SIL 4."""

from __future__ import annotations

from collections.abc import Iterator

from sphinx_safety.case.assessment import Assessment
from sphinx_safety.case.origins import frequencies_used
from sphinx_safety.diagnostics import Problem, Rule
from sphinx_safety.methods.sil_bands import sil_name

_FROM_SIL = 3
_MAX_NAMED = 10


def check_single_faults(case: Assessment) -> Iterator[Problem]:
    told: set[tuple[str, str]] = set()
    for function, allocation in case.integrity.functions.items():
        if allocation.level is None or allocation.level < _FROM_SIL:
            continue
        for key, output in _behind(case, allocation.basis):
            result = case.evaluated[key].result
            faults = getattr(result and result.model, "single_faults", {}).get(output)
            if faults and (key, output) not in told:
                told.add((key, output))
                yield case.items[key].problem(
                    Rule.SINGLE_FAULT,
                    f"In {key}, each of these alone defeats {function} ({sil_name(allocation.level)}): "
                    f"{', '.join(faults[:_MAX_NAMED])}. Change the design, or justify it in "
                    ":single_faults: or a line 'why = single_fault(event, justification = \"…\")'.",
                )


def _behind(case: Assessment, thrs: tuple[str, ...]) -> Iterator[tuple[str, str]]:
    """The rates that add to these THRs. Children that must fail together add nothing alone."""
    graph = case.graph
    queue = [
        (thr, "")
        for thr in thrs
        if not any(
            case.thrs[key].scope == "calculated" for key in graph.above(thr, "apportions")[1:]
        )
    ]
    for key, output in queue:
        if key in case.thrs:
            parts = [(part.item, "pfh") for part in case.thrs[key].contributions]
        elif "single_faults" in case.items[key].options:
            continue
        else:
            yield key, output
            parts = frequencies_used(case.evaluated, key)
        queue += [part for part in parts if part not in queue]
