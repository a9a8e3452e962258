"""The columns of an FMECA worksheet, and the words for its severities."""

import re

from sphinx_safety.methods.rates.fmeca.result import SEVERITIES
from sphinx_safety.methods.rates.fmeda.rows.columns import COMPONENT_COLUMNS, headers
from sphinx_safety.readers.tables import Answer, Column, ColumnKind, Layout, Question, Row

JUDGEMENT_COLUMNS = (
    Column(
        "severity",
        synonyms=headers("severity class, severity category, severity classification, sev"),
        fallbacks=headers("category, class"),
        unless="residual|after|mitigated|final|with compensating provisions",
        decides=True,
    ),
    Column(
        "effect_probability",
        ColumnKind.FRACTION,
        headers("beta, failure effect probability, loss probability, probability of loss"),
        unless="common cause|ccf|residual",
        signs="effect prob",
        strict=True,
        decides=True,
    ),
    Column(
        "end_effect",
        synonyms=headers("end effects, system effect"),
        fallbacks=headers("effect, failure effect"),
    ),
)
FMECA = Layout(
    "an FMECA",
    (
        *JUDGEMENT_COLUMNS,
        *COMPONENT_COLUMNS,
        Column(
            "operating_time",
            ColumnKind.TIME,
            headers("mission time, operating hours, duration, t"),
            headers("time"),
            unless=r"repair|detect\w*|test|reaction|down|maintenance",
            signs="hours",
            decides=True,
            continues=("component", "reference"),
        ),
        Column(
            "criticality",
            ColumnKind.NUMBER,
            headers("cm, mode criticality, failure mode criticality"),
            fallbacks=("criticality",),
        ),
    ),
    required=tuple(
        (name, rate, "severity", "effect_probability")
        for name in ("component", "reference")
        for rate in ("rate", "mode_rate")
    ),
    quantity="quantity",
    share="fraction",
)

_WORDS = {
    **{name: name for name in SEVERITIES},
    **{numeral.lower(): name for name, numeral in SEVERITIES.items()},
    **dict.fromkeys(("insignificant", "negligible"), "minor"),
}
_FILLERS = ("category", "cat", "class")


def severity_in(row: Row, first: str | None) -> str:
    """The category in a cell such as "II" or "Cat. II (critical)". ``first`` is what 1 means."""
    text = row.text("severity")
    words = [w for w in re.split(r"[\s.:()–-]+", text.casefold()) if w and w not in _FILLERS]
    known = dict(_WORDS)
    if first is not None:
        order = list(SEVERITIES) if first == "catastrophic" else list(SEVERITIES)[::-1]
        known.update(zip("1234", order, strict=True))
    elif any(word.isdigit() for word in words):
        words = [word for word in words if not word.isdigit()]
        if not words:
            fault = row.error(
                "severity",
                f'is "{text[:60]}", and teams number their severities in both directions. Add '
                "'severity_1 = catastrophic' or 'severity_1 = minor' to the calculation.",
            )
            raise Question(fault, Answer("severity_1"))
    meanings = {known.get(word) for word in words}
    if len(meanings) != 1 or (severity := meanings.pop()) is None:
        problem = f'is "{text[:60]}". Write I, II, III or IV, or {", ".join(SEVERITIES)}.'
        raise row.unknown_word("severity", problem, "minor")
    return severity
