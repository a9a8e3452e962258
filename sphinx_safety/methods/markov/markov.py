"""Method ``markov``: a Markov model written as its transitions."""

import math
from collections import Counter

from sphinx_safety.diagnostics import suggest
from sphinx_safety.language import syntax
from sphinx_safety.language.typesetting import upright
from sphinx_safety.methods.framework import Input, InputError, Kind, Method, Worksheet
from sphinx_safety.methods.markov import typing_slips, working
from sphinx_safety.solvers.markov.chain import Chain, Transition
from sphinx_safety.solvers.markov.tolerance import further_faults

_INPUTS = (
    Input("start", Kind.TEXT, "The state of the new system"),
    Input("hazardous", Kind.WORDS, "The hazardous states"),
    Input("down", Kind.WORDS, "States that are safe but give no service", optional=True),
    working.MISSION_TIME,
)


def _compute(sheet: Worksheet) -> None:
    start, hazardous = sheet.word("start"), frozenset(sheet.words("hazardous"))
    down = frozenset(sheet.words("down") if sheet.given("down") else ())
    mission_time = working.read_mission_time(sheet)
    statements = [s for s in sheet.model if isinstance(s, syntax.Transition)]
    transitions = _read_transitions(sheet, statements)
    chain = Chain(tuple(transitions.values()), start, hazardous, down)
    _refuse_unused(sheet)
    periodic = next((s for s in statements if s.periodic), None)
    if periodic and mission_time is None:
        raise InputError(
            "A model with a periodic test has no steady state. Add a line such as "
            "'mission_time = 30 years'.",
            line=periodic.line,
        )
    lines = [statement.line for statement in statements]
    solution = working.solve_on(sheet, chain, mission_time, lines)
    typing_slips.check_states(sheet, chain, lines)
    if mission_time is not None:
        typing_slips.check_mission(sheet, chain, mission_time)
    working.judge_idling(sheet, solution, mission_time)
    typing_slips.check_lost_signs(sheet, solution, lines)
    if not sheet.numbers_only:
        _tell_tolerance(sheet, chain, dict(zip(transitions, statements, strict=True)))
    sheet.record("pfh", solution.pfh)
    working.record_measures(sheet, solution, mission_time)
    working.record_availability(sheet, solution)


def _tell_tolerance(sheet: Worksheet, chain: Chain, written: dict[str, syntax.Transition]) -> None:
    needed = further_faults(chain)
    sheet.tolerates(max(1, *(count or 0 for count in needed)))
    steps = list(zip(written, chain.transitions, needed, strict=True))
    channels = {n: step.value for n, step, count in steps if count and step.source == chain.start}
    for name, step, count in steps:
        # Beside redundant channels, a share of their own rate that acts alone is their common cause.
        shares = (other for other, rate in channels.items() if step.value < rate / 2)
        if count == 0 and any(
            _uses(sheet, written[name]) & _uses(sheet, written[n]) for n in shares
        ):
            count = 1
        if count is not None:
            sheet.tolerates(count, name)


def _uses(sheet: Worksheet, transition: syntax.Transition) -> set[str]:
    """The other calculations that its rate comes from."""
    named = {s.name: s.expression for s in sheet.model if isinstance(s, syntax.Assignment)}
    nodes = list(syntax.walk(transition.expression)) if transition.expression else []
    for node in nodes:
        if isinstance(node, syntax.Name) and node.name in named:
            nodes += syntax.walk(named.pop(node.name))
    return {node.parts[0] for node in nodes if isinstance(node, syntax.Reference)}


def _read_transitions(
    sheet: Worksheet, statements: list[syntax.Transition]
) -> dict[str, Transition]:
    """By the name of each one's number."""
    transitions = {}
    rate_lines: dict[tuple[str, str], int] = {}
    uses: Counter[str] = Counter()
    for statement in statements:
        ends, line = (statement.source, statement.target), statement.line
        arrow = " -> ".join(ends)
        if statement.expression is None:
            raise InputError(
                f"{arrow} has no rate. Write '{arrow} : 1e-6 /h', or ': every 1 year' for a test.",
                line=line,
            )
        if not statement.periodic and rate_lines.setdefault(ends, line) != line:
            raise InputError(
                f"{arrow} is given twice, here and on line {rate_lines[ends]}. Keep one, or add "
                "the two rates in one line.",
                line=line,
            )
        name = ".".join(ends) + (".interval" if statement.periodic else ".rate")
        uses[name] += 1
        declared = Input(
            name if uses[name] == 1 else f"{name}_{uses[name]}",
            Kind.TIME if statement.periodic else Kind.RATE,
            statement.comment,
            minimum=-math.inf,  # the chain's own check explains a negative value
            symbol=rf"{upright(ends[0])} \to {upright(ends[1])}",
        )
        value = sheet.argument(declared, statement.expression, line)
        transitions[declared.name] = Transition(*ends, value, statement.periodic)
    return transitions


def _refuse_unused(sheet: Worksheet) -> None:
    """A misspelt ``mission_time`` would otherwise turn the result into the steady state."""
    names = [declared.name for declared in _INPUTS]
    for statement in sheet.model:
        if isinstance(statement, syntax.Assignment) and not sheet.was_read(statement.name):
            raise InputError(
                f"'{statement.name}' is no input of method markov, and no transition uses it. "
                f"Correct or remove it.{suggest(statement.name, names)}",
                line=statement.line,
            )


METHOD = Method(
    "markov",
    "A Markov model, written as transitions: the steady state, or the mean over a mission with "
    "periodic proof tests.",
    _compute,
    _INPUTS,
    (working.PFH, *working.MEASURES, *working.AVAILABILITY),
    model=True,
)
