"""Method ``event-tree``. The three ratings are those of Bochkov and Komnatniy 2020."""

from dataclasses import dataclass

from sphinx_safety.language.syntax import Name, Product, Reference, Sum
from sphinx_safety.language.typesetting import upright
from sphinx_safety.methods.framework import (
    Input,
    InputError,
    Kind,
    Method,
    Output,
    Share,
    Worksheet,
)
from sphinx_safety.methods.trees.analysis.top_event import BUDGET, MISSION_TIME
from sphinx_safety.methods.trees.event_tree.paths import (
    Sequence,
    filed_sequences,
    written_sequences,
)
from sphinx_safety.methods.trees.statements.from_files import MODEL


@dataclass(frozen=True)
class EventTreeFigure:
    rate: float
    sequences: tuple[Sequence, ...]
    view: str = "event_tree"


def _compute(sheet: Worksheet) -> None:
    rate = sheet.number("initiating_rate")
    sequences = filed_sequences(sheet) if sheet.given("model") else written_sequences(sheet)
    accidents = [sequence for sequence in sequences if sequence.accident]
    if not accidents:
        raise InputError("No sequence is an accident. Write one as accident(…).")
    for sequence in sequences:
        chance, label = f"{sequence.name}.probability", sequence.label
        sheet.record(
            chance,
            sequence.probability,
            label or "The sequence's probability",
            kind=Kind.PROBABILITY,
            symbol=upright(chance),
            output=True,
        )
        sheet.rests_on(sequence.reliance, chance)
        full = f"{sequence.name}.frequency"
        factors = (("*", Name("initiating_rate")), ("*", Reference((sequence.name, "probability"))))
        meaning = label or "The sequence's frequency"
        sheet.step(
            full, Product(factors), meaning, kind=Kind.RATE, symbol=upright(full), output=True
        )
    terms = tuple(("+", Reference((sequence.name, "probability"))) for sequence in accidents)
    sheet.step("rating", Sum(terms))
    worst = max(accidents, key=lambda sequence: sequence.probability)
    sheet.record("max_rating", worst.probability)
    sheet.rests_on(worst.reliance, "max_rating")
    sheet.step("average_rating", f"rating / {len(accidents)}")
    sheet.step("pfh", "initiating_rate * rating")
    sheet.shares("pfh", (Share(s.label or s.name, s.probability * rate) for s in accidents))
    sheet.assume(
        "The initiating event is taken as independent of the barriers, and as coming at any time."
    )
    sheet.show(EventTreeFigure(rate, tuple(sequences)))


METHOD = Method(
    "event-tree",
    "The sequences that follow an initiating event. Barriers may share events.",
    _compute,
    (
        Input("initiating_rate", Kind.RATE, "Frequency of the initiating event"),
        MISSION_TIME,
        MODEL,
        Input(
            "initiating_event", Kind.TEXT, "Its name, where the files have several", optional=True
        ),
        Input("accidents", Kind.WORDS, "The files' sequences that are accidents", optional=True),
        BUDGET,
    ),
    (
        Output("rating", Kind.NUMBER, "Sum of the accident sequences' probabilities"),
        Output("max_rating", Kind.PROBABILITY, "The largest of them"),
        Output("average_rating", Kind.NUMBER, "Their mean"),
        Output("pfh", Kind.RATE, "Frequency of all accident sequences"),
    ),
    model=True,
)
