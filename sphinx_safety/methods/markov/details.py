"""A solved chain as tables, curves and the data of its state diagram."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from sphinx_safety.language.formatting import format_quantity, format_rate
from sphinx_safety.language.quantities import RATE, TIME, Quantity
from sphinx_safety.methods.framework import Curve, DataTable, Plot, Share
from sphinx_safety.solvers.markov.chain import Array, Chain, Transition
from sphinx_safety.solvers.markov.solution import Solution

#: A larger diagram cannot be read on a page.
MAX_DRAWN_TRANSITIONS = 70
MAX_ROWS = 250
_MAX_SHARES = 8
_MAX_POINTS = 1200
_YEAR = 8760


@dataclass(frozen=True)
class StateDiagram:
    view: ClassVar[str] = "markov"

    transitions: tuple[Transition, ...]
    start: str
    hazardous: tuple[str, ...]
    down: tuple[str, ...]


def how_solved(chain: Chain, mission_time: float | None) -> str:
    size = f"The model has {len(chain.states):,} states and {len(chain.transitions):,} transitions."
    if len(chain.transitions) > MAX_DRAWN_TRANSITIONS:
        size = f"{size[:-1]}, too many to draw."
    if mission_time is not None:
        return f"{size} The results are means over the mission, starting from {chain.start}."
    if chain.intervals:
        return f"{size} The results are means over one test cycle in the long run."
    return f"{size} The results are those of its steady state."


def shares(solution: Solution) -> list[Share]:
    entries = sorted(solution.hazard_entries, key=lambda number: -solution.frequencies[number])
    listed = [
        Share(_described(solution.chain.transitions[number]), float(solution.frequencies[number]))
        for number in entries[:_MAX_SHARES]
    ]
    if rest := entries[_MAX_SHARES:]:
        listed.append(Share(f"{len(rest)} further", float(solution.frequencies[rest].sum())))
    return listed


def tables_and_figures(solution: Solution) -> Iterator[object]:
    chain = solution.chain
    if len(chain.transitions) <= MAX_DRAWN_TRANSITIONS:
        hazardous, down = tuple(sorted(chain.hazardous)), tuple(sorted(chain.down))
        yield StateDiagram(chain.transitions, chain.start, hazardous, down)
    yield _states(solution)
    yield _transitions(solution)
    if course := solution.course:
        yield _plot(
            "Probability of a hazardous state",
            "Probability",
            course.times,
            course.watched[:, 0],
            solution.pfd,
        )
        # Tests that lead into a hazardous state are events, which a curve of rates cannot show.
        if not any(chain.transitions[number].periodic for number in solution.hazard_entries):
            yield _plot(
                "Frequency of entering a hazardous state",
                "Frequency (1/h)",
                course.times,
                course.watched[:, 1],
                solution.pfh,
            )


def value_in_words(transition: Transition) -> str:
    if transition.periodic:
        return f"every {format_quantity(Quantity(transition.value, TIME))}"
    return format_rate(transition.value)


def _described(transition: Transition) -> str:
    cause = f" by {transition.label}" if transition.label else ""
    return f"{transition.source} → {transition.target}{cause}"


def _states(solution: Solution) -> DataTable:
    chain, frequencies = solution.chain, solution.state_frequencies
    roles = {chain.start: "start"} | dict.fromkeys(chain.down, "down")
    roles |= dict.fromkeys(chain.hazardous, "hazardous")
    kept, note = _most_telling(solution.probabilities + chain.is_hazardous, "most probable")
    rows = tuple(
        (
            chain.states[row],
            roles.get(chain.states[row], ""),
            float(solution.probabilities[row]),
            Quantity(float(frequencies[row]), RATE),
        )
        for row in kept
    )
    columns = ("State", "Kind", "Mean probability", "Entered")
    return DataTable("States", columns, rows, note=note, derived=True)


def _transitions(solution: Solution) -> DataTable:
    transitions, frequencies = solution.chain.transitions, solution.frequencies
    weights = frequencies / frequencies.max()
    weights[solution.hazard_entries] += 1
    kept, note = _most_telling(weights, "most frequent")
    labelled = any(transition.label for transition in transitions)
    rows = []
    for number in kept:
        source, target, value, periodic, label = transitions[number]
        given = value_in_words(transitions[number]) if periodic else Quantity(value, RATE)
        frequency = Quantity(float(frequencies[number]), RATE)
        rows.append((source, target, *([label] if labelled else []), given, frequency))
    columns = ("From", "To", *(["By"] if labelled else []), "Rate or test", "Taken")
    return DataTable("Transitions", columns, tuple(rows), note=note, derived=True)


def _most_telling(weights: Array, which: str) -> tuple[list[int], str]:
    kept = sorted(np.argsort(-weights, kind="stable")[:MAX_ROWS].tolist())
    if len(kept) == len(weights):
        return kept, ""
    return kept, f"{MAX_ROWS} of {len(weights):,} are listed: the hazardous ones, then the {which}."


def _plot(title: str, y_label: str, times: Array, values: Array, mean: float) -> Plot:
    if len(times) > _MAX_POINTS:
        # Each stretch keeps its lowest and highest point, so that no peak is lost.
        stretches = np.array_split(np.arange(len(times)), _MAX_POINTS // 2)
        extremes = [s[pick(values[s])] for s in stretches for pick in (np.argmin, np.argmax)]
        kept = np.unique([0, *extremes, len(times) - 1])
        times, values = times[kept], values[kept]
    unit, hours = ("years", _YEAR) if times[-1] >= 2 * _YEAR else ("h", 1)
    curve = Curve("At each moment", tuple((times / hours).tolist()), tuple(values.tolist()))
    return Plot(title, f"Time ({unit})", y_label, (curve,), log_y=False, levels=(("Mean", mean),))
