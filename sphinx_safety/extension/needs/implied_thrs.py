"""A THR that an import makes of a hazard's attribute yields to the project's own.

The project's own has the same ID, or limits that hazard with the same rate. It may stand in any
document, so the documents concerned are read again once all are known.
"""

from __future__ import annotations

import contextlib
from collections import defaultdict
from collections.abc import Iterator

from sphinx.application import Sphinx
from sphinx.environment import BuildEnvironment

from sphinx_safety.case.assessment import Assessment
from sphinx_safety.case.model.items import Item
from sphinx_safety.diagnostics import InputError, Problem, Rule
from sphinx_safety.extension.document_records import current_record, records_of
from sphinx_safety.extension.host.private_names import needs_so_far
from sphinx_safety.extension.state import state_of
from sphinx_safety.language.quantities import RATE, parse_quantity

#: Where the environment keeps the IDs that are to yield, from one reading to the next.
_YIELDING = "safety_yielding"


def yields(env: BuildEnvironment, thr: Item) -> bool:
    """Records an implied THR, and says whether it is to be left out."""
    record = current_record(env)
    record.implied[thr.id] = thr
    if thr.id in vars(env).get(_YIELDING, ()):
        record.yielded.add(thr.id)
    return thr.id in record.yielded


def _rate(text: str) -> str:
    """Equal for equal rates. A bare number is per hour here, where another THR must confirm it."""
    with contextlib.suppress(InputError):
        quantity = parse_quantity(text.lstrip("<≤"))
        if quantity.dimension in (RATE, parse_quantity("1").dimension):
            return f"{quantity.value:.9e}"
    return " ".join(text.split())


def settle(app: Sphinx, env: BuildEnvironment) -> list[str]:
    """Gives the documents that it has read again."""
    records = records_of(env)
    implied = {key: thr for record in records.values() for key, thr in record.implied.items()}
    holders: dict[str, set[str]] = defaultdict(set)
    twins = set()
    needs, name = needs_so_far(env), state_of(env).naming.written
    for docname, record in records.items() if implied else ():
        places = [(key, written.location) for key, written in record.written.items()]
        for key, place in (*places, *((lost.item or "", lost.location) for lost in record.lost)):
            if key in implied:
                if place != implied[key].location:
                    holders[key].add(docname)
            elif key in needs and needs[key]["type"] == name("thr"):
                rate, hazards = str(needs[key].get(name("value"))), needs[key].get(name("limits"))
                twins |= {(hazard, _rate(rate)) for hazard in hazards or ()}
    yielding = vars(env)[_YIELDING] = holders.keys() | {
        key
        for key, thr in implied.items()
        if (thr.links["limits"][0], _rate(thr.options["value"])) in twins
    }
    again = set()
    for docname, record in records.items():
        for key in (record.implied.keys() & yielding) ^ record.yielded:
            again |= {docname, *holders.get(key, ())}
    for docname in again:
        app.events.emit("env-purge-doc", env, docname)
        env.clear_doc(docname)
    for docname in sorted(again):
        app.builder.read_doc(docname)
    return sorted(again)


def check_yielded(env: BuildEnvironment, case: Assessment) -> Iterator[Problem]:
    """The THR that is judged must be the one that the file states."""

    def rate_of(key: str) -> str:
        outcome = case.evaluated.get(key)
        return f"{outcome.rate:.9e}" if outcome and outcome.rate is not None else ""

    for _, record in sorted(records_of(env).items()):
        for key in sorted(record.yielded):
            thr, own = record.implied[key], case.items.get(key)
            (hazard,), value = thr.links["limits"], thr.options["value"]
            limits = case.graph.sources(hazard, "limits", "thr")
            said = f"The import gives {hazard} the THR {value} ({thr.location})"
            if _rate(value) not in map(rate_of, [key] if own else limits):
                theirs = "the project's own THR of it has another value"
                if own:
                    stated = own.options.get("value", "no rate")
                    theirs = f"the project's own {key} ({own.location}) has {stated}"
                yield (own or thr).problem(
                    Rule.LOST_ITEM,
                    f"{said}, but {theirs}. Correct one of them, or remove the project's own. To "
                    "leave the imported THRs unread, give the import :columns: thr: none",
                )
            elif own and key not in limits:
                message = f"{said}, and {key} stands for it. Add :limits: {hazard} to it."
                yield own.problem(Rule.TABLE_CAUTION, message)
