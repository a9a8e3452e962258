"""The single-fault rule of EN 50129 for SIL 3 and SIL 4."""

from collections.abc import Iterator

from sphinx_safety.case.assessment import Assessment
from sphinx_safety.case.lineage.causes import Cause
from sphinx_safety.case.lineage.tracing import ACHIEVED
from sphinx_safety.diagnostics import Problem, Rule, subject_of
from sphinx_safety.methods.sil_bands import sil_name

_FROM_SIL = 3
_MAX_NAMED = 10


def check_single_faults(case: Assessment) -> Iterator[Problem]:
    told: set[tuple[str, str, tuple[str, ...]]] = set()
    for function, allocation in case.integrity.functions.items():
        if allocation.level is None or allocation.level < _FROM_SIL:
            continue
        faults: dict[tuple[str, tuple[str, ...]], list[str]] = {}
        for cause in _single_faults(case, allocation.basis):
            if (fault := (cause.item, cause.single_fault, cause.conditions)) not in told:
                told.add(fault)
                faults.setdefault((cause.item, cause.conditions), []).append(cause.single_fault)
        for (key, conditions), names in faults.items():
            given = f", given {' and '.join(conditions)}" if conditions else ""
            remedy = (
                ":single_faults: or a line 'why = single_fault(event, justification = \"…\")'"
                if key in case.evaluated
                else "the :single_faults: of the calculation that uses it"
            )
            yield case.reported_at(key).problem(
                Rule.SINGLE_FAULT,
                f"In {key}, each of these alone defeats {function} ({sil_name(allocation.level)})"
                f"{given}: {', '.join(names[:_MAX_NAMED])}. Change the design, or justify it in "
                f"{remedy}.",
                doubt=subject_of(names) if conditions else "",
            )


def _single_faults(case: Assessment, thrs: tuple[str, ...]) -> Iterator[Cause]:
    """A child that must fail together with others counts only as its parent's calculation says."""
    for thr in thrs:
        above = case.graph.above(thr, "apportions")[1:]
        if not any(case.thrs[key].scope == "calculated" for key in above):
            causes = case.lineage[thr, ACHIEVED].up.causes.values()
            yield from (cause for cause in causes if cause.single_fault)
