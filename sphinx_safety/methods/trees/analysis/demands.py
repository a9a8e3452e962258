"""Whether what supplies a tree's frequency can go on supplying it for the whole mission."""

from sphinx_safety.diagnostics import Rule, subject_of
from sphinx_safety.language.formatting import format_percent, format_rate
from sphinx_safety.methods.framework import Worksheet
from sphinx_safety.methods.trees.analysis.times import is_never_repaired
from sphinx_safety.methods.trees.statements.event_models import listed
from sphinx_safety.solvers.boolean.cut_sets import CutSets
from sphinx_safety.solvers.boolean.mission import Mission, Timeline
from sphinx_safety.solvers.boolean.saturation import saturation

#: Past this chance of the top event, a mean frequency is low only because the system has failed.
FAILED_LIMIT = 0.1
#: The share of the frequency that saturation may take before it is in doubt, and before it is void.
#: One event that is never repaired loses as much at a chance of 19 % and of 45 %.
_DOUBTFUL, _VOID = 0.1, 0.25
#: What is tested or repaired does recur, so the loss may well be real.
_VOID_IF_RENEWED = 0.5
_REMEDY = (
    "For what recurs, such as a demand, write initiator(rate = …). For a failure, add its repair "
    "or test, or check the rates."
)


def check_initiators(timeline: Timeline) -> None:
    """Refuse the places in which an initiator would count for nothing."""
    initiators, events = timeline.initiators, timeline.events
    for name in sorted(set(initiators).intersection(timeline.solution.negated)):
        raise events[name].error(
            f"The initiator '{name}' stands under a not or an xor. It has no duration, so it is "
            "always absent. Use or in place of xor, or model it as a state that lasts."
        )
    pair = CutSets(timeline.solution).most_of(set(initiators)) if len(initiators) > 1 else ()
    if len(pair) > 1:
        first, second = sorted(pair)
        raise events[second].error(
            f"The initiators '{first}' and '{second}' are in one cut set. They have no duration, "
            "so they never coincide and the set would count as zero. Model one as a state that "
            "lasts, with repairable(rate = …, mttr = …), or as a chance, with fixed(…)."
        )


def check_saturation(sheet: Worksheet, timeline: Timeline, mission: Mission, of: str) -> None:
    """Object to a frequency that is low only because something has happened already."""
    if mission.pfh is None:
        return
    if mission.peak > FAILED_LIMIT:
        sheet.object_to_demonstration(
            f"The chance of the top event{of} reaches {format_percent(mission.peak)}. "
            f"Above {format_percent(FAILED_LIMIT)} the mean frequency is low only because the "
            f"system has failed already. {_REMEDY}"
        )
        return
    if (found := saturation(timeline, mission)) is None:
        return
    lasts = any(is_never_repaired(timeline.events[name].model) for name in found.shown.events)
    void = mission.pfh < found.shown.pfh * (1 - (_VOID if lasts else _VOID_IF_RENEWED))
    loss = found.shown if void else max(found)
    if mission.pfh >= loss.pfh * (1 - _DOUBTFUL):
        return
    message = (
        f"The frequency{of} comes from {listed(loss.events)}, and what has happened already does "
        f"not happen again. That makes it {format_rate(mission.pfh)}, where it would otherwise "
        f"be about {format_rate(loss.pfh)}. {_REMEDY}"
    )
    if void:
        sheet.object_to_demonstration(message)
    elif not sheet.numbers_only:
        event = timeline.events[loss.events[0]]
        sheet.doubt(
            Rule.MODEL_IN_DOUBT,
            subject_of(loss.events),
            message,
            None if event.file else event.line,
        )
