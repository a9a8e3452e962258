"""What every Markov method writes on its worksheet, whether its chain is typed or generated."""

import math
from collections.abc import Iterator, Sequence
from contextlib import contextmanager

from sphinx_safety.diagnostics import subject_of
from sphinx_safety.language.formatting import format_percent, format_quantity
from sphinx_safety.language.quantities import TIME, Quantity, at_most
from sphinx_safety.methods.framework import Input, InputError, Kind, Output, Rule, Worksheet
from sphinx_safety.methods.markov import details
from sphinx_safety.solvers.markov.chain import Chain, ModelError
from sphinx_safety.solvers.markov.idling import idle_states
from sphinx_safety.solvers.markov.solution import Solution, mean_time_to_hazard, reliability, solve

#: Once the system is this likely to be out of action, its mean frequency understates the hazard.
OUT_OF_ACTION_LIMIT = 0.1
#: A system may be shut down on purpose for part of its life, but not for most of it.
DOWN_LIMIT = 0.5

MISSION_TIME = Input(
    "mission_time",
    Kind.TIME,
    "The time to average over, from new; without it, the long run",
    optional=True,
    positive=True,
    symbol=r"T_{\text{M}}",
)
PFH = Output("pfh", Kind.RATE, "Mean frequency of entering a hazardous state")
MEASURES = (
    Output("pfd", Kind.PROBABILITY, "Mean probability of being in a hazardous state"),
    Output("probability", Kind.PROBABILITY, "That probability at the mission's end", "Q"),
    Output("reliability", Kind.PROBABILITY, "Chance of no hazardous state in the mission", "R"),
    Output("unreliability", Kind.PROBABILITY, "Chance of at least one in the mission", "F"),
    Output("mttf", Kind.TIME, "Mean time from new to the first hazardous state"),
    Output("mtbf", Kind.TIME, "Mean time between entries into a hazardous state"),
)
AVAILABILITY = (
    Output("availability", Kind.PROBABILITY, "Share of the time neither hazardous nor down", "A"),
    Output("unavailability", Kind.PROBABILITY, "Share of the time hazardous or down", "U"),
)


def read_mission_time(sheet: Worksheet) -> float | None:
    return sheet.number("mission_time") if sheet.given("mission_time") else None


def doubt_short_mission(sheet: Worksheet, mission_time: float, wait: float, what: str) -> None:
    """A mission as long as the wait is sound: it is the mean over one test cycle."""
    if not at_most(wait, mission_time):
        mission, longer = (format_quantity(Quantity(t, TIME)) for t in (mission_time, wait))
        sheet.doubt(
            Rule.TIMES_DISAGREE,
            "mission_time",
            f"The mission of {mission} is shorter than {what}, {longer}, so its end acts as a "
            "test that nobody carries out. Give the system's whole life as 'mission_time'.",
            sheet.line("mission_time"),
        )


@contextmanager
def model_errors(sheet: Worksheet, lines: Sequence[int] = ()) -> Iterator[None]:
    """Turn a fault of the chain into one of the input, on the line of each transition if known."""
    try:
        yield
    except ModelError as error:
        if isinstance(error.culprit, str):
            line = sheet.line(error.culprit)
        else:
            line = lines[error.culprit] if lines and error.culprit is not None else None
        fault, _, remedy = str(error).partition(": ")
        # A state's name at the start of the message keeps its spelling.
        opening = fault.replace("the ", "The ", 1) if fault.startswith("the ") else fault
        sentences = [opening, remedy[:1].upper() + remedy[1:]] if remedy else [opening]
        raise InputError(". ".join(sentences) + ".", line=line) from None


def solve_on(
    sheet: Worksheet, chain: Chain, mission_time: float | None, lines: Sequence[int] = ()
) -> Solution:
    """Solve the chain, judge whether its PFH can demonstrate anything, and show the model."""
    with model_errors(sheet, lines):
        solution = solve(chain, mission_time)
    _judge(sheet, solution)
    if not sheet.numbers_only:
        sheet.note(details.how_solved(chain, mission_time))
        sheet.shares("pfh", details.shares(solution))
        for detail in details.tables_and_figures(solution):
            sheet.show(detail)
    return solution


def record_measures(sheet: Worksheet, solution: Solution, mission_time: float | None) -> None:
    """Record ``MEASURES``."""
    sheet.record("pfd", solution.pfd)
    if mission_time is None:
        for output in ("probability", "reliability", "unreliability"):
            sheet.withhold(output, "it needs mission_time.")
    else:
        sheet.record("probability", solution.final_hazardous)
        with model_errors(sheet):
            survived, failed = reliability(solution, mission_time)
        sheet.record("reliability", survived)
        sheet.record("unreliability", failed)
    try:
        sheet.record("mttf", mean_time_to_hazard(solution.chain))
    except ModelError as error:
        sheet.withhold("mttf", f"{error}.")
    sheet.record("mtbf", 1 / solution.pfh)


def record_availability(sheet: Worksheet, solution: Solution) -> None:
    sheet.record("availability", solution.availability)
    sheet.record("unavailability", solution.unavailability)


def _judge(sheet: Worksheet, solution: Solution) -> None:
    limit = format_percent(OUT_OF_ACTION_LIMIT)
    if solution.peak_hazardous > OUT_OF_ACTION_LIMIT:
        sheet.object_to_demonstration(
            f"The chance of being in a hazardous state reaches "
            f"{format_percent(solution.peak_hazardous)}. Above {limit} the mean frequency is low "
            "only because the system has failed already. Add the repair or test, or check the "
            "rates."
        )
    elif solution.peak_retired > OUT_OF_ACTION_LIMIT:
        sheet.object_to_demonstration(
            "The chance of being in a state from which no hazard can follow any more reaches "
            f"{format_percent(solution.peak_retired)}. Above {limit} the mean frequency is low "
            "only because the system is out of service. Add its repair or replacement."
        )
    elif (down := solution.unavailability - solution.pfd) > OUT_OF_ACTION_LIMIT:
        message = (
            f"The system is down {format_percent(down)} of the time, and those hours lower its "
            "PFH. Check the repair times and the rates of safe failures."
        )
        if down > DOWN_LIMIT:
            sheet.object_to_demonstration(message)
        else:
            sheet.doubt(Rule.METHOD_CAUTION, "down", message)


def judge_idling(sheet: Worksheet, solution: Solution, mission_time: float | None) -> None:
    """Saturation that an unlikely way out hides from the limits on hazard and retirement."""
    if max(solution.peak_hazardous, solution.peak_retired) > OUT_OF_ACTION_LIMIT:
        return
    idle = idle_states(solution)
    share = sum(state.share for state in idle)
    if share <= OUT_OF_ACTION_LIMIT:
        return
    message = (
        f"The system spends {format_percent(share)} of the time in "
        f"{', '.join(state.state for state in idle)}, where next to no hazard arises, and those "
        "hours lower its PFH. If what leads there can happen again, add the way back or check "
        "its rate."
    )
    for_good = sum(state.share for state in idle if state.stay > (mission_time or math.inf))
    if for_good > DOWN_LIMIT:
        sheet.object_to_demonstration(message)
    else:
        sheet.doubt(Rule.MODEL_IN_DOUBT, subject_of(state.state for state in idle), message)
