"""Typing slips that leave a chain solvable, but with too low a PFH."""

from collections.abc import Sequence
from dataclasses import replace

from sphinx_safety.language.formatting import format_percent, format_rate
from sphinx_safety.methods.framework import InputError, Rule, Worksheet
from sphinx_safety.methods.markov import state_names, working
from sphinx_safety.solvers.markov.chain import Chain
from sphinx_safety.solvers.markov.solution import Solution

_FASTEST_FAILURE = 1.0
_SELDOM = 0.1
#: A way out of a hazardous state that takes longer than ten years looks like a failure.
_SLOWEST_RECOVERY = 1e-5
#: A slower way back to the start is a failure that reveals another, and no test or repair.
_LONGEST_WAIT = 50 * 8760
#: Pairs of names to compare. A chain with more was written by a program, which does not mistype.
_MOST_PAIRS = 100_000
_REMEDY = "list it in 'hazardous', or in 'down' if it is safe."


def check_states(sheet: Worksheet, chain: Chain, lines: Sequence[int]) -> None:
    """A misspelt target is a new state that leads to no hazard, and swallows a path to one."""
    onward = replace(
        chain, transitions=tuple(t for t in chain.transitions if t.target != chain.start)
    )
    known = onward.reachable(chain.hazardous, backwards=True) | chain.down | {chain.start}
    harmless: dict[str, int] = {}
    for transition, line in zip(chain.transitions, lines, strict=True):
        if transition.target not in known:
            harmless.setdefault(transition.target, line)
    sources = {t.source for t in chain.transitions}
    declared = sorted(sources | chain.hazardous | chain.down)
    if len(harmless) * len(declared) > _MOST_PAIRS:
        declared = sorted(chain.hazardous)[: _MOST_PAIRS // len(harmless)]
    for state, line in harmless.items():
        others = [name for name in declared if name != state]
        if state in sources:
            _check_detour(sheet, chain, state, others, line)
        else:
            _check_dead_end(sheet, chain, state, others, line)


def _check_dead_end(
    sheet: Worksheet, chain: Chain, state: str, others: Sequence[str], line: int
) -> None:
    hazards = [name for name in others if name in chain.hazardous]
    meant = [name for name in others if state_names.misspells(state, name)]
    meant += [name for name in hazards if state_names.stands_for(state, name)]
    if not state_names.says_safe(state):
        meant += [name for name in others if state_names.resembles(state, name)]
    if state_names.says_hazardous(state):
        meant += sorted(chain.hazardous)
    if meant:
        raise InputError(
            f"The state {state} has no way out. Did you mean '{meant[0]}'? If not, {_REMEDY}",
            line=line,
        )
    sheet.doubt(
        Rule.METHOD_CAUTION,
        state,
        f"The state {state} has no way out, and is taken as safe. Correct its name, add its "
        f"repair, or {_REMEDY}",
        line,
    )


def _check_detour(
    sheet: Worksheet, chain: Chain, state: str, others: Sequence[str], line: int
) -> None:
    """The state has a way out, but none to a hazard except by way of the start."""
    fault = f"The state {state} leads to no hazard, and is taken as safe"
    alike = [name for name in others if state_names.resembles(state, name)]
    hazard = next((name for name in alike if name in chain.hazardous), None)
    if hazard and state_names.says_hazardous(hazard) and not state_names.says_safe(state):
        raise InputError(f"{fault}. Did you mean '{hazard}'? If not, {_REMEDY}", line=line)
    alike += [
        name
        for name in sorted(chain.hazardous.intersection(others))
        if state_names.slips_from(state, name)
        or (state_names.says_hazardous(name) and state_names.abbreviates(state, name))
    ]
    leaving = [t for t in chain.transitions if t.source == state]
    entering = [t for t in chain.transitions if t.target == state]
    if alike := [name for name in alike if name != chain.start]:
        message = f"{fault}. Did you mean '{hazard or alike[0]}'? If not, {_REMEDY}"
    elif state_names.says_safe(state):
        return
    elif state_names.says_hazardous(state) and any(
        t.source not in chain.hazardous for t in entering
    ):
        message = f"{fault}, whatever its name says. Add what follows from it, or {_REMEDY}"
    elif backwards := [
        t.source
        for t in entering
        if t.source in chain.hazardous and not t.periodic and t.value < _SLOWEST_RECOVERY
    ]:
        message = f"{fault}. Is {backwards[0]} -> {state} the wrong way round? If not, {_REMEDY}"
    elif any(t.periodic for t in leaving) and all(
        t.source not in chain.hazardous for t in entering
    ):
        message = f"{fault}, although it waits for a test. Add what follows from it, or {_REMEDY}"
    else:
        return
    sheet.doubt(Rule.MODEL_IN_DOUBT, state, message, line)


def check_mission(sheet: Worksheet, chain: Chain, mission_time: float) -> None:
    """The longest wait for a test, or for a repair that renews the system, must fit the mission."""
    waits = [(t.value, f"{t.source} -> {t.target}") for t in chain.transitions if t.periodic]
    settled = {t.source for t in chain.transitions if t.periodic} | chain.hazardous | chain.down
    waits += [
        (1 / t.value, f"{t.source} -> {t.target}")
        for t in chain.transitions
        if t.target == chain.start and t.source not in settled and t.value * _LONGEST_WAIT >= 1
    ]
    if waits:
        wait, arrow = max(waits)
        working.doubt_short_mission(sheet, mission_time, wait, f"the wait for {arrow}")


def check_lost_signs(sheet: Worksheet, solution: Solution, lines: Sequence[int]) -> None:
    """With 1e5 for 1e-5 on the way to a safe state, the system hardly runs and looks very safe."""
    share = float(solution.probabilities[0])
    if share >= _SELDOM:
        return
    returns = any(t.target == solution.chain.start for t in solution.chain.transitions)
    for (source, target, value, periodic, _), line in zip(
        solution.chain.transitions, lines, strict=True
    ):
        if source == solution.chain.start and not periodic and value > _FASTEST_FAILURE:
            message = (
                f"At {format_rate(value)} for {source} -> {target}, the system is in {source} only "
                f"{format_percent(share)} of the time. Is a minus sign missing from the exponent?"
            )
            if returns:
                sheet.doubt(Rule.METHOD_CAUTION, f"{source}.{target}", message, line)
            else:
                sheet.report(Rule.METHOD_CAUTION, message, line)
